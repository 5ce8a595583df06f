"""Counts the pairs that hold each row at a whole ladder of taus, in one pass over the pairs.

A pair is counted for every tau from its length up, so it is credited once, to the first such rung.
For β ≤ 2 its cell lies within that length of either end. Seen from one end, with the other at v,
the rule of `skeleton.py` says that the cell holds a row at u when

    (1 − gamma) |u|² ≤ min(u·v, (1 − 2 gamma) u·v + gamma |v|²)
"""

import math

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.jit import kernel, stopped
from ldtools._kernels.neighbours import ROUNDING, gather, norm, widened

MAX_GAMMA = 0.5


@kernel
def order_by_rung(offsets: Floats, m: int, limits: Floats, order: Ints, starts: Ints) -> None:
    """Sort m offsets by the first limit that their squares meet; the last limit takes the rest.

    Those of rung t become `order[starts[t]:starts[t + 1]]`.
    """
    squares, rungs = np.zeros(m), np.zeros(m, np.int64)
    for column in range(len(offsets)):
        for i in range(m):
            squares[i] += offsets[column, i] ** 2
    for limit in limits[:-1]:
        for i in range(m):
            rungs[i] += squares[i] > limit
    starts[:] = 0
    for rung in rungs:
        starts[rung + 1] += 1
    places = np.cumsum(starts)
    starts[:] = places
    for i in range(m):
        order[places[rungs[i]]] = i
        places[rungs[i]] += 1


@kernel
def _credit(
    near: Floats,
    least: Floats,
    j: int,
    m: int,
    gamma: float,
    slack: float,
    held: Ints,
    dots: Floats,
) -> None:
    """Add 1 to `held` for each of the first m rows in the cell of the origin and row j."""
    square = least[j] / (1 - gamma)
    error = 4 * (slack + ROUNDING * math.sqrt(square)) * math.sqrt(square)
    slope, room = 1 - 2 * gamma, gamma * square + error
    xs, ys, x, y = near[0], near[1], near[0, j], near[1, j]
    if len(near) == 2:
        for i in range(np.uint64(m)):
            dot = x * xs[i] + y * ys[i]
            held[i] += (least[i] <= dot + error) & (least[i] <= slope * dot + room)
        return
    for i in range(np.uint64(m)):
        dots[i] = x * xs[i] + y * ys[i]
    for column in range(2, len(near)):
        z = near[column, j]
        for i in range(np.uint64(m)):
            dots[i] += z * near[column, i]
    for i in range(np.uint64(m)):
        held[i] += (least[i] <= dots[i] + error) & (least[i] <= slope * dots[i] + room)


@kernel
def ladder_counts(
    data: Floats, slack: Floats, first: int, last: int, taus: Floats, gamma: float, stop: Ints
) -> Ints:
    """For each of the rising `taus` and each row, the pairs that hold it and first count there.

    Only pairs whose earlier end is among the rows from `first` to `last` are taken.
    """
    n, d = data.shape
    counts = np.zeros((len(taus), n), np.int64)
    offsets, near, least, dots = np.empty((d, n)), np.empty((d, n)), np.empty(n), np.empty(n)
    found, rows, order = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    held, starts = np.zeros(n, np.int64), np.empty(len(taus) + 1, np.int64)
    for end in range(first, last):
        if stopped(stop):
            break
        error = norm(slack[end])
        m = gather(data, data[end], widened(taus[-1], slack[end]), offsets, found)
        order_by_rung(offsets, m, (taus * (1 + ROUNDING) + error) ** 2, order, starts)
        for i in range(m):
            rows[i], square = found[order[i]], 0.0
            for column in range(d):
                near[column, i] = offsets[column, order[i]]
                square += near[column, i] ** 2
            least[i] = (1 - gamma) * square
        for rung in range(len(taus)):
            inside = starts[rung + 1]
            for j in range(starts[rung], inside):
                if rows[j] > end:
                    _credit(near, least, j, inside, gamma, error, held, dots)
            for i in range(np.uint64(inside)):
                counts[rung, np.uint64(rows[i])] += held[i]
                held[i] = 0
    return counts
