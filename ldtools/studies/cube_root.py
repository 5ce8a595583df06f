"""How fast fitted ellipsoids and intervals approach the true ones."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from ldtools._core.types import Floats, Seed
from ldtools.asymptotics.cube_root import parameter_names, root_entries
from ldtools.asymptotics.population import PopulationEllipsoid, population_ellipsoid, unit_level
from ldtools.distributions import Distribution, normal
from ldtools.excess_mass.ellipsoids import excess_mass_ellipsoid
from ldtools.excess_mass.intervals import excess_mass_intervals
from ldtools.excess_mass.modal_intervals import modal_interval, shorth
from ldtools.studies._known_law import check_sizes
from ldtools.studies.replicates import tabulate


def ellipsoid_errors(
    distribution: Distribution | None = None,
    alpha: float | None = None,
    *,
    n: ArrayLike = (250, 1000, 4000, 16_000),
    methods: Sequence[str] = ("search", "subsets"),
    effort: float = 0.1,
    replicates: int = 30,
    rng: Seed = 0,
    n_jobs: int | None = None,
) -> pd.DataFrame:
    """Measure how far fitted excess-mass ellipsoids lie from the true one, as n grows.

    An ellipsoid has a centre μ and a shape matrix whose symmetric square root is Λ. Below, μ_n and
    Λ_n belong to a fit, and μ₀ and Λ₀ to the truth. The defaults are the normal example of [1]_.

    Parameters
    ----------
    distribution : Distribution, optional
        A law with elliptical contours round a single mode. The default is the standard normal in
        the plane.
    alpha : float, optional
        The level. The default is the density at Mahalanobis distance 1 from the centre.
    n : int or sequence of int, default (250, 1000, 4000, 16000)
        The sample sizes.
    methods : sequence of str, default ("search", "subsets")
        The methods of `ldtools.excess_mass_ellipsoid` to compare, on the same samples.
    effort : float, default 0.1
        The effort of the method "search", which scales its time.
    replicates : int, default 30
        The number of samples of each size.
    rng : int, numpy.random.Generator or None, default 0
        The seed or generator from which each replicate's random stream is spawned.
    n_jobs : int, optional
        The number of joblib workers; -1 uses every core. By default the replicates run one after
        another, unless `joblib.parallel_config` says otherwise. It changes no result.

    Returns
    -------
    DataFrame
        One row for each replicate, size and method, with these columns:

        - `replicate`, `n`: the replicate's number, from 0, and the sample size.
        - `method`: the method of the fit.
        - `center`: the length of μ_n − μ₀.
        - `axes`: the Frobenius norm of Λ_n − Λ₀.
        - `lead`: the fit's excess mass less that of the true ellipsoid on the same sample.
        - `t1`, `t2` and so on: the entries of μ_n − μ₀.
        - `u11`, `u22`, `u12` and so on: the entries of Λ_n − Λ₀.

    See Also
    --------
    fitted_slopes : The rate at which these errors fall.
    ldtools.plot.rates : A plot of the errors against n.
    ldtools.plot.ellipse_cloud : A plot of the fitted ellipses.

    References
    ----------
    .. [1] D. Nolan, "The Excess-Mass Ellipsoid", Technical Report 216, Department of Statistics,
       University of California, Berkeley, 1989, revised 1990.

    Examples
    --------
    >>> import ldtools as ld
    >>> list(ld.studies.ellipsoid_errors(n=50, replicates=1))
    ['replicate', 'n', 'method', 'center', 'axes', 'lead', 't1', 't2', 'u11', 'u22', 'u12']
    """
    law = normal(2) if distribution is None else distribution
    sizes = check_sizes(law, n, least=3)
    truth = population_ellipsoid(law, unit_level(law) if alpha is None else alpha)

    def errors(data: Floats, method: str) -> dict[str, Any]:
        fit = excess_mass_ellipsoid(data, truth.alpha, method=method, effort=effort)
        shift, bend = fit.center - truth.center, fit.root - truth.root
        entries = [*shift, *(bend[entry] for entry in root_entries(law.d))]
        return {
            "method": method,
            "center": np.linalg.norm(shift),
            "axes": np.linalg.norm(bend),
            "lead": fit.excess_mass - truth.contains(data).mean() + truth.alpha * truth.volume,
        } | dict(zip(parameter_names(law.d), entries, strict=True))

    def measure(size: int, random: np.random.Generator) -> list[dict[str, Any]]:
        data = law.sample(size, random)
        return [
            errors(data, method) for method in ([methods] if isinstance(methods, str) else methods)
        ]

    return tabulate(measure, sizes, replicates, rng, n_jobs)


def fitted_parameters(errors: pd.DataFrame, truth: PopulationEllipsoid) -> tuple[Floats, Floats]:
    """The centres, shape (rows, d), and roots, (rows, d, d), that `ellipsoid_errors` recorded."""
    d = len(truth.center)
    entries = errors[list(parameter_names(d))].to_numpy()
    bends = np.zeros((len(entries), d, d))
    for column, (i, j) in enumerate(root_entries(d), d):
        bends[:, i, j] = bends[:, j, i] = entries[:, column]
    return truth.center + entries[:, :d], truth.root + bends


def interval_errors(
    *,
    n: ArrayLike = (250, 1000, 4000, 16_000),
    replicates: int = 200,
    rng: Seed = 0,
    n_jobs: int | None = None,
) -> pd.DataFrame:
    """Measure the errors of three estimates of the middle half of a standard normal law.

    The excess-mass interval is given the density at the quartiles, the shorth is given the mass
    between them, and Chernoff's modal interval is given the distance between them. The error in the
    shorth's length falls like n^(−1/2), and the other errors like n^(−1/3).

    Parameters
    ----------
    n : int or sequence of int, default (250, 1000, 4000, 16000)
        The sample sizes.
    replicates : int, default 200
        The number of samples of each size.
    rng : int, numpy.random.Generator or None, default 0
        The seed or generator from which each replicate's random stream is spawned.
    n_jobs : int, optional
        The number of joblib workers; -1 uses every core. By default the replicates run one after
        another, unless `joblib.parallel_config` says otherwise. It changes no result.

    Returns
    -------
    DataFrame
        One row for each replicate, size and method, with these columns:

        - `replicate`, `n`: the replicate's number, from 0, and the sample size.
        - `method`: "excess mass", "shorth" or "modal".
        - `center`: the interval's centre, whose true value is 0.
        - `length`: the interval's length less the true length. It is NaN for "modal", whose length
          is given.

    See Also
    --------
    fitted_slopes : The rate at which these errors fall.
    ldtools.plot.rates : A plot of the errors against n.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.studies.interval_errors(n=100, replicates=1).method.tolist()
    ['excess mass', 'shorth', 'modal']
    """
    law, length = normal(), 2 * float(ndtri(0.75))
    alpha = float(law.pdf(length / 2)[0])

    def measure(size: int, random: np.random.Generator) -> list[dict[str, Any]]:
        data = law.sample(size, random)
        ((left, right),), short = excess_mass_intervals(data, alpha).intervals, shorth(data)
        return [
            {
                "method": "excess mass",
                "center": (left + right) / 2,
                "length": right - left - length,
            },
            {"method": "shorth", "center": short.center, "length": short.length - length},
            {"method": "modal", "center": modal_interval(data, length).center, "length": np.nan},
        ]

    return tabulate(measure, check_sizes(law, n), replicates, rng, n_jobs)
