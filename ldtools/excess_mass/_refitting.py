"""How each kind of set is fitted again to resampled rows, cheaply and in working coordinates."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from ldtools._core.types import Floats
from ldtools._kernels.excess_mass.intervals import best_intervals
from ldtools._kernels.excess_mass.objective import Objective
from ldtools.excess_mass._line import SortedLine
from ldtools.excess_mass._solvers.oval import Oval, Problem, best_of
from ldtools.excess_mass._solvers.search import anneal
from ldtools.excess_mass._solvers.starts import local_starts, whole_sample
from ldtools.excess_mass._solvers.workspace import Workspace

_STEPS = 400
_RIVAL_STARTS = 16


class Pieces(NamedTuple):
    """Ellipsoids, or intervals, as centres (..., k, d) and roots (..., k, d, d)."""

    centers: Floats
    roots: Floats

    @classmethod
    def of(cls, oval: Oval) -> "Pieces":
        return cls(oval.center[None], oval.root[None])

    @classmethod
    def between(cls, ends: Floats) -> "Pieces":
        left, right = np.reshape(ends, (-1, 2)).T
        return cls((left / 2 + right / 2)[:, None], (right / 2 - left / 2)[:, None, None])

    @property
    def semi_axes(self) -> Floats:
        return np.asarray(np.linalg.svd(self.roots, compute_uv=False), dtype=float)

    @property
    def ends(self) -> Floats:
        return np.asarray(self.centers + self.roots[..., 0] * [-1, 1])

    def forms(self, rows: Floats) -> Floats:
        """The squared distance of each row from each centre, in radii: shape (k, m)."""
        z = np.linalg.inv(self.roots) @ (rows.T - self.centers[:, :, None])
        return np.asarray(np.einsum("kam,kam->km", z, z))

    def is_like(self, other: "Pieces") -> bool:
        """Whether each piece and its counterpart hold one another's centres."""
        pairs = (self, other), (other, self)
        return all(
            np.linalg.det(a.roots).all() and a.forms(b.centers).diagonal().max() <= 1
            for a, b in pairs
        )


class Refitter(Protocol):
    """A fitted set, its `rows`, and the way to fit it to others."""

    @property
    def rows(self) -> Floats: ...

    @property
    def fit(self) -> Pieces: ...

    @property
    def to_data(self) -> Floats:
        """The matrix that takes a step here to a step in the data's units."""

    @property
    def share(self) -> float:
        """The share of the rows that the set must hold, or 0 if it is free."""

    def near(self, rows: Floats, n: int, random: np.random.Generator) -> Pieces | None:
        """The best set near the fit, given the nearby rows of a sample of n. None if too few."""

    def anywhere(self, rows: Floats) -> Pieces | None:
        """The winner on a whole sample, wherever it lies."""


Rule = Callable[[Floats, int], Floats]
"""From sorted values, which are part of a sample of n, to the ends of the best intervals."""


@dataclass(frozen=True, eq=False)
class LineRefitter:
    """On the line every solver is exact and quick, so each refit is too."""

    line: SortedLine
    ends: Floats
    rule: Rule
    share: float = 0.0

    @cached_property
    def rows(self) -> Floats:
        return np.repeat(self.line.cloud.sites, self.line.cloud.copies, axis=0)

    @cached_property
    def fit(self) -> Pieces:
        return Pieces.between(self.line.cloud.place(self.ends.reshape(-1, 1)))

    @property
    def to_data(self) -> Floats:
        return np.array([[1 / self.line.unit]])

    def near(self, rows: Floats, n: int, random: object = None) -> Pieces | None:
        is_enough = len(rows) >= self.ends.size
        return Pieces.between(self.rule(np.sort(rows[:, 0]), n)) if is_enough else None

    def anywhere(self, rows: Floats) -> Pieces | None:
        return self.near(rows, len(rows))


def most_gain(values: Floats, n: int, *, price: float, n_intervals: int) -> Floats:
    """`price` is the share of the rows that a unit of length costs."""
    return values[best_intervals(values, np.ones(len(values)), price * n, n_intervals, 0.0)]


def least_length(values: Floats, n: int, *, share: float) -> Floats:
    span = max(1, math.ceil(share * n - 1e-9) - 1)
    first = np.argmin(values[span:] - values[:-span])
    return values[[first, first + span]]


def most_rows(values: Floats, n: int, *, length: float) -> Floats:
    lasts = np.searchsorted(values, values + length, side="right") - 1
    first = np.argmax(lasts - np.arange(len(values)))
    return np.asarray((values[first] + values[lasts[first]] + np.array([-length, length])) / 2)


@dataclass(frozen=True, eq=False)
class OvalRefitter:
    """In more dimensions a refit is one short annealing from the fit to all the rows."""

    space: Workspace
    oval: Oval
    objective: Objective

    @cached_property
    def rows(self) -> Floats:
        return np.repeat(self.space.points, self.space.weights, axis=0)

    @property
    def fit(self) -> Pieces:
        return Pieces.of(self.oval)

    @property
    def to_data(self) -> Floats:
        return self.space.to_data

    @property
    def share(self) -> float:
        return self.objective.needed / self.space.sample.n

    def _problem(self, rows: Floats, n: int) -> Problem:
        price = 1.0 if self.share else self.objective.price * n / self.space.sample.n
        problem = self.space.problem(Objective(price, math.ceil(self.share * n - 1e-9)))
        return replace(problem, points=rows, weights=np.ones(len(rows), dtype=np.int64))

    def near(self, rows: Floats, n: int, random: np.random.Generator) -> Pieces | None:
        problem = self._problem(rows, n)
        gain, oval = anneal(problem, problem.rescale(self.oval), _STEPS, random)
        return Pieces.of(oval) if gain > -math.inf else None

    @cached_property
    def _summits(self) -> list[Oval]:
        """The fit, and the other local maxima of the gain."""
        problem, random = self.space.problem(self.objective), np.random.default_rng(0)
        starts = [*local_starts(problem, _RIVAL_STARTS, random), whole_sample(problem).oval]
        found = [self.oval]
        for start in starts:
            if not any(Pieces.of(start).is_like(Pieces.of(each)) for each in found):
                summit = anneal(problem, problem.rescale(start), _STEPS, random).oval
                if not any(Pieces.of(summit).is_like(Pieces.of(each)) for each in found):
                    found.append(summit)
        return found

    def anywhere(self, rows: Floats) -> Pieces | None:
        if len(self._summits) == 1:
            return self.fit
        problem = self._problem(rows, len(rows))
        gain, oval = best_of([problem.rescale(summit) for summit in self._summits])
        return Pieces.of(oval) if gain > -math.inf else None
