"""Turns a user's table into a checked float64 array of its own."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

import narwhals.stable.v2 as nw
import numpy as np
from narwhals.stable.v2.dependencies import is_pandas_dataframe, is_pandas_series
from numpy.typing import NDArray

from ldtools._core.codes import likely_codes
from ldtools._core.types import Floats, Table
from ldtools._core.warn import warn
from ldtools._core.work_limit import guarded

if TYPE_CHECKING:
    import pandas as pd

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

    def spreads_note(self) -> str:
        """Empty, unless one column spreads far more widely than another; then a sentence on it."""
        # NumPy reduces a few long columns many times faster if each is contiguous.
        varying = np.flatnonzero(np.ptp(np.asfortranarray(self.values), axis=0) > 0)
        if len(varying) < 2:
            return ""
        spreads = spread(self.values[:, varying])
        if spreads.max() <= WIDE_SPREAD_RATIO * spreads.min():
            return ""
        wide, narrow = varying[spreads.argmax()], varying[spreads.argmin()]
        advice = self.codes_note() or (
            "Distances are in the data's units, so it dominates them; "
            "ldtools.standardize(data) evens them out."
        )
        return (
            f"Column {self.column_name(wide)} spreads {spreads.max() / spreads.min():.3g} "
            f"times as widely as column {self.column_name(narrow)}. {advice}"
        )

    def warn_if_spreads_differ(self) -> None:
        if note := self.spreads_note():
            warn(note, ScaleWarning)


def as_sample(data: Table, *, least: int = 2) -> Sample:
    """Check `data`, of shape (n, d) or (n,), for a method that needs `least` rows."""
    table = unpack(data, "data")
    _check_is_table(table.shape)
    check_rows(table.shape, least)
    return Sample(_finite_values(table, "data"), table.names)


@guarded
def as_dataframe(table: Table) -> pd.DataFrame:
    """Turn any table that ldtools takes into a pandas DataFrame, with all its columns.

    Parameters
    ----------
    table : table
        A data frame or series of pandas, polars, Arrow or another library that narwhals knows; a
        record array; a dict of columns; an array; or nested lists. A lazy frame is collected.

    Returns
    -------
    pandas.DataFrame
        The same cells under the same names. A masked value is missing. It may share its memory
        with `table`.

    Examples
    --------
    >>> import ldtools as ld
    >>> import numpy as np
    >>> ld.as_dataframe({"site": ["a", "b"], "mass": np.ma.masked_equal([3.5, -999], -999)})
      site  mass
    0    a   3.5
    1    b   NaN
    """
    import pandas as pd

    if isinstance(table, pd.DataFrame | pd.Series):
        return pd.DataFrame(table, copy=False)
    shape, names, columns = unpack(table, "data")
    _check_is_table(shape)
    # pandas cannot index an array of the other byte order.
    native = (each.astype(each.dtype.newbyteorder("="), copy=False) for each in columns)
    frame = pd.DataFrame(dict(enumerate(native)), copy=False)
    return frame if names is None else frame.set_axis(list(names), axis=1)


def _check_is_table(shape: tuple[int, ...]) -> None:
    if len(shape) not in (1, 2) or shape[1:] == (0,):
        raise ValueError(
            f"data must have shape (n, d) or (n,), where rows are points, not {shape}."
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
    row: Any = points
    if is_pandas_series(row) and d > 1 and set(row.index) & set(names or ()):
        points = row.to_frame().T
    shape, own_names, columns = unpack(points, "points")
    if len(shape) < 2:
        flat, own_names = columns[0], None
        columns = list(flat.reshape(-1, d).T if d == 1 or not flat.size else flat[:, None])
    if len(shape) > 2 or len(columns) != d:
        space = f"the space has {d} dimension(s)" if n is None else f"data has shape {(n, d)}"
        raise ValueError(
            f"points has shape {shape} and {space}; rows are points, so points needs {d} column(s)."
        )
    values = _finite_values(Unpacked(shape, own_names, columns), "points")
    return match_columns(values, own_names, names)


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


def _column_name(names: tuple[Hashable, ...] | None, column: int) -> str:
    return str(column) if names is None else repr(names[column])


class Unpacked(NamedTuple):
    """Any table as flat arrays, each of its own type. A flat table is one column."""

    shape: tuple[int, ...]
    names: tuple[Hashable, ...] | None
    columns: list[NDArray[Any]]


def unpack(table: Any, what: str) -> Unpacked:
    named = _named_columns(table)
    if named is None:
        cells = as_array(table, what)
        series = nw.from_native(table, series_only=True, pass_through=True)
        name = series.name if isinstance(series, nw.Series) and cells.ndim == 1 else None
        names = None if name is None or name == "" else (name,)
        return Unpacked(cells.shape, names, list(cells.T) if cells.ndim == 2 else [cells.ravel()])
    indexes = [column.index for _, column in named if is_pandas_series(column)]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise ValueError(f"The Series in {what} differ in index. Align them with pandas.DataFrame.")
    columns = [np.atleast_1d(as_array(column, what)) for _, column in named]
    n = len(columns[0]) if columns else 0
    for (label, _), column in zip(named, columns, strict=True):
        if column.shape != (n,):
            raise ValueError(
                f"Column {label!r} of {what} has shape {column.shape}, but every column must be "
                f"flat and as long as the first, which has {n:,} values; rows are points."
            )
    return Unpacked((n, len(columns)), tuple(name for name, _ in named), columns)


def as_narwhals(table: Any) -> nw.DataFrame[Any] | None:
    """The table, collected if it is lazy. None unless it is a data frame."""
    frame = nw.from_native(table, allow_series=True, pass_through=True)
    if isinstance(frame, nw.LazyFrame):
        return frame.collect()
    if isinstance(frame, nw.DataFrame | nw.Series) or not hasattr(table, "__arrow_c_stream__"):
        return frame if isinstance(frame, nw.DataFrame) else None
    return nw.from_arrow(table, backend="pyarrow")


def _named_columns(table: Any) -> list[tuple[Hashable, Any]] | None:
    # narwhals refuses a repeated name, which pandas allows.
    if isinstance(table, Mapping) or is_pandas_dataframe(table):
        return list(table.items())
    if fields := getattr(getattr(table, "dtype", None), "names", None):
        return [(name, table[name]) for name in fields]
    frame = as_narwhals(table)
    return None if frame is None else [(x.name, x.to_native()) for x in frame.iter_columns()]


def as_array(cells: Any, what: str) -> NDArray[Any]:
    """A masked value becomes a missing one, where NumPy would bring out the number under it."""
    series = nw.from_native(cells, series_only=True, pass_through=True)
    if isinstance(series, nw.Series) and not is_pandas_series(cells) and series.null_count():
        # Arrow too can bring out what lies under a null.
        cells = np.ma.array(series.to_numpy(), mask=series.is_null().to_numpy())
    has_masks = isinstance(cells, list | tuple) and any(map(np.ma.isMaskedArray, cells))
    try:
        array = np.ma.stack(cells) if has_masks else np.asanyarray(cells)
    except ValueError:
        raise ValueError(f"The rows of {what} differ in length; rows are points.") from None
    if np.ma.is_masked(array):
        gap = np.nan if array.dtype.kind in "iuf" else np.array(None)
        return np.where(np.ma.getmaskarray(array), gap, np.asarray(array))
    # NumPy turns every cell into text (or complex) if one is; keep them apart to name that one.
    return np.asarray(cells, dtype=object) if array.dtype.kind in "USc" else np.asarray(array)


def _finite_values(table: Unpacked, what: str) -> Floats:
    values = np.empty((len(table.columns[0]), len(table.columns)))
    for column, cells in enumerate(table.columns):
        values[:, column] = as_floats(cells)
    rows, columns = np.nonzero(~np.isfinite(values))
    if len(rows):
        row, column = int(rows[0]), int(columns[0])
        cell = table.columns[column][row]
        if isinstance(cell, str):
            found, cure = f"the text {str(cell)[:40]!r}", "Keep only columns of numbers."
        elif isinstance(cell, date | timedelta | np.datetime64 | np.timedelta64):
            found, cure = f"the time {cell}", "Keep only columns of numbers."
        else:
            found = "a missing value" if str(cell) in ("None", "nan", "<NA>") else str(cell)[:40]
            cure = "Every value must be a finite number: drop or fill such rows."
        raise ValueError(
            f"Column {_column_name(table.names, column)} of {what} holds {found} in row {row} "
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
