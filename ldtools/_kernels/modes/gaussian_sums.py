"""Sums of Gaussian weights, skipping the blocks of rows that are too far away to matter.

Lengths are in bandwidths. Weights are taken relative to the nearest row's, so the relative
error stays small however far out the point lies.
"""

import math
from typing import NamedTuple

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.jit import kernel, stopped, summing_kernel

BLOCK, GROUP = 128, 64
# All the skipped rows together weigh less than this share of the sum.
_SKIPPED_SHARE = 1e-8
_NEAR = 4.0
_MAX_SQUARE = 120.0


class Blocks(NamedTuple):
    """Nearby rows in blocks, shape (blocks, d, BLOCK), with the corners of each block's box.

    `present` counts the copies of each row. The last block is filled up with rows of no copies.
    After the blocks' corners come those of each GROUP of blocks in turn.
    """

    columns: Floats
    present: Floats
    lows: Floats
    highs: Floats


def direct_seconds(d: int, n: int, n_visited: float) -> float:
    """The time at one point, which measures the way to some boxes and visits some blocks."""
    n_boxes = min(n / BLOCK, 3 * GROUP + n / BLOCK / GROUP)
    return (n_visited * BLOCK * (0.7 + 0.2 * d) + n_boxes * (3 + d)) * 1e-9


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
def _box_gaps(blocks: Blocks, first: int, last: int, point: Floats, gaps: Floats) -> int:
    """Write the squared distances to a run of boxes, and give the closest."""
    lows, highs, boxes = blocks.lows, blocks.highs, range(np.uint64(first), np.uint64(last))
    for box in boxes:
        gaps[box] = 0.0
    for column in range(len(point)):
        centre = point[column]
        for box in boxes:
            gap = max(lows[column, box] - centre, centre - highs[column, box], 0.0)
            gaps[box] += gap * gap
    closest, least = first, np.inf
    for other in range(first, last):
        if gaps[other] < least:
            closest, least = other, gaps[other]
    return closest


@summing_kernel
def _nearest(blocks: Blocks, point: Floats, gaps: Floats, squares: Floats) -> float:
    """The squared distance to the nearest row, or anything up to 1 if it is that close.

    It leaves the distances to the groups in `gaps`.
    """
    n_blocks, nearest = len(blocks.columns), np.inf
    n_groups = len(gaps) - n_blocks
    closest_group = _box_gaps(blocks, n_blocks, len(gaps), point, gaps) - n_blocks
    for turn in range(n_groups):
        group = (closest_group + turn) % n_groups
        if gaps[n_blocks + group] >= nearest:
            continue
        first, last = group * GROUP, min((group + 1) * GROUP, n_blocks)
        closest = _box_gaps(blocks, first, last, point, gaps)
        for step in range(closest, closest + last - first):
            block = step if step < last else step - (last - first)
            if gaps[block] < nearest:
                _squares(blocks.columns, block, point, squares)
                for j in range(BLOCK):
                    nearest = min(nearest, squares[j])
                if nearest <= 1:
                    return nearest
    return nearest


@summing_kernel
def gaussian_sums(blocks: Blocks, points: Floats, wants_shift: bool, stop: Ints) -> Floats:
    """A row for each point: log Σ weight, the blocks visited, then the weighted mean offset."""
    columns, present, lows = blocks.columns, blocks.present, blocks.lows
    n_blocks, d = len(columns), points.shape[1]
    reach = 2 * math.log(present.sum() / _SKIPPED_SHARE)
    gaps, weights = np.empty(lows.shape[1]), np.empty(BLOCK)
    sums = np.zeros((len(points), 2 + d))
    for q in range(len(points)):
        if stopped(stop):
            break
        point = points[q]
        nearest = _nearest(blocks, point, gaps, weights)
        # The near blocks come first: the more they weigh, the fewer of the far ones matter.
        total, inner, outer = 0.0, -1.0, (nearest + _NEAR) * (1 + 1e-12)
        for _ in range(2):
            for first in range(0, n_blocks, GROUP):
                last, group_gap = min(first + GROUP, n_blocks), gaps[n_blocks + first // GROUP]
                if group_gap > outer:
                    continue
                if group_gap > inner and n_blocks > GROUP:  # Otherwise they are measured already.
                    _box_gaps(blocks, first, last, point, gaps)
                for block in range(first, last):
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
