"""Working coordinates in which ties are decided for the decimals as typed.

Data with a common number of decimals become integers, and then carry no error at all.
Other data carry a slack, the rounding error that their size implies, which the kernels
add to the closed side of every comparison.
"""

import math
from typing import NamedTuple

import numpy as np

from ldtools._core.types import Floats, Ints

EPS = float(np.finfo(np.float64).eps)
_MAX_EXACT_INTEGER = 2.0**51
_MAX_DIGITS = 13
_FAR_AWAY = 1e100


class Placed(NamedTuple):
    """Points in working coordinates, and how far off each difference from them may be."""

    points: Floats
    slack: Floats

    def take(self, rows: slice | Ints) -> "Placed":
        return Placed(self.points[rows], self.slack[rows])


def distinct_rows(points: Floats) -> tuple[Ints, Ints]:
    """The numbers of some rows that leave out every repeat, and each row's place among them."""
    first = np.sort(points[:, 0])
    if (first[1:] > first[:-1]).all():
        return np.arange(len(points)), np.arange(len(points))
    order = np.lexsort(points.T[::-1])
    ordered = points.take(order, axis=0)
    is_new = np.append(True, (ordered[1:] != ordered[:-1]).any(axis=1))
    places = np.empty(len(points), dtype=np.int64)
    places[order] = np.cumsum(is_new) - 1
    return order[is_new], places


def decimal_factor(values: Floats) -> float | None:
    """The least power of ten that makes all values integers, up to rounding, if one does."""
    largest = float(np.abs(values).max())
    if not 1e-290 < largest < 1e290:
        return None
    flat = values.ravel()
    if largest < _MAX_EXACT_INTEGER and (flat == np.rint(flat)).all():
        return 1.0
    first = -math.floor(math.log10(largest))
    for factor in (10.0**digits for digits in range(first, first + _MAX_DIGITS)):
        # A glance at the first few values settles nearly every factor.
        if all(_are_integers(part * factor) for part in (flat[:16], flat)):
            # A few long numbers can all lie near integers by luck.
            luck = (4 * EPS * largest * factor) ** len(np.unique(np.rint(flat * factor)))
            return factor if luck < 1e-9 else None
    return None


def _are_integers(values: Floats) -> bool:
    return bool((np.abs(values - np.rint(values)) <= 2 * EPS * np.abs(values)).all())


class Frame:
    """A sample as the kernels take it: spread near 1, widest column first, rows sorted.

    `data[i]` is row `rows[i]` of the sample, and a length of 1 has become `unit`.
    """

    def __init__(self, values: Floats) -> None:
        self._factor = decimal_factor(values)
        scaled = values if self._factor is None else np.rint(values * self._factor)
        ordered = np.sort(np.asfortranarray(scaled), axis=0)
        # A power of two rescales with no rounding, and keeps squares from overflowing.
        width = float(np.max(ordered[-1] / 2 - ordered[0] / 2)) or float(np.abs(scaled).max())
        self._shrink = math.ldexp(1.0, -max(math.frexp(width)[1], -1000))
        self.unit = (self._factor or 1.0) * self._shrink

        scaled, ordered = scaled * self._shrink, ordered * self._shrink
        tenth = len(ordered) // 10
        bulk = ordered[-1 - tenth] - ordered[tenth]
        self._columns = np.argsort(-bulk, kind="stable")
        self._bulk = bulk[self._columns]
        self._typical = np.abs(ordered[len(ordered) // 2, self._columns])
        widest = self._columns[0]
        if (ordered[1:, widest] > ordered[:-1, widest]).all():  # One key sorts far faster.
            self.rows = np.argsort(scaled[:, widest])
        else:
            self.rows = np.lexsort(scaled[:, self._columns[::-1]].T)
        self.data: Floats = scaled.take(self.rows, axis=0).take(self._columns, axis=1)

    def length(self, length: float) -> float:
        """A length in working coordinates.

        One that integer coordinates cannot have may have been measured on the rounded data,
        and is allowed their rounding error.
        """
        if self._factor is None or math.isinf(length):
            return length * self.unit
        square = min(length * self._factor, _FAR_AWAY) ** 2
        is_exact = square < _MAX_EXACT_INTEGER and abs(square - round(square)) <= 8 * EPS * square
        return length * self.unit + (0.0 if is_exact else 2 * EPS * float(self._typical.sum()))

    def place(self, points: Floats) -> Placed:
        with np.errstate(over="ignore"):
            scaled = np.clip(points[:, self._columns] * self.unit, -_FAR_AWAY, _FAR_AWAY)
        return self._snap(scaled)

    def restore(self, points: Floats) -> Floats:
        """Points in working coordinates, back in the data's."""
        return self.in_data_order(points) / self._shrink / (self._factor or 1)

    def in_data_order(self, points: Floats) -> Floats:
        """Points in working coordinates, with their columns in the order of the data's."""
        return np.asarray(points[:, np.argsort(self._columns)])

    def in_working_order(self, points: Floats) -> Floats:
        return np.asarray(points[:, self._columns])

    def place_data(self) -> Placed:
        """The rows of `data`, in its order, as points."""
        return self._snap(self.data)

    def _snap(self, scaled: Floats) -> Placed:
        # The second term covers errors that values near zero inherit from being centred.
        slack = 2 * EPS * np.maximum(np.abs(scaled), self._typical) + 16 * EPS * self._bulk
        if self._factor is not None:
            nearest = np.rint(scaled / self._shrink) * self._shrink
            is_typed = np.abs(scaled - nearest) <= slack
            scaled, slack = np.where(is_typed, nearest, scaled), np.where(is_typed, 0.0, slack)
        return Placed(np.array(scaled, order="C"), np.array(slack, order="C"))
