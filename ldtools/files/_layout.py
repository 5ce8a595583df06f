"""Finds the table among a file's rows: past titles and comments, under its header, above notes."""

import re
from dataclasses import replace
from itertools import compress, count

import numpy as np

from ldtools._core.types import Bools
from ldtools._core.wording import counted, quoted
from ldtools.files._grid import Grid
from ldtools.files._header import find_header
from ldtools.files._kinds import Kinds
from ldtools.files._numbers import share_of_numbers
from ldtools.files._units import under_header
from ldtools.files.problems import Report

_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average):?", re.I)


def find_layout(
    grid: Grid, header: bool | None, missing: set[str], report: Report
) -> tuple[Grid, list[str], list[str], str]:
    """The rows of data; a name and a unit, perhaps empty, for each column; and the text above."""
    is_blank = (grid.cells == "").all(axis=1)
    if is_blank.any():
        report.notes.append(f"Passed over {counted(int(is_blank.sum()), 'blank row')}.")
    grid = grid.without(is_blank)
    if not len(grid):
        raise ValueError("This file holds no table: it is empty.")
    kinds = Kinds(grid, missing)
    row, names = find_header(kinds, header, report)
    if names:
        start, units = under_header(kinds, row, report)
        is_cut_off = start < len(kinds.rows) and (
            kinds.is_apart(start) or kinds.is_comment_at(start)
        )
        may_be_title = kinds.is_spaced or len(kinds.used) < 3
        if may_be_title and is_cut_off and start == row + 1 and not kinds.is_comment_at(row):
            report.doubts.append(
                f"Took {kinds.shown(row)}, as the columns' names, though it stands apart from the "
                f"data. If it is a title, pass skip_rows={grid.lines[row]}."
            )
        start = next(i for i in count(start) if not kinds.is_comment_at(i))
    else:
        start, units = row, []
        report.notes.append("Found no header, so the columns are numbered.")
    body = _without_footer(_without_remarks(kinds, row, start, report), kinds, report)
    if not len(body):
        raise ValueError(f"This file has a header, {quoted(grid.text(row))}, but no rows.")
    if grid.separator:
        body = _checked_widths(body, names, int(grid.widths[row]), kinds, report)
    if _SUMMARY.fullmatch(last := body.cells[-1, kinds.used[0]]):
        report.doubts.append(f"The last row, {last!r}, was kept as data. Drop it if it is not.")
    width = body.cells.shape[1]
    names, units = ([*each, *[""] * width][:width] for each in (names, units))
    is_kept = (body.cells != "").any(axis=0) | np.array([bool(name) for name in names])
    names, units = list(compress(names, is_kept)), list(compress(units, is_kept))
    return body.columns(is_kept), names, units, "\n".join(map(grid.typed, range(start)))


def _removed(body: Grid, is_removed: Bools, what: str, report: Report) -> Grid:
    if is_removed.any():
        at, rows = int(is_removed.argmax()), counted(int(is_removed.sum()), "row")
        where = f"from {body.place(at)}: {quoted(body.text(at))}"
        report.doubts.append(f"Passed over {rows} of {what}, {where}.")
    return body.without(is_removed)


def _without_remarks(kinds: Kinds, header: int, start: int, report: Report) -> Grid:
    """The body, less comments and the headers left by joining files end to end."""
    grid = kinds.grid
    body = grid.rows(np.s_[start:])
    is_remark = np.zeros(len(body), dtype=bool)
    for mark in {*grid.comment_marks, "%"}:
        for row in np.flatnonzero(np.strings.startswith(body.cells[:, 0], mark)):
            is_remark[row] = kinds.is_comment(body.cells[row].tolist(), body.widths[row])
    for heading in grid.cells[header:start] if kinds.numeric else ():
        alike = np.flatnonzero(body.cells[:, kinds.used[0]] == heading[kinds.used[0]])
        is_remark[alike] |= (body.cells[alike] == heading).all(axis=1)
    return _removed(body, is_remark, "comments or repeated headers among the data", report)


def _is_prose(row: list[str], kinds: Kinds) -> bool:
    filled = list(filter(None, row))
    is_sparse = len(filled) == 1 or len(filled) != len(kinds.used)
    # Split at its spaces, a sentence may put a number anywhere.
    is_sentence = kinds.is_spaced and 0 in kinds.numeric and share_of_numbers(filled) < 0.5
    has_numbers = bool(kinds.numbers(row)) and not is_sentence
    return bool(kinds.numeric) and kinds.is_word(filled[0]) and is_sparse and not has_numbers


def _without_footer(body: Grid, kinds: Kinds, report: Report) -> Grid:
    end, first_of_notes = len(body), len(body)
    while end > 1 and _is_prose(row := body.cells[end - 1].tolist(), kinds):
        end -= 1
        is_apart = body.lines[end] > body.lines[end - 1] + 1
        # A label with its numbers missing looks the same, but it sits among its fellows.
        is_label = kinds.used[0] not in kinds.numeric or len(kinds.used) == 1
        is_note = sum(map(bool, row)) == 1 or ":" in row[0] or len(row[0].split()) > 3
        if is_apart or not kinds.is_even(row, body.widths[end]) or (is_note and not is_label):
            first_of_notes = end
    return _removed(body, np.arange(len(body)) >= first_of_notes, "notes under the table", report)


def _with_afterwords_joined(body: Grid, kinds: Kinds, report: Report) -> Grid:
    """Words after a whole row of numbers, such as "Provisional", become one more column."""
    width = kinds.width
    long = np.flatnonzero(
        (body.widths > width) & kinds.is_spaced & (width - 1 not in kinds.textual)
    )
    rows = body.cells[long].tolist()
    if not rows or not all(kinds.is_data(row) and kinds.is_word(row[width]) for row in rows):
        return body
    joined = body.columns(np.arange(body.cells.shape[1]) <= width)
    joined.cells[long, width] = [" ".join(filter(None, row[width:])) for row in rows]
    report.doubts.append(
        f"The words after the numbers of {counted(len(rows), 'row')}, first "
        f"{quoted(joined.cells[long[0], width])} on {body.place(long[0])}, went in a last column."
    )
    return replace(joined, widths=np.where(body.widths >= width, width + 1, body.widths))


def _checked_widths(
    split: Grid, names: list[str], n_fields: int, kinds: Kinds, report: Report
) -> Grid:
    """`n_fields` counts those of the header."""
    body = _with_afterwords_joined(split, kinds, report)
    named = max((place + 1 for place, name in enumerate(names) if name), default=0)
    width = max(named, kinds.width + (body is not split))
    if named and not kinds.is_spaced and kinds.used[-1] >= max(named, n_fields):
        width = max(named, n_fields)
    is_short = body.widths < max(named, min(width, kinds.used[-1] + 1))
    # Between spaces nothing tells which field is lacking, unless the table just stops short.
    is_wrong = is_short & kinds.is_spaced
    is_wrong[-1] &= len(body) < 3 or not kinds.is_data(split.cells[-1].tolist())
    is_wrong |= (body.cells[:, width:] != "").any(axis=1)
    if is_wrong.any():
        row = int(is_wrong.argmax())
        raise ValueError(
            f"{body.place(row).capitalize()} has {counted(body.widths[row], 'field')} where the "
            f"table has {width}: {quoted(body.text(row))}. Mend it, or quote the cells that hold "
            "the separator. If the file was split wrongly, pass separator=. If the table begins "
            f"below that line, pass skip_rows={body.lines[row]}."
        )
    if is_short.any():
        report.doubts.append(
            f"Fields are lacking in {counted(int(is_short.sum()), 'row')}, first on "
            f"{body.place(int(is_short.argmax()))}. They were taken to be the last ones."
        )
    return body
