"""The cells of a file as text, before anything is known of their meaning."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldtools._core.types import Ints
from ldtools.files.problems import check_cell_count

Texts = NDArray[Any]
Row = tuple[int, list[str]]

_ROWS_AT_ONCE = 20_000


@dataclass(frozen=True, eq=False)
class Grid:
    """`cells` are trimmed and padded; row i began on `lines[i]` and had `widths[i]` fields.

    `separator` is None for a workbook, whose true numbers are marked in `is_typed`. `opening`
    holds the first lines of a text file as they were typed.
    """

    cells: Texts
    lines: Ints
    widths: Ints
    is_typed: NDArray[np.bool_]
    separator: str | None
    comment_marks: tuple[str, ...] = ("#",)
    opening: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.lines)

    def rows(self, chosen: Any) -> "Grid":
        parts = (self.cells, self.lines, self.widths, self.is_typed)
        cells, lines, widths, is_typed = (part[chosen] for part in parts)
        return replace(self, cells=cells, lines=lines, widths=widths, is_typed=is_typed)

    def without(self, is_left_out: NDArray[np.bool_]) -> "Grid":
        return self.rows(~is_left_out) if is_left_out.any() else self

    def columns(self, is_kept: NDArray[np.bool_]) -> "Grid":
        chosen = slice(None) if is_kept.all() else is_kept  # A slice copies nothing.
        return replace(self, cells=self.cells[:, chosen], is_typed=self.is_typed[:, chosen])

    def place(self, row: int) -> str:
        return f"{'row' if self.separator is None else 'line'} {self.lines[row]:,}"

    def text(self, row: int) -> str:
        return (self.separator or " ").join(filter(None, self.cells[row].tolist()))

    def typed(self, row: int) -> str:
        """The row's line, with its spacing and quotation marks if those were kept."""
        if self.lines[row] <= len(self.opening):
            return self.opening[int(self.lines[row]) - 1]
        return (self.separator or "\t").join(self.cells[row].tolist()).rstrip()


def make_grid(rows: Iterable[Row], separator: str | None) -> Grid:
    """Packs a few rows at a time, since Python's strings take four times the room."""
    source, blocks, width = iter(rows), [], 1
    lines: list[int] = []
    widths: list[int] = []
    while batch := list(islice(source, _ROWS_AT_ONCE)):
        lines += [line for line, _ in batch]
        widths += [len(cells) for _, cells in batch]
        width = max(width, *widths[-len(batch) :])
        check_cell_count(len(lines), width)
        padded = [cells + [""] * (width - len(cells)) for _, cells in batch]
        blocks.append(np.strings.strip(np.array(padded, dtype=np.dtypes.StringDType())))
    cells, end = np.zeros((len(lines), width), dtype=np.dtypes.StringDType()), len(lines)
    while blocks:
        block = blocks.pop()
        cells[end - len(block) : end, : block.shape[1]] = block
        end -= len(block)
    is_typed = np.zeros(cells.shape, dtype=bool)
    return Grid(cells, np.array(lines, np.int64), np.array(widths, np.int64), is_typed, separator)
