"""Hartigan's best convex polygon, in time n³.

The points are sorted by x, then y. A polygon is an upper and a lower chain from its first
vertex to its last, and its gain is a sum over their edges of what lies under each. A chain is
convex if its edges come in order of slope, so one sweep over the sorted edges extends the best
chains from every first vertex at once.
"""

import math

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.jit import kernel, stopped

_EPS = float(np.finfo(np.float64).eps)


@kernel
def _turn(ux: float, uy: float, vx: float, vy: float, slack_x: float, slack_y: float) -> int:
    """1 if v is to the left of u, −1 if to the right, and 0 if rounding error cannot tell."""
    first, second = ux * vy, uy * vx
    doubt = slack_x * (abs(uy) + abs(vy)) + slack_y * (abs(ux) + abs(vx))
    doubt += 2 * _EPS * (abs(first) + abs(second))
    return int(first - second > doubt) - int(second - first > doubt)


@kernel
def count_under_edges(
    x: Floats, y: Floats, weights: Ints, slack: Floats, firsts: Ints, table: Floats, stop: Ints
) -> None:
    """For i < j, the rows between them go in table[i, j] if below the edge, [j, i] if on it."""
    slack_x, slack_y = slack[0], slack[1]
    for i in firsts:
        if stopped(stop):
            return
        xs, ys, ws = x[i + 1 :] - x[i], y[i + 1 :] - y[i], weights[i + 1 :]
        for j in range(len(xs)):
            below, on, dx, dy = 0, 0, xs[j], ys[j]
            for k in range(j):
                side = _turn(dx, dy, xs[k], ys[k], slack_x, slack_y)
                below += ws[k] if side < 0 else 0
                on += ws[k] if side == 0 else 0
            table[i, i + 1 + j], table[i + 1 + j, i] = below, on


@kernel
def best_bent_chains(
    x: Floats, y: Floats, slack: Floats, edges: Ints, gains: Floats, bend: int, stop: Ints
) -> Floats:
    """At [j, a], the greatest gain of a chain from a to j that really bends, in this sense.

    `edges` come in the order that such a chain takes them, and gains[j, i] is that of edge ij.
    """
    best, slack_x, slack_y = np.full((len(x), len(x)), -math.inf), slack[0], slack[1]
    for edge in range(len(edges)):
        if stopped(stop):
            break
        i, j = edges[edge, 0], edges[edge, 1]
        before, after, direct, gain = best[i], best[j], gains[i], gains[j, i]
        xi, yi, dx, dy = x[i], y[i], x[j] - x[i], y[j] - y[i]
        for a in range(i):
            bends = _turn(xi - x[a], yi - y[a], dx, dy, slack_x, slack_y) == bend
            earlier = direct[a] if bends and direct[a] > before[a] else before[a]
            after[a] = earlier + gain if earlier + gain > after[a] else after[a]
    return best


@kernel
def trace_chain(
    x: Floats, y: Floats, slack: Floats, edges: Ints, gains: Floats, bend: int, a: int, b: int
) -> Ints:
    """The inner vertices of the chain that `best_bent_chains` found from a to b, last first."""
    best, via = np.full(len(x), -math.inf), np.full(len(x), -1)
    previous = np.full(len(edges), -1)
    for edge in range(len(edges)):
        i, j = edges[edge, 0], edges[edge, 1]
        if i > a:
            side = _turn(x[i] - x[a], y[i] - y[a], x[j] - x[i], y[j] - y[i], slack[0], slack[1])
            is_second = side == bend and gains[i, a] > best[i]
            gain = (gains[i, a] if is_second else best[i]) + gains[j, i]
            if gain > best[j]:
                best[j], via[j], previous[edge] = gain, edge, -1 if is_second else via[i]
    vertices, count, edge = np.empty(len(x), np.int64), 0, via[b]
    while edge >= 0:
        vertices[count], count, edge = edges[edge, 0], count + 1, previous[edge]
    return vertices[:count]
