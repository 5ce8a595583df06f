"""How often the confidence intervals of a fitted set hold the truth."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ldtools._core.arguments import check_choice, check_share
from ldtools._core.types import Seed
from ldtools.asymptotics.population import population_ellipsoid, unit_level
from ldtools.distributions import Distribution, normal
from ldtools.excess_mass._resampling import TooFewRowsError
from ldtools.excess_mass.ellipsoids import excess_mass_ellipsoid
from ldtools.studies._known_law import check_sizes
from ldtools.studies.replicates import tabulate

METHODS = ("bootstrap", "percentile", "subsampling", "smoothed")


def interval_coverage(
    distribution: Distribution | None = None,
    alpha: float | None = None,
    *,
    n: ArrayLike = 200,
    methods: Sequence[str] = METHODS,
    confidence: float = 0.95,
    replicates: int = 100,
    rng: Seed = 0,
    n_jobs: int | None = None,
) -> pd.DataFrame:
    """Measure how often a confidence interval holds the centre of the excess-mass ellipsoid.

    Parameters
    ----------
    distribution : Distribution, optional
        A law with elliptical contours round a single mode. The default is the standard normal on
        the line, where the ellipsoid is an interval. In more dimensions, the first coordinate of
        the centre is studied, and a replicate takes some twenty times as long.
    alpha : float, optional
        The level. The default is the density at Mahalanobis distance 1 from the centre.
    n : int or sequence of int, default 200
        The sample sizes.
    methods : sequence of str, default ("bootstrap", "percentile", "subsampling", "smoothed")
        The methods of `ldtools.Ellipsoid.center_interval` to compare, on the same samples.
        "percentile" is the "bootstrap" interval reflected about the estimate.
    confidence : float, default 0.95
        The coverage that is asked for.
    replicates : int, default 100
        The number of samples of each size.
    rng : int, numpy.random.Generator or None, default 0
        The seed or generator from which each replicate's random stream is spawned.
    n_jobs : int, optional
        The number of joblib workers, as in `run_replicates`. It changes no result.

    Returns
    -------
    DataFrame
        One row for each replicate, size and method, with these columns:

        - `replicate`, `n`, `method`: the replicate's number, the sample size and the method.
        - `center`, `low`, `high`: the estimate and its interval.
        - `covers`: 1 if the interval holds the true centre, and 0 if not.

        Where the set holds too few rows for an interval, the last three are NaN.

    See Also
    --------
    ldtools.plot.cube_root_view : A picture of these intervals, with `view="coverage"`.

    References
    ----------
    Léger, C. and MacGibbon, B. (2006). On the bootstrap in cube root asymptotics. The Canadian
    Journal of Statistics 34, 29–44.

    Examples
    --------
    >>> import ldtools as ld
    >>> list(ld.studies.interval_coverage(replicates=1))
    ['replicate', 'n', 'method', 'center', 'low', 'high', 'covers']
    """
    law = normal() if distribution is None else distribution
    sizes, listed = check_sizes(law, n), [methods] if isinstance(methods, str) else methods
    measure = partial(
        sample_intervals,
        law,
        unit_level(law) if alpha is None else alpha,
        methods=[check_choice("methods", method, METHODS) for method in listed],
        confidence=check_share("confidence", confidence),
    )
    return tabulate(measure, sizes, replicates, rng, n_jobs)


def sample_intervals(
    law: Distribution,
    alpha: float,
    n: int,
    random: np.random.Generator,
    methods: Sequence[str] = METHODS,
    confidence: float = 0.95,
) -> list[dict[str, Any]]:
    """The rows of `interval_coverage` for one new sample."""
    truth = population_ellipsoid(law, alpha).center[0]
    fit, seed = excess_mass_ellipsoid(law.sample(n, random), alpha), int(random.integers(2**62))
    center, rows = fit.center[0], []
    for method in methods:
        drawn = method.replace("percentile", "bootstrap")
        try:  # The public method would also look for rivals, only to warn of them.
            limits = fit._resampler.interval(lambda each: each.centers, confidence, drawn, seed)
        except TooFewRowsError:
            low = high = covers = np.nan
        else:
            low, high = (each[0, 0] for each in limits)
            low, high = (low, high) if drawn == method else (2 * center - high, 2 * center - low)
            covers = float(low <= truth <= high)
        rows.append(
            {"method": method, "center": center, "low": low, "high": high, "covers": covers}
        )
    return rows
