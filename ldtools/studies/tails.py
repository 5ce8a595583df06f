"""The simulations of Einmahl, Li and Liu: Figures 2 to 7.

`options` go to `fit_refined_depth`. The paper's are `center=0`, a k from 50 to 100, and
`tail="heavy"` for the heavy-tailed laws beyond the line, or else `tail="general"`. Leave `center`
out of `outsider_errors`, whose second class does not lie about the origin.
"""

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
from ldtools.halfspace.refined import MIN_ROWS, fit_refined_depth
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
    """Figures 2 and 3: the `ratio` of each `method`'s depth to the true depth, at each `level`.

    Each replicate takes its points on a ray from the origin, in a random direction.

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
    """Figures 4 to 6: each chart's `signal_rate` and average `run_length` on new points.

    These are drawn from the law times `scale`, plus `shift` in every coordinate. With neither,
    the signal rate is the false-alarm rate.
    """
    sizes, n_new = check_sizes(distribution, n, MIN_ROWS), check_integer("n_new", n_new)
    scale = check_positive("scale", scale)

    def measure(size: int, random: np.random.Generator) -> list[dict[str, Any]]:
        reference = distribution.sample(size, random)
        new, rows = distribution.sample(n_new, random) * scale + shift, []
        for method in methods:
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
    """Figure 7: the refined DD-classifier's `error` on the new points outside both classes' hulls.

    The second class is the law times `scale`, plus `shift`. Each has n training and `n_new` new
    points. As in the paper, a point of depth 0 in both classes counts as half an error; for
    empirical depth that is all the `outsiders`, and for refined depth the share `undecided`.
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
