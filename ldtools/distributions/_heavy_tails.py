"""Laws with heavy tails, from Section 2.3 of Einmahl, Li and Liu."""

import math
from functools import cache

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq
from scipy.special import stdtr

from ldtools._core.types import Floats
from ldtools.distributions._polar_rule import gauss_rule
from ldtools.distributions.base import Distribution

_FAR_KNOTS = np.concatenate([-(2.0 ** np.arange(24, -2, -1)), [0], 2.0 ** np.arange(-1, 25)])
_FAR = 1e30

# The radius of the flat top of the elliptical and clover laws: the one that gives them mass 1.
_TOP = float(brentq(lambda r: (1 + 2.5 * r**6) / (1 + r**6) ** 1.5 - 1, 1, 2, xtol=1e-15))
_TOP_HEIGHT = 3 * _TOP**4 / (1 + _TOP**6) ** 1.5


class Student(Distribution):
    """The spherical t law. With one degree of freedom it is Cauchy's."""

    detail = 0.6

    def __init__(self, freedom: float, d: int, name: str, source: str) -> None:
        self.freedom, self.d, self.name, self.source = freedom, d, name, source
        self.bounds = np.outer([-1, 1], np.full(d, 3 + 5 / freedom))

    def _elliptical(self) -> tuple[Floats, Floats]:
        return np.zeros(self.d), np.eye(self.d)

    def _pdf(self, points: Floats) -> Floats:
        power = (self.freedom + self.d) / 2
        peak = math.lgamma(power) - math.lgamma(self.freedom / 2)
        peak -= self.d / 2 * math.log(self.freedom * math.pi)
        return np.asarray(np.exp(peak - power * np.log1p(_radii(points) ** 2 / self.freedom)))

    def _gradient(self, points: Floats) -> Floats:
        pull = (self.freedom + self.d) / (self.freedom + _radii(points) ** 2)
        return np.asarray(-(self._pdf(points) * pull)[:, None] * points)

    def _sample(self, n: int, random: np.random.Generator) -> Floats:
        normals = random.standard_normal((n, self.d))
        return np.asarray(normals / np.sqrt(random.chisquare(self.freedom, (n, 1)) / self.freedom))

    def _modes(self) -> Floats:
        return np.zeros((1, self.d))

    def _cdf(self, x: Floats) -> Floats:
        return np.asarray(stdtr(self.freedom, x))

    def _knots(self) -> Floats:
        return _FAR_KNOTS

    def _beyond(self, normals: Floats, offsets: Floats) -> Floats:
        return self._cdf(-offsets)

    def _depth(self, points: Floats) -> Floats:
        return self._cdf(-np.hypot.reduce(np.abs(points), axis=1))


class Burr(Distribution):
    """On the line: 3|x|⁵ / 2(1 + x⁶)^(3/2)."""

    d, name, source, detail = 1, "Burr", "burr()", 0.25

    def __init__(self) -> None:
        self.bounds = np.array([[-4.0], [4.0]])

    def _pdf(self, points: Floats) -> Floats:
        r = _radii(points)
        return np.asarray(1.5 * r**5 / (1 + r**6) ** 1.5)

    def _gradient(self, points: Floats) -> Floats:
        r = _radii(points)[:, None]
        return np.asarray(
            np.sign(points) * 1.5 * r**4 * (5 - 4 * r**6) / (1 + r**6) / (1 + r**6) ** 1.5
        )

    def _sample(self, n: int, random: np.random.Generator) -> Floats:
        return np.asarray(_burr_radius(1 - random.random((n, 1))) * random.choice([-1, 1], (n, 1)))

    def _modes(self) -> Floats:
        return np.asarray(np.array([[-1], [1]]) * 1.25 ** (1 / 6))

    def _saddles(self) -> Floats:
        return np.zeros((1, 1))

    def _cdf(self, x: Floats) -> Floats:
        tail = 0.5 / np.sqrt(1 + np.clip(x, -_FAR, _FAR) ** 6)
        return np.asarray(np.where(x < 0, tail, 1 - tail))

    def _knots(self) -> Floats:
        return _FAR_KNOTS

    def _beyond(self, normals: Floats, offsets: Floats) -> Floats:
        return self._cdf(-offsets)


class Petals(Distribution):
    """A flat-topped round law with gamma = 1/3, times 1 + ripple · cos 4θ, stretched along x.

    On the top the ripple grows in proportion to the radius.
    """

    d, detail = 2, 0.4

    def __init__(self, ripple: float, width: float, name: str, source: str) -> None:
        self.ripple, self.name, self.source = ripple, name, source
        self._stretch = np.array([width, 1.0])
        self.bounds = np.outer([-4, 4], self._stretch)

    def _elliptical(self) -> tuple[Floats, Floats] | None:
        return None if self.ripple else (np.zeros(2), np.diag(1.5 * self._stretch))

    def _polar(self, points: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """The radius, the angle, the round density and the ripple's depth."""
        z = points / self._stretch
        r = _radii(z)
        height = np.where(r < _TOP, _TOP_HEIGHT, 3 * r**4 / (1 + r**6) ** 1.5)
        height /= 2 * np.pi * self._stretch[0]
        return r, np.arctan2(z[:, 1], z[:, 0]), height, self.ripple * np.minimum(r / _TOP, 1)

    def _pdf(self, points: Floats) -> Floats:
        _, angle, height, ripple = self._polar(points)
        return np.asarray(height * (1 + ripple * np.cos(4 * angle)))

    def _gradient(self, points: Floats) -> Floats:
        r, angle, height, ripple = self._polar(points)
        wave = ripple * np.cos(4 * angle)
        outward = np.where(r < _TOP, wave, (1 + wave) * (4 - 9 * r**6 / (1 + r**6)))
        slope = (outward - 4j * ripple * np.sin(4 * angle)) * np.exp(1j * angle)
        slope *= height / np.maximum(r, 1e-300)
        return np.asarray(np.column_stack([slope.real, slope.imag]) / self._stretch)

    def _sample(self, n: int, random: np.random.Generator) -> Floats:
        beyond = 1 - random.random(n)
        on_top = np.sqrt(2 * (1 - beyond) / _TOP_HEIGHT)
        r = np.where(on_top < _TOP, on_top, _burr_radius(beyond))
        ripple, angle, waiting = self.ripple * np.minimum(r / _TOP, 1), np.empty(n), np.arange(n)
        while len(waiting):
            angle[waiting] = random.uniform(0, 2 * np.pi, len(waiting))
            chance = (1 + ripple[waiting] * np.cos(4 * angle[waiting])) / (1 + self.ripple)
            waiting = waiting[random.random(len(waiting)) >= chance]
        return np.asarray(np.column_stack([r * np.cos(angle), r * np.sin(angle)]) * self._stretch)

    def _modes(self) -> Floats:
        return _TOP * np.vstack([np.eye(2), -np.eye(2)]) if self.ripple else np.empty((0, 2))

    def _beyond(self, normals: Floats, offsets: Floats) -> Floats:
        x, y = (normals * self._stretch).T
        w = offsets / np.hypot(x, y)
        plain, rippled = np.moveaxis(_halfplane_masses(np.abs(w)), -1, 0)
        mass = plain + self.ripple * np.cos(4 * np.arctan2(y, x)) * rippled
        return np.asarray(np.where(w < 0, 1 - mass, mass))

    def _depth(self, points: Floats) -> Floats:
        if self.ripple:
            return super()._depth(points)
        return _halfplane_masses(_radii(points / self._stretch))[:, 0]


def _radii(points: Floats) -> Floats:
    return np.asarray(np.minimum(np.hypot.reduce(np.abs(points), axis=1), _FAR))


def _burr_radius(beyond: Floats) -> Floats:
    return np.asarray((beyond**-2 - 1) ** (1 / 6))


def _halfplane_masses(w: Floats) -> Floats:
    """The mass of {x ≥ w} under the round law, and under it times the ripple: shape (..., 2)."""
    w = np.minimum(w, _FAR)
    return np.asarray(_mass_table()(w / (1 + w)) / (1 + w[..., None] ** 3))


@cache
def _mass_table() -> CubicSpline:
    """The mass beyond a radius is known, which leaves an integral over the angle."""
    knots = np.linspace(0, 1 - 1e-7, 2000)
    w = (knots / (1 - knots))[:, None, None]
    leaves_top = np.arccos(np.minimum(w / _TOP, 1))
    starts = np.concatenate([0 * w, leaves_top], axis=1)
    widths = np.concatenate([leaves_top, np.pi / 2 - leaves_top], axis=1)
    nodes, weights = gauss_rule(96)
    angle = starts + widths * nodes
    r = np.minimum(w / np.cos(angle), _FAR)
    inner, outer = np.minimum(r, _TOP), (1 + np.maximum(r, _TOP) ** 6) ** -0.5
    plain = outer + _TOP_HEIGHT * (_TOP**2 - inner**2) / 2
    rippled = (outer + _TOP_HEIGHT * (_TOP**3 - inner**3) / (3 * _TOP)) * np.cos(4 * angle)
    masses = [np.sum(part * widths * weights, axis=(1, 2)) / np.pi for part in (plain, rippled)]
    return CubicSpline(knots, np.column_stack(masses) * (1 + w[:, 0] ** 3))
