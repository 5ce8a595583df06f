"""Saves results under a name that is not yet taken, with users' text kept as text."""

import os
import re
from itertools import count
from pathlib import Path
from uuid import uuid4

import pandas as pd

_FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")
_NUMBER_OR_DASH = re.compile(r" *([+-]([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?|-inf|-+) *")


def write_new(path: str | os.PathLike[str], contents: bytes) -> Path:
    """Write to `path`, or if that exists to NAME-2, NAME-3 and so on. Returns the path used.

    The file gets its name only once it is whole, so a full disk leaves nothing behind.
    """
    wanted = Path(path).expanduser()
    draft, claimed = wanted.with_name(f".{uuid4().hex}.part"), None
    try:
        with draft.open("xb") as file:
            file.write(contents)
            file.flush()
            os.fsync(file.fileno())
        claimed = _claim(wanted)
        return draft.replace(claimed)
    except BaseException as error:
        for each in filter(None, (draft, claimed)):
            each.unlink(missing_ok=True)
        if isinstance(error, OSError) and error.filename is not None:
            error.filename = str(wanted)
        raise


def _claim(wanted: Path) -> Path:
    for number in count(1):
        free = wanted if number == 1 else wanted.with_stem(f"{wanted.stem}-{number}")
        try:
            free.touch(exist_ok=False)
        except FileExistsError:
            continue
        return free
    raise AssertionError


def csv_bytes(table: pd.DataFrame) -> bytes:
    """With a byte-order mark, without which Excel misreads UTF-8."""
    safe = table.set_axis([_as_text(str(name)) for name in table.columns], axis=1)
    for place, dtype in enumerate(safe.dtypes):
        if dtype.kind == "O":
            cells = [_as_text(cell) for cell in safe.iloc[:, place]]
            safe.isetitem(place, pd.Series(cells, dtype=object).array)
    return safe.to_csv(index=False).encode("utf-8-sig", errors="replace")


def _as_text(cell: object) -> object:
    """A spreadsheet would run =1+1; after an apostrophe it shows it."""
    if not isinstance(cell, str) or _NUMBER_OR_DASH.fullmatch(cell):
        return cell
    return f"'{cell}" if cell.lstrip(" ").startswith(_FORMULA_SIGNS) else cell
