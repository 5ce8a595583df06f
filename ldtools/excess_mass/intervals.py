"""Excess mass over unions of intervals, after Müller and Sawitzki."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from ldtools._core.arguments import check_integer, check_positive, check_positives
from ldtools._core.runner import run_chunks
from ldtools._core.types import Bools, Floats, Table
from ldtools._core.wording import abridged
from ldtools._core.work_limit import check_work_limit, guarded
from ldtools._kernels.excess_mass.intervals import best_intervals, optimal_pieces, shortest_covers
from ldtools.excess_mass._line import SortedLine
from ldtools.excess_mass._refitting import LineRefitter, Pieces, most_gain
from ldtools.excess_mass._resampling import Resampler
from ldtools.excess_mass.confidence import _ResampledOnLine

# In rows. On rounded data sets often gain alike, and rounding error must not pick among them.
_TIE = 1e-6
_MAX_CELLS = 2 * 10**8
_SILHOUETTE_LEVELS = 100


@guarded
@dataclass(frozen=True, eq=False)
class ExcessMassIntervals(_ResampledOnLine):
    """The intervals of greatest excess mass, as returned by `excess_mass_intervals`.

    Attributes
    ----------
    intervals : ndarray of shape (n_intervals, 2)
        The left and right ends of each closed interval, from left to right.
    alpha : float
        The level.
    mass : float
        The share of the rows in the intervals.
    volume : float
        The total length of the intervals.
    excess_mass : float
        The value of mass − alpha · volume.
    note : str
        An explanation if an interval has shrunk to a single value, and otherwise empty.
    is_optimal : bool
        Always true, since the method is exact.
    """

    intervals: Floats
    alpha: float
    mass: float
    volume: float
    excess_mass: float
    note: str
    _line: SortedLine = field(repr=False)
    is_optimal: bool = True

    @property
    def data(self) -> Floats:
        """The sample, as an array of shape (n, 1)."""
        return self._line.sample.values

    def contains(self, points: Table) -> Bools:
        """Tell whether each point lies in one of the intervals.

        Parameters
        ----------
        points : array_like of shape (m,)
            The points on the line.

        Returns
        -------
        ndarray of bool, shape (m,)
            True for each point inside the set or on its boundary.
        """
        frame = self._line.cloud.frame
        x, slack = frame.place(self._line.sample.query(points))
        left, right = frame.place(self.intervals.reshape(-1, 1)).points.reshape(-1, 2).T
        nearest = np.maximum(np.searchsorted(left, x + slack, side="right") - 1, 0)
        return np.asarray((left[nearest] <= x + slack) & (x - slack <= right[nearest]))[:, 0]

    @property
    def _center_shape(self) -> tuple[int, ...]:
        return (len(self.intervals),)

    @cached_property
    def _resampler(self) -> Resampler:
        line, ends = self._line, self.intervals.copy()
        rule = partial(most_gain, price=line.price(self.alpha) / line.n, n_intervals=len(ends))
        return Resampler(LineRefitter(line, ends, rule), line.sample, Pieces.between(ends))

    def __repr__(self) -> str:
        shown = abridged([f"[{left:.4g}, {right:.4g}]" for left, right in self.intervals], 4)
        summary = f"ExcessMassIntervals({shown}, excess_mass={self.excess_mass:.3f})"
        return f"{summary}\n{self.note}".strip()


@guarded
def excess_mass_intervals(
    data: Table, alpha: float, *, n_intervals: int = 1
) -> ExcessMassIntervals:
    """Find the intervals of greatest excess mass on the line.

    Among the unions S of `n_intervals` disjoint closed intervals, it maximises

        (share of the rows in S) − alpha · (total length of S)

    S estimates the level set {f ≥ alpha} with no smoothing. The answer is exact, and takes time
    n · n_intervals after sorting. A single value is an interval of length 0, so all the
    intervals are used unless the distinct values run out.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 1)
        The sample, as points on a line.
    alpha : float
        The level, a positive height on the scale of the density.
    n_intervals : int, default 1
        The number of disjoint intervals.

    Returns
    -------
    ExcessMassIntervals
        The `intervals`, with their `mass`, total length `volume` and `excess_mass`.

    See Also
    --------
    excess_mass_curve : The excess mass at all levels.
    silhouette : The intervals at many levels.
    excess_mass_ellipsoid : The same idea in more dimensions.

    References
    ----------
    Müller, D. W. and Sawitzki, G. (1991). Excess mass estimates and tests for multimodality.
    Journal of the American Statistical Association 86(415), 738–746.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.excess_mass_intervals([0, 1, 2, 10, 11], 0.1, n_intervals=2)
    ExcessMassIntervals([0, 2], [10, 11], excess_mass=0.700)
    """
    alpha, line = check_positive("alpha", alpha), SortedLine(data)
    return _solve(line, alpha, usable_intervals(line, n_intervals))


def usable_intervals(line: SortedLine, n_intervals: int) -> int:
    """With an interval for every distinct value, more can add nothing."""
    count = min(check_integer("n_intervals", n_intervals), len(line.values))
    if count * len(line.values) > _MAX_CELLS:
        raise ValueError(
            f"n_intervals must be at most {_MAX_CELLS // len(line.values):,} for this many rows, "
            f"not {n_intervals:,}."
        )
    return count


def _solve(line: SortedLine, alpha: float, n_intervals: int) -> ExcessMassIntervals:
    first, last = best_intervals(line.values, line.counts, line.price(alpha), n_intervals, _TIE).T
    totals = np.append(0, np.cumsum(line.counts))
    mass = float(np.sum(totals[last + 1] - totals[first]) / line.n)
    volume = float(np.sum(line.values[last] - line.values[first]) / line.unit)
    note = ""
    if volume == 0:
        note = "No interval of positive length gains anything: alpha is above the density's peak."
    elif (first == last).any():
        note = "An interval has shrunk to a single value: at this level the data support fewer."
    intervals = np.column_stack([line.originals[first], line.originals[last]])
    return ExcessMassIntervals(intervals, alpha, mass, volume, mass - alpha * volume, note, line)


@guarded
@dataclass(frozen=True, eq=False)
class ExcessMassCurve:
    """The greatest excess mass as a function of alpha, as returned by `excess_mass_curve`.

    Call it with a level, or a sequence of levels, to evaluate it.

    Attributes
    ----------
    alphas : ndarray of shape (n_kinks,)
        The levels at which the best set changes, in increasing order. The curve is straight
        between them.
    masses : ndarray of shape (n_kinks + 1,)
        The share of the rows in the best set before each kink, and after the last.
    volumes : ndarray of shape (n_kinks + 1,)
        The total length of each of those sets, which is minus the slope of the curve.
    """

    alphas: Floats
    masses: Floats
    volumes: Floats

    def __call__(self, alpha: ArrayLike) -> Floats:
        """Evaluate the curve.

        Parameters
        ----------
        alpha : float or sequence of float
            The levels, as positive heights on the scale of the density.

        Returns
        -------
        ndarray
            The greatest excess mass, in the shape of `alpha`.
        """
        levels = check_positives("alpha", alpha)
        piece = np.searchsorted(self.alphas, levels)
        return np.asarray(self.masses[piece] - levels * self.volumes[piece])

    def __repr__(self) -> str:
        return f"ExcessMassCurve({len(self.alphas)} kinks)"


@guarded
def excess_mass_curve(data: Table, *, n_intervals: int = 1) -> ExcessMassCurve:
    """Compute the greatest excess mass on the line, exactly and at every level.

    Over the unions S of `n_intervals` disjoint closed intervals, the curve is

        E(alpha) = max over S of ((share of the rows in S) − alpha · (total length of S))

    It is convex and piecewise linear, and falls from 1 as alpha rises from 0. Given an interval
    for each mode, it estimates the mass above the level: ∫ max(f(x) − alpha, 0) dx.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 1)
        The sample, as points on a line.
    n_intervals : int, default 1
        The number of disjoint intervals.

    Returns
    -------
    ExcessMassCurve
        The function E. Call it with alpha.

    Raises
    ------
    TooMuchWorkError
        If the work would pass the limit in `settings`.

    See Also
    --------
    excess_mass_intervals : The best set at one level.
    multimodality_test : Test the greatest gap between two such curves.

    References
    ----------
    Müller, D. W. and Sawitzki, G. (1991). Excess mass estimates and tests for multimodality.
    Journal of the American Statistical Association 86(415), 738–746.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.excess_mass_curve([0, 1, 2, 10, 11])([0.01, 0.1, 1])
    array([0.89, 0.4 , 0.2 ])
    """
    line = SortedLine(data)
    count = usable_intervals(line, n_intervals)
    if len(line.values) == 1:
        return ExcessMassCurve(np.empty(0), np.ones(1), np.zeros(1))
    seconds = seconds_for_curve(len(line.values), count)
    advice = "ldtools.excess_mass_intervals takes any size, one alpha at a time."
    check_work_limit(seconds, f"The excess-mass curve of {line.n:,} rows", advice)
    ((counts, lengths),) = run_chunks(
        lambda _, stop: optimal_pieces(line.values, line.counts, count, stop), 1, "curve", seconds
    )
    masses, volumes = counts / line.n, lengths / line.unit
    return ExcessMassCurve(np.diff(masses) / np.diff(volumes), masses, volumes)


def seconds_for_curve(n: int, n_intervals: int) -> float:
    """A smooth density gives about n^(2/3) kinks, and each takes a few passes."""
    return float(1e-8 * n ** (5 / 3) * (n_intervals + 1))


@guarded
def silhouette(
    data: Table, alphas: ArrayLike | None = None, *, n_intervals: int = 1
) -> list[ExcessMassIntervals]:
    """Find the intervals of greatest excess mass at each of many levels.

    At each level alpha, the set S maximises

        (share of the rows in S) − alpha · (total length of S)

    When each set is drawn at the height of its level, the stack outlines the density.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 1)
        The sample, as points on a line.
    alphas : sequence of float, optional
        The levels. The default is 100 evenly spaced levels, up to about the peak of the
        density.
    n_intervals : int, default 1
        The number of disjoint intervals.

    Returns
    -------
    list of ExcessMassIntervals
        The best intervals at each level, in the order of `alphas`.

    See Also
    --------
    excess_mass_intervals : The intervals at one level.
    ldtools.plot.silhouette : Draw the stack.

    References
    ----------
    Müller, D. W. and Sawitzki, G. (1991). Excess mass estimates and tests for multimodality.
    Journal of the American Statistical Association 86(415), 738–746.

    Examples
    --------
    >>> import ldtools as ld
    >>> [level.volume for level in ld.silhouette([0, 1, 2, 10, 11], [0.01, 0.1])]
    [11.0, 2.0]
    """
    line = SortedLine(data)
    count = usable_intervals(line, n_intervals)
    if alphas is None:
        alphas = highest_level(data) * np.arange(1, _SILHOUETTE_LEVELS + 1) / _SILHOUETTE_LEVELS
    return [
        _solve(line, float(alpha), count) for alpha in check_positives("alphas", alphas).ravel()
    ]


def highest_level(data: Table) -> float:
    """About the density's peak: the height of the narrowest window over a tenth of the rows."""
    line = SortedLine(data)
    if len(line.values) == 1:
        raise ValueError("All rows of data are equal, so there is no spread to set levels by.")
    totals = np.cumsum(line.counts)
    last = np.searchsorted(totals, totals + line.n / 10)
    first = np.flatnonzero(last < len(totals))
    if not len(first):
        first, last = np.array([0]), np.array([len(totals) - 1])
    rises = np.maximum(totals[last[first]] - totals[first], line.counts[first])
    return float(line.alpha(np.max(rises / (line.values[last[first]] - line.values[first]))))


@guarded
def least_lengths(data: Table, *, n_intervals: int = 1) -> Floats:
    """Find the least total length of intervals that hold k rows, for every k.

    With L(k) that length, the greatest excess mass at any level is

        max over k of (k/n − alpha · L(k))

    The lengths are exact, and take time n² · n_intervals.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 1)
        The sample, as points on a line.
    n_intervals : int, default 1
        The number of disjoint intervals.

    Returns
    -------
    ndarray of shape (n + 1,)
        L(k) for k from 0 to n.

    Raises
    ------
    TooMuchWorkError
        If the work would pass the limit in `settings`.

    See Also
    --------
    excess_mass_intervals : The best intervals at one level, at any sample size.
    least_volumes : Bounds of the same kind for ellipsoids and polygons.
    shorth : The shortest single interval for one k.

    References
    ----------
    Müller, D. W. and Sawitzki, G. (1991). Excess mass estimates and tests for multimodality.
    Journal of the American Statistical Association 86(415), 738–746.

    Nolan, D. (1990). The excess-mass ellipsoid. Technical Report 216, Department of Statistics,
    University of California, Berkeley.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.least_lengths([0, 1, 2, 10, 11])
    array([ 0.,  0.,  1.,  2., 10., 11.])
    """
    line = SortedLine(data)
    count, rows = usable_intervals(line, n_intervals), np.repeat(line.values, line.cloud.copies)
    seconds = 1e-9 * count * line.n**2
    advice = "ldtools.excess_mass_intervals finds the best k at any size."
    check_work_limit(seconds, f"The least lengths in {line.n:,} rows", advice)
    (lengths,) = run_chunks(
        lambda _, stop: shortest_covers(rows, count, stop), 1, "covers", seconds
    )
    return lengths / line.unit
