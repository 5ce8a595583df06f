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
from ldtools.asymptotics._directions import MAX_DIMENSIONS, sphere_rule
from ldtools.distributions import Distribution
from ldtools.excess_mass._solvers.oval import Oval
from ldtools.excess_mass.ellipsoid import outline


@dataclass(frozen=True, eq=False)
class PopulationEllipsoid:
    """The set center + root @ (unit ball), where `root` is Λ₀. `mass` is its probability."""

    center: Floats
    root: Floats
    alpha: float
    mass: float

    @property
    def shape(self) -> Floats:
        return self.root @ self.root

    @property
    def volume(self) -> float:
        return ball_volume(len(self.center)) * float(np.linalg.det(self.root))

    @property
    def excess_mass(self) -> float:
        return self.mass - self.alpha * self.volume

    def contains(self, points: Table) -> Bools:
        return Oval(self.center, self.root).holds(as_points(points, len(self.center)))

    def outline(self, n_points: int = 120) -> Floats:
        """In the plane, a closed path round the boundary."""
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


def unit_level(distribution: Distribution) -> float:
    """The density on the contour at Mahalanobis distance 1: the paper's alpha."""
    center, root = elliptical_form(distribution)
    return float(distribution._pdf(center + root[:1])[0])


def population_ellipsoid(distribution: Distribution, alpha: float) -> PopulationEllipsoid:
    """Nolan's (3a). For an elliptical law it is the level set {f ≥ alpha}.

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


def population_sphere(distribution: Distribution, alpha: float) -> PopulationEllipsoid:
    """Nolan's (4a): the ball about the mode on whose surface the density averages alpha."""
    center, root = elliptical_form(distribution)
    nodes, weights = sphere_rule(distribution.d)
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
