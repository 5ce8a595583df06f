"""Theorem 5.1, and its two examples on the unit circle of the standard normal law."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ldtools._core.arguments import as_number, check_integer, check_positive, check_rng
from ldtools._core.types import Floats, Seed

CIRCLE_LEVEL = math.exp(-0.5) / (2 * math.pi)
_REACH, _STEPS = 4.0, 4000


def rate(drift_power: float, variance_power: float) -> float:
    """r such that the error is of order n^(−r), for a drift −|s|^a and a variance |s|^b / n.

    The two balance at r = 1 / (2a − b).

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.asymptotics.rate(2, 2), ld.asymptotics.rate(3, 2)
    (0.5, 0.25)
    """
    a, b = check_positive("drift_power", drift_power), as_number(variance_power)
    if not 0 <= b < 2 * a:
        raise ValueError(f"variance_power must be from 0 to below {2 * a:g}, twice drift_power.")
    return 1 / (2 * a - b)


@dataclass(frozen=True)
class PowerLimit:
    """The argmax over s ≥ 0 of W(variance · s^variance_power) − drift · s^drift_power.

    It is the limit of n^rate times the best of a nested family of sets.
    """

    drift: float
    drift_power: float
    variance: float
    variance_power: float

    @property
    def rate(self) -> float:
        return rate(self.drift_power, self.variance_power)

    @property
    def scale(self) -> float:
        """The s at which the drift equals the standard deviation."""
        return float((self.variance / self.drift**2) ** self.rate)

    def sample(self, n: int, rng: Seed = None) -> Floats:
        random, s = check_rng(rng), np.linspace(0, _REACH, _STEPS + 1)
        deviations = np.sqrt(np.diff(s**self.variance_power, prepend=0))
        drift = s**self.drift_power
        paths = (
            random.normal(0, deviations).cumsum() - drift for _ in range(check_integer("n", n))
        )
        return np.asarray(self.scale * s[[path.argmax() for path in paths]])


def tangent_ball_limit() -> PowerLimit:
    """Example 5.1: the radius of the best disc that touches the circle from outside, at (1, 0)."""
    return PowerLimit(math.pi * CIRCLE_LEVEL, 3, math.pi * CIRCLE_LEVEL, 2)


def cap_limit() -> PowerLimit:
    """Example 5.2: the height s of the best cap, the hull of the disc and (1 + s, 0)."""
    return PowerLimit(CIRCLE_LEVEL * 2**2.5 / 20, 2.5, CIRCLE_LEVEL * 2**1.5 / 3, 1.5)
