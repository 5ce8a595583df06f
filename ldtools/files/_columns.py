"""Turns the columns of a table's body into numbers where they are, and text where they are not."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ldtools._core.wording import quoted
from ldtools.files._dressed import Dress, is_borne_out, report_dress, undress_column
from ldtools.files._grid import Grid
from ldtools.files._numbers import MARKS, NARROW, first_misfit, share_of_numbers, to_numbers
from ldtools.files.problems import AmbiguousTableError, Report

_SAMPLE = 1000
_WRITTEN_BY_PROGRAMS = {"NA", "NaN", "nan", "NULL", "null"}


def _as_lines(cells: list[str]) -> str:
    lines = "\n".join(cells)
    if lines.count("\n") >= len(cells):
        lines = "\n".join(cell.replace("\n", "\r") for cell in cells)
    return lines if lines.isascii() else lines.translate(NARROW)


class Column:
    """`marks` are the decimal marks with which every cell is a number.

    `dress` is what must be taken off the cells to leave plain numbers, if anything.
    """

    def __init__(self, body: Grid, place: int, name: str, missing: set[str]) -> None:
        self._body, self._place, self.name, self._missing = body, place, name, missing
        cells = body.cells[:, place].tolist()
        self._examine(cells)
        self.dress = None if self.marks else undress_column(cells, missing)

    def undress(self, others: list[Dress]) -> None:
        if self.dress is not None and is_borne_out(self.dress, others):
            self._examine(self.dress.plain)

    def _examine(self, cells: list[str]) -> None:
        self._is_missing = np.array([cell.lower() in self._missing for cell in cells])
        self._is_typed = self._body.is_typed[:, self._place] & ~self._is_missing
        self._written = np.flatnonzero(~self._is_missing & ~self._is_typed)
        self._lines = lines = _as_lines([cells[row] for row in self._written.tolist()])
        self._has_mark = "." in lines or "," in lines
        self._misfits = {mark: first_misfit(lines, mark) for mark in MARKS}
        self.marks = [mark for mark in MARKS if self._misfits[mark] is None]

    def _shown(self, written: int) -> str:
        row = self._written[written]
        return f"{quoted(self._body.cells[row, self._place])} on {self._body.place(row)}"

    def choose_mark(self, seen: set[str]) -> str | None:
        """The decimal mark, given those that the file's columns are `seen` to use."""
        if len(self.marks) < 2 or not self._has_mark:
            return self.marks[0] if self.marks else None
        if len(seen) == 1:
            return next(iter(seen))
        lines, separator = self._lines, self._body.separator
        # 950 beside 1.200 is how thousands look; 0.950 beside 1.200 is how decimals do.
        has_bare_hundreds = re.search(r"^\D?[0-9]{3}$", lines, re.M) is not None
        suggests_comma = separator == ";" or (separator != "," and has_bare_hundreds)
        if not (seen or "," in lines or suggests_comma):
            return "."
        first = re.split("[.,]", lines, maxsplit=1)[0].count("\n")
        raise AmbiguousTableError(
            f"Column {self.name!r} has {self._shown(first)}, and nothing tells whether that mark "
            "sets off decimals or thousands.",
            "decimal",
            MARKS,
        )

    def values(self, mark: str | None, report: Report) -> Any:
        numbers = self._numbers(mark) if mark in self.marks else None
        if numbers is not None:
            return numbers
        cells = self._body.cells[:, self._place].astype(object)
        if share_of_numbers(cells[~self._is_missing][:_SAMPLE]) >= 0.5:
            misfit = max(self._misfits[each] or 0 for each in MARKS if mark in (None, each))
            cause = f"it has {self._shown(misfit)}. Mend that, or name it in missing="
            if mark in self.marks:
                cause = "its numbers are too long to be stored exactly"
            report.doubts.append(f"Column {self.name!r} was kept as text: {cause}.")
        is_blanked = [cell.lower() in self._missing for cell in cells]
        self._report_words({cell for cell in cells[is_blanked] if cell.isalpha()}, report)
        cells[is_blanked] = np.nan
        return cells

    def _report_words(self, words: set[str], report: Report) -> None:
        """Among text, a word for a missing value may be meant as it stands, as Na is for sodium."""
        if words:
            (report.notes if words <= _WRITTEN_BY_PROGRAMS else report.doubts).append(
                f"In the text column {self.name!r}, took {', '.join(map(quoted, sorted(words)))} "
                "for a missing value. Pass missing=[] to keep the text."
            )

    def _numbers(self, mark: str | None) -> Any:
        typed = self._body.cells[self._is_typed, self._place].tolist()
        parts = to_numbers(self._lines, mark or "."), to_numbers("\n".join(typed), ".")
        if parts[0] is None or parts[1] is None:
            return None
        has_gaps = self._is_missing.any()
        values = np.empty(
            len(self._body), float if has_gaps else np.result_type(parts[0], parts[1])
        )
        values[self._written], values[self._is_typed] = parts
        if has_gaps:
            values[self._is_missing] = np.nan
        is_long = parts[0].dtype != values.dtype and np.abs(parts[0]).max(initial=0) > 2**53
        return None if is_long else values


def read_columns(
    body: Grid, names: list[str], decimal: str | None, missing: set[str], report: Report
) -> pd.DataFrame:
    columns = [Column(body, place, name, missing) for place, name in enumerate(names)]
    dressed = [column.dress for column in columns if column.dress is not None]
    for column in columns:
        column.undress(dressed)
    seen = {column.marks[0] for column in columns if len(column.marks) == 1}
    marks = [decimal or column.choose_mark(seen) for column in columns]
    if "," in marks:
        report.notes.append("Read commas as decimal marks.")
    values = [column.values(mark, report) for column, mark in zip(columns, marks, strict=True)]
    table = dict(zip(names, values, strict=True))
    dresses = {
        column.name: column.dress
        for column in columns
        if column.dress is not None and table[column.name].dtype != object
    }
    return pd.DataFrame(table | report_dress(dresses, names, report))
