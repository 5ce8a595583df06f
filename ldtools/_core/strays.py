"""The one definition of a stray: a row whose outlyingness lies beyond a void."""

import numpy as np
from scipy.special import fdtrc

from ldtools._core.order_statistics import median
from ldtools._core.ties import spread_ties
from ldtools._core.types import Floats, Ints

_NORMAL_MAD = 0.6745
_INNER_SHARE, _STEPS = 0.75, 4
_MAX_SHARE, _MIN_ROWS = 0.2, 10
_LEVEL, _MIN_JUMP = 0.01, 1.5
_LEAST_SCALE = 0.05  # A pile of scores would give 0, and make any jump a void.


def outlyingness(rows: Floats) -> Floats:
    """How many robust standard deviations each row lies out, in the direction that shows it best.

    This is Stahel and Donoho's measure. The directions are the columns, and the row's own direction
    under the covariance of the inner three quarters of the rows.
    """
    return _outlyingness(_robust_scores(rows))


def _robust_scores(rows: Floats) -> Floats:
    offsets = rows - [median(column) for column in rows.T]
    # A value that most rows share would leave no spread, so only the others count.
    spreads = [median(each[each > 0]) if each.any() else 1.0 for each in np.abs(offsets.T)]
    return np.asarray(np.clip(offsets * _NORMAL_MAD / spreads, -1e100, 1e100))


def _outlyingness(scores: Floats) -> Floats:
    by_column = np.abs(scores).max(axis=1)
    if scores.shape[1] == 1 or len(scores) < 4 * scores.shape[1]:
        return np.asarray(by_column)
    distances = np.linalg.norm(scores, axis=1)
    for _ in range(_STEPS):
        inner = scores[distances <= np.quantile(distances, _INNER_SHARE) * (1 + 1e-9)]
        centre = inner.mean(axis=0)
        variances, axes = np.linalg.eigh((inner - centre).T @ (inner - centre) / len(inner))
        has_spread = variances > 1e-10 * variances[-1]
        whitened = (scores - centre) @ axes[:, has_spread] / np.sqrt(variances[has_spread])
        distances = np.linalg.norm(whitened, axis=1)
    return np.asarray(np.maximum(by_column, distances))


def stray_rows(rows: Floats) -> Ints:
    """The rows beyond a void in outlyingness, or at one end of a column.

    The ends are looked at apart, since a heavy tail on one side would hide a stray on the other.
    Ties are spread first, or the step from one count to the next would pass for a void.
    """
    rows = rows[:, [len(np.unique(column)) > 2 for column in rows.T]]  # Categories have no tail.
    if len(rows) < _MIN_ROWS or not rows.size:
        return np.empty(0, dtype=np.int64)
    scores = spread_ties(_robust_scores(rows), np.random.default_rng(0))
    ends = np.vstack([scores.T, -scores.T])
    found = [_beyond_a_void(end, _LEVEL / len(ends) / 2) for end in ends]
    return np.unique(np.concatenate([_beyond_a_void(_outlyingness(scores), _LEVEL), *found]))


def _beyond_a_void(scores: Floats, level: float) -> Ints:
    """The rows, a fifth at most, beyond a jump in the scores that the tail below cannot explain.

    On the scale that makes a tail exponential, j times the gap below the j-th score is exponential
    too, with mean 1 for every j (Rényi). That scale comes from the moment estimator of Dekkers,
    Einmahl and de Haan, on the k scores below the gap. No tail is taken to end.
    """
    order = np.argsort(-scores, kind="stable")[: len(scores) // 2 + 1]
    top = np.maximum(scores[order], 1e-9)
    j = np.arange(1, int(_MAX_SHARE * len(scores)) + 1)
    k = np.minimum(np.maximum(3 * int(len(scores) ** 0.5), j), len(scores) // 4)
    # Summed from below, so that no wild score rounds the others away.
    sums = (np.log(top[::-1]) ** [[1], [2]]).cumsum(axis=1)[:, ::-1]
    mean, square = (sums[:, j] - sums[:, j + k]) / k
    # The j scores above the gap count only as lying beyond the next one, as a power law's would.
    base, last = np.log(top[j + k]), np.log(top[j] / top[j + k])
    hill = mean - base + j * last / k
    second = k * (square - 2 * mean * base + base**2) + j * ((last + hill) ** 2 + hill**2)
    variance = np.maximum(second / (k + j) - hill**2, 1e-12)
    light = np.minimum(0.5 - hill**2 / variance / 2, 0)
    gamma = np.maximum(hill + light, 1e-6)
    scale = top[j + k] * hill * (1 - light) + gamma * (top[j] - top[j + k])
    scale = np.maximum(scale, _LEAST_SCALE * top[j])
    gaps = np.log1p(gamma * (top[j - 1] - top[j]) / scale) / gamma
    # The level is shared among the places for a jump, with most of it for the first few.
    is_void = fdtrc(2, 2 * k, j * gaps) < level / (j * (j + 1))
    count = j[is_void & (top[j - 1] > _MIN_JUMP * np.maximum(top[j], 1))].max(initial=0)
    return order[:count]
