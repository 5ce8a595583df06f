"""Control charts: is a new point from the process that gave the reference sample?"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import fdtri

from ldtools._core.arguments import check_choice, check_share
from ldtools._core.cloud import Cloud
from ldtools._core.geometry import check_volume
from ldtools._core.input import Sample, as_sample
from ldtools._core.types import Bools, Floats, Table
from ldtools._core.whitening import mean_and_root
from ldtools.halfspace.empirical import Halfspaces
from ldtools.halfspace.refined import RefinedDepth, fit_refined_depth

if TYPE_CHECKING:
    from ldtools.distributions import Distribution

Statistic = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class ControlChart:
    """A point signals if its depth is at most `limit`; for "hotelling", if its T² is above it.

    `false_alarm_rate` is the rate asked for. A limit set by rank among n rows can only give a
    multiple of 1/(n + 1) on average, which is `attainable_rate`. `fit` is any refined depth used.
    Points past its estimated end point all have depth 0, and are ranked by how far past they are.
    """

    method: str
    false_alarm_rate: float
    attainable_rate: float
    fit: RefinedDepth | None
    _cut: float
    _sample: Sample = field(repr=False)
    _statistic: Statistic = field(repr=False)
    _score: Statistic = field(repr=False)

    @property
    def limit(self) -> float:
        return -self._cut if self.method == "hotelling" else max(self._cut, 0)

    def statistic(self, points: Table) -> Floats:
        """The depth of each point, or its T²."""
        return self._statistic(self._sample.query(points))

    @property
    def threshold(self) -> float:
        """A point signals exactly when its `score` is under this."""
        return float(np.nextafter(self._cut + 1e-9 * abs(self._cut), np.inf))

    def score(self, points: Table) -> Floats:
        """Lower for stranger points: −T², or the depth, which past an end point goes below 0."""
        query = self._sample.query(points)
        scores = self._score(query)
        return scores if self.fit is None else np.where(scores > 0, self._statistic(query), scores)

    def signals(self, points: Table) -> Bools:
        return self._score(self._sample.query(points)) < self.threshold

    def signal_rate(self, points: Table) -> float:
        """The share that signal. For new points from the reference's law, the false-alarm rate."""
        signals = self.signals(points)
        if not len(signals):
            raise ValueError("points must hold at least one row.")
        return float(signals.mean())

    def average_run_length(self, points: Table) -> float:
        """The mean wait for a signal among independent points like these; inf if none signals."""
        rate = self.signal_rate(points)
        return 1 / rate if rate else math.inf

    def __repr__(self) -> str:
        rates = f"{self.false_alarm_rate:g}, attainable_rate={self.attainable_rate:.2g}"
        return f"ControlChart({self.method!r}, limit={self.limit:.3g}, false_alarm_rate={rates})"


def control_chart(
    reference: Table,
    *,
    false_alarm_rate: float = 0.0027,
    method: str = "refined",
    k: int | None = None,
    distribution: Distribution | None = None,
    **options: Any,
) -> ControlChart:
    """Section 3.1 of Einmahl, Li and Liu.

    A point signals if it is deeper than under `false_alarm_rate` of the reference rows. The depth
    is "refined" (with `k` and the `options` of `fit_refined_depth`), "empirical", or the "true"
    depth of `distribution`. "hotelling" is the T² chart, which assumes a normal law.

    Examples
    --------
    >>> import ldtools as ld
    >>> chart = ld.control_chart(ld.distributions.elliptical().sample(500, rng=0))
    >>> chart.signals([[1, 1], [40, 40]])
    array([False,  True])
    """
    sample, rate = as_sample(reference), check_share("false_alarm_rate", false_alarm_rate)
    method = check_choice("method", method, ("refined", "empirical", "hotelling", "true"))
    if options and method != "refined":
        raise ValueError(f"{', '.join(options)} can be given only with method='refined'.")
    if method == "hotelling":
        statistic, limit = _hotelling(sample, rate)
        return ControlChart(
            method, rate, rate, None, -limit, sample, statistic, partial(statistic, sign=-1)
        )
    rank, fit = max(1, math.ceil(rate * sample.n * (1 - 1e-12))), None
    if method == "refined":
        fit = fit_refined_depth(reference, k=k, **options)
        statistic = fit.depth
    else:
        statistic = (
            Halfspaces(sample).depths if method == "empirical" else _true(sample, distribution)
        )

    def limit_of(depth: Statistic) -> float:
        return float(np.partition(depth(sample.values), rank - 1)[rank - 1])

    # A limit in the tail needs no exact depths in the centre.
    quick = statistic
    if fit is not None and limit_of(fit._tail_score) < fit.k / sample.n * (1 - 1e-6):
        quick = fit._tail_score
    return ControlChart(
        method, rate, rank / (sample.n + 1), fit, limit_of(quick), sample, statistic, quick
    )


def _true(sample: Sample, distribution: Distribution | None) -> Statistic:
    if distribution is None or getattr(distribution, "d", None) != sample.d:
        raise ValueError(f"method='true' needs a distribution in {sample.d} dimension(s).")
    return distribution.depth


def _hotelling(sample: Sample, rate: float) -> tuple[Callable[..., Floats], float]:
    check_volume(sample)
    n, d, cloud = sample.n, sample.d, Cloud(sample)
    t_squared = partial(_t_squared, cloud, *mean_and_root(cloud.place(sample.values)))
    return t_squared, float(d * (n + 1) * (n - 1) / (n * (n - d)) / fdtri(n - d, d, rate))


def _t_squared(cloud: Cloud, center: Floats, root: Floats, points: Floats, sign: int = 1) -> Floats:
    scores = np.linalg.solve(root, (cloud.place(points) - center).T)
    return np.asarray(sign * np.sum(scores**2, axis=0) * (1 - 1 / cloud.sample.n))
