"""The lines that bound a depth region in the plane, and the polygon that halfplanes leave.

A line is a row (x, y, dx, dy, error): a point, a direction with the region on its left, and how
far off the coordinates behind them may be.
"""

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.jit import kernel, stopped
from ldtools._kernels.neighbours import ROUNDING


@kernel
def _side(line: Floats, x: float, y: float, error: float) -> int:
    """1 on the left, −1 on the right, and 0 if rounding error cannot tell."""
    u, v = x - line[0], y - line[1]
    cross = line[2] * v - line[3] * u
    reach, length = abs(u) + abs(v), abs(line[2]) + abs(line[3])
    doubt = (error + line[4]) * length + (line[4] + ROUNDING * length) * reach
    return int(cross > doubt) - int(cross < -doubt)


@kernel
def turning_lines(
    x: Floats, y: Floats, k: int, first: Floats, last: Floats, slack: float, stop: Ints
) -> Floats:
    """Turn a line anticlockwise from `first` to the direction `last`, less than half a turn on.

    The line always has under k points strictly to its right, and k counting those on it.
    It is recorded each time that it meets another point.
    """
    lines, count, n = np.empty((64, 5)), 1, len(x)
    lines[0] = first
    on_line, places = np.empty(n, np.int64), np.empty(n)
    while not stopped(stop):
        line, outside, m = lines[count - 1], 0, 0
        for i in range(n):
            side = _side(line, x[i], y[i], 0.0)
            outside += side < 0
            if side == 0:
                on_line[m], places[m] = i, (x[i] - line[0]) * line[2] + (y[i] - line[1]) * line[3]
                m += 1
        # As the line turns on, the points ahead of its pivot fall to the right.
        rank = min(max(k - outside, 1), m)
        pivot = on_line[np.argsort(places[:m], kind="mergesort")[m - rank]]
        dx, dy, met = last[0], last[1], -1
        for i in range(n):
            side = _side(line, x[i], y[i], 0.0)
            u, v = side * (x[i] - x[pivot]), side * (y[i] - y[pivot])
            if u * dy - v * dx > 0:
                dx, dy, met = u, v, i
        if met < 0 or line[2] * dy - line[3] * dx <= 0:
            break
        if count == len(lines):
            lines = np.concatenate((lines, lines))
        # The nearer point anchors the line better.
        near = pivot if abs(x[pivot]) + abs(y[pivot]) <= abs(x[met]) + abs(y[met]) else met
        new = lines[count]
        new[0], new[1], new[2], new[3], new[4] = x[near], y[near], dx, dy, slack
        count += 1
    return lines[:count]


@kernel
def _meet(a: Floats, b: Floats, corner: Floats) -> None:
    t = ((b[0] - a[0]) * b[3] - (b[1] - a[1]) * b[2]) / (a[2] * b[3] - a[3] * b[2])
    corner[0], corner[1] = a[0] + t * a[2], a[1] + t * a[3]


@kernel
def clip(lines: Floats, error: float) -> Floats:
    """The corners, perhaps repeated, of what is left of all lines. The first four bound a box."""
    corners, edges = np.empty((len(lines) + 1, 2)), np.arange(len(lines) + 1)
    kept, kept_edges, sides, m = corners.copy(), edges.copy(), edges.copy(), 4
    for i in range(4):
        _meet(lines[(i + 3) % 4], lines[i], corners[i])
    for cut in range(len(lines)):
        line, deepest, size = lines[cut], 0, 0
        for i in range(m):
            sides[i] = _side(line, corners[i, 0], corners[i, 1], error)
            deepest = min(deepest, sides[i])
        if deepest == 0:
            continue
        # edges[i] is the line that runs on from corner i.
        for i in range(m):
            here, there = sides[i], sides[(i + 1) % m]
            if here >= 0:
                kept[size, 0], kept[size, 1] = corners[i, 0], corners[i, 1]
                kept_edges[size] = cut if here == 0 and there < 0 else edges[i]
                size += 1
            if here * there < 0:
                _meet(lines[edges[i]], line, kept[size])
                kept_edges[size] = cut if here > 0 else edges[i]
                size += 1
        corners, kept, edges, kept_edges, m = kept, corners, kept_edges, edges, size
    return corners[:m]
