"""What the bulk of a file's rows look like, and how one row compares with them."""

import re
from collections import Counter

import numpy as np

from ldtools._core.wording import quoted
from ldtools.files._grid import Grid
from ldtools.files._numbers import PLACEHOLDER, is_number, share_of_numbers

_SAMPLE = 600
_DATE = re.compile(r"^\d|[-/ ]\d\d+$")


class Kinds:
    """The table's `width`, the columns `used`, and the `numeric` and `textual` among them.

    The `plain` columns hold text that is not dates or the like. All are judged by the file's first
    `rows`, among which the header is sought too.
    """

    def __init__(self, grid: Grid, missing: set[str]) -> None:
        self.grid, self._missing = grid, missing
        self.is_spaced, self._is_sheet = grid.separator == " ", grid.separator is None
        is_marked = [np.strings.startswith(grid.cells[:, 0], mark) for mark in grid.comment_marks]
        self.rows: list[list[str]] = grid.cells[: np.any(is_marked, 0).argmin() + _SAMPLE].tolist()
        rows = list(zip(self.rows, grid.widths.tolist(), strict=False))
        rows = [row for row in rows if not row[0][0].startswith(grid.comment_marks)] or rows
        bulk = [row for row in rows if any(map(is_number, row[0]))] or rows
        bulk = bulk[len(bulk) // 3 :]
        votes, all_votes = (Counter(width for _, width in part) for part in (bulk, rows))
        self.width: int = max(votes, key=lambda width: (votes[width], all_votes[width]))
        columns = list(zip(*(cells for cells, width in bulk if width <= self.width), strict=True))
        self.used = [at for at, column in enumerate(columns) if any(column)]
        present = {at: list(filter(self.is_present, columns[at])) for at in self.used}
        self.numeric = [at for at in self.used if share_of_numbers(present[at]) >= 0.5]
        self.textual = [at for at in self.used if present[at] and at not in self.numeric]
        dates = {at: sum(map(bool, map(_DATE.search, present[at]))) for at in self.textual}
        self.plain = [at for at in self.textual if 2 * dates[at] <= len(present[at])]

    def is_present(self, cell: str) -> bool:
        return bool(cell) and cell.lower() not in self._missing and not PLACEHOLDER.fullmatch(cell)

    def is_word(self, cell: str) -> bool:
        return self.is_present(cell) and not is_number(cell)

    def numbers(self, row: list[str]) -> list[str]:
        return [row[at] for at in self.numeric if is_number(row[at])]

    def words(self, row: list[str]) -> list[str]:
        """The words that stand where numbers belong."""
        return [row[at] for at in self.numeric if self.is_word(row[at])]

    def is_data(self, row: list[str]) -> bool:
        return bool(self.numbers(row)) and not self.words(row)

    def fits(self, row: list[str], at: int) -> bool:
        """Whether a cell is of its column's kind: a number, a date or the like, or other text."""
        cell = row[at]
        return self.is_present(cell) and bool(
            at in self.plain or is_number(cell) or _DATE.search(cell)
        )

    def is_even(self, row: list[str], width: int) -> bool:
        """Whether the row has the table's width, but for empty cells at its end."""
        return self._is_sheet or (int(width) > self.used[-1] and not any(row[self.width :]))

    def is_comment(self, row: list[str], width: int) -> bool:
        """A row may open with # or % and be data: #N/A, a colour, a rank, "% of GDP"."""
        is_even = self.is_even(row, width)
        is_marked = row[0].startswith(self.grid.comment_marks) or (
            re.match("%( |$)", row[0]) is not None and (self.is_spaced or not is_even)
        )
        is_data = self.is_data(row) or not any(map(self.is_present, row)) or not self.numeric
        return is_marked and not (is_even and is_data)

    def is_comment_at(self, i: int) -> bool:
        return i < len(self.rows) and self.is_comment(self.rows[i], self.grid.widths[i])

    def is_even_at(self, i: int) -> bool:
        return self.is_even(self.rows[i], self.grid.widths[i])

    def is_apart(self, i: int) -> bool:
        """Whether blank lines set row i off from the one above, more than from the one below."""
        gaps = [*np.diff(self.grid.lines[i - 1 : i + 2]), 1]
        return bool(gaps[0] > gaps[1])

    def shown(self, i: int) -> str:
        return f"{self.grid.place(i)}, {quoted(self.grid.text(i))}"
