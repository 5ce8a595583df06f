"""Mean shift: every row climbs the Gaussian kernel estimate."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from ldtools._core.cloud import as_cloud
from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.runner import with_progress
from ldtools._core.types import Floats, Ints, Table
from ldtools.modes._paths import PathRecorder, group_ends, nudge
from ldtools.modes._peaks import ranks_from_the_top
from ldtools.modes.clustering import Clustering
from ldtools.modes.kernel_density import KernelDensity

# Lengths here are in bandwidths. Every row climbs roughly; one of each group climbs to the top.
_ROUGH_STEP, _SAME_ROUTE = 1e-3, 0.02
_FINE_STEP, _SAME_MODE = 1e-8, 0.05
_MAX_STEPS = 5000
_USUAL_STEPS = 30


@dataclass(frozen=True, eq=False, repr=False)
class MeanShift(Clustering):
    """The basins of the kernel density `estimate`."""

    estimate: KernelDensity

    @property
    def bandwidth(self) -> float:
        return self.estimate.bandwidth

    @cached_property
    def paths(self) -> list[Floats]:
        """Each row's positions from start to mode. They are worked out when first asked for."""
        return self.paths_from(self.data)

    def paths_from(self, points: Table) -> list[Floats]:
        starts = self.estimate._scaled(self._cloud.sample.query(points))
        recorder = PathRecorder(starts)
        ends = _climb(self.estimate, starts, _ROUGH_STEP, recorder)
        recorder.add(np.arange(len(starts)), _summits(self.estimate, ends))
        positions, cuts = recorder.joined()
        return np.split(self.estimate._unscaled(positions), cuts) if len(starts) else []

    def predict(self, points: Table) -> Ints:
        """Climb from each point, and give the label of the mode nearest to where it ends."""
        estimate = self.estimate
        starts = estimate._scaled(self._cloud.sample.query(points))
        estimate._check_work_limit(starts, _USUAL_STEPS, "Mean shift")
        summits = _summits(estimate, _climb(estimate, starts, _ROUGH_STEP))
        return nearest_neighbours(KDTree(estimate._scaled(self.modes)), summits, 1)[1][:, 0]

    def _settings(self) -> str:
        return f"bandwidth={self.bandwidth:.3g}, "


def mean_shift(data: Table, *, bandwidth: float | str | None = None) -> MeanShift:
    """Move each row to the kernel-weighted mean of the data, again and again, up to a mode.

    This is section 3.1 of Verdinelli and Wasserman. `bandwidth` is as in `kernel_density`,
    but by default follows the rule "gradient".

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.mean_shift(ld.standardize(ld.datasets.old_faithful()), bandwidth=0.3)
    MeanShift(bandwidth=0.3, n_clusters=2, sizes=[175, 97])
    """
    cloud = as_cloud(data)
    estimate = KernelDensity(cloud, "gradient" if bandwidth is None else bandwidth)
    starts = cloud.sites / estimate._width
    estimate._check_work_limit(starts, _USUAL_STEPS, "Mean shift")
    summits = _summits(estimate, _climb(estimate, starts, _ROUGH_STEP))
    distinct, summit_of = np.unique(summits, axis=0, return_inverse=True)
    heights = np.exp(estimate._sums(distinct, wants_shift=False)[:, 0])
    labels, tops = group_ends(distinct, np.argsort(ranks_from_the_top(heights)), _SAME_MODE)
    modes = estimate._unscaled(distinct[tops])
    return MeanShift(labels[summit_of.ravel()][cloud.site_of], modes, cloud, estimate)


def _climb(
    estimate: KernelDensity, starts: Floats, least_step: float, recorder: PathRecorder | None = None
) -> Floats:
    positions, moving = starts.copy(), np.arange(len(starts))
    for _ in with_progress(iter(range(_MAX_STEPS)), None, "mean shift"):
        if not len(moving):
            break
        steps = estimate._sums(positions[moving], wants_shift=True)[:, 2:]
        positions[moving] += steps
        if recorder is not None:
            recorder.add(moving, positions[moving])
        floor = least_step + 4 * np.spacing(np.abs(positions[moving]).max(axis=1))
        moving = moving[np.abs(steps).max(axis=1) > floor]
    return positions


def _summits(estimate: KernelDensity, ends: Floats) -> Floats:
    """The mode above each end of a rough climb."""
    groups, leaders = group_ends(ends, np.arange(len(ends)), _SAME_ROUTE)
    rests = _climb(estimate, ends[leaders], _FINE_STEP)
    # A point can come to rest on a saddle. After a nudge it returns only to a true mode.
    return _climb(estimate, rests + 1e-3 * nudge(estimate.d), _FINE_STEP)[groups]
