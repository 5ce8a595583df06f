"""The lessons' form, and their exercises. nbval checks their outputs."""

import re
from pathlib import Path
from runpy import run_path

import nbformat
import numpy as np
import pytest

from ldwidgets import check
from ldwidgets.exercises._judging import EXERCISES
from lesson_steps import verdicts_of
from released.surface import lesson_code

FOLDER = Path(__file__).parents[2] / "notebooks"


def each_of(pattern):
    return pytest.mark.parametrize("path", sorted(FOLDER.glob(pattern)), ids=lambda path: path.stem)


WRONG = {
    name: entry
    for path in sorted(Path(__file__).parent.glob("lessons/test_*.py"))
    for name, entry in run_path(str(path))["WRONG"].items()
}


@each_of("*.ipynb")
def test_a_lesson_is_saved_run_small_and_linked(path):
    book = nbformat.read(path, as_version=4)
    code = [cell for cell in book.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert max(len(cell.source.splitlines()) for cell in code) <= 15
    assert "widgets" not in book.metadata
    assert path.stat().st_size < 620_000
    text = "\n".join(cell.source for cell in book.cells if cell.cell_type == "markdown")
    links = re.findall(r"\]\(([^)]+\.(?:ipynb|md))\)", text)
    assert links
    # The lessons are copied out without the rest of the project.
    assert set(links) <= {each.name for each in FOLDER.iterdir()}


@each_of("[0-9]*.ipynb")
def test_each_exercise_opens_blank_and_its_solution_is_right(path, monkeypatch):
    monkeypatch.chdir(FOLDER)
    verdicts = verdicts_of(lesson_code(path))
    names = [name for name in WRONG if name.startswith(path.name[:2])]
    assert len(names) >= 3
    assert verdicts == {"blank": names, "right": names, "wrong": []}


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_answer_is_told_what_is_off(name):
    answer, advice = WRONG[name]
    verdict = check(name, answer)
    assert verdict.status == "wrong"
    assert advice in verdict.message
    assert set(WRONG) == set(EXERCISES)


@pytest.mark.parametrize("name", WRONG)
@pytest.mark.parametrize("answer", ["<b>", np.nan, -1, {}, np.ones((3, 3)), lambda: 1 / 0])
def test_nonsense_is_wrong_and_raises_nothing(name, answer):
    verdict = check(name, answer)
    assert verdict.status == "wrong"
    assert "<b>" not in verdict._repr_html_()
