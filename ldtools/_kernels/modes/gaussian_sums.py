"""Sums of Gaussian weights, skipping the blocks of rows that are too far away to matter.

Lengths are in bandwidths. Weights are taken relative to the nearest row's, so the relative
error stays small however far out the point lies.
"""

import math
from typing import NamedTuple

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.jit import kernel, stopped, summing_kernel

BLOCK = 128
# All the skipped rows together weigh less than this share of the sum.
_SKIPPED_SHARE = 1e-8
_NEAR = 4.0
_MAX_SQUARE = 120.0


class Blocks(NamedTuple):
    """Nearby rows in blocks, shape (blocks, d, BLOCK), with the corners of each block's box.

    `present` counts the copies of each row. The last block is filled up with rows of no copies.
    """

    columns: Floats
    present: Floats
    lows: Floats
    highs: Floats


def direct_seconds(d: int, n: int, n_visited: float) -> float:
    """The time at one point, which measures the way to every block and visits some."""
    return (n_visited * BLOCK * (0.7 + 0.2 * d) + n / BLOCK * (1.5 + 0.2 * d)) * 1e-9


@summing_kernel
def _bell(square: float) -> float:
    """exp(−square/2) as the 128th power of a short series, which vectorises where exp does not."""
    x = min(square, _MAX_SQUARE) * (-1 / 256)
    value = 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x * (1 / 720))))))
    for _ in range(7):
        value *= value
    return value


@summing_kernel
def _squares(columns: Floats, block: int, point: Floats, squares: Floats) -> None:
    for j in range(BLOCK):
        squares[j] = 0.0
    for column in range(len(point)):
        centre = point[column]
        for j in range(BLOCK):
            squares[j] += (columns[block, column, j] - centre) ** 2


@kernel
def _box_gaps(lows: Floats, highs: Floats, point: Floats, gaps: Floats) -> None:
    for block in range(len(gaps)):
        gaps[block] = 0.0
    for column in range(len(point)):
        centre = point[column]
        for block in range(len(gaps)):
            gap = max(lows[column, block] - centre, centre - highs[column, block], 0.0)
            gaps[block] += gap * gap


@summing_kernel
def _nearest(columns: Floats, point: Floats, gaps: Floats, squares: Floats) -> float:
    """The squared distance to the nearest row, or anything up to 1 if it is that close."""
    closest = 0
    for block in range(len(gaps)):
        closest = block if gaps[block] < gaps[closest] else closest
    nearest = np.inf
    for step in range(len(gaps)):
        block = (closest + step) % len(gaps)
        if gaps[block] < nearest:
            _squares(columns, block, point, squares)
            for j in range(BLOCK):
                nearest = min(nearest, squares[j])
            if nearest <= 1:
                break
    return nearest


@summing_kernel
def gaussian_sums(blocks: Blocks, points: Floats, wants_shift: bool, stop: Ints) -> Floats:
    """A row for each point: log Σ weight, the blocks visited, then the weighted mean offset."""
    columns, present, lows, highs = blocks
    n_blocks, d, _ = columns.shape
    reach = 2 * math.log(present.sum() / _SKIPPED_SHARE)
    gaps, weights = np.empty(n_blocks), np.empty(BLOCK)
    sums = np.zeros((len(points), 2 + d))
    for q in range(len(points)):
        if stopped(stop):
            break
        point = points[q]
        _box_gaps(lows, highs, point, gaps)
        nearest = _nearest(columns, point, gaps, weights)
        # The near blocks come first: the more they weigh, the fewer of the far ones matter.
        total, inner, outer = 0.0, -1.0, (nearest + _NEAR) * (1 + 1e-12)
        for _ in range(2):
            for block in range(n_blocks):
                if not inner < gaps[block] <= outer:
                    continue
                sums[q, 1] += 1
                _squares(columns, block, point, weights)
                for j in range(BLOCK):
                    weights[j] = _bell(max(weights[j] - nearest, -1.0)) * present[block, j]
                    total += weights[j]
                for column in range(d if wants_shift else 0):
                    centre, moment = point[column], 0.0
                    for j in range(BLOCK):
                        moment += weights[j] * (columns[block, column, j] - centre)
                    sums[q, 2 + column] += moment
            inner, outer = outer, (nearest + reach - 2 * math.log(total)) * (1 + 1e-12)
        sums[q, 0] = math.log(total) - nearest / 2
        for column in range(d):
            sums[q, 2 + column] /= total
    return sums
