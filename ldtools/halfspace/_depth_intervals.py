"""How sure a refined depth is: binomial limits in the centre, and posterior ones in the tail."""

import math

import numpy as np
from scipy.special import betaincinv, ndtri

from ldtools._core.types import Floats, Ints
from ldtools.halfspace import _pareto
from ldtools.halfspace._averaged_tail import AveragedTail

_ERRORS = np.linspace(-2.8, 2.8, 15)  # The nodes of a standard normal law.
_LEAST_WEIGHT = 1e-5


def central_interval(counts: Floats, n: int, d: int, confidence: float) -> Floats:
    """Clopper and Pearson's limits, with a row for each count."""
    miss = (1 - confidence) / 2
    high = betaincinv(counts + 1, n - counts, 1 - miss) + _shortfall(counts / n, n, d)
    return np.column_stack([betaincinv(counts, n - counts + 1, miss), high])


def central_counts(count: int, n: int, d: int, confidence: float) -> Ints:
    """The counts whose regions lie inside and outside the true region at depth count/n."""
    margin = ndtri((1 + confidence) / 2) * math.sqrt(count * (1 - count / n))
    fewest = count - margin - n * float(_shortfall(count / n, n, d))
    return np.clip([round(count + margin), round(fewest)], 1, n)


def _shortfall(depths: Floats | float, n: int, d: int) -> Floats:
    """Empirical depth is the least of many noisy counts, and so runs low by about this."""
    return np.asarray(2 * np.sqrt((d - 1) * depths * (1 - depths) / n))


def tail_interval(tail: AveragedTail, offset: Floats, confidence: float) -> Floats:
    """Posterior quantiles of the survival at one point, in its most extreme direction."""
    excesses = tail.excesses_of(offset)
    direction = np.lexsort((-excesses, tail.log_survivals(excesses)))[:1]
    weights = tail.posteriors(direction)
    laws = np.flatnonzero(weights[0] > _LEAST_WEIGHT)
    moved = (1 + max(excesses[direction[0]], 0)) * _threshold_factors(tail) - 1
    logs = _pareto.log_survivals(moved, laws) - np.minimum(moved, 0) / tail.hill
    (ends,) = _central_quantiles(logs, weights[:, laws], confidence)
    return np.where(ends > -250, np.exp(ends), 0)


def tail_regions(tail: AveragedTail, share: float, confidence: float) -> list[Floats]:
    """An inner and an outer region, from posterior quantiles of the contour in each direction."""
    ends = []
    for weights in tail.all_posteriors():
        laws = np.flatnonzero(weights.max(axis=0) > _LEAST_WEIGHT)
        reaches = np.outer(1 + _pareto.excesses_at(share, laws), _threshold_factors(tail)) - 1
        ends.append(_central_quantiles(reaches, weights[:, laws], confidence))
    (inner, outer), middle = np.vstack(ends).T, tail.excesses_at(share)
    return [tail.region(np.minimum(inner, middle)), tail.region(np.maximum(outer, middle))]


def _threshold_factors(tail: AveragedTail) -> Floats:
    """A threshold is off by its sampling error, and by where in their cells the tied rows lay."""
    errors = np.hypot(tail.hill / math.sqrt(tail.k), tail.half_cells / tail.units / 2)
    return np.asarray(np.exp(_ERRORS * errors.mean()))


def _central_quantiles(values: Floats, weights: Floats, confidence: float) -> Floats:
    """Two for each row of `weights` on the laws. `values` has one for each law and error."""
    order = np.argsort(values, axis=None)
    laws, errors = np.unravel_index(order, values.shape)
    chances, tails = np.exp(-(_ERRORS[errors] ** 2) / 2), 0.5 + confidence * np.array([-0.5, 0.5])
    totals = (np.cumsum(row[laws] * chances) for row in weights)
    return values.ravel()[order[[each.searchsorted(tails * each[-1]) for each in totals]]]
