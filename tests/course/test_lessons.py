"""The lessons' form, and their exercises. nbval checks their outputs."""

import re
from pathlib import Path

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


# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "00.1": (2, "divide"),
    "00.2": (0.2, "2 components"),
    "00.3": ([54, 80], "order"),
    "01.1": (3 / 16, "both orders"),
    "01.2": (lambda data, x, tau: 0.9, "too large"),
    "01.3": (0.01, "too small"),
    "02.1": (1.93, "lens"),
    "02.2": (0.0083, "sign"),
    "02.3": (16_000, "on the line"),
    "03.1": (1.522, "radius"),
    "03.2": (0.05, "Raise"),
    "03.3": (0.002, "not 4"),
    "04.1": (4 / 3, "plain mean"),
    "04.2": (0.2, "Smooth more"),
    "04.3": (0, "Halfway"),
    "05.1": ([1, 1, 2, 2, 2], "higher"),
    "05.2": (0.02, "on the line"),
    "05.3": (2, "Raise"),
    "06.1": (0.2, "Subtract"),
    "06.2": (lambda births, merges, alpha: np.sum(births >= alpha), "have merged"),
    "06.3": ([0.5, 0.9], "too large"),
    "07.1": (0.6, "cost"),
    "07.2": (0.683, "mass"),
    "07.3": (0.9, "too large"),
    "08.1": (0.393, "mass"),
    "08.2": (8 * np.pi, "square root"),
    "08.3": ([-1.2, -1.2], "too small"),
    "09.1": (4000, "square root"),
    "09.2": (0.513, "variable itself"),
    "09.3": (lambda t, heights: heights.max(), "height"),
    "10.1": (1 / 4, "twice"),
    "10.2": (1 / 3, "flatter"),
    "10.3": (8, "cube root"),
    "11.1": (4 / 5, "fewer"),
    "11.2": (lambda values, k: np.log(np.sort(values)[-k:]).mean(), "threshold"),
    "11.3": (0.1 * 4**-0.5, "1/gamma"),
    "12.1": (0.0027, "rate"),
    "12.2": (0.0027, "rank"),
    "12.3": (0, "empirical"),
    "13.1": (4.3667, "thousands"),
    "13.2": (193.9, "codes"),
    "13.3": (1, "too small"),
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
