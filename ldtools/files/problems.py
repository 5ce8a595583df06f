"""What the reader says when a file is too large, unclear or odd."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

MAX_BYTES = 200_000_000
MAX_CELLS = 20_000_000
_ADVICE = "Read it with pandas, and pass ldtools the columns that you need."


class AmbiguousTableError(ValueError):
    """A file reads in more than one way. Giving `argument` one of `choices` settles it."""

    def __init__(self, cause: str, argument: str, choices: Sequence[object]) -> None:
        super().__init__(cause, argument, choices)
        self.cause, self.argument, self.choices = cause, argument, list(choices)

    def __str__(self) -> str:
        options = " or ".join(f"{self.argument}={choice!r}" for choice in self.choices)
        return f"{self.cause} Pass {options}."


class TableWarning(UserWarning):
    """The table was read, but something in it needs a look."""


@dataclass
class Report:
    """`notes` say what was done to the file; `doubts` are the ones that the user must see."""

    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def check_file_size(size: int, what: str) -> None:
    if size > MAX_BYTES:
        raise ValueError(f"{what} is over the limit of {MAX_BYTES // 10**6} MB. {_ADVICE}")


def check_cell_count(n_rows: int, width: int) -> None:
    if n_rows * width > MAX_CELLS:
        raise ValueError(
            f"The file reaches {n_rows:,} rows of {width:,} columns, which is over the limit of "
            f"{MAX_CELLS:,} cells. {_ADVICE}"
        )
