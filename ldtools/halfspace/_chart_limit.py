"""A chart's limit for a rate too small to be read off the ranks of the reference rows."""

import math

import numpy as np

from ldtools._core.types import Floats, Ints
from ldtools.halfspace import _pareto
from ldtools.halfspace._averaged_tail import AveragedTail

_FOLDS = 10
# Were the fitted tail right, the excesses of −log depth would be nearly exponential, with a mean
# from 1 up. Dividing by this brings them to the middle of the grid of laws.
_UNIT = 4.0
# Averaging makes the depth fall ever more slowly, so those excesses are a little lighter still.
_GAMMA_MEAN, _GAMMA_DEVIATION = -0.05, 0.12


def _log_prior() -> Floats:
    return np.log(_pareto.normal_prior(_GAMMA_MEAN, _GAMMA_DEVIATION) + 1e-300)


class HeldOutScores:
    """−log refined depth of each row, in a fit that has not seen it: what a new point would get."""

    def __init__(self, tail: AveragedTail) -> None:
        n, self._k = len(tail.rows), tail.k
        # Not the seed that spread the ties, or a fold would hold one end of every cell.
        order = np.random.default_rng(1).permutation(np.lexsort(tail.offsets.T[::-1]))
        self._spread, self._recorded = np.empty(n), np.empty(n)
        for fold in np.array_split(order, _FOLDS):
            rest = tail.without(fold)
            log_share = math.log(rest.k / len(rest.rows))
            self._spread[fold] = -log_share - rest.log_survival(tail.rows[fold])
            self._recorded[fold] = -log_share - rest.log_survival(tail.offsets[fold])

    def _top(self, scores: Floats) -> tuple[Ints, Floats, float]:
        """The k rows that score highest, their excesses, and the next score."""
        *rows, following = np.argsort(-scores, kind="stable")[: self._k + 1]
        return np.array(rows), (scores[rows] - scores[following]) / _UNIT, float(scores[following])

    def strays(self) -> Ints:
        # A row is not a stray for having been spread to the far end of a cell.
        rows, excesses, _ = self._top(np.minimum(self._spread, self._recorded))
        return rows[: _pareto.count_strays(excesses, len(self._spread), _log_prior())]

    def limit(self, rate: float) -> float:
        """The depth that a new point falls below at this rate, which must be under k/n."""
        _, excesses, threshold = self._top(self._spread)
        weights = _pareto.posterior(_pareto.histograms(excesses[None]), _log_prior())
        share = rate * (len(self._spread) + 1) / (self._k + 1)
        excess = _UNIT * float(_pareto.Curves(weights).excess_at(math.log(share))[0])
        return math.exp(-min(threshold + excess, 600))
