"""Chernoff's distribution: that of the argmax of W(t) − t², for two-sided Brownian motion W."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from scipy.special import airy

from ldtools._core.arguments import check_integer, check_rng
from ldtools._core.input import as_points
from ldtools._core.types import Floats, Seed
from ldtools._core.work_limit import guarded

_EDGE = 3.0


@guarded
class Chernoff:
    """Chernoff's distribution, as returned by `chernoff`.

    The density is g(z) g(−z) / 2, where g has the Fourier transform

        2^(1/3) / Ai(i 2^(−1/3) λ)

    and Ai is Airy's function. Values are accurate to about 1e-10. The probability beyond ±3 is
    less than that, and is taken as 0.

    Attributes
    ----------
    variance : float
        The variance, about 0.26356. The mean is 0.

    References
    ----------
    Groeneboom, P. and Wellner, J. A. (2001). Computing Chernoff's distribution. Journal of
    Computational and Graphical Statistics 10(2), 388–400.
    """

    def __init__(self) -> None:
        z, step = np.linspace(-_EDGE, _EDGE, 2401), 0.1
        frequencies = step * (np.arange(300) + 0.5)
        transform = 2 ** (1 / 3) / airy(1j * 2 ** (-1 / 3) * frequencies)[0]
        g = (np.exp(-1j * np.outer(z, frequencies)) @ transform).real * step / np.pi
        self._density = CubicSpline(z, g * g[::-1] / 2)
        self._cumulative = self._density.antiderivative()
        self.variance = float(CubicSpline(z, z * z * self._density(z)).integrate(-_EDGE, _EDGE))

    def pdf(self, points: ArrayLike) -> Floats:
        """Evaluate the density.

        Parameters
        ----------
        points : array_like of shape (m,)
            The points on the line.

        Returns
        -------
        ndarray of shape (m,)
            The density at each point.
        """
        z = as_points(points, 1)[:, 0]
        return np.where(np.abs(z) < _EDGE, self._density(np.clip(z, -_EDGE, _EDGE)), 0.0)

    def cdf(self, points: ArrayLike) -> Floats:
        """Evaluate the distribution function.

        Parameters
        ----------
        points : array_like of shape (m,)
            The points on the line.

        Returns
        -------
        ndarray of shape (m,)
            The probability of a value no greater than each point.
        """
        z = as_points(points, 1)[:, 0]
        tail = self._cumulative(-np.minimum(np.abs(z), _EDGE))
        return np.where(z < 0, tail, 1 - tail)

    def quantile(self, probabilities: ArrayLike) -> Floats:
        """Invert the distribution function.

        Parameters
        ----------
        probabilities : array_like of shape (m,)
            The probabilities, strictly between 0 and 1.

        Returns
        -------
        ndarray of shape (m,)
            The value below which each probability lies.
        """
        p = as_points(probabilities, 1)[:, 0]
        if not ((p > 0) & (p < 1)).all():
            raise ValueError("probabilities must lie strictly between 0 and 1.")
        tail, knots = np.minimum(p, 1 - p), self._density.x[self._density.x <= 0]
        z = np.interp(tail, self._cumulative(knots), knots)
        z -= (self._cumulative(z) - tail) / self._density(z)
        return np.where(p < 0.5, z, -z)

    def sample(self, n: int, rng: Seed = None) -> Floats:
        """Draw independent values from the distribution.

        Parameters
        ----------
        n : int
            The number of draws.
        rng : int or numpy.random.Generator, optional
            The seed of the random numbers. Without one, every call gives new draws.

        Returns
        -------
        ndarray of shape (n,)
            The values.
        """
        return self.quantile(check_rng(rng).uniform(1e-300, 1, check_integer("n", n)))

    def path(self, rng: Seed = None) -> tuple[Floats, Floats]:
        """Draw one path of the process W(t) − t², whose argmax has this distribution.

        Parameters
        ----------
        rng : int or numpy.random.Generator, optional
            The seed of the random numbers. Without one, every call gives new draws.

        Returns
        -------
        times : ndarray of shape (2001,)
            Evenly spaced times from −2.5 to 2.5.
        heights : ndarray of shape (2001,)
            The path at those times.
        """
        t = np.linspace(-2.5, 2.5, 2001)
        walk = check_rng(rng).normal(0, (t[1] - t[0]) ** 0.5, len(t)).cumsum()
        return t, walk - walk[len(t) // 2] - t**2

    def __repr__(self) -> str:
        return "<Chernoff's distribution>"


@cache
def chernoff() -> Chernoff:
    """Give Chernoff's distribution, the limit law of cube-root estimates on the line.

    With W a two-sided Brownian motion, it is the law of

        Z = argmax over t of (W(t) − t²)

    For example, the estimate b_n of an end b of the excess-mass interval has the limit

        n^(1/3) (b_n − b) → (4 alpha / f′(b)²)^(1/3) Z

    Returns
    -------
    Chernoff
        The distribution, with `pdf`, `cdf`, `quantile`, `sample`, `path` and `variance`.

    See Also
    --------
    ellipsoid_limit : The corresponding limit in more dimensions.

    References
    ----------
    Chernoff, H. (1964). Estimation of the mode. Annals of the Institute of Statistical
    Mathematics 16, 31–41.

    Groeneboom, P. and Wellner, J. A. (2001). Computing Chernoff's distribution. Journal of
    Computational and Graphical Statistics 10(2), 388–400.

    Examples
    --------
    >>> import ldtools as ld
    >>> round(ld.asymptotics.chernoff().variance, 5)
    0.26356
    """
    return Chernoff()
