"""Narrows a search for neighbours to a band of the second column.

The kernels scan the rows whose first coordinate is in reach. Given only a band's rows, in the
same order, they find the same neighbours in a far shorter scan.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ldtools._core.frame import Placed
from ldtools._core.types import Floats, Ints

_MIN_ROWS, _MIN_POINTS = 3000, 200


def is_banded(n_points: int, n_rows: int) -> bool:
    """Whether the scans that bands would save take longer than making them."""
    return n_rows >= _MIN_ROWS and n_points >= 2 * _MIN_POINTS


def generous_reach(placed: Placed, length: float, factor: float = 1) -> Floats:
    """At each point, more than any kernel takes for `factor` times `length`, rounding and all."""
    return np.asarray(factor * (length * (1 + 1e-9) + 3 * placed.slack.sum(axis=1)) + 1e-150)


class Bands:
    """The points in groups, each with the rows of `data` that may lie within their `reach`.

    A band is at least as wide as the reach, so a row belongs to few.
    """

    def __init__(self, data: Floats, points: Floats, reach: Floats | float) -> None:
        self._n_rows, self._cuts = len(data), [0, len(points)]
        self._order = np.arange(len(points))
        if data.shape[1] == 1 or not is_banded(len(points), len(data)):
            return
        self._order, self._rows = np.argsort(points[:, 1]), np.argsort(data[:, 1])
        self._levels, levels = data[self._rows, 1], points[self._order, 1]
        reach = np.broadcast_to(reach, len(points))[self._order]
        self._lows, self._highs, self._cuts = levels - reach, levels + reach, [0]
        while (start := self._cuts[-1]) < len(points):
            end = int(np.searchsorted(levels, self._highs[start], side="right"))
            self._cuts.append(min(max(end, start + _MIN_POINTS), len(points)))

    def pieces(self, chunk: slice) -> Iterator[tuple[Ints, Ints]]:
        """The numbers of some points and of their rows, both rising, for a chunk of the work.

        Chunks that cover range(len(points)) give each point once.
        """
        for first, last in pairwise(self._cuts):
            part = slice(max(first, chunk.start), min(last, chunk.stop))
            if part.start < part.stop:
                yield np.sort(self._order[part]), self._rows_for(part)

    def _rows_for(self, part: slice) -> Ints:
        if len(self._cuts) == 2:
            return np.arange(self._n_rows)
        first = np.searchsorted(self._levels, self._lows[part].min())
        last = np.searchsorted(self._levels, self._highs[part].max(), side="right")
        return np.sort(self._rows[first:last])
