"""Turns a user's table into a checked float64 array of its own."""

import sys
from collections.abc import Hashable
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldtools._core.codes import likely_codes
from ldtools._core.types import Floats, Table
from ldtools._core.warn import warn

WIDE_SPREAD_RATIO = 10.0


class ScaleWarning(UserWarning):
    """A warning that one column spreads over ten times as widely as another.

    Distances are in the data's units, so the widest column dominates them.
    `ldtools.standardize` gives all columns the same spread. If the difference is intended,
    silence the warning with `warnings.simplefilter("ignore", ldtools.ScaleWarning)`.
    """


@dataclass(frozen=True, eq=False)
class Sample:
    """Finite data of shape (n, d), with the names of its columns if it came with any."""

    values: Floats
    names: tuple[Hashable, ...] | None

    @property
    def n(self) -> int:
        return int(self.values.shape[0])

    @property
    def d(self) -> int:
        return int(self.values.shape[1])

    def column_name(self, column: int) -> str:
        return _column_name(self.names, column)

    def query(self, points: Table | None) -> Floats:
        """Checked points in the space of this sample; the sample itself by default."""
        return self.values if points is None else as_points(points, self.d, self.names, self.n)

    def codes_note(self) -> str:
        """Empty, unless some value looks like a code for a missing one; then a sentence on it."""
        for column, values in enumerate(self.values.T):
            for code in likely_codes(values):
                return (
                    f"Column {self.column_name(column)} holds {code:g}, far beyond all its other "
                    "values. If that is a code for a missing value, drop those rows."
                )
        return ""

    def warn_if_spreads_differ(self) -> None:
        # NumPy reduces a few long columns many times faster if each is contiguous.
        varying = np.flatnonzero(np.ptp(np.asfortranarray(self.values), axis=0) > 0)
        if len(varying) < 2:
            return
        spreads = spread(self.values[:, varying])
        if spreads.max() > WIDE_SPREAD_RATIO * spreads.min():
            wide, narrow = varying[spreads.argmax()], varying[spreads.argmin()]
            advice = self.codes_note() or (
                "Distances are in the data's units, so it dominates them; "
                "ldtools.standardize(data) evens them out."
            )
            warn(
                f"Column {self.column_name(wide)} spreads {spreads.max() / spreads.min():.3g} "
                f"times as widely as column {self.column_name(narrow)}. {advice}",
                ScaleWarning,
            )


def as_sample(data: Table, *, least: int = 2) -> Sample:
    """Check `data`, of shape (n, d) or (n,), for a method that needs `least` rows."""
    table = _as_array(data, "data")
    if table.ndim not in (1, 2) or table.shape[1:] == (0,):
        raise ValueError(
            f"data must have shape (n, d) or (n,), where rows are points, not {table.shape}."
        )
    check_rows(table.shape, least)
    names = _column_names(data)
    return Sample(
        _finite_values(table if table.ndim == 2 else table[:, None], data, names, "data"), names
    )


def check_rows(shape: tuple[int, ...], least: int) -> None:
    if shape[0] < least:
        is_wide = len(shape) == 2 and 0 < shape[0] < shape[1]
        hint = f" If the columns are your points, transpose it to {shape[::-1]}." if is_wide else ""
        raise ValueError(
            f"At least {least} rows are needed, but data has shape {shape}; rows are points.{hint}"
        )


def as_points(
    points: Table, d: int, names: tuple[Hashable, ...] | None = None, n: int | None = None
) -> Floats:
    """Check query points against a space of `d` columns, called `names`, holding `n` rows."""
    if _is_pandas(points, "Series") and d > 1:
        row: Any = points
        points = row.to_frame().T if names and set(row.index) & set(names) else row.to_numpy()
    table = _as_array(points, "points")
    shape = table.shape
    if table.ndim < 2:
        table = table.reshape(-1, d) if d == 1 or table.size == 0 else table.reshape(1, -1)
    if table.ndim != 2 or table.shape[1] != d:
        space = f"the space has {d} dimension(s)" if n is None else f"data has shape {(n, d)}"
        raise ValueError(
            f"points has shape {shape} and {space}; rows are points, so points needs {d} column(s)."
        )
    own_names = _column_names(points)
    values = _finite_values(table, points, own_names, "points")
    return values if _is_pandas(points, "Series") else match_columns(values, own_names, names)


def match_columns(
    values: Floats, own_names: tuple[Hashable, ...] | None, names: tuple[Hashable, ...] | None
) -> Floats:
    """The columns in the order of `names`, if both sides have names."""
    if names is None or own_names is None or own_names == names:
        return values
    if set(own_names) != set(names) or len(set(names)) < len(names):
        raise ValueError(
            f"The columns of points, {list(own_names)}, cannot be matched by name with those of "
            f"data, {list(names)}. Rename them, or pass an array to match by position."
        )
    return np.ascontiguousarray(values[:, [own_names.index(name) for name in names]])


def spread(values: Floats) -> Floats:
    """Standard deviations of columns that vary, with no overflow at any scale."""
    shifted = values - values[0]
    size = np.abs(shifted).max(axis=0)
    return np.asarray((shifted / size).std(axis=0, ddof=1) * size)


def _is_pandas(table: object, kind: str) -> bool:
    # Nobody holds a DataFrame without having imported pandas, which is slow to import.
    return "pandas" in sys.modules and isinstance(table, getattr(sys.modules["pandas"], kind))


def _column_names(table: Any) -> tuple[Hashable, ...] | None:
    if _is_pandas(table, "DataFrame"):
        return tuple(table.columns)
    return (table.name,) if _is_pandas(table, "Series") and table.name is not None else None


def _column_name(names: tuple[Hashable, ...] | None, column: int) -> str:
    return str(column) if names is None else repr(names[column])


def _as_array(table: Table, what: str) -> NDArray[Any]:
    if isinstance(table, np.ma.MaskedArray) and np.ma.is_masked(table):
        return np.where(np.ma.getmaskarray(table), np.array(None), table.data.astype(object))
    try:
        array = np.asarray(table)
    except ValueError:
        raise ValueError(f"The rows of {what} differ in length; rows are points.") from None
    # NumPy turns every cell into text (or complex) if one is; keep them apart to name that one.
    return np.asarray(table, dtype=object) if array.dtype.kind in "USc" else array


def _finite_values(
    table: NDArray[Any], source: Any, names: tuple[Hashable, ...] | None, what: str
) -> Floats:
    values = np.empty(table.shape)
    for column in range(table.shape[1]):
        cells = table[:, column]
        if _is_pandas(source, "DataFrame"):
            cells = source.iloc[:, column].to_numpy()
        values[:, column] = as_floats(cells)
    rows, columns = np.nonzero(~np.isfinite(values))
    if len(rows):
        row, column = int(rows[0]), int(columns[0])
        cell = table[row, column]
        if isinstance(cell, str):
            found, cure = f"the text {str(cell)[:40]!r}", "Keep only columns of numbers."
        elif isinstance(cell, date | timedelta | np.datetime64 | np.timedelta64):
            found, cure = f"the time {cell}", "Keep only columns of numbers."
        else:
            found = "a missing value" if cell is None else str(cell)[:40]
            cure = "Every value must be a finite number: drop or fill such rows."
        raise ValueError(
            f"Column {_column_name(names, column)} of {what} holds {found} in row {row} "
            f"(counting from 0). {cure}"
        )
    return values


def as_floats(cells: NDArray[Any]) -> Floats:
    """One column as float64, with NaN for whatever is not a real number."""
    if cells.dtype == np.float32:
        return _typed_decimals(cells)
    if cells.dtype.kind in "biuf":
        return cells.astype(np.float64)
    if cells.dtype.kind != "O":
        return np.full(len(cells), np.nan)
    numbers = Real | Decimal | np.bool_
    return np.array([float(cell) if isinstance(cell, numbers) else np.nan for cell in cells])


def _typed_decimals(cells: NDArray[np.float32]) -> Floats:
    """Widen a float32 column, restoring its decimals if all have the six digits float32 keeps."""
    distinct, position = np.unique(cells, return_inverse=True)
    decimals = np.empty(len(distinct))
    for index, value in enumerate(distinct):
        decimals[index] = float(f"{value:.6g}")
        if np.float32(decimals[index]) != value:
            return cells.astype(np.float64)
    return decimals[position]
