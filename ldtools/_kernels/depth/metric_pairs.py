"""Counts the pairs whose cell holds a point, from distances alone."""

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.jit import kernel, stopped


@kernel
def metric_counts(near: Floats, start: int, lengths: Floats, adds: bool, stop: Ints) -> Ints:
    """For each point p, the pairs i < j whose length is at least the greater of near[p, i] and
    near[p, j], or their sum if it `adds`.

    `lengths[i, j]` is for the rows start + i and start + j, and is negative if they are too far
    apart to count.
    """
    counts = np.zeros(len(near), np.int64)
    # Unsigned indices spare the check for negative ones, which would stop vectorisation.
    end = np.uint64(lengths.shape[1])
    longest = lengths.max()
    for p in range(len(near)):
        if stopped(stop):
            break
        own, count = near[p, start:], 0
        for i in range(len(lengths)):
            a, row = own[i], lengths[i]
            if a > longest:
                continue
            if adds:
                for j in range(np.uint64(i + 1), end):
                    count += a + own[j] <= row[j]
            else:
                for j in range(np.uint64(i + 1), end):
                    count += (a <= row[j]) & (own[j] <= row[j])
        counts[p] = count
    return counts
