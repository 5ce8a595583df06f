"""The named test distributions."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ldtools._core.arguments import check_integer, check_positive
from ldtools.distributions._heavy_tails import Burr, Petals, Student
from ldtools.distributions._shapes import Gamma, Triangular, Uniform
from ldtools.distributions.base import Distribution
from ldtools.distributions.mixture import NormalMixture

_CORNERS = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])


def _named(
    name: str, source: str, weights: ArrayLike, means: ArrayLike, covariances: ArrayLike = 1.0
) -> NormalMixture:
    mixture = NormalMixture(weights, means, covariances, name=name)
    mixture.source = source
    return mixture


def _covariance(first: float, second: float, correlation: float = 0.0) -> list[list[float]]:
    between = correlation * math.sqrt(first * second)
    return [[first, between], [between, second]]


def normal(d: int = 1) -> NormalMixture:
    """Make the standard normal law N(0, I).

    Parameters
    ----------
    d : int, default 1
        The number of dimensions.

    Returns
    -------
    NormalMixture
        A mixture of one component, with its mode at the origin.
    """
    d = check_integer("d", d)
    return _named("Normal", f"normal(d={d})", [1], np.zeros((1, d)))


def tilted_normal() -> NormalMixture:
    """Make a normal law in the plane with variances 2 and 1, and correlation 0.6.

    Returns
    -------
    NormalMixture
        A mixture of one component, with its mode at the origin.
    """
    return _named("Tilted normal", "tilted_normal()", [1], [[0, 0]], [_covariance(2, 1, 0.6)])


def two_bumps() -> NormalMixture:
    """Make the mixture ½ N(−2, 1) + ½ N(2, 0.7²) on the line.

    Returns
    -------
    NormalMixture
        A law with two modes, of which the right one is higher.
    """
    return _named("Two bumps", "two_bumps()", [1, 1], [-2, 2], [1, 0.49])


def claw() -> NormalMixture:
    """Make the claw density on the line: five narrow spikes on a normal law.

        ½ N(0, 1) + Σ (1/10) N(μ, 0.1²),   μ = −1, −0.5, 0, 0.5, 1

    Returns
    -------
    NormalMixture
        A law with five modes.

    References
    ----------
    Marron, J. S. and Wand, M. P. (1992). Exact mean integrated squared error. The Annals of
    Statistics 20(2), 712–736.
    """
    return _named("Claw", "claw()", [5] + [1] * 5, [0, -1, -0.5, 0, 0.5, 1], [1] + [0.01] * 5)


def uniform() -> Distribution:
    """Make the uniform law on [0, 1].

    Returns
    -------
    Distribution
        A law whose density is a plateau, so it has no strict mode.
    """
    return Uniform()


def triangular() -> Distribution:
    """Make the law with density 1 − |x| on [−1, 1].

    Returns
    -------
    Distribution
        A law whose density has a corner at its mode, 0.
    """
    return Triangular()


def exponential() -> Distribution:
    """Make the law with density e^(−x) for x ≥ 0.

    Returns
    -------
    Distribution
        A law whose mode, 0, is at the edge of its support.
    """
    return Gamma(1, "Exponential", "exponential()")


def skewed() -> Distribution:
    """Make the gamma law with density x² e^(−x) / 2 for x ≥ 0.

    Returns
    -------
    Distribution
        A law with its mode at 2 and a long right tail.
    """
    return Gamma(3, "Skewed", "skewed()")


def bimodal() -> NormalMixture:
    """Make an equal mixture of two standard normal laws, centred at (±2, 0).

    Returns
    -------
    NormalMixture
        A law in the plane with two modes.
    """
    return _named("Bimodal", "bimodal()", [1, 1], [[-2, 0], [2, 0]])


def quadrimodal() -> NormalMixture:
    """Make an equal mixture of four standard normal laws, centred at (±2, ±2).

    Returns
    -------
    NormalMixture
        A law in the plane with four modes.
    """
    return _named("Quadrimodal", "quadrimodal()", [1] * 4, 2 * _CORNERS)


def fountain() -> NormalMixture:
    """Make the fountain density in the plane: five narrow jets on a normal law.

        ½ N(0, I) + Σ (1/10) N(μ, I/16),   μ = (0, 0) and (±1, ±1)

    Returns
    -------
    NormalMixture
        A law with five modes.
    """
    means = np.vstack([np.zeros((2, 2)), _CORNERS])
    return _named("Fountain", "fountain()", [5] + [1] * 5, means, [1] + [1 / 16] * 5)


def wand_jones_bimodal() -> NormalMixture:
    """Make a mixture of one tilted and one round bump in the plane.

    With N(μ₁, μ₂; σ₁², σ₂², ρ) a normal law, it is

        ½ N(1, −1; 4/9, 4/9, 0.7) + ½ N(−1, 1; 4/9, 4/9, 0)

    Returns
    -------
    NormalMixture
        A law with two modes.

    References
    ----------
    Wand, M. P. and Jones, M. C. (1993). Comparison of smoothing parameterizations in bivariate
    kernel density estimation. Journal of the American Statistical Association 88(422), 520–528.
    """
    covariances = [_covariance(4 / 9, 4 / 9, 0.7), _covariance(4 / 9, 4 / 9)]
    means = [[1, -1], [-1, 1]]
    return _named("Wand–Jones bimodal", "wand_jones_bimodal()", [1, 1], means, covariances)


def wand_jones_trimodal() -> NormalMixture:
    """Make a mixture of two large bumps and a small one in the plane.

    With N(μ₁, μ₂; σ₁², σ₂², ρ) a normal law, it is

        3/7 N(−1, 0; 9/25, 49/100, 0.6)
        + 3/7 N(1, 2/√3; 9/25, 49/100, 0)
        + 1/7 N(1, −2/√3; 9/25, 49/100, 0)

    Returns
    -------
    NormalMixture
        A law with three modes.

    References
    ----------
    Wand, M. P. and Jones, M. C. (1993). Comparison of smoothing parameterizations in bivariate
    kernel density estimation. Journal of the American Statistical Association 88(422), 520–528.
    """
    covariances = [_covariance(9 / 25, 49 / 100, correlation) for correlation in (0.6, 0, 0)]
    means = [[-1.0, 0.0], [1, 2 / math.sqrt(3)], [1, -2 / math.sqrt(3)]]
    return _named("Wand–Jones trimodal", "wand_jones_trimodal()", [3, 3, 1], means, covariances)


def cauchy(d: int = 1) -> Distribution:
    """Make the spherical Cauchy law.

        f(x) ∝ (1 + ‖x‖²)^(−(d + 1)/2)

    Parameters
    ----------
    d : int, default 1
        The number of dimensions.

    Returns
    -------
    Distribution
        A law with heavy tails, whose extreme value index is gamma = 1.
    """
    d = check_integer("d", d)
    return Student(1, d, "Cauchy", f"cauchy(d={d})")


def student(freedom: float = 2, d: int = 1) -> Distribution:
    """Make the spherical t law.

        f(x) ∝ (1 + ‖x‖² / freedom)^(−(freedom + d)/2)

    Parameters
    ----------
    freedom : float, default 2
        The degrees of freedom, a positive number.
    d : int, default 1
        The number of dimensions.

    Returns
    -------
    Distribution
        A law with heavy tails, whose extreme value index is gamma = 1 / freedom.
    """
    freedom, d = check_positive("freedom", freedom), check_integer("d", d)
    return Student(freedom, d, f"Student's t({freedom:g})", f"student({freedom!r}, d={d})")


def burr() -> Distribution:
    """Make a symmetric law of Burr's type on the line.

        f(x) = 3 |x|⁵ / (2 (1 + x⁶)^(3/2))

    Returns
    -------
    Distribution
        A law with two modes and heavy tails, whose extreme value index is gamma = 1/3.

    References
    ----------
    Einmahl, J. H. J., Li, J. and Liu, R. Y. (2015). Bridging centrality and extremity: refining
    empirical data depth using extreme value statistics. The Annals of Statistics 43(6),
    2738–2765.
    """
    return Burr()


def elliptical() -> Distribution:
    """Make a flat-topped law in the plane, whose contours are twice as wide as tall.

        f(x, y) = 3 s⁴ / (4π (1 + s⁶)^(3/2)),   s = max(√(x²/4 + y²), r₀)

    The radius r₀ ≈ 1.248 of the flat top makes the density integrate to 1.

    Returns
    -------
    Distribution
        A law with no strict mode and heavy tails, whose extreme value index is gamma = 1/3.

    References
    ----------
    Einmahl, J. H. J., Li, J. and Liu, R. Y. (2015). Bridging centrality and extremity: refining
    empirical data depth using extreme value statistics. The Annals of Statistics 43(6),
    2738–2765.
    """
    return Petals(0, 2, "Elliptical", "elliptical()")


def clover() -> Distribution:
    """Make a law in the plane with four leaves along the axes.

    In polar coordinates (r, θ), with r₀ ≈ 1.248 and s = max(r, r₀), the density is

        f = 3 s⁴ (1 + 0.8 (r/s) cos 4θ) / (2π (1 + s⁶)^(3/2))

    Returns
    -------
    Distribution
        A law with four modes and heavy tails, whose extreme value index is gamma = 1/3.

    References
    ----------
    Einmahl, J. H. J., Li, J. and Liu, R. Y. (2015). Bridging centrality and extremity: refining
    empirical data depth using extreme value statistics. The Annals of Statistics 43(6),
    2738–2765.
    """
    return Petals(0.8, 1, "Clover", "clover()")
