"""The noise of local depth, measured on random halves of the sample.

Depth is a U-statistic, so a half strays from the whole about as far as the whole strays from the
population. That holds at every tau and for every kind of cell.
"""

import copy
import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ldtools._core.cells import Cell
from ldtools._core.frame import Frame, Placed
from ldtools._core.runner import run_chunks, with_progress
from ldtools._core.types import Bools, Floats, Ints
from ldtools._kernels.neighbours import neighbour_counts
from ldtools.depth._work import refuse_if_too_large
from ldtools.depth.local import cell_counts, depth_in_frame, working_tau

SPLITS = 64


class Noise(NamedTuple):
    """Each array has an entry for each tau and point; `errors` has them for each split.

    `center` is `depth` without a row that lies at the point, and `errors` are draws of its error.
    `nearby` is the share of the rows that lie within tau.
    """

    depth: Floats
    center: Floats
    errors: Floats
    nearby: Floats


def depth_noise(
    frame: Frame, points: Floats, cell: Cell, taus: Floats, random: np.random.Generator
) -> Noise:
    n, placed = len(frame.data), frame.place(points)
    lengths = np.array([working_tau(frame, cell, tau) for tau in taus])
    refuse_if_halves_too_large(frame, placed, cell, lengths)
    depth = depth_in_frame(frame, points, cell, taus)
    gaps, nearest = KDTree(frame.data).query(placed.points)
    is_row = gaps <= np.linalg.norm(placed.slack, axis=1)
    nearby = np.array([_rows_within(frame, placed, length) - is_row for length in lengths]) / n
    if n // 2 < cell.k:
        return Noise(depth, depth, np.full((SPLITS, *depth.shape), np.nan), nearby)

    halves, firsts = depth_of_halves(frame, placed, cell, lengths, random)
    sides = np.where(firsts[:, None, nearest], -1, 1)

    # Each point reads the half that lacks its nearest row. The two halves err in opposite ways.
    without = np.where(sides > 0, halves[0], halves[1])
    center = np.where(is_row, (n * depth - 1) / (n - 1) if cell.k == 1 else without.mean(0), depth)
    return Noise(depth, center.clip(0), sides * (without - center), nearby)


def refuse_if_halves_too_large(frame: Frame, placed: Placed, cell: Cell, lengths: Floats) -> None:
    if cell.d > 1:
        refuse_if_too_large(frame, placed, cell, lengths, 1 + 2 * SPLITS / 2**cell.k)


def depth_of_halves(
    frame: Frame, placed: Placed, cell: Cell, lengths: Floats, random: np.random.Generator
) -> tuple[Floats, Bools]:
    """The depth by half, split, length and point; and each split's rows in the first half."""
    n = len(frame.data)
    # Ranked by distance from the mean, the halves do not depend on the axes.
    radii = np.linalg.norm(frame.data - frame.data.mean(axis=0), axis=1)
    order = np.argsort((radii / (radii.max() or 1)).round(9), kind="stable")
    halves = np.empty((2, SPLITS, len(lengths), len(placed.points)))
    firsts = np.zeros((SPLITS, n), dtype=bool)
    for split in with_progress(range(SPLITS), SPLITS, "halves"):
        shuffled = random.permutation(order)
        first, second = np.sort(shuffled[: n // 2]), np.sort(shuffled[-(n // 2) :])
        halves[:, split] = [
            _depth_of(frame, rows, placed, cell, lengths) for rows in (first, second)
        ]
        firsts[split, first] = True
    return halves, firsts


def _rows_within(frame: Frame, placed: Placed, length: float) -> Ints:
    def count(rows: slice, stop: Ints) -> Ints:
        return neighbour_counts(frame.data, *placed.take(rows), length, stop)

    seconds = 2e-9 * frame.data.size * len(placed.points)
    return np.concatenate(run_chunks(count, len(placed.points), "neighbours", seconds))


def _depth_of(frame: Frame, rows: Ints, placed: Placed, cell: Cell, lengths: Floats) -> Floats:
    """The depth among some rows, with ties decided as they are for the whole sample."""
    part = copy.copy(frame)
    part.data, part.rows = frame.data[rows], frame.rows[rows]
    counts = np.array([cell_counts(part, placed, cell, float(length)) for length in lengths])
    return np.asarray(counts / float(min(math.comb(len(rows), cell.k), 1e308)))
