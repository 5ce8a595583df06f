"""Joins sample points into components while a level falls through their heights.

Two points are linked when they are within tau/2 of each other, or within tau and no third
lies between them (strictly inside the ball that has them as a diameter).
"""

import math

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.jit import kernel, stopped
from ldtools._kernels.neighbours import ROUNDING, gather, norm, widened


@kernel
def _root(parents: Ints, row: int) -> int:
    while parents[row] != row:
        parents[row] = parents[parents[row]]
        row = parents[row]
    return row


@kernel
def _is_between(offsets: Floats, third: int, end: int, slack: float) -> bool:
    dot = to_origin = to_end = 0.0
    for column in range(len(offsets)):
        a = offsets[column, third]
        b = a - offsets[column, end]
        dot, to_origin, to_end = dot + a * b, to_origin + a * a, to_end + b * b
    span = math.sqrt(to_origin) + math.sqrt(to_end)
    return dot < -(slack + ROUNDING * span) * span


@kernel
def _find_between(offsets: Floats, m: int, end: int, slack: float, guess: int) -> int:
    """A gathered row between the origin and `end`, or -1. The last one found often serves."""
    if 0 <= guess < m and _is_between(offsets, guess, end, slack):
        return guess
    # The rows are sorted by their first column. Going from the origin towards `end` finds one
    # near the origin, which is likely to serve again.
    third = min(int(np.searchsorted(offsets[0, :m], 0.0)), m - 1)
    step = 1 if end >= third else m - 1
    for _ in range(m):
        if _is_between(offsets, third, end, slack):
            return third
        third = (third + step) % m
    return -1


@kernel
def level_forest(
    data: Floats,
    slack: Floats,
    banded: Floats,
    numbers: Ints,
    spans: Ints,
    order: Ints,
    tau: float,
    stop: Ints,
) -> Ints:
    """Add the rows in `order`; return the links (new row, earlier row) that merged components.

    `banded` is `data[numbers]`, and holds all the neighbours of a row within that row's span.
    """
    n, d = data.shape
    offsets, rows = np.empty((d, n)), np.empty(n, np.int64)
    parents, waiting = np.full(n, -1), np.empty(n, np.int64)
    links = np.empty((n, 2), np.int64)
    n_links = 0
    for row in order:
        if stopped(stop):
            break
        parents[row] = own_root = row
        first, last = spans[row, 0], spans[row, 1]
        m = gather(banded[first:last], data[row], widened(tau, slack[row]), offsets, rows)
        n_waiting = 0  # Of the neighbours, those that were added earlier and are not yet linked.
        for i in range(m):
            rows[i] = numbers[np.uint64(first + rows[i])]
            waiting[np.uint64(n_waiting)] = i
            n_waiting += parents[np.uint64(rows[i])] >= 0
        close, error, blocker = widened(tau / 2, slack[row]), norm(slack[row]), -1
        # Close links first: they leave few of the costlier ones to test.
        for wants_close in (True, False):
            n_tried, n_waiting = n_waiting, 0
            for turn in range(n_tried):
                i = waiting[turn]
                if parents[rows[i]] == own_root or _root(parents, rows[i]) == own_root:
                    continue
                if wants_close:
                    is_linked = norm(offsets[:, i]) <= close
                else:
                    blocker = _find_between(offsets, m, i, error, blocker)
                    is_linked = blocker < 0
                if is_linked:
                    parents[own_root] = _root(parents, rows[i])
                    own_root = parents[own_root]
                    links[n_links, 0], links[n_links, 1] = row, rows[i]
                    n_links += 1
                else:
                    waiting[n_waiting] = i
                    n_waiting += 1
    return links[:n_links]
