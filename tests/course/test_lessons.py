"""The form of the lessons and the projects, and their exercises. nbval checks their outputs."""

import ast
import re
import warnings
from pathlib import Path
from runpy import run_path

import nbformat
import numpy as np
import pytest

from doubts import STRAYS, WEAK_EVIDENCE
from ldtools import ScaleWarning
from ldwidgets import check
from ldwidgets.exercises._judging import EXERCISES
from lesson_steps import verdicts_of
from released.surface import lesson_code

FOLDER = Path(__file__).parents[2] / "notebooks"


def each_of(*patterns):
    paths = sorted(path for pattern in patterns for path in FOLDER.glob(pattern))
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


WRONG = {
    name: entry
    for path in sorted(Path(__file__).parent.glob("lessons/test_*.py"))
    for name, entry in run_path(str(path))["WRONG"].items()
}


FOLD = re.compile(r"<details><summary>([^<]*)</summary>\n\n(.*?)\n\s*\n\s*</details>", re.S)
LESSONS, PROJECTS = "[0-9]*.ipynb", "project-*.ipynb"
# The flippers and the wines' third cluster are close calls, and exercise 13.5 asks about a warning.
SOLUTIONS_WARN = {
    "07-excess-mass": WEAK_EVIDENCE,
    "13-your-own-data": STRAYS,
    "project-clusters": "is in doubt",
}


def sources(path, kind):
    return [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def prose(path):
    return "\n\n".join(sources(path, "markdown"))


def folds(path, title):
    return [body for name, body in FOLD.findall(prose(path)) if name == title]


def exercises_of(path):
    """The ids of all the exercises of a lesson, or of all the milestones of a project."""
    first = re.search(r'check\("(\w+\.)', "\n".join(sources(path, "code")))[1]
    return [name for name in WRONG if name.startswith(first)]


def unanswered(text):
    """The predictions and the lists of prompts that have fewer answers than questions."""
    text = FOLD.sub(lambda fold: f"<{fold[1]}>", text)
    found = []
    for part in re.split(r"(?=\*\*Predict|\*\*Try it)|^(?=#+ )", text, flags=re.M):
        if part.startswith(("**Predict", "**Try it")):
            questions = part.rpartition("<Answer>")[0]
            if part.count("<Answer>") < max(1, len(re.findall(r"^\d+\. ", questions, re.M))):
                found.append(part[:70])
    return found


@each_of("*.ipynb")
def test_a_notebook_is_saved_run_small_and_linked(path):
    book = nbformat.read(path, as_version=4)
    code = [cell for cell in book.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert [cell.source for cell in code if len(cell.source.splitlines()) > 15] == []
    assert [each for cell in code for each in cell.outputs if each.get("name") == "stderr"] == []
    assert "widgets" not in book.metadata
    assert path.stat().st_size < 620_000
    links = re.findall(r"\]\(([^)#]+\.(?:ipynb|md))[#)]", prose(path))
    assert links
    # The lessons are copied out without the rest of the project.
    assert set(links) <= {each.name for each in FOLDER.iterdir()}


@each_of("*.ipynb")
def test_folds_are_well_formed_and_every_prompt_has_its_answer(path):
    found = [fold for cell in sources(path, "markdown") for fold in FOLD.findall(cell)]
    assert len(found) == prose(path).count("<details") == prose(path).count("</details>")
    assert {title for title, _ in found} <= {"Answer", "Hint", "Solution", "Model answer"}
    assert unanswered(prose(path)) == []


@pytest.mark.parametrize(
    ("text", "n_unanswered"),
    [
        ("**Predict.** Why? @", 0),
        ("**Predict.** Why? **Predict.** How? @ @", 1),
        ("**Predict.** Why?\n## Next\n@", 1),
        ("**Try it.**\n1. Drag. @\n2. Drop. @", 0),
        ("**Try it.**\n1. Drag.\n2. Drop. @", 1),
    ],
)
def test_a_missing_answer_is_noticed(text, n_unanswered):
    answer = "<details><summary>Answer</summary>\n\nSo.\n\n</details>"
    assert len(unanswered(text.replace("@", answer))) == n_unanswered


@each_of(LESSONS, PROJECTS)
def test_every_solution_gives_its_reasons_and_then_one_block_of_code(path):
    for solution in folds(path, "Solution"):
        reasons, *blocks = solution.split("```python\n")
        assert len(reasons.split()) >= 10, solution
        assert len(blocks) == 1, solution
        assert ast.unparse(ast.parse(blocks[0].split("```")[0]).body[-1]).startswith("check(")
    assert len(folds(path, "Hint")) >= len(folds(path, "Solution")) >= 3
    assert folds(path, "Model answer")


@each_of(LESSONS)
def test_a_lesson_draws_predicts_explores_and_asks_for_a_function(path):
    code = sources(path, "code")
    assert any(f'draw("{path.name[:2]}.' in cell for cell in code)
    assert any(re.search(r"Explorer\(.*preset=", cell, re.S) for cell in code)
    assert any(re.search(r"def (\w+)\(.*check\(.*\b\1\b", cell, re.S) for cell in code)
    assert "**Predict.**" in prose(path)
    assert "**Try it.**" in prose(path)


@each_of(PROJECTS)
def test_a_project_ends_with_a_marking_guide_in_plain_sight(path):
    last = re.split(r"^## ", FOLD.sub("", prose(path)), flags=re.M)[-1]
    assert last.startswith("Marking guide")
    assert "|---" in last.replace(" ", "").replace(":", "")


@each_of(LESSONS, PROJECTS)
def test_each_exercise_opens_blank_and_its_solution_is_right(path, monkeypatch):
    monkeypatch.chdir(FOLDER)
    # nbval sees a project only while it is blank, so here every cell runs on the solutions.
    if is_project := path.match(PROJECTS):
        warnings.simplefilter("ignore", ScaleWarning)  # A project tries raw units on purpose.
    if earned := SOLUTIONS_WARN.get(path.stem):
        warnings.filterwarnings("ignore", f".*{earned}")
    verdicts = verdicts_of(lesson_code(path), lambda _: is_project, cumulative=is_project)
    names = sorted(exercises_of(path))
    assert len(names) >= 3
    assert {status: sorted(found) for status, found in verdicts.items()} == {
        "blank": names,
        "right": names,
        "wrong": [],
    }


def test_every_judge_belongs_to_a_notebook():
    paths = [*FOLDER.glob(LESSONS), *FOLDER.glob(PROJECTS)]
    assert sorted(name for path in paths for name in exercises_of(path)) == sorted(WRONG)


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
