"""The limit of n^(1/3) times the error of the ellipsoid or sphere: Lemmas 4.1 to 4.3.

A change of the parameters moves the boundary in direction θ by h(θ), which is linear in the
change. The drift is an integral of h² over the directions, and the noise is a sum of independent
two-sided Brownian motions, one for each direction, read at h(θ).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import block_diag

from ldtools._core.arguments import check_integer, check_rng
from ldtools._core.runner import run_chunks
from ldtools._core.types import Floats, Ints, Seed
from ldtools._core.work_limit import guarded
from ldtools._kernels.excess_mass.field_argmax import field_argmax
from ldtools.asymptotics._directions import EVEN_NODES, along_axes, sphere_rule
from ldtools.asymptotics.population import (
    PopulationEllipsoid,
    elliptical_form,
    population_ellipsoid,
    population_sphere,
)
from ldtools.distributions import Distribution

_SAMPLED_DIRECTIONS = {1: 2, 2: 96, 3: 288}
_PATH_STEPS = 400


class _Boundary(NamedTuple):
    """h = moves @ change in each direction, and the variance there for each unit of |h|."""

    moves: Floats
    rates: Floats


@guarded
@dataclass(frozen=True, eq=False)
class CubeRootLimit:
    """The limit law of a fitted set, as returned by `ellipsoid_limit` and `sphere_limit`.

    The error of the parameters, times n^(1/3), tends in law to the change that maximises
    drift + Z. The drift is a negative quadratic form, and Z is a Gaussian process with mean 0.
    A change is a vector of p numbers, in the order of `names`.

    Attributes
    ----------
    truth : PopulationEllipsoid
        The set that the fitted sets tend to.
    names : tuple of str
        The p parameters. The shift of the centre, t1 to td, comes first. It is followed by the
        change s of a sphere's radius, or by the changes uij of an ellipsoid's Λ, diagonal
        first.
    drift_matrix : ndarray of shape (p, p)
        The matrix A for which the drift at a change v is v′ A v.
    """

    truth: PopulationEllipsoid
    names: tuple[str, ...]
    drift_matrix: Floats
    _boundary: Callable[[Floats, Floats], _Boundary] = field(repr=False)

    def drift(self, change: ArrayLike) -> float:
        """Evaluate the drift, which is the change in the true excess mass to second order.

        Parameters
        ----------
        change : array_like of shape (p,)
            The change of the parameters, in the order of `names`.

        Returns
        -------
        float
            The drift, which is negative unless the change is 0.
        """
        vector = self._checked(change)
        return float(vector @ self.drift_matrix @ vector)

    def covariance(self, first: ArrayLike, second: ArrayLike) -> float:
        """Evaluate the covariance of the noise Z at two changes.

        To first order, it is the probability that both changes add to the set or both remove
        from it.

        Parameters
        ----------
        first, second : array_like of shape (p,)
            The two changes of the parameters, in the order of `names`.

        Returns
        -------
        float
            The covariance of Z(first) and Z(second).
        """
        d = len(self.truth.center)
        moves, rates = self._boundary(*sphere_rule(d, max(20_000, 2 * 13 ** (d - 1))))
        h, other = moves @ self._checked(first), moves @ self._checked(second)
        return float(rates @ (np.minimum(np.abs(h), np.abs(other)) * (h * other > 0)))

    def sample(self, n: int, rng: Seed = None) -> Floats:
        """Draw from the limit law, in up to three dimensions.

        Each draw simulates Z in finitely many directions and searches for the argmax by
        annealing, so the draws are approximate.

        Parameters
        ----------
        n : int
            The number of draws.
        rng : int or numpy.random.Generator, optional
            The seed of the random numbers. Without one, every call gives new draws.

        Returns
        -------
        ndarray of shape (n, p)
            One draw in each row, in the order of `names`.
        """
        d, p = len(self.truth.center), len(self.names)
        if d not in _SAMPLED_DIRECTIONS:
            raise ValueError(f"The limit can be sampled in up to 3 dimensions, not {d}.")
        moves, rates = self._boundary(*sphere_rule(d, _SAMPLED_DIRECTIONS[d]))
        # In these coordinates the drift is −|v|², and Z has a variance of about |v|.
        basis = np.linalg.inv(np.linalg.cholesky(-self.drift_matrix)).T
        spread = float(rates @ np.linalg.norm(moves @ basis, axis=1)) / p**0.5
        basis *= spread ** (1 / 3)
        lengths = np.linalg.norm(moves @ basis, axis=1)
        step = (2 + p**0.5) / _PATH_STEPS
        loadings = np.ascontiguousarray((moves @ basis / lengths[:, None] / step).T)
        deviations = np.sqrt(rates * lengths * step)[:, None] / spread ** (2 / 3)
        streams = check_rng(rng).spawn(check_integer("n", n))

        def draw(stream: np.random.Generator) -> Floats:
            paths = (deviations * stream.standard_normal((len(rates), 2 * _PATH_STEPS))).cumsum(1)
            return basis @ field_argmax(loadings, paths, int(stream.integers(2**62)))

        def work(rows: slice, stop: Ints) -> list[Floats]:
            return [draw(stream) for stream in streams[rows] if not stop[0]]

        parts = run_chunks(work, len(streams), "limit", 1e-5 * len(streams) * p * len(rates))
        return np.array([row for part in parts for row in part])

    def _checked(self, change: ArrayLike) -> Floats:
        vector = np.asarray(change, dtype=float)
        if vector.shape != (len(self.names),) or not np.isfinite(vector).all():
            raise ValueError(
                f"A change must be {len(self.names)} numbers: {', '.join(self.names)}."
            )
        return vector

    def __repr__(self) -> str:
        return f"CubeRootLimit({', '.join(self.names)})"


def root_entries(d: int) -> list[tuple[int, int]]:
    """The entries of Λ in the paper's order."""
    return [(i, i) for i in range(d)] + [(i, j) for j in range(d) for i in range(j)]


def parameter_names(d: int) -> tuple[str, ...]:
    return *(f"t{i + 1}" for i in range(d)), *(f"u{i + 1}{j + 1}" for i, j in root_entries(d))


@guarded
def ellipsoid_limit(distribution: Distribution, alpha: float) -> CubeRootLimit:
    """Give the limit law of the error of the excess-mass ellipsoid.

    Let the density be f(x) = g((x − μ₀)′ Λ₀⁻² (x − μ₀)), with g(1) = alpha. A change t of the
    centre and U of Λ moves the boundary, in the direction θ of the unit sphere, by
    h(θ) = θ′Λ₀⁻¹(t + Uθ). Then n^(1/3) (μ_n − μ₀, Λ_n − Λ₀) tends in law to the (t, U) that
    maximises drift + Z, where Z is a Gaussian process with mean 0 and

        drift      = det(Λ₀) g′(1) ∫ h(θ)² dθ
        Cov(Z, Z*) = alpha det(Λ₀) ∫ min(|h|, |h*|) 1{h h* > 0} dθ

    This is Lemma 4.3 of Nolan, with its misprints corrected.

    Parameters
    ----------
    distribution : Distribution
        A law with elliptical contours in at most six dimensions, such as
        `ldtools.distributions.normal(2)`.
    alpha : float
        The level, a positive number below the peak of the density.

    Returns
    -------
    CubeRootLimit
        The limit, with the methods `drift`, `covariance` and `sample`.

    See Also
    --------
    sphere_limit : The limit for the sphere.
    ldtools.excess_mass_ellipsoid : The estimate whose error this describes.

    References
    ----------
    Nolan, D. (1990). The excess-mass ellipsoid. Technical Report 216, Department of Statistics,
    University of California, Berkeley.

    Kim, J. and Pollard, D. (1990). Cube root asymptotics. The Annals of Statistics 18, 191–219.

    Examples
    --------
    >>> import ldtools as ld
    >>> limit = ld.asymptotics.ellipsoid_limit(ld.distributions.normal(2), 0.1)
    >>> limit, limit.sample(3, rng=0).shape
    (CubeRootLimit(t1, t2, u11, u22, u12), (3, 5))
    """
    truth = population_ellipsoid(distribution, alpha)
    d, size, inverse = distribution.d, np.linalg.det(truth.root), np.linalg.inv(truth.root)

    def boundary(nodes: Floats, weights: Floats) -> _Boundary:
        normals = nodes @ inverse
        bends = [
            normals[:, i] * nodes[:, j] + (i != j) * normals[:, j] * nodes[:, i]
            for i, j in root_entries(d)
        ]
        return _Boundary(np.column_stack([normals, *bends]), truth.alpha * size * weights)

    nodes, weights = sphere_rule(d)
    moves = boundary(nodes, weights).moves
    # The slope of the density along Λ₀θ is 2 g′(1).
    slope = distribution._gradient(truth.center + truth.root[:1])[0] @ truth.root[0]
    drift = size * slope / 2 * (moves.T * weights) @ moves
    return CubeRootLimit(truth, parameter_names(d), drift, boundary)


@guarded
def sphere_limit(distribution: Distribution, alpha: float) -> CubeRootLimit:
    """Give the limit law of the error of the excess-mass sphere.

    Let the true sphere have radius r. A change t of the centre and s of the radius moves the
    boundary, in the direction θ of the unit sphere, by h(θ) = θ′t + s. The error, times
    n^(1/3), tends in law to the (t, s) that maximises drift + Z, where Z is a Gaussian process
    with mean 0. With the density f and its outward slope f_r taken on the true sphere,

        drift      = ½ r^(d−1) ∫ (f_r h² + (f − alpha) ((d − 1) h² + (θ′t)²) / r) dθ
        Cov(Z, Z*) = r^(d−1) ∫ f min(|h|, |h*|) 1{h h* > 0} dθ

    For a spherical law f equals alpha all over the sphere, so the second term of the drift
    vanishes. These are Lemmas 4.1 and 4.2 of Nolan, with the misprints corrected.

    Parameters
    ----------
    distribution : Distribution
        A law with elliptical contours in at most six dimensions, such as
        `ldtools.distributions.normal(2)`.
    alpha : float
        The level, a positive number below the peak of the density.

    Returns
    -------
    CubeRootLimit
        The limit, with the methods `drift`, `covariance` and `sample`.

    See Also
    --------
    ellipsoid_limit : The limit for the ellipsoid.
    ldtools.excess_mass_sphere : The estimate whose error this describes.

    References
    ----------
    Nolan, D. (1990). The excess-mass ellipsoid. Technical Report 216, Department of Statistics,
    University of California, Berkeley.

    Kim, J. and Pollard, D. (1990). Cube root asymptotics. The Annals of Statistics 18, 191–219.

    Examples
    --------
    >>> import ldtools as ld
    >>> law = ld.distributions.normal(2)
    >>> limit = ld.asymptotics.sphere_limit(law, ld.asymptotics.unit_level(law))
    >>> limit, round(limit.drift([0, 0, 1]), 3)
    (CubeRootLimit(t1, t2, s), -0.303)
    """
    truth, d = population_sphere(distribution, alpha), distribution.d
    radius, root = float(truth.root[0, 0]), elliptical_form(distribution)[1]

    def boundary(nodes: Floats, weights: Floats) -> _Boundary:
        axes, nodes, weights = along_axes(root, nodes, weights)
        heights = distribution._pdf(truth.center + radius * nodes @ axes.T)
        moves = np.column_stack([nodes @ axes.T, np.ones(len(nodes))])
        return _Boundary(moves, heights * weights * radius ** (d - 1))

    # Along the principal axes the density is even in each coordinate, so the drift is diagonal.
    axes, nodes, weights = along_axes(root, *sphere_rule(d, EVEN_NODES, orthant=True))
    outward, areas = nodes @ axes.T, weights * radius ** (d - 1)
    surplus = (distribution._pdf(truth.center + radius * outward) - truth.alpha) / radius
    slopes = np.sum(distribution._gradient(truth.center + radius * outward) * outward, axis=1)
    # A shift along the surface draws it in, by (|t|² − (θ′t)²) / 2r. The surplus sums to 0.
    shifts = (areas * (slopes + d * surplus)) @ nodes**2
    drift = block_diag((axes * shifts) @ axes.T, areas @ slopes) / 2
    return CubeRootLimit(truth, (*parameter_names(d)[:d], "s"), drift, boundary)
