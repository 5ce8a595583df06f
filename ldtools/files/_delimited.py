"""Splits text into cells, and finds the separator that does it."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, filterfalse, islice, takewhile

from ldtools._core.wording import quoted
from ldtools.files._formats import check_is_table
from ldtools.files._grid import Grid, Row, make_grid
from ldtools.files._numbers import MISSING, PLACEHOLDER, is_number, share_of_numbers
from ldtools.files.problems import Report, check_cell_count

WHITESPACE = " "
_NO_SEPARATOR = "\x1f"
_END = "\0"
_SAMPLE = 400
_LINES_KEPT = 2000
# One line that opens with % may be a header, such as "% fat". Two lines, or prose, are not.
_OTHER_COMMENTS = re.compile(r"\s*(%|!|//)(?:.*\n\s*\1(?![,;\t])| (?!of )(?:\w+ ){2,}\w+, )")


def read_delimited(text: str, separator: str | None, skipped: int, report: Report) -> Grid:
    if separator is not None and (
        not isinstance(separator, str) or len(separator) != 1 or separator in '"\r\n'
    ):
        raise ValueError(f"separator must be one character, or ' ' for any gap, not {separator!r}.")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if skipped:
        # Left blank, so that messages give the file's own line numbers.
        parts = text.split("\n", skipped)
        text = "\n" * skipped + parts[-1] if len(parts) > skipped else ""
    check_is_table(text)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.I):
        separator, text = separator or declared[1], text[declared.end() :]
    other = _OTHER_COMMENTS.match(text)
    marks = ("#", other[1]) if other else ("#",)
    text = _with_plain_comments(text, marks)
    lines = (line for line in _lines(text) if line.strip() and not line.lstrip().startswith(marks))
    sampled = list(islice(lines, _SAMPLE))
    separator = separator or _find_separator(sampled, report)
    # Counted ahead, since splitting so many cells would take half a minute.
    even = _even_rows(_sample(sampled, separator))
    n_lines = text.count("\n") - text.count("\n\n")
    check_cell_count(n_lines, len(even[0]) if even else 1)
    opening = tuple(line.rstrip("\n") for line in islice(_lines(text), skipped + _LINES_KEPT))
    grid = make_grid(_split(_lines(text), separator), separator)
    return replace(grid, comment_marks=marks, opening=opening)


def _with_plain_comments(text: str, marks: tuple[str, ...]) -> str:
    """A quotation mark left open in the comments at the top must not swallow the table."""
    top = list(takewhile(lambda line: line.isspace() or line.startswith(marks), _lines(text)))
    plain = "".join(line.replace('"', "”") if line.count('"') % 2 else line for line in top)
    return text if text.startswith(plain) else plain + text[len(plain) :]


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(r".*\n|.+", text))


def _split(lines: Iterable[str], separator: str) -> Iterator[Row]:
    """Each record that holds anything, with the line on which it begins."""
    taken: list[str] = []

    def feed() -> Iterator[str]:
        for line in chain(lines, [_END]):
            taken.append(line.replace("\t", " ").strip(" \n") if separator == WHITESPACE else line)
            yield taken[-1]

    line = 1
    with suppress(csv.Error):
        for cells in csv.reader(feed(), delimiter=separator, skipinitialspace=True):
            if taken[-1] == _END and len(taken) == 1:
                return
            if len(taken) > 1:
                # A stray quotation mark swallows rows, and is seldom closed as a true one is.
                list(csv.reader(taken, delimiter=separator, skipinitialspace=True, strict=True))
            if cells:
                yield line, cells
            line += len(taken)
            taken.clear()
    raise ValueError(
        f"Line {line:,} opens a quotation mark that does not close, or holds a cell of over "
        f"{csv.field_size_limit():,} characters: {quoted(taken[0])}."
    )


def _sample(lines: list[str], separator: str) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(ValueError):
        for _, cells in _split(lines, separator):
            rows.append([cell.strip() for cell in cells])
    return rows


def _even_rows(rows: list[list[str]]) -> list[list[str]]:
    """Past any title, the rows of the commonest width."""
    body = rows[len(rows) // 3 :]
    widths = Counter(map(len, body))
    width = max(widths, key=lambda each: (widths[each], each), default=0)
    return [row for row in body if len(row) == width]


def _merit(separator: str, rows: list[list[str]]) -> tuple[float, ...]:
    """How well a separator splits the rows: alike, and into numbers. Empty if it does not."""
    even = _even_rows(rows)
    if not even or len(even[0]) < 2 or 3 * len(even) < len(rows):
        return ()
    present = (cell for row in even for cell in row if cell and cell.lower() not in MISSING)
    share = share_of_numbers(filterfalse(PLACEHOLDER.fullmatch, present))
    # Commas and spaces also stand inside numbers and text, and the other three seldom do.
    is_sure = share > 0 and separator not in ", "
    return share == 1, is_sure, sum(len(row) == len(even[0]) for row in rows), share


def _find_separator(lines: list[str], report: Report) -> str:
    samples = {separator: _sample(lines, separator) for separator in "\t;|, "}
    merits = {separator: _merit(separator, rows) for separator, rows in samples.items()}
    bare = re.sub(r'"[^"]*"|\[[^][]*\]', "", "".join(lines[len(lines) // 3 :]))
    words = "".join(filterfalse(is_number, bare.split()))
    # Spaces do not separate prose, nor words that another separator still divides.
    is_prose = not any(merits[" "][3:]) and '" "' not in "".join(lines[-1:])
    if is_prose or any(merits[each] and each in words for each in ";|,"):
        merits[" "] = ()
    elif len(_even_rows(samples[" "])) > len(_even_rows(samples["\t"])):
        merits["\t"] = ()  # The tabs only line the columns up.
    best = max(merits, key=merits.__getitem__)
    whole = [row[0] for row in _sample(lines, _NO_SEPARATOR)]
    if merits[best]:
        is_one = best in ", " and _is_one_column(whole, samples[best], best, report)
        return _NO_SEPARATOR if is_one else best
    # Ragged rows are better refused by their separator than read as one column of text.
    uneven = (each for each in "\t;|," if 2 * sum(each in cell for cell in whole) > len(whole))
    return next(uneven, _NO_SEPARATOR) if share_of_numbers(whole[1:]) < 1 else _NO_SEPARATOR


def _is_one_column(whole: list[str], rows: list[list[str]], separator: str, report: Report) -> bool:
    """Whether lines such as 3,6 or 1 200 are each a single number."""
    first = next((i for i, cell in enumerate(whole) if is_number(cell)), len(whole))
    cells = (cell for cell in whole[first:] if cell.lower() not in MISSING)
    body = [row for row in rows[first:] if row[0].lower() not in MISSING]
    if share_of_numbers(cells) < 1 or len(rows) != len(whole) or not body:
        return False
    widths, n_names = set(map(len, body)), len(rows[first - 1]) * bool(first)
    if n_names == max(widths) and (separator == "," or len(widths) == 1):
        return False
    if len(widths) > 1 or any(re.match("0[0-9]", row[-1]) for row in body):
        return True
    is_one = n_names == 1 and [row[0] for row in body] != [str(i + 1) for i in range(len(body))]
    reading, other = ("one number", separator) if is_one else ("separate numbers", ";")
    report.doubts.append(
        f"Lines such as {quoted(whole[first])} were read as {reading}. If that is wrong, pass "
        f"separator={other!r}."
    )
    return is_one
