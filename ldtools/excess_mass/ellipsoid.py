"""A fitted ellipsoid or sphere, as users get it."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from ldtools._core.types import Bools, Floats, Seed, Table
from ldtools._core.wording import abridged
from ldtools._core.work_limit import guarded
from ldtools._kernels.excess_mass.objective import Objective, first_spanning
from ldtools.excess_mass._line import SortedLine
from ldtools.excess_mass._refitting import (
    LineRefitter,
    OvalRefitter,
    Pieces,
    Refitter,
    least_length,
    most_gain,
)
from ldtools.excess_mass._resampling import Resampler
from ldtools.excess_mass._solvers.oval import Oval, outline
from ldtools.excess_mass._solvers.workspace import Workspace
from ldtools.excess_mass._verdict import gain_note, sliver_note
from ldtools.excess_mass.confidence import ConfidenceEllipsoid, _Resampled


@guarded
@dataclass(frozen=True, eq=False)
class Ellipsoid(_Resampled):
    """An ellipsoid fitted to data, as returned by `min_volume_ellipsoid`.

    It is the closed set

        {x : (x − center)′ shape⁻¹ (x − center) ≤ 1}

    Attributes
    ----------
    method : str
        The method that found the set.
    is_optimal : bool
        Whether the set is proved to be the best.
    """

    method: str
    is_optimal: bool
    _space: Workspace = field(repr=False)
    _oval: Oval = field(repr=False)

    @cached_property
    def _restored(self) -> Oval:
        return self._space.restore(self._oval)

    @cached_property
    def _held(self) -> Bools:
        return self._oval.holds(self._space.points)

    @property
    def data(self) -> Floats:
        """The sample, as an array of shape (n, d)."""
        return self._space.sample.values

    @property
    def center(self) -> Floats:
        """The centre μ, of shape (d,)."""
        return self._restored.center.copy()

    @property
    def shape(self) -> Floats:
        """The matrix Σ, of shape (d, d), whose eigenvalues are the squared semi-axes."""
        return self._restored.root @ self._restored.root.T

    @property
    def root(self) -> Floats:
        """The matrix Λ, which is the symmetric square root of `shape`."""
        turn, lengths, _ = np.linalg.svd(self._restored.root)
        return np.asarray((turn * lengths) @ turn.T)

    @property
    def semi_axes(self) -> Floats:
        """The lengths of the semi-axes, longest first. For a sphere, each is the radius."""
        return np.asarray(np.linalg.svd(self._restored.root, compute_uv=False), dtype=float)

    @property
    def volume(self) -> float:
        """The volume, which is an area in the plane and a length on the line."""
        return self._space.volume(self._oval.size)

    @property
    def mass(self) -> float:
        """The share of the rows in the ellipsoid."""
        return int(self._space.weights[self._held].sum()) / self._space.sample.n

    @property
    def note(self) -> str:
        """The reason to distrust the set, or an empty string if there is none."""
        if self._space.metric != "robust":
            return ""
        return sliver_note(self._space.points[self._held], self._space.to_data)

    def contains(self, points: Table) -> Bools:
        """Tell whether each point lies in the ellipsoid.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.

        Returns
        -------
        ndarray of bool, shape (m,)
            True for each point inside the set or on its boundary.
        """
        with np.errstate(over="ignore", invalid="ignore"):
            return self._oval.holds(self._space.place(self._space.sample.query(points)))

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
        return outline(*self._restored, n_points)

    def semi_axes_interval(
        self, confidence: float = 0.95, *, method: str = "auto", rng: Seed = 0
    ) -> tuple[Floats, Floats]:
        """Give a confidence interval for each semi-axis of the population's own ellipsoid.

        Parameters
        ----------
        confidence : float, default 0.95
            The probability of covering, for each semi-axis on its own.
        method : {"auto", "smoothed", "subsampling", "bootstrap"}, default "auto"
            As in `center_interval`, whose warnings and errors also apply.
        rng : int or numpy.random.Generator, default 0
            The seed of the resamples.

        Returns
        -------
        low, high : ndarray of shape (d,)
            The limits, in the order of `semi_axes`.
        """
        low, high = self._interval(lambda pieces: pieces.semi_axes, confidence, method, rng)
        return np.maximum(low, 0), high

    def center_region(self, confidence: float = 0.95, *, rng: Seed = 0) -> ConfidenceEllipsoid:
        """Give a confidence region for all the coordinates of the centre at once.

        Parameters
        ----------
        confidence : float, default 0.95
            The probability that the region holds the centre of the population's own ellipsoid.
        rng : int or numpy.random.Generator, default 0
            The seed of the smoothed bootstrap. The warnings of `center_interval` apply.

        Returns
        -------
        ConfidenceEllipsoid
            An ellipsoid round `center`, with the shape of the resampled errors.
        """
        root = self._resampler.center_root(confidence, rng)
        self._warn_of_doubts()
        return ConfidenceEllipsoid(self.center, root, self._space.sample.names)

    def bounds(
        self, confidence: float = 0.95, *, rng: Seed = 0
    ) -> tuple[ConfidenceEllipsoid, ConfidenceEllipsoid]:
        """Give an inner and an outer set, between which the population's own ellipsoid lies.

        Parameters
        ----------
        confidence : float, default 0.95
            The least probability that the whole of the true boundary lies in the band between them.
        rng : int or numpy.random.Generator, default 0
            The seed of the smoothed bootstrap. The warnings of `center_interval` apply.

        Returns
        -------
        inner, outer : ConfidenceEllipsoid
            This ellipsoid, shrunk and magnified by the same share of its radius. With few rows
            the inner set is empty.
        """
        margin = self._resampler.margin(confidence, rng)
        self._warn_of_doubts()
        names = self._space.sample.names
        inner = ConfidenceEllipsoid(self.center, self.root * max(0, 1 - margin), names)
        return inner, ConfidenceEllipsoid(self.center, self.root * (1 + margin), names)

    @property
    def _objective(self) -> Objective:
        return Objective(1.0, round(self.mass * self._space.sample.n))

    @property
    def _center_shape(self) -> tuple[int, ...]:
        return self.center.shape

    @cached_property
    def _resampler(self) -> Resampler:
        sample, estimate = self._space.sample, Pieces.of(self._restored)
        price, needed = self._objective
        if self.method == "subsets":
            raise ValueError(
                "Random subsets stop short of the best set, by an error that resampling cannot "
                "see. For a confidence interval, fit with method='search'."
            )
        refitter: Refitter = OvalRefitter(self._space, self._oval, self._objective)
        if sample.d == 1:
            line, share = SortedLine(sample.values), needed / sample.n
            per_length = price / sample.n / self._space.volume(1.0) / line.unit
            rule = partial(most_gain, price=per_length, n_intervals=1)
            rule = partial(least_length, share=share) if needed else rule
            refitter = LineRefitter(line, estimate.ends, rule, share)
        return Resampler(refitter, sample, estimate)

    @cached_property
    def _volumes_by_count(self) -> Floats:
        """For k from 1 to n, the volume of the least magnified copy that holds k rows."""
        space, forms = self._space, self._oval.forms(self._space.points)
        order, d = np.argsort(forms), space.sample.d
        first = first_spanning(space.points, order, d if space.metric == "robust" else 1)
        squares = np.maximum(forms[order], forms[order[min(first, len(order) - 1)]])
        return np.repeat(self.volume * squares ** (d / 2), space.weights[order])

    def _summary(self) -> str:
        center = abridged([f"{value:.3g}" for value in self.center], 4)
        return f"center=[{center}], volume={self.volume:.4g}, mass={self.mass:.3g}"

    def __repr__(self) -> str:
        summary = f"{type(self).__name__}({self._summary()}, is_optimal={self.is_optimal})"
        return f"{summary}\n{self.note}".strip()


@guarded
@dataclass(frozen=True, eq=False, repr=False)
class ExcessMassEllipsoid(Ellipsoid):
    """The result of `excess_mass_ellipsoid` or `excess_mass_sphere`.

    It is an `Ellipsoid`, with a `center`, `shape`, `semi_axes`, `volume` and `mass`, and it
    also has an `excess_mass`.

    Attributes
    ----------
    method : str
        The method that found the set.
    is_optimal : bool
        Whether the set is proved to be the best.
    alpha : float
        The level. If a probability was asked for, it is a rough estimate.
    probability : float or None
        The share of new rows that the set was sized to hold, if one was asked for.
    """

    alpha: float
    probability: float | None = None

    @property
    def excess_mass(self) -> float:
        """The excess mass of the ellipsoid: mass − alpha · volume."""
        return self.mass - self.alpha * self.volume

    @property
    def note(self) -> str:
        """The reason to distrust the set as an estimate of a level set, or an empty string."""
        if self.probability is not None:  # Each note is a sign that alpha was set too high.
            return ""
        n, d = self.data.shape
        free_rows = d if self._space.metric == "robust" else 1
        held = round(self.mass * n)
        return gain_note(self.excess_mass * n, free_rows, held, (n, d), super().note)

    @property
    def _objective(self) -> Objective:
        if self.probability is None:
            return self._space.excess_problem(self.alpha).objective
        return Objective(1.0, math.ceil(self.probability * self._space.sample.n))

    def _summary(self) -> str:
        if self.probability is not None:
            return f"{super()._summary()}, probability={self.probability:g}"
        return f"{super()._summary()}, excess_mass={self.excess_mass:.4f}"
