"""Control charts: is a new point from the process that gave the reference sample?"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ldtools._core.arguments import check_choice, check_integer, check_share
from ldtools._core.cloud import Cloud
from ldtools._core.geometry import check_volume
from ldtools._core.input import Sample, as_sample, check_rows
from ldtools._core.types import Bools, Floats, Ints, Table
from ldtools._core.warn import warn
from ldtools._core.whitening import mean_and_root
from ldtools._core.wording import counted
from ldtools._core.work_limit import guarded
from ldtools.examination import Examination
from ldtools.halfspace._autoregression import Autoregression
from ldtools.halfspace._chart_limit import extrapolated_limit, held_out_scores, hotelling_limit
from ldtools.halfspace.empirical import Halfspaces
from ldtools.halfspace.problems import TailWarning, name_strays, warn_of_recording
from ldtools.halfspace.refined import fit_refined_depth
from ldtools.halfspace.refined_fit import MIN_ROWS, RefinedDepth

if TYPE_CHECKING:
    from ldtools.distributions import Distribution

Statistic = Callable[[Floats], Floats]


# With this many reference rows below it, a limit is read off their ranks.
_MIN_RANK = 10
_MIN_TO_EXTRAPOLATE, _ROWS_A_COLUMN = 50, 10


@guarded
@dataclass(frozen=True, eq=False)
class ControlChart:
    """An alarm for points that are unlike a reference sample, from `control_chart`.

    A point signals if its depth is at most `limit`, or for "hotelling" if its T² is above it.

    Attributes
    ----------
    method : str
        "refined", "empirical", "hotelling" or "true".
    false_alarm_rate : float
        The rate that was asked for.
    attainable_rate : float
        The rate that the limit aims at. For a limit set by rank, it is the number of reference
        rows that signal, over n + 1. Otherwise it is the rate that was asked for.
    fit : RefinedDepth or None
        The refined depth, if the chart uses it.
    set_aside : ndarray of int
        The positions of the stray reference rows that the chart leaves out.
    lags : int
        The order of the autoregression whose residuals are charted, or 0.
    limit : float
        The limit on `statistic`.
    threshold : float
        The limit on `score`.

    See Also
    --------
    control_chart : The function that makes it.
    ldtools.plot.control_chart : Draws it.
    """

    method: str
    false_alarm_rate: float
    attainable_rate: float
    fit: RefinedDepth | None
    _cut: float
    _sample: Sample = field(repr=False)
    _statistic: Statistic = field(repr=False)
    _score: Statistic = field(repr=False)
    set_aside: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))
    lags: int = 0
    _series: Autoregression | None = field(default=None, repr=False)

    def _charted(self, points: Table) -> Floats:
        query = self._sample.query(points)
        return query if self._series is None else self._series.residuals(query)

    @property
    def limit(self) -> float:
        """The depth at or below which a point signals, or the T² above which it does."""
        return -self._cut if self.method == "hotelling" else max(self._cut, 0)

    def statistic(self, points: Table) -> Floats:
        """Give the number that the chart plots.

        Parameters
        ----------
        points : array_like of shape (m, d)
            New points.

        Returns
        -------
        ndarray of shape (m,)
            The depth of each point, or its T².
        """
        return self._statistic(self._charted(points))

    @property
    def threshold(self) -> float:
        """A point signals exactly when its `score` is under this."""
        return _threshold(self._cut)

    def score(self, points: Table) -> Floats:
        """Give a number that is lower for stranger points, whatever the method.

        Parameters
        ----------
        points : array_like of shape (m, d)
            New points.

        Returns
        -------
        ndarray of shape (m,)
            The depth, or −T². Past the end point of a "general" tail, it goes on falling below 0.
        """
        query = self._charted(points)
        scores = self._score(query)
        return scores if self.fit is None else np.where(scores > 0, self._statistic(query), scores)

    def signals(self, points: Table) -> Bools:
        """Say which points ring the alarm.

        Parameters
        ----------
        points : array_like of shape (m, d)
            New points.

        Returns
        -------
        ndarray of bool, of shape (m,)
            True where a point signals.
        """
        return self._score(self._charted(points)) < self.threshold

    def signal_rate(self, points: Table) -> float:
        """Give the share of the points that signal.

        Parameters
        ----------
        points : array_like of shape (m, d)
            New points.

        Returns
        -------
        float
            The share. For points from the reference's own law, it is the false-alarm rate.
        """
        signals = self.signals(points)
        if not len(signals):
            raise ValueError("points must hold at least one row.")
        return float(signals.mean())

    def average_run_length(self, points: Table) -> float:
        """Give the mean wait for a signal among independent points like these.

        It assumes independence. In a series the signals come in bursts, so the wait for the first
        is longer than this. With `lags`, it is the residuals that must be independent.

        Parameters
        ----------
        points : array_like of shape (m, d)
            New points.

        Returns
        -------
        float
            One over the signal rate, or inf if no point signals.
        """
        rate = self.signal_rate(points)
        return 1 / rate if rate else math.inf

    def _signalling(self, rows: Floats, count: int) -> ControlChart:
        """This chart, with its limit raised if need be so that `count` of the rows signal.

        Where rows tie it is left alone, since every later copy of a value would signal too.
        """
        scores = np.sort(self._score(rows))
        is_tied = len(np.unique(rows, axis=0)) < len(rows)
        if not count or is_tied or scores[count - 1] < self.threshold:
            return self
        return replace(self, _cut=float(scores[count - 1]), attainable_rate=count / (len(rows) + 1))

    def __repr__(self) -> str:
        rates = f"{self.false_alarm_rate:g}, attainable_rate={self.attainable_rate:.2g}"
        return f"ControlChart({self.method!r}, limit={self.limit:.3g}, false_alarm_rate={rates})"


@guarded
def control_chart(
    reference: Table,
    *,
    false_alarm_rate: float = 0.0027,
    method: str = "refined",
    k: int | None = None,
    distribution: Distribution | None = None,
    limit: str = "auto",
    lags: int = 0,
    **options: Any,
) -> ControlChart:
    """Build an alarm for new points that are unlike a reference sample.

    A point x signals if depth(x) ≤ limit, where the limit is the depth that a new point from the
    reference's law falls below at the rate asked for.

    The paper reads the limit off the ranks of the reference rows, so at a small rate it belongs to
    the strangest of them. By default, stray rows are set aside, each other row gets its depth from
    a fit that has not seen it, and the limit is extrapolated from the tail of those depths.
    Beyond the plane, each point also tries its own direction, which a fixed set would miss.

    Parameters
    ----------
    reference : array_like of shape (n, d) or (n,)
        Rows from a time when all was well.
    false_alarm_rate : float, default 0.0027
        The share of such rows that should signal. The default is that of three-sigma limits.
    method : {"refined", "empirical", "hotelling", "true"}, default "refined"
        The statistic: refined or empirical halfspace depth, Hotelling's T², which assumes a normal
        law, or the true depth of `distribution`.
    k : int, optional
        The number of rows in each tail of refined depth.
    distribution : Distribution, optional
        The law for `method="true"`.
    limit : {"auto", "rank"}, default "auto"
        "rank" is the paper's rule: a point signals if it is deeper than under `false_alarm_rate`
        of the reference rows. "auto" is that rule too, except for refined depth's default tail.
    lags : int, default 0
        For rows in time order: chart what is left of each row after a linear fit to this many rows
        before it. The points of each later call are taken to carry on from the reference's end.
    **options
        `tail`, `center`, `directions` and `rng`, as in `fit_refined_depth`.

    Returns
    -------
    ControlChart
        The chart. Its `signals` method judges new points.

    Warns
    -----
    TailWarning
        If stray rows are set aside, the top is capped, a column is idle or redundant, or the rows
        are too few or dependent.

    See Also
    --------
    fit_refined_depth : The depth that the chart uses.
    ldtools.estimators.DepthOutlierDetector : The same chart for scikit-learn.

    References
    ----------
    .. [1] J. H. J. Einmahl, J. Li and R. Y. Liu (2015), "Bridging centrality and extremity:
       refining empirical data depth using extreme value statistics", Annals of Statistics 43,
       2738–2765, Section 3.1.

    Examples
    --------
    >>> import ldtools as ld
    >>> chart = ld.control_chart(ld.distributions.elliptical().sample(500, rng=0))
    >>> chart.signals([[1, 1], [40, 40]])
    array([False,  True])
    """
    sample, rate = as_sample(reference), check_share("false_alarm_rate", false_alarm_rate)
    method = check_choice("method", method, ("refined", "empirical", "hotelling", "true"))
    limit = check_choice("limit", limit, ("auto", "rank"))
    if options and method != "refined":
        raise ValueError(f"{', '.join(options)} can be given only with method='refined'.")
    lags, original, series = check_integer("lags", lags, least=0), sample, None
    if lags:
        if method == "true":
            raise ValueError("lags cannot be given with method='true', whose law is of the rows.")
        check_volume(sample)
        series = Autoregression(sample, lags)
        sample = Sample(series.left_out, sample.names)
    if method == "hotelling":
        statistic, cut = _hotelling(sample, rate)
        score = partial(statistic, sign=-1)
        chart = ControlChart(method, rate, rate, None, -cut, sample, statistic, score)
    elif method != "refined":
        depth = Halfspaces(sample).depths if method == "empirical" else _true(sample, distribution)
        cut, attainable = _by_rank(depth(sample.values), rate)
        chart = ControlChart(method, rate, attainable, None, cut, sample, depth, depth)
    elif limit == "rank" or options.get("tail", "auto") != "auto":
        rows = sample.values if lags else reference
        chart = _ranked_chart(fit_refined_depth(rows, k=k, **options), sample, rate)
    else:
        check_rows(sample.values.shape, MIN_ROWS)
        chart = _default_chart(sample, rate, options | {"k": k}, lags)
    if len(set_aside := chart.set_aside + lags):
        warn(
            f"{name_strays(original, set_aside)}. The chart is built on the other "
            f"{chart._sample.n:,} rows; limit='rank' keeps them all.",
            TailWarning,
        )
    return replace(chart, set_aside=set_aside, lags=lags, _series=series)


def _threshold(cut: float) -> float:
    return float(np.nextafter(cut + 1e-9 * abs(cut), np.inf))


def _by_rank(scores: Floats, rate: float) -> tuple[float, float]:
    """The limit, and the mean false-alarm rate that it gives, ties included."""
    rank = max(1, math.ceil(rate * len(scores) * (1 - 1e-12)))
    cut = float(np.partition(scores, rank - 1)[rank - 1])
    return cut, float(np.sum(scores < _threshold(cut)) / (len(scores) + 1))


def _ranked_chart(
    fit: RefinedDepth, sample: Sample, rate: float, held_out: Floats | None = None
) -> ControlChart:
    # A limit in the tail needs no exact depths in the centre.
    for score in (fit._tail_score, fit.depth):
        cut, attainable = _by_rank(score(sample.values) if held_out is None else held_out, rate)
        if cut < fit.k / sample.n * (1 - 1e-6):
            break
        held_out = None
    return ControlChart("refined", rate, attainable, fit, cut, sample, fit.depth, score)


def _default_chart(sample: Sample, rate: float, options: dict[str, Any], lags: int) -> ControlChart:
    rows, fit = sample, RefinedDepth(sample, **options)
    found = Examination(fit._space.cloud)
    if len(set_aside := found.strays):
        others = Sample(np.delete(sample.values, set_aside, axis=0), sample.names)
        try:
            rows, fit = others, RefinedDepth(others, **options)
        except ValueError:  # Without them the data have no volume, so they belong to the process.
            set_aside = set_aside[:0]
    warn_of_recording(found, f"control_chart(..., lags={lags + 1}) charts what is new in each row.")
    if found.idle or found.redundant:
        causes = (text for name, text in found.findings.items() if name in ("idle", "redundant"))
        warn(f"{' '.join(causes)} It can cost the chart much of its power.", TailWarning)
    tail = fit._averaged
    tail.add_own_direction()
    if rate * rows.n >= min(_MIN_RANK, fit.k):
        # A direction chosen for a row flatters it, so then the ranks are of held-out depths.
        held_out = None if tail.own is None else np.exp(-held_out_scores(tail))
        return replace(_ranked_chart(fit, rows, rate, held_out), set_aside=set_aside)
    if rows.n < max(_MIN_TO_EXTRAPOLATE, _ROWS_A_COLUMN * rows.d):
        warn(
            f"{rows.n} rows of {counted(rows.d, 'column')} say little of a rate of {rate:g}, so "
            "the limit lies far out, and the chart will miss even large changes. Gather more rows, "
            "or use method='hotelling' if the data are nearly normal.",
            TailWarning,
        )
    cut = extrapolated_limit(tail, rate)
    return ControlChart(
        "refined", rate, rate, fit, cut, rows, fit.depth, fit._tail_score, set_aside
    )


def _true(sample: Sample, distribution: Distribution | None) -> Statistic:
    if distribution is None or getattr(distribution, "d", None) != sample.d:
        raise ValueError(f"method='true' needs a distribution in {sample.d} dimension(s).")
    return distribution.depth


def _hotelling(sample: Sample, rate: float) -> tuple[Callable[..., Floats], float]:
    check_volume(sample)
    n, d, cloud = sample.n, sample.d, Cloud(sample)
    t_squared = partial(_t_squared, cloud, *mean_and_root(cloud.place(sample.values)))
    return t_squared, hotelling_limit(n, d, rate)


def _t_squared(cloud: Cloud, center: Floats, root: Floats, points: Floats, sign: int = 1) -> Floats:
    scores = np.linalg.solve(root, (cloud.place(points) - center).T)
    return np.asarray(sign * np.sum(scores**2, axis=0) * (1 - 1 / cloud.sample.n))
