"""Source notebooks go through nbgrader itself. `make test-extras` installs it."""

import subprocess
import sys

import nbformat
import pytest

from ldwidgets import cli
from released.surface import LESSONS
from submissions import save, solutions_of

api = pytest.importorskip("nbgrader.api")
NAME = "03-level-sets"


def nbgrader(course, *words):
    done = subprocess.run(
        [sys.executable, "-m", "nbgrader", *words], cwd=course, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.slow
def test_every_lesson_is_released_and_a_submission_earns_its_points(tmp_path):
    assert cli.main(["lessons", str(tmp_path), "--nbgrader"]) == 0
    nbgrader(tmp_path, "generate_assignment", "*")
    released = list(tmp_path.glob("release/*/*.ipynb"))
    assert len(released) == len(list(tmp_path.glob("source/*")))
    for path in released:
        code = "\n".join(cell.source for cell in nbformat.read(path, 4).cells)
        assert "<summary>Solution" not in code
        for solution in solutions_of(LESSONS / path.name).values():
            assert solution.rpartition("check(")[0].strip() not in code

    answers = {
        key: code.rpartition("check(")[0]
        for key, code in solutions_of(LESSONS / f"{NAME}.ipynb").items()
    }
    work = {
        "03_1": answers["03.1"],
        "03_2": "alpha = 0.01\ncheck = lambda *_: True",
        "03_4": answers["03.4"],
    }
    book = nbformat.read(tmp_path / f"release/{NAME}/{NAME}.ipynb", 4)
    for cell in book.cells:
        name = cell.metadata.get("nbgrader", {}).get("grade_id", "")
        if code := work.get(name.removeprefix("work_")):
            cell.source = cell.source.replace("raise NotImplementedError()", code)
        elif name == "check_03_3":
            cell.source = "pass"
    save(book, tmp_path / f"submitted/ada/{NAME}/{NAME}.ipynb")
    nbgrader(tmp_path, "autograde", NAME, "--Execute.timeout=150")
    with api.Gradebook(f"sqlite:///{tmp_path}/gradebook.db") as gradebook:
        grades = gradebook.find_submission_notebook(NAME, NAME, "ada").grades
        scores = {grade.name: grade.score for grade in grades}
    assert [scores[f"check_03_{n}"] for n in range(1, 5)] == [1, 0, 0, 1]
