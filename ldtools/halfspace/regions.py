"""Depth regions and the Tukey median."""

from __future__ import annotations

import math

import numpy as np

from ldtools._core import polygons
from ldtools._core.arguments import as_number
from ldtools._core.input import as_sample
from ldtools._core.runner import run_chunks
from ldtools._core.types import Floats, Ints, Table
from ldtools._core.warn import warn
from ldtools._core.work_limit import check_work_limit, guarded
from ldtools._kernels.halfspace.regions import turning_lines
from ldtools.halfspace._deepest import deepest_by_directions
from ldtools.halfspace.empirical import Halfspaces, check_directions

_SECTORS = 6
_FEW_ROWS = 128
_MEDIAN_DIRECTIONS = 1000


@guarded
def halfspace_region(data: Table, level: float) -> Floats:
    """Find the region {x : D_n(x) ≥ level} of halfspace depth, on the line or in the plane.

    It is the intersection of the closed halfplanes that hold more than n · (1 − level) rows.

    Parameters
    ----------
    data : array_like of shape (n, 2) or (n,)
        The sample, with a row for each point.
    level : float
        A depth above 0 and at most 1. Up to 1/n, the region is the convex hull.

    Returns
    -------
    ndarray of shape (m, d)
        The polygon's vertices, anticlockwise, or on the line an interval's two ends. It may shrink
        to a segment or a point, and has no vertices if no point is that deep.

    See Also
    --------
    halfspace_depth : The depth itself.
    RefinedDepth.contour : Regions that go on growing below 1/n.

    References
    ----------
    .. [1] J. W. Tukey (1975), "Mathematics and the picturing of data", Proceedings of the
       International Congress of Mathematicians, Vancouver, volume 2, 523–531.

    Examples
    --------
    >>> import ldtools as ld
    >>> square = [[0, 0], [2, 0], [2, 2], [0, 2]]
    >>> len(ld.halfspace_region(square, 0.25)), ld.halfspace_region(square, 0.5)
    (4, array([[1., 1.]]))
    """
    space = _at_most_planar(data)
    return in_data_units(space, region(space, rows_for_level(level, space.n)))


@guarded
def tukey_median(data: Table, *, directions: int | None = None) -> Floats:
    """Find the point of greatest halfspace depth, which beyond the plane is approximate.

    It is the centre of gravity of the region {x : D_n(x) = max D_n}, and on the line the median.
    Beyond the plane it is the deepest point when only some random directions are tried.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with a row for each point.
    directions : int, optional
        How many directions to try beyond the plane. By default 1,000 are, and a warning says that
        the answer is approximate.

    Returns
    -------
    ndarray of shape (d,)
        The median.

    See Also
    --------
    halfspace_region : The region at any depth.

    References
    ----------
    .. [1] J. W. Tukey (1975), "Mathematics and the picturing of data", Proceedings of the
       International Congress of Mathematicians, Vancouver, volume 2, 523–531.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.tukey_median([[0, 0], [2, 0], [2, 2], [0, 2], [1, 1], [900, 900]])
    array([1., 1.])
    """
    space = Halfspaces(as_sample(data))
    count = _MEDIAN_DIRECTIONS if directions is None else check_directions(directions)
    if space.d > 2 and directions is None:
        warn(
            f"In {space.d} columns the Tukey median is approximate: it is the deepest point for "
            f"{count:,} directions. Pass directions={count} to accept that.",
            UserWarning,
        )
    point = deepest_by_directions(space, count) if space.d > 2 else deep_point(space)
    return np.asarray(space.cloud.restore(point[None])[0])


def _at_most_planar(data: Table) -> Halfspaces:
    sample = as_sample(data)
    if sample.d > 2:
        raise ValueError(
            f"Depth regions are found on the line and in the plane, but data has shape "
            f"{sample.values.shape}; rows are points."
        )
    return Halfspaces(sample)


def rows_for_level(level: float, n: int) -> int:
    if not 0 < as_number(level) <= 1:
        raise ValueError(f"level must be a number above 0 and at most 1, not {level!r}.")
    return max(1, math.ceil(as_number(level) * n * (1 - 1e-12)))


def in_data_units(space: Halfspaces, corners: Floats) -> Floats:
    """A polygon in the cloud's coordinates, whose columns may have been swapped."""
    is_mirrored = np.linalg.slogdet(space.cloud.frame.restore(np.eye(space.d)))[0] < 0
    return space.cloud.restore(corners[::-1] if is_mirrored else corners)


def region(space: Halfspaces, k: int) -> Floats:
    """The corners of {n · depth ≥ k}, in the cloud's coordinates."""
    if space.d == 1:
        low, high = space.rows[k - 1], space.rows[-k]
        return np.array([low, high]) if low <= high else np.empty((0, 1))
    rows, slack = space.rows * space.stretch, float(np.median(space.slack(space.sample.values)))
    seconds = 5e-6 * space.n
    check_work_limit(seconds, f"A depth region of {space.n:,} rows", "Take a subsample.")
    steps = 1 + space.n // _FEW_ROWS
    normals = space.directions(_SECTORS * steps, np.random.default_rng(0)) / space.stretch
    normals = np.vstack([normals[-1:], normals])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    fans = [normals[i * steps : (i + 1) * steps + 1] for i in range(_SECTORS)]

    def work(sectors: slice, stop: Ints) -> list[Floats]:
        return [_sector_lines(rows, k, fan, slack, stop) for fan in fans[sectors]]

    lines = [part for chunk in run_chunks(work, _SECTORS, "region", seconds) for part in chunk]
    low, high = np.partition(rows, [k - 1, -k], axis=0)[[k - 1, -k]]
    return polygons.cut_box(low, high, np.vstack(lines), slack) / space.stretch


def _sector_lines(rows: Floats, k: int, normals: Floats, slack: float, stop: Ints) -> Floats:
    """The bounding lines whose outward normal lies between the first and the last.

    Only the rows near the k-th largest projection matter. Half the sector has about half as
    many, so it is halved until they are few.
    """
    start, end = normals[[0, -1]] @ rows.T
    low, high = np.minimum(start, end), np.maximum(start, end)
    floor, ceiling = np.partition(low, -k)[-k], np.partition(high, -k)[-k]
    margin = 1e-9 * (1 + abs(floor) + abs(ceiling)) + 8 * slack
    is_outside = low > ceiling + margin
    near = np.flatnonzero((high >= floor - margin) & ~is_outside)
    k -= int(is_outside.sum())
    rows, middle = rows[near], len(normals) // 2
    # Repeats of a row lie side by side, and no halving parts them.
    if len(normals) > 2 and np.diff(rows, axis=0).any(axis=1).sum() > _FEW_ROWS and not stop[0]:
        halves = (normals[: middle + 1], normals[middle:])
        return np.vstack([_sector_lines(rows, k, half, slack, stop) for half in halves])
    pivot = rows[np.argpartition(start[near], -k)[-k]]
    first, last = normals[[0, -1], ::-1] * [-1, 1]
    line = np.array([*pivot, *first, slack])
    return turning_lines(rows[:, 0].copy(), rows[:, 1].copy(), k, line, np.array(last), slack, stop)


def deep_point(space: Halfspaces) -> Floats:
    """In the cloud's coordinates: the Tukey median, or beyond the plane a point near it."""
    if space.d == 1:
        return np.asarray(np.median(space.rows, axis=0))
    if space.d > 2:
        return mean_of_deepest(space, space.directions(100, np.random.default_rng(0)))
    # By Helly's theorem some point has depth 1/3, and a region's centre is deeper than its edge.
    center, k = np.median(space.rows, axis=0), math.ceil(space.n / 3)
    while k <= space.n:
        k = max(k, int(space.counts(space.cloud.restore(center[None]))[0]))
        corners = region(space, k)
        if not len(corners):
            break
        center, k = polygons.centroid(corners), k + 1
    return np.asarray(center)


def mean_of_deepest(space: Halfspaces, normals: Floats, least: int = 0) -> Floats:
    counts = space.bounds(space.cloud.restore(space.rows), normals)
    many = min(space.n, max(2 * space.d, space.n // 10, least))
    return np.asarray(space.rows[counts >= np.partition(counts, -many)[-many]].mean(axis=0))
