"""Decides which row, if any, names the columns.

The plain reading comes first: the header is the first row of the table's width. Only what is not
shaped like the table is a title, and to pass over anything else earns a warning.
"""

import csv
import re
from itertools import pairwise, takewhile

from ldtools._core.wording import counted, quoted
from ldtools.files._kinds import Kinds
from ldtools.files._numbers import WRITTEN_BY_PROGRAMS, is_number
from ldtools.files._units import are_units, without_mark
from ldtools.files.problems import AmbiguousTableError, Report

_PROSE = re.compile(r"\S (the|of|for|and|with|in|on|from|by|is|are|[-=&]) \S|^\w[\w ]*: |://")
# Only their meaning tells "Old Faithful" and "coastal stations" from names. The last form is that
# of an indented heading, whose phrases may have more words than there are columns under them.
_TITLE = re.compile(
    r" *[A-Z][a-z]+( [A-Za-z][a-z]+)+| *([a-z-]{3,} )+([a-z]+[^s\W]s|data|table|file)"
    r"| {6}(?=.*\S  ).*\S \S.*"
)
# A unit in brackets belongs to the word before it.
_NAME = re.compile(r'"[^"]*"|\S+(?: [(\[][^()\[\]]*[)\]])?')
# As pandas numbers an array's columns, and as a table of regressions numbers its models.
_COUNTS = (str, lambda place: f"({place + 1})")
_YEAR = re.compile(r"(1[7-9][0-9]{2}|2[01][0-9]{2})\*?")


def find_header(top: Kinds, header: bool | None, report: Report) -> tuple[int, list[str]]:
    """The row of names, and the names. If there are none, the row is the first of the data."""
    first = len(list(takewhile(lambda i: _is_title(top, i), range(len(top.rows) - 1))))
    row, names = first, list[str]()
    if header is not False:
        found = _row_of_words(top, report) or _other_header(top, first, header, report)
        row, names = found or (row, names)
    if row:
        # The line just above a table with no header may be a header that would not fit.
        is_near = any(top.rows[row - 1][1:]) or (top.is_even_at(row - 1) and not top.is_apart(row))
        misfits = [row - 1] if is_near and not names else []
        doubted = [i for i in range(row) if _may_belong(top, i)] or misfits
        report.say(
            f"Passed over {counted(row, 'row')} above the table, ending with "
            f"{quoted(top.grid.text(row - 1))}.",
            f"If {top.shown(max(doubted, default=0))}, is the header or data, mend that line.",
            is_doubtful=bool(doubted),
        )
    return row, names


def _may_belong(top: Kinds, i: int) -> bool:
    """A row that could have been the header or data is never passed over in silence."""
    has_data = top.is_data(top.rows[i]) and not (top.is_comment_at(i) or ":" in top.rows[i][0])
    return has_data or not _is_title(top, i) or (_is_full(top, i) and top.is_even_at(i))


def _is_title(top: Kinds, i: int) -> bool:
    """A comment, a setting such as "Samples:", a sentence, or words too few or many for a row."""
    row, filled = top.rows[i], list(filter(None, top.rows[i]))
    is_sparse = 2 * len(filled) <= len(top.used) and top.is_word(filled[0]) and not _is_full(top, i)
    return (
        top.is_comment_at(i)
        or (filled[0].endswith(":") and not filled[-1].endswith(":"))
        or (is_sparse and not (top.numbers(row) and top.is_even_at(i)))
        or (not top.is_data(row) and (not top.is_even_at(i) or _is_sentence(top, i)))
    )


def _is_sentence(top: Kinds, i: int) -> bool:
    line = top.grid.typed(i).strip()
    return top.is_spaced and line[:1].isupper() and _PROSE.search(line) is not None


def _is_full(top: Kinds, i: int) -> bool:
    """Whether the row fills every column, save perhaps the first."""
    is_filled = all(top.rows[i][at] for at in top.used[1:] or top.used)
    return is_filled and not top.is_comment_at(i)


def _row_of_words(top: Kinds, report: Report) -> tuple[int, list[str]] | None:
    """The first full row of different words above the data, unless a later one starts afresh."""
    found, grid = None, top.grid
    for i, row in enumerate(top.rows):
        is_open = found is None or grid.typed(i).startswith('"')
        if is_open and _is_one_short(top, i) and _is_plainly_from_r(top, i):
            return i, ["", *row[:-1]]
        if not top.numeric and not _is_title(top, i) and not re.match("#[^\t;]*, ", grid.typed(i)):
            return i, row
        if top.is_data(row) and not _is_title(top, i) and top.is_even_at(i):
            if found is not None and len(top.numbers(row)) > 1 and _are_years(top, i):
                report.doubts.append(
                    f"Read {top.shown(i)}, as data. If it holds the columns' names, pass "
                    f"skip_rows={grid.lines[i] - 1}."
                )
            break
        if _may_name(top, i) and (found is None or _starts_afresh(top, i)):
            found = i
    return None if found is None else (found, top.rows[found])


def _may_name(top: Kinds, i: int) -> bool:
    row, filled = top.rows[i], list(filter(None, top.rows[i]))
    # A header may be longer than rows that stop short. A sentence may be any length.
    is_long = not top.is_spaced and not top.is_even_at(i)
    return (
        _is_full(top, i)
        and (is_long or not _is_title(top, i))
        and len(set(filled)) == len(filled)
        and bool(top.words(row))
        and not (top.numbers(row) or are_units(top.words(row)))
    )


def _starts_afresh(top: Kinds, i: int) -> bool:
    """Whether the row above is no part of row i's table, though it may be as wide.

    Spaces, and commas with a space after them, split a title as they split names.
    """
    above, line = top.grid.typed(i - 1), top.grid.typed(i)
    is_title = _TITLE.fullmatch(above.strip()) or not _may_name(top, i - 1)
    is_split_by_chance = bool(top.is_spaced and is_title) or (", " in above and ", " not in line)
    is_label = any(top.fits(top.rows[i], at) for at in top.used if at not in top.plain)
    is_broken = top.is_apart(i) or not top.is_even_at(i - 1)
    return (is_broken or is_split_by_chance) and not is_label


def _labels(top: Kinds, i: int) -> list[str]:
    """The first column under row i."""
    below = top.rows[i + 1 :]
    return [row[0] for row in list(filter(top.numbers, below)) or below]


def _is_one_short(top: Kinds, i: int) -> bool:
    """R leaves out the name of its column of row names."""
    row, width = top.rows[i], int(top.grid.widths[i])
    if not (top.grid.separator and width == top.width - 1 == top.used[-1] and all(row[:width])):
        return False
    labels = _labels(top, i)
    are_whole = 0 not in top.numeric or all(label.isdigit() for label in labels)
    is_next = i + 1 < len(top.rows) and (not top.numeric or bool(top.numbers(top.rows[i + 1])))
    is_named = top.grid.typed(i).startswith('"') or not any(map(is_number, row))
    is_named &= not top.is_comment_at(i)
    return is_next and are_whole and len(set(labels)) == len(labels) and is_named


def _is_plainly_from_r(top: Kinds, i: int) -> bool:
    """R and pandas count the rows, and R quotes their names."""
    labels = _labels(top, i)
    is_counted = any(labels == [str(k + start) for k in range(len(labels))] for start in (0, 1))
    is_quoted = all(top.grid.typed(j).startswith('"') for j in range(i, len(top.rows))[:2])
    # One cell over a count and one column is as likely to be a title.
    return len(labels) > 0 and (is_quoted or (is_counted and top.grid.widths[i] > 1))


def _other_header(
    top: Kinds, first: int, header: bool | None, report: Report
) -> tuple[int, list[str]] | None:
    """A first row with gaps or numbers in it, or failing that the line above it."""
    row, above, grid = top.rows[first], first - 1, top.grid
    is_short = first and _is_one_short(top, above) and not top.is_apart(first)
    if is_short and (top.width > 2 or row[0] == "1") and not _is_sentence(top, above):
        if not header:
            report.doubts.append(
                f"The header on {top.shown(above)}, is one name short of the columns. The first "
                "column was taken as the rows' names, as R writes them. If it is not, every name "
                "is one column too far right: mend it, or pass header=False."
            )
        return above, ["", *top.rows[above][:-1]]
    if header or _is_odd_header(top, first):
        return first, row
    is_misfit = first and grid.separator == "," and 1 < grid.widths[above] < top.width
    if is_misfit and top.rows[above][1] and not top.is_comment_at(above):
        cause = (
            f"{grid.place(above).capitalize()}, {quoted(grid.text(above))}, has "
            f"{grid.widths[above]} fields, and the rows under it have {top.width}. If it is the "
            "header, the cells hold the separator and must be quoted; or it is a title."
        )
        raise AmbiguousTableError(cause, "skip_rows", [int(grid.lines[above])])
    return _commented_header(top, first, report)


def _are_years(top: Kinds, i: int) -> bool:
    """Whether the row's numbers are years in order, over numbers that are mostly not years."""
    numbers = list(filter(is_number, top.rows[i]))
    if not numbers or not all(map(_YEAR.fullmatch, numbers)):
        return False
    below = [bool(_YEAR.fullmatch(x)) for row in top.rows[i + 1 :] for x in top.numbers(row)]
    are_ordered = len({before < after for before, after in pairwise(numbers)}) < 2
    return are_ordered and 2 * sum(below) < len(below)


def _is_odd_header(top: Kinds, i: int) -> bool:
    """Numbers name columns only as years or as a count. If that is in doubt, the user is asked."""
    row = top.rows[i]
    numbers, words = top.numbers(row), top.words(row)
    below = [cell for other in top.rows[i + 1 :] for cell in top.numbers(other)]
    every = list(filter(is_number, row))
    is_count = any(every == [form(k) for k in range(len(every))] for form in _COUNTS)
    is_count &= len(every) > 1 and not all(len(cell) == 1 for cell in below)
    is_years = _are_years(top, i) and all(row[at] for at in top.numeric[1:])
    is_run = is_years and {abs(int(a[:4]) - int(b[:4])) for a, b in pairwise(numbers)} == {1}
    stands_out = is_run or (is_years and not any(re.fullmatch("[0-9]{4}", x) for x in below))
    stands_out &= not row[top.used[0]] or any(map(top.is_word, row))
    has_corner = not row[0] and _is_full(top, i) and top.used[0] == 0
    is_indexed = has_corner and _is_plainly_from_r(top, i)
    if (
        (words and numbers in ([], ["0"]))
        or (is_count and (words or has_corner or every[0] == "(1)"))
        or (stands_out and len(numbers) > 1)
        or (is_indexed and not (numbers and top.grid.typed(i + 1).startswith("1")))
    ):
        return True
    # "Na" and "MM" may be names as well as gaps, and so may whole numbers beside an empty corner.
    gaps = [row[at] for at in top.numeric if row[at] not in WRITTEN_BY_PROGRAMS and not numbers]
    is_odd = any(map(str.isalpha, gaps)) or (has_corner and "".join(numbers).isdigit())
    if words or is_odd or is_indexed or is_count or stands_out or (is_years and len(numbers) > 1):
        shown = f"{top.grid.place(i).capitalize()}, {quoted(top.grid.text(i))}"
        cause = f"{shown}, could be the columns' names or the first row of data."
        raise AmbiguousTableError(cause, "header", [True, False])
    return False


def _commented_header(top: Kinds, first: int, report: Report) -> tuple[int, list[str]] | None:
    """NumPy writes its header as a comment. Agencies add a comment of units, or a rule."""
    for i in takewhile(top.is_comment_at, reversed(range(first))):
        text = (line := without_mark(top.grid.typed(i))).strip()
        holds_units = i and top.is_comment_at(i - 1) and are_units(re.findall(r"[^\s,;]+", text))
        if holds_units or not re.search(r"[^\W_]", text):
            continue
        if top.rows[i][0] == "#" and not top.is_spaced and top.is_even_at(i):
            return i, top.rows[i]  # The mark is itself a name: that of a column of ranks.
        names = _split_names(text, top.grid.separator or "\t", len(top.used))
        placed = dict(zip(top.used, names, strict=False))
        if not names or any(map(is_number, names)):
            return None
        report.say(
            f"Took the columns' names from a comment on {top.shown(i)}.",
            "If it is a title, pass header=False.",
            is_doubtful=_TITLE.fullmatch(line.rstrip()) is not None,
        )
        return i, [placed.get(at, "") for at in range(len(top.rows[i]))]
    return None


def _split_names(text: str, separator: str, count: int) -> list[str]:
    """The names need not be set apart as the numbers are. A sentence holds none."""
    marks = separator.strip(" ") + ",\t;"
    splits = [next(csv.reader([text], delimiter=mark), []) for mark in marks if mark in text]
    is_tight = re.search(r"\t|[,;|]\S|\S  +\S", text) is not None
    for parts in (*splits, re.split(r"\s{2,}", text), _NAME.findall(text)):
        names = [part.strip(' "') for part in parts if part.strip()]
        is_prose = _PROSE.search(text) and (not is_tight or len(names) == len(text.split()))
        if len(names) == count and not is_prose:
            return names
    return []
