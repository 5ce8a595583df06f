"""Decides which row, if any, names the columns."""

import re
from collections import Counter
from itertools import pairwise, takewhile

from ldtools._core.wording import counted, quoted
from ldtools.files._grid import Grid
from ldtools.files._numbers import is_number, share_of_numbers
from ldtools.files.problems import AmbiguousTableError, Report

_SAMPLE = 600
_UNIT = re.compile(r"[(\[].*[)\]]|[kcmµn]?[gmslL]|min(utes)?|sec(onds)?|hours?|%|°[CF]|\w+/\w+|-?")


class Kinds:
    """What the bulk of the rows look like: the columns `used`, and the `numeric` among them."""

    def __init__(self, grid: Grid, missing: set[str]) -> None:
        self._missing, self._is_text_file = missing, grid.separator is not None
        top = grid.rows(slice(_SAMPLE))
        rows = list(zip(top.cells.tolist(), top.widths.tolist(), strict=True))
        rows = [row for row in rows if not row[0][0].startswith("#")] or rows
        bulk = [row for row in rows if any(map(is_number, row[0]))] or rows
        bulk = bulk[len(bulk) // 3 :]
        votes, all_votes = (Counter(width for _, width in part) for part in (bulk, rows))
        self.width: int = max(votes, key=lambda width: (votes[width], all_votes[width]))
        self.header_width = self.width
        even = [cells for cells, width in bulk if width <= self.width or not self._is_text_file]
        columns = list(zip(*even, strict=True))
        self.used = [place for place, column in enumerate(columns) if any(column)]
        self.numeric = [
            place
            for place in self.used
            if share_of_numbers(filter(self._is_present, columns[place])) >= 0.5
        ]

    def _is_present(self, cell: str) -> bool:
        return bool(cell) and cell.lower() not in self._missing

    def numbers(self, row: list[str]) -> list[str]:
        return [row[place] for place in self.numeric if is_number(row[place])]

    def has_misplaced_text(self, row: list[str]) -> bool:
        return any(self._is_present(row[at]) and not is_number(row[at]) for at in self.numeric)

    def is_data(self, row: list[str]) -> bool:
        return bool(self.numbers(row)) and not self.has_misplaced_text(row)

    def is_comment(self, row: list[str], width: int) -> bool:
        """A row may open with # and be data: #N/A, a colour, a rank."""
        is_even = width == self.width or not self._is_text_file
        is_data = self.is_data(row) or not any(map(self._is_present, row)) or not self.numeric
        return row[0].startswith("#") and not (is_even and is_data)

    def is_prose(self, row: list[str]) -> bool:
        filled = [cell for cell in row if cell]
        opens_with_text = self._is_present(filled[0]) and not is_number(filled[0])
        is_sparse = len(filled) == 1 or len(filled) != len(self.used)
        return bool(self.numeric) and opens_with_text and is_sparse and not self.numbers(row)

    def is_setting(self, row: list[str]) -> bool:
        """Such as "Samples:, 272", in the lines that an instrument puts above its table."""
        filled = [cell for cell in row if cell]
        is_pair = len(filled) == 2 and not is_number(filled[0])
        return filled[0].endswith(":") or (is_pair and len(self.used) > 2)


def find_header(
    grid: Grid, kinds: Kinds, header: bool | None, report: Report
) -> tuple[list[str] | None, int]:
    """The names, one for each column of the grid, and the first row of the body."""
    top = _Top(grid, kinds)
    row, start = top.full_header(report) if header is not False else (None, 0)
    if row is None:
        start = top.first_of_table()
        if header or (header is None and top.is_odd_header(start)):
            row, start = start, start + 1
        elif header is None and start and top.commented_names(start - 1):
            row = start - 1
    n_titles = start if row is None else row
    if row is None and start and header is None and top.is_misfit_header(start - 1):
        cause = (
            f"{grid.place(start - 1).capitalize()}, {quoted(grid.text(start - 1))}, has "
            f"{grid.widths[start - 1]} fields, and the rows under it have {kinds.width}. If it is "
            "the header, the cells hold the separator and must be quoted; or it is a title."
        )
        raise AmbiguousTableError(cause, "skip_rows", [int(grid.lines[start - 1])])
    if n_titles:
        # The row just above a table with no header may be a header that would not fit.
        is_plain = all(
            not top.is_full(i) and not kinds.is_data(top.rows[i]) for i in range(n_titles)
        )
        is_sure = is_plain and (row is not None or sum(map(bool, top.rows[start - 1])) == 1)
        shown = n_titles - 1
        (report.notes if is_sure else report.doubts).append(
            f"Passed over {counted(n_titles, 'row')} above the table, ending with "
            f"{quoted(grid.text(shown))}."
        )
    if row is None:
        report.notes.append("Found no header, so the columns are numbered.")
        return None, start
    names = top.commented_names(row) or top.names(row)
    kinds.header_width = max(int(grid.widths[row]), *(i + 1 for i, n in enumerate(names) if n), 0)
    return names, start


class _Top:
    """The first rows of a file, among which the header is sought."""

    def __init__(self, grid: Grid, kinds: Kinds) -> None:
        self._grid, self._kinds = grid, kinds
        self.rows: list[list[str]] = grid.cells[:_SAMPLE].tolist()

    def _is_comment(self, i: int) -> bool:
        return self._kinds.is_comment(self.rows[i], self._grid.widths[i])

    def names(self, i: int) -> list[str]:
        """R leaves out the name of its column of row names, so its header is one short."""
        kinds, row = self._kinds, self.rows[i]
        is_short = self._grid.widths[i] == kinds.width - 1 == kinds.used[-1]
        labels = [cells[0] for cells in self.rows[i + 1 :] if kinds.numbers(cells)]
        are_labels = len(set(labels)) == len(labels) and (
            0 not in kinds.numeric or all(label.isdigit() for label in labels)
        )
        if kinds.width == 2 and labels != [str(place + 1) for place in range(len(labels))]:
            are_labels = False  # A title of one cell over two columns is the likelier.
        return ["", *row[:-1]] if is_short and are_labels and self._grid.separator else row

    def is_full(self, i: int) -> bool:
        """Whether the row has a word for each column, save perhaps the first."""
        kinds, names = self._kinds, self.names(i)
        needed = kinds.used[1:] or kinds.used
        overflows = self._grid.separator == " " and any(names[kinds.width :])
        return (
            all(names[place] for place in needed)
            and (kinds.has_misplaced_text(names) or not kinds.numeric)
            and not (kinds.numbers(names) or overflows or self._is_comment(i))
            and not (names[0].endswith(":") and not names[needed[-1]].endswith(":"))
        )

    def full_header(self, report: Report) -> tuple[int | None, int]:
        kinds, found = self._kinds, None
        for i, row in enumerate(self.rows):
            if kinds.is_data(row) and (found is not None or not kinds.is_setting(row)):
                break
            if found is not None and i == found + 1 and self._is_units(i):
                report.notes.append(f"Passed over a row of units, {quoted(self._grid.text(i))}.")
                return found, i + 1
            if self.is_full(i):
                words = [cell for cell in row if cell]
                found = i if found is None or len(set(words)) == len(words) else found
                if not kinds.numeric:
                    break
        return found, 0 if found is None else found + 1

    def _is_units(self, i: int) -> bool:
        row, kinds = self.rows[i], self._kinds
        are_units = all(_UNIT.fullmatch(row[place]) for place in kinds.numeric)
        is_next = self._grid.lines[i] == self._grid.lines[i - 1] + 1
        is_ruled = all(re.fullmatch("[-=:]*", cell) for cell in row)
        return bool(is_next and (is_ruled or (are_units and kinds.has_misplaced_text(row))))

    def first_of_table(self) -> int:
        def is_title(i: int) -> bool:
            row, kinds = self.rows[i], self._kinds
            is_uneven = self._grid.separator is not None and self._grid.widths[i] != kinds.width
            is_alone = sum(map(bool, row)) == 1 < len(kinds.used)
            is_words = kinds.has_misplaced_text(row) or not kinds.numbers(row)
            return self._is_comment(i) or (
                is_words and (is_uneven or (is_alone and kinds.is_prose(row)))
            )

        return min(len(list(takewhile(is_title, range(len(self.rows))))), len(self.rows) - 1)

    def is_odd_header(self, i: int) -> bool:
        """Whether a first row with gaps or numbers in it is a header all the same."""
        kinds, row = self._kinds, self.rows[i]
        numbers, has_text = kinds.numbers(row), kinds.has_misplaced_text(row)
        if not numbers:
            return has_text
        integers = [int(cell) for cell in numbers if re.fullmatch("[0-9]{1,9}", cell)]
        steps = {after - before for before, after in pairwise(integers)}
        is_run = len(integers) == len(numbers) and steps == {1}
        below = [cell for cells in self.rows[i + 1 :] for cell in kinds.numbers(cells)]
        stands_out = is_run and (
            not row[kinds.used[0]]
            or not all(cell.isdigit() and len(cell) in map(len, numbers) for cell in below)
        )
        are_names = bool(integers) and (integers[0] == 0 or 1800 <= integers[0] <= 2200)
        if has_text or (stands_out and are_names):
            raise AmbiguousTableError(
                f"{self._grid.place(i).capitalize()}, {quoted(self._grid.text(i))}, could be the "
                "columns' names or the first row of data.",
                "header",
                [True, False],
            )
        return False

    def is_misfit_header(self, i: int) -> bool:
        """As when decimal commas stand bare in a comma-separated file."""
        has_names = sum(map(bool, self.rows[i])) > 1 and not self._is_comment(i)
        return (
            has_names and self._grid.separator == "," and self._grid.widths[i] < self._kinds.width
        )

    def commented_names(self, i: int) -> list[str] | None:
        """NumPy writes its header as a comment."""
        row, kinds = self.rows[i], self._kinds
        if not self._is_comment(i):
            return None
        if row[0] != "#" or self._grid.widths[i] > kinds.width:
            first = row[0].lstrip("# ")
            row = [first, *row[1:]] if first else [*row[1:], ""]
        fits = [place for place, name in enumerate(row) if name] == kinds.used
        return row if fits and not kinds.numbers(row) else None
