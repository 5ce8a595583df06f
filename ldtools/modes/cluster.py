"""Mode clustering with nothing to tune."""

from __future__ import annotations

import heapq
import math

import numpy as np
from scipy.spatial import KDTree

from ldtools._core.cloud import as_cloud
from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.ties import distinct_points
from ldtools._core.types import Ints, Table
from ldtools._kernels.modes.graph_distance import distances_across
from ldtools.modes._neighbour_graph import climb, count_borders, saddles
from ldtools.modes._neighbourhoods import Neighbourhoods
from ldtools.modes._peaks import number_by_height, roots_of
from ldtools.modes._valley import Side, chance_depth, valley_evidence
from ldtools.modes.clustering import Clustering

_MAX_POINTS = 20_000
_CLIMBING_NEIGHBOURS = 8
# Enough that a sample from a connected density seldom falls apart before any test is made.
_TOUCHING_NEIGHBOURS = 14
_MIN_STRIP = 1.5


def cluster(data: Table) -> Clustering:
    """Cluster the data by the modes of their density, with nothing to tune.

    Every row climbs a nearest-neighbour estimate of the density to a peak. Then, from the
    highest saddle down, clusters that touch are merged unless the dip between them is deeper
    than chance would make it. The clusters may have any shape, and every row gets one.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.

    Returns
    -------
    Clustering
        The `labels` of the rows and the `modes` of the clusters.

    Warns
    -----
    ScaleWarning
        If one column spreads over ten times as widely as another.

    See Also
    --------
    mean_shift : The basins of a kernel estimate at a chosen bandwidth.
    depth_clustering : The basins of local depth.
    mode_diagram : Pick out the modes in a two-dimensional diagram.
    cluster_tree : Merge peaks at a threshold of your own.

    Notes
    -----
    The dip is measured in two ways: from the lower peak down to the saddle, and by the count of
    rows in a strip along the whole border. Two clusters stay apart if either dip exceeds about

        c √(2 log M) standard errors

    where M is the number of places at which chance could have made a dip, and c is 1.4, or 1.1
    on the line. Merging by the height of a peak above its saddle is the idea of the paper
    below. The threshold is this library's own.

    The method errs toward too few clusters. Above 20,000 rows, the modes are found on that
    many, and each other row follows its nearest neighbour.

    References
    ----------
    Chazal, F., Guibas, L. J., Oudot, S. Y. and Skraba, P. (2013). Persistence-based clustering
    in Riemannian manifolds. Journal of the ACM 60(6), article 41.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.cluster(ld.standardize(ld.datasets.old_faithful()))
    Clustering(n_clusters=2, sizes=[175, 97])
    """
    cloud = as_cloud(data)
    if len(cloud.sites) == 1:
        return Clustering(cloud.site_of, cloud.sample.values[:1].copy(), cloud)
    points = distinct_points(cloud, _MAX_POINTS)
    tree = KDTree(points)
    basins = _Basins(tree)
    basins.merge_shallow()

    nearest = nearest_neighbours(tree, cloud.sites, 1)[1][:, 0]
    ranks = basins.ranks[nearest]
    labels, _ = number_by_height(basins.labels[nearest], basins.ranks)
    by_height = np.argsort(ranks, kind="stable")
    tops = by_height[np.unique(labels[by_height], return_index=True)[1]]
    return Clustering(labels[cloud.site_of], cloud.sample.values[cloud.row_of[tops]], cloud)


class _Basins:
    """Points labelled by the peak of their cluster."""

    def __init__(self, tree: KDTree) -> None:
        self._local = local = Neighbourhoods(tree)
        self.ranks, self._graph = local.ranks, local.graph(_TOUCHING_NEIGHBOURS)
        self.labels = roots_of(climb(local.graph(_CLIMBING_NEIGHBOURS), self.ranks))
        self._spacings, self._errors = local.random_spacings(), local.log_radius_errors()
        self._noise, self._d = local.noise_level(), tree.m
        self._across, self._sources = np.empty(tree.n), np.empty(tree.n, dtype=np.int64)

    def merge_shallow(self) -> None:
        """Always try the highest saddle next. A valley that held is tried again if a side grows."""
        edges = saddles(self._graph, self.ranks, self.labels)
        queue = list(range(len(edges)))
        held: dict[frozenset[int], int] = {}
        while queue:
            edge = heapq.heappop(queue)
            high, low = sorted(self.labels[edges[edge]].tolist(), key=self.ranks.__getitem__)
            if high == low or frozenset((high, low)) in held:
                continue
            if self._are_separate(high, low, edges[edge, 0]):
                held[frozenset((high, low))] = edge
                continue
            self.labels[self.labels == low] = high
            for pair in [pair for pair in held if high in pair or low in pair]:
                heapq.heappush(queue, held.pop(pair))

    def _are_separate(self, high: int, low: int, saddle: int) -> bool:
        evidence = max(self._peak_evidence(high, low, saddle), self._valley_evidence(high, low))
        # Two chance dips pooled can reach √2 times as many standard errors as one.
        return evidence > math.sqrt(2) or (
            evidence > 1 and count_borders(self._graph, self.labels, high, low) == 1
        )

    def _peak_evidence(self, high: int, low: int, saddle: int) -> float:
        """The lower peak's persistence, as a multiple of what chance allows."""
        local, is_member = self._local, (self.labels == high) | (self.labels == low)
        n_chances = np.sum(is_member & (self.ranks <= self.ranks[saddle])) / local.k
        error = math.hypot(self._errors[low], self._errors[saddle])
        persistence = local.log_radii[saddle] - local.log_radii[low]
        dimension = 1 / max(np.median(self._errors[is_member]) * math.sqrt(local.k), 1e-9)
        # A peak is the highest of its rivals. On a ridge, with no way round, the saddle is
        # also the lowest of its own.
        n_extremes = np.interp(dimension, (1, 2), (2, 1))
        return float(persistence / max(n_extremes * error * chance_depth(n_chances, self._d), 1e-9))

    def _valley_evidence(self, first: int, second: int) -> float:
        groups = [np.flatnonzero(self.labels == label) for label in (first, second)]
        for members, other in zip(groups, (second, first), strict=True):
            distances_across(self._graph, self.labels, members, other, self._across, self._sources)
        least_width = _MIN_STRIP * min(map(self._radius_at_border, groups))
        one, another = map(self._side, groups)
        return valley_evidence(one, another, least_width, self._d) / self._noise

    def _side(self, members: Ints) -> Side:
        # The border lies halfway across a gap, and no nearer to the other side than one spacing.
        half_gaps, spacings = self._across[self._sources[members]] / 2, self._spacings[members]
        return Side(self._across[members] - np.maximum(half_gaps, spacings), spacings)

    def _radius_at_border(self, members: Ints) -> float:
        count = min(10, len(members))
        nearest = members[np.argpartition(self._across[members], count - 1)[:count]]
        return float(self._local.radii[nearest].mean())
