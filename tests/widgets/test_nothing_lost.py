"""In every explorer the user's data stay theirs, Reset is whole, and memory is freed."""

import errno
import gc
import os
import subprocess
import sys
import weakref
from xml.etree import ElementTree

import ipywidgets
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import ldtools as ld
import ldwidgets
from controls import control, drag, pixels, run_code, slide, upload
from ldwidgets import LevelSetExplorer

WITH_DATA = [
    "Depth",
    "Localization",
    "LevelSet",
    "Map",
    "Flow",
    "ModeDiagram",
    "ExcessMass",
    "Tail",
    "own",
]
ALL = [*WITH_DATA, "CubeRoot", "Rate"]


def each_of(kinds):
    """The quick tests take one built-in explorer and one of a lecturer's, and the slow ones all."""
    slow = {kind: () if kind in ("LevelSet", "own") else pytest.mark.slow for kind in kinds}
    return pytest.mark.parametrize("kind", [pytest.param(k, marks=m) for k, m in slow.items()])


def draw(ax, data, width):
    ld.plot.points(data, ax=ax)
    return f"The sum is {width * data.to_numpy().sum():.6f}."


def make(kind, *data, **traits):
    if kind == "own":
        return ldwidgets.explore(draw, *data, width=(1, 2.0), **traits)
    return getattr(ldwidgets, f"{kind}Explorer")(*data, **traits)


def specimens():
    values = ld.distributions.normal(3).sample(40, rng=0).round(2)
    table = pd.DataFrame(values * [1, 1.5, 2] + 20, columns=["wing", "tail", "beak"]).round(2)
    return table.assign(barcode=123456789012345678 + np.arange(40), is_male=[True, False] * 20)


def cells(path):
    return pd.read_csv(path, dtype=str, keep_default_na=False)


@each_of(WITH_DATA)
def test_the_code_changes_no_variable_and_gives_the_caption_every_time(kind):
    table = specimens().set_axis(range(100, 60, -1))
    table.iloc[5, 0] = np.nan
    mine = {name: object() for name in ("ld", "plt", "table", "rows", "result", "view", "tau")}
    before = table.copy()
    explorer = make(kind, table, standardize=True, edits={0: (21, 22), 1: None, 40: (19, 19)})
    for _ in range(2):
        run_code(explorer, data=table, draw=draw, **mine)
    pd.testing.assert_frame_equal(table, before)


@each_of(ALL[:-3] + ALL[-2:])
def test_the_code_is_the_very_call_that_the_explorer_makes(kind, monkeypatch):
    explorer = make(kind)
    name, calls = type(explorer).draw.__name__, []
    code = explorer.code()
    monkeypatch.setattr(
        ld.plot, name, lambda *rows, **options: calls.append((rows, options)) or 1 / 0
    )
    with pytest.raises(ZeroDivisionError):
        exec(code, {})
    ((rows, options),) = calls
    for coded, own in zip(rows, explorer._rows(), strict=True):
        pd.testing.assert_frame_equal(coded, own)
    usual = {name: each.default for name, each in explorer._parameters.items()}
    for name, value in explorer.arguments().items():
        coded = options.get(name, usual[name])
        assert getattr(coded, "source", coded) == getattr(value, "source", value), name


def test_a_tables_own_columns_are_saved_as_they_came_after_an_edit(tmp_path):
    table = specimens().assign(tag="00007", count=3, single=np.float32(0.1), minus="-4")
    table = table.assign(day=pd.Timestamp("2020-01-31"), wing=table.wing.round().astype(int))
    explorer = LevelSetExplorer(table.set_index("barcode"), edits={0: (20.5, 20), 40: (21, 21)})
    saved = cells(explorer.save(tmp_path / "a.csv"))
    table.to_csv(tmp_path / "own.csv", index=False)
    pd.testing.assert_frame_equal(saved[list(table)][1:40], cells(tmp_path / "own.csv")[1:])
    assert saved.loc[[0, 40], ["wing", "count"]].to_numpy().tolist() == [
        ["20.5", "3"],
        ["21.0", ""],
    ]
    assert explorer.table()["barcode"][:40].tolist() == table["barcode"].tolist()


@each_of([kind for kind in WITH_DATA if kind != "Localization"])
def test_an_uploads_own_cells_are_saved_as_the_file_had_them(kind, tmp_path):
    own = specimens().astype(str).assign(tag=[f"{n:05}" for n in range(40)], price="1.50")
    own = own.assign(note=["NA", "None", "x", ""] * 10, gap=["-2.0", "?"] * 20)
    explorer = make(kind, n=30)
    upload(explorer, own.to_csv(index=False))
    explorer.edits = {40: (20, 20)}
    saved = cells(explorer.save(tmp_path / "a.csv"))
    assert saved[list(own)][:40].to_numpy().tolist() == own.to_numpy().tolist()


def test_each_level_of_an_index_is_saved_under_its_own_name(tmp_path):
    table = specimens().assign(site="007", day=pd.Timestamp("2020-01-31"))
    explorer = LevelSetExplorer(table.set_index(["site", "day", "barcode"]), edits={40: (21, 21)})
    saved = cells(explorer.save(tmp_path / "a.csv"))
    assert saved.iloc[1, :4].to_dict() == {
        "row": "1",
        "site": "007",
        "day": "2020-01-31",
        "barcode": "123456789012345679",
    }


@pytest.mark.parametrize("width", [1, 2, 3])
def test_a_table_saved_from_an_array_opens_without_a_question(width, tmp_path):
    values = specimens().to_numpy(dtype=float)[:, :width]
    for kind in ("LevelSet", "ExcessMass"):
        saved = ld.read_table(make(kind, values).save(tmp_path / "a.csv"))
        assert_array_equal(saved[[str(column) for column in range(width)]], values)


@pytest.mark.parametrize("name", ["a.csv", "a.png", "a.svg", "a.gif"])
def test_a_save_that_fails_leaves_no_file(name, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    explorer = ldwidgets.RateExplorer(dpi=40)
    monkeypatch.setattr(os, "fsync", full)
    save = explorer.save if name != "a.gif" else lambda path: explorer.animate("n", path, frames=2)
    with pytest.raises(OSError, match="No space"):
        save(tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("kind", ["LevelSet", "own"])
def test_a_control_character_in_a_name_is_spelt_out_and_spoils_no_file(kind, tmp_path):
    explorer = make(kind, specimens().rename(columns={"wing": "wi\x01ng\x0b"}))
    assert explorer.figure.axes[0].get_xlabel() == r"wi\x01ng\x0b"
    assert ElementTree.parse(explorer.save(tmp_path / "a.svg")).getroot().tag.endswith("svg")


def state(explorer):
    sliders = [(each.low, each.high, each.position) for each in explorer.toolbar.sliders()]
    return explorer.caption, explorer.code(), sliders, pixels(explorer).tobytes()


def disturb(explorer):
    """Stretch the sliders, which makes the axes grow too."""
    for slider in explorer.toolbar.sliders():
        if slider.trait != "n":
            setattr(explorer, slider.trait, 1.3 * slider.high)
            slide(explorer, slider.trait, 0.2)


@each_of(ALL)
def test_reset_gives_what_the_explorer_opened_on(kind):
    explorer = make(kind)
    fresh = state(explorer)
    disturb(explorer)
    if kind in WITH_DATA:
        explorer.tool, explorer.edits = "move", {0: None}
    explorer.reset()
    assert state(explorer) == fresh


@each_of(WITH_DATA)
def test_reset_stays_on_the_chosen_columns_and_undoes_the_edits_of_all(kind):
    explorer = make(kind, specimens())
    explorer.edits = {0: None}
    explorer.y = "beak"
    assert "edits to other columns or samples are kept" in explorer.caption
    explorer.edits = {1: (30, 30)}
    disturb(explorer)
    explorer.reset()
    assert state(explorer) == state(make(kind, specimens(), y="beak"))
    explorer.y = "tail"
    assert explorer.edits == {}


def test_reset_stays_on_an_upload_and_in_a_sketch():
    explorer = LevelSetExplorer()
    for name in ("a.csv", "b.csv"):
        upload(explorer, specimens().to_csv(index=False), name)
    explorer.source = "a.csv"
    tau, explorer.tau = explorer.tau, 5
    explorer.reset()
    assert (explorer.source, explorer.tau) == ("a.csv", tau)
    explorer.source = "Sketch"
    drag(explorer, "add a point", 5, 5)
    explorer.reset()
    assert (explorer.source, explorer.edits, explorer.tool) == ("Sketch", {0: (5, 5)}, "add")


@pytest.mark.parametrize("kind", ["ExcessMass", "Tail"])
def test_an_upload_whose_first_columns_are_collinear_opens_on_others(kind):
    table, explorer = specimens(), make(kind, n=30)
    table.insert(1, "twice", 2 * table["wing"])
    assert "first two could not be" in upload(explorer, table.to_csv(index=False))
    assert (explorer.x, explorer.y, explorer.error) == ("wing", "tail", None)
    assert "twice" in dict(control(explorer, "y").options)


@each_of(ALL)
def test_a_closed_explorer_is_freed_with_all_its_widgets(kind):
    before = set(ipywidgets.widgets.widget._instances)
    explorer = make(kind, *[specimens() + 1] * (kind in WITH_DATA))
    if kind in WITH_DATA:
        upload(explorer, "x;y\n1.250;1\n2.500;3\n4.100;2\n")  # It brings buttons of its own.
    parts = [explorer, explorer.figure, *([explorer._source()] if kind in WITH_DATA else [])]
    alive = [weakref.ref(part) for part in parts]
    explorer.close()
    del explorer, parts
    gc.collect()
    assert [each() for each in alive] == [None] * len(alive)
    assert set(ipywidgets.widgets.widget._instances) <= before


def test_equal_tables_share_one_copy_and_a_changed_one_gets_its_own():
    table = specimens()
    first, second = LevelSetExplorer(table), ldwidgets.DepthExplorer(table.copy())
    table.iloc[0, 2] = 0
    assert first._source() is second._source() is not LevelSetExplorer(table)._source()
    assert first.table()["beak"][0] == specimens()["beak"][0]


def test_an_older_explorer_lets_go_of_its_figure_and_wakes_as_it_was(tmp_path):
    dragged, saved, kept = (LevelSetExplorer(dpi=50) for _ in range(3))
    before, axes, own = pixels(saved), weakref.ref(saved.figure.axes[0]), kept.figure
    message = {"grip": "spot", "index": 0, "places": [[0.3, 0.5]], "is_last": True}
    for _ in range(3):
        LevelSetExplorer(dpi=20)
    gc.collect()
    assert (axes(), len(own.axes), len(saved.table())) == (None, 3, 272)
    dragged.canvas.image.receive(message)
    assert dragged.point is not None
    assert "Cluster tree" in saved.save(tmp_path / "a.svg").read_text("utf-8")
    assert_array_equal(pixels(saved), before)


def test_any_number_of_explorers_in_use_keep_their_backgrounds():
    explorers = [ldwidgets.RateExplorer(dpi=20) for _ in range(5)]
    ldwidgets.link(explorers, "n")
    stages = [each.canvas.stage for each in explorers]
    explorers[0].n = 200
    assert [each.canvas.stage for each in explorers] == stages
    assert [stage.n_backgrounds for stage in stages] == [1] * 5


RERUN = """
import numpy as np, pandas as pd, ldwidgets
table = pd.DataFrame(np.random.default_rng(0).normal(size=(500_000, 10)))
kept = [ldwidgets.LevelSetExplorer(table) for _ in range(40)]  # As a notebook's Out keeps them.
print(next(line for line in open("/proc/self/status") if line.startswith("VmHWM")).split()[1])
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="The peak is read from /proc.")
def test_forty_runs_of_a_cell_over_40_megabytes_stay_under_500():
    kilobytes = subprocess.run(
        [sys.executable, "-c", RERUN], check=True, capture_output=True
    ).stdout
    assert int(kilobytes) * 1024 < 500e6
