"""The names, commands and saved tables of each release keep working."""

import json
import re
from functools import cache

import pytest
from pandas.testing import assert_frame_equal

import ldtools as ld
import ldwidgets
from ldwidgets import cli
from released.record import EDITS, save
from released.surface import RELEASES, describe, each_file, resolve


def each_entry(file):
    cases = [
        pytest.param(name, entry, id=f"{release.name}-{name}")
        for release in RELEASES
        for name, entry in json.loads((release / file).read_text(encoding="utf-8")).items()
    ]
    return pytest.mark.parametrize(("name", "old"), cases)


@cache
def opened(explorer):
    return explorer()


def broken_arguments(old, new):
    """The old arguments that are gone, moved or changed, and the new ones that are required."""
    # An argument that was required may gain a default.
    new = [bare if (bare := each.partition("=")[0]) in old else each for each in new]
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
    assert not broken_arguments(old, ["positional_or_keyword a=None", old[1]])


@each_entry("surface.json")
def test_a_released_name_keeps_its_module_arguments_members_and_traits(name, old):
    thing = resolve(name)
    new = describe(thing)
    if "module" in old:
        assert resolve(f"{old['module']}.{thing.__name__}") is thing
    if "arguments" in old:
        assert not broken_arguments(old["arguments"], new["arguments"])
    members = old.get("members", {})
    if "traits" in old:  # An explorer may make its attributes anywhere, so an instance is asked.
        explorer = opened(thing)
        assert [each for each in members if not hasattr(explorer, each)] == []
        assert set(old["traits"]) <= set(explorer.inputs) & set(explorer.trait_names())
    else:
        assert set(members) <= set(new.get("members", {}))
    for member, arguments in members.items():
        today = new["members"].get(member) or []
        assert arguments is None or not broken_arguments(arguments, today), member


@each_entry("explorers.json")
def test_a_released_explorer_keeps_its_columns_presets_and_controls(name, old):
    explorer = opened(getattr(ldwidgets, name))
    assert list(explorer.table())[: len(old["columns"])] == old["columns"]
    assert set(old.get("presets", [])) <= set(explorer.presets)
    assert [each for each in old.get("attributes", []) if not hasattr(explorer, each)] == []
    explorer.controls = old.get("controls")  # An unknown name raises.
    explorer.controls = None


@pytest.mark.parametrize(
    ("release", "line"),
    [
        pytest.param(release, line, id=f"{release.name}-{line}")
        for release in RELEASES
        for line in (release / "commands.txt").read_text(encoding="utf-8").splitlines()
    ],
)
def test_a_released_command_line_works(release, line, tmp_path, monkeypatch):
    passed_on = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(ld, "warm", lambda: None)
    monkeypatch.setattr(cli, "open_lab", lambda _, flags: passed_on.extend(flags) or 0)
    try:
        code = cli.main(line.split())
    except SystemExit as stop:
        code = stop.code
    assert code == 0
    if line.startswith(("lab", "lessons")):
        folder = tmp_path / ("here" if "here" in line else "ldtools-lessons")
        copies = {each.name: each.read_text(encoding="utf-8") for each in folder.iterdir()}
        assert {each.name for each in (release / "lessons").iterdir()} <= set(copies)
        has_solutions = any("<summary>Solution" in text for text in copies.values())
        assert has_solutions == ("--no-solutions" not in line)
        flags = [word for word in line.replace("--port ", "--port=").split() if word[0] == "-"]
        assert passed_on == [flag for flag in flags if flag not in ("--no-solutions", "--update")]


@each_file("*.csv")
def test_a_saved_table_opens_whole_and_is_written_alike_today(path, tmp_path):
    old = ld.read_table(path)
    assert old.shape == {"level_set.csv": (40, 5), "edited.csv": (40, 8)}[path.name]
    new = ld.read_table(save(path.name, tmp_path))
    assert_frame_equal(new[old.columns], old, rtol=1e-12)
    assert ldwidgets.LevelSetExplorer(old).error is None


@each_file("edited.csv")
def test_a_saved_table_keeps_its_moved_added_and_removed_points(path):
    table = ld.read_table(path).set_index("row")
    placed = {row: list(point) for row, point in EDITS.items() if point}
    assert list(table.index) == [0, 1, 2, *range(4, 41)]
    is_edited = table["edited"].astype(str) == "True"
    assert table.loc[is_edited, ["eruptions", "waiting"]].T.to_dict("list") == placed
    explorer = ldwidgets.LevelSetExplorer(ld.read_table(path))
    assert (explorer.x, explorer.y, len(explorer.table())) == ("eruptions", "waiting", 40)
