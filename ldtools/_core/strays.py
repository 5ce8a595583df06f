"""The one definition of a stray: a row whose outlyingness lies beyond a void."""

import numpy as np
from scipy.special import fdtrc

from ldtools._core.order_statistics import median
from ldtools._core.types import Floats, Ints

_NORMAL_MAD = 0.6745
_INNER_SHARE, _STEPS = 0.75, 4
_MAX_SHARE, _MIN_ROWS = 0.2, 10
_LEVEL, _MIN_JUMP = 0.01, 1.5
_LEAST_INDEX = 0.1  # Tied scores would give 0, and make any jump a void.


def outlyingness(rows: Floats) -> Floats:
    """How many robust standard deviations each row lies out, in the direction that shows it best.

    This is Stahel and Donoho's measure. The directions are the columns, and the row's own direction
    under the covariance of the inner three quarters of the rows.
    """
    offsets = rows - [median(column) for column in rows.T]
    # A value that most rows share would leave no spread, so only the others count.
    spreads = [median(each[each > 0]) if each.any() else 1.0 for each in np.abs(offsets.T)]
    scores = np.clip(offsets * _NORMAL_MAD / spreads, -1e100, 1e100)
    by_column = np.abs(scores).max(axis=1)
    if rows.shape[1] == 1 or len(rows) < 4 * rows.shape[1]:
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


def stray_rows(scores: Floats) -> Ints:
    """The rows, a fifth at most, beyond a jump in the scores that the tail below cannot explain.

    In a power-law tail, j times the log of the j-th score over the next is exponential, with one
    mean for every j (Rényi). Lighter tails only make the top jumps smaller.
    """
    if len(scores) < _MIN_ROWS:
        return np.empty(0, dtype=np.int64)
    order = np.argsort(-scores, kind="stable")[: len(scores) // 2 + 1]
    logs = np.log(np.maximum(scores[order], 1e-9))
    j = np.arange(1, int(_MAX_SHARE * len(scores)) + 1)
    jumps = logs[j - 1] - logs[j]
    # Hill's estimate from the k scores below each jump, as if the rows above it were not there.
    k = np.minimum(np.maximum(3 * int(len(scores) ** 0.5), j), len(order) - 1 - j)
    sums = np.append(0, logs.cumsum())
    means = np.maximum((sums[j + k] - sums[j]) / k - logs[j + k], _LEAST_INDEX)
    # The level is shared among the places for a jump, with most of it for the first few.
    is_void = fdtrc(2, 2 * k, j * jumps / means) < _LEVEL / (j * (j + 1))
    count = j[is_void & (jumps > np.log(_MIN_JUMP))].max(initial=0)
    return np.sort(order[:count])
