"""Numbers that publishers dress up: accountants' negatives, flags, and stars for a gap."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ldtools._core.wording import abridged, quoted
from ldtools.files._numbers import MISSING, PLACEHOLDER, undress
from ldtools.files.problems import Report


@dataclass(frozen=True)
class Dress:
    """A column's cells as `plain` numbers, each cell's flag, and examples of the other changes."""

    plain: list[str]
    flags: list[str]
    negative: str
    placeholder: str
    has_numbers: bool
    is_negative_sure: bool


def undress_column(cells: list[str], missing: set[str]) -> Dress | None:
    """None unless every cell is a number or missing, once it is undressed."""
    plain, flags, negatives, placeholders, bare = (list[str]() for _ in range(5))
    for cell in cells:
        number, flag = "", ""
        if cell.lower() in missing:
            pass
        elif PLACEHOLDER.fullmatch(cell) and missing.issuperset(MISSING):
            placeholders.append(cell)
        elif parts := undress(cell):
            number, flag = parts
            if not flag:
                (bare if cell[-1].isalnum() or cell[-1] in ".∞" else negatives).append(cell)
        else:
            return None
        plain.append(number)
        flags.append(flag)
    has_amounts = any(re.search("[.,]", cell) for cell in negatives)
    return Dress(
        plain=plain,
        flags=flags,
        negative=next(iter(negatives), ""),
        placeholder=next(iter(placeholders), ""),
        has_numbers=bool(bare) or has_amounts or any(flag[:1] in ("*", "#") for flag in flags),
        is_negative_sure=bool(bare) and not any(cell[0] in "-−" for cell in bare),
    )


def is_borne_out(dress: Dress, others: list[Dress]) -> bool:
    """Alone, "(1)", "1990-" and "***" are labels. Beside columns that are dressed alike, not."""
    return dress.has_numbers or any(
        other.has_numbers
        and not any(dress.flags)
        and (other.negative if dress.negative else other.placeholder == dress.placeholder)
        for other in others
    )


def report_dress(dresses: dict[str, Dress], names: list[str], report: Report) -> dict[str, Any]:
    """Says what was taken off which columns, and gives the flags as columns of their own."""

    def say(sink: list[str], sentence: str, example: Callable[[Dress], str]) -> None:
        found = {name: example(dress) for name, dress in dresses.items() if example(dress)}
        if found:
            where = abridged([repr(name) for name in found], 4)
            sink.append(sentence.format(quoted(next(iter(found.values()))), where))

    negative = "Read cells such as {} as negative numbers, in {}."
    say(report.notes, negative, lambda dress: dress.negative * dress.is_negative_sure)
    say(
        report.doubts,
        f"{negative} Check that they are not standard errors or the like.",
        lambda dress: dress.negative * (not dress.is_negative_sure),
    )
    say(report.notes, "Read cells such as {} as missing, in {}.", lambda dress: dress.placeholder)
    say(
        report.doubts,
        "Moved flags such as {} from the numbers in {} to columns at the table's end.",
        lambda dress: next(filter(None, dress.flags), ""),
    )
    columns: dict[str, Any] = {}
    for name, dress in dresses.items():
        if any(dress.flags):
            label = f"{name} flag"
            while label in names or label in columns:
                label += " (2)"
            columns[label] = np.array([flag or np.nan for flag in dress.flags], dtype=object)
    return columns
