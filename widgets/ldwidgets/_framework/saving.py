"""Saves results under a name that is not yet taken, with users' text kept as text."""

import os
from itertools import count
from pathlib import Path

import pandas as pd

_FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")


def write_new(path: str | os.PathLike[str], contents: bytes) -> Path:
    """Write to `path`, or if that exists to NAME-2, NAME-3 and so on. Returns the path used."""
    wanted = Path(path).expanduser()
    for number in count(1):
        free = wanted if number == 1 else wanted.with_stem(f"{wanted.stem}-{number}")
        try:
            with free.open("xb") as file:
                file.write(contents)
        except FileExistsError:
            continue
        return free
    raise AssertionError


def csv_bytes(table: pd.DataFrame) -> bytes:
    """With a byte-order mark, without which Excel misreads UTF-8."""
    safe = table.set_axis([_as_text(str(name)) for name in table.columns], axis=1)
    for place, dtype in enumerate(safe.dtypes):
        if dtype.kind == "O":
            safe.isetitem(place, safe.iloc[:, place].astype(object).map(_as_text).array)
    return safe.to_csv(index=False).encode("utf-8-sig", errors="replace")


def _as_text(cell: object) -> object:
    """A spreadsheet would run =1+1; after an apostrophe it shows it."""
    is_formula = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_SIGNS)
    return f"'{cell}" if is_formula else cell
