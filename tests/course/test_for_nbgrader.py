"""The form of the source notebooks. The round trip itself is in `extras/`."""

import ast

import nbformat

from ldwidgets import cli
from released.surface import LESSONS
from submissions import solutions_of


def test_each_exercise_is_a_solution_and_then_a_test_of_what_it_defines(tmp_path):
    assert cli.main(["lessons", str(tmp_path), "--nbgrader"]) == 0
    assert (tmp_path / "source/13-your-own-data/penguins-field-sheet.csv").exists()
    for path in [*LESSONS.glob("[0-9]*.ipynb"), *LESSONS.glob("project-*.ipynb")]:
        book = nbformat.read(tmp_path / "source" / path.stem / path.name, 4)
        cells = {c.metadata.nbgrader.grade_id: c for c in book.cells if "nbgrader" in c.metadata}
        for name, solution in solutions_of(path).items():
            work, test = (cells[f"{kind}_{name.replace('.', '_')}"] for kind in ("work", "check"))
            code, _, checked = solution.strip().rpartition("check(")
            assert f"### BEGIN SOLUTION\n{code.strip()}\n### END SOLUTION" in work.source
            assert checked in test.source
            assert test.metadata.nbgrader.locked
            ast.parse(f"{work.source}\n{test.source}")


def test_a_source_that_the_lecturer_has_edited_is_kept(tmp_path, capsys):
    (path := tmp_path / "source/03-level-sets/03-level-sets.ipynb").parent.mkdir(parents=True)
    path.write_text("mine")
    assert cli.main(["lessons", str(tmp_path), "--nbgrader", "--only", "03", "04"]) == 0
    assert path.read_text() == "mine"
    assert "kept 1" in capsys.readouterr().out
