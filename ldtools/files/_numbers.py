"""Reads a column of text as numbers, with a decimal point or a decimal comma.

A column is handled as one string with a cell on each line, so that one search checks it all.
"""

import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

MISSING = (
    *("na", "n/a", "n.a.", "n.a", "nan", "-nan", "null", "none", "nil", "missing", "<na>", r"\n"),
    *("-", "--", "---", "–", "—", "?", ".", "..", "...", "#na", "#n/a", "#nv", "#null!"),
    *("#div/0!", "#value!", "#num!", "#ref!", "#name?"),
)
WRITTEN_BY_PROGRAMS = {"NA", "NaN", "nan", "NULL", "null"}
# These stand for a missing value among numbers alone: in text, stars may be a rating.
PLACEHOLDER = re.compile(r"\*+|-{4,}|MM|:(?: [a-z]{1,3})?|\[[cuxz]\]|…")
MARKS = (".", ",")
NARROW = str.maketrans("０１２３４５６７８９．，－＋", "0123456789.,-+")

_MINUS = "-−–‐‑‒"
_GAPS = " '’\xa0\u2009\u202f"


def _pattern(decimal: str, other: str) -> str:
    gaps = "|".join(rf"(?:[{gap}][0-9]{{3}})+" for gap in other + _GAPS)
    lakhs = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if other == "," else ""
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:{gaps}){lakhs}"
    # A point with nothing after it is Fortran's; a comma with nothing after it is a separator.
    fraction = r"\.[0-9]*" if decimal == "." else ",[0-9]+"
    digits = rf"(?:{whole})(?:{fraction})?|[{decimal}][0-9]+"
    return rf"[{_MINUS}+]?(?:(?:{digits})(?:[eE][{_MINUS}+]?[0-9]+)?|(?i:inf(?:inity)?)|∞)"


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_PLAIN = "|".join(_PATTERNS.values())
_UNSIGNED = rf"(?![{_MINUS}+])(?:{_PLAIN})"
_NEGATIVE = rf"\( ?(?P<bracketed>{_UNSIGNED}) ?\)|(?P<trailed>{_UNSIGNED})[{_MINUS}]"
_NUMBER = re.compile(rf"(?:{_PLAIN})(?:\*+|#)?|{_NEGATIVE}")
_DRESSED = re.compile(rf"(?P<plain>{_PLAIN})(?P<flag>\*+|#| [bdeprsu]{{1,3}})?|{_NEGATIVE}")
_MISFIT = {mark: re.compile(rf"^(?!(?:{each})$).+", re.M) for mark, each in _PATTERNS.items()}


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell if cell.isascii() else cell.translate(NARROW)) is not None


def undress(cell: str) -> tuple[str, str] | None:
    """A number in the plain form, and the flag after it. None if the cell is no number."""
    match = _DRESSED.fullmatch(cell if cell.isascii() else cell.translate(NARROW))
    if match is None:
        return None
    plain = match["plain"] or f"-{match['bracketed'] or match['trailed']}"
    return plain, (match["flag"] or "").strip()


def share_of_numbers(cells: Iterable[str]) -> float:
    verdicts = [is_number(cell) for cell in cells]
    return sum(verdicts) / max(1, len(verdicts))


def first_misfit(lines: str, mark: str) -> int | None:
    """The first line that is no number with this decimal mark."""
    match = _MISFIT[mark].search(lines)
    return None if match is None else lines.count("\n", 0, match.start())


def to_numbers(lines: str, mark: str) -> NDArray[np.int64 | np.float64] | None:
    """Integers if all are, or else floats. None if neither could hold the numbers as written."""
    table: dict[str, str | int | None] = dict.fromkeys(".," + _GAPS)
    table |= {mark: ".", "∞": "inf"} | dict.fromkeys(_MINUS, "-")
    plain = lines.translate(str.maketrans(table))
    cells = plain.split("\n") if plain else []
    if not re.search(r"[^-+0-9\n]", plain):
        try:
            return np.fromiter(map(int, cells), np.int64, len(cells))
        except (OverflowError, ValueError):
            if any(len(cell) > 300 or float(cell) != int(cell) for cell in cells):
                return None
    values = np.fromiter(map(float, cells), np.float64, len(cells))
    return values if np.isinf(values).sum() == plain.lower().count("inf") else None
