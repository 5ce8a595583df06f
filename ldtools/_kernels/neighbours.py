"""Finds the rows within reach of a point."""

import math

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.jit import kernel, stopped

# The relative error allowed to a coordinate, for its own rounding and the arithmetic on it.
ROUNDING = 8 * float(np.finfo(np.float64).eps)


@kernel
def norm(vector: Floats) -> float:
    total = 0.0
    for value in vector:
        total += value * value
    return math.sqrt(total)


@kernel
def widened(length: float, slack: Floats) -> float:
    """The largest computed distance that could be `length` before rounding."""
    return length * (1 + ROUNDING) + norm(slack)


@kernel
def first_in_reach(data: Floats, centre: float, reach: float) -> int:
    """The first row whose first coordinate is at least centre - reach."""
    low, high = 0, len(data)
    while low < high:
        middle = (low + high) // 2
        if data[middle, 0] - centre < -reach:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def gather(data: Floats, point: Floats, reach: float, offsets: Floats, rows: Ints) -> int:
    """Fill `offsets[:, :m]` with row - point for the m rows within reach, and return m."""
    m, d = np.uint64(0), data.shape[1]
    second = np.uint64(min(d - 1, 1))
    x, y = point[0], point[second]
    for row in range(np.uint64(first_in_reach(data, x, reach)), np.uint64(len(data))):
        along, across = data[row, 0] - x, data[row, second] - y
        if along > reach:
            break
        # The first two columns are written out: a loop so short costs more than its work.
        offsets[0, m], offsets[second, m] = along, across
        square = along * along + (across * across if second else 0.0)
        for column in range(2, d):
            offset = data[row, column] - point[column]
            offsets[column, m] = offset
            square += offset * offset
        rows[m] = row
        m += np.uint64(square <= reach * reach)
    return int(np.int64(m))


@kernel
def squared_distance(offsets: Floats, first: int, second: int) -> float:
    square = 0.0
    for column in range(len(offsets)):
        square += (offsets[column, first] - offsets[column, second]) ** 2
    return square


@kernel
def is_origin(offsets: Floats, index: int, slack: Floats) -> bool:
    """Whether a gathered row is the point itself."""
    coincides = True
    for column in range(len(offsets)):
        coincides &= abs(offsets[column, index]) <= slack[column]
    return coincides


@kernel
def neighbour_counts(data: Floats, points: Floats, slack: Floats, reach: float, stop: Ints) -> Ints:
    n, d = data.shape
    offsets, rows = np.empty((d, n)), np.empty(n, np.int64)
    counts = np.zeros(len(points), np.int64)
    for q in range(len(points)):
        if stopped(stop):
            break
        counts[q] = gather(data, points[q], widened(reach, slack[q]), offsets, rows)
    return counts


@kernel
def pair_volumes(data: Floats, first: int, last: int, reach: float, stop: Ints) -> float:
    """The sum of (distance / reach)^d over the pairs within reach whose earlier row is in range."""
    n, d = data.shape
    total = 0.0
    for i in range(first, last):
        if stopped(stop):
            break
        for j in range(i + 1, n):
            if data[j, 0] - data[i, 0] > reach:
                break
            square = 0.0
            for column in range(d):
                square += ((data[j, column] - data[i, column]) / reach) ** 2
            if square <= 1 + ROUNDING:
                total += square if d == 2 else math.sqrt(square) ** d
    return total
