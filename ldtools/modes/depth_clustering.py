"""Clustering by climbing local depth from row to row."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ldtools._core.arguments import check_integer, check_positive
from ldtools._core.cells import Cell, sample_and_cell
from ldtools._core.cloud import Cloud
from ldtools._core.neighbours import neighbour_batches
from ldtools._core.types import Floats, Ints, Table
from ldtools.depth.local import depth_in_frame
from ldtools.depth.quantile import default_tau
from ldtools.modes._paths import chains
from ldtools.modes._peaks import number_by_height, ranks_from_the_top, roots_of
from ldtools.modes._stability import Refit
from ldtools.modes.cluster import cluster_cloud
from ldtools.modes.clustering import Clustering, Split  # noqa: F401 (pdoc needs it.)

_MAX_DEFAULT_NEIGHBOURS = 250
_MAX_CROSSING = 0.1


@dataclass(frozen=True, eq=False)
class _Terrain:
    """The k-th root of local depth: the tau-approximation, but for a constant factor."""

    cloud: Cloud
    cell: Cell
    tau: float
    neighbors: int

    def heights_at(self, points: Floats) -> Floats:
        depth = depth_in_frame(self.cloud.frame, points, self.cell, np.array(self.tau))
        return np.asarray(depth ** (1 / self.cell.k))

    @cached_property
    def heights(self) -> Floats:
        return self.heights_at(self.cloud.sample.values[self.cloud.row_of])

    def steps(self, points: Floats, heights: Floats) -> Ints:
        """The site that each point steps to; the nearest, if none is higher. Working units."""
        cloud, targets = self.cloud, np.empty(len(points), dtype=np.int64)
        reach = cloud.frame.length(self.tau) * (1 + 1e-12)
        for rows, distances, sites in neighbour_batches(cloud.tree, points, self.neighbors + 1):
            # Copies count as neighbours only beyond tau, so rounding strands no row.
            n_closer = np.cumsum(cloud.copies[sites], axis=1) - cloud.copies[sites]
            is_near = distances <= reach
            is_open = (is_near | (n_closer <= self.neighbors)) & (distances > 0)
            rises = self.heights[sites] - heights[rows, None]
            slopes = np.where(is_open, rises / np.where(is_open, distances, 1), -np.inf)
            # Counts often tie on a summit. A level step is taken only one way, towards site 0.
            is_barred = (rises < 0) | ((rises == 0) & ~(is_near & (sites < sites[:, :1])))
            slopes[is_barred] = -np.inf
            is_steepest = slopes >= slopes.max(axis=1, keepdims=True) * (1 - 1e-9)
            targets[rows] = sites[np.arange(len(sites)), is_steepest.argmax(axis=1)]
        return targets


@dataclass(frozen=True, eq=False, repr=False)
class DepthClustering(Clustering):
    """The basins of local depth, as returned by `depth_clustering`.

    Attributes
    ----------
    labels : ndarray of int, shape (n,)
        The cluster of each row. Cluster 0 has the highest mode.
    modes : ndarray of shape (n_clusters, d)
        The mode of each cluster, highest first.
    splits, refused, note
        As in `Clustering`.
    parent : ndarray of int, shape (n,)
        The row that each row steps to. A mode is its own parent.
    """

    parent: Ints
    _terrain: _Terrain

    @property
    def tau(self) -> float:
        """The largest size of a cell."""
        return self._terrain.tau

    @property
    def neighbors(self) -> int:
        """The number of nearest rows that a step can reach."""
        return self._terrain.neighbors

    @cached_property
    def paths(self) -> list[Floats]:
        """For each row, the rows that it passes on the way to its mode, of shape (steps, d)."""
        return chains(self.data, self.parent)

    def paths_from(self, points: Table) -> list[Floats]:
        """Climb from new points to their modes.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.

        Returns
        -------
        list of ndarray of shape (steps, d)
            For each point, the point itself and then the rows that it passes.
        """
        starts = self._cloud.sample.query(points)
        onward = chains(self.data, self.parent, self._first_steps(starts))
        return [np.vstack([start, path]) for start, path in zip(starts, onward, strict=True)]

    def predict(self, points: Table) -> Ints:
        """Assign new points to the clusters by one step uphill.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.

        Returns
        -------
        ndarray of int, shape (m,)
            The cluster of the row that each point steps to, or of the nearest row if none in
            reach is higher.
        """
        return self.labels[self._first_steps(self._cloud.sample.query(points))]

    def _first_steps(self, points: Floats) -> Ints:
        sites = self._terrain.steps(self._cloud.place(points), self._terrain.heights_at(points))
        return self._cloud.row_of[sites]

    def _settings(self) -> str:
        return f"tau={self.tau:.3g}, "


def depth_clustering(
    data: Table,
    *,
    tau: float | None = None,
    kind: str = "lens",
    beta: float | None = None,
    neighbors: int | None = None,
    merge: bool | None = None,
) -> DepthClustering:
    """Cluster the data by climbing local depth from row to row.

    With f_tau the tau-approximation of `depth_density`, a row z steps to the row w, among its
    nearest neighbours, that has the greatest positive slope

        (f_tau(w) − f_tau(z)) / ‖w − z‖

    The climb ends at a mode, where no neighbour is higher. Rows that end at the same mode form
    a cluster. Neighbours of equal height within tau of each other share a mode.

    Many such modes are noise. With the default tau, those with no significant dip between them, by
    the test of `cluster`, are merged: each lower one steps on to the nearest higher one.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    tau : float, optional
        The largest size of a cell, in the data's units. The default is as in `level_set`. With
        `inf`, the rows climb global depth.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of cell, as defined in `local_depth`.
    beta : float, optional
        The shape of the cell for `kind="skeleton"`, at least 1.
    neighbors : int, optional
        The number of nearest rows that a step can reach, below n. The default is 50 √(n/1000),
        up to 250. A cluster with fewer rows than this can be absorbed by a higher one.
    merge : bool, optional
        Whether to merge the modes that are noise. By default they are merged unless `tau` is given,
        so that a tau that is too small shows its false modes. False gives the raw climb.

    Returns
    -------
    DepthClustering
        The `labels` of the rows, the `modes`, and the `paths` between them.

    Warns
    -----
    ScaleWarning
        If one column spreads over ten times as widely as another.
    ModeWarning
        If modes are merged and over a tenth of the rows lie at a cap, which may hide a group.

    See Also
    --------
    mean_shift : Climb a kernel estimate instead.
    cluster : Cluster with nothing to tune.
    tau_quantile : Choose tau from the data.

    References
    ----------
    Francisci, G., Agostinelli, C., Nieto-Reyes, A. and Vidyashankar, A. N. (2023). Analytical
    and statistical properties of local depth functions motivated by clustering applications.
    Electronic Journal of Statistics 17(1), 688–722.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.depth_clustering(ld.standardize(ld.datasets.old_faithful()))
    DepthClustering(tau=0.327, n_clusters=2, sizes=[175, 97])
    """
    tau = None if tau is None else check_positive("tau", tau, allow_inf=True)
    sample, cell = sample_and_cell(data, kind, beta)
    options = {"tau": tau, "kind": kind, "beta": beta, "merge": merge}
    refit = Refit(depth_clustering, options, counts={"neighbors": neighbors})
    if neighbors is None:
        neighbors = min(round(50 * math.sqrt(sample.n / 1000)), _MAX_DEFAULT_NEIGHBOURS)
    elif check_integer("neighbors", neighbors) >= sample.n:
        raise ValueError(
            f"neighbors must be below the number of rows, {sample.n}, not {neighbors}."
        )
    cloud = Cloud(sample)
    terrain = _Terrain(cloud, cell, tau or default_tau(cloud.frame), int(neighbors))
    parents = terrain.steps(cloud.sites, terrain.heights)
    ranks, note = ranks_from_the_top(terrain.heights), ""
    if tau is None if merge is None else merge:
        real = cluster_cloud(cloud)
        groups = real.labels[cloud.row_of]
        parents, note = _merged(cloud, parents, ranks, groups), real.note
        crossed = np.average(groups != groups[roots_of(parents)], weights=cloud.copies)
        if crossed > _MAX_CROSSING:
            doubt = f"{crossed:.0%} of the rows climb across a valley; compare ldtools.cluster."
            note = f"{note} {doubt}".strip()
    labels, tops = number_by_height(roots_of(parents), ranks)
    modes, parent = sample.values[cloud.row_of[tops]], cloud.row_of[parents][cloud.site_of]
    labels = labels[cloud.site_of]
    return DepthClustering(labels, modes, cloud, parent, terrain, note=note, _refit=refit)


def _merged(cloud: Cloud, parents: Ints, ranks: Ints, groups: Ints) -> Ints:
    """The parents, with each peak but the highest of its group stepping to a higher one in it."""
    peaks, merged = np.unique(roots_of(parents)), parents.copy()
    peaks = peaks[np.argsort(ranks[peaks])]
    for place, peak in enumerate(peaks):
        higher = peaks[:place][groups[peaks[:place]] == groups[peak]]
        if len(higher):
            distances = np.linalg.norm(cloud.sites[higher] - cloud.sites[peak], axis=1)
            merged[peak] = higher[np.argmax(distances <= distances.min() * (1 + 1e-9))]
    return merged
