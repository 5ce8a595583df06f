"""Splits text into cells, and finds the separator that does it."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, dropwhile, filterfalse, islice, takewhile

from ldtools._core.wording import quoted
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
    if re.match(r"\s*(<\?xml|<!doctype|<html|<table|[\[{]\s*[\[{\"])", text[:1000], re.I):
        raise ValueError("This file is HTML, XML or JSON. Save the table as xlsx or CSV.")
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


def _numbers_in_even_rows(rows: list[list[str]]) -> float | None:
    """The share of numbers among the cells, or None if most rows are not split alike."""
    even = _even_rows(rows)
    if not even or len(even[0]) < 2 or 3 * len(even) < len(rows):
        return None
    cells = (cell for row in even for cell in row)
    present = (cell for cell in cells if cell and cell.lower() not in MISSING)
    return share_of_numbers(filterfalse(PLACEHOLDER.fullmatch, present))


def _find_separator(lines: list[str], report: Report) -> str:
    samples = {separator: _sample(lines, separator) for separator in "\t;|, "}
    found = {separator: _numbers_in_even_rows(rows) for separator, rows in samples.items()}
    shares = {separator: share for separator, share in found.items() if share is not None}
    if WHITESPACE in shares and len(_even_rows(samples[" "])) > len(_even_rows(samples["\t"])):
        shares.pop("\t", None)  # The tabs only line the columns up.
    # Commas and spaces also stand inside numbers, and the other three never do.
    sure = [separator for separator in "\t;|" if shares.get(separator)]
    best = max(shares, key=shares.__getitem__, default=_NO_SEPARATOR)
    if sure and not (shares[best] == 1 > shares[sure[0]]):
        return sure[0]
    if best == WHITESPACE and any(len(row) > 1 for row in samples[","][:1]) and "," in shares:
        best = "," if shares[","] > 0 and shares[best] < 1 else best
    if best == WHITESPACE and shares[best] < 1 and not _are_all_even(samples[best]):
        # Spaces also find numbers inside text, such as "18 - 29".
        best = next((each for each in shares if _are_all_even(samples[each])), best)
    if best == _NO_SEPARATOR:
        # Ragged rows are better refused by their separator than read as one column of text.
        whole = [row[0] for row in _sample(lines, _NO_SEPARATOR)]
        uneven = (each for each in "\t;|," if 2 * sum(each in cell for cell in whole) > len(whole))
        return next(uneven, best) if share_of_numbers(whole[1:]) < 1 else best
    if best in ", " and _is_one_column(lines, samples[best], best, report):
        return _NO_SEPARATOR
    is_prose = best == WHITESPACE and not shares[best] and '" "' not in lines[-1]
    return _NO_SEPARATOR if is_prose else best


def _are_all_even(rows: list[list[str]]) -> bool:
    """Whether the rows are of one width, from the first that is split at all."""
    return len(set(dropwhile(lambda width: width == 1, map(len, rows)))) == 1


def _is_one_column(lines: list[str], rows: list[list[str]], separator: str, report: Report) -> bool:
    """Whether lines such as 3,6 or 1 200 are each a single number."""
    whole = [row[0] for row in _sample(lines, _NO_SEPARATOR)]
    first = next((i for i, cell in enumerate(whole) if is_number(cell)), len(whole))
    cells = (cell for cell in whole[first:] if cell.lower() not in MISSING)
    if share_of_numbers(cells) < 1 or len(rows) != len(whole):
        return False
    body = [row for row in rows[first:] if row[0].lower() not in MISSING]
    widths = set(map(len, body))
    if not body:
        return False
    if first and len(rows[first - 1]) == max(widths) and (separator == "," or len(widths) == 1):
        return False
    has_row_names = [row[0] for row in body] == [str(i + 1) for i in range(len(body))]
    if len(widths) > 1 or any(re.match("0[0-9]", row[-1]) for row in body):
        return True
    is_one = bool(first) and len(rows[first - 1]) == 1 and not has_row_names
    reading, other = ("one number", separator) if is_one else ("separate numbers", ";")
    report.doubts.append(
        f"Lines such as {quoted(whole[first])} were read as {reading}. If that is wrong, pass "
        f"separator={other!r}."
    )
    return is_one
