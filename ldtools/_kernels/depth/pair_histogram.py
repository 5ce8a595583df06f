"""One pass of a selection among all pairwise distances, in constant memory."""

from typing import NamedTuple

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.jit import kernel, stopped

N_BINS = 4096
_BLOCK = 256


class Histogram(NamedTuple):
    """Squared distances in a window, in equal bins, with the extremes of each bin."""

    n_below: int
    counts: Ints
    least: Floats
    greatest: Floats


@kernel
def pair_histogram(columns: Floats, rows: Ints, low: float, high: float, stop: Ints) -> Histogram:
    """Bin the squared distances in [low, high] from these rows to all later ones.

    `columns` is the data transposed.
    """
    d, n = columns.shape
    counts = np.zeros(N_BINS, np.int64)
    least, greatest = np.full(N_BINS, np.inf), np.full(N_BINS, -np.inf)
    squares = np.empty(_BLOCK)
    width = high - low if high > low else 1.0
    n_below = 0
    for i in rows:
        if stopped(stop):
            break
        for start in range(i + 1, n, _BLOCK):
            if (columns[0, start] - columns[0, i]) ** 2 > high:
                break
            size, base = np.uint64(min(_BLOCK, n - start)), np.uint64(start)
            for j in range(size):
                squares[j] = 0.0
            for column in range(d):
                centre = columns[column, i]
                for j in range(size):
                    squares[j] += (columns[column, base + j] - centre) ** 2
            n_inside = 0
            for j in range(size):
                n_below += squares[j] < low
                n_inside += (squares[j] >= low) & (squares[j] <= high)
            for j in range(size if n_inside else np.uint64(0)):
                square = squares[j]
                if (square >= low) & (square <= high):
                    index = int((square - low) / width * (N_BINS - 1))
                    counts[index] += 1
                    least[index] = min(least[index], square)
                    greatest[index] = max(greatest[index], square)
    return Histogram(n_below, counts, least, greatest)
