"""Values of a column that are far commoner than their neighbours: caps, and heaps."""

import math

import numpy as np
from scipy.special import betainc

from ldtools._core.order_statistics import median
from ldtools._core.types import Bools, Floats, Ints

SCALE_POINTS = 5  # So few values are the points of a scale, and say nothing of each other.
_MIN_BESIDE = 10
_LEVEL = 0.005
_VOID = _SPIKE = 8
_CANDIDATES = 8
_MIN_HEAPING, _MIN_ERRORS = 1.5, 4
_MEDIAN_CHI_SQUARE = 0.455


def cap_of(column: Floats) -> float | None:
    """The value at which the column is capped, if it is. Only scattered rows lie above it.

    A cap has more copies than the values below it lead one to expect, and they run right up to it.
    A pile beyond a void is a group, or a code.
    """
    values, copies = (each[::-1] for each in np.unique(column, return_counts=True))
    n_outer = int(copies.cumsum().searchsorted(len(column) / 10))
    if (n_tried := min(n_outer + 1, len(values) - SCALE_POINTS)) < 1:
        return None
    top = int(np.argmax(copies[:n_tried] / copies[1 : n_tried + 1]))
    values, copies = values[top:], copies[top:]
    k = int(copies[1:].cumsum().searchsorted(_rows_beside(len(column)))) + 1
    k = min(k, (len(values) - 1) // 2)
    near, far = copies[1 : k + 1], copies[k + 1 : 2 * k + 1]
    expected = k * near.max() * max(1, near.mean() / far.mean()) ** 2
    is_pile = betainc(copies[0], expected + 1, 1 / (k + 1)) < _LEVEL
    reach = values[1] - values[k + 1]
    n_above = np.count_nonzero((column > values[0]) & (column <= values[0] + reach))
    is_next = values[0] - values[1] <= _VOID * reach / k
    return float(values[0]) if is_pile and is_next and n_above < near.sum() / 4 else None


def end_spikes(column: Floats) -> list[tuple[float, int]]:
    """The least and the greatest value, with its copies, if it has far more than any near it."""
    values, copies = np.unique(column, return_counts=True)
    return [
        (float(values[end]), int(copies[end]))
        for end, beside in ((0, copies[1:]), (-1, copies[-2::-1]))
        if len(values) > SCALE_POINTS and copies[end] >= _SPIKE * beside[:_MIN_BESIDE].max()
    ]


def falling_tail(others: Floats, count: int) -> Floats:
    """An exponential tail of `count` values that carries on from the greatest of the others."""
    beside = np.sort(others)[-_rows_beside(len(others)) :]
    gap = np.ptp(beside) / (len(beside) - 1)
    # It starts at half the density beside it, so that noise in that density makes no bump.
    return np.asarray(beside[-1] - 2 * gap * count * np.log1p(-(np.arange(count) + 0.5) / count))


def _rows_beside(n: int) -> int:
    return max(_MIN_BESIDE, math.isqrt(n))


def rounded_to_heaps(column: Floats, noise: float | None = None) -> tuple[Floats, float]:
    """The column rounded to its heaps, and their spacing; 0 if it has none.

    Heaps lie evenly spaced from the commonest value, as ages do at the multiples of five. They may
    have heaps of their own, at the multiples of ten. `noise` is the variance of a count over its
    mean, if it is known from the finer values.
    """
    values, copies = np.unique(column, return_counts=True)
    if len(values) <= SCALE_POINTS or len(values) == len(column):
        return column, 0.0
    # The ends are left out, since a cap or a code may lie anywhere.
    values, copies = values[1:-1], copies[1:-1]
    origin, *others = values[np.argsort(-copies, kind="stable")[:_CANDIDATES]]
    # The commonest values may all be heaps of heaps, so half of each spacing is tried too.
    for step in np.unique(np.abs(np.subtract(others, origin)) / [[1], [2]]).tolist():
        places = (values - origin) / step
        is_round = np.abs(places - np.rint(places)) < 1e-6
        scatter = noise or _scatter(copies[~is_round])
        if _is_heaped(places, is_round, copies, scatter):
            # The small push sends a value halfway between two heaps the same way in any units.
            coarse = origin + step * np.floor((column - origin) / step + 0.5 + 1e-6)
            coarser, wider = rounded_to_heaps(coarse, scatter)
            return coarser, wider or step
    return column, 0.0


def _scatter(counts: Ints) -> float:
    squares = np.diff(counts) ** 2 / (counts[1:] + counts[:-1])
    return max(median(squares) / _MEDIAN_CHI_SQUARE, 1) if len(squares) else 1.0


def _is_heaped(places: Floats, is_round: Bools, copies: Ints, scatter: float) -> bool:
    """Whipple's index: the copies at whole numbers, against those of the values next to them."""
    rest, counts = np.pad(places[~is_round], 2, constant_values=np.inf), copies[~is_round]
    after = 2 + places[~is_round].searchsorted(places[is_round])
    is_between = (np.abs(rest[[after - 1, after]] - places[is_round]) < 1).all(axis=0)
    whole = np.rint(places[is_round])
    is_in_row = np.isin(whole - 1, whole) & np.isin(whole + 1, whole)
    if np.average(is_in_row, weights=copies[is_round]) < 0.5:
        return False
    # The two greatest heaps do not count, since two groups would pass for them.
    heaps = np.flatnonzero(is_between)[np.argsort(copies[is_round][is_between], kind="stable")[:-2]]
    if len(heaps) < 2:
        return False
    padded, after = np.pad(counts, 2), after[heaps]
    near, far = (padded[[after - k, after + k - 1]].sum() / 2 for k in (1, 2))
    # A smooth peak is no higher than the slopes beside it lead to.
    observed, expected = copies[is_round][heaps].sum(), near * max(1, near / max(far, 1))
    error = math.sqrt(scatter * (observed + expected / 2))
    return bool(observed > max(_MIN_HEAPING * expected, expected + _MIN_ERRORS * error))
