"""The default tail of refined depth: an averaged generalised Pareto law in each direction.

Everything here is in offsets from the centre, with the columns in the data's order. No step
depends on the columns' units.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache, cached_property

import numpy as np
from scipy.sparse import csr_array

from ldtools._core import polygons
from ldtools._core.ties import spread_ties
from ldtools._core.types import Bools, Floats, Ints
from ldtools._core.whitening import whitening_matrix
from ldtools.halfspace import _pareto

DIRECTIONS_IN_PLANE, DIRECTIONS_BEYOND = 120, 500
_VALUES_AT_ONCE = 2**20
_GAMMA_DEVIATION, _POWER_LAW_WEIGHT, _POWER_LAW_WIDTH = 0.5, 0.15, 0.15
# However sharp an edge looks, the next row may be of a kind not yet seen. This many rows are
# imagined beyond each threshold, by an exponential distance of this many standard deviations.
_UNSEEN_ROWS, _UNSEEN_REACH = 0.05, 0.35
_MIN_SEEN = 5
_POOLING_REACH = 2.0  # In standard errors.


def default_k(n: int) -> int:
    return max(2, min(round(2.5 * math.sqrt(n)), n // 4))


@cache
def log_prior() -> Floats:
    """A wide normal law for gamma, and some weight near the power laws, whose scale is gamma."""
    gamma, scale = _pareto.GAMMA, _pareto.SCALE
    off_line = np.log(scale / np.abs(gamma)) / _POWER_LAW_WIDTH
    power_laws = np.where(gamma > 0.15, np.exp(-(off_line**2 + gamma**2) / 2), 0)
    any_tail = (1 - _POWER_LAW_WEIGHT) * _pareto.normal_prior(0, _GAMMA_DEVIATION)
    return np.asarray(np.log(any_tail + _POWER_LAW_WEIGHT * power_laws / power_laws.sum()))


def fan(d: int, count: int | None, random: np.random.Generator) -> Floats:
    """Unit normals for whitened rows: both on the line, even in the plane, and random beyond."""
    if d == 1:
        return np.empty((0, 1))
    if d == 2:
        angles = np.linspace(0, 2 * np.pi, max(8, count or DIRECTIONS_IN_PLANE), endpoint=False)
        return np.column_stack([np.cos(angles), np.sin(angles)])
    normals = random.standard_normal((max(8, count or DIRECTIONS_BEYOND), d))
    return np.asarray(normals / np.linalg.norm(normals, axis=1, keepdims=True))


def with_axes(directions: Floats, whitening: Floats) -> Floats:
    """The normals for offsets, with the columns' own, since floors and caps lie across those."""
    axes = np.diag(1 / np.linalg.norm(np.linalg.inv(whitening), axis=1))
    return np.vstack([-axes, axes, directions @ whitening])


def _pools(hill: Floats, k: int, is_atom: Bools) -> tuple[Floats, Ints]:
    """Each pool's share of each direction, and each direction's pool.

    A direction borrows from those whose Hill estimates agree with its own to within their noise.
    So a symmetric law gets one tail, and the two sides of a skewed law do not. A tail that is
    all one value, such as a floor, tells nothing of the others.
    """
    errors = math.sqrt(k) * np.log(hill) + np.where(is_atom, 1e6, 0)
    middles, pool_of = np.unique(np.rint(errors), return_inverse=True)
    shares = np.exp(-(((middles[:, None] - errors) / _POOLING_REACH) ** 2) / 2)
    return shares / shares.sum(axis=1, keepdims=True), pool_of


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
        self.whitening = whitening_matrix(offsets)
        self.normals = with_axes(directions, self.whitening)
        tops, self._members = self._largest(self.rows)
        self._lengths, self.thresholds = tops[:, :-1] - tops[:, -1:], np.maximum(tops[:, -1], 0)
        # On a floor the threshold is at the centre, and the excesses themselves give the unit.
        typical = np.minimum(self._lengths, self._lengths[:, [k // 10]]).mean(axis=1) + 1e-12
        self._units = np.clip(self.thresholds, typical / 4, 30 * typical)
        # An error in a unit grows with the extrapolation, and a covariance is far less noisy than
        # a quantile. So the units move to its shape, as far as their noise explains the gap.
        gaps, noise = self._gaps_to_covariance(), 3 * np.mean(self._hill_estimates()) ** 2 / k
        self._units *= np.exp(gaps * noise / max(gaps.var(), noise))
        hill = self._hill_estimates()
        is_atom = np.ptp(np.einsum("mkd,md->mk", offsets[self._members], self.normals), axis=1) == 0
        self._shares, self._pool_of = _pools(hill, k, is_atom)
        self._hill = (self._shares @ hill)[self._pool_of]
        moves = np.einsum("mkd,md->mk", (self.rows - offsets)[self._members], self.normals)
        half_cells = 2 * np.abs(moves).mean(axis=1)
        # A threshold is off by its sampling error, and by where in their cells the tied rows lay.
        self._errors = np.hypot(self._hill / math.sqrt(k), half_cells / self._units / 2)
        if offsets.shape[1] == 1:
            # A closed half-line holds all the copies of its end, so it reaches half a cell inwards.
            self.thresholds += half_cells

    def _hill_estimates(self) -> Floats:
        return np.asarray(np.log1p(self._lengths / self._units[:, None]).mean(axis=1) + 1e-12)

    def _gaps_to_covariance(self) -> Floats:
        """The logarithms of the factors that would give the units the shape of the covariance."""
        logs = np.log(self._units)  # Along every normal, the covariance gives the same spread.
        return np.asarray(logs.mean() - logs)

    def _largest(self, rows: Floats) -> tuple[Floats, Ints]:
        """Each direction's k + 1 largest projections, from the top, and the rows of the first k."""
        tops, members = [], []
        for batch in _batches(self.normals, len(rows)):
            projections = batch @ rows.T
            largest = np.argpartition(-projections, self.k, axis=1)[:, : self.k + 1]
            tops.append(-np.sort(-np.take_along_axis(projections, largest, axis=1)))
            members.append(largest[:, : self.k])
        return np.concatenate(tops), np.concatenate(members)

    def _pooled_counts(self, shares: Floats) -> Floats:
        """Mixtures of the directions' histograms, each scaled to the rows that it is worth.

        Nearby directions hold the same rows. Kish's effective sample size allows for that.
        """
        members, k = self._members, self.k
        parts = np.ones(members.size), members.ravel(), k * np.arange(len(members) + 1)
        holds = csr_array(parts, shape=(len(members), len(self.rows)))
        worth = k / np.sum(np.asarray(shares @ holds) ** 2, axis=1, keepdims=True)
        return np.asarray(worth * shares @ _pareto.histograms(self._lengths / self._units[:, None]))

    @cached_property
    def weights(self) -> Floats:
        """The posterior of each pool."""
        counts = self._pooled_counts(self._shares)
        return _pareto.posterior(counts, log_prior())

    @cached_property
    def _curves(self) -> _pareto.Curves:
        return _pareto.Curves(self.weights, self._pool_of)

    @property
    def gamma(self) -> float:
        return float(np.max(self.weights @ _pareto.GAMMA))

    def _excesses_of(self, offsets: Floats) -> Floats:
        return np.asarray((offsets @ self.normals.T - self.thresholds) / self._units)

    def log_survival(self, offsets: Floats) -> Floats:
        """The logarithm of R_n as a share of k/n: that of the direction with the least."""
        batches = map(self._excesses_of, _batches(offsets, len(self.normals)))
        return np.concatenate([self._log_survivals(each).min(axis=1) for each in batches])

    def _log_survivals(self, excesses: Floats) -> Floats:
        unseen = math.log(_UNSEEN_ROWS / self.k) - np.maximum(excesses, 0) * (
            self._units / _UNSEEN_REACH
        )
        logs = np.maximum(self._curves.log_survival(excesses), unseen)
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
            reach = self._lengths[:, count - 1] / self._units
            yield (count - 2 * math.sqrt(count)) / self.k, reach + 1e-9
            count *= 2

    def _excesses_at(self, share: float) -> Floats:
        unseen = math.log(_UNSEEN_ROWS / self.k / share) * _UNSEEN_REACH / self._units
        seen = [reach for least, reach in self._seen() if least >= share]
        return np.asarray(np.max([self._curves.excess_at(math.log(share)), unseen, *seen], axis=0))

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
        return self._region(self._excesses_at(share))

    def _region(self, excesses: Floats) -> Floats:
        ends = np.maximum(self.thresholds + self._units * excesses, 1e-9 * self._units)
        to_offsets = np.linalg.inv(self.whitening)
        if len(to_offsets) == 1:
            return np.asarray(ends[:, None] / self.normals)
        return polygons.intersect_halfplanes(self.normals @ to_offsets, ends) @ to_offsets.T

    def _draws(self, pool: int) -> tuple[Ints, Floats, Floats]:
        """The likely laws, the factors by which the threshold may be off, and joint weights."""
        laws = np.flatnonzero(self.weights[pool] > 1e-5)
        errors, chances = _normal_rule()
        factors = np.exp(errors * self._errors[self._pool_of == pool].mean())
        return laws, factors, np.outer(self.weights[pool, laws], chances)

    def interval(self, offset: Floats, confidence: float) -> Floats:
        """Posterior quantiles of the survival at one point."""
        excesses = self._excesses_of(offset)
        direction = int(np.lexsort((-excesses, self._log_survivals(excesses)))[0])
        laws, factors, weights = self._draws(self._pool_of[direction])
        moved = (1 + max(excesses[direction], 0)) * factors - 1
        logs = _pareto.log_survivals(moved, laws) - np.minimum(moved, 0) / self._hill[direction]
        ends = _central_quantiles(logs, weights, confidence)
        return np.where(ends > -250, np.exp(ends), 0)

    def contour_interval(self, share: float, confidence: float) -> list[Floats]:
        """An inner and an outer region, from posterior quantiles of the contour."""
        ends = np.array(
            [
                _central_quantiles(
                    np.outer(1 + _pareto.excesses_at(share, laws), factors), weights, confidence
                )
                for laws, factors, weights in map(self._draws, range(len(self.weights)))
            ]
        )
        (inner, outer), middle = ends[self._pool_of].T - 1, self._excesses_at(share)
        return [self._region(np.minimum(inner, middle)), self._region(np.maximum(outer, middle))]

    def gauges(self) -> tuple[Floats, Floats]:
        """How far out each row is: over all directions, and towards each end of each column."""
        blunted, axes = np.minimum(1, self._units / _UNSEEN_REACH), 2 * self.rows.shape[1]
        batches = _batches(self.rows, len(self.normals))
        parts = (1 + self._excesses_of(batch) * blunted for batch in batches)
        table = np.concatenate(
            [np.column_stack([each.max(axis=1), each[:, :axes]]) for each in parts]
        )
        return table[:, 0], table[:, 1:].T

    def without(self, rows: Ints) -> "AveragedTail":
        """The fit to the other rows, about the same centre and with the same share in the tail."""
        offsets, spread = np.delete(self.offsets, rows, 0), np.delete(self.rows, rows, 0)
        k = max(2, round(self.k * len(offsets) / len(self.offsets)))
        return AveragedTail(offsets, k, self.directions, spread)


def share_one_law(tails: Sequence[AveragedTail]) -> None:
    """Give every direction of every sample the same law, so that their depths can be compared."""
    for tail in tails:
        tail._units *= np.exp(tail._gaps_to_covariance())
    even = [np.full((1, len(tail.normals)), 1 / len(tail.normals)) for tail in tails]
    counts = np.sum([t._pooled_counts(shares) for t, shares in zip(tails, even, strict=True)], 0)
    for tail in tails:
        tail.weights = _pareto.posterior(counts, log_prior())
        tail._pool_of = np.zeros_like(tail._pool_of)


@cache
def _normal_rule() -> tuple[Floats, Floats]:
    errors = np.linspace(-2.8, 2.8, 15)
    return errors, np.exp(-(errors**2) / 2)


def _central_quantiles(values: Floats, weights: Floats, confidence: float) -> Floats:
    tails = [(1 - confidence) / 2, (1 + confidence) / 2]
    return np.quantile(values.ravel(), tails, weights=weights.ravel(), method="inverted_cdf")


def _batches(rows: Floats, width: int) -> list[Floats]:
    step = max(1, _VALUES_AT_ONCE // width)
    return np.split(rows, range(step, len(rows), step))
