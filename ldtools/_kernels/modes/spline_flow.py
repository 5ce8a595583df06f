"""A bicubic B-spline over a grid of heights, and the curves of its steepest ascent.

Positions are in cells: node (row i, column j) stands at x = j, y = i.
"""

import math

import numpy as np

from ldtools._kernels.arrays import Floats
from ldtools._kernels.jit import kernel

MAX_STEPS = 1500
_LONGEST_STEP, _SHORTEST_STEP = 0.7, 0.002
_LEAST_COSINE = 0.98


@kernel
def _weights(t: float, order: int) -> tuple[float, float, float, float]:
    """The four basis functions at t in [0, 1], or their first or second derivatives."""
    s = 1 - t
    if order == 0:
        return s**3 / 6, 2 / 3 - t * t * (1 - t / 2), 2 / 3 - s * s * (1 - s / 2), t**3 / 6
    if order == 1:
        return -s * s / 2, t * (1.5 * t - 2), s * (2 - 1.5 * s), t * t / 2
    return s, 3 * t - 2, 3 * s - 2, t


@kernel
def _derivative(heights: Floats, x: float, y: float, in_x: int, in_y: int) -> float:
    """The edge's heights are repeated beyond it."""
    last_row, last_column = heights.shape[0] - 1, heights.shape[1] - 1
    column, row = math.floor(x), math.floor(y)
    across, up = _weights(x - column, in_x), _weights(y - row, in_y)
    total = 0.0
    for i in range(4):
        at = min(max(row + i - 1, 0), last_row)
        for j in range(4):
            total += up[i] * across[j] * heights[at, min(max(column + j - 1, 0), last_column)]
    return total


@kernel
def spline_derivative(heights: Floats, points: Floats, in_x: int, in_y: int) -> Floats:
    values = np.empty(len(points))
    for row in range(len(points)):
        values[row] = _derivative(heights, points[row, 0], points[row, 1], in_x, in_y)
    return values


@kernel
def _heading(heights: Floats, x: float, y: float, metric: Floats) -> tuple[float, float]:
    across = metric[0] * _derivative(heights, x, y, 1, 0)
    up = metric[1] * _derivative(heights, x, y, 0, 1)
    length = math.hypot(across, up)
    return (across / length, up / length) if length > 0 else (0.0, 0.0)


@kernel
def trace(heights: Floats, x: float, y: float, metric: Floats, path: Floats) -> int:
    """Write the curve from (x, y) into `path`, by Heun's method, and return its number of points.

    `metric` is the inverse square of a cell's sides, and is negated to go downhill.
    """
    path[0, 0], path[0, 1] = x, y
    count, step = 1, _LONGEST_STEP
    across, up = _heading(heights, x, y, metric)
    while count < len(path) and step > _SHORTEST_STEP:
        next_across, next_up = _heading(heights, x + step * across, y + step * up, metric)
        if across * next_across + up * next_up < _LEAST_COSINE:
            step *= 0.4
            continue
        x, y = x + step * (across + next_across) / 2, y + step * (up + next_up) / 2
        if not (0 <= x <= heights.shape[1] - 1 and 0 <= y <= heights.shape[0] - 1):
            break
        path[count, 0], path[count, 1] = x, y
        count, step = count + 1, min(1.5 * step, _LONGEST_STEP)
        across, up = _heading(heights, x, y, metric)
    return count


@kernel
def trace_ends(heights: Floats, starts: Floats, metric: Floats) -> Floats:
    ends, path = np.empty_like(starts), np.empty((MAX_STEPS, 2))
    for row in range(len(starts)):
        last = trace(heights, starts[row, 0], starts[row, 1], metric, path) - 1
        ends[row, 0], ends[row, 1] = path[last, 0], path[last, 1]
    return ends
