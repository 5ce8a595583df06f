"""The sentences of an examination: what each check found, and what to do about it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ldtools._core.wording import abridged, counted, number

if TYPE_CHECKING:
    from ldtools.examination.report import Examination, Pile

# In rounded data a few equal rows in the tails are chance.
_MIN_REPEATED_SHARE = 0.1


def _columns(found: Examination, columns: Sequence[int], one: str, many: str) -> str:
    """The subject of a sentence, with its verb."""
    names = abridged([found._sample.column_name(column) for column in columns], 8)
    return f"Column {names} {one}" if len(columns) == 1 else f"Columns {names} {many}"


def _two_valued(found: Examination) -> list[int]:
    return [index for index, column in enumerate(found._rows.T) if len(np.unique(column)) == 2]


def _categories(found: Examination) -> str:
    if not (columns := _two_valued(found)):
        return ""
    return (
        f"{_columns(found, columns, 'has', 'have')} only two values. They were taken for "
        "categories, which stay apart. To find groups within them, leave such a column out."
    )


def _rounding(found: Examination) -> str:
    if not (columns := sorted({*found.rounded} - {*_two_valued(found), *found.idle, *found.heaps})):
        return ""
    step = max(np.median(np.diff(np.unique(found._sample.values[:, each]))) for each in columns)
    return (
        f"{_columns(found, columns, 'is', 'are')} rounded or counted, in steps of up to about "
        f"{number(step, 2)}. Modes and tails are judged with the ties spread out. Keep tau above "
        "the step."
    )


def _heaps(found: Examination) -> str:
    if not found.heaps:
        return ""
    steps = abridged([number(step) for step in found.heaps.values()], 4)
    return (
        f"{_columns(found, list(found.heaps), 'is', 'are')} heaped on values {steps} apart. Modes "
        "are judged as if all were so rounded. Do not trust any finer detail."
    )


def _repeats(found: Examination) -> str:
    is_sure = found._sample.d > 1 and not found.rounded
    if found.n_repeats <= (0 if is_sure else _MIN_REPEATED_SHARE * found._sample.n):
        return ""
    if is_sure:
        return (
            f"{counted(found.n_repeats, 'row repeats', 'rows repeat')} another. Modes are judged "
            "without the repeats. Drop them if they are mistakes."
        )
    return (
        "Some values are commoner than rounding and chance explain, as they would be if rows were "
        f"repeated, weighted or heaped. Modes are judged on {len(found._observations):,} rows. "
        "Drop any that were entered twice by mistake."
    )


def _places(found: Examination, piles: Sequence[Pile]) -> str:
    places = [
        f"{pile.value:g} in column {found._sample.column_name(pile.column)} ({pile.rows:,} rows)"
        for pile in piles
    ]
    return abridged(places, 3)


def _piles(found: Examination, piles: Sequence[Pile], kind: str, end: str) -> str:
    if not piles:
        return ""
    taken = f"a {kind}, and not for a mode"
    if found._keeps_piles:
        taken = "the end of a scale, since most rows reach one, and it may make a mode"
    return (
        f"Rows pile up at the {end} value: {_places(found, piles)}. This is taken for {taken}. "
        "Trust no estimate beyond it."
    )


def _spikes(found: Examination) -> str:
    if not found.spikes:
        return ""
    return (
        f"One value stands apart, and is common: {_places(found, found.spikes)}. It counts as a "
        "group of its own. If it means 'none' or 'missing', look at the other rows without it."
    )


def _strays(found: Examination) -> str:
    values, piles = found._sample.values, (*found.codes, *found.spikes)
    rows = [
        row
        for row in found.strays.tolist()
        if not any(values[row, code.column] == code.value for code in piles)
    ]
    if not rows:
        return ""
    which = f"Row {rows[0]}" if len(rows) == 1 else f"{len(rows):,} rows ({abridged(rows, 5)})"
    return (
        f"{which}, counting from 0, {'lies' if len(rows) == 1 else 'lie'} far beyond the rest. "
        "Check for a mistake, or a group apart."
    )


def _idle(found: Examination) -> str:
    if not found.idle:
        return ""
    subject = _columns(found, found.idle, "has", "have")
    return f"{subject} one value in nearly every row, and so no density. Leave such a column out."


def _redundant(found: Examination) -> str:
    if not found.redundant:
        return ""
    subject = _columns(found, found.redundant, "follows", "follow")
    return f"{subject} from the others, so the rows lie nearly flat. Leave such a column out."


def _series(found: Examination) -> str:
    if not found.autocorrelation:
        return ""
    return (
        f"Each row is like the one before it (autocorrelation {found.autocorrelation:.2f}), so "
        "tests and error bars will be too sure. If the rows are a series in time, keep one in "
        f"{max(round(found._sample.n / found.effective_size), 2):,}, or use their differences."
    )


SENTENCES: dict[str, Callable[[Examination], str]] = {
    "codes": lambda found: found._sample.codes_note(),
    "scales": lambda found: "" if found.codes else found._sample.spreads_note(),
    "categories": _categories,
    "rounding": _rounding,
    "heaps": _heaps,
    "repeats": _repeats,
    "caps": lambda found: _piles(found, found.caps, "cap", "greatest"),
    "floors": lambda found: _piles(found, found.floors, "floor", "least"),
    "spikes": _spikes,
    "strays": _strays,
    "idle": _idle,
    "redundant": _redundant,
    "series": _series,
}
