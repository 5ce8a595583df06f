"""`read_table`: from a file to a DataFrame."""

from __future__ import annotations

import os
from collections.abc import Iterable
from io import BytesIO
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from ldtools._core.arguments import check_choice, check_integer
from ldtools._core.warn import warn
from ldtools._core.work_limit import guarded
from ldtools.files._columns import read_columns
from ldtools.files._decoding import decode
from ldtools.files._delimited import read_delimited
from ldtools.files._formats import ZIP, read_typed, unpacked
from ldtools.files._layout import find_layout
from ldtools.files._numbers import MARKS, MISSING
from ldtools.files.problems import MAX_BYTES, Report, TableWarning, check_file_size

File = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[Any]


@guarded
def read_table(
    path_or_buffer: File,
    *,
    separator: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    missing: Iterable[str | float] | None = None,
    skip_rows: int = 0,
    as_text: bool = False,
) -> pd.DataFrame:
    """Read a CSV, TSV, whitespace-separated, xlsx, Parquet or Stata file into a DataFrame.

    The file may be packed with gzip, bzip2, xz or zip. The format is recognised from its contents,
    not from its name. Each argument that is left as None is worked out from the file. Titles,
    comments and units above the data are kept in the table's `attrs`. Parquet needs pyarrow, and
    like Stata it states its own layout, so only `missing` and `as_text` apply to it.

    Parameters
    ----------
    path_or_buffer : str, path-like, file object or bytes
        The file, of at most 200 MB (also when unpacked) and 20 million cells. A string is
        taken as a path, so wrap a table's text in `io.StringIO`.
    separator : str, optional
        The one character between cells. A space stands for any run of spaces and tabs.
    decimal : {".", ","}, optional
        The decimal mark. The other of the two may then set off thousands.
    header : bool, optional
        Whether the table's first row names the columns.
    encoding : str, optional
        The encoding of a text file, such as "cp1250".
    sheet : str or int, optional
        The name of a workbook's sheet, or its position from 0. The default is the one visible sheet
        that holds numbers.
    missing : iterable of str or float, optional
        Further codes for a missing value, such as [-999], besides the usual "NA", "n/a", "?" and
        the like. With an empty list, only an empty cell is missing.
    skip_rows : int, default 0
        The number of lines at the top to pass over unread.
    as_text : bool, default False
        Whether to keep every cell as the text that the file has, so that a tag such as 00007 keeps
        its zeros.

    Returns
    -------
    DataFrame
        The table. A column is read as numbers only if every cell that is not missing is a number.
        `attrs["notes"]` lists what was done to the file, and repeats every warning.
        `attrs["units"]` maps a column's name to its unit, if the file has a row of units.
        `attrs["preamble"]` is the text above the first row of data.

    Raises
    ------
    AmbiguousTableError
        If the file can be read in more than one way. The message names the argument that settles
        it.
    ValueError
        If the file is damaged, too large or in another format, or if a row has too many cells.

    Warns
    -----
    TableWarning
        If the table was read but something in it needs checking.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.read_table(b"Trial 7\\n\\nlength;mass\\n3,6;1.250\\n-1,8;n/a\\n")
       length    mass
    0     3.6  1250.0
    1    -1.8     NaN
    """
    if decimal is not None:
        check_choice("decimal", decimal, MARKS)
    if header is not None and not isinstance(header, bool):
        raise ValueError(f"header must be True, False or None, not {header!r}.")
    spellings, report = _spellings(missing), Report()
    skipped = check_integer("skip_rows", skip_rows, least=0)
    contents = _contents(path_or_buffer)
    if isinstance(contents, str):
        contents, encoding = contents.encode(errors="replace"), "utf-8"
    contents = unpacked(contents)
    if (table := read_typed(contents)) is not None:
        if skipped or {separator, decimal, header, encoding, sheet} != {None}:
            report.doubts.append("This file states its own layout, so those arguments were unused.")
        table = _finished(table, spellings - {"", *MISSING}, as_text)
    else:
        if contents.startswith(ZIP):
            from ldtools.files._workbook import read_workbook  # openpyxl is slow to import.

            grid = read_workbook(contents, sheet)
            grid = grid.without(grid.lines <= skipped)
        else:
            contents = decode(contents, encoding, report)
            grid = read_delimited(contents, separator, skipped, report)
        del contents
        body, given, units, preamble = find_layout(grid, header, spellings, report)
        names = _distinct(given, report)
        if as_text:
            table = pd.DataFrame(body.cells.astype(object), columns=names)
        else:
            table = read_columns(body, names, decimal, spellings, report)
        table = _with_row_names(table, given, report)
        by_name = {x: unit for x, unit in zip(names, units, strict=True) if unit and x in table}
        table.attrs = {"units": by_name, "preamble": preamble}
    table.attrs["notes"] = report.notes + report.doubts
    for doubt in report.doubts:
        warn(doubt, TableWarning)
    return table


def _finished(table: pd.DataFrame, codes: set[str], as_text: bool) -> pd.DataFrame:
    """A table that pandas has read, with the user's codes for a missing value blanked."""
    for name in table if codes else ():
        table[name] = table[name].mask(table[name].astype(str).str.lower().isin(codes))
    if as_text:
        table = table.astype(str).astype(object).where(table.notna(), "")
    table.attrs = {"units": {}, "preamble": "", **table.attrs}
    return table


def _spellings(missing: Iterable[str | float] | None) -> set[str]:
    if missing is None:
        return {"", *MISSING}
    given = [missing] if isinstance(missing, str) or not np.iterable(missing) else list(missing)
    spellings = {str(each).strip().lower() for each in given}
    # A code such as -999 is also written -999.0 and -999,00.
    codes = [each for each in spellings if each.lstrip("-").isdigit()]
    decimals = (f"{code}{m}{'0' * zeros}" for code in codes for m in MARKS for zeros in range(1, 7))
    return {"", *spellings, *decimals, *(MISSING if given else ())}


def _contents(file: Any) -> bytes | str:
    if isinstance(file, str | os.PathLike):
        if "\n" in str(file):
            raise ValueError("A string is taken as a path. Wrap a table's text in io.StringIO.")
        with Path(file).expanduser().open("rb") as opened:
            return _contents(opened)
    file = BytesIO(file) if isinstance(file, bytes | bytearray | memoryview) else file
    if not hasattr(file, "read"):
        raise ValueError(f"read_table takes a path, an open file or bytes, not {type(file)}.")
    try:
        contents: bytes | str = file.read(MAX_BYTES + 1)
    except UnicodeError:
        raise ValueError("This file was opened in the wrong encoding. Open it as 'rb'.") from None
    check_file_size(len(contents), "This file")
    return contents


def _distinct(names: list[str], report: Report) -> list[str]:
    given, chosen = set(names), dict[str, None]()
    copies: dict[str, int] = {}
    for place, name in enumerate(names):
        base = new = name or f"column {place + 1}"
        while new in chosen or (new != name and new in given):
            copies[base] = copies.get(base, 1) + 1
            new = f"{base} ({copies[base]})"
        if name and new != name:
            report.notes.append(f"Renamed a repeated column {new!r}.")
        chosen[new] = None
    return list(chosen)


def _with_row_names(table: pd.DataFrame, names: list[str], report: Report) -> pd.DataFrame:
    """R and pandas save the rows' labels as a first column with no name."""
    first = table.iloc[:, 0]
    is_unnamed = any(names) and names[0] in ("", "Unnamed: 0")
    are_labels = first.dtype.kind != "f" and first.is_unique and not first.hasnans
    if not (is_unnamed and are_labels and table.shape[1] > 1):
        return table
    report.notes.append("Took the unnamed first column as the rows' names.")
    rest = table.iloc[:, 1:]
    is_count = any(np.array_equal(first, np.arange(len(first)) + start) for start in (0, 1))
    return rest.copy() if is_count else rest.set_axis(pd.Index(first.to_numpy()))
