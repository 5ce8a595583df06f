"""Theorem 5.1, and its two examples on the unit circle of the standard normal law."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ldtools._core.arguments import as_number, check_integer, check_positive, check_rng
from ldtools._core.types import Floats, Seed
from ldtools._core.work_limit import guarded

CIRCLE_LEVEL = math.exp(-0.5) / (2 * math.pi)
_REACH, _STEPS = 4.0, 4000


@guarded
def rate(drift_power: float, variance_power: float) -> float:
    """Give the rate of convergence at which a drift and a noise balance.

    Suppose that an error s lowers the criterion by about |s|^a, and that the noise in that
    change has a variance of about |s|^b / n. The two are equal in size when s is of order
    n^(−r), with

        r = 1 / (2a − b)

    This is the rate in Theorem 5.1 of Nolan. The cube root is the case a = 2, b = 1.

    Parameters
    ----------
    drift_power : float
        The power a, which must be positive.
    variance_power : float
        The power b, at least 0 and below 2a.

    Returns
    -------
    float
        The exponent r.

    See Also
    --------
    tangent_ball_limit : An example with r = 1/4.
    cap_limit : An example with r = 2/7.

    References
    ----------
    Nolan, D. (1990). The excess-mass ellipsoid. Technical Report 216, Department of Statistics,
    University of California, Berkeley.

    Kim, J. and Pollard, D. (1990). Cube root asymptotics. The Annals of Statistics 18, 191–219.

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


@guarded
@dataclass(frozen=True)
class PowerLimit:
    """The limit law of the best set in a nested family, indexed by a size s ≥ 0.

    `tangent_ball_limit` and `cap_limit` each return one. With W a Brownian motion, the best
    size in a sample, times n^rate, tends in law to the s that maximises

        W(variance · s^variance_power) − drift · s^drift_power

    Attributes
    ----------
    drift, drift_power : float
        The coefficient and the power of s in the loss of excess mass.
    variance, variance_power : float
        The coefficient and the power of s in the variance of the noise.
    """

    drift: float
    drift_power: float
    variance: float
    variance_power: float

    @property
    def rate(self) -> float:
        """The exponent r = 1 / (2 drift_power − variance_power): the error is of order n^(−r)."""
        return rate(self.drift_power, self.variance_power)

    @property
    def scale(self) -> float:
        """The size s at which the drift equals the standard deviation of the noise."""
        return float((self.variance / self.drift**2) ** self.rate)

    def sample(self, n: int, rng: Seed = None) -> Floats:
        """Draw from the limit law, by simulating the process on a grid up to 4 times `scale`.

        Parameters
        ----------
        n : int
            The number of draws.
        rng : int or numpy.random.Generator, optional
            The seed of the random numbers. Without one, every call gives new draws.

        Returns
        -------
        ndarray of shape (n,)
            The argmax of each simulated path.
        """
        random, s = check_rng(rng), np.linspace(0, _REACH, _STEPS + 1)
        deviations = np.sqrt(np.diff(s**self.variance_power, prepend=0))
        drift = s**self.drift_power
        paths = (
            random.normal(0, deviations).cumsum() - drift for _ in range(check_integer("n", n))
        )
        return np.asarray(self.scale * s[[path.argmax() for path in paths]])


@guarded
def tangent_ball_limit() -> PowerLimit:
    """Give the limit law of the best disc that touches a level set from outside.

    The law is the standard normal in the plane, and alpha = e^(−1/2) / (2π), so the level set
    is the unit disc. A disc of small radius s that touches it from outside at (1, 0) has

        excess mass ≈ −π alpha s³,   probability ≈ π alpha s²

    So the best radius in a sample is of order n^(−1/4). This is Example 5.1 of Nolan.

    Returns
    -------
    PowerLimit
        The limit law of n^(1/4) times the best radius.

    See Also
    --------
    cap_limit : Another family of sets on the same circle.
    rate : The rule that gives the exponent.

    References
    ----------
    Nolan, D. (1990). The excess-mass ellipsoid. Technical Report 216, Department of Statistics,
    University of California, Berkeley.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.asymptotics.tangent_ball_limit().rate
    0.25
    """
    return PowerLimit(math.pi * CIRCLE_LEVEL, 3, math.pi * CIRCLE_LEVEL, 2)


@guarded
def cap_limit() -> PowerLimit:
    """Give the limit law of the best cap on a level set.

    The law is the standard normal in the plane, and alpha = e^(−1/2) / (2π), so the level set
    is the unit disc. The cap of height s is what the convex hull of the disc and the point
    (1 + s, 0) adds to the disc. A small cap has

        excess mass ≈ −(alpha/20) (2s)^(5/2),   probability ≈ (alpha/3) (2s)^(3/2)

    So the best height in a sample is of order n^(−2/7). This is Example 5.2 of Nolan, with its
    misprint corrected.

    Returns
    -------
    PowerLimit
        The limit law of n^(2/7) times the best height.

    See Also
    --------
    tangent_ball_limit : Another family of sets on the same circle.
    rate : The rule that gives the exponent.

    References
    ----------
    Nolan, D. (1990). The excess-mass ellipsoid. Technical Report 216, Department of Statistics,
    University of California, Berkeley.

    Hartigan, J. A. (1987). Estimation of a convex density contour in two dimensions. Journal of
    the American Statistical Association 82, 267–270.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.asymptotics.cap_limit().rate == 2 / 7
    True
    """
    return PowerLimit(CIRCLE_LEVEL * 2**2.5 / 20, 2.5, CIRCLE_LEVEL * 2**1.5 / 3, 1.5)
