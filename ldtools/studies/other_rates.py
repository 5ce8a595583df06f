"""Nolan's Examples 5.1 and 5.2: the best set that can be added to the normal's unit disc."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from ldtools._core.types import Floats, Seed
from ldtools.asymptotics.other_rates import CIRCLE_LEVEL, PowerLimit, cap_limit, tangent_ball_limit
from ldtools.distributions import normal
from ldtools.studies._known_law import check_sizes
from ldtools.studies.replicates import tabulate

_REACH = 4.0
_MAX_ROWS = 10**9


class Family(NamedTuple):
    """Nested sets: the size at which each point (x, y) enters, the area, and a bounding box."""

    entry: Callable[[Floats, Floats], Floats]
    area: Callable[[Floats], Floats]
    box: Callable[[float], list[list[float]]]
    limit: PowerLimit


def _ball_entry(x: Floats, y: Floats) -> Floats:
    return np.where(x > 1, ((x - 1) ** 2 + y**2) / (2 * (x - 1)), np.inf)


def _cap_entry(x: Floats, y: Floats) -> Floats:
    radius = np.hypot(x, y)
    tangent_angle = np.abs(np.arctan2(y, x)) + np.arccos(1 / np.maximum(radius, 1))
    is_reached = (radius > 1) & (tangent_angle < np.pi / 2)
    return np.where(is_reached, 1 / np.cos(tangent_angle) - 1, np.inf)


def _cap_area(s: Floats) -> Floats:
    tangent = np.sqrt(s * (2 + s))
    return tangent - np.arctan(tangent)


def _cap_box(s: float) -> list[list[float]]:
    height = (s * (2 + s)) ** 0.5 / (1 + s)
    return [[1 / (1 + s), -height], [1 + s, height]]


FAMILIES = {
    "tangent ball": Family(
        _ball_entry,
        lambda t: np.pi * t**2,
        lambda t: [[1, -t], [1 + 2 * t, t]],
        tangent_ball_limit(),
    ),
    "cap": Family(_cap_entry, _cap_area, _cap_box, cap_limit()),
}


def boundary_errors(
    *,
    n: ArrayLike = (10**2, 10**3, 10**4, 10**5, 10**6),
    replicates: int = 200,
    rng: Seed = 0,
    n_jobs: int | None = None,
) -> pd.DataFrame:
    """Measure the size of the best ball or cap that can be added to a true level set.

    These are Examples 5.1 and 5.2 of [1]_. The samples are standard normal in the plane, and the
    true level set is the unit disc. A ball that touches the disc at (1, 0), or a cap on the disc
    there, is grown to the size of greatest excess mass in the sample. The true size is 0, so any
    size is an error.

    Only the part of each sample that lands near (1, 0) is drawn, which allows a very large n. Sets
    are tried up to a size whose expected loss is over ten standard deviations.

    Parameters
    ----------
    n : int or sequence of int, default (10**2, 10**3, 10**4, 10**5, 10**6)
        The sample sizes, each at most 10⁹.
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
        One row for each replicate, size and family of sets, with these columns:

        - `replicate`, `n`: the replicate's number, from 0, and the sample size.
        - `method`: "tangent ball" or "cap".
        - `size`: the radius of the best ball, or the height of the best cap.

    See Also
    --------
    fitted_slopes : The rate at which the sizes fall.
    ldtools.asymptotics.tangent_ball_limit : The limit law of the ball's radius.
    ldtools.asymptotics.cap_limit : The limit law of the cap's height.

    References
    ----------
    .. [1] D. Nolan, "The Excess-Mass Ellipsoid", Technical Report 216, Department of Statistics,
       University of California, Berkeley, 1989, revised 1990.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.studies.boundary_errors(n=1000, replicates=1).method.tolist()
    ['tangent ball', 'cap']
    """
    sizes = check_sizes(normal(2), n)
    if max(sizes) > _MAX_ROWS:
        raise ValueError(f"n must be at most {_MAX_ROWS:,}, not {max(sizes):,}.")

    def measure(size: int, random: np.random.Generator) -> list[dict[str, Any]]:
        return [
            {"method": name, "size": best_size(family, _points_near(family, size, random), size)}
            for name, family in FAMILIES.items()
        ]

    return tabulate(measure, sizes, replicates, rng, n_jobs)


def best_size(family: Family, points: Floats, n: int) -> float:
    entries = family.entry(points[:, 0], points[:, 1])
    sizes = np.append(0, np.sort(entries[np.isfinite(entries)]))
    return float(sizes[np.argmax(np.arange(len(sizes)) / n - CIRCLE_LEVEL * family.area(sizes))])


def _points_near(family: Family, n: int, random: np.random.Generator) -> Floats:
    low, high = ndtr(family.box(_REACH * family.limit.scale * n**-family.limit.rate))
    return np.asarray(
        ndtri(random.uniform(low, high, (random.binomial(n, np.prod(high - low)), 2)))
    )
