"""Turns a table with copies of rows into distinct points, as a sample from a density would be."""

import numpy as np

from ldtools._core.cloud import Cloud
from ldtools._core.input import Sample
from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.types import Floats, Ints
from ldtools._core.wording import abridged

_MAX_CATEGORIES = 4
_FEW_COPIES = 8
_FEW_SITES = 30
WIDEST_CELL = 1.5


class ModeWarning(UserWarning):
    """Modes were found or tested, but there is a reason not to trust the answer.

    The message names the reason, and a method that does not share it.

    Examples
    --------
    >>> import warnings, ldtools as ld
    >>> warnings.simplefilter("default", ld.ModeWarning)
    """


def categories_note(sample: Sample) -> str:
    """Empty, unless some columns were taken for categories; then a sentence that says so."""
    names = [
        sample.column_name(column)
        for column, values in enumerate(sample.values.T)
        if len(np.unique(values)) == 2
    ]
    if not names:
        return ""
    which = f"Column {names[0]} has" if len(names) == 1 else f"Columns {abridged(names, 4)} have"
    return f"{which} only two values. They were taken for categories, which stay apart."


def rounding_steps(cloud: Cloud) -> Floats:
    """Each column's usual gap between repeated values, in working units; 0 if no row has a copy.

    A column of a few values is taken for categories, and gets a step that keeps them apart.
    """
    if len(cloud.sites) == cloud.sample.n:
        return np.zeros(cloud.sample.d)
    return np.array([_step(_marks(column, cloud.copies)) for column in cloud.sites.T])


def distinct_points(cloud: Cloud, most: int) -> Floats:
    """At most so many points, the same on every call, spread over their rounding cells."""
    steps, random = rounding_steps(cloud), np.random.default_rng(0)
    chosen = np.repeat(np.arange(len(cloud.sites)), _credible_copies(cloud, steps))
    if len(chosen) > most:
        chosen = np.sort(random.choice(chosen, most, replace=False))
    points = cloud.sites[chosen]
    for column in np.flatnonzero(steps):
        marks = _marks(cloud.sites[:, column], cloud.copies)
        points[:, column] = random.uniform(*_cells(points[:, column], marks, steps[column]))
    return points


def _marks(column: Floats, copies: Ints) -> Floats:
    """The values that the column was rounded to: those that recur, unless too few do."""
    values, position = np.unique(column, return_inverse=True)
    recurring = values[np.bincount(position, copies) > 1]
    return recurring if len(recurring) > _MAX_CATEGORIES else values


def _step(marks: Floats) -> float:
    if len(marks) > _MAX_CATEGORIES:
        return float(np.median(np.diff(marks)))
    return float(np.diff(marks).min()) / 10 if len(marks) > 1 else 0.0


def _cells(values: Floats, marks: Floats, step: float) -> tuple[Floats, Floats]:
    """Halfway to the next mark on either side, so that uneven marks leave no holes."""
    padded = np.concatenate([[-np.inf], marks, [np.inf]])
    below = values - padded[np.searchsorted(padded, values, side="left") - 1]
    above = padded[np.searchsorted(padded, values, side="right")] - values
    below, above = (np.where(gap <= WIDEST_CELL * step, gap, step) for gap in (below, above))
    return values - below / 2, values + above / 2


def _credible_copies(cloud: Cloud, steps: Floats) -> Ints:
    """A few copies that rounding cannot explain are one observation, entered more than once."""
    copies = cloud.copies.copy()
    usual = np.median(copies) if len(copies) > _FEW_SITES else 1
    suspects = np.flatnonzero((copies > 1) & (copies < _FEW_COPIES * usual))
    gaps = nearest_neighbours(cloud.tree, cloud.sites[suspects], 2)[0][:, -1]
    is_lone = gaps > 2 * np.linalg.norm(steps)
    # In a table whose rows were all repeated, those that happen to lie close together were too.
    copies[suspects if is_lone.sum() > len(copies) / 2 else suspects[is_lone]] = 1
    return copies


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


def spread_ties(rows: Floats, random: np.random.Generator) -> Floats:
    """The rows, with the copies of each value of each column spread evenly over its cell.

    The result does not depend on the order of the rows, or on the units of the columns.
    """
    spread, order = rows.copy(), np.lexsort(rows.T[::-1])
    for column in spread.T:
        shuffled = random.permutation(order)
        ranked = shuffled[np.argsort(column[shuffled], kind="stable")]
        values, first, copies = np.unique(column[ranked], return_index=True, return_counts=True)
        low, high = cell_edges(values)
        cell = np.repeat(np.arange(len(values)), copies)
        share = (np.arange(len(rows)) - first[cell] + 0.5) / copies[cell]
        column[ranked] = np.where(
            copies[cell] > 1, low[cell] + share * (high - low)[cell], values[cell]
        )
    return spread
