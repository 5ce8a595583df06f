"""Mode clustering with nothing to tune."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from ldtools._core.arguments import check_integer, check_positive
from ldtools._core.cloud import Cloud, as_cloud
from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.ties import ModeWarning
from ldtools._core.types import Floats, Table
from ldtools._core.volumes import needs_volume
from ldtools._core.warn import warn
from ldtools._core.work_limit import guarded
from ldtools.examination import Examination
from ldtools.modes._graph_cuts import to_count
from ldtools.modes._merging import Dip, Merger, pieces
from ldtools.modes._neighbourhoods import Neighbourhoods
from ldtools.modes._peaks import highest_of_each, number_by_height
from ldtools.modes._recorded_grid import RecordedGrid
from ldtools.modes._stability import Refit
from ldtools.modes.clustering import Clustering, Split

_MAX_POINTS = 20_000
_CLOSE_CALL = 0.1


@guarded
@needs_volume
def cluster(data: Table, *, n_clusters: int | None = None, min_evidence: float = 1.0) -> Clustering:
    """Cluster the data by the modes of their density, with nothing to tune.

    The rows are first cut into too many pieces: the basins of a nearest-neighbour estimate of the
    density or, beyond three columns, the parts of the nearest-neighbour graph. Then pieces that
    touch are merged unless the dip between them is deeper than chance would make it. The clusters
    may have any shape, and every row gets one.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    n_clusters : int, optional
        The number of clusters, if it is known. The clusters that the evidence supports are then
        merged or cut, at the narrowest necks of the nearest-neighbour graph, to give that many.
        If they are that many already, they stay as they are.
    min_evidence : float, default 1.0
        The standard: two clusters stay apart if the dip between them is more than this multiple
        of what chance would make. At 1, a flat density stays whole about 19 times in 20. A lower
        value finds more clusters, and more false ones.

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
        If the number of clusters would change with a standard a tenth higher or lower, if rows in
        series could explain a split, or if over a tenth of the rows lie at a cap, which may hide
        a group. None of these comes when `n_clusters` is given.

    See Also
    --------
    examine : How the rows were recorded, and what is done about it.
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

    Rounding, heaps, repeats and caps are first undone, as `examine` describes. The evidence
    between peaks in rounding cells that touch is at most 1, since no value between them could be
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
    standard = check_positive("min_evidence", min_evidence)
    found = Examination(as_cloud(data))
    result = _cluster(found, count, standard, warns=count is None)
    return replace(result, _refit=Refit(cluster, {"n_clusters": count, "min_evidence": standard}))


def cluster_cloud(cloud: Cloud) -> Clustering:
    """`cluster` for checked input, with no warning of a close call."""
    found = Examination(cloud)
    found._warn_of_large_piles()
    return _cluster(found, None, 1, warns=False)


def _cluster(found: Examination, count: int | None, standard: float, *, warns: bool) -> Clustering:
    cloud, random = found._cloud, np.random.default_rng(0)
    if count and count > (most := min(len(cloud.sites), _MAX_POINTS)):
        raise ValueError(f"n_clusters must be at most {most:,} for these rows, not {count:,}.")
    if len(cloud.sites) == 1:
        return Clustering(cloud.site_of, cloud.sample.values[:1].copy(), cloud)
    grid = RecordedGrid(cloud) if found._is_coarse else None
    exact = found._exact(random, evenly=False) if found._has_ties else cloud.sites
    # A cut may fall among the copies of one row, and then the rows as they are must serve.
    for points in (exact, cloud.sites):
        local = Neighbourhoods(KDTree(_thinned(points, random)))
        start = Merger(local, pieces(local), grid)
        merger = start.merged(standard)
        weighed = merger.refused + merger.dips()
        if warns:
            _warn_of_doubts(found, start, merger, standard)
        result = _as_clustering(found, local, merger, weighed)
        if count not in (None, result.n_clusters):
            parts = to_count(local, merger.labels, min(count, len(local.points)))
            merger = Merger(local, highest_of_each(parts, local.ranks), grid)
            result = _as_clustering(found, local, merger, weighed)
        if count in (None, result.n_clusters):
            break
    return result


def _thinned(points: Floats, random: np.random.Generator) -> Floats:
    if len(points) <= _MAX_POINTS:
        return points
    return points[np.sort(random.choice(len(points), _MAX_POINTS, replace=False))]


def _warn_of_doubts(found: Examination, start: Merger, merger: Merger, standard: float) -> None:
    found._warn_of_large_piles()
    # The text holds no figure, so that a loop over samples shows it only once.
    doubts, weakest = [], min((dip.evidence for dip in merger.dips()), default=math.inf)
    if weakest < standard * (1 + _CLOSE_CALL):
        doubts.append("One split only just passed (see .splits).")
    if start.merged(standard * (1 - _CLOSE_CALL)).n_clusters > merger.n_clusters:
        doubts.append("A further split only just failed (see .refused).")
    if weakest < math.inf and weakest * math.sqrt(found._series_share) < standard:
        doubts.append("The rows are in series, which can make a false split (see ldtools.examine).")
    if doubts:
        warn(
            f"The number of clusters is in doubt. {' '.join(doubts)} If you know the number, give "
            "n_clusters.",
            ModeWarning,
        )


def _as_clustering(
    found: Examination, local: Neighbourhoods, merger: Merger, weighed: list[Dip]
) -> Clustering:
    """Give each row the label of the nearest of the points that stand for the rows."""
    cloud, points = found._cloud, local.points
    if not found._has_ties and len(points) == len(cloud.sites):
        nearest = np.arange(len(points))
    else:
        nearest = nearest_neighbours(local.tree, cloud.sites, 1)[1][:, 0]
    labels, peaks = number_by_height(merger.labels[nearest], local.ranks)
    tops = highest_of_each(labels, local.ranks[nearest])[np.unique(labels, return_index=True)[1]]
    modes = cloud.sample.values[cloud.row_of[tops]]
    number = {peak: label for label, peak in enumerate(peaks.tolist())}

    def as_splits(dips: list[Dip]) -> list[Split]:
        ends = [(dip, merger.labels[[dip.high, dip.low]].tolist()) for dip in sorted(dips)]
        return [
            Split((number[a], number[b]), cloud.restore(points[[dip.high, dip.low]]), dip.evidence)
            for dip, (a, b) in ends
            if a in number and b in number
        ]

    refused = [each for each in as_splits(weighed) if each.clusters[0] == each.clusters[1]]
    splits = as_splits(merger.dips())
    return Clustering(
        labels[cloud.site_of],
        modes,
        cloud,
        splits=(*splits, *_splits_across_voids(modes, points[peaks], splits)),
        refused=refused[-1] if refused else None,
        note=found._note,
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
