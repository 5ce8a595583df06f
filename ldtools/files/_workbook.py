"""Takes the cells from a sheet of an xlsx workbook."""

import warnings
from collections.abc import Iterator
from datetime import datetime, time
from io import BytesIO
from typing import Any

import openpyxl

from ldtools.files._grid import Grid, Row, make_grid
from ldtools.files.problems import (
    AmbiguousTableError,
    RefusedError,
    check_cell_count,
    naming_damage,
)

_MAX_ROWS = 2**20


def read_workbook(raw: bytes, sheet: str | int | None) -> Grid:
    # openpyxl's warnings concern styles and extensions.
    with naming_damage("xlsx workbook"), warnings.catch_warnings(action="ignore"):
        rows, typed = _read(raw, sheet)
    grid = make_grid(rows, None)
    for row, flags in enumerate(typed):
        grid.is_typed[row, : len(flags)] = flags
    return grid


def _read(raw: bytes, sheet: str | int | None) -> tuple[list[Row], list[list[bool]]]:
    rows: list[Row] = []
    typed, gaps = [], set()
    page = _choose(openpyxl.load_workbook(BytesIO(raw), read_only=True, data_only=True), sheet)
    for number, cells in _rows(page):
        values = [cell.value for cell in cells]
        gaps |= {cell.coordinate for cell in cells if _may_be_unsaved(cell)}
        while values and values[-1] is None:
            values.pop()
        if values:
            rows.append((number, [_as_text(value) for value in values]))
            typed.append([type(value) in (int, float) for value in values])
    if gaps:
        _check_no_formula(openpyxl.load_workbook(BytesIO(raw), read_only=True)[page.title], gaps)
    return rows, typed


def _rows(page: Any) -> Iterator[tuple[int, tuple[Any, ...]]]:
    page.reset_dimensions()  # Some programs state them wrongly, which would cut rows off.
    n_rows = width = 0
    for number, cells in enumerate(page.iter_rows(), 1):
        n_rows, width = n_rows + bool(cells), max(width, len(cells))
        check_cell_count(n_rows, width)
        if number > _MAX_ROWS:
            raise RefusedError(f"This sheet has more than the {_MAX_ROWS:,} rows of a workbook.")
        yield number, cells


def _choose(book: Any, sheet: str | int | None) -> Any:
    pages = {page.title: page for page in book.worksheets}
    if sheet is None:
        shown = [name for name, page in pages.items() if page.sheet_state == "visible"]
        used = [name for name in shown if _has_numbers(pages[name])] or shown[:1]
        if len(used) > 1:
            raise AmbiguousTableError(f"{len(used)} sheets hold numbers.", "sheet", used)
        return pages[used[0]]
    if type(sheet) is int and 0 <= sheet < len(pages):
        return book.worksheets[sheet]
    if not isinstance(sheet, str) or sheet not in pages:
        raise RefusedError(f"sheet must be one of {list(pages)} or its place, not {sheet!r}.")
    return pages[sheet]


def _has_numbers(page: Any) -> bool:
    return any(any(map(str.isdigit, _as_text(c.value)[:2])) for _, row in _rows(page) for c in row)


def _may_be_unsaved(cell: Any) -> bool:
    return cell.value is None and cell.data_type == "n" and hasattr(cell, "coordinate")


def _check_no_formula(page: Any, gaps: set[str]) -> None:
    for _, cells in _rows(page):
        for cell in cells:
            if cell.data_type == "f" and cell.coordinate in gaps:
                raise RefusedError(
                    f"Cell {cell.coordinate} holds a formula that was saved without its value. "
                    "Open the workbook in a spreadsheet program, and save it again."
                )


def _as_text(value: object) -> str:
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return "" if value is None else str(value)
