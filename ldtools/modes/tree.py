"""The cluster tree: how the components of the level sets appear and merge as the level falls."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ldtools._core.arguments import as_number, check_integer, check_positive
from ldtools._core.cloud import Cloud, as_cloud
from ldtools._core.landscape import Landscape
from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.types import Floats, Ints, Table
from ldtools._core.wording import abridged
from ldtools.depth.level_sets import LEVEL_ROUNDING, LevelSetFamily, level_set_family
from ldtools.modes._heights import heights_of_sites
from ldtools.modes._neighbour_graph import climb, neighbour_graph, saddles
from ldtools.modes._peaks import ranks_from_the_top, roots_of
from ldtools.modes.clustering import Clustering


@dataclass(frozen=True, eq=False)
class ClusterTree:
    """One branch for each peak, highest first.

    Branch b is born at the level `births[b]`, at the row `modes[b]`. At the level `merges[b]`
    it joins the higher branch `parents[b]`; one that never does has 0 and −1 there.
    `density` is the height of each row, and `branch_of` the branch that it climbs to.
    """

    births: Floats
    merges: Floats
    parents: Ints
    modes: Floats
    density: Floats
    branch_of: Ints
    _cloud: Cloud
    _touches: Ints

    @property
    def persistence(self) -> Floats:
        """How far each peak stands above the saddle at which it merges."""
        return self.births - self.merges

    def alive(self, alpha: float) -> Ints:
        """The branches that are components at this level, in the order of their labels."""
        level = check_positive("alpha", alpha) * LEVEL_ROUNDING
        return np.flatnonzero((self.births >= level) & (self.merges < level))

    def cut(self, alpha: float) -> Ints:
        """Each row's component in the level set at alpha, or −1 if it lies below."""
        labels = self._labels(self.alive(alpha))
        return np.where(self.density >= alpha * LEVEL_ROUNDING, labels, -1)

    def prune(self, persistence: float) -> Clustering:
        """Merge every branch that stands no more than this above its saddle.

        A short branch that joins no other goes, row by row, to the nearest cluster.
        """
        if not as_number(persistence) >= 0:
            raise ValueError(f"persistence must be a number from 0 up, not {persistence!r}.")
        kept = np.union1d([0], np.flatnonzero(self.persistence > persistence))
        cloud = self._cloud
        labels = self._labels(kept)[cloud.row_of]
        is_stray = labels < 0
        nearest = nearest_neighbours(KDTree(cloud.sites[~is_stray]), cloud.sites[is_stray], 1)[1]
        labels[is_stray] = labels[~is_stray][nearest[:, 0]]
        return Clustering(labels[cloud.site_of], self.modes[kept], cloud)

    def _labels(self, kept: Ints) -> Ints:
        # Rows go to the branch just across their saddle; the parent's peak may be far off.
        onward = self._touches.copy()
        onward[kept] = kept
        numbers = np.full(len(onward), -1)
        numbers[kept] = np.arange(len(kept))
        return numbers[roots_of(onward)][self.branch_of]

    def __repr__(self) -> str:
        longest = abridged([f"{value:.2g}" for value in np.sort(self.persistence)[::-1]], 5)
        return f"ClusterTree({len(self.births)} branches, persistence=[{longest}])"


def cluster_tree(
    data: Table | LevelSetFamily,
    *,
    tau: float | None = None,
    kind: str = "lens",
    beta: float | None = None,
    density: Table | Landscape | None = None,
    neighbors: int = 10,
) -> ClusterTree:
    """The tree of the level sets of the tau-approximation: `.cut(alpha)` is `level_set`'s labels.

    `data` may be a `level_set_family` already made. With `density` (values at the rows, a
    distribution or an estimate), the tree is of those heights, on the graph that joins each
    row to its nearest `neighbors`.

    Examples
    --------
    >>> import ldtools as ld
    >>> tree = ld.cluster_tree(ld.standardize(ld.datasets.old_faithful()))
    >>> tree.prune(0.1)
    Clustering(n_clusters=2, sizes=[175, 97])
    """
    if isinstance(data, LevelSetFamily):
        if tau is not None or density is not None:
            raise ValueError("A level set family has its own tau and density; leave those out.")
        return _of_family(data)
    if density is None:
        return _of_family(level_set_family(data, tau=tau, kind=kind, beta=beta))
    if tau is not None:
        raise ValueError("tau is for the tau-approximation; leave it out, or leave out density.")
    cloud = as_cloud(data)
    heights = heights_of_sites(cloud, density)
    ranks = ranks_from_the_top(heights)
    query = nearest_neighbours(cloud.tree, cloud.sites, check_integer("neighbors", neighbors) + 1)
    graph = neighbour_graph(*query)
    basins = roots_of(climb(graph, ranks))
    site, row = cloud.site_of, cloud.row_of
    links = row[saddles(graph, ranks, basins)]
    return _grow(cloud, heights[site], ranks[site], row[basins][site], links)


def _of_family(family: LevelSetFamily) -> ClusterTree:
    # A row's first link attaches it. Any further one merges two components.
    links, ranks = family._links, np.argsort(family._order)
    rows, first = np.unique(links[:, 0], return_index=True)
    parents = np.arange(len(ranks))
    parents[rows] = links[first, 1]
    merging = np.delete(links, first, axis=0)
    return _grow(Cloud(family._sample), family.density, ranks, roots_of(parents), merging)


def _grow(cloud: Cloud, heights: Floats, ranks: Ints, peak_of: Ints, links: Ints) -> ClusterTree:
    """Where two components meet, the one with the lower peak ends. Links come highest first."""
    _, first, branch_of = np.unique(ranks[peak_of], return_index=True, return_inverse=True)
    peaks = peak_of[first]
    merges, parents = np.zeros(len(peaks)), np.full(len(peaks), -1)
    touches = np.arange(len(peaks))
    for level, sides in zip(heights[links[:, 0]], branch_of[links].tolist(), strict=True):
        ends = sides.copy()
        for side in (0, 1):
            while parents[ends[side]] >= 0:
                ends[side] = parents[ends[side]]
        if ends[0] != ends[1]:
            merges[max(ends)], parents[max(ends)] = level, min(ends)
            touches[max(ends)] = sides[ends.index(min(ends))]
    modes = cloud.sample.values[peaks]
    return ClusterTree(heights[peaks], merges, parents, modes, heights, branch_of, cloud, touches)
