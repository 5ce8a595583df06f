"""Densities on the line with an edge, a corner or a plateau: where the smooth theory bends."""

import math

import numpy as np
from scipy.special import gammainc, gammaincinv

from ldtools._core.types import Floats
from ldtools.distributions.base import Distribution


class Uniform(Distribution):
    """Flat on [0, 1], so it has no strict mode."""

    d, name, source, detail = 1, "Uniform", "uniform()", 0.25

    def __init__(self) -> None:
        self.bounds = np.array([[-0.25], [1.25]])

    def _pdf(self, points: Floats) -> Floats:
        return ((points[:, 0] >= 0) & (points[:, 0] <= 1)).astype(float)

    def _gradient(self, points: Floats) -> Floats:
        return np.zeros_like(points)

    def _sample(self, n: int, random: np.random.Generator) -> Floats:
        return random.random((n, 1))

    def _modes(self) -> Floats:
        return np.empty((0, 1))

    def _cdf(self, x: Floats) -> Floats:
        return np.clip(x, 0, 1)

    def _knots(self) -> Floats:
        return np.array([0.0, 1.0])


class Triangular(Distribution):
    """The density 1 − |x| on [−1, 1]."""

    d, name, source, detail = 1, "Triangular", "triangular()", 0.4

    def __init__(self) -> None:
        self.bounds = np.array([[-1.25], [1.25]])

    def _pdf(self, points: Floats) -> Floats:
        return np.asarray(np.maximum(1 - np.abs(points[:, 0]), 0))

    def _gradient(self, points: Floats) -> Floats:
        return np.where(np.abs(points) < 1, -np.sign(points), 0.0)

    def _sample(self, n: int, random: np.random.Generator) -> Floats:
        return random.triangular(-1, 0, 1, (n, 1))

    def _modes(self) -> Floats:
        return np.zeros((1, 1))

    def _cdf(self, x: Floats) -> Floats:
        tail = np.maximum(1 - np.abs(x), 0) ** 2 / 2
        return np.asarray(np.where(x < 0, tail, 1 - tail))

    def _knots(self) -> Floats:
        return np.array([-1.0, 0.0, 1.0])


class Gamma(Distribution):
    """The gamma law with a whole-number shape and scale 1."""

    d, detail = 1, 0.7

    def __init__(self, shape: int, name: str, source: str) -> None:
        self.shape, self.name, self.source = shape, name, source
        self.bounds = np.array([[-1.0], [gammaincinv(shape, 0.997)]])

    def _pdf(self, points: Floats) -> Floats:
        return _gamma_density(self.shape, points[:, 0])

    def _gradient(self, points: Floats) -> Floats:
        rise = _gamma_density(self.shape - 1, points) if self.shape > 1 else 0.0
        return rise - _gamma_density(self.shape, points)

    def _sample(self, n: int, random: np.random.Generator) -> Floats:
        return random.gamma(self.shape, size=(n, 1))

    def _modes(self) -> Floats:
        return np.array([[self.shape - 1.0]])

    def _cdf(self, x: Floats) -> Floats:
        return np.asarray(gammainc(self.shape, np.maximum(x, 0)))

    def _knots(self) -> Floats:
        return np.array([0.0, 2, 5, 9, 15, 25, 45])


def _gamma_density(shape: int, x: Floats) -> Floats:
    inside = np.clip(x, 0, 1000)
    return np.where(x >= 0, inside ** (shape - 1) * np.exp(-inside) / math.gamma(shape), 0.0)
