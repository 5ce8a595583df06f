"""Hartigan's dip, which is the gain of a second interval found without trying every price.

A law with one mode is convex up to the mode and concave after it. So narrow the stretch that can
hold the mode, and note how far the sample strays from its hull in the parts that are left behind.
"""

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.jit import kernel


@kernel
def _hull(x: Floats, low: int, high: int, side: float, corners: Ints, heights: Floats) -> int:
    """The hull of the points (x[i], i) from below (side 1) or above (−1); its number of corners."""
    size = 0
    for i in range(low, high + 1):
        while size > 1:
            a, b = corners[size - 2], corners[size - 1]
            if side * ((x[b] - x[a]) * (i - b) - (x[i] - x[b]) * (b - a)) > 0:
                break
            size -= 1
        corners[size] = i
        size += 1
    for corner in range(size - 1):
        a, b = corners[corner], corners[corner + 1]
        slope = (b - a) / max(x[b] - x[a], 1e-300)
        for i in range(a, b):
            heights[i] = a + slope * (x[i] - x[a])
    heights[high] = high
    return size


@kernel
def second_gains(samples: Floats) -> Floats:
    """2 n times the dip of each row of `samples`, which is sorted and has no ties."""
    n = samples.shape[1]
    under, over = np.empty(n, np.int64), np.empty(n, np.int64)
    floor, roof, gains = np.empty(n), np.empty(n), np.empty(len(samples))
    for row in range(len(samples)):
        x, low, high, strayed = samples[row], 0, n - 1, 0.0
        while high > low:
            n_under = _hull(x, low, high, 1.0, under, floor)
            n_over = _hull(x, low, high, -1.0, over, roof)
            widest, at = strayed, -1
            for inner in (under[1 : n_under - 1], over[1 : n_over - 1]):
                for i in inner:
                    if roof[i] - floor[i] > widest:
                        widest, at = roof[i] - floor[i], i
            if at < 0:
                break
            first, last = low, high
            for corner in range(n_under):
                first = under[corner] if under[corner] <= at else first
            for corner in range(n_over - 1, -1, -1):
                last = over[corner] if over[corner] >= at else last
            for i in range(low, first):
                strayed = max(strayed, i - floor[i])
            for i in range(last, high):
                strayed = max(strayed, roof[i] - i)
            low, high = first, last
        gains[row] = 1 + strayed
    return gains
