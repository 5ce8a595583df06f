"""Mode clustering with nothing to tune."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from ldtools._core.arguments import check_integer
from ldtools._core.cloud import Cloud, as_cloud
from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.ties import ModeWarning
from ldtools._core.types import Floats, Table
from ldtools._core.volumes import needs_volume
from ldtools._core.warn import warn
from ldtools.examination import Examination
from ldtools.modes._basins import Basins, Dip
from ldtools.modes._graph_cuts import to_count
from ldtools.modes._peaks import highest_of_each, number_by_height
from ldtools.modes._recorded_grid import RecordedGrid
from ldtools.modes._stability import Refit
from ldtools.modes.clustering import Clustering, Split

_MAX_POINTS = 20_000
# Twice this margin would catch more wrong counts, but would also doubt a third of normal samples.
_CLOSE_CALL = 0.1
# With this many, a missed split has much the same evidence as a chance dip in one bump.
_MANY_COLUMNS = 7


@needs_volume
def cluster(data: Table, *, n_clusters: int | None = None) -> Clustering:
    """Cluster the data by the modes of their density, with nothing to tune.

    Every row climbs a nearest-neighbour estimate of the density to a peak. Then, from the
    highest saddle down, clusters that touch are merged unless the dip between them is deeper
    than chance would make it. The clusters may have any shape, and every row gets one.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    n_clusters : int, optional
        The number of clusters, if it is known. The clusters that the evidence supports are then
        merged or cut, at the narrowest necks of the nearest-neighbour graph, to give that many.

    Returns
    -------
    Clustering
        The `labels` of the rows and the `modes` of the clusters. Its `splits` and `refused` give
        the evidence for each split that was kept, and for the best one that was not.

    Warns
    -----
    ScaleWarning
        If one column spreads over ten times as widely as another.
    ModeWarning
        If the number of clusters is a close call: the evidence for some split, kept or refused,
        is within 0.1 of the bar. Also with seven or more columns, where the number is often too
        low, and if over a tenth of the rows lie at a cap, which may hide a group. None of these
        comes when `n_clusters` is given.

    See Also
    --------
    mean_shift : The basins of a kernel estimate at a chosen bandwidth.
    depth_clustering : The basins of local depth.
    mode_diagram : Pick out the modes in a two-dimensional diagram.
    cluster_tree : Merge peaks at a threshold of your own.

    Notes
    -----
    The dip is measured from the lower peak down to the saddle, and by the count of rows in a
    strip along the whole border. Two clusters stay apart if either dip exceeds about

        c √(2 log M) standard errors

    where M is the number of places at which chance could have made a dip, and c is 1.4, or 1.25
    on the line. The standard is eased for round clusters and raised for thin ones. On the line and
    in three or more dimensions, Hartigan's dip along the line between the clusters counts too.
    Merging by the height of a peak above its saddle is the idea of the paper below. The
    thresholds are this library's own.

    Rounded values are first spread over their cells, so that their copies make no cluster. The
    evidence between peaks in cells that touch is at most 1, since no value between them could be
    recorded. Above 20,000 rows, the modes are found on that many, and each other row follows its
    nearest neighbour.

    References
    ----------
    Chazal, F., Guibas, L. J., Oudot, S. Y. and Skraba, P. (2013). Persistence-based clustering
    in Riemannian manifolds. Journal of the ACM 60(6), article 41.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.cluster(ld.standardize(ld.datasets.old_faithful()))
    Clustering(n_clusters=2, sizes=[175, 97])
    >>> result = ld.cluster(ld.datasets.iris().iloc[:, :4], n_clusters=3)
    >>> [split.evidence > 1 for split in result.splits]
    [False, True]
    """
    count = None if n_clusters is None else check_integer("n_clusters", n_clusters)
    result = cluster_cloud(as_cloud(data), count)
    if count is None:
        _warn_of_doubts(result)
    return replace(result, _refit=Refit(cluster, {"n_clusters": count}))


def _warn_of_doubts(result: Clustering) -> None:
    # The text holds no figure, so that a loop over samples shows it only once.
    doubts = []
    if any(split.evidence < 1 + _CLOSE_CALL for split in result.splits):
        doubts.append("One split only just passed (see .splits).")
    if result.refused and result.refused.evidence > 1 - _CLOSE_CALL:
        doubts.append("A further split only just failed (see .refused).")
    if result.data.shape[1] >= _MANY_COLUMNS:
        doubts.append("In so many columns close groups show little dip, so there may be more.")
    if doubts:
        warn(
            f"The number of clusters is in doubt. {' '.join(doubts)} If you know the number, give "
            "n_clusters.",
            ModeWarning,
        )


def cluster_cloud(cloud: Cloud, count: int | None = None) -> Clustering:
    """`cluster` for checked input."""
    random = np.random.default_rng(0)
    if count and count > (most := min(len(cloud.sites), _MAX_POINTS)):
        raise ValueError(f"n_clusters must be at most {most:,} for these rows, not {count:,}.")
    if len(cloud.sites) == 1:
        return Clustering(cloud.site_of, cloud.sample.values[:1].copy(), cloud)
    found = Examination(cloud)
    if count is None:
        found._warn_of_large_piles()
    points = found._exact(random, evenly=False) if found._has_ties else cloud.sites
    note = found._note
    result = _cluster_points(cloud, _thinned(points, random), count, note)
    if count and result.n_clusters < count:  # A cut fell among the copies of one row.
        return _cluster_points(cloud, _thinned(cloud.sites, random), count, note)
    return result


def _thinned(points: Floats, random: np.random.Generator) -> Floats:
    if len(points) <= _MAX_POINTS:
        return points
    return points[np.sort(random.choice(len(points), _MAX_POINTS, replace=False))]


def _cluster_points(cloud: Cloud, points: Floats, count: int | None, note: str) -> Clustering:
    """Cluster the points that stand for the rows, and give each row its nearest point's label."""
    tree = KDTree(points)
    basins = Basins(tree, RecordedGrid(cloud) if Examination(cloud)._is_coarse else None)
    basins.merge_shallow()
    weighed, kept = [*basins.merged, *basins.held], basins.held
    if count is not None:
        parts = to_count(points, basins.local.affinities(), basins.labels, count)
        basins.labels = highest_of_each(parts, basins.ranks)
        kept = basins.dips()

    if points is cloud.sites:
        nearest = np.arange(len(points))
    else:
        nearest = nearest_neighbours(tree, cloud.sites, 1)[1][:, 0]
    labels, peaks = number_by_height(basins.labels[nearest], basins.ranks)
    tops = highest_of_each(labels, basins.ranks[nearest])[np.unique(labels, return_index=True)[1]]
    modes = cloud.sample.values[cloud.row_of[tops]]
    number = {peak: label for label, peak in enumerate(peaks.tolist())}

    def as_splits(dips: list[Dip]) -> list[Split]:
        ends = [(dip, basins.labels[[dip.high, dip.low]].tolist()) for dip in sorted(dips)]
        return [
            Split((number[a], number[b]), cloud.restore(points[[dip.high, dip.low]]), dip.evidence)
            for dip, (a, b) in ends
            if a in number and b in number
        ]

    refused = [each for each in as_splits(weighed) if each.clusters[0] == each.clusters[1]]
    splits = as_splits(kept)
    return Clustering(
        labels[cloud.site_of],
        modes,
        cloud,
        splits=(*splits, *_splits_across_voids(modes, points[peaks], splits)),
        refused=refused[-1] if refused else None,
        note=note,
    )


def _splits_across_voids(modes: Floats, peaks: Floats, splits: list[Split]) -> list[Split]:
    """Each group of clusters that touches no other is split from the nearest such group."""
    touching = {split.clusters for split in splits}
    lengths = 1 + cdist(peaks, peaks)
    for pair in touching:
        lengths[pair] = lengths[pair[::-1]] = 0.5
    rows, columns = minimum_spanning_tree(np.triu(lengths, 1)).nonzero()
    pairs = zip(rows.tolist(), columns.tolist(), strict=True)
    return [Split(pair, modes[list(pair)], math.inf) for pair in pairs if pair not in touching]
