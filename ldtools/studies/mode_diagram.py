"""Why the mode diagram is a straight line: section 4.2 of Verdinelli and Wasserman."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ldtools._core.geometry import ball_volume
from ldtools._core.types import Seed, Table
from ldtools.distributions import Distribution
from ldtools.modes.diagram import mode_diagram
from ldtools.studies._known_law import check_sizes
from ldtools.studies.replicates import tabulate


def delta_limit(
    distribution: Distribution,
    point: Table,
    *,
    n: ArrayLike = 1000,
    replicates: int = 1000,
    rng: Seed = 0,
    n_jobs: int | None = None,
) -> pd.DataFrame:
    """Simulate delta, the distance from a point to the nearest draw of higher true density.

    Write f for the density at the point, and v_d for the volume of the unit ball in d dimensions.
    By Theorem 3 of [1]_, n delta^d f v_d / 2 tends to the standard exponential law, unless the
    gradient is zero at the point.

    Parameters
    ----------
    distribution : Distribution
        The law to sample, from `ldtools.distributions`.
    point : array_like of shape (d,)
        The point from which delta is measured.
    n : int or sequence of int, default 1000
        The sample sizes.
    replicates : int, default 1000
        The number of samples of each size.
    rng : int, numpy.random.Generator or None, default 0
        The seed or generator from which each replicate's random stream is spawned.
    n_jobs : int, optional
        The number of joblib workers; -1 uses every core. By default the replicates run one after
        another, unless `joblib.parallel_config` says otherwise. It changes no result.

    Returns
    -------
    DataFrame
        One row for each replicate and size, with these columns:

        - `replicate`, `n`: the replicate's number, from 0, and the sample size.
        - `delta`: the distance, which is inf if no draw is higher than the point.
        - `scaled`: n delta^d f v_d / 2.

    See Also
    --------
    diagram_slope : The slope that this law gives the mode diagram.

    References
    ----------
    .. [1] I. Verdinelli and L. Wasserman, "Analysis of a mode clustering diagram", Electronic
       Journal of Statistics 12 (2018), 4288–4312.

    Examples
    --------
    >>> import ldtools as ld
    >>> table = ld.studies.delta_limit(ld.distributions.normal(d=2), [1, 0])
    >>> round(float(table.scaled.mean()), 1)
    0.9
    """
    sizes, where = check_sizes(distribution, n), distribution._query(point)
    if len(where) != 1:
        raise ValueError(f"point must be one point, but it holds {len(where)}.")
    d, height = distribution.d, distribution.pdf(where)[0]

    def measure(size: int, random: np.random.Generator) -> list[dict[str, float]]:
        data = distribution.sample(size, random).reshape(size, d)
        higher = data[distribution.pdf(data) > height]
        delta = np.linalg.norm(higher - where, axis=1).min(initial=np.inf)
        return [{"delta": delta, "scaled": size * delta**d * height * ball_volume(d) / 2}]

    return tabulate(measure, sizes, replicates, rng, n_jobs)


def diagram_slope(
    distribution: Distribution,
    *,
    n: ArrayLike = 1000,
    replicates: int = 20,
    rng: Seed = 0,
    n_jobs: int | None = None,
) -> pd.DataFrame:
    """Measure the slope of the mode diagram's line, with the true and the estimated density.

    The line is Huber's regression of log delta on log density. In d dimensions, the theory of [1]_
    gives a slope of −1/d.

    Parameters
    ----------
    distribution : Distribution
        The law to sample, from `ldtools.distributions`.
    n : int or sequence of int, default 1000
        The sample sizes, each at least 10.
    replicates : int, default 20
        The number of samples of each size.
    rng : int, numpy.random.Generator or None, default 0
        The seed or generator from which each replicate's random stream is spawned.
    n_jobs : int, optional
        The number of joblib workers; -1 uses every core. By default the replicates run one after
        another, unless `joblib.parallel_config` says otherwise. It changes no result.

    Returns
    -------
    DataFrame
        One row for each replicate and size, with these columns:

        - `replicate`, `n`: the replicate's number, from 0, and the sample size.
        - `oracle`: the slope in the diagram of the true density.
        - `estimated`: the slope in the diagram of the kernel estimate, on the same sample.

    See Also
    --------
    ldtools.mode_diagram : The diagram of one sample.

    References
    ----------
    .. [1] I. Verdinelli and L. Wasserman, "Analysis of a mode clustering diagram", Electronic
       Journal of Statistics 12 (2018), 4288–4312.

    Examples
    --------
    >>> import ldtools as ld
    >>> round(float(ld.studies.diagram_slope(ld.distributions.bimodal()).oracle.mean()), 1)
    -0.4
    """

    def measure(size: int, random: np.random.Generator) -> list[dict[str, float]]:
        data = distribution.sample(size, random)
        oracle, estimated = mode_diagram(data, density=distribution), mode_diagram(data)
        return [{"oracle": oracle.slope, "estimated": estimated.slope}]

    return tabulate(measure, check_sizes(distribution, n, least=10), replicates, rng, n_jobs)
