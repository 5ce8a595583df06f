"""The one model of ties: each recorded value stands for a cell, whose size its neighbours give."""

import numpy as np

from ldtools._core.cloud import Cloud
from ldtools._core.types import Bools, Floats, Ints

_COMMON = 6
_LIKE_GAPS = 1.75  # The first two gaps between the logs of counts differ by 1.71.


class ModeWarning(UserWarning):
    """Modes were found or tested, but there is a reason not to trust the answer.

    The message names the reason, and what to try instead.

    Examples
    --------
    >>> import warnings, numpy as np, ldtools as ld
    >>> square = np.random.default_rng(0).random((500, 2))
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     result = ld.mode_diagram(square)
    >>> caught[0].category is ld.ModeWarning
    True
    """


def are_like(gaps: Floats) -> Bools:
    """Whether each gap is about as long as the next, as on a grid."""
    return np.maximum(gaps[1:], gaps[:-1]) < _LIKE_GAPS * np.minimum(gaps[1:], gaps[:-1])


def _evened(values: Floats, copies: Ints) -> Floats:
    """Whole inches given in whole centimetres lie 2 or 3 apart, but stand for equal stretches."""
    values, is_tied = values.copy(), (copies[:-2] > 1) & (copies[1:-1] > 1) & (copies[2:] > 1)
    for _ in range(2):
        values[1:-1] += (is_tied & are_like(np.diff(values))) * np.diff(values, 2) / 4
    return values


def cell_edges(values: Floats) -> tuple[Floats, Floats]:
    """The stretch that each of these sorted, distinct values stands for.

    It runs halfway to the next value on either side. A gap counts for at most twice the larger of
    the gaps beside it, so that a void stays a void. Two values alone are categories.
    """
    gaps = np.diff(values)
    if len(gaps) < 2:
        half = gaps.sum() / 20
        return values - half, values + half
    beside = np.pad(gaps, 1)
    gaps = np.pad(np.minimum(gaps, 2 * np.maximum(beside[:-2], beside[2:])), 1, mode="edge")
    return values - gaps[:-1] / 2, values + gaps[1:] / 2


def is_on_grid(copies: Ints) -> Bools:
    """Which distinct values are. A few single ones between two common ones are not."""
    repeated, is_mark = np.flatnonzero(copies > 1), np.ones(len(copies), dtype=bool)
    fewer, n_between = (
        np.minimum(copies[repeated[1:]], copies[repeated[:-1]]),
        np.diff(repeated) - 1,
    )
    for place in np.flatnonzero((n_between > 0) & (fewer >= _COMMON) & (fewer >= 2 * n_between)):
        is_mark[repeated[place] + 1 : repeated[place + 1]] = False
    return is_mark


def cells(column: Floats) -> tuple[Floats, Floats, Ints, Ints]:
    """For each distinct value its cell's two edges and its copies, and each row's value's number.

    A value off the grid has no cell of its own, and does not narrow those of its neighbours.
    """
    values, position, copies = np.unique(column, return_inverse=True, return_counts=True)
    is_mark = is_on_grid(copies)
    low, high = values.copy(), values.copy()
    low[is_mark], high[is_mark] = cell_edges(_evened(values[is_mark], copies[is_mark]))
    return low, high, copies, position


def cell_widths(column: Floats) -> Floats:
    """The width of each row's cell. A value off the grid takes that of the cells round it."""
    low, high, _, _ = cells(column)
    if not (is_mark := high > low).any():
        return np.zeros(len(column))
    return np.asarray(np.interp(column, np.unique(column)[is_mark], (high - low)[is_mark]))


def cell_diagonals(cloud: Cloud) -> Floats:
    """For each site, the diagonal of the box of values that would have been recorded as it."""
    widths = [cell_widths(column) for column in np.repeat(cloud.sites, cloud.copies, axis=0).T]
    return np.asarray(np.linalg.norm(widths, axis=0)[cloud.copies.cumsum() - 1])


def spread_ties(rows: Floats, random: np.random.Generator, *, evenly: bool = True) -> Floats:
    """The rows, with the copies of each value of each column spread over its cell.

    Spread at random and not `evenly`, they are as irregular as a sample would be.
    The result does not depend on the order of the rows, or on the units of the columns.
    """
    spread, order = rows.copy(), np.lexsort(rows.T[::-1])
    for column in spread.T:
        shuffled = random.permutation(order)
        ranked = shuffled[np.argsort(column[shuffled], kind="stable")]
        low, high, copies, cell = cells(column[ranked])
        share = (np.arange(len(rows)) - (copies.cumsum() - copies)[cell] + 0.5) / copies[cell]
        share = share if evenly else random.random(len(rows))
        places = low[cell] + share * (high - low)[cell]
        column[ranked] = np.where(copies[cell] > 1, places, column[ranked])
    return spread
