"""Undoes the way that a table was recorded, so that only its law decides the number of modes."""

import math
from typing import NamedTuple

import numpy as np

from ldtools._core.cloud import Cloud
from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.ties import categories_note, cell_widths, spread_ties
from ldtools._core.types import Bools, Floats, Ints

_FEW_COPIES, _FEW_SITES = 8, 12
_LEAST_BESIDE = 10
_PILE = 3
_VOID = 8
_UNEVEN = 1.55


class Unrecorded(NamedTuple):
    """Distinct `rows` in a cloud's coordinates, which were at a cap, and what was assumed."""

    rows: Floats
    is_capped: Bools
    note: str


def as_if_exact(cloud: Cloud, random: np.random.Generator, *, evenly: bool = True) -> Unrecorded:
    """The rows as a sample from a density might have been: with no repeats, ties or caps."""
    rows = cloud.frame.in_data_order(np.repeat(cloud.sites, _credible_copies(cloud), axis=0))
    rows = rows[np.lexsort(rows.T[::-1])]
    notes, is_capped = [categories_note(cloud.sample)], np.zeros(len(rows), dtype=bool)
    for index, column in enumerate(rows.T):
        column[:] = _evened(column)
        for sign, end in ((1, "greatest"), (-1, "least")):
            if len(tail := _beyond_cap(sign * column)):
                is_capped |= (at_cap := sign * column == np.max(sign * column))
                column[at_cap] = sign * random.permutation(tail)
                notes.append(
                    f"The {end} value of column {cloud.sample.column_name(index)} occurs "
                    f"{len(tail):,} times. It was taken for a cap, and not for a mode."
                )
    spread = cloud.frame.in_working_order(spread_ties(rows, random, evenly=evenly))
    return Unrecorded(spread, is_capped, " ".join(filter(None, notes)))


def has_ties(cloud: Cloud) -> bool:
    return any(len(np.unique(column)) < cloud.sample.n for column in cloud.sites.T)


def is_rounded(cloud: Cloud) -> bool:
    """Whether some rows are equal for a reason other than being entered more than once."""
    return bool((_credible_copies(cloud) > 1).any())


def cell_diagonals(cloud: Cloud) -> Floats:
    """For each site, the diagonal of the box of values that would have been recorded as it."""
    return np.asarray(np.linalg.norm([cell_widths(column) for column in cloud.sites.T], axis=0))


def times_repeated(cloud: Cloud) -> int:
    """How often the whole table was entered. Rounding alone gives counts that scatter."""
    usual = int(np.median(cloud.copies))
    return (
        usual if len(cloud.copies) > _FEW_SITES and np.mean(cloud.copies % usual == 0) > 0.8 else 1
    )


def _credible_copies(cloud: Cloud) -> Ints:
    """A few copies that rounding cannot explain are one observation, entered more than once."""
    copies = cloud.copies
    if len(copies) in (1, cloud.sample.n):
        return copies
    copies = -(-copies // times_repeated(cloud))
    suspects = np.flatnonzero((copies > 1) & (copies < _FEW_COPIES))
    gaps = nearest_neighbours(cloud.tree, cloud.sites[suspects], 2)[0][:, -1]
    credible = copies.copy()
    credible[suspects[gaps > 2 * cell_diagonals(cloud)[suspects]]] = 1
    return credible


def _evened(column: Floats) -> Floats:
    """The column, with the marks of a nearly even grid moved to be more even still.

    Whole inches given in whole centimetres lie 2 or 3 apart, but stand for equal stretches.
    """
    values, position, copies = np.unique(column, return_inverse=True, return_counts=True)
    is_mark = (copies[:-2] > 1) & (copies[1:-1] > 1) & (copies[2:] > 1)
    for _ in range(2):
        below, above = np.diff(values)[:-1], np.diff(values)[1:]
        is_even = np.maximum(below, above) < _UNEVEN * np.minimum(below, above)
        values[1:-1] += is_mark * is_even * (above - below) / 4
    return values[position]


def _beyond_cap(column: Floats) -> Floats:
    """A falling tail to stand for the copies of the greatest value; empty if it is no cap.

    A cap is a pile that distinct values run right up to. A pile beyond a void is a group, and
    one among other piles is a point on a scale.
    """
    top, k = column.max(), max(_LEAST_BESIDE, math.isqrt(len(column)))
    beside, copies = np.sort(column[column < top])[-k:], np.sum(column == top)
    n_distinct = len(np.unique(beside))
    if 2 * n_distinct <= k or copies * n_distinct <= _PILE * len(beside):
        return np.empty(0)
    gap = np.ptp(beside) / (len(beside) - 1)
    # A cap seldom takes most of the rows, so a narrower void marks such a pile as a group.
    if top - beside[-1] > _VOID * gap / (2 if 2 * copies > len(column) else 1):
        return np.empty(0)
    # It starts at half the density beside it, so that noise in that density makes no bump.
    return np.asarray(top - 2 * gap * copies * np.log1p(-np.arange(copies) / copies))
