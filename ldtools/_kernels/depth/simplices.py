"""Counts the simplices that hold a point, in three or more dimensions."""

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.depth.elimination import new_tableau
from ldtools._kernels.depth.simplex_geometry import has_volume_within, mark_holding
from ldtools._kernels.jit import kernel, stopped
from ldtools._kernels.neighbours import gather, squared_distance, widened


@kernel
def _count_simplices(
    offsets: Floats, m: int, slack: Floats, longest: float, largest: float, stop: Ints
) -> int:
    """Choose corners depth first, each from the later rows close to all chosen so far."""
    d = len(offsets)
    tableau, basis, holds = new_tableau(d), np.empty(d, np.int64), np.empty(m, np.bool_)
    corners = np.empty(d + 1, np.int64)
    candidates = np.empty((d + 1, m), np.int64)
    n_candidates, n_tried = np.zeros(d + 1, np.int64), np.zeros(d + 1, np.int64)
    for row in range(m):
        candidates[0, row] = row
    n_candidates[0] = m
    count = level = 0
    while level >= 0 and not stopped(stop):
        if n_candidates[level] - n_tried[level] <= d - level:
            level -= 1
            continue
        corners[level] = candidates[level, n_tried[level]]
        n_tried[level] += 1
        kept = 0
        for position in range(n_tried[level], n_candidates[level]):
            row = candidates[level, position]
            candidates[level + 1, kept] = row
            kept += longest == np.inf or (
                squared_distance(offsets, corners[level], row) <= longest * longest
            )
        if level + 1 < d:
            level += 1
            n_candidates[level], n_tried[level] = kept, 0
        elif kept:
            mark_holding(offsets, slack, corners, candidates[d, :kept], holds, basis, tableau)
            for position in range(kept):
                if holds[position] and largest < np.inf:
                    corners[d] = candidates[d, position]
                    count += has_volume_within(offsets, slack, corners, largest, tableau)
                else:
                    count += holds[position]
    return count


@kernel
def simplex_counts(
    data: Floats, points: Floats, slack: Floats, tau: float, by_volume: bool, stop: Ints
) -> Ints:
    """The number of simplices of size at most tau that hold each point."""
    n, d = data.shape
    offsets, rows = np.empty((d, n)), np.empty(n, np.int64)
    counts = np.zeros(len(points), np.int64)
    for q in range(len(points)):
        if stopped(stop):
            break
        longest = np.inf if by_volume else widened(tau, slack[q])
        m = gather(data, points[q], longest, offsets, rows)
        largest = tau if by_volume else np.inf
        counts[q] = _count_simplices(offsets, m, slack[q], longest, largest, stop)
    return counts
