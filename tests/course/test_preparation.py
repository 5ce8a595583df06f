"""Every notebook has its cells for answers, its slides and its votes, and is listed as shipped."""

import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from ldwidgets._course.copying import shipped_lessons
from ldwidgets._course.editions import PROMPT, Notebook
from released.surface import LESSONS
from scripts.prepare_lessons import prepared

REMEDY = "Add the notebook to git, and run `python -m scripts.prepare_lessons`."


def fold(title):
    return f"<details><summary>{title}</summary>\n\nSo.\n\nAnd so.\n\n</details>"


@pytest.mark.parametrize("path", sorted(LESSONS.glob("[0-9p]*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_is_prepared_and_listed(path):
    book = nbformat.read(path, 4)
    is_prepared = prepared(book, is_lesson=path.name[0].isdigit()) == book
    assert is_prepared, REMEDY
    assert shipped_lessons().get(path) == Notebook.read(path).checksum, REMEDY
    texts = [cell.source for cell in book.cells]
    assert texts.count(PROMPT) >= sum("<summary>Model answer" in text for text in texts)


def test_preparing_parts_the_folds_adds_a_cell_and_keeps_solutions_off_the_slides():
    folds = [fold(title) for title in ("Hint", "Solution", "Model answer")]
    cells = [
        new_markdown_cell("# Title\n\n### Exercise 01.1\n\nWhy?"),
        new_code_cell('check("01.1", ...)'),
        new_markdown_cell("\n".join(folds) + "\n\n## Recap\n\nSo."),
    ]
    book = prepared(new_notebook(cells=cells), is_lesson=True)
    assert [cell.source for cell in book.cells[3:]] == [PROMPT, *folds, "## Recap\n\nSo."]
    kinds = [cell.metadata.slideshow.slide_type for cell in book.cells]
    assert kinds == ["slide", "slide", "-", *["skip"] * 4, "slide"]
    assert prepared(book, is_lesson=True) == book


def test_each_misconception_is_a_vote_that_comes_before_its_demonstration():
    page = (LESSONS.parent / "docs/teaching.md").read_text("utf-8")
    listed = re.findall(r"^\| ([^|]+) \| (\d\d) \|", page.partition("## Misconceptions")[2], re.M)
    found = []
    for path in LESSONS.glob("[0-9]*.ipynb"):
        cells = nbformat.read(path, 4).cells
        for place, cell in enumerate(cells):
            if belief := cell.metadata.get("ldtools", {}).get("vote"):
                found.append((belief, path.name[:2]))
                after = next(c for c in cells[place:] if not c.source.startswith("**Vote.**"))
                assert after.cell_type == "code" or after.source.startswith("### Exercise")
    assert listed
    assert sorted(found) == sorted(listed)
