"""The excess-mass ellipsoid and sphere of a law with elliptical contours."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

from ldtools._core.arguments import check_positive
from ldtools._core.geometry import ball_volume
from ldtools._core.input import as_points
from ldtools._core.types import Bools, Floats, Table
from ldtools._core.work_limit import guarded
from ldtools.asymptotics._directions import EVEN_NODES, MAX_DIMENSIONS, along_axes, sphere_rule
from ldtools.distributions import Distribution
from ldtools.excess_mass._solvers.oval import Oval, outline


@guarded
@dataclass(frozen=True, eq=False)
class PopulationEllipsoid:
    """The ellipsoid or sphere of greatest excess mass under a known law.

    `population_ellipsoid` and `population_sphere` return one. It is the set

        {center + root @ z : ‖z‖ ≤ 1}

    Attributes
    ----------
    center : ndarray of shape (d,)
        The centre μ₀.
    root : ndarray of shape (d, d)
        The symmetric matrix Λ₀, whose eigenvalues are the semi-axes.
    alpha : float
        The level.
    mass : float
        The probability of the set.
    """

    center: Floats
    root: Floats
    alpha: float
    mass: float

    @property
    def shape(self) -> Floats:
        """The matrix Σ₀, which is the square of `root`."""
        return self.root @ self.root

    @property
    def volume(self) -> float:
        """The volume, which is an area in the plane and a length on the line."""
        return ball_volume(len(self.center)) * float(np.linalg.det(self.root))

    @property
    def excess_mass(self) -> float:
        """The excess mass of the set: mass − alpha · volume."""
        return self.mass - self.alpha * self.volume

    def contains(self, points: Table) -> Bools:
        """Tell whether each point lies in the set.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.

        Returns
        -------
        ndarray of bool, shape (m,)
            True for each point inside the set or on its boundary.
        """
        return Oval(self.center, self.root).holds(as_points(points, len(self.center)))

    def outline(self, n_points: int = 120) -> Floats:
        """Trace the boundary of an ellipse in the plane, for drawing.

        Parameters
        ----------
        n_points : int, default 120
            The number of points on the path, at least 4.

        Returns
        -------
        ndarray of shape (n_points, 2)
            A closed path, whose last point repeats the first.
        """
        return outline(self.center, self.root, n_points)

    def __repr__(self) -> str:
        return (
            f"PopulationEllipsoid(volume={self.volume:.4g}, mass={self.mass:.3g}, "
            f"excess_mass={self.excess_mass:.4f})"
        )


def elliptical_form(distribution: Distribution) -> tuple[Floats, Floats]:
    form = distribution._elliptical() if isinstance(distribution, Distribution) else None
    if form is None:
        raise ValueError(
            "distribution must have elliptical contours round a single mode, as "
            "ldtools.distributions.normal(2) has."
        )
    if distribution.d > MAX_DIMENSIONS:
        raise ValueError(f"distribution must have at most {MAX_DIMENSIONS} dimensions.")
    return form


@guarded
def unit_level(distribution: Distribution) -> float:
    """Give the height of a density at Mahalanobis distance 1 from its centre.

    For a normal law with covariance Σ, this is

        e^(−1/2) / √det(2π Σ)

    At this level, the level set of a standard normal or t law is the unit ball. For
    `ldtools.distributions.elliptical`, it is the ellipse with semi-axes 3 and 1.5.

    Parameters
    ----------
    distribution : Distribution
        A law with elliptical contours in at most six dimensions, such as
        `ldtools.distributions.normal(2)`.

    Returns
    -------
    float
        The level alpha.

    See Also
    --------
    population_ellipsoid : The level set.

    Examples
    --------
    >>> import ldtools as ld
    >>> round(ld.asymptotics.unit_level(ld.distributions.normal(2)), 4)
    0.0965
    """
    center, root = elliptical_form(distribution)
    return float(distribution._pdf(center + root[:1])[0])


@guarded
def population_ellipsoid(distribution: Distribution, alpha: float) -> PopulationEllipsoid:
    """Find the ellipsoid of greatest excess mass under a known law.

    It is the ellipsoid E that maximises

        P(E) − alpha · volume(E)

    This is equation (3a) of Nolan. Since the law has elliptical contours, E is the level set
    {f ≥ alpha}.

    Parameters
    ----------
    distribution : Distribution
        A law with elliptical contours in at most six dimensions, such as
        `ldtools.distributions.normal(2)`.
    alpha : float
        The level, a positive number below the peak of the density.

    Returns
    -------
    PopulationEllipsoid
        The true set.

    See Also
    --------
    ldtools.excess_mass_ellipsoid : Estimate it from a sample.
    ellipsoid_limit : The limit law of that estimate's error.

    References
    ----------
    Nolan, D. (1990). The excess-mass ellipsoid. Technical Report 216, Department of Statistics,
    University of California, Berkeley.

    Examples
    --------
    >>> import ldtools as ld
    >>> law = ld.distributions.normal(2)
    >>> ld.asymptotics.population_ellipsoid(law, ld.asymptotics.unit_level(law))
    PopulationEllipsoid(volume=3.142, mass=0.393, excess_mass=0.0902)
    """
    center, root = elliptical_form(distribution)

    def height(radius: float) -> float:
        return float(distribution._pdf(center + radius * root[:1])[0])

    return _grown(center, root, height, alpha)


@guarded
def population_sphere(distribution: Distribution, alpha: float) -> PopulationEllipsoid:
    """Find the ball of greatest excess mass under a known law.

    It is the ball B that maximises

        P(B) − alpha · volume(B)

    This is equation (4a) of Nolan. B is centred on the mode, and the density averages alpha
    over its surface.

    Parameters
    ----------
    distribution : Distribution
        A law with elliptical contours in at most six dimensions, such as
        `ldtools.distributions.normal(2)`.
    alpha : float
        The level, a positive number below the peak of the density.

    Returns
    -------
    PopulationEllipsoid
        The true ball. Its `root` is the radius times the identity.

    See Also
    --------
    ldtools.excess_mass_sphere : Estimate it from a sample.
    sphere_limit : The limit law of that estimate's error.

    References
    ----------
    Nolan, D. (1990). The excess-mass ellipsoid. Technical Report 216, Department of Statistics,
    University of California, Berkeley.

    Examples
    --------
    >>> import ldtools as ld
    >>> law = ld.distributions.normal(2)
    >>> ld.asymptotics.population_sphere(law, ld.asymptotics.unit_level(law))
    PopulationEllipsoid(volume=3.142, mass=0.393, excess_mass=0.0902)
    """
    center, root = elliptical_form(distribution)
    axes, nodes, weights = along_axes(root, *sphere_rule(distribution.d, EVEN_NODES, orthant=True))
    nodes = nodes @ axes.T
    scale = float(np.linalg.norm(root, 2))

    def height(radius: float) -> float:
        return float(distribution._pdf(center + radius * scale * nodes) @ weights / weights.sum())

    return _grown(center, scale * np.eye(distribution.d), height, alpha)


def _grown(
    center: Floats, root: Floats, height: Callable[[float], float], alpha: float
) -> PopulationEllipsoid:
    """Magnify the ellipsoid until the mean `height` of the density on it falls to alpha."""
    alpha, d, far = check_positive("alpha", alpha), len(center), 1.0
    if alpha >= height(0):
        raise ValueError(f"alpha must be below the density's peak, {height(0):.4g}, not {alpha:g}.")
    while height(far) > alpha:
        far *= 2
    radius = float(brentq(lambda radius: height(radius) - alpha, 0, far, xtol=1e-14))
    shells = quad(lambda r: height(r) * d * r ** (d - 1), 0, radius, epsabs=0, limit=200)[0]
    mass = shells * ball_volume(d) * float(np.linalg.det(root))
    return PopulationEllipsoid(center.copy(), radius * root, alpha, mass)
