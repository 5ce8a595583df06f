"""Einmahl, Li and Liu's refined halfspace depth R_n."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ldtools._core import polygons
from ldtools._core.arguments import check_choice, check_rng
from ldtools._core.geometry import check_volume
from ldtools._core.input import as_sample
from ldtools._core.types import Bools, Floats, Ints, Seed, Table
from ldtools.halfspace.empirical import Halfspaces, check_directions
from ldtools.halfspace.regions import in_data_units, region, rows_for_level
from ldtools.halfspace.tail_index import Excesses, choose_k, is_heavy, working_center

MIN_ROWS = 10
_DIRECTIONS = 500


class RefinedDepth:
    """R_n, fitted: `depth(points)` evaluates it, and `contour(level)` draws it.

    Attributes
    ----------
    tail
        "heavy" or "general", as given or chosen.
    k
        The rows in each direction's tail. Depths above k/n are empirical. The data allow
        up to `most_k`.
    center
        The point from which tails are measured.
    indices
        The `TailIndex` of the distances from the centre; or, for "general" on the line, those
        of the left and the right tail. `gamma` is the greatest of their estimates.
    """

    def __init__(
        self,
        space: Halfspaces,
        origin: Floats,
        k: int | None,
        tail: str,
        directions: int | None,
        random: np.random.Generator,
    ) -> None:
        self._space, self._origin, self._is_exact = space, origin, directions is None
        self.center: Floats = space.cloud.restore(origin[None])[0]
        self._offsets = offsets = space.rows - origin
        distances = np.linalg.norm(offsets, axis=1)
        if tail == "auto":
            tail = "heavy" if space.d > 1 and is_heavy(distances) else "general"
        self.tail = tail
        self._normals = np.array([[-1.0], [1.0]])
        if space.d > 1:
            count = _DIRECTIONS if directions is None else max(8, directions)
            self._normals = space.directions(count, random)
        is_two_tailed = space.d == 1 and tail == "general"
        tails = [
            Excesses.along(x) for x in (self._normals @ offsets.T if is_two_tailed else [distances])
        ]
        method = "hill" if tail == "heavy" else "moment"
        self.most_k = self._max_k()
        self.indices = tuple(choose_k(tails, method, k, space.n, self.most_k))
        self.k, self.gamma = self.indices[0].k, max(index.gamma for index in self.indices)

    def _max_k(self) -> int:
        """Every open halfspace at the centre must hold a threshold and the k rows beyond it."""
        # The centre may be a row itself, give or take rounding.
        margins = 1e-9 * np.abs(self._normals) @ (1 / self._space.stretch)
        fewest, done = self._space.n, 0
        for batch in self._space.batches(self._normals):
            is_beyond = batch @ self._offsets.T > margins[done : done + len(batch), None]
            fewest, done = min(fewest, int(is_beyond.sum(axis=1).min())), done + len(batch)
        if self._space.d == 2:
            is_center = np.abs(self._offsets * self._space.stretch).max(axis=1) <= 1e-9
            # Rows on a line through the centre can be lost from both sides at once.
            nudges = np.array([[0, 0], [1, 0.3], [-1, 0.7], [0.2, -1]]) * 1e-7 / self._space.stretch
            around = self._space.counts(self._space.cloud.restore(self._origin + nudges))
            fewest = min(fewest, int(around.min()), int(around[0] - is_center.sum()))
        return fewest - 1

    @cached_property
    def _core(self) -> Floats:
        """In the plane, the polygon K = {D_n > k/n} about the centre."""
        return region(self._space, self.k + 1) - self._origin

    @cached_property
    def _tails(self) -> Excesses:
        """The tail in each direction."""
        parts = []
        for batch in self._space.batches(self._normals):
            top = -np.partition(-batch @ self._offsets.T, self.k, axis=1)[:, : self.k + 1]
            logs = np.log(top[:, :-1] / top[:, -1:])
            parts.append([logs.mean(axis=1), logs.var(axis=1), top[:, -1]])
        return Excesses(*np.concatenate(parts, axis=1))

    def _reach(self, offsets: Floats, starts: Floats | float, units: Floats) -> Floats:
        """The greatest of (projection − start) / unit over the directions."""
        step = max(1, 2**20 // len(self._normals))
        units = np.maximum(units, 1e-150)
        parts = np.split(offsets, range(step, len(offsets), step))
        return np.concatenate(
            [((part @ self._normals.T - starts) / units).max(1) for part in parts]
        )

    def _survival(self, offsets: Floats) -> Floats:
        """R_n as a share of k/n, by formula (13) or (3): 1 in the core, and below 0 past an end."""
        if self.tail == "heavy":
            if self._space.d == 2:
                factor = polygons.gauge(self._core, offsets)
            else:
                factor = self._reach(offsets, 0.0, self._tails.threshold)
            return np.asarray(np.maximum(factor, 1) ** (-1 / max(self.gamma, 1e-9)))
        starts, units = self._tails.threshold, self._tails.scale
        if self._space.d > 1:
            return _pareto_survival(self._reach(offsets, starts, units), self.gamma)
        excesses = (offsets * [-1, 1] - starts) / np.maximum(units, 1e-150)
        left, right = (
            _pareto_survival(x, i.gamma) for x, i in zip(excesses.T, self.indices, strict=True)
        )
        return np.asarray(np.minimum(left, right))

    def depth(self, points: Table | None = None) -> Floats:
        """R_n at each point; by default, at the rows of the data."""
        query = self._space.sample.query(points)
        depths = np.maximum(self._tail_score(query), 0)
        # Only points in the core, or within rounding of it, need their exact depth.
        central = np.flatnonzero(self._is_central(query))
        counts = self._counts(query[central])
        is_deep = counts > self.k
        depths[central[is_deep]] = counts[is_deep] / self._space.n
        return depths

    def _tail_score(self, query: Floats) -> Floats:
        """R_n up to k/n, quick in any dimension. Past an end point it goes on falling."""
        return (
            self.k / self._space.n * self._survival(self._space.cloud.place(query) - self._origin)
        )

    def _is_central(self, query: Floats) -> Bools:
        offsets = self._space.cloud.place(query) - self._origin
        return np.asarray(self._survival(offsets * (1 - 1e-6)) == 1)

    def _counts(self, query: Floats) -> Ints:
        return (
            self._space.counts(query)
            if self._is_exact
            else self._space.bounds(query, self._normals)
        )

    def contour(self, level: float) -> Floats:
        """The vertices of {R_n ≥ level}, at any level however small, as for `halfspace_region`."""
        space, rows = self._space, rows_for_level(level, self._space.n)
        if space.d > 2:
            raise ValueError(
                f"Contours are found on the line and in the plane, not for d = {space.d}."
            )
        if rows > self.k:
            return in_data_units(space, region(space, rows))
        share = min(1.0, level * space.n / self.k)
        if self.tail == "heavy" and space.d == 2:
            return in_data_units(space, self._origin + self._core * _growth(share, self.gamma))
        if self.tail == "heavy":
            ends = self._tails.threshold * _growth(share, self.gamma)
        else:
            excess = np.array([_pareto_quantile(share, index.gamma) for index in self.indices])
            ends = self._tails.threshold + self._tails.scale * excess
        if space.d == 1:
            return space.cloud.restore(self._origin + self._normals * ends[:, None])
        # Cut in the coordinates where the directions are evenly spread.
        to_cloud = np.linalg.inv(space.whitening)
        corners = polygons.intersect_halfplanes(self._normals @ to_cloud, ends) @ to_cloud.T
        return in_data_units(space, self._origin + corners)

    def __repr__(self) -> str:
        gammas = " and ".join(f"{index.gamma:.2f}" for index in self.indices)
        return f"RefinedDepth(tail={self.tail!r}, k={self.k}, gamma={gammas})"


def _growth(share: float, gamma: float) -> float:
    return math.exp(min(-gamma * math.log(share), 300))


def _pareto_survival(excess: Floats, gamma: float) -> Floats:
    """(1 + gamma · excess)^(−1/gamma). Past the end point that gamma < 0 brings, the bracket."""
    gamma = gamma or 1e-12
    step = gamma * np.maximum(excess, 0)
    with np.errstate(divide="ignore", over="ignore"):
        return np.where(step > -1, np.exp(-np.log1p(np.maximum(step, -1)) / gamma), 1 + step)


def _pareto_quantile(share: float, gamma: float) -> float:
    gamma = gamma or 1e-12
    return math.expm1(min(-gamma * math.log(share), 300)) / gamma


def fit_refined_depth(
    data: Table,
    *,
    k: int | None = None,
    tail: str = "auto",
    center: ArrayLike | None = None,
    directions: int | None = None,
    rng: Seed = 0,
) -> RefinedDepth:
    """Fit R_n once, to read its choices, draw its contours or evaluate it often.

    Parameters
    ----------
    k
        The rows in each tail. By default, the middle of the tail index's first stable stretch.
    tail
        "heavy" is formula (13) of the paper, with Hill's estimator on the distances from the
        centre; it is exact on the line and in the plane. "general" is formula (3), with the moment
        estimator; if that is negative, R_n is 0 beyond the estimated end point. "auto" is
        "general" on the line, and otherwise "heavy" unless an exponential law fits the largest
        fifth of the distances clearly better than a Pareto law.
    center
        By default a deep point, so that a shift changes nothing. The paper's is 0.
    directions
        Tails that are not exact use 500 directions, or this many. If it is given, the central
        depths too are upper bounds from those directions, which is quick in any dimension.

    Examples
    --------
    >>> import ldtools as ld
    >>> fit = ld.fit_refined_depth(ld.distributions.cauchy(2).sample(2000, rng=0))
    >>> fit.tail, round(fit.gamma)
    ('heavy', 1)
    """
    sample, tail = (
        as_sample(data, least=MIN_ROWS),
        check_choice("tail", tail, ("auto", "heavy", "general")),
    )
    directions = None if directions is None else check_directions(directions)
    check_volume(sample)
    space = Halfspaces(sample)
    return RefinedDepth(space, working_center(space, center), k, tail, directions, check_rng(rng))


def refined_depth(
    data: Table,
    points: Table | None = None,
    *,
    k: int | None = None,
    tail: str = "auto",
    center: ArrayLike | None = None,
    directions: int | None = None,
    rng: Seed = 0,
) -> Floats:
    """Halfspace depth where it is above k/n, and an extreme-value estimate of it beyond.

    The arguments are those of `fit_refined_depth`.

    Examples
    --------
    >>> import ldtools as ld
    >>> data, far = ld.distributions.cauchy(2).sample(500, rng=0), [1e5, 0]
    >>> bool(ld.halfspace_depth(data, far)[0] == 0 < ld.refined_depth(data, far)[0] < 1e-4)
    True
    """
    fit = fit_refined_depth(data, k=k, tail=tail, center=center, directions=directions, rng=rng)
    return fit.depth(points)
