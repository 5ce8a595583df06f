"""What `depth_clustering` climbs: the distinct rows, their heights and their neighbours."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ldtools._core.cells import Cell
from ldtools._core.cloud import Cloud
from ldtools._core.input import Sample
from ldtools._core.metrics import Space
from ldtools._core.neighbours import neighbour_batches
from ldtools._core.types import Floats, Ints, Table
from ldtools._core.warn import silenced
from ldtools._core.work_limit import check_work_limit
from ldtools.depth._metric import depth_in_space
from ldtools.depth.local import depth_in_frame
from ldtools.depth.quantile import default_tau, default_tau_in_space
from ldtools.modes._layout import layout, spread_over_cells
from ldtools.modes._peaks import roots_of
from ldtools.modes.cluster import cluster_cloud

Batches = Iterator[tuple[slice, Floats, Ints]]
_MIN_GRID = 8  # Fewer distinct rows are categories.


class Terrain(ABC):
    """The k-th root of local depth: the tau-approximation, but for a constant factor.

    Sites are the distinct rows, as in a `Cloud`. `reach` is tau in the units of `neighbours`.
    """

    row_of: Ints
    site_of: Ints
    tau: float
    reach: float
    heights: Floats

    @abstractmethod
    def place(self, points: Table) -> Floats:
        """Checked points, in the form that the other methods take."""

    @abstractmethod
    def heights_at(self, points: Floats) -> Floats: ...

    @abstractmethod
    def neighbours(self, points: Floats | None, k: int) -> Batches:
        """The k nearest sites to each point, or to each site, nearest first."""

    @abstractmethod
    def gaps(self, site: int, others: Ints) -> Floats: ...

    @abstractmethod
    def groups(self) -> tuple[Ints, str]:
        """The cluster of each site by `cluster`, and a note on the recording."""

    def steps(self, neighbors: int, points: Floats | None = None) -> Ints:
        """The site that each point, or each site, steps to; the nearest, if none is higher."""
        heights = self.heights if points is None else self.heights_at(points)
        copies, targets = np.bincount(self.site_of), np.empty(len(heights), dtype=np.int64)
        for rows, distances, sites in self.neighbours(points, neighbors + 1):
            # Copies count as neighbours only beyond tau, so rounding strands no row.
            n_closer = np.cumsum(copies[sites], axis=1) - copies[sites]
            is_near = distances <= self.reach
            is_open = (is_near | (n_closer <= neighbors)) & (distances > 0)
            rises = self.heights[sites] - heights[rows, None]
            slopes = np.where(is_open, rises / np.where(is_open, distances, 1), -np.inf)
            # Counts often tie on a summit. A level step is taken only one way, towards site 0.
            is_barred = (rises < 0) | ((rises == 0) & ~(is_near & (sites < sites[:, :1])))
            slopes[is_barred] = -np.inf
            is_steepest = slopes >= slopes.max(axis=1, keepdims=True) * (1 - 1e-9)
            targets[rows] = sites[np.arange(len(sites)), is_steepest.argmax(axis=1)]
        return targets


class EuclideanTerrain(Terrain):
    def __init__(self, cloud: Cloud, cell: Cell, tau: float | None) -> None:
        self._cloud, self._cell = cloud, cell
        self.row_of, self.site_of = cloud.row_of, cloud.site_of
        self.tau = tau or default_tau(cloud.frame)
        self.reach = cloud.frame.length(self.tau) * (1 + 1e-12)
        self.heights = self.heights_at(cloud.sample.values[cloud.row_of])

    def place(self, points: Table) -> Floats:
        return self._cloud.sample.query(points)

    def heights_at(self, points: Floats) -> Floats:
        depth = depth_in_frame(self._cloud.frame, points, self._cell, np.array(self.tau))
        return np.asarray(depth ** (1 / self._cell.k))

    def neighbours(self, points: Floats | None, k: int) -> Batches:
        cloud = self._cloud
        placed = cloud.sites if points is None else cloud.place(points)
        return neighbour_batches(cloud.tree, placed, k)

    def gaps(self, site: int, others: Ints) -> Floats:
        sites = self._cloud.sites
        return np.asarray(np.linalg.norm(sites[others] - sites[site], axis=1))

    def groups(self) -> tuple[Ints, str]:
        real = cluster_cloud(self._cloud)
        return real.labels[self.row_of], real.note


class MetricTerrain(Terrain):
    def __init__(self, space: Space, kind: str, tau: float | None) -> None:
        self._space, self._kind = space, kind
        self.row_of, self.site_of = _sites(space)
        self.tau = tau or default_tau_in_space(space, self.site_of, self._layout)
        self.reach = float(space.widened(self.tau))
        self.heights = self.heights_at(space.own)[self.row_of]

    @cached_property
    def _layout(self) -> Floats:
        return layout(self._space, self.row_of) if len(self.row_of) > 1 else np.zeros((1, 1))

    def place(self, points: Table) -> Floats:
        return self._space.place(points)

    def heights_at(self, points: Floats) -> Floats:
        return np.sqrt(depth_in_space(self._space, points, self._kind, np.array(self.tau)))

    def neighbours(self, points: Floats | None, k: int) -> Batches:
        space, k = self._space, min(k, len(self.row_of))
        placed = space.own[self.row_of] if points is None else points
        for rows, table in space.strips(placed, self.row_of, "neighbours"):
            table[table <= space.slack] = 0
            sites = np.sort(np.argpartition(table, k - 1, axis=1)[:, :k], axis=1)
            order = np.argsort(np.take_along_axis(table, sites, axis=1), axis=1, kind="stable")
            sites = np.take_along_axis(sites, order, axis=1)
            yield rows, np.take_along_axis(table, sites, axis=1), sites

    def gaps(self, site: int, others: Ints) -> Floats:
        space = self._space
        return np.asarray(space.distances(space.own[self.row_of[[site]]], self.row_of[others])[0])

    def groups(self) -> tuple[Ints, str]:
        sites = np.sort(self.site_of)
        points = spread_over_cells(self._layout, sites) if self._is_grid() else self._layout[sites]
        with silenced():  # Its remarks would be about columns that the user never had.
            real = cluster_cloud(Cloud(Sample(points, None)))
        return real.labels[sites.searchsorted(np.arange(len(self.row_of)))], ""

    def _is_grid(self) -> bool:
        """Whether rows coincide because they are rounded: most gaps are then near the least."""
        if not _MIN_GRID <= len(self.row_of) < self._space.n:
            return False
        gaps = np.concatenate([distances[:, 1] for _, distances, _ in self.neighbours(None, 2)])
        return bool(np.median(gaps) <= 2 * gaps.min())


def _sites(space: Space) -> tuple[Ints, Ints]:
    """`row_of` and `site_of`. Rows at distance 0 are one site, and the most central comes first.

    That order needs no coordinates, so neither they nor the order of the rows decides a tie.
    """
    work = f"Clustering {space.n:,} rows with this metric"
    check_work_limit(4 * space.n**2 * space.seconds_each, work, "Cluster a subset, and predict.")
    firsts, totals = space.rows.copy(), np.empty(space.n)
    for rows, table in space.strips(space.own, space.rows, "distances"):
        table[np.arange(len(table)), space.rows[rows]] = 0
        firsts[rows], totals[rows] = (table <= space.slack).argmax(axis=1), table.sum(axis=1)
    distinct, position = np.unique(roots_of(firsts), return_inverse=True)
    order = np.argsort(totals[distinct], kind="stable")
    return distinct[order], np.argsort(order)[position]
