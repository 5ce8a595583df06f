"""Two older ways to place an interval on the mode: fix its mass, or fix its length."""

from __future__ import annotations

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ldtools._core.arguments import check_positive, check_share
from ldtools._core.types import Table
from ldtools._core.work_limit import guarded
from ldtools._kernels.neighbours import ROUNDING
from ldtools.excess_mass._line import SortedLine
from ldtools.excess_mass._refitting import LineRefitter, Pieces, Rule, least_length, most_rows
from ldtools.excess_mass._resampling import Resampler
from ldtools.excess_mass.confidence import _ResampledOnLine


class _Fields(NamedTuple):
    center: float
    length: float
    mass: float


class Interval(_Fields, _ResampledOnLine):
    """A closed interval, as returned by `shorth` and `modal_interval`. It is a named tuple.

    Attributes
    ----------
    center : float
        The midpoint, which estimates the mode.
    length : float
        The distance between the two ends.
    mass : float
        The share of the rows in the interval.
    """

    # The data stay outside the tuple, which unpacks into its three numbers.
    _attached: Resampler | None = None
    _center_shape = ()

    @property
    def _resampler(self) -> Resampler:
        if self._attached is None:
            raise ValueError(
                "This Interval has no data to resample. Get one from shorth or modal_interval."
            )
        return self._attached

    def __repr__(self) -> str:
        return f"Interval(center={self.center:.4g}, length={self.length:.4g}, mass={self.mass:.3g})"


@guarded
def shorth(data: Table, *, share: float = 0.5) -> Interval:
    """Find the shortest interval that holds a given share of the data.

    With the data sorted and k = ⌈share · n⌉, it is the interval [X(i), X(i+k−1)] that minimises

        X(i+k−1) − X(i)

    If several are equally short, the leftmost is taken. The error of its centre shrinks like
    n^(−1/3), but that of its length like n^(−1/2).

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 1)
        The sample, as points on a line.
    share : float, default 0.5
        The least share of the rows to hold, strictly between 0 and 1.

    Returns
    -------
    Interval
        The named tuple (center, length, mass).

    See Also
    --------
    modal_interval : Fix the length instead of the share.
    excess_mass_intervals : Trade share against length.

    References
    ----------
    Grübel, R. (1988). The length of the shorth. The Annals of Statistics 16, 619–628.

    Kim, J. and Pollard, D. (1990). Cube root asymptotics. The Annals of Statistics 18, 191–219.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.shorth([0, 1, 2, 10, 11])
    Interval(center=1, length=2, mass=0.6)
    """
    line, share = SortedLine(data), check_share("share", share)
    needed = max(1, math.ceil(share * line.n * (1 - ROUNDING)))
    totals = np.cumsum(line.counts)
    lasts = np.searchsorted(totals, totals - line.counts + needed)
    lasts = lasts[lasts < len(totals)]
    lengths = line.values[lasts] - line.values[: len(lasts)]
    slack = line.cloud.frame.place_data().slack.min()
    first = int(np.argmax(lengths <= lengths.min() * (1 + ROUNDING) + 2 * slack))
    length, rule = float(lengths[first] / line.unit), partial(least_length, share=share)
    return _spanning(line, first, int(lasts[first]), length, rule, share)


@guarded
def modal_interval(data: Table, length: float) -> Interval:
    """Find the interval of a given length that holds the most rows.

    Its centre is Chernoff's estimate of the mode: a value c that maximises

        #{i : |Xᵢ − c| ≤ length / 2}

    If several groups of rows are equally large, the leftmost is taken. The interval is centred
    midway between the first and last rows that it holds.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 1)
        The sample, as points on a line.
    length : float
        The length of the interval, in the data's units.

    Returns
    -------
    Interval
        The named tuple (center, length, mass).

    See Also
    --------
    shorth : Fix the share instead of the length.
    ldtools.asymptotics.chernoff : The limit law of the centre, up to scale.

    References
    ----------
    Chernoff, H. (1964). Estimation of the mode. Annals of the Institute of Statistical
    Mathematics 16, 31–41.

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
    rule = partial(most_rows, length=length * line.unit)
    return _spanning(line, first, int(lasts[first]), length, rule)


def _spanning(
    line: SortedLine, first: int, last: int, length: float, rule: Rule, share: float = 0.0
) -> Interval:
    center = float(line.originals[first] / 2 + line.originals[last] / 2)
    result = Interval(center, length, float(line.counts[first : last + 1].sum() / line.n))
    ends = np.array([center - length / 2, center + length / 2])
    refitter = LineRefitter(line, ends, rule, share)
    result._attached = Resampler(refitter, line.sample, Pieces.between(ends))
    return result
