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
    """The `size` of the best "tangent ball" (its radius) and "cap" (its height). The truth is 0.

    Only the part of each sample that lands near (1, 0) is drawn, so n can be up to 10⁹. Sets are
    tried up to a size whose expected loss is over ten standard deviations.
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
