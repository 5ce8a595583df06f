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
    """Give the range of tau that `localization_error` covers by default.

    It runs from a tau at which samples of classroom size give only noise, to one that gives global
    depth.

    Parameters
    ----------
    distribution : Distribution
        A law from `ldtools.distributions`.

    Returns
    -------
    low : float
        A thousandth of `high` on the line, and a hundredth of it in more dimensions.
    high : float
        The length of the diagonal of the box `distribution.bounds`.
    """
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
    """Measure the error of the tau-approximation for each n and tau, split into bias and noise.

    Write f for the density, f_tau for its population tau-approximation, and f_tau,n for the
    sample's. Each error is a root mean square, over the replicates and over 64 fixed sites that are
    spread like the distribution. Where a density on the line has a jump or a corner, the bias lies
    within tau of it, so more sites are put there, and each site is weighted by the mass round it.

    Parameters
    ----------
    distribution : Distribution
        The law to sample, from `ldtools.distributions`.
    n : int or sequence of int, default 500
        The sample sizes.
    tau : float or sequence of float, optional
        The largest sizes of a cell. The default is 25 values spaced evenly on a logarithmic scale
        over `tau_range(distribution)`.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of local depth, as in `ldtools.local_depth`.
    beta : float, optional
        The shape of the cells, at least 1. It is required for "skeleton" and left out otherwise.
    replicates : int, default 20
        The number of samples of each size.
    precision : {"fine", "picture"}, default "fine"
        The precision of the quadrature for f_tau. "picture" is quicker, and good enough to draw.
    rng : int, numpy.random.Generator or None, default 0
        The seed or generator from which each replicate's random stream is spawned.
    n_jobs : int, optional
        The number of joblib workers; -1 uses every core. By default the replicates run one after
        another, unless `joblib.parallel_config` says otherwise. It changes no result.

    Returns
    -------
    DataFrame
        One row for each size and tau, with these columns:

        - `n`, `tau`: the sample size and tau.
        - `bias`: the root mean square of f_tau − f.
        - `noise`: the root mean square of f_tau,n − f_tau.
        - `error`: the root mean square of f_tau,n − f.
        - `noise_theory`: the value that `noise` approaches for small tau and large n tau^d.

    See Also
    --------
    best_tau : The tau of least error in this table.
    ldtools.plot.error_curves : A plot of this table.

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
    sites, weights = _sites(distribution, taus.min())
    truth = distribution.pdf(sites)
    population = distribution.depth_density(
        sites, tau=taus, kind=kind, beta=beta, precision=precision
    )
    experiment = partial(_estimates, distribution, sizes, sites, cell, taus)
    estimates = np.array(run_replicates(experiment, replicates, rng=rng, n_jobs=n_jobs))
    # The half-region takes the lesser of two counts, whose mean square error is that of one.
    theory = [noise_variance(truth, cell, taus, size) @ weights for size in sizes]
    return pd.DataFrame(
        {
            "n": np.repeat(sizes, len(taus)),
            "tau": np.tile(taus, len(sizes)),
            "bias": np.tile(np.sqrt((population - truth) ** 2 @ weights), len(sizes)),
            "noise": np.sqrt(np.mean((estimates - population) ** 2, axis=0) @ weights).ravel(),
            "error": np.sqrt(np.mean((estimates - truth) ** 2, axis=0) @ weights).ravel(),
            "noise_theory": np.sqrt(theory).ravel(),
        }
    )


def best_tau(errors: pd.DataFrame) -> pd.DataFrame:
    """Pick the tau of least error for each sample size.

    Parameters
    ----------
    errors : DataFrame
        A table from `localization_error`.

    Returns
    -------
    DataFrame
        For each `n`, in increasing order, the row of `errors` whose `error` is least.

    Examples
    --------
    >>> import ldtools as ld
    >>> errors = ld.studies.localization_error(ld.distributions.normal(), tau=[0.01, 0.8, 5])
    >>> ld.studies.best_tau(errors).tau.tolist()
    [0.8]
    """
    return errors.loc[errors.groupby("n")["error"].idxmin()].reset_index(drop=True)


def _sites(distribution: Distribution, least_tau: float) -> tuple[Floats, Floats]:
    """Draws from the law, evenly spaced in rank along the first axis, and their weights."""
    draws = distribution.sample(_N_SITES * 201, rng=0).reshape(-1, distribution.d)
    sites = draws[np.argsort(draws[:, 0])][100::201]
    corners = _corners(distribution)
    if not len(corners):
        return sites, np.full(_N_SITES, 1 / _N_SITES)
    nearest, farthest = min(least_tau, distribution.detail) / 200, distribution.detail
    offsets = np.geomspace(nearest, farthest, round(5 * np.log(farthest / nearest)))
    x = np.union1d(sites, np.add.outer(corners, [-offsets, offsets]))
    weights = np.diff(distribution._cdf((x[1:] + x[:-1]) / 2), prepend=0, append=1)
    return x[weights > 0, None], weights[weights > 0]


def _corners(distribution: Distribution) -> Floats:
    """The points of the line at which the density or its slope jumps."""
    if distribution.d > 1:
        return np.empty(0)
    knots, step = distribution._knots(), 1e-7 * distribution.detail
    left, right = (
        distribution.pdf(x) + 1j * distribution.detail * distribution.gradient(x)
        for x in (knots - step, knots + step)
    )
    return np.asarray(knots[np.abs(right - left) * distribution.detail > 1e-4])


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
