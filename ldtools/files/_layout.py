"""Finds the table among a file's rows: past titles and comments, under its header, above notes."""

import re
from dataclasses import dataclass

import numpy as np

from ldtools._core.wording import counted, quoted
from ldtools.files._grid import Grid
from ldtools.files._header import Kinds, find_header
from ldtools.files.problems import Report

_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average):?", re.I)


@dataclass(frozen=True, eq=False)
class Layout:
    """A name, perhaps empty, for each column of `body`."""

    names: list[str]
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
    names, start = find_header(grid, kinds, header, report)
    body = _without_footer(
        _without_remarks(grid.rows(np.s_[start:]), names, kinds, report), kinds, report
    )
    if not len(body):
        raise ValueError(f"This file has a header, {quoted(grid.text(start - 1))}, but no rows.")
    _check_widths(body, names, kinds, report)
    if _SUMMARY.fullmatch(last := body.cells[-1, kinds.used[0]]):
        report.doubts.append(f"The last row, {last!r}, was kept as data. Drop it if it is not.")
    all_names = (names or []) + [""] * (body.cells.shape[1] - len(names or []))
    is_kept = (body.cells != "").any(axis=0) | np.array([bool(name) for name in all_names])
    kept = [name for name, keep in zip(all_names, is_kept, strict=True) if keep]
    return Layout(kept, body if is_kept.all() else body.columns(is_kept), names is not None)


def _without_remarks(body: Grid, names: list[str] | None, kinds: Kinds, report: Report) -> Grid:
    """Comments, and the headers left by joining files end to end."""
    first, is_remark = body.cells[:, kinds.used[0]], np.zeros(len(body), dtype=bool)
    for row in np.flatnonzero(np.strings.startswith(body.cells[:, 0], "#")):
        is_remark[row] = kinds.is_comment(body.cells[row].tolist(), body.widths[row])
    if names is not None and kinds.numeric:
        for row in np.flatnonzero(first == names[kinds.used[0]]):
            is_remark[row] = body.cells[row].tolist() == names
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
        if is_apart or is_short or not is_label:
            first_of_notes = end
    if first_of_notes < len(body):
        report.doubts.append(
            f"Passed over {counted(len(body) - first_of_notes, 'row')} of notes under the table, "
            f"from {body.place(first_of_notes)}: {quoted(body.text(first_of_notes))}."
        )
    return body.rows(np.s_[:first_of_notes])


def _check_widths(body: Grid, names: list[str] | None, kinds: Kinds, report: Report) -> None:
    if body.separator is None:
        return
    named = max((place + 1 for place, name in enumerate(names or []) if name), default=0)
    width = max(kinds.width, named)
    is_long = (body.cells[:, width:] != "").any(axis=1)
    is_short = body.widths < max(named, kinds.used[-1] + 1)
    if (
        names is not None
        and body.separator != " "
        and kinds.used[-1] >= max(named, kinds.header_width)
    ):
        is_long, width = body.widths > kinds.header_width, kinds.header_width
    is_wrong = is_long | (is_short & (body.separator == " "))
    if is_wrong.any():
        row = int(is_wrong.argmax())
        raise ValueError(
            f"{body.place(row).capitalize()} has {counted(body.widths[row], 'field')} where the "
            f"table has {width}: {quoted(body.text(row))}. Mend it, or quote the cells that hold "
            "the separator. If the file was split wrongly, pass separator=."
        )
    if is_short.any():
        report.doubts.append(
            f"Fields are lacking in {counted(int(is_short.sum()), 'row')}, first on "
            f"{body.place(int(is_short.argmax()))}. They were taken to be the last ones."
        )
