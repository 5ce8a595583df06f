"""Exact local depth."""

from __future__ import annotations

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ldtools._core.arguments import check_positive, check_positives
from ldtools._core.bands import Bands, generous_reach
from ldtools._core.cells import Cell, sample_and_cell
from ldtools._core.frame import Frame, Placed, distinct_rows
from ldtools._core.metrics import Metric, is_euclidean
from ldtools._core.runner import run_chunks
from ldtools._core.types import Floats, Ints, Table
from ldtools._core.work_limit import TooMuchWorkError, guarded
from ldtools._kernels.depth.half_region import half_region_counts
from ldtools._kernels.depth.simplices import simplex_counts
from ldtools._kernels.depth.skeleton import list_pairs, reach_factor, skeleton_counts
from ldtools._kernels.depth.triangles import triangle_counts
from ldtools.depth._line import half_line_counts, interval_counts
from ldtools.depth._metric import depth_in_space, space_for_pairs
from ldtools.depth._work import max_seconds, refuse_if_too_large

_MAX_LISTED_PAIRS = 10_000_000


@guarded
def local_depth(
    data: Table,
    points: Table | None = None,
    *,
    tau: ArrayLike,
    kind: str = "lens",
    beta: float | None = None,
    size: str = "diameter",
    metric: Metric = "euclidean",
) -> Floats:
    """Measure how central each point is among the data around it.

    Every k rows of the data form a cell. Local depth is the share of all cells that hold the
    point x and are small:

        LD(x, tau) = #{cells that hold x and have size ≤ tau} / C(n, k)

    A large tau measures centrality in the whole sample, and a small tau follows the density.
    Cells are closed, so a cell that has x as a corner holds it. The count is exact.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    points : array_like of shape (m, d), optional
        The points at which to evaluate. The default is the rows of `data`.
    tau : float or sequence of float
        The largest size of a cell, in the data's units. `inf` gives global depth. A sequence of
        t values adds a leading axis to the result.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of cell. The Notes define each one.
    beta : float, optional
        The shape of the cell for `kind="skeleton"`, at least 1. The value 1 gives spherical
        depth, and 2 gives lens depth.
    size : {"diameter", "volume"}, default "diameter"
        Whether a simplex is measured by its longest edge or by its volume.
    metric : str or callable, default "euclidean"
        The distance, for the kinds "lens" and "spherical". `tau` is in its units.

        - A name from `scipy.spatial.distance`, such as "cityblock", "chebyshev" or "correlation".
          "seuclidean" and "mahalanobis" take their spreads from `data` alone, and "mahalanobis"
          makes the depth affine invariant.
        - "haversine": kilometres on the globe, for latitude and then longitude in degrees.
        - "angular": the angle between two rows, in radians.
        - "precomputed": `data` is the n × n table of distances, and `points` is the m × n table
          of distances from the points to the rows.
        - A function of two rows that returns their distance.

    Returns
    -------
    ndarray of shape (m,) or (t, m)
        The depth of each point, from 0 to 1.

    Raises
    ------
    TooMuchWorkError
        If the count would pass the limit in `settings`. It is raised before the count starts.

    Warns
    -----
    ScaleWarning
        If one column spreads over ten times as widely as another.
    UserWarning
        If `data` looks like a table of distances, and `metric` is not "precomputed".

    See Also
    --------
    tau_quantile : Choose tau from the data.
    depth_density : Rescale local depth into an estimate of the density.
    local_depth_monte_carlo : Estimate the depth when the exact count takes too long.
    covering_pairs : List the cells that are counted at one point.

    Notes
    -----
    For three kinds, a cell is formed by k = 2 rows a and b, and its size is ‖a − b‖. It holds x
    when

        lens        max(‖x − a‖, ‖x − b‖) ≤ ‖a − b‖
        spherical   (a − x)·(b − x) ≤ 0
        skeleton    ‖a + (2/β − 1) b − (2/β) x‖ ≤ ‖a − b‖, and also with a and b swapped

    With another metric d, the size is d(a, b), and the cell holds x when

        lens        max(d(x, a), d(x, b)) ≤ d(a, b)
        spherical   d(x, a)² + d(x, b)² ≤ d(a, b)²

    A simplicial cell is the convex hull of k = d + 1 rows. On the line, all four kinds are the
    interval between two rows.

    Half-region depth has k = 1. It is the smaller of the shares of the rows in the two cubes
    x + [−tau, 0]^d and x + [0, tau]^d.

    References
    ----------
    Agostinelli, C. and Romanazzi, M. (2011). Local depth. Journal of Statistical Planning and
    Inference 141(2), 817–830.

    Francisci, G., Agostinelli, C., Nieto-Reyes, A. and Vidyashankar, A. N. (2023). Analytical
    and statistical properties of local depth functions motivated by clustering applications.
    Electronic Journal of Statistics 17(1), 688–722.

    Examples
    --------
    Of the six intervals between these four numbers, four hold 2. Of those,
    only [1, 3] has a length of at most 2.

    >>> import ldtools as ld
    >>> ld.local_depth([0, 1, 3, 7], [2], tau=[float("inf"), 2]) * 6
    array([[4.],
           [1.]])

    Of three places on the equator, the one on the date line lies between the other two.

    >>> places = [[0, 179], [0, 180], [0, -179]]
    >>> ld.local_depth(places, tau=500, metric="haversine") * 3
    array([2., 3., 2.])
    """
    taus = check_positives("tau", tau, allow_inf=True)
    if not is_euclidean(metric):
        space = space_for_pairs(data, metric, kind, beta, size)
        placed = space.place(points)
        if metric == "precomputed":  # Sorting and copying the table would cost too much.
            return depth_in_space(space, placed, kind, taus)
        spots, spot_of = distinct_rows(placed)
        return depth_in_space(space, placed[spots], kind, taus)[..., spot_of]
    sample, cell = sample_and_cell(data, kind, beta, size, is_global=bool(np.isinf(taus).all()))
    return depth_in_frame(Frame(sample.values), sample.query(points), cell, taus)


def depth_in_frame(frame: Frame, points: Floats, cell: Cell, taus: Floats) -> Floats:
    """`local_depth` for checked input."""
    placed = frame.place(points)
    working_taus = np.array([working_tau(frame, cell, tau) for tau in taus.ravel()])
    if cell.d > 1:
        refuse_if_too_large(frame, placed, cell, working_taus)
    counts = np.array([cell_counts(frame, placed, cell, float(tau)) for tau in working_taus])
    n_cells = math.comb(len(frame.data), cell.k)
    return (counts * 1.0 / min(n_cells, 1e308)).reshape(*taus.shape, len(points))


def working_tau(frame: Frame, cell: Cell, tau: float) -> float:
    if cell.by_volume and math.isfinite(tau):
        return float(tau) * cell.size_unit(frame)
    return frame.length(float(tau))


def cell_counts(frame: Frame, placed: Placed, cell: Cell, tau: float) -> Ints:
    if cell.d == 1:
        return (interval_counts if cell.family == "pair" else half_line_counts)(frame, placed, tau)

    def count(data: Floats, points: Floats, slack: Floats, stop: Ints) -> Ints:
        if cell.family == "pair":
            return skeleton_counts(data, points, slack, tau, cell.gamma, stop)
        if cell.family == "half-region":
            return half_region_counts(data, points, slack, tau, stop)
        counter = triangle_counts if cell.d == 2 else simplex_counts
        return counter(data, points, slack, tau, cell.by_volume, stop)

    spots, spot_of = distinct_rows(placed.points)
    placed = placed.take(spots)
    reach = generous_reach(placed, math.inf if cell.by_volume else tau, reach_factor(cell.gamma))
    bands = Bands(frame.data, placed.points, reach)
    counts = np.zeros(len(placed.points), dtype=np.int64)

    def count_chunk(chunk: slice, stop: Ints) -> None:
        for own, rows in bands.pieces(chunk):
            counts[own] = count(frame.data.take(rows, axis=0), *placed.take(own), stop)

    seconds = len(placed.points) * max_seconds(cell, len(frame.data), tau)
    run_chunks(count_chunk, len(placed.points), "local depth", seconds)
    return counts[spot_of]


@guarded
def covering_pairs(
    data: Table, point: Table, *, tau: float, kind: str = "lens", beta: float | None = None
) -> Ints:
    """List the pairs of rows that `local_depth` counts at one point.

    A pair is counted when its cell holds the point and its rows are at most tau apart, so

        LD(point, tau) = (number of pairs listed) / C(n, 2)

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    point : array_like of shape (d,)
        The point. On the line, a number will do.
    tau : float
        The largest distance between the two rows, in the data's units. It may be `inf`.
    kind : {"lens", "spherical", "skeleton"}, default "lens"
        The kind of cell, as defined in `local_depth`.
    beta : float, optional
        The shape of the cell for `kind="skeleton"`, at least 1.

    Returns
    -------
    ndarray of int, shape (n_pairs, 2)
        The row numbers (i, j) of each pair, with i < j, in sorted order.

    Raises
    ------
    TooMuchWorkError
        If more than ten million pairs cover the point.

    See Also
    --------
    local_depth : Count the pairs at many points.

    References
    ----------
    Agostinelli, C. and Romanazzi, M. (2011). Local depth. Journal of Statistical Planning and
    Inference 141(2), 817–830.

    Francisci, G., Agostinelli, C., Nieto-Reyes, A. and Vidyashankar, A. N. (2023). Analytical
    and statistical properties of local depth functions motivated by clustering applications.
    Electronic Journal of Statistics 17(1), 688–722.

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
