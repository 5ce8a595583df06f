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
    """The distance `delta` from a point to the nearest draw of higher true density.

    `scaled` is n delta^d f v_d / 2, which by Theorem 3 tends to the standard exponential law
    unless the gradient is zero at the point. Both are inf in a sample with no higher draw.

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
    """The slope of the Huber line in the `oracle` and the `estimated` diagram. Theory says −1/d.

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
