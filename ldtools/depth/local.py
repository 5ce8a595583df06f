"""Exact local depth."""

from __future__ import annotations

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ldtools._core.arguments import check_positive, check_positives
from ldtools._core.cells import Cell, sample_and_cell
from ldtools._core.frame import Frame, Placed
from ldtools._core.runner import run_chunks
from ldtools._core.types import Floats, Ints, Table
from ldtools._core.work_limit import TooMuchWorkError
from ldtools._kernels.depth.half_region import half_region_counts
from ldtools._kernels.depth.simplices import simplex_counts
from ldtools._kernels.depth.skeleton import list_pairs, skeleton_counts
from ldtools._kernels.depth.triangles import triangle_counts
from ldtools.depth._line import half_line_counts, interval_counts
from ldtools.depth._work import max_seconds, refuse_if_too_large

_MAX_LISTED_PAIRS = 10_000_000


def local_depth(
    data: Table,
    points: Table | None = None,
    *,
    tau: ArrayLike,
    kind: str = "lens",
    beta: float | None = None,
    size: str = "diameter",
) -> Floats:
    """The share of the cells formed by the data that hold a point and have size at most tau.

    Cells are closed, and one that has the point as a corner counts. The idea is due to
    Agostinelli and Romanazzi (2011).

    Parameters
    ----------
    data
        Shape (n, d), or (n,) for points on a line.
    points
        Where to evaluate; the data by default.
    tau
        The largest size of a cell, in the data's units; `inf` gives global depth.
        A sequence adds a leading axis to the result.
    kind
        "lens", "spherical", "skeleton" (which takes `beta` ≥ 1), "simplicial" or "half-region".
    size
        For simplices: "diameter" (the longest edge) or "volume".

    Raises
    ------
    TooMuchWorkError
        At once, if the count would take too long. See `local_depth_monte_carlo`.

    Examples
    --------
    Of the six intervals between these four numbers, four hold 2; only [1, 3] is short.

    >>> import ldtools as ld
    >>> ld.local_depth([0, 1, 3, 7], [2], tau=[float("inf"), 2]) * 6
    array([[4.],
           [1.]])
    """
    taus = check_positives("tau", tau, allow_inf=True)
    sample, cell = sample_and_cell(data, kind, beta, size, is_global=bool(np.isinf(taus).all()))
    return depth_in_frame(Frame(sample.values), sample.query(points), cell, taus)


def depth_in_frame(frame: Frame, points: Floats, cell: Cell, taus: Floats) -> Floats:
    """`local_depth` for checked input."""
    placed = frame.place(points)
    working_taus = np.array([working_tau(frame, cell, tau) for tau in taus.ravel()])
    if cell.d > 1:
        refuse_if_too_large(frame, placed, cell, working_taus)
    counts = np.array([_counts(frame, placed, cell, float(tau)) for tau in working_taus])
    n_cells = math.comb(len(frame.data), cell.k)
    return (counts * 1.0 / min(n_cells, 1e308)).reshape(*taus.shape, len(points))


def working_tau(frame: Frame, cell: Cell, tau: float) -> float:
    if cell.by_volume and math.isfinite(tau):
        return float(tau) * cell.size_unit(frame)
    return frame.length(float(tau))


def _counts(frame: Frame, placed: Placed, cell: Cell, tau: float) -> Ints:
    if cell.d == 1:
        return (interval_counts if cell.family == "pair" else half_line_counts)(frame, placed, tau)

    def count(rows: slice, stop: Ints) -> Ints:
        points, slack = placed.take(rows)
        if cell.family == "pair":
            return skeleton_counts(frame.data, points, slack, tau, cell.gamma, stop)
        if cell.family == "half-region":
            return half_region_counts(frame.data, points, slack, tau, stop)
        counter = triangle_counts if cell.d == 2 else simplex_counts
        return counter(frame.data, points, slack, tau, cell.by_volume, stop)

    seconds = len(placed.points) * max_seconds(cell, len(frame.data), tau)
    return np.concatenate(run_chunks(count, len(placed.points), "local depth", seconds))


def covering_pairs(
    data: Table, point: Table, *, tau: float, kind: str = "lens", beta: float | None = None
) -> Ints:
    """The pairs of rows that `local_depth` counts at one point, as sorted rows (i, j), i < j.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.covering_pairs([0, 1, 3, 7], 2, tau=3)
    array([[0, 2],
           [1, 2]])
    """
    tau = check_positive("tau", tau, allow_inf=True)
    sample, cell = sample_and_cell(data, kind, beta)
    if cell.family != "pair":
        raise ValueError(f"kind must be 'lens', 'spherical' or 'skeleton' here, not {kind!r}.")
    query = sample.query(point)
    if len(query) != 1:
        raise ValueError(f"point must be one point, but it holds {len(query)}.")
    frame = Frame(sample.values)
    count = round(depth_in_frame(frame, query, cell, np.array(tau))[0] * math.comb(sample.n, 2))
    if count > _MAX_LISTED_PAIRS:
        raise TooMuchWorkError(
            f"{count:,} pairs cover this point, and at most {_MAX_LISTED_PAIRS:,} are listed. "
            "Use a smaller tau, or ldtools.local_depth to count them."
        )
    (where,), (slack,) = frame.place(query)
    pairs = np.empty((count, 2), dtype=np.int64)
    fill = partial(list_pairs, frame.data, where, slack, frame.length(tau), cell.gamma, pairs)
    (found,) = run_chunks(lambda _, stop: fill(stop), 1, "listing pairs")
    rows = np.sort(frame.rows[pairs[:found]], axis=1)
    return np.asarray(rows[np.lexsort(rows.T[::-1])], dtype=np.int64)
