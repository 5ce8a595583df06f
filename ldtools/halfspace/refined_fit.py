"""A fit of refined depth: empirical depth in the centre, joined to a model of the tail."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ldtools._core import polygons
from ldtools._core.arguments import check_choice, check_integer, check_rng, check_share
from ldtools._core.geometry import check_volume
from ldtools._core.input import Sample
from ldtools._core.types import Floats, Ints, Seed, Table
from ldtools._core.whitening import whitening_matrix
from ldtools._core.work_limit import guarded
from ldtools.halfspace._averaged_tail import AveragedTail, default_k, fan, with_axes
from ldtools.halfspace._depth_intervals import (
    central_counts,
    central_interval,
    tail_interval,
    tail_regions,
)
from ldtools.halfspace._extremes import Excesses
from ldtools.halfspace._paper_tail import PaperTail
from ldtools.halfspace.empirical import Halfspaces, check_directions
from ldtools.halfspace.regions import in_data_units, mean_of_deepest, region, rows_for_level
from ldtools.halfspace.tail_index import MIN_K, TailIndex, choose_k, working_center

MIN_ROWS = 10
TAILS = ("auto", "heavy", "general")
_MAX_EXACT_SECONDS = 600
_MIN_TRACED_AREA = 0.97
_ROWS_A_COLUMN = 20


@guarded
class RefinedDepth:
    """Refined halfspace depth R_n, as `fit_refined_depth` has fitted it.

    Attributes
    ----------
    tail : str
        "auto", "heavy" or "general", as given.
    k : int
        The number of rows in each direction's tail. Depths above k/n are empirical.
    most_k : int
        The greatest k that these data allow.
    center : ndarray of shape (d,)
        The point from which the tails are measured.
    gamma : float
        The tail index of the heaviest direction. By default it is a posterior mean.
    indices : tuple of TailIndex
        The classical estimates of the tail index at each k, to plot: Hill's for "heavy", and
        otherwise the moment estimator's. They are of the distances from the centre, except that on
        the line the moment estimator has one for the left tail and one for the right.
    is_exact : bool
        Whether depths above k/n are exact. If not, they are upper bounds from a set of directions.

    See Also
    --------
    fit_refined_depth : The function that makes it.
    """

    def __init__(
        self,
        sample: Sample,
        *,
        k: int | None = None,
        tail: str = "auto",
        center: ArrayLike | None = None,
        directions: int | None = None,
        rng: Seed = 0,
    ) -> None:
        self.tail, self._random = check_choice("tail", tail, TAILS), check_rng(rng)
        self._count = None if directions is None else check_directions(directions)
        check_volume(sample)
        self._space = space = Halfspaces(sample)
        self._frame = space.cloud.frame
        self.is_exact, self._is_k_given = directions is None, k is not None
        self._model: AveragedTail | PaperTail
        if tail == "auto":
            self._origin = self._deep_point() if center is None else working_center(space, center)
            self.most_k = sample.n // 2 - 1
            self.k = default_k(sample.n) if k is None else self._check_k(k)
            self._model = self._averaged
            self.is_exact &= space.d < 3 or space.n * space.seconds_each <= _MAX_EXACT_SECONDS
            if (
                center is not None
                and self._bounds(space.cloud.restore(self._origin[None])) <= MIN_K
            ):
                raise ValueError(
                    "Too few rows lie on every side of the centre to estimate a tail from. Leave "
                    "out center, and a deep point is used."
                )
        else:
            self._origin = working_center(space, center)
            paper = PaperTail(space, self._origin, k, tail == "heavy", self._count, self._random)
            self._model, self.k, self.most_k = paper, paper.k, paper.max_k
        self.center: Floats = space.cloud.restore(self._origin[None])[0]

    def _check_k(self, k: int) -> int:
        if check_integer("k", k, least=MIN_K) > self.most_k:
            raise ValueError(
                f"k must be at most {self.most_k:,} for these {self._space.n:,} rows, so that the "
                f"threshold lies beyond the centre; not {k}."
            )
        return int(k)

    def _deep_point(self) -> Floats:
        space = self._space
        if space.d < 3:
            return working_center(space, None)
        whitening = whitening_matrix(self._frame.in_data_order(space.rows))
        normals = with_axes(fan(space.d, 100, np.random.default_rng(0)), whitening)
        # The error of a mean grows with the columns, and it passes into every threshold.
        least = min(_ROWS_A_COLUMN * space.d, space.n // 2)
        return mean_of_deepest(space, self._frame.in_working_order(normals), least)

    @cached_property
    def _averaged(self) -> AveragedTail:
        offsets = self._space.cloud.place(self._space.sample.values) - self._origin
        directions = fan(self._space.d, self._count, self._random)
        return AveragedTail(self._frame.in_data_order(offsets), self.k, directions)

    def _offsets(self, query: Floats) -> Floats:
        """Checked points, in the coordinates that the model of the tail takes."""
        offsets = self._space.cloud.place(query) - self._origin
        return self._frame.in_data_order(offsets) if self.tail == "auto" else offsets

    def _in_cloud(self, offsets: Floats) -> Floats:
        return self._frame.in_working_order(offsets) if self.tail == "auto" else offsets

    @property
    def gamma(self) -> float:
        """The tail index of the heaviest direction."""
        return self._model.gamma

    @property
    def tail_type(self) -> str:
        """What the rows show the tail to be: "heavy", "short", or "light" if they show neither.

        From k rows of a light tail, gamma has a standard error of 1/√k. The tail is heavy or short
        only if gamma is over two of those from 0.
        """
        if abs(self.gamma) <= 2 / math.sqrt(self.k):
            return "light"
        return "heavy" if self.gamma > 0 else "short"

    @cached_property
    def indices(self) -> tuple[TailIndex, ...]:
        """The classical estimates of the tail index at each k."""
        if isinstance(self._model, PaperTail):
            return self._model.indices
        z = self._model.rows @ self._model.whitening.T
        sides = [-z[:, 0], z[:, 0]] if self._space.d == 1 else [np.linalg.norm(z, axis=1)]
        # Where the centre is on a floor, that side has no tail to show.
        tails = [tail for tail in map(Excesses.along, sides) if len(tail.mean) >= self.k]
        tails = tails or [Excesses.along(np.abs(z[:, 0]))]
        return tuple(choose_k(tails, "moment", self.k, self._space.n, self._space.n))

    def depth(self, points: Table | None = None) -> Floats:
        """Evaluate R_n.

        Parameters
        ----------
        points : array_like of shape (m, d), optional
            Where to evaluate it. By default, at the rows of the data.

        Returns
        -------
        ndarray of shape (m,)
            The refined depth of each point.
        """
        query = self._space.sample.query(points)
        depths = np.maximum(self._tail_score(query), 0)
        central = np.flatnonzero(self._model.may_be_central(self._offsets(query)))
        counts = (self._space.counts if self.is_exact else self._bounds)(query[central])
        is_deep = counts > self.k
        depths[central[is_deep]] = counts[is_deep] / self._space.n
        return depths

    def _bounds(self, query: Floats) -> Ints:
        return self._space.bounds(query, self._in_cloud(self._model.normals))

    def _tail_score(self, query: Floats) -> Floats:
        """R_n up to k/n, quick in any dimension. Past an end point it goes on falling."""
        return self.k / self._space.n * self._model.survival(self._offsets(query))

    def interval(
        self, points: Table | None = None, *, confidence: float = 0.95
    ) -> tuple[Floats, Floats]:
        """Give the range of true depths that the data leave open.

        In the tail it runs between posterior quantiles of the default model, whichever `tail` was
        fitted. It starts at 0 where the data cannot rule out that the tail has ended. Above k/n it
        is the binomial interval of Clopper and Pearson, raised at the top since empirical depth
        runs low. It is widened, if need be, to hold R_n.

        Parameters
        ----------
        points : array_like of shape (m, d), optional
            Where to evaluate it. By default, at the rows of the data.
        confidence : float, default 0.95
            The chance, at each single point, that the interval should hold the true depth.

        Returns
        -------
        low, high : ndarray of shape (m,)
            The ends of the interval at each point.

        Examples
        --------
        >>> import ldtools as ld
        >>> law = ld.distributions.cauchy(2)
        >>> low, high = ld.fit_refined_depth(law.sample(500, rng=0)).interval([1000, 0])
        >>> low < law.depth([1000, 0]), law.depth([1000, 0]) < high
        (array([ True]), array([ True]))
        """
        confidence, n = check_share("confidence", confidence), self._space.n
        query = self._space.sample.query(points)
        depths = self.depth(query)
        counts = np.maximum(depths * n, self.k)
        ends = central_interval(counts, n, self._space.d, confidence)
        offsets = self._frame.in_data_order(self._space.cloud.place(query) - self._origin)
        for row in np.flatnonzero(counts < self.k + 0.5):
            ends[row] = self.k / n * tail_interval(self._averaged, offsets[row], confidence)
        return np.fmin(ends[:, 0], depths), np.clip(np.nan_to_num(ends[:, 1], nan=1), depths, 1)

    def contour(self, level: float) -> Floats:
        """Find the region {R_n ≥ level}, on the line or in the plane.

        Parameters
        ----------
        level : float
            A depth above 0, however small.

        Returns
        -------
        ndarray of shape (m, d)
            The region's vertices, as `halfspace_region` gives them. If k was given, they lie on
            the rays through the vertices of {D_n > k/n}, as those of the paper's heavy tail do, so
            that the two can be compared. That is done only if it loses under 3% of the area.
        """
        space, rows = self._space, self._rows_for_contour(level)
        if rows > self.k:
            return in_data_units(space, region(space, rows))
        corners = self._model.contour(min(1, level * space.n / self.k))
        if self.tail != "auto":
            return in_data_units(space, self._origin + corners)
        if self._is_k_given and space.d == 2:
            corners = _through_rays(corners, self._core)
        return space.cloud.restore(self._origin + self._in_cloud(corners))

    @cached_property
    def _core(self) -> Floats:
        """The corners of {D_n > k/n}, in the coordinates of the default tail."""
        return self._offsets(in_data_units(self._space, region(self._space, self.k + 1)))

    def contour_interval(self, level: float, *, confidence: float = 0.95) -> tuple[Floats, Floats]:
        """Find two regions between which the true contour is likely to run.

        They show `interval` as a picture, so they hold in each single direction, not all at once.

        Parameters
        ----------
        level : float
            A depth above 0, however small.
        confidence : float, default 0.95
            The chance that the true contour lies between the two, in any one direction.

        Returns
        -------
        inner, outer : ndarray of shape (m, d)
            The vertices of the two regions.
        """
        space, rows = self._space, self._rows_for_contour(level)
        confidence = check_share("confidence", confidence)
        if rows > self.k:
            counts = central_counts(rows, space.n, space.d, confidence)
            inner, outer = (in_data_units(space, region(space, count)) for count in counts)
        else:
            regions = tail_regions(self._averaged, min(1, level * space.n / self.k), confidence)
            working = (self._origin + self._frame.in_working_order(each) for each in regions)
            inner, outer = map(space.cloud.restore, working)
        return inner, outer

    def _rows_for_contour(self, level: float) -> int:
        if self._space.d > 2:
            raise ValueError(
                f"Contours are found on the line and in the plane, not for d = {self._space.d}."
            )
        return rows_for_level(level, self._space.n)

    def __repr__(self) -> str:
        gammas = [self.gamma] if self.tail == "auto" else [index.gamma for index in self.indices]
        shown = " and ".join(f"{round(gamma, 2) + 0:.2f}" for gamma in gammas)
        return f"RefinedDepth(tail={self.tail!r}, k={self.k}, gamma={shown})"


def _through_rays(corners: Floats, core: Floats) -> Floats:
    """The points of a polygon on the rays through the core's corners, if they trace it closely."""
    if len(core) < 3 or not core.any(axis=1).all():
        return corners
    traced = core / polygons.gauge(corners, core)[:, None]
    is_close = polygons.signed_area(traced) > _MIN_TRACED_AREA * polygons.signed_area(corners)
    return traced if is_close else corners
