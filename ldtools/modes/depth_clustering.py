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
from ldtools.modes.clustering import Clustering

_MAX_DEFAULT_NEIGHBOURS = 250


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
    """`parent` is the row that each row steps to; a mode is its own."""

    parent: Ints
    _terrain: _Terrain

    @property
    def tau(self) -> float:
        return self._terrain.tau

    @property
    def neighbors(self) -> int:
        return self._terrain.neighbors

    @cached_property
    def paths(self) -> list[Floats]:
        """The rows that each row passes on the way to its mode."""
        return chains(self.data, self.parent)

    def paths_from(self, points: Table) -> list[Floats]:
        starts = self._cloud.sample.query(points)
        onward = chains(self.data, self.parent, self._first_steps(starts))
        return [np.vstack([start, path]) for start, path in zip(starts, onward, strict=True)]

    def predict(self, points: Table) -> Ints:
        """The cluster of the row that each point would step to."""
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
) -> DepthClustering:
    """From each row, step to the neighbour up the steepest slope of the tau-approximation.

    Rows that stop at the same row form a cluster. The idea is from Francisci, Agostinelli,
    Nieto-Reyes and Vidyashankar (2023).

    Parameters
    ----------
    tau
        By default as in `level_set`. `inf` climbs global depth.
    neighbors
        How many of the nearest rows a step can reach. By default 50 at n = 1,000, and in
        proportion to √n up to 250.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.depth_clustering(ld.standardize(ld.datasets.old_faithful()))
    DepthClustering(tau=0.327, n_clusters=2, sizes=[175, 97])
    """
    tau = None if tau is None else check_positive("tau", tau, allow_inf=True)
    sample, cell = sample_and_cell(data, kind, beta)
    if neighbors is None:
        neighbors = min(round(50 * math.sqrt(sample.n / 1000)), _MAX_DEFAULT_NEIGHBOURS)
    elif check_integer("neighbors", neighbors) >= sample.n:
        raise ValueError(
            f"neighbors must be below the number of rows, {sample.n}, not {neighbors}."
        )
    cloud = Cloud(sample)
    terrain = _Terrain(cloud, cell, tau or default_tau(cloud.frame), int(neighbors))
    parents = terrain.steps(cloud.sites, terrain.heights)
    labels, tops = number_by_height(roots_of(parents), ranks_from_the_top(terrain.heights))
    modes, parent = sample.values[cloud.row_of[tops]], cloud.row_of[parents][cloud.site_of]
    return DepthClustering(labels[cloud.site_of], modes, cloud, parent, terrain)
