"""What was released keeps working. The files beside this one were recorded at commit 109753c."""

import json
import re

import pytest
from pandas.testing import assert_frame_equal

import ldtools as ld
import ldwidgets
from ldwidgets import cli
from lesson_steps import verdicts_of
from released.surface import FOLDER, LESSONS, describe, lesson_code, resolve, saved_explorer


def recorded(name):
    return json.loads((FOLDER / name).read_text(encoding="utf-8"))


SURFACE, LESSON_CODE = recorded("surface.json"), recorded("lessons.json")
EXERCISES = [f"{lesson:02}.{number}" for lesson in range(14) for number in (1, 2, 3)]


def broken_arguments(old, new):
    """The old arguments that are gone, moved or changed, and the new ones that are required."""
    positional = [each for each in old if each.startswith("positional")]
    moved = [each for place, each in enumerate(positional) if new[place : place + 1] != [each]]
    required = [each for each in new if each not in old and not re.search("=|^var_", each)]
    return sorted({*moved, *required, *(each for each in old if each not in new)})


@pytest.mark.parametrize(
    "new",
    [
        ["positional_or_keyword b=1", "positional_or_keyword a"],
        ["positional_or_keyword a", "positional_or_keyword b=2"],
        ["positional_or_keyword a", "keyword_only b=1"],
        ["positional_or_keyword a", "positional_or_keyword b=1", "keyword_only c"],
    ],
)
def test_a_break_in_the_arguments_is_noticed(new):
    old = ["positional_or_keyword a", "positional_or_keyword b=1"]
    assert broken_arguments(old, new)
    assert not broken_arguments(old, [*old, "keyword_only c=None"])


@pytest.mark.parametrize("path", SURFACE)
def test_a_released_name_keeps_its_module_arguments_members_and_traits(path):
    thing, old = resolve(path), SURFACE[path]
    new = describe(thing)
    if "module" in old:
        assert resolve(f"{old['module']}.{thing.__name__}") is thing
    if "arguments" in old:
        assert not broken_arguments(old["arguments"], new["arguments"])
    assert set(old.get("traits", [])) <= set(new.get("traits", []))
    for name, arguments in old.get("members", {}).items():
        assert not broken_arguments(arguments or [], new["members"][name] or []), name


@pytest.mark.parametrize("exercise", EXERCISES)
def test_a_released_exercise_is_still_checked(exercise):
    assert ldwidgets.check(exercise, ...).status == "blank"


def changed_lessons():
    """Code that is as released is run by nbval and by the tests of the lessons."""
    return [name for name, steps in LESSON_CODE.items() if lesson_code(LESSONS / name) != steps]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", changed_lessons())
def test_a_students_old_copy_runs_and_its_solutions_are_right(name, monkeypatch):
    monkeypatch.chdir(LESSONS)
    unchanged = {source for _, source in lesson_code(LESSONS / name)}
    # Its studies need only run, so they take few replicates.
    steps = [
        (
            kind,
            re.sub(r"replicates=\d+", "replicates=3", source)
            if source not in unchanged
            else source,
        )
        for kind, source in LESSON_CODE[name]
    ]
    names = [exercise for exercise in EXERCISES if exercise[:2] == name[:2]]
    verdicts = verdicts_of(steps, lambda source: source not in unchanged)
    assert verdicts == {"blank": names, "right": names, "wrong": []}


@pytest.mark.parametrize(
    "arguments",
    [
        ["--help"],
        ["--version"],
        ["warm"],
        ["lessons"],
        ["lessons", "here"],
        ["lab"],
        ["lab", "here", "--port=9000"],
        ["lab", "--no-browser", "here"],
    ],
    ids=" ".join,
)
def test_a_released_command_line_works(arguments, tmp_path, monkeypatch):
    passed_on = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(ld, "warm", lambda: None)
    monkeypatch.setattr(cli, "open_lab", lambda _, flags: passed_on.extend(flags) or 0)
    try:
        code = cli.main(arguments)
    except SystemExit as stop:
        code = stop.code
    assert code == 0
    if arguments[0] in ("lab", "lessons"):
        folder = "here" if "here" in arguments else "ldtools-lessons"
        assert set(LESSON_CODE) <= {each.name for each in (tmp_path / folder).iterdir()}
        assert passed_on == [word for word in arguments if word.startswith("-")]


def test_a_saved_table_opens_whole_and_is_written_alike_today(tmp_path):
    old = ld.read_table(FOLDER / "level_set.csv")
    assert old.shape == (40, 5)
    new = ld.read_table(saved_explorer().save(tmp_path / "new.csv"))
    assert_frame_equal(new[old.columns], old, rtol=1e-12)
    assert ldwidgets.LevelSetExplorer(old).error is None


@pytest.mark.parametrize(("name", "columns"), recorded("columns.json").items())
def test_a_saved_table_keeps_its_columns(name, columns):
    assert list(getattr(ldwidgets, name)().table())[: len(columns)] == columns
