"""Turns the columns of a table's body into numbers where they are, and text where they are not."""

import re
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd

from ldtools._core.wording import abridged, quoted
from ldtools.files._grid import Grid
from ldtools.files._numbers import (
    MARKS,
    MISSING,
    NARROW,
    PLACEHOLDER,
    WRITTEN_BY_PROGRAMS,
    first_misfit,
    share_of_numbers,
    to_numbers,
    undress,
)
from ldtools.files.problems import AmbiguousTableError, Report

_SAMPLE = 1000


class Column:
    """`marks` are the decimal marks with which every cell is a number.

    Publishers dress numbers up. `flags` are what followed each, and `negative` and `placeholder`
    are examples of an accountant's negative and of stars for a gap.
    """

    def __init__(self, body: Grid, place: int, name: str, missing: set[str]) -> None:
        self._body, self._place, self.name, self._missing = body, place, name, missing
        self.flags, self.negative, self.placeholder = list[str](), "", ""
        self.may_be_errors = False
        cells = body.cells[:, place].tolist()
        self._examine(cells)
        if not self.marks:
            self._undress(cells)

    def _examine(self, cells: list[str]) -> None:
        self._is_missing = np.array([cell.lower() in self._missing for cell in cells])
        self._is_typed = self._body.is_typed[:, self._place] & ~self._is_missing
        self._written = np.flatnonzero(~self._is_missing & ~self._is_typed)
        lines = "\n".join(cells[row].replace("\n", "\r") for row in self._written.tolist())
        self._lines = lines if lines.isascii() else lines.translate(NARROW)
        self._misfits = {mark: first_misfit(self._lines, mark) for mark in MARKS}
        self.marks = [mark for mark in MARKS if self._misfits[mark] is None]

    def _undress(self, cells: list[str]) -> None:
        present = [cell for cell in dict.fromkeys(cells) if cell.lower() not in self._missing]
        gaps = [x for x in present if PLACEHOLDER.fullmatch(x) and self._missing >= {*MISSING}]
        # The first word ends the search, so a long column of text costs little.
        others = [cell for cell in present if cell not in gaps]
        found: dict[str, Any] = dict(
            zip(others, takewhile(bool, map(undress, others)), strict=False)
        )
        negatives = [cell for cell in found if re.search("[-−–‐‑‒)]$", cell)]
        bare = {cell for cell in found if not found[cell][1]}.difference(negatives)
        # With no plain number among them, "(1)", "1990-", "5 d" and "***" are labels.
        has_numbers = bare or re.search("[*#]", "".join(found)) or set("".join(negatives)) & {*".,"}
        if len(found) < len(others) or not (has_numbers or gaps == present[:1]):
            return
        plain, flags = zip(*(found.get(cell, ("", "")) for cell in cells), strict=True)
        self.negative, self.placeholder = "".join(negatives[:1]), "".join(gaps[:1])
        self.may_be_errors = not bare or any(cell[0] in "-−" for cell in bare)
        self.flags = list(flags)
        self._examine(list(plain))

    def _shown(self, written: int) -> str:
        row = self._written[written]
        return f"{quoted(self._body.cells[row, self._place])} on {self._body.place(row)}"

    def choose_mark(self, seen: set[str]) -> str | None:
        """The decimal mark, given those that the file's columns are `seen` to use."""
        lines, separator = self._lines, self._body.separator
        if len(self.marks) < 2 or not re.search("[.,]", lines):
            return next(iter(self.marks), None)
        if len(seen) == 1:
            return next(iter(seen))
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
        if mark in self.marks and (numbers := self._numbers(mark)) is not None:
            return numbers
        cells = self._body.cells[:, self._place].astype(object)
        if share_of_numbers(cells[~self._is_missing][:_SAMPLE]) >= 0.5:
            misfit = max(self._misfits[each] or 0 for each in MARKS if mark in (None, each))
            cause = f"it has {self._shown(misfit)}. Mend that, or name it in missing="
            if mark in self.marks:
                cause = "its numbers are too long to be stored exactly"
            report.doubts.append(f"Column {self.name!r} was kept as text: {cause}.")
        is_blanked = [cell.lower() in self._missing for cell in cells]
        # Among text, a word for a missing value may be meant as it stands, as Na is for sodium.
        if words := {cell for cell in cells[is_blanked] if cell.isalpha()}:
            report.say(
                f"In the text column {self.name!r}, took {', '.join(map(quoted, sorted(words)))} "
                "for a missing value.",
                "Pass missing=[] to keep the text.",
                is_doubtful=not words <= WRITTEN_BY_PROGRAMS,
            )
        cells[is_blanked] = np.nan
        return cells

    def _numbers(self, mark: str | None) -> Any:
        typed = self._body.cells[self._is_typed, self._place].tolist()
        written, saved = to_numbers(self._lines, mark or "."), to_numbers("\n".join(typed), ".")
        if written is None or saved is None:
            return None
        gaps = np.full(self._is_missing.sum(), np.nan)
        values = np.empty(len(self._body), np.result_type(written, saved, *gaps[:1]))
        values[self._written], values[self._is_typed] = written, saved
        values[self._is_missing] = gaps
        is_long = written.dtype != values.dtype and np.abs(written).max(initial=0) > 2**53
        return None if is_long else values


def read_columns(
    body: Grid, names: list[str], decimal: str | None, missing: set[str], report: Report
) -> pd.DataFrame:
    columns = [Column(body, place, name, missing) for place, name in enumerate(names)]
    seen = {column.marks[0] for column in columns if len(column.marks) == 1}
    marks = [decimal or column.choose_mark(seen) for column in columns]
    if "," in marks:
        report.notes.append("Read commas as decimal marks.")
    table = {x.name: x.values(mark, report) for x, mark in zip(columns, marks, strict=True)}
    numeric = [column for column in columns if table[column.name].dtype != object]
    if signed := [column for column in numeric if column.negative]:
        report.say(
            f"Read cells such as {quoted(signed[0].negative)} as negative, in {_listed(signed)}.",
            "Check that they are not standard errors or the like.",
            is_doubtful=any(column.may_be_errors for column in signed),
        )
    if gappy := [column for column in numeric if column.placeholder]:
        example = quoted(gappy[0].placeholder)
        report.notes.append(f"Read cells such as {example} as missing, in {_listed(gappy)}.")
    if flagged := [column for column in numeric if any(column.flags)]:
        report.doubts.append(
            f"Moved flags such as {quoted(max(flagged[0].flags))} from the numbers in "
            f"{_listed(flagged)} to columns at the table's end."
        )
    for column in flagged:
        label = f"{column.name} flag"
        while label in table:
            label += " (2)"
        table[label] = np.array([flag or np.nan for flag in column.flags], dtype=object)
    return pd.DataFrame(table)


def _listed(columns: list[Column]) -> str:
    return abridged([repr(column.name) for column in columns], 4)
