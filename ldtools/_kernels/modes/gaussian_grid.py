"""Sums of Gaussian weights by way of a grid, in one to three dimensions.

Lengths are in bandwidths. On each axis, a Gaussian is the convolution of two narrower ones:

    exp(−(x − y)²/2) = √(2/π) ∫ exp(−(x − g)²) exp(−(g − y)²) dg

So each row y is spread over the nodes g nearest to it, and each point x gathers from those nearest
to it. The trapezoid rule errs by a share 2 exp(−π² / (2 STEP²)) = 5e-11 of each weight. The nodes
left out lie over 5.4 away, and lose under LOST_WEIGHT of a row on each axis.
"""

import math
from typing import NamedTuple

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.jit import kernel, stopped
from ldtools._kernels.lines import WIDTH, filled, load, plus, store, times, total

STEP = 0.45
LOST_WEIGHT = 2e-13
_OFFSETS = STEP * (np.arange(WIDTH) - (WIDTH - 1) / 2)
_BELL = np.exp(-(_OFFSETS**2)) * math.sqrt(STEP * math.sqrt(2 / math.pi))
_SERIES = np.array([1 / math.factorial(power) for power in range(8, -1, -1)])


class Patches(NamedTuple):
    """Separate grids, each of which serves the points in a box from `lows` to `highs`.

    A patch lies in `nodes` from its entry of `starts`, in the shape (planes, lines, length). Data
    of fewer dimensions take the last axes. A line begins with WIDTH spare nodes, and so many follow
    the last line: they take what is spread past either end. `losses` bounds the error of a sum.
    """

    lows: Floats
    highs: Floats
    shapes: Ints
    starts: Ints
    losses: Floats
    nodes: Floats


@kernel
def _weigh(offset: float, axis: int, weights: Floats) -> int:
    """Write one axis's weights, and three lines on their slopes. Gives the first node's number."""
    place = offset * (1 / STEP)
    first = math.floor(place)
    aside = (place - first - 0.5) * STEP
    # What the table lacks, exp(aside (2 offset − aside)), is the 16th power of a short series.
    x = plus(times(load(_OFFSETS, 0), filled(aside / 8)), filled(-aside * aside / 16))
    value = filled(_SERIES[0])
    for term in range(1, len(_SERIES)):
        value = plus(times(value, x), filled(_SERIES[term]))
    for _ in range(4):
        value = times(value, value)
    value = times(value, load(_BELL, 0))
    store(weights, axis * WIDTH, value)
    store(weights, (axis + 3) * WIDTH, times(value, plus(load(_OFFSETS, 0), filled(-aside))))
    return first


@kernel
def spread(patches: Patches, patch: int, rows: Floats, copies: Floats, stop: Ints) -> None:
    """Add the rows to one patch."""
    lows, _, shapes, starts, _, nodes = patches
    d = rows.shape[1]
    n_planes, n_lines, length = shapes[patch, 0], shapes[patch, 1], shapes[patch, 2]
    weights, firsts = np.ones(6 * WIDTH), np.zeros(3, np.int64)
    for row in range(len(rows)):
        if stopped(stop):
            break
        for column in range(d):
            axis = 3 - d + column
            firsts[axis] = _weigh(rows[row, column] - lows[patch, column], axis, weights)
        plane, line, node = firsts[0], firsts[1], firsts[2] + WIDTH
        if not 0 <= node <= length:
            continue
        along = times(load(weights, 2 * WIDTH), filled(copies[row]))
        for i in range(max(0, -plane), min(WIDTH, n_planes - plane)):
            in_plane = times(along, filled(weights[np.uint64(i)]))
            corner = starts[patch] + ((plane + i) * n_lines + line) * length + node
            for j in range(max(0, -line), min(WIDTH, n_lines - line)):
                share = times(in_plane, filled(weights[np.uint64(WIDTH + j)]))
                store(nodes, corner + j * length, plus(load(nodes, corner + j * length), share))


@kernel
def gather(patches: Patches, points: Floats, error: float, stop: Ints) -> Floats:
    """As `gaussian_sums`. A point that no patch serves to this relative error gets NaN."""
    lows, highs, shapes, starts, losses, nodes = patches
    d = points.shape[1]
    weights, firsts = np.ones(6 * WIDTH), np.zeros(3, np.int64)
    sums = np.full((len(points), 2 + d), np.nan)
    for q in range(len(points)):
        if stopped(stop):
            break
        patch, is_inside = -1, False
        while not is_inside and patch + 1 < len(lows):
            patch, is_inside = patch + 1, True
            for column in range(d):
                is_inside &= lows[patch, column] <= points[q, column] <= highs[patch, column]
        if not is_inside:
            continue
        for column in range(d):
            axis = 3 - d + column
            firsts[axis] = _weigh(points[q, column] - lows[patch, column], axis, weights)
        n_lines, length = shapes[patch, 1], shapes[patch, 2]
        height = by_plane = by_line = filled(0.0)
        for i in range(WIDTH if d > 2 else 1):
            corner = starts[patch] + ((firsts[0] + i) * n_lines + firsts[1]) * length
            level = tilt = filled(0.0)
            for j in range(WIDTH if d > 1 else 1):
                values = load(nodes, corner + j * length + firsts[2] + WIDTH)
                level = plus(level, times(values, filled(weights[WIDTH + j])))
                tilt = plus(tilt, times(values, filled(weights[4 * WIDTH + j])))
            height = plus(height, times(level, filled(weights[i])))
            by_plane = plus(by_plane, times(level, filled(weights[3 * WIDTH + i])))
            by_line = plus(by_line, times(tilt, filled(weights[i])))
        along = load(weights, 2 * WIDTH)
        weight = total(times(height, along))
        if weight * error < losses[patch]:
            continue
        sums[q, 0], sums[q, 1] = math.log(weight), 0
        sums[q, 1 + d] = total(times(height, load(weights, 5 * WIDTH))) * (2 / weight)
        if d > 1:
            sums[q, d] = total(times(by_line, along)) * (2 / weight)
        if d > 2:
            sums[q, 2] = total(times(by_plane, along)) * (2 / weight)
    return sums
