"""Students' copies of each release's lessons still run, are still checked, and can be renewed."""

import re

import nbformat
import pytest

import ldwidgets
from ldwidgets import cli
from lesson_steps import verdicts_of
from released.surface import LESSONS, each_file, label, lesson_code, recorded

COPIES = ("lessons/*.ipynb", "handout/*.ipynb")


def exercises_in(path):
    code = "\n".join(source for kind, source in lesson_code(path) if kind == "cell")
    return re.findall(r'\bcheck\(\s*"([^"]+)"', code)


def sources(path):
    return [cell.source for cell in nbformat.read(path, as_version=4).cells]


@pytest.mark.parametrize(
    "exercise", sorted({name for path in recorded(*COPIES) for name in exercises_in(path)})
)
def test_a_released_exercise_is_still_checked(exercise):
    assert ldwidgets.check(exercise, ...).status == "blank"


def changed_copies():
    """Code that is as released is run by nbval and by the tests of the lessons."""
    paths = recorded(*COPIES)
    return [path for path in paths if lesson_code(path) != lesson_code(LESSONS / path.name)]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")  # An old copy may earn a newer warning.
@pytest.mark.parametrize("path", changed_copies(), ids=label)
def test_a_students_old_copy_runs_and_its_solutions_are_right(path, monkeypatch):
    monkeypatch.chdir(LESSONS)
    verdicts = verdicts_of(lesson_code(path), lambda _: True, cumulative=path.match("project-*"))
    names = sorted(exercises_in(path))
    assert {status: sorted(found) for status, found in verdicts.items()} == {
        "blank": names,
        "right": [] if path.parent.name == "handout" else names,
        "wrong": [],
    }


def answered(path, folder, **stamp):
    """A recorded lesson in a student's folder, with an answer written in it."""
    book = nbformat.read(path, as_version=4)
    blank = next(cell for cell in book.cells if cell.cell_type == "code" and "..." in cell.source)
    blank.source = blank.source.replace("...", "'my answer'")
    book.metadata.get("ldtools", {}).update(stamp)
    nbformat.write(book, folder / path.name)
    return folder / path.name


@each_file("*/03-*.ipynb")
def test_an_outdated_copy_is_renewed_in_kind_and_its_answers_are_kept(path, tmp_path):
    # The edition is changed, so that the copy is out of date even while the lesson is as released.
    copy = answered(path, tmp_path, edition="0" * 12)
    work = copy.read_bytes()
    assert cli.main(["lessons", str(tmp_path)]) == 0
    assert copy.read_bytes() == work
    assert cli.main(["lessons", str(tmp_path), "--update"]) == 0
    assert copy.with_suffix(".old.ipynb").read_bytes() == work
    if path.parent.name == "handout":
        assert lesson_code(copy) == [
            step for step in lesson_code(LESSONS / path.name) if step[0] == "cell"
        ]
        assert not any(b"<summary>Solution" in each.read_bytes() for each in tmp_path.iterdir())
    else:
        assert sources(copy) == sources(LESSONS / path.name)


@each_file("lessons", "handout")
def test_an_update_renews_just_the_copies_whose_lessons_have_changed(path, tmp_path):
    mine, fresh = tmp_path / "mine", tmp_path / "fresh"
    mine.mkdir()
    cli.main(["lessons", str(fresh), *["--no-solutions"] * (path.name == "handout")])
    work = {old: answered(old, mine).read_bytes() for old in path.glob("[0-9]*.ipynb")}
    assert work
    assert cli.main(["lessons", str(mine), "--update"]) == 0
    for old, contents in work.items():
        is_current = sources(old) == sources(fresh / old.name)
        kept = mine / (old.name if is_current else f"{old.stem}.old.ipynb")
        assert kept.read_bytes() == contents, old.name
