"""An ellipsoid in working coordinates, and the problem that the solvers are set."""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from ldtools._core.arguments import check_integer
from ldtools._core.types import Bools, Floats, Ints
from ldtools._core.whitening import covariance_root
from ldtools._kernels.excess_mass.objective import (
    TOUCH,
    Objective,
    best_scale,
    first_spanning,
    score,
)


@cache
def upper_triangle(d: int) -> tuple[Ints, Ints]:
    rows, columns = np.triu_indices(d)
    return rows, columns


def outline(center: Floats, root: Floats, n_points: int = 120) -> Floats:
    """A closed path round the ellipse center + root @ (unit disc)."""
    if len(center) != 2:
        raise ValueError(
            f"Only an ellipse in the plane has an outline; this has d = {len(center)}."
        )
    angles = np.linspace(0, 2 * np.pi, check_integer("n_points", n_points, least=4))
    return np.asarray(center + np.column_stack([np.cos(angles), np.sin(angles)]) @ root.T)


class Oval(NamedTuple):
    """The image of the unit ball under z → center + root @ z."""

    center: Floats
    root: Floats

    @property
    def size(self) -> float:
        """The volume, in unit balls."""
        return abs(float(np.linalg.det(self.root)))

    def local(self, points: Floats) -> Floats:
        """The z of each point, as columns."""
        return np.asarray(np.linalg.inv(self.root) @ (points - self.center).T)

    def forms(self, points: Floats) -> Floats:
        """|z|² for each point."""
        z = self.local(points)
        return np.asarray(np.einsum("an,an->n", z, z))

    def holds(self, points: Floats) -> Bools:
        return self.forms(points) <= 1 + 4 * TOUCH

    def magnified(self, square: float) -> "Oval":
        return Oval(self.center, self.root * math.sqrt(square))


class Fit(NamedTuple):
    gain: float
    oval: Oval


def best_of(fits: list[Fit]) -> Fit:
    return ranked(fits)[0]


def ranked(fits: list[Fit]) -> list[Fit]:
    """Best first. Gains that agree but for rounding keep their order."""
    return sorted(fits, key=lambda fit: -round(fit.gain, 6))


@dataclass(frozen=True, eq=False)
class Problem:
    """Distinct `points` that stand for `weights` rows each, and what to maximise over them.

    Only sets whose points give them a positive least volume take part: the points in an
    ellipsoid must span the space, and a sphere needs two. Any other set gains −inf.
    """

    points: Floats
    weights: Ints
    objective: Objective
    is_round: bool

    @property
    def n(self) -> int:
        return int(self.points.shape[0])

    @property
    def d(self) -> int:
        return int(self.points.shape[1])

    @property
    def rank(self) -> int:
        return 1 if self.is_round else self.d

    def judge(self, oval: Oval) -> Fit:
        held = np.flatnonzero(oval.holds(self.points))
        if first_spanning(self.points, held, self.rank) == len(held):
            return Fit(-math.inf, oval)
        return Fit(score(int(self.weights[held].sum()), oval.size, self.objective), oval)

    def rescale(self, oval: Oval) -> Fit:
        """The best set of the same centre and shape."""
        forms = oval.forms(self.points)
        order = np.argsort(forms)
        first, counts = first_spanning(self.points, order, self.rank), self.weights[order].cumsum()
        gain, square = best_scale(forms[order], counts, first, oval.size, self.d, self.objective)
        return Fit(gain, oval.magnified(square))

    def moments(self, members: Ints) -> Oval | None:
        """The ellipsoid of these points' mean and covariance; None if they are flat."""
        points = self.points[members]
        center = points.mean(axis=0)
        if first_spanning(self.points, members, self.rank) == len(members):
            return None
        if self.is_round:
            return Oval(center, np.eye(self.d) * (points - center).std())
        return Oval(center, covariance_root(points - center))
