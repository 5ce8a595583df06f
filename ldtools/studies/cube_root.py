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
    """The errors of each method on the same samples; by default in the paper's normal example.

    `center` is |μ_n − μ₀| and `axes` is the Frobenius norm of Λ_n − Λ₀; their entries follow as
    t1, t2, u11 and so on. `lead` is how far the fit beats the true ellipsoid on its own sample.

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
    """The errors in `center` and `length` of three estimates of a standard normal's middle half.

    The "excess mass" interval is given the density at the quartiles, the "shorth" the mass between
    them, and Chernoff's "modal" interval the distance between them (so its `length` is NaN).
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
