"""Gives the notebooks their cells for answers and their slides, and records what is shipped.

`make lessons` does this too. It runs no code, and running it twice changes nothing.
"""

import json
import math
import re
import struct
import subprocess
import sys
from base64 import b64decode
from collections.abc import Iterator
from copy import deepcopy
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from ldwidgets._course.editions import HEADING, PROMPT, QUESTION, Notebook, answer_cell

LESSONS = Path(__file__).parent.parent / "notebooks"
RISE = {
    "transition": "none",
    "start_slideshow_at": "beginning",
    "auto_select": "none",
    "center": False,
}
# nbconvert reads no rise.css, but keeps this in the first cell, where Jupyter drops it.
STYLE = (
    "<style>.reveal {--jp-content-font-size1: 18px; --jp-code-font-size: 13px; "
    "--jp-cell-prompt-width: 0} .reveal :is(.jp-InputPrompt, .jp-OutputPrompt) {display: none} "
    ".reveal .jp-CodeCell {display: flex; flex-direction: column; max-height: 670px} "
    ".reveal .jp-OutputArea:has(table, > :nth-child(3)) img {max-height: 250px; width: auto} "
    ".reveal .jp-Cell-outputWrapper {flex: none} .reveal blockquote {width: auto} "
    ".reveal .jp-CodeCell .jp-Cell-inputWrapper {overflow-y: auto}</style>"
)
# Pixels on a slide of 1280 × 720, at the larger of RISE's and nbconvert's sizes.
ROOM, WIDTH, GAP = 680, 1100, 16
LINE, LINE_OF_CODE, FORMULA, LETTERS_IN_A_LINE = 29, 18, 80, 100

_BLOCK = re.compile(r"<details>.*?</details>|```.*?```|\S.*?(?=\n\n|\n<details>|\Z)", re.S)
_HELP = re.compile(r"<details><summary>(Hint|Solution|Model answer)<")


def text_height(text: str) -> float:
    """With every fold open."""
    height = 0.0
    for line in filter(
        None, re.sub(r"<style>.*|</?details>|\]\([^)]*\)|\\[a-zA-Z]+", "", text).split("\n")
    ):
        rows = math.ceil(len(line) / LETTERS_IN_A_LINE)
        is_large = line.startswith(("$$", "#"))
        height += FORMULA if is_large else rows * LINE + GAP * (3 if line[0] == ">" else 1)
    return height


def output_height(output: NotebookNode) -> float:
    data = output.get("data", {})
    if "image/png" in data:
        width, height = struct.unpack(">II", b64decode(data["image/png"][:32])[16:24])
        return height * min(1, WIDTH / width)
    text = output.get("text") or data.get("text/plain", "")
    return len(text.splitlines()) * (LINE + GAP if "text/html" in data else LINE_OF_CODE)


def height_of(cell: NotebookNode) -> float:
    if cell.cell_type == "markdown":
        return text_height(cell.source) + GAP
    if "Explorer(" in cell.source:  # Its controls are not in the saved picture.
        return ROOM
    code = LINE_OF_CODE * len(cell.source.splitlines())
    return code + sum(output_height(each) + GAP for each in cell.outputs) + 2 * GAP


def pieces(text: str) -> Iterator[str]:
    """Cut at each heading, round each solution, and wherever a slide would overflow.

    A double click shows a cell's whole source, so a hint must not share one with its solution.
    """
    blocks = list(_BLOCK.finditer(text))
    ends = [block.end() for block in blocks]
    for place in reversed(range(len(blocks) - 1)):  # A question stays with its answer.
        if blocks[place + 1][0].startswith("<details><summary>Answer<"):
            ends[place] = ends[place + 1]
    start, before = 0, ""
    for block, end in zip(blocks, ends, strict=True):
        is_apart = HEADING.match(block[0]) or _HELP.match(block[0]) or _HELP.match(before)
        is_full = text_height(text[start:end]) + GAP > ROOM and not block[0].startswith("<details>")
        if before and (is_apart or (is_full and not HEADING.match(before))):
            yield text[start : block.start()].rstrip()
            start = block.start()
        before = block[0]
    yield text[start:]


def cut(cells: list[NotebookNode]) -> Iterator[NotebookNode]:
    taken = {cell.id for cell in cells}
    for cell in cells:
        first, *rest = pieces(cell.source) if cell.cell_type == "markdown" else [cell.source]
        yield nbformat.from_dict(cell | {"source": first})
        for text in rest:
            name = next(name for n in range(2, 99) if (name := f"{cell.id}-{n}") not in taken)
            taken.add(name)
            yield nbformat.v4.new_markdown_cell(text, id=name)


def sections(cells: list[NotebookNode]) -> list[list[NotebookNode]]:
    found: list[list[NotebookNode]] = []
    for cell in cells:
        if not found or (cell.cell_type == "markdown" and HEADING.match(cell.source)):
            found.append([])
        found[-1].append(cell)
    return found


def with_answer_cell(section: list[NotebookNode], family: str) -> list[NotebookNode]:
    """A question is open if it has a model answer or no checker, as each milestone has in part."""
    text, heading = "\n".join(cell.source for cell in section), HEADING.match(section[0].source)[1]
    if not re.search(rf"<summary>Model answer|No checker|^### Milestone|{re.escape(PROMPT)}", text):
        return section
    question = QUESTION.match(heading)
    label = question[1] if question else f"{family}: {re.sub(r' [(].*', '', heading)}"
    cell = nbformat.from_dict(answer_cell(label) | {"source": PROMPT})
    rest = [each for each in section if each.source != PROMPT]
    ends = (n for n, each in enumerate(rest) if _HELP.match(each.source) or is_vote(each))
    place = next(ends, len(rest))
    return [*rest[:place], cell, *rest[place:]]


def is_vote(cell: NotebookNode) -> bool:
    return cell.source.startswith("**Vote.**")


def set_slides(cells: list[NotebookNode]) -> None:
    """Fill each slide in turn. A vote has one to itself, so that nothing gives it away."""
    used = math.inf
    for cell in cells:
        is_text, kind = cell.cell_type == "markdown", "-"
        if is_text and (_HELP.match(cell.source) or cell.source == PROMPT):
            kind = "skip"
        else:
            used += height_of(cell)
            if used > ROOM or is_vote(cell) or (is_text and HEADING.match(cell.source)):
                kind, used = "slide", ROOM if is_vote(cell) else height_of(cell)
        cell.metadata["slideshow"] = {"slide_type": kind}


def prepared(book: NotebookNode, *, is_lesson: bool) -> NotebookNode:
    book = deepcopy(book)
    book.cells[0].source = book.cells[0].source.partition("\n\n<style>")[0]
    if names := Notebook.of(book).exercises:
        parts, family = sections(list(cut(book.cells))), names[0].partition(".")[0]
        book.cells = [cell for part in parts for cell in with_answer_cell(part, family)]
    if is_lesson:
        book.cells[0].source += f"\n\n{STYLE}"
        set_slides(book.cells)
        book.metadata["rise"] = RISE
    return book


def prepare(path: Path) -> None:
    book = nbformat.read(path, as_version=4)
    if Notebook.of(book).has_answers:
        sys.exit(f"{path} holds answers, which would go into every hand-out.")
    if (new := prepared(book, is_lesson=path.name[0].isdigit())) != book:
        nbformat.write(new, path)


def record() -> dict[str, str]:
    """The checksum of each file that git tracks. A stray file is then never handed out."""
    tracked = subprocess.check_output(
        ["git", "ls-files", "*.ipynb", "*.cs[sv]"], cwd=LESSONS, text=True
    )
    books = {name: Notebook.read(LESSONS / name) for name in tracked.splitlines()}
    return {name: book.checksum if book else "" for name, book in books.items()}


def main() -> None:
    for name, checksum in record().items():
        if checksum:
            prepare(LESSONS / name)
    (LESSONS / "shipped.json").write_text(json.dumps(record(), indent=1) + "\n", "utf-8")


if __name__ == "__main__":
    main()
