"""The default tail of refined depth: an averaged generalised Pareto law in each direction.

The method is this project's own. Everything here is in offsets from the centre, with the columns in
the data's order. No step depends on the columns' units.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldtools._core import polygons
from ldtools._core.ties import spread_ties
from ldtools._core.types import Bools, Floats, Ints
from ldtools._core.whitening import whitening_matrix
from ldtools.halfspace import _pareto
from ldtools.halfspace._own_direction import OwnDirection

DIRECTIONS_IN_PLANE, DIRECTIONS_BEYOND = 120, 500
_VALUES_AT_ONCE = 2**17
_GAMMA_DEVIATION, _POWER_LAW_WEIGHT, _POWER_LAW_WIDTH = 0.5, 0.15, 0.15
_MIN_SEEN = 5


def default_k(n: int) -> int:
    return max(2, min(round(2.5 * math.sqrt(n)), n // 4))


@cache
def prior() -> Floats:
    """A wide normal law for gamma, and some weight near the power laws, whose scale is gamma."""
    gamma, scale = _pareto.GAMMA, _pareto.SCALE
    off_line = np.log(scale / np.abs(gamma)) / _POWER_LAW_WIDTH
    power_laws = np.where(gamma > 0.15, np.exp(-(off_line**2 + gamma**2) / 2), 0)
    any_tail = (1 - _POWER_LAW_WEIGHT) * _pareto.normal_prior(0, _GAMMA_DEVIATION)
    return np.asarray(any_tail + _POWER_LAW_WEIGHT * power_laws / power_laws.sum())


def fan(d: int, count: int | None, random: np.random.Generator) -> Floats:
    """Unit normals for whitened rows: both on the line, even in the plane, and random beyond."""
    if d == 1:
        return np.empty((0, 1))
    if d == 2:
        angles = np.linspace(0, 2 * np.pi, max(8, count or DIRECTIONS_IN_PLANE), endpoint=False)
        return np.column_stack([np.cos(angles), np.sin(angles)])
    # A stream of their own, or normal data from the same seed would be their own directions.
    random = np.random.default_rng(random.integers(2**63))
    normals = random.standard_normal((max(8, count or DIRECTIONS_BEYOND), d))
    return np.asarray(normals / np.linalg.norm(normals, axis=1, keepdims=True))


def with_axes(directions: Floats, whitening: Floats) -> Floats:
    """The normals for offsets, with the columns' own, since floors and caps lie across those."""
    axes = np.diag(1 / np.linalg.norm(np.linalg.inv(whitening), axis=1))
    return np.vstack([-axes, axes, directions @ whitening])


class AveragedTail:
    """In each direction, the law of the k largest projections' excesses over the next one.

    An excess is measured in units of that threshold's distance from the centre. `rows` are the
    offsets with their ties spread, since a continuous law is fitted to them.
    """

    def __init__(
        self, offsets: Floats, k: int, directions: Floats, spread: Floats | None = None
    ) -> None:
        self.offsets, self.k, self.directions = offsets, k, directions
        self.rows = spread_ties(offsets, np.random.default_rng(0)) if spread is None else spread
        self.own: OwnDirection | None = None
        self._shared_law: Floats | None = None
        self.orient(whitening_matrix(offsets))

    def orient(self, whitening: Floats) -> None:
        """Lay out the directions of a new fit by this shape, and find their excesses."""
        offsets, k = self.offsets, self.k
        self.whitening, self.normals = whitening, with_axes(self.directions, whitening)
        tops, self._members = self._largest(self.rows)
        self._lengths, self.thresholds = tops[:, :-1] - tops[:, -1:], np.maximum(tops[:, -1], 0)
        # On a floor the threshold is at the centre, and the excesses themselves give the unit.
        typical = np.minimum(self._lengths, self._lengths[:, [k // 10]]).mean(axis=1) + 1e-12
        self.units = np.clip(self.thresholds, typical / 4, 30 * typical)
        self.hill = float(np.log1p(self._lengths / self.units[:, None]).mean()) + 1e-12
        # An error in a unit grows with the extrapolation, and a covariance is far less noisy than
        # a quantile. So the units move to its shape, as far as their noise explains the gap.
        noise = 3 * self.hill**2 / k
        self._even_out(noise / max(np.log(self.units).var(), noise))
        moves = np.einsum("mkd,md->mk", (self.rows - offsets)[self._members], self.normals)
        self.half_cells = 2 * np.abs(moves).mean(axis=1)
        if offsets.shape[1] == 1:
            # A closed half-line holds all the copies of its end, so it reaches half a cell inwards.
            self.thresholds += self.half_cells

    def add_own_direction(self, counts: Floats | None = None) -> None:
        """Beyond the plane, have each point try its own direction too. See `OwnDirection`."""
        if len(self.whitening) > 2:
            counts = self._pooled_counts if counts is None else counts
            threshold, unit = float(np.median(self.thresholds)), float(np.median(self.units))
            self.own = OwnDirection(self.rows, self.whitening, threshold, unit, counts)

    def _even_out(self, share: float) -> None:
        """Along every normal the covariance gives the same spread, so its shape is equal units."""
        logs = np.log(self.units)
        self.units = np.exp(logs + share * (logs.mean() - logs))

    def _largest(self, rows: Floats) -> tuple[Floats, Ints]:
        """Each direction's k + 1 largest projections, from the top, and the rows of the first k."""
        tops, members = [], []
        for batch in _batches(self.normals, len(rows)):
            projections = batch @ rows.T
            largest = np.argpartition(-projections, self.k, axis=1)[:, : self.k + 1]
            tops.append(-np.sort(-np.take_along_axis(projections, largest, axis=1)))
            members.append(largest[:, : self.k])
        return np.concatenate(tops), np.concatenate(members)

    @cached_property
    def _counts(self) -> Floats:
        return _pareto.histograms(self._lengths / self.units[:, None])

    @cached_property
    def _pooled_counts(self) -> Floats:
        """The directions' mean histogram, scaled to the rows that it is worth.

        Nearby directions hold the same rows. Kish's effective sample size allows for that.
        """
        shares = np.bincount(self._members.ravel()) / len(self.normals)
        return np.asarray(self._counts.mean(axis=0) * self.k / np.sum(shares**2))

    @cached_property
    def _common_law(self) -> Floats:
        return _pareto.posterior(self._pooled_counts, prior())

    def posteriors(self, directions: Ints) -> Floats:
        """The weight of each law of the grid, in each of these directions.

        At even odds, a direction has the law that is common to all or a law of its own, and its
        excesses decide. So a symmetric law gets one tail, and the sides of a skewed law do not.
        """
        if self._shared_law is not None:
            return np.tile(self._shared_law, (len(directions), 1))
        common, weights = self._common_law, _pareto.likelihoods(self._counts[directions])
        evidence = weights @ common
        weights *= prior()
        weights += np.outer(evidence, common)
        weights /= weights.sum(axis=1, keepdims=True)
        return weights

    def all_posteriors(self) -> Iterator[Floats]:
        return map(self.posteriors, _batches(np.arange(len(self.normals)), len(_pareto.GAMMA)))

    @cached_property
    def _curves(self) -> _pareto.Curves:
        if self._shared_law is not None:
            return _pareto.Curves([self._shared_law[None]], copies=len(self.normals))
        return _pareto.Curves(self.all_posteriors())

    @cached_property
    def gamma(self) -> float:
        return max(float(np.max(each @ _pareto.GAMMA)) for each in self.all_posteriors())

    def excesses_of(self, offsets: Floats) -> Floats:
        return np.asarray((offsets @ self.normals.T - self.thresholds) / self.units)

    def log_survival(self, offsets: Floats) -> Floats:
        """The logarithm of R_n as a share of k/n: that of the direction with the least."""
        batches = map(self.excesses_of, _batches(offsets, len(self.normals)))
        logs = np.concatenate([self.log_survivals(each).min(axis=1) for each in batches])
        if self.own is not None:
            np.minimum(logs, self.own.log_survival(self.own.distances(offsets)), out=logs)
        return logs

    def log_survivals(self, excesses: Floats) -> Floats:
        logs = self._curves.log_survival(excesses)
        for share, reach in self._seen():
            is_lifted = (excesses <= reach) & (logs < math.log(share))
            if is_lifted.any():  # The slight slope keeps the depth falling.
                logs = np.where(
                    is_lifted, np.maximum(logs, math.log(share) - 1e-6 * excesses / reach), logs
                )
        return np.asarray(logs)

    def _seen(self) -> Iterator[tuple[float, Floats]]:
        """Excesses that so many rows reach that the survival there is surely above a share.

        No smooth law fits a pile of rows, and this keeps it from being called rare.
        """
        count = _MIN_SEEN
        while count <= self.k:
            reach = self._lengths[:, count - 1] / self.units
            yield (count - 2 * math.sqrt(count)) / self.k, reach + 1e-9
            count *= 2

    def excesses_at(self, share: float) -> Floats:
        seen = [reach for least, reach in self._seen() if least >= share]
        return np.asarray(np.max([self._curves.excess_at(math.log(share)), *seen], axis=0))

    def survival(self, offsets: Floats) -> Floats:
        return np.exp(np.maximum(self.log_survival(offsets), -690))

    @cached_property
    def _closed_thresholds(self) -> Floats:
        return self._largest(self.offsets)[0][:, -1]

    def may_be_central(self, offsets: Floats) -> Bools:
        """False only where some halfspace through the point holds at most k rows."""
        ends, batches = self._closed_thresholds + 1e-6, _batches(offsets, len(self.normals))
        return np.concatenate([(each @ self.normals.T <= ends).all(axis=1) for each in batches])

    def contour(self, share: float) -> Floats:
        """The corners of {survival ≥ share}, on the line or in the plane."""
        return self.region(self.excesses_at(share))

    def region(self, excesses: Floats) -> Floats:
        ends = np.maximum(self.thresholds + self.units * excesses, 1e-9 * self.units)
        to_offsets = np.linalg.inv(self.whitening)
        if len(to_offsets) == 1:
            return np.asarray(ends[:, None] / self.normals)
        return polygons.intersect_halfplanes(self.normals @ to_offsets, ends) @ to_offsets.T

    def without(self, rows: Ints) -> "AveragedTail":
        """The fit to the other rows, about the same centre and with the same share in the tail."""
        offsets, spread = np.delete(self.offsets, rows, 0), np.delete(self.rows, rows, 0)
        k = max(2, round(self.k * len(offsets) / len(self.offsets)))
        return AveragedTail(offsets, k, self.directions, spread)


def share_one_law(tails: Sequence[AveragedTail]) -> None:
    """Give every direction of every new fit the same law, so that their depths can be compared."""
    for tail in tails:
        tail._even_out(1)
    counts = np.sum([tail._pooled_counts for tail in tails], axis=0)
    law = _pareto.posterior(counts, prior())
    for tail in tails:
        tail._shared_law = law
        tail.add_own_direction(counts)


def _batches(rows: NDArray[Any], width: int) -> list[NDArray[Any]]:
    step = max(1, _VALUES_AT_ONCE // width)
    return np.split(rows, range(step, len(rows), step))
