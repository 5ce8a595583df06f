"""The simulations of Einmahl, Li and Liu: Figures 2 to 7."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from ldtools._core.arguments import check_integer, check_positive, check_positives
from ldtools._core.types import Floats, Seed
from ldtools.distributions import Distribution
from ldtools.halfspace.charts import control_chart
from ldtools.halfspace.classifier import dd_classifier
from ldtools.halfspace.empirical import halfspace_depth
from ldtools.halfspace.refined import fit_refined_depth
from ldtools.halfspace.refined_fit import MIN_ROWS
from ldtools.studies._known_law import check_sizes
from ldtools.studies.replicates import tabulate

_RAYS = 16


def depth_ratios(
    distribution: Distribution,
    *,
    n: ArrayLike = 500,
    levels: ArrayLike = (1 / 100, 1 / 500, 1 / 1000, 1 / 2000),
    replicates: int = 100,
    rng: Seed = 0,
    n_jobs: int | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Compare empirical and refined depth with the true depth, far out in the tail.

    Each replicate draws a sample and picks one of 16 fixed random rays from the origin. Both depths
    are estimated at the points of that ray whose true depths are `levels`. This is the study of
    Figures 2 and 3 in [1]_.

    Parameters
    ----------
    distribution : Distribution
        A law from `ldtools.distributions` whose halfspace depth is known.
    n : int or sequence of int, default 500
        The sample sizes, each at least 10.
    levels : float or sequence of float, default (1/100, 1/500, 1/1000, 1/2000)
        The true depths at which to compare. Each must be below the depth of the origin.
    replicates : int, default 100
        The number of samples of each size.
    rng : int, numpy.random.Generator or None, default 0
        The seed or generator from which each replicate's random stream is spawned.
    n_jobs : int, optional
        The number of joblib workers; -1 uses every core. By default the replicates run one after
        another, unless `joblib.parallel_config` says otherwise. It changes no result.
    **options
        Arguments for `ldtools.fit_refined_depth`. The paper uses `center=0`, a `k` from 50 to 100,
        and `tail="heavy"` for heavy-tailed laws in two or more dimensions, or else
        `tail="general"`.

    Returns
    -------
    DataFrame
        One row for each replicate, size, method and level, with these columns:

        - `replicate`, `n`: the replicate's number, from 0, and the sample size.
        - `method`: "empirical" or "refined".
        - `level`: the true depth of the point.
        - `ratio`: the estimated depth divided by the true depth, which is ideally 1.

    See Also
    --------
    ldtools.plot.boxes : Box plots of the ratios.

    References
    ----------
    .. [1] J. H. J. Einmahl, J. Li and R. Y. Liu, "Bridging centrality and extremity: refining
       empirical data depth using extreme value statistics", The Annals of Statistics 43 (2015),
       2738–2765.

    Examples
    --------
    >>> import ldtools as ld
    >>> list(ld.studies.depth_ratios(ld.distributions.cauchy(), replicates=1))
    ['replicate', 'n', 'method', 'level', 'ratio']
    """
    sizes, truths = (
        check_sizes(distribution, n, MIN_ROWS),
        check_positives("levels", levels).ravel(),
    )
    rays = np.random.default_rng(0).standard_normal((_RAYS, distribution.d))
    sites = [np.array([_point_at(distribution, ray, level) for level in truths]) for ray in rays]

    def measure(size: int, random: np.random.Generator) -> list[dict[str, Any]]:
        data, points = distribution.sample(size, random), sites[random.integers(_RAYS)]
        depths = {
            "empirical": halfspace_depth(data, points),
            "refined": fit_refined_depth(data, **options).depth(points),
        }
        return [
            {"method": method, "level": level, "ratio": depth / level}
            for method, values in depths.items()
            for level, depth in zip(truths, values, strict=True)
        ]

    return tabulate(measure, sizes, replicates, rng, n_jobs)


def _point_at(distribution: Distribution, ray: Floats, level: float) -> Floats:
    def surplus(place: float) -> float:
        return float(distribution.depth([math.sinh(place) * ray])[0] - level)

    if surplus(0) <= 0:
        raise ValueError(f"levels must be below the depth of the origin, not {level:g}.")
    return math.sinh(brentq(surplus, 0, 60, xtol=1e-10)) * ray


def chart_performance(
    distribution: Distribution,
    *,
    shift: float = 0,
    scale: float = 1,
    n: ArrayLike = 500,
    n_new: int = 5000,
    methods: Sequence[str] = ("hotelling", "empirical", "refined", "true"),
    false_alarm_rate: float = 0.0027,
    replicates: int = 100,
    rng: Seed = 0,
    n_jobs: int | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Measure how often control charts signal, with or without a change in the process.

    Each replicate builds the charts on a reference sample. It then draws new points from the same
    law, multiplies them by `scale` and adds `shift`. With the defaults nothing has changed, so
    every signal is a false alarm. This is the study of Figures 4 to 6 in [1]_.

    Parameters
    ----------
    distribution : Distribution
        The law of the reference sample, from `ldtools.distributions`.
    shift : float, default 0
        The amount added to every coordinate of the new points.
    scale : float, default 1
        The positive factor by which the new points are multiplied, before the shift.
    n : int or sequence of int, default 500
        The sizes of the reference sample, each at least 10.
    n_new : int, default 5000
        The number of new points for each reference sample.
    methods : sequence of str, default ("hotelling", "empirical", "refined", "true")
        The charts to compare, as named by `method` in `ldtools.control_chart`.
    false_alarm_rate : float, default 0.0027
        The false-alarm rate that each chart aims for.
    replicates : int, default 100
        The number of reference samples of each size.
    rng : int, numpy.random.Generator or None, default 0
        The seed or generator from which each replicate's random stream is spawned.
    n_jobs : int, optional
        The number of joblib workers; -1 uses every core. By default the replicates run one after
        another, unless `joblib.parallel_config` says otherwise. It changes no result.
    **options
        Arguments for `ldtools.fit_refined_depth`, used by the refined chart. `depth_ratios` lists
        the paper's.

    Returns
    -------
    DataFrame
        One row for each replicate, size and method, with these columns:

        - `replicate`, `n`: the replicate's number, from 0, and the reference sample's size.
        - `method`: the chart.
        - `signal_rate`: the share of the new points that signal.
        - `run_length`: the average wait for a signal, 1 / `signal_rate`. It is inf if no point
          signals.

    See Also
    --------
    ldtools.control_chart : The charts that are compared.

    References
    ----------
    .. [1] J. H. J. Einmahl, J. Li and R. Y. Liu, "Bridging centrality and extremity: refining
       empirical data depth using extreme value statistics", The Annals of Statistics 43 (2015),
       2738–2765.

    Examples
    --------
    >>> import ldtools as ld
    >>> law = ld.distributions.normal(2)
    >>> table = ld.studies.chart_performance(law, shift=9, n=100, n_new=50, replicates=1)
    >>> table.set_index("method").signal_rate.to_dict()
    {'hotelling': 1.0, 'empirical': 1.0, 'refined': 1.0, 'true': 1.0}
    """
    sizes, n_new = check_sizes(distribution, n, MIN_ROWS), check_integer("n_new", n_new)
    scale = check_positive("scale", scale)

    def measure(size: int, random: np.random.Generator) -> list[dict[str, Any]]:
        reference = distribution.sample(size, random)
        new, rows = distribution.sample(n_new, random) * scale + shift, []
        for method in [methods] if isinstance(methods, str) else methods:
            own = {"refined": options, "true": {"distribution": distribution}}.get(method, {})
            chart = control_chart(
                reference, false_alarm_rate=false_alarm_rate, method=method, **own
            )
            rate = chart.signal_rate(new)
            rows.append(
                {
                    "method": method,
                    "signal_rate": rate,
                    "run_length": 1 / rate if rate else math.inf,
                }
            )
        return rows

    return tabulate(measure, sizes, replicates, rng, n_jobs)


def outsider_errors(
    distribution: Distribution,
    *,
    shift: float = 0,
    scale: float = 1,
    n: ArrayLike = 500,
    n_new: int = 2500,
    replicates: int = 100,
    rng: Seed = 0,
    n_jobs: int | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Measure the refined DD-classifier's error on points outside the hulls of both classes.

    Such outsiders have empirical depth 0 in both classes, so empirical depth can only guess their
    class. As in Figure 7 of [1]_, a point of depth 0 in both classes counts as half an error. The
    error of empirical depth on the outsiders is therefore always 0.5.

    Parameters
    ----------
    distribution : Distribution
        The law of the first class, from `ldtools.distributions`. The second class has this law
        multiplied by `scale`, plus `shift`.
    shift : float, default 0
        The amount added to every coordinate of the second class.
    scale : float, default 1
        The positive factor by which the second class is multiplied, before the shift.
    n : int or sequence of int, default 500
        The numbers of training rows in each class, each at least 10.
    n_new : int, default 2500
        The number of new points from each class, among which the outsiders are found.
    replicates : int, default 100
        The number of training samples of each size.
    rng : int, numpy.random.Generator or None, default 0
        The seed or generator from which each replicate's random stream is spawned.
    n_jobs : int, optional
        The number of joblib workers; -1 uses every core. By default the replicates run one after
        another, unless `joblib.parallel_config` says otherwise. It changes no result.
    **options
        Arguments for `ldtools.dd_classifier`, such as `k` and `tail`. Leave out `center`, since a
        shifted class does not lie about the origin.

    Returns
    -------
    DataFrame
        One row for each replicate and size that gave any outsiders, with these columns:

        - `replicate`, `n`: the replicate's number, from 0, and the size of each class.
        - `outsiders`: the number of new points outside both hulls.
        - `undecided`: the share of those whose refined depth is also 0 in both classes.
        - `error`: the share of the outsiders that are misclassified.

    See Also
    --------
    ldtools.dd_classifier : The classifier that is tested.

    References
    ----------
    .. [1] J. H. J. Einmahl, J. Li and R. Y. Liu, "Bridging centrality and extremity: refining
       empirical data depth using extreme value statistics", The Annals of Statistics 43 (2015),
       2738–2765.

    Examples
    --------
    >>> import ldtools as ld
    >>> law = ld.distributions.elliptical()
    >>> list(ld.studies.outsider_errors(law, shift=4, n=50, n_new=200, replicates=1))
    ['replicate', 'n', 'outsiders', 'undecided', 'error']
    """
    sizes, n_new = check_sizes(distribution, n, MIN_ROWS), check_integer("n_new", n_new)
    scale = check_positive("scale", scale)

    def draw(size: int, random: np.random.Generator) -> tuple[Floats, Any]:
        first, second = distribution.sample(size, random), distribution.sample(size, random)
        return np.concatenate([first, second * scale + shift]), np.repeat([0, 1], size)

    def measure(size: int, random: np.random.Generator) -> list[dict[str, Any]]:
        (data, labels), (new, truth) = draw(size, random), draw(n_new, random)
        for label in (0, 1):
            is_outside = halfspace_depth(data[labels == label], new) == 0
            new, truth = new[is_outside], truth[is_outside]
        if not len(new):
            return []
        rule = dd_classifier(data, labels, **options)
        is_undecided = ~rule.depths(new).any(axis=1)
        error = np.where(is_undecided, 0.5, rule.predict(new) != truth).mean()
        return [{"outsiders": len(new), "undecided": is_undecided.mean(), "error": error}]

    return tabulate(measure, sizes, replicates, rng, n_jobs)
