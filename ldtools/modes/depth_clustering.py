"""Clustering by climbing local depth from row to row."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from ldtools._core.arguments import check_integer, check_positive
from ldtools._core.cells import sample_and_cell
from ldtools._core.cloud import Cloud
from ldtools._core.input import Sample
from ldtools._core.metrics import Metric, is_euclidean
from ldtools._core.types import Floats, Ints, Table
from ldtools._core.work_limit import guarded
from ldtools.depth._metric import space_for_pairs
from ldtools.modes._depth_terrain import EuclideanTerrain, MetricTerrain, Terrain
from ldtools.modes._paths import chains
from ldtools.modes._peaks import number_by_height, ranks_from_the_top, roots_of
from ldtools.modes._stability import Refit
from ldtools.modes.clustering import Clustering, Split  # noqa: F401 (pdoc needs it.)

_MAX_DEFAULT_NEIGHBOURS = 250
_MAX_CROSSING = 0.1


@guarded
@dataclass(frozen=True, eq=False, repr=False)
class DepthClustering(Clustering):
    """The basins of local depth, as returned by `depth_clustering`.

    Attributes
    ----------
    labels : ndarray of int, shape (n,)
        The cluster of each row. Cluster 0 has the highest mode.
    modes : ndarray of shape (n_clusters, d)
        The mode of each cluster, highest first. With `metric="precomputed"` a row is known only by
        its number, so `modes`, `paths` and `data` have one column, which holds that number.
    splits, refused, note
        As in `Clustering`.
    parent : ndarray of int, shape (n,)
        The row that each row steps to. A mode is its own parent.
    neighbors : int
        The number of nearest rows that a step can reach.
    n_peaks : int
        The number of peaks that the climb found. If it is above `n_clusters`, the rest were merged
        as noise.
    metric : str or callable
        The distance that was used.
    """

    parent: Ints
    _terrain: Terrain
    neighbors: int = field(kw_only=True)
    n_peaks: int = field(kw_only=True)
    metric: Metric = field(kw_only=True)

    @property
    def tau(self) -> float:
        """The largest size of a cell."""
        return self._terrain.tau

    @property
    def mode_rows(self) -> Ints:
        """The number of the row that is each cluster's mode."""
        rows = np.flatnonzero(self.parent == np.arange(len(self.parent)))
        return np.asarray(rows[np.argsort(self.labels[rows])])

    @cached_property
    def paths(self) -> list[Floats]:
        """For each row, the rows that it passes on the way to its mode, of shape (steps, d)."""
        return chains(self.data, self.parent)

    def paths_from(self, points: Table) -> list[Floats]:
        """Climb from new points to their modes.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do. With
            `metric="precomputed"`, their distances to the n rows.

        Returns
        -------
        list of ndarray of shape (steps, d)
            For each point, the point itself and then the rows that it passes. With
            `metric="precomputed"` the point has no number, and is NaN.
        """
        onward = chains(self.data, self.parent, self._first_steps(points))
        is_numbered = self.metric == "precomputed"
        starts = np.full(len(onward), np.nan) if is_numbered else self._cloud.sample.query(points)
        return [np.vstack([start, path]) for start, path in zip(starts, onward, strict=True)]

    def predict(self, points: Table) -> Ints:
        """Assign new points to the clusters by one step uphill.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do. With
            `metric="precomputed"`, their distances to the n rows.

        Returns
        -------
        ndarray of int, shape (m,)
            The cluster of the row that each point steps to, or of the nearest row if none in
            reach is higher.
        """
        return self.labels[self._first_steps(points)]

    def _first_steps(self, points: Table) -> Ints:
        terrain = self._terrain
        return terrain.row_of[terrain.steps(self.neighbors, terrain.place(points))]

    def _settings(self) -> str:
        return f"tau={self.tau:.3g}, "

    def __repr__(self) -> str:
        if self.n_peaks == self.n_clusters:
            return super().__repr__()
        return (
            f"{super().__repr__()}\nThe climb's {self.n_peaks:,} peaks were merged into "
            f"{self.n_clusters:,}; merge=False, or giving tau, keeps them all."
        )


@guarded
def depth_clustering(
    data: Table,
    *,
    tau: float | None = None,
    kind: str = "lens",
    beta: float | None = None,
    neighbors: int | None = None,
    merge: bool | None = None,
    metric: Metric = "euclidean",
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
    metric : str or callable, default "euclidean"
        The distance between two rows, as in `local_depth`.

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

    Notes
    -----
    With another metric, the heights are square roots of depths, and the steps use its distances.
    The test of `cluster` needs coordinates, so for that alone the rows are laid out in up to ten
    dimensions by classical multidimensional scaling.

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
    options = {"tau": tau, "kind": kind, "beta": beta, "merge": merge, "metric": metric}
    refit = Refit(depth_clustering, options, counts={"neighbors": neighbors})
    terrain: Terrain
    if is_euclidean(metric):
        sample, cell = sample_and_cell(data, kind, beta)
        neighbors, cloud = _checked_neighbors(neighbors, sample.n), Cloud(sample)
        terrain = EuclideanTerrain(cloud, cell, tau)
    else:
        space = space_for_pairs(data, metric, kind, beta)
        sample, neighbors = space.sample, _checked_neighbors(neighbors, space.n)
        if metric == "precomputed":
            refit = replace(refit, method=partial(_of_numbered_rows, sample.values))
            sample = Sample(space.rows[:, None].astype(float), ("row",))
        cloud, terrain = Cloud(sample), MetricTerrain(space, kind, tau)
    parents, ranks = terrain.steps(neighbors), ranks_from_the_top(terrain.heights)
    n_peaks, note = len(np.unique(roots_of(parents))), ""
    if tau is None if merge is None else merge:
        groups, note = terrain.groups()
        parents = _merged(terrain, parents, ranks, groups)
        crossed = np.mean((groups != groups[roots_of(parents)])[terrain.site_of])
        if crossed > _MAX_CROSSING:
            advice = "compare ldtools.cluster" if is_euclidean(metric) else "try fewer neighbors"
            note = f"{note} {crossed:.0%} of the rows climb across a valley; {advice}.".strip()
    labels, tops = number_by_height(roots_of(parents), ranks)
    return DepthClustering(
        labels[terrain.site_of],
        sample.values[terrain.row_of[tops]],
        cloud,
        terrain.row_of[parents][terrain.site_of],
        terrain,
        neighbors=neighbors,
        n_peaks=n_peaks,
        metric=metric,
        note=note,
        _refit=refit,
    )


def _checked_neighbors(neighbors: int | None, n: int) -> int:
    if neighbors is None:
        return min(round(50 * math.sqrt(n / 1000)), _MAX_DEFAULT_NEIGHBOURS)
    if check_integer("neighbors", neighbors) >= n:
        raise ValueError(f"neighbors must be below the number of rows, {n}, not {neighbors}.")
    return int(neighbors)


def _of_numbered_rows(table: Floats, numbers: Floats, **options: Any) -> DepthClustering:
    rows = numbers[:, 0].astype(int)
    return depth_clustering(table[np.ix_(rows, rows)], **options)


def _merged(terrain: Terrain, parents: Ints, ranks: Ints, groups: Ints) -> Ints:
    """The parents, with each peak but the highest of its group stepping to a higher one in it."""
    peaks, merged = np.unique(roots_of(parents)), parents.copy()
    peaks = peaks[np.argsort(ranks[peaks])]
    for place, peak in enumerate(peaks):
        higher = peaks[:place][groups[peaks[:place]] == groups[peak]]
        if len(higher):
            distances = terrain.gaps(peak, higher)
            merged[peak] = higher[np.argmax(distances <= distances.min() * (1 + 1e-9))]
    return merged
