"""Sorts the slopes of lines in about linear time, by dealing them into bins of angle."""

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.jit import kernel

_BINS_PER_ITEM = 3
_CROWDED = 48


@kernel
def order_of_slopes(slopes: Floats) -> Ints:
    """As `np.argsort`. The bins only save time: a last pass of insertion decides the order."""
    m = len(slopes)
    n_bins = _BINS_PER_ITEM * m
    bins, ends = np.empty(m, np.uint32), np.zeros(n_bins + 2, np.uint32)
    for i in range(m):
        slope = min(max(slopes[i], -1e9), 1e9)
        bins[i] = np.uint32((1 + slope / (1 + abs(slope))) * (0.5 * n_bins))
    for i in range(m):
        ends[bins[i] + np.uint32(1)] += np.uint32(1)
    total, largest = np.uint32(0), np.uint32(0)
    for b in range(n_bins + 2):
        total, largest = np.uint32(total + ends[b]), max(largest, ends[b])
        ends[b] = total
    order, values = np.empty(m, np.int64), np.empty(m)
    for i in range(m):
        place = ends[bins[i]]
        order[place], values[place], ends[bins[i]] = i, slopes[i], place + np.uint32(1)
    if largest > _CROWDED + 4 * np.sqrt(m):
        return np.argsort(slopes)
    for i in range(1, m):
        value = values[i]
        if value < values[i - 1]:
            item, j = order[i], i
            while j > 0 and value < values[j - 1]:
                values[j], order[j] = values[j - 1], order[j - 1]
                j -= 1
            values[j], order[j] = value, item
    return order
