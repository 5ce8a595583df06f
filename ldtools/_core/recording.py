"""Undoes the way that a table was recorded, so that only its law decides the number of modes."""

import math
from typing import NamedTuple

import numpy as np

from ldtools._core.cloud import Cloud
from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.ties import ModeWarning, categories_note, cell_widths, spread_ties
from ldtools._core.types import Bools, Floats, Ints
from ldtools._core.warn import warn

_FEW_COPIES, _FEW_SITES = 8, 12
_MIN_BESIDE = 10
_PILE = 3
_VOID = 8
_LARGE_CAP = 0.1  # The data cannot tell whether a cap hides a tail or a whole group.
_UNEVEN = 1.55
_MIN_HEAPS, _MAX_HEAP_STEPS = 3, 12.5


class Unrecorded(NamedTuple):
    """Distinct `rows` in a cloud's coordinates, which were at a cap, and what was assumed."""

    rows: Floats
    is_capped: Bools
    note: str


def as_if_exact(
    cloud: Cloud, random: np.random.Generator, *, evenly: bool = True, warns: bool = True
) -> Unrecorded:
    """The rows as a sample from a density might have been: with no repeats, ties or caps."""
    rows = cloud.frame.in_data_order(np.repeat(cloud.sites, _credible_copies(cloud), axis=0))
    rows = rows[np.lexsort(rows.T[::-1])]
    notes, is_capped = (
        [categories_note(cloud.sample), cloud.sample.codes_note()],
        np.zeros(len(rows), dtype=bool),
    )
    for index, column in enumerate(rows.T):
        name = cloud.sample.column_name(index)
        if (unheaped := _on_heaps(column)) is not None:
            column[:] = unheaped
            notes.append(f"Column {name} is heaped on round values. All were taken as so rounded.")
        column[:] = _evened(column)
        for sign, end in ((1, "greatest"), (-1, "least")):
            if len(tail := _beyond_cap(sign * column)):
                is_capped |= (at_cap := sign * column == np.max(sign * column))
                column[at_cap] = sign * random.permutation(tail)
                notes.append(
                    f"The {end} value of column {name} occurs "
                    f"{len(tail):,} times. It was taken for a cap, and not for a mode."
                )
                if warns and len(tail) > _LARGE_CAP * len(rows):
                    warn(
                        f"{len(tail) / len(rows):.0%} of the rows have the {end} value of column "
                        f"{name}. They were taken for a capped tail, but may be a group. If you "
                        "know the number of groups, give it to ldtools.cluster as n_clusters.",
                        ModeWarning,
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
    widths = [cell_widths(column) for column in np.repeat(cloud.sites, cloud.copies, axis=0).T]
    return np.asarray(np.linalg.norm(widths, axis=0)[cloud.copies.cumsum() - 1])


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
    suspects = np.flatnonzero((copies > 1) & (copies < max(_FEW_COPIES, copies.sum() / 10)))
    gaps = nearest_neighbours(cloud.tree, cloud.sites[suspects], 2)[0][:, -1]
    is_repeat = gaps > 2 * cell_diagonals(cloud)[suspects]
    if (is_pile := is_repeat & (copies[suspects] >= _FEW_COPIES)).any():
        # A larger pile is a repeat only in among single rows. Out on its own, it is a group.
        singles = cloud.sites[copies == 1][:: 1 + len(copies) // 2000]
        reach = nearest_neighbours(cloud.tree, singles, 2)[0][:, -1].max(initial=0)
        is_repeat &= ~is_pile | ((gaps <= reach) & (np.mean(copies == 1) > 0.5))
    credible = copies.copy()
    credible[suspects[is_repeat]] = 1
    return credible


def _on_heaps(column: Floats) -> Floats | None:
    """The column rounded to its heaps, if it has them, as ages have at the multiples of five.

    Heaps are three or more evenly spaced values that are far commoner than their neighbours, with
    no empty stretch between them.
    """
    values, copies = np.unique(column, return_counts=True)
    beside = (copies[:-2] + copies[2:]) / 2
    places = 1 + np.flatnonzero(copies[1:-1] > 2 * beside + 2 * np.sqrt(beside) + 2)
    if len(places) < _MIN_HEAPS:
        return None
    heaps, gaps = values[places], np.diff(values[places[0] : places[-1] + 1])
    step = np.diff(heaps).min()
    multiples = (heaps - heaps[0]) / step
    is_regular = np.abs(multiples - np.rint(multiples)).max() < 0.01
    if not is_regular or gaps.max() > 0.45 * step or step > _MAX_HEAP_STEPS * gaps.min():
        return None
    # The small push sends a value halfway between two heaps the same way in any units.
    return np.asarray(heaps[0] + step * np.floor((column - heaps[0]) / step + 0.5 + 1e-6))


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
    top, k = column.max(), max(_MIN_BESIDE, math.isqrt(len(column)))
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
