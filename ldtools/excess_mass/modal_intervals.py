"""Two older ways to place an interval on the mode: fix its mass, or fix its length."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ldtools._core.arguments import check_positive, check_share
from ldtools._core.types import Table
from ldtools._kernels.neighbours import ROUNDING
from ldtools.excess_mass._line import SortedLine


class Interval(NamedTuple):
    """`mass` is the share of the data in the closed interval."""

    center: float
    length: float
    mass: float

    def __repr__(self) -> str:
        return f"Interval(center={self.center:.4g}, length={self.length:.4g}, mass={self.mass:.3g})"


def shorth(data: Table, *, share: float = 0.5) -> Interval:
    """The shortest interval that holds at least this share of the data; of equals, the leftmost.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.shorth([0, 1, 2, 10, 11])
    Interval(center=1, length=2, mass=0.6)
    """
    line = SortedLine(data)
    needed = max(1, math.ceil(check_share("share", share) * line.n * (1 - ROUNDING)))
    totals = np.cumsum(line.counts)
    lasts = np.searchsorted(totals, totals - line.counts + needed)
    lasts = lasts[lasts < len(totals)]
    lengths = line.values[lasts] - line.values[: len(lasts)]
    slack = line.cloud.frame.place_data().slack.min()
    first = int(np.argmax(lengths <= lengths.min() * (1 + ROUNDING) + 2 * slack))
    return _spanning(line, first, int(lasts[first]), float(lengths[first] / line.unit))


def modal_interval(data: Table, length: float) -> Interval:
    """Chernoff's interval: of this length, holding the most rows; of equals, the leftmost.

    It is centred on the rows that it holds.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.modal_interval([0, 1, 2, 10, 11], 3)
    Interval(center=1, length=3, mass=0.6)
    """
    length, line = check_positive("length", length), SortedLine(data)
    frame = line.cloud.frame
    slack = frame.place(line.originals[:, None]).slack[:, 0]
    reach = line.values + (frame.length(length) * (1 + ROUNDING) + slack)
    lasts = np.searchsorted(line.values, reach, side="right") - 1
    totals = np.cumsum(line.counts)
    first = int(np.argmax(totals[lasts] - totals + line.counts))
    return _spanning(line, first, int(lasts[first]), length)


def _spanning(line: SortedLine, first: int, last: int, length: float) -> Interval:
    center = line.originals[first] / 2 + line.originals[last] / 2
    return Interval(float(center), length, float(line.counts[first : last + 1].sum() / line.n))
