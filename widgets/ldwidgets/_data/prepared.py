"""Makes a source's columns ready for an explorer."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

import ldtools as ld
from ldtools._core.input import WIDE_SPREAD_RATIO, Sample, as_floats, as_sample, spread
from ldtools._core.types import Floats, Ints
from ldtools._core.wording import counted, quoted
from ldtools.distributions import Distribution
from ldwidgets._data.edits import Edits, apply_edits
from ldwidgets._data.sources import Source, is_numeric, units_of


@dataclass(frozen=True, eq=False)
class Picked:
    """The complete rows of some columns, indexed by their numbers in the table."""

    source: Source
    data: pd.DataFrame
    notes: list[str]
    n_complete: int


@dataclass(frozen=True, eq=False)
class Prepared:
    """The rows that an explorer works on, with all that was done to get them."""

    picked: Picked
    edits: Edits
    is_standardized: bool
    values: Floats
    rows: Ints
    labels: list[str]
    notes: list[str]
    unit_warnings: list[str]
    truth: Distribution | None
    origin: Floats
    unit: Floats

    @property
    def d(self) -> int:
        return int(self.values.shape[1])

    @cached_property
    def labelled(self) -> pd.DataFrame:
        """The rows under the labels that a view's axes and warnings should use."""
        return pd.DataFrame(self.values, columns=self.labels)

    def in_own_units(self, point: tuple[float, ...]) -> tuple[float, ...]:
        """A point of the picture, as it would stand in the table."""
        return tuple(float(f"{x:.12g}") for x in self.origin + self.unit * point)


def pick(source: Source, columns: tuple[Hashable, ...], most_rows: int) -> Picked:
    """Pick columns, drop incomplete rows, and thin a large table."""
    available = source.numeric_columns
    if not columns or len(set(columns)) < len(columns) or not set(columns) <= set(available):
        raise ValueError(f"columns must be different ones of {available}, not {list(columns)}.")
    data, notes = source.table[list(columns)].reset_index(drop=True), _spoilt_columns(source.table)

    numbers = np.column_stack([as_floats(data[name].to_numpy()) for name in columns])
    is_complete = np.isfinite(numbers).all(axis=1)
    if not is_complete.all():
        data, n_dropped = data.iloc[np.flatnonzero(is_complete)], np.sum(~is_complete)
        notes.append(f"Dropped {counted(int(n_dropped), 'incomplete row')}.")
    if len(data) > most_rows:
        notes.append(f"Showing a random {most_rows:,} of {len(data):,} rows.")
        data = data.sample(most_rows, random_state=0)
    if not source.table.empty:
        n_distinct = len(np.unique(as_sample(data).values, axis=0))
        if n_distinct < len(data) / 4:
            notes.append(f"The {len(data):,} rows sit on only {counted(n_distinct, 'spot')}.")
    if len(columns) < len(available):
        notes.append(f"Using {len(columns)} of {len(available):,} columns.")
    return Picked(source, data, notes, int(is_complete.sum()))


def prepare(picked: Picked, standardize: bool, edits: Edits) -> Prepared:
    """Edit and standardize. The unedited rows set the scale, so that no drag shifts the rest."""
    source, data, notes = picked.source, picked.data, [*picked.notes]
    columns, standardize = tuple(data.columns), standardize and not data.empty
    origin, unit = np.zeros(len(columns)), np.ones(len(columns))
    if edits:
        data, note = apply_edits(data, edits)
        notes.append(note)
    if standardize:
        own, scaled = as_sample(picked.data).values, as_sample(ld.standardize(picked.data)).values
        origin, unit = own.mean(axis=0), np.ptp(own, axis=0) / np.ptp(scaled, axis=0)
        data = ld.standardize(picked.data, data if edits else None)

    values = data.to_numpy(dtype=float) if len(data) < 2 else as_sample(data).values
    names = [f"column {name}" if isinstance(name, int) else str(name) for name in columns]
    units = dict.fromkeys(columns, "standardized") if standardize else units_of(source.table)
    has_rows = len(picked.data) and len(data)
    keeps_truth = not standardize and list(columns) == list(source.table.columns)
    return Prepared(
        picked=picked,
        edits=edits,
        is_standardized=standardize,
        values=values,
        rows=data.index.to_numpy(dtype=np.int64),
        labels=[
            f"{name} ({units[column]})" if column in units else name
            for name, column in zip(names, columns, strict=True)
        ],
        notes=notes,
        unit_warnings=_offer_to_standardize(values, names) if has_rows else [],
        truth=source.truth if keeps_truth else None,
        origin=origin,
        unit=unit,
    )


def _offer_to_standardize(values: Floats, names: list[str]) -> list[str]:
    if not (np.ptp(values, axis=0) > 0).all():
        return []
    spreads = spread(values)
    if spreads.max() <= WIDE_SPREAD_RATIO * spreads.min():
        return []
    if code := Sample(values, tuple(names)).codes_note():
        return [f"⚠ {code}"]
    wide, narrow = names[spreads.argmax()], names[spreads.argmin()]
    ratio = spreads.max() / spreads.min()
    times = f"{ratio:,.0f}" if ratio < 1e6 else "over a million"
    return [
        f"⚠ {quoted(wide)} spreads {times} times as widely as "
        f"{quoted(narrow)} and rules the distances. Under Data, tick standardize to even them out."
    ]


def _spoilt_columns(table: pd.DataFrame) -> list[str]:
    """A note for each column that is mostly numbers, but that some text keeps out of the menus."""
    notes = []
    for name, column in table.select_dtypes(include=["object", "string"]).items():
        is_number = pd.to_numeric(column, errors="coerce").notna().to_numpy()
        if is_number.mean() > 0.5 and not is_numeric(column) and not _are_tags(column):
            row = int(np.argmax(~is_number & column.notna().to_numpy()))
            text = str(column.iloc[row])[:20]
            notes.append(f"Column {name!r} is left out: row {row} holds the text {text!r}.")
    return notes


def _are_tags(column: "pd.Series[Any]") -> bool:
    """Digits with a zero in front are text on purpose."""
    return bool(column.astype(str).str.match(r"0\d").any())
