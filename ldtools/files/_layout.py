"""Finds the table among a file's rows: past titles and comments, under its header, above notes."""

import re
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from ldtools._core.wording import counted, quoted
from ldtools.files._grid import Grid
from ldtools.files._header import Header, find_header
from ldtools.files._kinds import Kinds
from ldtools.files.problems import Report

_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average):?", re.I)


@dataclass(frozen=True, eq=False)
class Layout:
    """A name and a unit, perhaps empty, for each column of `body`, and the text above it."""

    names: list[str]
    units: list[str]
    preamble: str
    body: Grid
    has_header: bool


def find_layout(grid: Grid, header: bool | None, missing: set[str], report: Report) -> Layout:
    is_blank = (grid.cells == "").all(axis=1)
    if is_blank.any():
        report.notes.append(f"Passed over {counted(int(is_blank.sum()), 'blank row')}.")
    grid = grid.without(is_blank)
    if not len(grid):
        raise ValueError("This file holds no table: it is empty.")
    kinds = Kinds(grid, missing)
    found = find_header(grid, kinds, header, report)
    body = _without_footer(_without_remarks(grid, found, kinds, report), kinds, report)
    if not len(body):
        raise ValueError(f"This file has a header, {quoted(grid.text(found.row))}, but no rows.")
    body, is_joined = _with_afterwords_joined(body, kinds, report)
    _check_widths(body, found, kinds, kinds.width + is_joined, report)
    if _SUMMARY.fullmatch(last := body.cells[-1, kinds.used[0]]):
        report.doubts.append(f"The last row, {last!r}, was kept as data. Drop it if it is not.")
    width = body.cells.shape[1]
    names, units = ([*each, *[""] * width][:width] for each in (found.names or [], found.units))
    is_kept = (body.cells != "").any(axis=0) | np.array([bool(name) for name in names])
    return Layout(
        names=list(compress(names, is_kept)),
        units=list(compress(units, is_kept)),
        preamble="\n".join(map(grid.typed, range(found.start))),
        body=body if is_kept.all() else body.columns(is_kept),
        has_header=found.names is not None,
    )


def _without_remarks(grid: Grid, header: Header, kinds: Kinds, report: Report) -> Grid:
    """The body, less comments and the headers left by joining files end to end."""
    body = grid.rows(np.s_[header.start :])
    is_remark = np.zeros(len(body), dtype=bool)
    for mark in {*grid.comment_marks, "%"}:
        for row in np.flatnonzero(np.strings.startswith(body.cells[:, 0], mark)):
            is_remark[row] = kinds.is_comment(body.cells[row].tolist(), body.widths[row])
    for heading in grid.cells[header.row : header.start] if kinds.numeric else ():
        alike = np.flatnonzero(body.cells[:, kinds.used[0]] == heading[kinds.used[0]])
        is_remark[alike] |= (body.cells[alike] == heading).all(axis=1)
    if is_remark.any():
        at, count = int(is_remark.argmax()), counted(int(is_remark.sum()), "row")
        report.doubts.append(
            f"Passed over {count} of comments or repeated headers among the data, such as "
            f"{body.place(at)}: {quoted(body.text(at))}."
        )
    return body.without(is_remark)


def _without_footer(body: Grid, kinds: Kinds, report: Report) -> Grid:
    end, first_of_notes = len(body), len(body)
    while end > 1 and kinds.is_prose(body.cells[end - 1].tolist()):
        end -= 1
        is_apart = body.lines[end] > body.lines[end - 1] + 1
        # A label with its numbers missing looks the same, but it sits among its fellows.
        is_label = kinds.used[0] not in kinds.numeric or len(kinds.used) == 1
        is_short = body.separator is not None and body.widths[end] != kinds.width
        filled = [cell for cell in body.cells[end].tolist() if cell]
        is_note = len(filled) == 1 or ":" in filled[0] or len(filled[0].split()) > 3
        if is_apart or is_short or (is_note and not is_label):
            first_of_notes = end
    if first_of_notes < len(body):
        report.doubts.append(
            f"Passed over {counted(len(body) - first_of_notes, 'row')} of notes under the table, "
            f"from {body.place(first_of_notes)}: {quoted(body.text(first_of_notes))}."
        )
    return body.rows(np.s_[:first_of_notes])


def _with_afterwords_joined(body: Grid, kinds: Kinds, report: Report) -> tuple[Grid, bool]:
    """Words after a whole row of numbers, such as "Provisional", become one more column."""
    width = kinds.width
    if body.separator != " " or width - 1 not in kinds.numeric:
        return body, False
    long = np.flatnonzero(body.widths > width)
    rows = body.cells[long].tolist()
    if not rows or not all(kinds.is_data(row) and kinds.is_word(row[width]) for row in rows):
        return body, False
    cells = body.cells[:, : width + 1].copy()
    cells[long, width] = [" ".join(filter(None, row[width:])) for row in rows]
    report.doubts.append(
        f"The words after the numbers of {counted(len(rows), 'row')}, first "
        f"{quoted(cells[long[0], width])} on {body.place(long[0])}, were put in a last column."
    )
    widths = np.where(body.widths >= width, width + 1, body.widths)
    return replace(body, cells=cells, widths=widths, is_typed=body.is_typed[:, : width + 1]), True


def _check_widths(body: Grid, header: Header, kinds: Kinds, width: int, report: Report) -> None:
    if body.separator is None:
        return
    names = header.names
    named = max((place + 1 for place, name in enumerate(names or []) if name), default=0)
    width = max(width, named)
    is_long = (body.cells[:, width:] != "").any(axis=1)
    is_short = body.widths < max(named, kinds.used[-1] + 1)
    if names is not None and body.separator != " " and kinds.used[-1] >= max(named, header.width):
        is_long, width = body.widths > header.width, header.width
    # Between spaces nothing tells which field is lacking, unless the table just stops short.
    is_unplaced = is_short & (body.separator == " ")
    is_unplaced[-1] &= len(body) < 3 or not kinds.is_data(body.cells[-1].tolist())
    is_wrong = is_long | is_unplaced
    if is_wrong.any():
        row = int(is_wrong.argmax())
        advice = "If the file was split wrongly, pass separator=."
        if not any(map(kinds.is_data, body.cells[: row + 1].tolist())):
            advice = f"If the table begins below it, pass skip_rows={body.lines[row]}. {advice}"
        raise ValueError(
            f"{body.place(row).capitalize()} has {counted(body.widths[row], 'field')} where the "
            f"table has {width}: {quoted(body.text(row))}. Mend it, or quote the cells that hold "
            f"the separator. {advice}"
        )
    if is_short.any():
        report.doubts.append(
            f"Fields are lacking in {counted(int(is_short.sum()), 'row')}, first on "
            f"{body.place(int(is_short.argmax()))}. They were taken to be the last ones."
        )
