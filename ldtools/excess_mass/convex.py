"""Hartigan's convex set of greatest excess mass, in the plane."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.spatial import ConvexHull

from ldtools._core import polygons
from ldtools._core.arguments import check_choice, check_integer, check_positive
from ldtools._core.geometry import is_flat
from ldtools._core.input import as_sample
from ldtools._core.types import Bools, Floats, Table
from ldtools._core.work_limit import TooMuchWorkError, check_work_limit, guarded
from ldtools._kernels.excess_mass.objective import first_spanning
from ldtools.excess_mass._solvers.polygon import best_polygon, seconds_for_polygon
from ldtools.excess_mass._solvers.search import search
from ldtools.excess_mass._solvers.workspace import Workspace
from ldtools.excess_mass._verdict import gain_note, sliver_note

MAX_EXACT = 3000
_QUICK_EXACT = 1000
_MAX_GRID = 54
_GRID_REACH = 1.5
_MAX_HULLS = 100


@guarded
@dataclass(frozen=True, eq=False)
class ExcessMassPolygon:
    """A closed convex polygon of high excess mass, as returned by `excess_mass_convex`.

    Attributes
    ----------
    alpha : float
        The level.
    method : str
        The method that found the set.
    is_optimal : bool
        Whether the set is proved to be the best.
    """

    alpha: float
    method: str
    is_optimal: bool
    _space: Workspace = field(repr=False)
    _corners: Floats = field(repr=False)

    @property
    def data(self) -> Floats:
        """The sample, as an array of shape (n, 2)."""
        return self._space.sample.values

    @property
    def vertices(self) -> Floats:
        """The corners, which are rows of the data, in anticlockwise order."""
        cloud = self._space.cloud
        rows = [np.argmax((cloud.sites == corner).all(axis=1)) for corner in self._corners]
        vertices = self.data[cloud.row_of[rows]]
        is_mirrored = np.linalg.slogdet(cloud.frame.restore(np.eye(2)))[0] < 0
        return np.asarray(vertices[::-1] if is_mirrored else vertices)

    @property
    def volume(self) -> float:
        """The area of the polygon."""
        unit = self._space.cloud.unit
        return polygons.signed_area(self._corners) / unit / unit

    @cached_property
    def _held(self) -> Bools:
        return self.contains(self.data)

    @property
    def mass(self) -> float:
        """The share of the rows in the polygon."""
        return float(self._held.mean())

    @property
    def excess_mass(self) -> float:
        """The excess mass of the polygon: mass − alpha · volume."""
        return self.mass - self.alpha * self.volume

    @property
    def note(self) -> str:
        """The reason to distrust the set as an estimate of a level set, or an empty string."""
        n, space = len(self.data), self._space
        held = space.place(np.unique(self.data[self._held], axis=0))
        sliver = sliver_note(held, space.to_data)
        return gain_note(self.excess_mass * n, 2, int(self._held.sum()), (n, 2), sliver)

    def contains(self, points: Table) -> Bools:
        """Tell whether each point lies in the polygon.

        Parameters
        ----------
        points : array_like of shape (m, 2)
            The points, one in each row.

        Returns
        -------
        ndarray of bool, shape (m,)
            True for each point inside the set or on its boundary.
        """
        cloud, query = self._space.cloud, self._space.sample.query(points)
        slack = np.maximum(cloud.frame.place(query).slack, _slack(self._space))
        return polygons.holds(self._corners, cloud.place(query), slack)

    def outline(self) -> Floats:
        """Trace the boundary, for drawing.

        Returns
        -------
        ndarray of shape (n_vertices + 1, 2)
            The vertices in order, with the first repeated at the end.
        """
        return np.vstack([self.vertices, self.vertices[0]])

    @cached_property
    def _volumes_by_count(self) -> Floats:
        """For k from 1 to n, the area of the hull of the k rows that magnifying reaches first."""
        cloud, center = self._space.cloud, self._corners.mean(axis=0)
        order = np.argsort(polygons.gauge(self._corners - center, cloud.sites - center))
        points, n = self._space.place(self.data[cloud.row_of[order]]), len(order)
        first = min(first_spanning(cloud.sites, order, 2) + 1, n)
        own = max(first, int(self._held[cloud.row_of].sum()))
        counts = np.union1d(np.linspace(first, n, _MAX_HULLS).astype(int), [own])
        areas, corners = np.empty(n), points[:0]
        for start, stop in pairwise([0, *counts]):
            hull = ConvexHull(np.vstack([corners, points[start:stop]]), qhull_options="QbB Qt")
            corners = np.vstack([corners, points[start:stop]])[hull.vertices]
            areas[start:stop] = self._space.volume(abs(polygons.signed_area(corners)) / np.pi)
        return np.repeat(areas, cloud.copies[order])

    def __repr__(self) -> str:
        return (
            f"ExcessMassPolygon({len(self._corners)} vertices, volume={self.volume:.4g}, "
            f"mass={self.mass:.3g}, excess_mass={self.excess_mass:.4f}, "
            f"is_optimal={self.is_optimal})\n{self.note}"
        ).strip()


@guarded
def excess_mass_convex(
    data: Table, alpha: float, *, method: str = "auto", grid: int = 36
) -> ExcessMassPolygon:
    """Find the convex set of greatest excess mass in the plane.

    Among the convex sets C whose rows do not all lie on one line, it maximises

        (share of the rows in C) − alpha · area(C)

    This is equation (1) of Nolan. The answer is a polygon with rows for corners, and it
    estimates the level set {f ≥ alpha} when that set is convex.

    Parameters
    ----------
    data : array_like of shape (n, 2)
        The sample, with one point in each row.
    alpha : float
        The level, a positive height on the scale of the density.
    method : {"auto", "exact", "grid"}, default "auto"
        "exact" takes time n³ and accepts up to 3,000 distinct rows. "grid" is an approximation
        for any n. It lays cells over the best ellipse and its surroundings, solves the problem
        for the cells' centres, and returns a hull of rows. "auto" is exact up to 1,000 distinct
        rows.
    grid : int, default 36
        The number of cells along each side of the grid, from 3 to 54.

    Returns
    -------
    ExcessMassPolygon
        The polygon, with its `vertices` and `excess_mass`. Its `note` says if it is a poor
        estimate.

    Raises
    ------
    TooMuchWorkError
        If "exact" is given too many rows, or the work would pass the limit in `settings`.

    See Also
    --------
    excess_mass_ellipsoid : The best ellipsoid, in any dimension.
    level_set : A level set of any shape, from a density estimate.

    References
    ----------
    Hartigan, J. A. (1987). Estimation of a convex density contour in two dimensions. Journal of
    the American Statistical Association 82, 267–270.

    Nolan, D. (1990). The excess-mass ellipsoid. Technical Report 216, Department of Statistics,
    University of California, Berkeley.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.excess_mass_convex([[0, 0], [1, 0], [0, 1], [1, 1], [9, 9]], 0.1)
    ExcessMassPolygon(4 vertices, volume=1, mass=0.8, excess_mass=0.7000, is_optimal=True)
    """
    alpha, sample = check_positive("alpha", alpha), as_sample(data, least=3)
    method, grid = (
        check_choice("method", method, ("auto", "exact", "grid")),
        check_integer("grid", grid, least=3),
    )
    if sample.d != 2:
        raise ValueError(
            f"Convex sets are fitted in the plane, but data has shape {sample.values.shape}; rows "
            "are points. ldtools.excess_mass_ellipsoid takes any dimension."
        )
    if grid > _MAX_GRID:
        raise ValueError(f"grid must be at most {_MAX_GRID}, not {grid}.")
    space = Workspace(sample, "robust")
    if method == "grid" or (method == "auto" and len(space.points) > _QUICK_EXACT):
        return _on_grid(space, alpha, grid)
    return _exactly(space, alpha)


def _slack(space: Workspace) -> Floats:
    return np.asarray(np.median(space.cloud.frame.place_data().slack, axis=0))


def _exactly(space: Workspace, alpha: float) -> ExcessMassPolygon:
    cloud, n, advice = space.cloud, len(space.points), "method='grid' takes any size."
    if n > MAX_EXACT:
        raise TooMuchWorkError(
            f"method='exact' takes up to {MAX_EXACT:,} distinct rows, not {n:,}. {advice}"
        )
    check_work_limit(seconds_for_polygon(n), f"The exact polygon of {n:,} rows", advice)
    price = min(alpha * space.sample.n / cloud.unit / cloud.unit, 1e200)
    corners = cloud.sites[best_polygon(cloud.sites, cloud.copies, price, _slack(space))]
    corners = polygons.without_idle_corners(corners, 2 * float(_slack(space).min()))
    return ExcessMassPolygon(alpha, "exact", True, space, corners)


def _on_grid(space: Workspace, alpha: float, grid: int) -> ExcessMassPolygon:
    problem = space.excess_problem(alpha)
    check_work_limit(seconds_for_polygon(grid**2), f"A grid of {grid}", "Lower it.")
    ellipse = search(problem, 0.1, np.random.default_rng(0), []).oval
    width = 2 * _GRID_REACH / grid
    z = ellipse.local(np.repeat(space.points, space.weights, axis=0)).T / width
    cells = np.floor(z + grid / 2)
    cells, copies = np.unique(
        cells[((cells >= 0) & (cells < grid)).all(1)], axis=0, return_counts=True
    )
    rows = ellipse.local(space.place(space.cloud.restore(space.cloud.sites))).T
    choices = [np.linalg.norm(rows, axis=1) <= 1 + 1e-6]
    if not is_flat(cells):
        price = problem.objective.price * ellipse.size * width**2 / np.pi
        # By Pick's theorem, cells on the boundary are half inside.
        corners = cells[best_polygon(cells, copies, price, np.zeros(2), 0.5)]
        choices.append(polygons.holds(corners + 0.5 - grid / 2, rows / width, np.zeros(2)))
    results = [
        ExcessMassPolygon(alpha, "grid", False, space, _hull(space.cloud.sites[held], rows[held]))
        for held in choices
        if held.any() and not is_flat(rows[held])
    ]
    return max(results, key=lambda result: result.excess_mass)


def _hull(sites: Floats, rounder: Floats) -> Floats:
    """Qhull is given the same points in coordinates where they are not thin."""
    corners = sites[ConvexHull(rounder).vertices]
    return np.asarray(corners if polygons.signed_area(corners) > 0 else corners[::-1])
