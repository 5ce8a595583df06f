"""The tails of Einmahl, Li and Liu: formula (13), "heavy", and formula (3), "general"."""

import math
from functools import cached_property

import numpy as np

from ldtools._core import polygons
from ldtools._core.types import Bools, Floats
from ldtools.halfspace._extremes import Excesses
from ldtools.halfspace.empirical import Halfspaces
from ldtools.halfspace.regions import region
from ldtools.halfspace.tail_index import choose_k

_DIRECTIONS = 500


class PaperTail:
    """Points are offsets from the `origin`, in the coordinates of the sample's cloud."""

    def __init__(
        self,
        space: Halfspaces,
        origin: Floats,
        k: int | None,
        is_heavy: bool,
        directions: int | None,
        random: np.random.Generator,
    ) -> None:
        self._space, self._origin, self._is_heavy = space, origin, is_heavy
        self._offsets = offsets = space.rows - origin
        self.normals = np.array([[-1.0], [1.0]])
        if space.d > 1:
            count = _DIRECTIONS if directions is None else max(8, directions)
            self.normals = space.directions(count, random)
        is_two_tailed = space.d == 1 and not is_heavy
        lengths = self.normals @ offsets.T if is_two_tailed else [np.linalg.norm(offsets, axis=1)]
        self.max_k = self._max_k()
        tails, method = list(map(Excesses.along, lengths)), "hill" if is_heavy else "moment"
        self.indices = tuple(choose_k(tails, method, k, space.n, self.max_k))
        self.k, self.gamma = self.indices[0].k, max(index.gamma for index in self.indices)

    def _max_k(self) -> int:
        """Every open halfspace at the centre must hold a threshold and the k rows beyond it."""
        # The centre may be a row itself, give or take rounding.
        margins = 1e-9 * np.abs(self.normals) @ (1 / self._space.stretch)
        fewest, done = self._space.n, 0
        for batch in self._space.batches(self.normals):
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
        for batch in self._space.batches(self.normals):
            top = -np.partition(-batch @ self._offsets.T, self.k, axis=1)[:, : self.k + 1]
            logs = np.log(top[:, :-1] / top[:, -1:])
            parts.append([logs.mean(axis=1), logs.var(axis=1), top[:, -1]])
        return Excesses(*np.concatenate(parts, axis=1))

    def _reach(self, offsets: Floats, starts: Floats | float, units: Floats) -> Floats:
        """The greatest of (projection − start) / unit over the directions."""
        step = max(1, 2**20 // len(self.normals))
        units = np.maximum(units, 1e-150)
        parts = np.split(offsets, range(step, len(offsets), step))
        return np.concatenate([((part @ self.normals.T - starts) / units).max(1) for part in parts])

    def survival(self, offsets: Floats) -> Floats:
        """R_n as a share of k/n, by formula (13) or (3): 1 in the core, and below 0 past an end."""
        if self._is_heavy:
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

    def may_be_central(self, offsets: Floats) -> Bools:
        return np.asarray(self.survival(offsets * (1 - 1e-6)) == 1)

    def contour(self, share: float) -> Floats:
        """The corners of {survival ≥ share}, on the line or in the plane."""
        if self._is_heavy and self._space.d == 2:
            return np.asarray(self._core * _growth(share, self.gamma))
        if self._is_heavy:
            ends = self._tails.threshold * _growth(share, self.gamma)
        else:
            excess = np.array([_pareto_quantile(share, index.gamma) for index in self.indices])
            ends = self._tails.threshold + self._tails.scale * excess
        if self._space.d == 1:
            return np.asarray(self.normals * ends[:, None])
        # Cut in the coordinates where the directions are evenly spread.
        to_cloud = np.linalg.inv(self._space.whitening)
        return polygons.intersect_halfplanes(self.normals @ to_cloud, ends) @ to_cloud.T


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
