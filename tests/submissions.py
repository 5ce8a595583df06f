"""Lessons as students would hand them in."""

import re

import nbformat

SOLUTION = re.compile(r"<summary>Solution.*?```python\n(.*?)```", re.S)
CHECKED = re.compile(r'\bcheck\(\s*"([^"]+)"')


def solutions_of(lesson):
    """The code of each solution, by its exercise."""
    text = "\n".join(cell.source for cell in nbformat.read(lesson, 4).cells)
    return {CHECKED.findall(code)[-1]: code for code in SOLUTION.findall(text)}


def fill_in(book, answers):
    """Write each answer's code in the place of the line that checks its exercise."""
    for cell in book.cells:
        found = CHECKED.search(cell.source) if cell.cell_type == "code" else None
        if found and found[1] in answers:
            cell.source = cell.source[: found.start()] + answers[found[1]]
    return book


def save(book, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(book, path)
    return path
