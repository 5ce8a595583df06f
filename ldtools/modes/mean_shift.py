"""Mean shift: every row climbs the Gaussian kernel estimate."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from ldtools._core.cloud import Cloud, as_cloud
from ldtools._core.input import Sample
from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.runner import with_progress
from ldtools._core.ties import ModeWarning
from ldtools._core.types import Floats, Ints, Table
from ldtools._core.volumes import needs_volume
from ldtools._core.warn import warn
from ldtools._core.work_limit import guarded, is_affordable
from ldtools.examination import Examination
from ldtools.modes._paths import PathRecorder, group_ends, nudge
from ldtools.modes._peaks import ranks_from_the_top
from ldtools.modes._stability import Refit
from ldtools.modes.clustering import Clustering, Split  # noqa: F401 (pdoc needs it.)
from ldtools.modes.kernel_density import KernelDensity, probes_of

# Lengths here are in bandwidths. Every row climbs roughly; one of each group climbs to the top.
_ROUGH_STEP, _SAME_ROUTE = 1e-3, 0.02
_STALLED_STEP, _NEAR_THE_TOP = 1e-5, 0.25
_FINE_STEP, _SAME_MODE = 1e-8, 0.05
_MAX_STEPS = 5000
_USUAL_STEPS = 30
_FEW_ROWS = 5  # Fewer are strays, whose mode any small move of the rows may undo.


@guarded
@dataclass(frozen=True, eq=False, repr=False)
class MeanShift(Clustering):
    """The basins of a kernel density estimate, as returned by `mean_shift`.

    Attributes
    ----------
    labels : ndarray of int, shape (n,)
        The cluster of each row. Cluster 0 has the highest mode.
    modes : ndarray of shape (n_clusters, d)
        The mode of each cluster, highest first.
    splits, refused, note
        As in `Clustering`.
    estimate : KernelDensity
        The estimate that the rows climbed.
    """

    _cloud: Cloud  # Inherited, and repeated so that pdoc can resolve the name in this module.
    estimate: KernelDensity

    @property
    def bandwidth(self) -> float:
        """The standard deviation of the kernel, in the data's units."""
        return self.estimate.bandwidth

    @cached_property
    def paths(self) -> list[Floats]:
        """For each row, its positions from start to mode, computed when first asked for."""
        return self.paths_from(self.data)

    def paths_from(self, points: Table) -> list[Floats]:
        """Climb from new points to their modes.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.

        Returns
        -------
        list of ndarray of shape (steps, d)
            For each point, its positions from start to mode.
        """
        starts = self.estimate._scaled(self._cloud.sample.query(points))
        recorder = PathRecorder(starts)
        ends = _climb(self.estimate, starts, _ROUGH_STEP, recorder)
        recorder.add(np.arange(len(starts)), _summits(self.estimate, ends))
        positions, cuts = recorder.joined()
        return np.split(self.estimate._unscaled(positions), cuts) if len(starts) else []

    def predict(self, points: Table) -> Ints:
        """Assign new points to the clusters by climbing from them.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.

        Returns
        -------
        ndarray of int, shape (m,)
            The label of the mode nearest to where each climb ends.
        """
        estimate = self.estimate
        starts = estimate._scaled(self._cloud.sample.query(points))
        _check_work_limit(estimate, starts)
        summits = _summits(estimate, _climb(estimate, starts, _ROUGH_STEP))
        return nearest_neighbours(KDTree(estimate._scaled(self.modes)), summits, 1)[1][:, 0]

    def _settings(self) -> str:
        return f"bandwidth={self.bandwidth:.3g}, "


@guarded
@needs_volume
def mean_shift(data: Table, *, bandwidth: float | str | None = None) -> MeanShift:
    """Cluster the data by moving each row uphill on a kernel estimate.

    With h the bandwidth, each row repeats the step

        x ← Σ wᵢ Xᵢ / Σ wᵢ,   wᵢ = exp(−‖x − Xᵢ‖² / (2h²))

    until it comes to rest at a mode. Each step points along the gradient of the Gaussian kernel
    estimate. Rows that reach the same mode form a cluster, so an isolated row can be a cluster
    of its own. This is section 3.1 of Verdinelli and Wasserman.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    bandwidth : float or str, optional
        The standard deviation of the kernel in the data's units, or the name of a rule of
        `select_bandwidth`. The default is the rule "gradient". A larger bandwidth tends to give
        fewer clusters.

    Returns
    -------
    MeanShift
        The `labels` of the rows, the `modes`, and the `paths` between them.

    Raises
    ------
    TooMuchWorkError
        If the work would pass the limit in `settings`. It grows as n² in over three columns.

    Warns
    -----
    ScaleWarning
        If one column spreads over ten times as widely as another.
    ModeWarning
        If a rule chose the bandwidth, and either most modes are those of a few stray rows, or some
        merge once rounding, repeats and caps are undone. The estimate itself is always that of
        the values as typed.

    See Also
    --------
    cluster : Cluster with nothing to tune, at any sample size.
    gradient_flow : The continuous paths that these steps approximate.
    mode_diagram : Find the modes without climbing.

    References
    ----------
    Cheng, Y. (1995). Mean shift, mode seeking, and clustering. IEEE Transactions on Pattern
    Analysis and Machine Intelligence 17(8), 790–799.

    Verdinelli, I. and Wasserman, L. (2018). Analysis of a mode clustering diagram. Electronic
    Journal of Statistics 12, 4288–4312.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.mean_shift(ld.standardize(ld.datasets.old_faithful()), bandwidth=0.3)
    MeanShift(bandwidth=0.3, n_clusters=2, sizes=[175, 97])
    """
    cloud = as_cloud(data)
    estimate = KernelDensity(cloud, "gradient" if bandwidth is None else bandwidth)
    starts = cloud.sites / estimate._width
    _check_work_limit(estimate, starts)
    summits = _summits(estimate, _climb(estimate, starts, _ROUGH_STEP))
    distinct, summit_of = np.unique(summits, axis=0, return_inverse=True)
    heights = np.exp(estimate._sums.at(distinct, wants_shift=False)[:, 0])
    labels, tops = group_ends(distinct, np.argsort(ranks_from_the_top(heights)), _SAME_MODE)
    modes = estimate._unscaled(distinct[tops])
    is_rule = bandwidth is None or isinstance(bandwidth, str)
    refit = Refit(mean_shift, {"bandwidth": bandwidth if is_rule else estimate.bandwidth})
    labels = labels[summit_of.ravel()][cloud.site_of]
    result = MeanShift(labels, modes, cloud, estimate, _refit=refit)
    if is_rule:
        _warn_of_doubts(result, cloud)
    return result


def _warn_of_doubts(result: MeanShift, cloud: Cloud) -> None:
    modes, doubts = result.modes[np.bincount(result.labels) >= _FEW_ROWS], []
    if (n_strays := result.n_clusters - len(modes)) > max(1, len(modes)):
        doubts.append(f"{n_strays} hold fewer than {_FEW_ROWS} rows each")
    if len(modes) > 1 and (found := Examination(cloud))._has_ties:
        n_lost = len(modes) - _count_as_if_exact(modes, found, result.bandwidth)
        if n_lost:
            doubts.append(f"undoing the rounding, repeats and caps in the data removes {n_lost}")
    if doubts:
        warn(
            f"Of the {result.n_clusters} modes, {', and '.join(doubts)}. "
            "Use ldtools.cluster to keep only the modes that pass a test.",
            ModeWarning,
        )


def _count_as_if_exact(modes: Floats, found: Examination, bandwidth: float) -> int:
    """How many summits the modes reach when they climb on, with the recording undone."""
    rows = found._cloud.restore(found._exact(np.random.default_rng(0), evenly=True))
    estimate = KernelDensity(Cloud(Sample(rows, None)), bandwidth)
    summits = _summits(estimate, _climb(estimate, estimate._scaled(modes), _ROUGH_STEP))
    return len(group_ends(summits, np.arange(len(summits)), _SAME_MODE)[1])


def _check_work_limit(estimate: KernelDensity, starts: Floats) -> None:
    sums, n_steps = estimate._sums, float(_USUAL_STEPS)
    if is_affordable(sums.max_seconds(_MAX_STEPS * len(starts))):
        return
    if sums.is_gridded(_USUAL_STEPS * len(starts)):
        # A large sample has a narrow bandwidth and takes many steps, which a grid can soon count.
        probes = probes_of(starts)
        recorder = PathRecorder(probes)
        _climb(estimate, probes, _ROUGH_STEP, recorder, gridded=True)
        n_steps = len(recorder.joined()[0]) / len(probes)
    estimate._check_work_limit(starts, n_steps, "Mean shift")


def _climb(
    estimate: KernelDensity,
    starts: Floats,
    least_step: float,
    recorder: PathRecorder | None = None,
    *,
    gridded: bool = False,
) -> Floats:
    gridded = gridded or estimate._sums.is_gridded(_USUAL_STEPS * len(starts))
    ends, positions, moving = starts.copy(), starts, np.arange(len(starts))
    for _ in with_progress(iter(range(_MAX_STEPS)), None, "mean shift"):
        if not len(moving):
            break
        steps = estimate._sums.at(positions, wants_shift=True, gridded=gridded)[:, 2:]
        positions = positions + steps
        if recorder is not None:
            recorder.add(moving, positions)
        is_moving = _longest(steps) > least_step + 4 * np.spacing(_longest(positions))
        if not is_moving.all():
            ends[moving[~is_moving]] = positions[~is_moving]
            positions, moving = positions.compress(is_moving, axis=0), moving[is_moving]
    ends[moving] = positions
    return ends


def _longest(vectors: Floats) -> Floats:
    """The largest coordinate of each. NumPy is many times slower along a short last axis."""
    return np.asarray(np.abs(vectors.T, order="C").max(axis=0))


def _summits(estimate: KernelDensity, ends: Floats) -> Floats:
    """The mode above each end of a rough climb.

    An end that is still far from its mode may have stalled by a saddle, where close neighbours
    part ways. It climbs on before it shares another's route.
    """
    summits = _shared_summits(estimate, ends)
    if len(stalled := np.flatnonzero(_longest(summits - ends) > _NEAR_THE_TOP)):
        further = _climb(estimate, ends[stalled], _STALLED_STEP)
        summits[stalled] = _shared_summits(estimate, further)
    return summits


def _shared_summits(estimate: KernelDensity, ends: Floats) -> Floats:
    """The mode above the first of each group of close ends."""
    groups, leaders = group_ends(ends, np.arange(len(ends)), _SAME_ROUTE)
    rests = _climb(estimate, ends[leaders], _FINE_STEP)
    # A point can come to rest on a saddle. After a nudge it returns only to a true mode.
    return _climb(estimate, rests + 1e-3 * nudge(estimate.d), _FINE_STEP)[groups]
