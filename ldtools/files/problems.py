"""What the reader says when a file is too large, unclear or odd."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

MAX_BYTES = 200_000_000
MAX_CELLS = 20_000_000
_ADVICE = "Read it with pandas, and pass ldtools the columns that you need."


class AmbiguousTableError(ValueError):
    """The `ValueError` that `read_table` raises if a file can be read in more than one way.

    To settle it, call `read_table` again with `argument` set to one of `choices`.

    Parameters
    ----------
    cause : str
        A description of what is unclear in the file.
    argument : str
        The argument of `read_table` that settles it, such as "decimal", "header" or "sheet".
    choices : list
        The values of that argument that would fit the file. All three parameters are kept as
        attributes.

    Examples
    --------
    >>> import ldtools as ld
    >>> try:
    ...     ld.read_table(b"length;mass\\n4;1,250\\n5;2,500\\n")
    ... except ld.AmbiguousTableError as error:
    ...     print(error.argument, sorted(error.choices))
    decimal [',', '.']
    """

    def __init__(self, cause: str, argument: str, choices: Sequence[object]) -> None:
        super().__init__(cause, argument, choices)
        self.cause, self.argument, self.choices = cause, argument, list(choices)

    def __str__(self) -> str:
        options = " or ".join(f"{self.argument}={choice!r}" for choice in self.choices)
        return f"{self.cause} Pass {options}."


class TableWarning(UserWarning):
    """The warning that `read_table` gives if it read a table but something needs checking.

    Examples are text in a column of numbers, rows with too few cells, and a guessed encoding. The
    message is also kept in the table's `attrs["notes"]`.
    """


@dataclass
class Report:
    """`notes` say what was done to the file; `doubts` are the ones that the user must see."""

    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def say(self, done: str, advice: str, *, is_doubtful: bool) -> None:
        if is_doubtful:
            self.doubts.append(f"{done} {advice}")
        else:
            self.notes.append(done)


class RefusedError(ValueError):
    """Our own complaint, as against the many kinds that a damaged file draws from a library."""


@contextmanager
def naming_damage(kind: str) -> Iterator[None]:
    try:
        yield
    except (AmbiguousTableError, RefusedError):
        raise
    except Exception as error:
        raise ValueError(f"This file is not a readable {kind} ({error}).") from None


def check_file_size(size: int, what: str) -> None:
    if size > MAX_BYTES:
        raise RefusedError(f"{what} is over the limit of {MAX_BYTES // 10**6} MB. {_ADVICE}")


def check_cell_count(n_rows: int, width: int) -> None:
    if n_rows * width > MAX_CELLS:
        raise RefusedError(
            f"The file reaches {n_rows:,} rows of {width:,} columns, which is over the limit of "
            f"{MAX_CELLS:,} cells. {_ADVICE}"
        )
