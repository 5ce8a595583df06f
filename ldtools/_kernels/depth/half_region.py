"""Counts the rows in the cubes below and above a point."""

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.jit import kernel, stopped
from ldtools._kernels.neighbours import ROUNDING, first_in_reach


@kernel
def half_region_counts(data: Floats, points: Floats, slack: Floats, tau: float, stop: Ints) -> Ints:
    """The lesser of the counts in x + [−tau, 0]^d and x + [0, tau]^d, at each point x."""
    side = tau * (1 + ROUNDING)
    counts = np.zeros(len(points), np.int64)
    for q in range(len(points)):
        if stopped(stop):
            break
        below = above = 0
        reach = side + slack[q, 0]
        for row in range(first_in_reach(data, points[q, 0], reach), len(data)):
            if data[row, 0] - points[q, 0] > reach:
                break
            is_below = is_above = True
            for column in range(data.shape[1]):
                offset, error = data[row, column] - points[q, column], slack[q, column]
                is_near = abs(offset) <= side + error
                is_below &= is_near & (offset <= error)
                is_above &= is_near & (offset >= -error)
            below += is_below
            above += is_above
        counts[q] = min(below, above)
    return counts
