"""A chart's limit for a rate too small to be read off the ranks of the reference rows."""

import math

import numpy as np
from scipy.special import fdtri, ndtr

from ldtools._core.types import Floats
from ldtools.halfspace import _pareto
from ldtools.halfspace._averaged_tail import AveragedTail

_FOLDS = 10
# Were the fitted tail right, the excesses of −log depth would be nearly exponential, with a mean
# from 1 up. Dividing by this brings them to the middle of the grid of laws.
_UNIT = 4.0
# Averaging makes the depth fall ever more slowly, so those excesses are a little lighter still.
_GAMMA_MEAN, _GAMMA_DEVIATION = -0.06, 0.12
_MAX_MISFIT = 20


def held_out_scores(tail: AveragedTail) -> Floats:
    """−log refined depth of each row, in a fit that has not seen it: what a new point would get."""
    # Not the seed that spread the ties, or a fold would hold one end of every cell.
    order = np.random.default_rng(1).permutation(np.lexsort(tail.offsets.T[::-1]))
    scores = np.empty(len(order))
    for fold in np.array_split(order, _FOLDS):
        rest = tail.without(fold)
        scores[fold] = -rest.log_survival(tail.rows[fold]) - math.log(rest.k / len(rest.rows))
    if tail.own is not None:
        logs = tail.own.log_survival(tail.own.left_out_distances())
        np.maximum(scores, -logs - math.log(tail.k / len(scores)), out=scores)
    return scores


def hotelling_limit(n: int, d: int, rate: float) -> float:
    """The T² that a new point from a normal law passes at this rate."""
    return float(d * (n + 1) * (n - 1) / (n * (n - d)) / fdtri(n - d, d, rate))


def extrapolated_limit(tail: AveragedTail, rate: float) -> float:
    """The depth that a new point falls below at this rate, which must be under k/n."""
    n, k = len(tail.rows), tail.k
    threshold, *top = np.sort(held_out_scores(tail))[-k - 1 :]
    counts = _pareto.histograms((np.array([top]) - threshold) / _UNIT)
    prior = _pareto.normal_prior(_GAMMA_MEAN, _GAMMA_DEVIATION)
    curve = _pareto.Curves([_pareto.posterior(counts, prior)])
    limit = math.exp(-threshold - _UNIT * curve.excess_at(math.log(rate * (n + 1) / (k + 1)))[0])
    # A true limit is at least the rate over the number of directions. One far below is blind.
    least = rate / len(tail.normals)
    if tail.own is not None:  # With every direction open, take a normal law's limit as the least.
        least = min(least, ndtr(-math.sqrt(hotelling_limit(n, tail.rows.shape[1], rate))))
    return float(np.clip(limit, least / _MAX_MISFIT, k / n * (1 - 1e-6)))
