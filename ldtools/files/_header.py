"""Decides which row, if any, names the columns, and where the data begin."""

import re
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from ldtools._core.wording import counted, quoted
from ldtools.files._comments import is_sentence, may_be_title, names_in_comment, without_mark
from ldtools.files._grid import Grid
from ldtools.files._kinds import Kinds
from ldtools.files._subheader import UNPLACED, rows_of_facts, units_in_row
from ldtools.files._top import Top
from ldtools.files._units import are_units, bare_unit
from ldtools.files._years import are_years
from ldtools.files.problems import AmbiguousTableError, Report

_NAME_OF_DATES = re.compile(r"date|time(stamp)?|year|yr|yyyy|month|day|period|id", re.I)
_NAME_OF_LABELS = re.compile(r"name|country|state|city|station|site|species", re.I)


@dataclass(frozen=True)
class Header:
    """`names` and `units` go by the grid's columns. The body begins at row `start`.

    `row` holds the names, or is `start` if no row does. `width` counts that row's fields.
    """

    row: int
    start: int
    names: list[str] | None = None
    width: int = 0
    units: list[str] = field(default_factory=list)


def find_header(grid: Grid, kinds: Kinds, header: bool | None, report: Report) -> Header:
    top = Top(grid, kinds, report)
    row = _full_header(top) if header is not False else None
    first = _first_of_table(top)
    if row is None and (header or (header is None and _is_odd_header(top, first))):
        row = first
    if row is not None:
        found = _headed_by(top, row, is_insisted=bool(header))
    else:
        found = (_commented_header(top, first) if header is None else None) or Header(first, first)
        if header is None and first and found.names is None:
            _check_is_no_misfit_header(top, first - 1)
    _report_titles(top, found)
    if found.names is None:
        report.notes.append("Found no header, so the columns are numbered.")
    return found


def _full_header(top: Top) -> int | None:
    """The last row of names above the data. In a table of text alone, the first."""
    kinds, found = top.kinds, None
    if not kinds.numeric:
        return _header_of_text(top)
    for i, row in enumerate(top.rows):
        if are_years(top, i, is_sure_only=found is not None):
            is_open = found is None or top.is_apart(i) or not top.are_distinct(found)
            if is_open or len(kinds.numbers(row)) > 2:
                return i
            top.report.doubts.append(
                f"Read {top.shown(i)}, as data. If it holds the columns' names, pass "
                f"skip_rows={top.grid.lines[i] - 1}."
            )
        if kinds.is_data(row) and found is not None:
            break
        if found is not None and _belongs_under(top, found, i):
            break
        if top.is_full(i) and (found is None or top.are_distinct(i)):
            found = i
            if rows_of_facts(top, i):
                break
        elif kinds.is_data(row) and not kinds.is_setting(row):
            break
    return found


def _header_of_text(top: Top) -> int | None:
    for i, row in enumerate(top.rows):
        is_even = top.grid.separator is None or top.grid.widths[i] == top.kinds.width
        has_names = any(row[2:]) and sum(map(bool, row)) > 1 and not row[0].endswith(":")
        if row[0].startswith(top.grid.comment_marks) and top.is_punctuated(i):
            continue
        if top.is_full(i) or (is_even and has_names and not top.is_comment(i)):
            return i
    return None


def _belongs_under(top: Top, header: int, i: int) -> bool:
    """Whether row i holds the header's units or data, however much it looks like names."""
    kinds, row, below = top.kinds, top.rows[i], top.rows[i + 1 :]
    if top.grid.separator and any(top.rows[header][kinds.width :]):
        return False
    if i == header + 1 and units_in_row(top, header, i) is not None:
        return True
    is_even = top.grid.separator is None or top.grid.widths[i] == kinds.width
    if not is_even or top.is_comment(i) or top.is_apart(i) or kinds.is_setting(row):
        return False
    if top.is_punctuated(header) and not top.is_punctuated(i):
        return False
    # Under a whole row of different names, a second one is data, and must not displace them.
    is_named = (
        top.grid.separator != " "
        and top.are_distinct(header)
        and all(top.rows[header][: kinds.width])
    )
    if is_named and i == header + 1 and not top.is_comment(header):
        return True
    data = [other for other in below if kinds.numbers(other)]
    return kinds.shares_a_word(row, data) or kinds.has_labels_like(row, data)


def _headed_by(top: Top, row: int, *, is_insisted: bool) -> Header:
    names = top.names(row)
    if top.is_one_short(row) and not is_insisted and not _vouch_for_short(top, row):
        return Header(row + 1, row + 1)
    if facts := rows_of_facts(top, row):
        labelled = {top.rows[i][top.kinds.used[0]].lower(): top.rows[i] for i in facts}
        units = list(labelled.get("unit") or labelled["units"])
        units[top.kinds.used[0]] = ""
        top.report.notes.append(
            f"Set aside {counted(len(facts), 'row')} about the series, under the header."
        )
        return _make_header(top, row, facts[-1] + 1, names, units)
    return _with_units(top, row, names)


def _with_units(top: Top, row: int, names: list[str], least_start: int = 0) -> Header:
    start, units = row + 1, list[str]()
    while top.kinds.numeric and (found := units_in_row(top, row, start)) is not None:
        if found == UNPLACED:
            top.report.doubts.append(
                f"The units on {top.shown(start)}, do not line up with the columns, so no "
                "column was given one."
            )
        elif found and not units:
            is_known, units = are_units(found, top.kinds), found
            (top.report.notes if is_known else top.report.doubts).append(
                f"Took {top.shown(start)}, as the columns' units."
            )
        else:
            top.report.notes.append(f"Set aside {top.shown(start)}, under the header.")
        start += 1
    return _make_header(top, row, max(start, least_start), names, units)


def _make_header(top: Top, row: int, start: int, names: list[str], units: list[str]) -> Header:
    width = max(int(top.grid.widths[row]), *(i + 1 for i, n in enumerate(names) if n), 0)
    given = [unit if top.kinds.is_present(unit) else "" for unit in map(bare_unit, units)]
    return Header(row, start, names, width, given)


def _vouch_for_short(top: Top, i: int) -> bool:
    """Whether to take a header that is one name short as R's. Warns unless it plainly is."""
    if top.is_quoted(i, i + 1) or top.is_counted(i):
        return True
    name, labels = top.rows[i][0], top.first_cells(i)
    are_words = not any(label[:1].isdigit() for label in labels)
    names_first = (_NAME_OF_LABELS if are_words else _NAME_OF_DATES).fullmatch(name)
    is_misplaced = bool(names_first) and 1 in top.kinds.numeric
    cause = f"The header on {top.shown(i)}, is one name short of the columns"
    if is_misplaced:
        top.report.doubts.append(
            f"{cause}, and nothing tells which lacks its name. Mend it, or pass header=True "
            "if the first column holds the rows' names."
        )
    elif not are_words:
        top.report.doubts.append(
            f"{cause}. The first column was taken as the rows' names, as R writes them. If it "
            "is not, every name is one column too far right: mend it, or pass header=False."
        )
    return not is_misplaced


def _first_of_table(top: Top) -> int:
    def is_above(i: int) -> bool:
        row, kinds = top.rows[i], top.kinds
        is_uneven = top.grid.separator is not None and top.grid.widths[i] != kinds.width
        is_alone = sum(map(bool, row)) == 1 < len(kinds.used)
        is_words = bool(kinds.misplaced_text(row)) or not kinds.numbers(row)
        return (
            top.is_comment(i)
            or (is_words and (is_uneven or (is_alone and kinds.is_prose(row))))
            or (top.is_title(i) and not kinds.is_data(row) and not kinds.numbers(row)[1:])
        )

    return min(len(list(takewhile(is_above, range(len(top.rows))))), len(top.rows) - 1)


def _is_odd_header(top: Top, i: int) -> bool:
    """Whether a first row with gaps or numbers in it is a header all the same."""
    kinds, row = top.kinds, top.rows[i]
    numbers, has_text = kinds.numbers(row), bool(kinds.misplaced_text(row))
    if not numbers:
        return has_text
    integers = [int(cell) for cell in numbers if re.fullmatch("[0-9]{1,9}", cell)]
    if has_text and numbers == [str(place) for place in range(len(numbers))]:
        return True  # An array's columns, as pandas numbers them, among named ones.
    steps = {after - before for before, after in pairwise(integers)}
    is_run = len(integers) == len(numbers) and steps == {1}
    below = [cell for cells in top.rows[i + 1 :] for cell in kinds.numbers(cells)]
    stands_out = is_run and (
        not row[kinds.used[0]]
        or not all(cell.isdigit() and len(cell) in map(len, numbers) for cell in below)
    )
    are_names = bool(integers) and (integers[0] == 0 or 1800 <= integers[0] <= 2200)
    if has_text or (stands_out and are_names):
        raise top.names_or_data(i)
    return False


def _check_is_no_misfit_header(top: Top, i: int) -> None:
    """As when decimal commas stand bare in a comma-separated file."""
    grid, width = top.grid, top.kinds.width
    has_names = sum(map(bool, top.rows[i])) > 1 and not top.is_comment(i)
    if has_names and grid.separator == "," and grid.widths[i] < width:
        cause = (
            f"{grid.place(i).capitalize()}, {quoted(grid.text(i))}, has {grid.widths[i]} "
            f"fields, and the rows under it have {width}. If it is the header, the cells hold "
            "the separator and must be quoted; or it is a title."
        )
        raise AmbiguousTableError(cause, "skip_rows", [int(grid.lines[i])])


def _commented_header(top: Top, start: int) -> Header | None:
    """NumPy writes its header as a comment. Agencies add a comment of units, or a rule."""
    comments = list(takewhile(top.is_comment, reversed(range(start))))
    worded = [i for i in comments if re.search(r"[^\W_]", top.grid.text(i))]
    for row in reversed(worded[:2]):
        names = _commented_names(top, row, start)
        if names is None or (row != worded[0] and not units_in_row(top, row, row + 1)):
            continue
        may_be_prose = top.grid.separator == " " and may_be_title(without_mark(top.grid.typed(row)))
        if may_be_prose and worded[0] != start - 1:
            return None
        said = f"Took the columns' names from a comment on {top.shown(row)}."
        if may_be_prose:
            top.report.doubts.append(f"{said} If it is a title, pass header=False.")
        else:
            top.report.notes.append(said)
        return _with_units(top, row, names, least_start=start)
    return None


def _commented_names(top: Top, i: int, start: int) -> list[str] | None:
    kinds, grid, row = top.kinds, top.grid, top.rows[i]
    is_even = [at for at, cell in enumerate(row) if cell] == kinds.used
    # The mark may itself be a name: that of a column of ranks.
    if row[0] == "#" and is_even and (grid.separator != " " or top.is_counted(i)):
        is_prose = grid.separator == " " and is_sentence(grid.typed(i))
        return None if is_prose or kinds.numbers(row) else row
    found = names_in_comment(
        grid.typed(i), grid.separator or "\t", len(kinds.used), grid.typed(start)
    )
    placed = dict(zip(kinds.used, found or [], strict=False))
    names = [placed.get(at, "") for at in range(len(row))]
    return names if found and not kinds.numbers(names) else None


def _report_titles(top: Top, header: Header) -> None:
    if not header.row:
        return
    above = [i for i in range(header.row) if not top.is_comment(i)]
    is_plain = not any(
        top.kinds.is_data(top.rows[i])
        or (top.is_full(i) and not any(top.rows[i][top.kinds.width :]))
        for i in above
    )
    is_plain &= bool(top.kinds.numeric) or not any(any(top.rows[i][2:]) for i in above)
    # The row just above a table with no header may be a header that would not fit.
    is_alone = sum(map(bool, top.rows[header.row - 1])) == 1
    is_sure = is_plain and (header.names is not None or is_alone)
    (top.report.notes if is_sure else top.report.doubts).append(
        f"Passed over {counted(header.row, 'row')} above the table, ending with "
        f"{quoted(top.grid.text(header.row - 1))}."
    )
