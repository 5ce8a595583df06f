"""Undoes the way that a table was recorded, so that only its law decides the number of modes."""

import math

import numpy as np

from ldtools._core.cloud import Cloud
from ldtools._core.ties import categories_note, spread_ties
from ldtools._core.types import Floats

_LEAST_BESIDE = 10
_PILE = 3
_VOID = 8
_UNEVEN = 1.55


def as_if_exact(cloud: Cloud, random: np.random.Generator) -> tuple[Floats, str]:
    """The rows without ties or caps, in working units, and a note on what was assumed.

    Rows at a cap get a falling tail, to keep what their other columns say. On the line they have
    no others, and are left out.
    """
    rows = cloud.frame.in_data_order(np.repeat(cloud.sites, cloud.copies, axis=0))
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
    kept = rows[~is_capped] if cloud.sample.d == 1 else rows
    return spread_ties(kept, random), " ".join(filter(None, notes))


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
