"""Estimates the cost of exact local depth, so that hopeless work is refused at once."""

import math
from functools import partial

import numpy as np
from scipy.special import comb

from ldtools._core.bands import is_banded
from ldtools._core.cells import Cell
from ldtools._core.frame import Frame, Placed, distinct_rows
from ldtools._core.runner import run_chunks
from ldtools._core.types import Floats
from ldtools._core.work_limit import check_work_limit, is_affordable
from ldtools._kernels.depth.skeleton import reach_factor
from ldtools._kernels.neighbours import neighbour_counts

_PROBES = 128
_MAX_COUNT = 2**61


def refuse_if_too_large(
    frame: Frame, placed: Placed, cell: Cell, taus: Floats, times: float = 1
) -> None:
    """`taus` are in working coordinates, and the count is to be made so many `times`."""
    n, n_points = len(frame.data), len(placed.points)
    bound = times * n_points * sum(max_seconds(cell, n, tau) for tau in taus)
    if not n_points or is_affordable(bound):
        return
    spots = placed.take(distinct_rows(placed.points)[0])
    seconds = times * likely_seconds(frame, spots, cell, taus)
    advice = "A smaller tau or fewer points take less."
    if cell.family != "half-region":
        advice += (
            " ldtools.local_depth_monte_carlo gives a seeded Monte Carlo estimate with its "
            "standard error."
        )
    work = f"Exact depth at {n_points:,} points in {n:,} rows of {cell.d} columns"
    check_work_limit(seconds, work, advice)


def likely_seconds(frame: Frame, placed: Placed, cell: Cell, taus: Floats) -> float:
    """The time of a count at each of `taus`, from the rows within reach of a few points."""
    n, n_points = len(frame.data), len(placed.points)
    neighbours = [probe_neighbours(frame, placed, cell, tau) for tau in taus]
    each = partial(_seconds, cell, n, banded=is_banded(n_points, n))
    return n_points * sum(map(each, neighbours, taus))


def max_seconds(cell: Cell, n: int, tau: float) -> float:
    """The time at one point if every row is within its reach."""
    return _seconds(cell, n, np.array([float(n)]), tau)


def probe_neighbours(frame: Frame, placed: Placed, cell: Cell, tau: float) -> Floats:
    """The number of rows within reach, at a few evenly spaced points."""
    if cell.by_volume or math.isinf(tau):
        return np.array([float(len(frame.data))])
    reach = tau * (math.sqrt(cell.d) if cell.family == "half-region" else reach_factor(cell.gamma))
    chosen = np.unique(np.linspace(0, len(placed.points) - 1, _PROBES).astype(int))
    probes = Placed(placed.points[chosen], placed.slack[chosen])
    counts = run_chunks(
        lambda rows, stop: neighbour_counts(frame.data, *probes.take(rows), reach, stop),
        len(chosen),
        "sizing the work",
    )
    return np.concatenate(counts).astype(float)


def _seconds(cell: Cell, n: int, m: Floats, tau: float, *, banded: bool = False) -> float:
    """The mean time at a point with m rows in reach; the constants are rough nanoseconds."""
    d = cell.d
    # The search scans a slab of the data, or the part of it in a band.
    slab = (m / n) ** (1 / d)
    cost = d * n * slab * (np.minimum(3 * slab, 1) if banded else 1)
    if cell.family == "pair":
        cost += (0.16 if d == 2 else 0.14 * d) * m**2 / 2
    elif cell.family == "simplex":
        if math.comb(int(m.max()), cell.k) > _MAX_COUNT:
            return math.inf
        is_pruned = not cell.by_volume and math.isfinite(tau)
        if d > 2:
            cost += (8 * d**2 * comb(m, d + 1) + 10 * d**3 * comb(m, d)) * (0.3 if is_pruned else 1)
        else:
            cost += 4 * m * np.log2(m + 1)
            if math.isfinite(tau):
                cost += 0.5 * m**2 + m**3 * (0.002 if is_pruned else 0.01)
    return float(cost.mean()) * 1e-9
