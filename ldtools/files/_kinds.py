"""What the bulk of a file's rows look like, and how one row compares with them."""

import re
from collections import Counter

import numpy as np

from ldtools.files._grid import Grid
from ldtools.files._numbers import PLACEHOLDER, is_number, share_of_numbers

_SAMPLE = 600


class Kinds:
    """The table's `width`, the columns `used`, and the `numeric` among them.

    They are judged by the file's first `n_sampled` rows.
    """

    def __init__(self, grid: Grid, missing: set[str]) -> None:
        self._missing, self._is_text_file = missing, grid.separator is not None
        self._marks, self._is_spaced = grid.comment_marks, grid.separator == " "
        is_marked = [np.strings.startswith(grid.cells[:, 0], mark) for mark in self._marks]
        self.n_sampled = int(np.any(is_marked, axis=0).argmin()) + _SAMPLE
        top = grid.rows(slice(self.n_sampled))
        rows = list(zip(top.cells.tolist(), top.widths.tolist(), strict=True))
        rows = [row for row in rows if not row[0][0].startswith(self._marks)] or rows
        bulk = [row for row in rows if any(map(is_number, row[0]))] or rows
        bulk = bulk[len(bulk) // 3 :]
        votes, all_votes = (Counter(width for _, width in part) for part in (bulk, rows))
        self.width: int = max(votes, key=lambda width: (votes[width], all_votes[width]))
        even = [cells for cells, width in bulk if width <= self.width or not self._is_text_file]
        columns = list(zip(*even, strict=True))
        self.used = [place for place, column in enumerate(columns) if any(column)]
        self.numeric = [
            place
            for place in self.used
            if share_of_numbers(filter(self.is_present, columns[place])) >= 0.5
        ]
        self.textual = sorted(set(self.used) - set(self.numeric))

    def is_present(self, cell: str) -> bool:
        return bool(cell) and cell.lower() not in self._missing and not PLACEHOLDER.fullmatch(cell)

    def is_word(self, cell: str) -> bool:
        return self.is_present(cell) and not is_number(cell)

    def numbers(self, row: list[str]) -> list[str]:
        return [row[place] for place in self.numeric if is_number(row[place])]

    def misplaced_text(self, row: list[str]) -> list[str]:
        return [row[place] for place in self.numeric if self.is_word(row[place])]

    def is_data(self, row: list[str]) -> bool:
        return bool(self.numbers(row)) and not self.misplaced_text(row)

    def is_comment(self, row: list[str], width: int) -> bool:
        """A row may open with # or % and be data: #N/A, a colour, a rank, "% of GDP"."""
        is_even = width == self.width or not self._is_text_file
        is_marked = row[0].startswith(self._marks) or (
            re.match("%( |$)", row[0]) is not None and (self._is_spaced or not is_even)
        )
        is_data = self.is_data(row) or not any(map(self.is_present, row)) or not self.numeric
        return is_marked and not (is_even and is_data)

    def is_prose(self, row: list[str]) -> bool:
        filled = [cell for cell in row if cell]
        is_sparse = len(filled) == 1 or len(filled) != len(self.used)
        # Split at its spaces, a sentence may put a number anywhere.
        is_sentence = self._is_spaced and 0 in self.numeric and share_of_numbers(filled) < 0.5
        has_numbers = bool(self.numbers(row)) and not is_sentence
        return bool(self.numeric) and self.is_word(filled[0]) and is_sparse and not has_numbers

    def is_setting(self, row: list[str]) -> bool:
        """Such as "Samples:, 272", in the lines that an instrument puts above its table."""
        filled = [cell for cell in row if cell]
        is_pair = len(filled) == 2 and not is_number(filled[0])
        return filled[0].endswith(":") or (is_pair and len(self.used) > 2)

    def shares_a_word(self, row: list[str], below: list[list[str]]) -> bool:
        """Names and units stand once, or in whole copies of their row. Data repeat themselves."""
        places = [place for place in self.used if self.is_word(row[place])]
        return any(other[at] == row[at] for other in below if other != row for at in places)

    def has_labels_like(self, row: list[str], below: list[list[str]]) -> bool:
        """Names are written in one style. In "Ann, absent" the first has its column's style."""
        styles = {_style(cell) for cell in self.misplaced_text(row)}
        return bool(self.textual) and all(
            _style(row[at]) in {_style(other[at]) for other in below if other[at]} - styles
            for at in self.textual
        )


def _style(cell: str) -> tuple[bool, bool, bool]:
    return cell[:1].isupper(), cell[:1].islower(), cell[:1].isdigit()
