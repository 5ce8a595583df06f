"""The first rows of a file, and what can be said of each by itself."""

from ldtools._core.wording import quoted
from ldtools.files._comments import is_sentence
from ldtools.files._grid import Grid
from ldtools.files._kinds import Kinds
from ldtools.files._numbers import is_number
from ldtools.files.problems import AmbiguousTableError, Report


class Top:
    """The first rows of a file, among which the header is sought."""

    def __init__(self, grid: Grid, kinds: Kinds, report: Report) -> None:
        self.grid, self.kinds, self.report = grid, kinds, report
        self.rows: list[list[str]] = grid.cells[: kinds.n_sampled].tolist()

    def shown(self, i: int) -> str:
        return f"{self.grid.place(i)}, {quoted(self.grid.text(i))}"

    def is_comment(self, i: int) -> bool:
        return self.kinds.is_comment(self.rows[i], self.grid.widths[i])

    def is_apart(self, i: int) -> bool:
        """Whether blank lines set a row off from the one above, more than from the one below."""
        lines = self.grid.lines[i - 1 : i + 2].tolist()
        return bool(lines[1] - lines[0] > (lines[2] - lines[1] if lines[2:] else 1))

    def is_quoted(self, *rows: int) -> bool:
        return all(i < len(self.rows) and self.grid.typed(i).startswith('"') for i in rows)

    def is_punctuated(self, i: int) -> bool:
        """Whether a space follows the comma or semicolon, as it does in a sentence."""
        mark = self.grid.separator
        return mark in (",", ";") and f"{mark} " in self.grid.typed(i)

    def first_cells(self, i: int) -> list[str]:
        """The first column under row i."""
        below = range(i + 1, len(self.rows))
        return [self.rows[j][0] for j in below if self.kinds.numbers(self.rows[j])] or [
            self.rows[j][0] for j in below
        ]

    def is_counted(self, i: int) -> bool:
        labels = self.first_cells(i)
        return any(labels == [str(k + start) for k in range(len(labels))] for start in (0, 1))

    def is_one_short(self, i: int) -> bool:
        """R leaves out the name of its column of row names."""
        kinds = self.kinds
        if not (self.grid.separator and self.grid.widths[i] == kinds.width - 1 == kinds.used[-1]):
            return False
        labels = self.first_cells(i)
        is_r = self.grid.separator == " " and self.is_quoted(i, i + 1)
        if kinds.width == 2 and not (is_r or (labels[:1] == ["1"] and self.is_counted(i))):
            return False  # A title of one cell over two columns is the likelier.
        are_whole = 0 not in kinds.numeric or all(label.isdigit() for label in labels)
        return are_whole and len(set(labels)) == len(labels)

    def names(self, i: int) -> list[str]:
        return ["", *self.rows[i][:-1]] if self.is_one_short(i) else self.rows[i]

    def is_title(self, i: int) -> bool:
        """A comment, or a line whose words only happen to be split as the numbers are."""
        is_long = any(self.rows[i][self.kinds.width :])
        line = self.grid.typed(i).lstrip()
        is_prose = line[:1].isupper() and is_sentence(line)
        return self.is_comment(i) or (self.grid.separator == " " and (is_long or is_prose))

    def is_full(self, i: int) -> bool:
        """Whether the row has a word for each column, save perhaps the first."""
        kinds, names = self.kinds, self.names(i)
        needed, numbers = kinds.used[1:] or kinds.used, kinds.numbers(names)
        # A buoy's code for a missing value is also a name for the month.
        has_words = bool(kinds.misplaced_text(names)) or (i == 0 and "MM" in names)
        return (
            all(names[place] for place in needed)
            and (not kinds.numeric or (has_words and not numbers) or self._is_marked_as_names(i))
            and not self.is_title(i)
            and not (names[0].endswith(":") and not names[needed[-1]].endswith(":"))
        )

    def _is_marked_as_names(self, i: int) -> bool:
        """Whether a row that could pass for data is set apart from the rows under it."""
        kinds, names = self.kinds, self.names(i)
        numbers = kinds.numbers(names)
        if len(numbers) > 1 and numbers == [f"({k + 1})" for k in range(len(numbers))]:
            return True
        if names[0] or i + 1 == len(self.rows):
            return False
        # R and pandas leave the corner blank. R quotes names, and leaves numbers bare.
        below = self.rows[i + 1]
        is_quoted = self.is_quoted(i) and self.grid.typed(i).endswith('"')
        is_over_bare = is_number(below[kinds.used[-1]]) and '"' not in self.grid.typed(i + 1)[-1:]
        is_short = self.is_one_short(i)
        is_over_count = below[0] in ("0", "1") and self.is_counted(i) and not (numbers and is_short)
        is_over_text = kinds.numeric == [0] and all(row[0] for row in self.rows[i + 1 :])
        return (is_quoted and (is_over_bare or is_over_text)) or is_over_count

    def are_distinct(self, i: int) -> bool:
        words = [cell for cell in self.rows[i] if cell]
        return len(set(words)) == len(words)

    def names_or_data(self, i: int) -> AmbiguousTableError:
        shown = self.shown(i)
        cause = (
            f"{shown[0].upper()}{shown[1:]}, could be the columns' names or the first row of data."
        )
        return AmbiguousTableError(cause, "header", [True, False])
