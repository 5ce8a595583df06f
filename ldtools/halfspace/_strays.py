"""Finds the rows that lie so far out that the tail of the others does not explain them."""

import numpy as np

from ldtools._core.codes import likely_codes
from ldtools._core.types import Floats, Ints
from ldtools.halfspace import _pareto
from ldtools.halfspace._averaged_tail import AveragedTail, log_prior

_LEVEL = 0.005
_GROUP_PENALTY = 10  # Several sizes of group are tried, and each is another chance to err.


def find_strays(tail: AveragedTail) -> Ints:
    """Over all directions at once, and at each end of each column, where another could hide one."""
    (n, d), (overall, ends) = tail.rows.shape, tail.gauges()
    found = [_beyond_a_gap(overall, min(4 * tail.k, n // 2), _LEVEL)]
    found += [_beyond_a_gap(each, tail.k, _LEVEL / (4 * d)) for each in ends]
    found += [np.flatnonzero(np.isin(column, likely_codes(column))) for column in tail.offsets.T]
    return np.unique(np.concatenate(found))


def _beyond_a_gap(gauges: Floats, k: int, level: float) -> Ints:
    """The top rows that a draw beyond the next one reaches with a chance under `level`.

    For a group, two draws must reach them. In that fit they count only as lying beyond the next
    row, so they cannot mask each other.
    """
    top = np.argsort(-gauges, kind="stable")[: k + 1]
    excesses = gauges[top[:-1]] / max(gauges[top[-1]], 1e-12) - 1
    for count in range(min(max(3, len(gauges) // 50), k // 3), 0, -1):
        far, near = _pareto.log_survivals(excesses[count - 1 : count + 1]).T
        counts = _pareto.histograms(excesses[None, count:])
        (weights,) = _pareto.posterior(counts, log_prior() + count * near)
        reaches = np.where(far > _pareto.MIN_LOG, np.exp(far - near), 0)
        if (weights @ reaches if count == 1 else _GROUP_PENALTY * weights @ reaches**2) < level:
            return top[:count]
    return top[:0]
