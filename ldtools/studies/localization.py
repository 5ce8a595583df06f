"""How far the tau-approximation lies from the density, and why."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ldtools._core.arguments import check_positives
from ldtools._core.cells import Cell, as_cell
from ldtools._core.frame import Frame
from ldtools._core.types import Floats, Seed
from ldtools.depth.density import density_in_frame, noise_variance
from ldtools.distributions import Distribution
from ldtools.studies._known_law import check_sizes
from ldtools.studies.replicates import run_replicates

_N_SITES = 64


def tau_range(distribution: Distribution) -> tuple[float, float]:
    """From a tau at which samples of classroom size give noise, to one that gives global depth."""
    diagonal = float(np.linalg.norm(np.ptp(distribution.bounds, axis=0)))
    return diagonal / (1000 if distribution.d == 1 else 100), diagonal


def localization_error(
    distribution: Distribution,
    *,
    n: ArrayLike = 500,
    tau: ArrayLike | None = None,
    kind: str = "lens",
    beta: float | None = None,
    replicates: int = 20,
    precision: str = "fine",
    rng: Seed = 0,
    n_jobs: int | None = None,
) -> pd.DataFrame:
    """The error of the tau-approximation for each n and tau, split into bias and noise.

    Each column is a root mean square, over the replicates and over 64 fixed sites spread like
    the distribution. With f the density, f_tau its population approximation and f_tau,n the
    sample's:

    - `bias` is that of f_tau − f, by quadrature at the given `precision`;
    - `noise` is that of f_tau,n − f_tau;
    - `error` is that of f_tau,n − f;
    - `noise_theory` is the limit of `noise` for small tau and large n tau^d.

    Examples
    --------
    >>> import ldtools as ld
    >>> table = ld.studies.localization_error(ld.distributions.normal(), tau=[0.1, 0.2, 0.4])
    >>> ld.studies.loglog_slope(table.tau, table.bias)
    slope 1.99 ± 0.00
    """
    sizes = check_sizes(distribution, n, least=3)
    cell = as_cell(kind, distribution.d, beta)
    chosen = np.geomspace(*tau_range(distribution), 25) if tau is None else tau
    taus = check_positives("tau", chosen).ravel()
    sites = _sites(distribution)
    truth = distribution.pdf(sites)
    population = distribution.depth_density(
        sites, tau=taus, kind=kind, beta=beta, precision=precision
    )
    experiment = partial(_estimates, distribution, sizes, sites, cell, taus)
    estimates = np.array(run_replicates(experiment, replicates, rng=rng, n_jobs=n_jobs))
    # The half-region takes the lesser of two counts, whose mean square error is that of one.
    theory = [noise_variance(truth, cell, taus, size).mean(axis=1) for size in sizes]
    return pd.DataFrame(
        {
            "n": np.repeat(sizes, len(taus)),
            "tau": np.tile(taus, len(sizes)),
            "bias": np.tile(np.sqrt(np.mean((population - truth) ** 2, axis=1)), len(sizes)),
            "noise": np.sqrt(np.mean((estimates - population) ** 2, axis=(0, 3))).ravel(),
            "error": np.sqrt(np.mean((estimates - truth) ** 2, axis=(0, 3))).ravel(),
            "noise_theory": np.sqrt(theory).ravel(),
        }
    )


def best_tau(errors: pd.DataFrame) -> pd.DataFrame:
    """The row of least error for each n, from a table made by `localization_error`."""
    return errors.loc[errors.groupby("n")["error"].idxmin()].reset_index(drop=True)


def _sites(distribution: Distribution) -> Floats:
    """Draws from the law, evenly spaced in rank along the first axis."""
    draws = distribution.sample(_N_SITES * 201, rng=0).reshape(-1, distribution.d)
    return draws[np.argsort(draws[:, 0])][100::201]


def _estimates(
    distribution: Distribution,
    sizes: list[int],
    sites: Floats,
    cell: Cell,
    taus: Floats,
    rng: np.random.Generator,
) -> list[Floats]:
    samples = (distribution.sample(size, rng).reshape(size, -1) for size in sizes)
    return [density_in_frame(Frame(sample), sites, cell, taus) for sample in samples]
