"""The height that the other rows give each row, and the probability that follows from it.

A row is a corner of many cells that hold it, so its own height overstates that of a new row in the
same place. Left out, it is a new row to the others. Taking a level as a quantile of such heights
gives a highest-density region of known content (Hyndman, 1996, The American Statistician 50).
"""

import math

import numpy as np

from ldtools._core.bands import Bands, generous_reach
from ldtools._core.cells import Cell, as_cell
from ldtools._core.frame import Frame, Placed
from ldtools._core.metrics import Metric, as_space, is_euclidean
from ldtools._core.runner import run_chunks
from ldtools._core.types import Floats, Ints
from ldtools._kernels.depth.simplices import simplex_counts
from ldtools._kernels.depth.triangles import triangle_counts
from ldtools._kernels.neighbours import neighbour_counts
from ldtools.depth._work import max_seconds
from ldtools.depth.density import density_from_depth
from ldtools.depth.local import local_depth


def left_out_density(frame: Frame, cell: Cell, tau: float, density: Floats, rows: Ints) -> Floats:
    """The tau-approximation of the other rows at each of `rows`. `density` is that of all."""
    taus = np.array(tau)
    one_cell = density_from_depth(
        np.array([1 / math.comb(max(len(density), cell.k), cell.k)]), cell, taus
    )
    counts = np.rint((density[rows] / one_cell) ** cell.k)
    return density_from_depth(_without_own(frame, cell, tau, counts, rows), cell, taus)


def left_out_depth(
    data: Floats, taus: Floats, kind: str, beta: float | None, metric: Metric
) -> Floats:
    """The local depth of each row among the others, with a row of the result for each tau."""
    n, depths = len(data), local_depth(data, tau=taus, kind=kind, beta=beta, metric=metric)
    if is_euclidean(metric):
        frame, cell = Frame(data), as_cell(kind, data.shape[1], beta)
        counts = np.rint(depths * float(math.comb(n, cell.k)))
        each = zip(taus.tolist(), counts, strict=True)
        return np.array([_without_own(frame, cell, *pair, np.arange(n)) for pair in each])
    space, counts = as_space(data, metric), np.rint(depths * math.comb(n, 2))
    for part, distances in space.strips(space.place(None), space.rows, "left-out depth"):
        counts[:, part] -= [(distances <= tau).sum(axis=1) - 1 for tau in space.widened(taus)]
    return np.asarray(np.maximum(counts, 0) / max(math.comb(n - 1, 2), 1))


def _without_own(frame: Frame, cell: Cell, tau: float, counts: Floats, rows: Ints) -> Floats:
    """The depth of `rows` among the others, from the counts of all the cells that hold them."""
    n, length = len(frame.data), frame.length(tau)
    if n <= cell.k:
        return np.zeros(len(rows))
    places = np.argsort(frame.rows)[rows]
    placed = frame.place_data().take(places)
    if cell.family == "simplex":
        counts = _simplices_of_the_others(frame, placed, places, cell, length).astype(float)
    else:
        own = _neighbours(frame, placed, length) if cell.family == "pair" else 1
        counts = np.maximum(counts - own, 0)
    return counts / float(math.comb(n - 1, cell.k))


def _neighbours(frame: Frame, placed: Placed, length: float) -> Ints:
    """The other rows within reach of each of these rows. Each forms one pair with it."""
    bands = Bands(frame.data, placed.points, generous_reach(placed, length))
    counts = np.zeros(len(placed.points), dtype=np.int64)

    def count(chunk: slice, stop: Ints) -> None:
        for own, rows in bands.pieces(chunk):
            counts[own] = neighbour_counts(frame.data[rows], *placed.take(own), length, stop)

    run_chunks(count, len(counts), "left-out heights", 1e-9 * len(counts) * frame.data.size)
    return counts - 1


def _simplices_of_the_others(
    frame: Frame, placed: Placed, places: Ints, cell: Cell, length: float
) -> Floats:
    counter = triangle_counts if cell.d == 2 else simplex_counts
    counts = np.zeros(len(places))

    def count(chunk: slice, stop: Ints) -> None:
        for i in range(chunk.start, chunk.stop):
            if stop[0]:
                break
            others = np.delete(frame.data, places[i], axis=0)
            (counts[i],) = counter(others, *placed.take(slice(i, i + 1)), length, False, stop)

    seconds = len(places) * max_seconds(cell, len(frame.data), length)
    run_chunks(count, len(places), "left-out heights", seconds)
    return counts


def share_reaching(heights: Floats, levels: Floats) -> Floats:
    """The share of the heights that are at least each level."""
    return np.asarray(1 - np.searchsorted(np.sort(heights), levels) / len(heights))


def level_holding(heights: Floats, shares: Floats) -> Floats:
    """The ⌊(1 − p)(n + 1)⌋-th least height for each share p, or 0 if there is none.

    A new row is as likely to take any of the n + 1 places among the heights.
    """
    # Rounded, lest (1 − 0.9) · 100 fall short of 10.
    ranks = np.floor(np.round((1 - shares) * (len(heights) + 1), 8)).astype(int)
    return np.asarray(np.append(0, np.sort(heights))[np.minimum(ranks, len(heights))])
