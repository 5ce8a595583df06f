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
    """The standard normal law in d dimensions."""
    d = check_integer("d", d)
    return _named("Normal", f"normal(d={d})", [1], np.zeros((1, d)))


def tilted_normal() -> NormalMixture:
    """In the plane: a normal law with variances 2 and 1, and correlation 0.6."""
    return _named("Tilted normal", "tilted_normal()", [1], [[0, 0]], [_covariance(2, 1, 0.6)])


def two_bumps() -> NormalMixture:
    """On the line: ½ N(−2, 1) + ½ N(2, 0.7²)."""
    return _named("Two bumps", "two_bumps()", [1, 1], [-2, 2], [1, 0.49])


def claw() -> NormalMixture:
    """On the line: ½ N(0, 1), and five spikes of width 0.1 (Marron and Wand, 1992)."""
    return _named("Claw", "claw()", [5] + [1] * 5, [0, -1, -0.5, 0, 0.5, 1], [1] + [0.01] * 5)


def uniform() -> Distribution:
    """On the line: a plateau over [0, 1]."""
    return Uniform()


def triangular() -> Distribution:
    """On the line: 1 − |x|, with a corner at its mode."""
    return Triangular()


def exponential() -> Distribution:
    """On the line: e^(−x) from 0, with its mode at an edge."""
    return Gamma(1, "Exponential", "exponential()")


def skewed() -> Distribution:
    """On the line: the gamma density x² e^(−x) / 2."""
    return Gamma(3, "Skewed", "skewed()")


def bimodal() -> NormalMixture:
    """In the plane: two standard normals at (±2, 0)."""
    return _named("Bimodal", "bimodal()", [1, 1], [[-2, 0], [2, 0]])


def quadrimodal() -> NormalMixture:
    """In the plane: four standard normals at (±2, ±2)."""
    return _named("Quadrimodal", "quadrimodal()", [1] * 4, 2 * _CORNERS)


def fountain() -> NormalMixture:
    """In the plane: ½ N(0, I), and five narrow jets at (0, 0) and (±1, ±1)."""
    means = np.vstack([np.zeros((2, 2)), _CORNERS])
    return _named("Fountain", "fountain()", [5] + [1] * 5, means, [1] + [1 / 16] * 5)


def wand_jones_bimodal() -> NormalMixture:
    """In the plane: one tilted and one round bump (Wand and Jones, 1993)."""
    covariances = [_covariance(4 / 9, 4 / 9, 0.7), _covariance(4 / 9, 4 / 9)]
    means = [[1, -1], [-1, 1]]
    return _named("Wand–Jones bimodal", "wand_jones_bimodal()", [1, 1], means, covariances)


def wand_jones_trimodal() -> NormalMixture:
    """In the plane: two large bumps and a small one (Wand and Jones, 1993)."""
    covariances = [_covariance(9 / 25, 49 / 100, correlation) for correlation in (0.6, 0, 0)]
    means = [[-1.0, 0.0], [1, 2 / math.sqrt(3)], [1, -2 / math.sqrt(3)]]
    return _named("Wand–Jones trimodal", "wand_jones_trimodal()", [3, 3, 1], means, covariances)


def cauchy(d: int = 1) -> Distribution:
    """The spherical Cauchy law in d dimensions, with gamma = 1."""
    d = check_integer("d", d)
    return Student(1, d, "Cauchy", f"cauchy(d={d})")


def student(freedom: float = 2, d: int = 1) -> Distribution:
    """The spherical t law in d dimensions, with gamma = 1 / freedom."""
    freedom, d = check_positive("freedom", freedom), check_integer("d", d)
    return Student(freedom, d, f"Student's t({freedom:g})", f"student({freedom!r}, d={d})")


def burr() -> Distribution:
    """On the line: two bumps with tails of gamma = 1/3."""
    return Burr()


def elliptical() -> Distribution:
    """In the plane: a flat top, contours twice as wide as tall, and gamma = 1/3."""
    return Petals(0, 2, "Elliptical", "elliptical()")


def clover() -> Distribution:
    """In the plane: four leaves along the axes, and gamma = 1/3."""
    return Petals(0.8, 1, "Clover", "clover()")
