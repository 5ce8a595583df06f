"""Level sets of the tau-approximation, and their connected components."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ldtools._core.arguments import check_positive, check_positives, check_share
from ldtools._core.bands import Bands, generous_reach
from ldtools._core.cells import Cell, sample_and_cell
from ldtools._core.frame import Frame, Placed
from ldtools._core.input import Sample
from ldtools._core.runner import run_chunks
from ldtools._core.types import Bools, Floats, Ints, Table
from ldtools._kernels.depth.level_forest import level_forest
from ldtools.depth._left_out import left_out_density, level_holding, share_reaching
from ldtools.depth.density import density_in_frame
from ldtools.depth.quantile import default_tau

# A level copied from a density keeps that point when the data are rescaled.
LEVEL_ROUNDING = 1 - 1e-13


@dataclass(frozen=True, eq=False)
class LevelSetFamily:
    """All the level sets at one tau, as returned by `level_set_family`.

    Attributes
    ----------
    tau : float
        The largest size of a cell.
    density : ndarray of shape (n,)
        The tau-approximation at the rows of the data.
    """

    tau: float
    density: Floats
    _sample: Sample
    _cell: Cell
    _frame: Frame
    _order: Ints
    _links: Ints

    @property
    def data(self) -> Floats:
        """The sample, as an array of shape (n, d)."""
        return self._sample.values

    @cached_property
    def left_out_density(self) -> Floats:
        """At each row, the tau-approximation of the other rows: the height of a new row there."""
        rows = np.arange(len(self.density))
        return left_out_density(self._frame, self._cell, self.tau, self.density, rows)

    def probability_at(self, alpha: ArrayLike) -> Floats:
        """Estimate the share of new rows that the level set at each level holds.

        Parameters
        ----------
        alpha : float or sequence of float
            The levels, as positive heights on the scale of the density.

        Returns
        -------
        ndarray
            The share of the rows whose `left_out_density` reaches the level, in the shape of
            `alpha`.
        """
        levels = check_positives("alpha", alpha) * LEVEL_ROUNDING
        return share_reaching(self.left_out_density, levels)

    def alpha_for(self, probability: ArrayLike) -> Floats:
        """Find the level whose set holds a given share of new rows.

        Parameters
        ----------
        probability : float or sequence of float
            The shares p, strictly between 0 and 1.

        Returns
        -------
        ndarray
            The ⌊(1 − p)(n + 1)⌋-th least `left_out_density`, in the shape of `probability`. It is
            0 where no positive level holds that share, because tau or the sample is too small.
        """
        shares = check_positives("probability", probability)
        check_share("probability", shares.max())
        return level_holding(self.left_out_density, shares)

    def density_at(self, points: Table) -> Floats:
        """Evaluate the tau-approximation at other points.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.

        Returns
        -------
        ndarray of shape (m,)
            The tau-approximation at each point.
        """
        query = self._sample.query(points)
        return density_in_frame(self._frame, query, self._cell, np.array(self.tau))

    def count_components(self, alpha: ArrayLike) -> Ints:
        """Count the connected components of the level set at each level.

        Parameters
        ----------
        alpha : float or sequence of float
            The levels, as positive heights on the scale of the density.

        Returns
        -------
        ndarray of int
            The number of components, in the shape of `alpha`.
        """
        levels = check_positives("alpha", alpha) * LEVEL_ROUNDING
        births, merges = np.sort(self.density), np.sort(self.density[self._links[:, 0]])
        n_rows = len(births) - np.searchsorted(births, levels)
        return np.asarray(n_rows - (len(merges) - np.searchsorted(merges, levels)), dtype=np.int64)

    def at(self, alpha: float) -> LevelSet:
        """Cut the tau-approximation at one level.

        Parameters
        ----------
        alpha : float
            The level, a positive height on the scale of the density.

        Returns
        -------
        LevelSet
            The set {f_tau ≥ alpha} and its components.
        """
        alpha = check_positive("alpha", alpha)
        n = len(self.density)
        is_inside = self.density >= alpha * LEVEL_ROUNDING
        links = self._links[is_inside[self._links[:, 0]]]
        graph = coo_array((np.ones(len(links)), (links[:, 0], links[:, 1])), shape=(n, n))
        pieces = connected_components(graph, directed=False)[1]
        from_the_top = self._order[: is_inside.sum()]
        _, peaks, piece = np.unique(pieces[from_the_top], return_index=True, return_inverse=True)
        labels = np.full(n, -1)
        labels[from_the_top] = np.argsort(np.argsort(peaks))[piece]
        return LevelSet(alpha, self.tau, len(peaks), float(is_inside.mean()), labels, self)

    def __repr__(self) -> str:
        return f"LevelSetFamily(tau={self.tau:.3g}, highest level {self.density.max():.3g})"


@dataclass(frozen=True, eq=False)
class LevelSet:
    """The set {f_tau ≥ alpha} and its components, as returned by `level_set`.

    Attributes
    ----------
    alpha : float
        The level.
    tau : float
        The largest size of a cell.
    n_components : int
        The number of connected components. It is 0 if no row reaches the level.
    mass : float
        The share of the rows that lie in the set.
    labels : ndarray of int, shape (n,)
        The component of each row, or −1 outside the set. Component 0 has the highest peak.
    family : LevelSetFamily
        The sets at all levels for this tau, from which this one was cut.
    note : str
        Empty, unless the set alone would mislead. Then it says why, and is printed with the set.
    """

    alpha: float
    tau: float
    n_components: int
    mass: float
    labels: Ints
    family: LevelSetFamily = field(repr=False)
    note: str = field(default="", kw_only=True)

    def contains(self, points: Table) -> Bools:
        """Tell whether each point lies in the set.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.

        Returns
        -------
        ndarray of bool, shape (m,)
            True where the tau-approximation is at least alpha.
        """
        return self.family.density_at(points) >= self.alpha * LEVEL_ROUNDING

    def nearest_component(self, points: Table) -> Ints:
        """Give each point the nearest component, even if it lies outside the set.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.

        Returns
        -------
        ndarray of int, shape (m,)
            The label of the nearest row inside the set, or −1 if the set holds no row.
        """
        frame, query = self.family._frame, self.family._sample.query(points)
        labels = self.labels[frame.rows]
        if self.n_components < 2:
            return np.full(len(query), self.n_components - 1)
        nearest = KDTree(frame.data[labels >= 0]).query(frame.place(query).points)[1]
        return np.asarray(labels[labels >= 0][nearest], dtype=np.int64)

    def predict(self, points: Table) -> Ints:
        """Give the component that each point lies in.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.

        Returns
        -------
        ndarray of int, shape (m,)
            The label of the nearest row inside the set, or −1 for a point outside the set.
        """
        return np.where(self.contains(points), self.nearest_component(points), -1)

    def __repr__(self) -> str:
        return (
            f"LevelSet(alpha={self.alpha:.3g}, tau={self.tau:.3g}, "
            f"n_components={self.n_components}, mass={self.mass:.2f})\n{self.note}"
        ).strip()


def level_set_family(
    data: Table, *, tau: float | None = None, kind: str = "lens", beta: float | None = None
) -> LevelSetFamily:
    """Prepare the level sets of the tau-approximation for all levels at once.

    The family holds the sets {x : f_tau(x) ≥ alpha} for every alpha > 0. The depths are counted
    once, so cutting at many levels is much faster than calling `level_set` for each.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    tau : float, optional
        The largest size of a cell, in the data's units. The default is as in `level_set`.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of cell, as defined in `local_depth`.
    beta : float, optional
        The shape of the cell for `kind="skeleton"`, at least 1.

    Returns
    -------
    LevelSetFamily
        Its method `at` gives one level set, and `count_components` counts at many levels.

    Warns
    -----
    ScaleWarning
        If one column spreads over ten times as widely as another.

    See Also
    --------
    level_set : The set at one level, and how its components are defined.
    cluster_tree : How the components appear and merge as the level falls.

    References
    ----------
    Hartigan, J. A. (1975). Clustering Algorithms. Wiley, New York.

    Francisci, G., Agostinelli, C., Nieto-Reyes, A. and Vidyashankar, A. N. (2023). Analytical
    and statistical properties of local depth functions motivated by clustering applications.
    Electronic Journal of Statistics 17(1), 688–722.

    Examples
    --------
    >>> import ldtools as ld
    >>> family = ld.level_set_family([0, 1, 2, 10, 11, 12, 13], tau=2)
    >>> family.count_components([0.1, 0.2, 0.3])
    array([2, 1, 0])
    """
    tau = None if tau is None else check_positive("tau", tau)
    return family_of(*sample_and_cell(data, kind, beta), tau)


def family_of(sample: Sample, cell: Cell, tau: float | None) -> LevelSetFamily:
    """`level_set_family` for checked input."""
    frame = Frame(sample.values)
    tau = tau or default_tau(frame)
    density = density_in_frame(frame, sample.values, cell, np.array(tau))
    return family_from_density(sample, cell, frame, tau, density)


def family_from_density(
    sample: Sample, cell: Cell, frame: Frame, tau: float, density: Floats
) -> LevelSetFamily:
    """The family whose heights at the rows are already known."""
    # Equal heights go by position, so that the labels do not depend on the order of the rows.
    order = np.lexsort((*sample.values[frame.rows].T[::-1], -density[frame.rows]))
    placed, length = frame.place_data(), frame.length(tau)
    banded, numbers, spans = _band_of_each(placed, length)
    sweep = partial(
        level_forest, placed.points, placed.slack, banded, numbers, spans, order, length
    )
    (links,) = run_chunks(
        lambda _, stop: sweep(stop), 1, "components", 1e-8 * sample.d * sample.n**2
    )
    return LevelSetFamily(tau, density, sample, cell, frame, frame.rows[order], frame.rows[links])


def _band_of_each(placed: Placed, length: float) -> tuple[Floats, Ints, Ints]:
    """The bands' rows end to end, their numbers, and where each row's own band starts and ends."""
    data = placed.points
    bands = Bands(data, data, generous_reach(placed, length))
    spans, members, end = np.empty((len(data), 2), dtype=np.int64), [], 0
    for own, rows in bands.pieces(slice(0, len(data))):
        spans[own] = end, end + len(rows)
        members.append(rows)
        end += len(rows)
    numbers = np.concatenate(members)
    return data.take(numbers, axis=0), numbers, spans


def level_set(
    data: Table,
    alpha: float,
    *,
    tau: float | None = None,
    kind: str = "lens",
    beta: float | None = None,
) -> LevelSet:
    """Find the region where the estimated density reaches a level, and its components.

    With f_tau the tau-approximation of `depth_density`, the set is

        {x : f_tau(x) ≥ alpha}

    Each connected component is a cluster, and rows outside the set belong to none.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    alpha : float
        The level, a positive height on the scale of the density. Above the highest row, the set
        has no component.
    tau : float, optional
        The largest size of a cell, in the data's units. The default is the 0.1 quantile of the
        distances between rows (0.2 on the line), or the quantile 500/n if that is lower. Where
        many rows are equal, the quantile is taken among the unequal pairs.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of cell, as defined in `local_depth`.
    beta : float, optional
        The shape of the cell for `kind="skeleton"`, at least 1.

    Returns
    -------
    LevelSet
        The set, with `n_components`, the `labels` of the rows and their share `mass` inside.

    Warns
    -----
    ScaleWarning
        If one column spreads over ten times as widely as another.

    See Also
    --------
    level_set_family : Cut at many levels for the cost of one.
    cluster_tree : How the components appear and merge as the level falls.
    excess_mass_intervals : Estimate a level set on the line with no smoothing.

    Notes
    -----
    Components are found among the rows inside the set, in any dimension. Two rows are joined if
    they lie within tau/2 of each other. They are also joined if they lie within tau and no row
    is strictly inside the ball that has them as a diameter. So a gap narrower than tau/2, which
    is finer than the estimate can resolve, does not separate components.

    References
    ----------
    Hartigan, J. A. (1975). Clustering Algorithms. Wiley, New York.

    Francisci, G., Agostinelli, C., Nieto-Reyes, A. and Vidyashankar, A. N. (2023). Analytical
    and statistical properties of local depth functions motivated by clustering applications.
    Electronic Journal of Statistics 17(1), 688–722.

    Examples
    --------
    >>> import ldtools as ld
    >>> faithful = ld.standardize(ld.datasets.old_faithful())
    >>> ld.level_set(faithful, 0.15)
    LevelSet(alpha=0.15, tau=0.327, n_components=2, mass=0.84)
    """
    alpha = check_positive("alpha", alpha)
    return level_set_family(data, tau=tau, kind=kind, beta=beta).at(alpha)
