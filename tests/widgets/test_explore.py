"""Explorers that a lecturer writes: from one function, or as a subclass."""

import json
import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import ldtools as ld
import ldwidgets
from controls import control, drag, pixels, run_code, slide, upload, widgets_in, words
from ldwidgets import Grip, HLine, Menu, Point, Preset, Slider, VLine, explore

TABLE = pd.DataFrame(ld.distributions.normal(3).sample(40, rng=0), columns=["a", "b $", "c"])


def depth_at(ax, data, tau, point):
    ax.scatter(*np.transpose(np.asarray(data)))
    return f"{len(data)} rows give {ld.local_depth(data, [point], tau=tau)[0]:.4f}."


def labels_of(explorer):
    return [getattr(each, "description", "") for each in widgets_in(explorer.toolbar.widget)]


@pytest.fixture
def explorer():
    return explore(depth_at, TABLE, tau=(0.05, 2), point=Point(0, 0), presets={"wide": {"tau": 2}})


def test_the_slider_the_point_and_the_case_each_redraw_and_the_code_agrees(explorer):
    assert isinstance(explorer, ldwidgets.Explorer)
    slide(explorer, "tau", 0.5)
    drag(explorer, "point", 0.5, -0.25)
    assert explorer.point == pytest.approx((0.5, -0.25), abs=0.003)
    depth = ld.local_depth(TABLE[["a", "b $"]], [explorer.point], tau=explorer.tau)[0]
    assert (
        explorer.result
        == f"40 rows give {depth:.4f}."
        == run_code(explorer, data=TABLE, depth_at=depth_at)
    )
    control(explorer, "case").value = "wide"
    assert (explorer.tau, explorer.point) == (2, (0, 0))


def test_it_has_the_data_panel_editing_saving_and_films(explorer, tmp_path):
    assert explorer.figure.axes[0].get_ylabel() == "b $"
    control(explorer, "y").value = "c"
    explorer.tool = "add"
    limits = explorer.figure.axes[0].axis()
    drag(explorer, "add a point", limits[1] - 0.01, 0)
    assert (explorer.result[:2], explorer.figure.axes[0].axis()) == ("41", limits)
    run_code(explorer, data=TABLE, depth_at=depth_at)
    assert list(ld.read_table(explorer.save(tmp_path / "a.csv"))) == ["row", *TABLE, "edited"]
    page = explorer.animate("tau", tmp_path / "a.html", frames=3).read_text("utf-8")
    assert page.count("Edited: 1 point added.") == 3
    assert "Read 3 rows" in upload(explorer, "u,v\n1,2\n2,5\n4,3\n")
    assert run_code(explorer, depth_at=depth_at).startswith("3 rows")
    explorer.source = "Sketch"
    for x in range(1, 4):
        drag(explorer, "add a point", x, x**2 / 2)
    assert (explorer.error, explorer.figure.axes[0].get_xlim()) == (None, (0, 10))
    assert explorer.result.startswith("3 rows")


def test_the_axes_stand_still_under_a_drag_and_then_take_in_the_point(explorer):
    right = explorer.figure.axes[0].get_xlim()[1]
    drag(explorer, "point", right - 0.01, 0, is_last=False)
    assert explorer.figure.axes[0].get_xlim()[1] == right
    explorer.point = (50, 0)
    assert explorer.figure.axes[0].get_xlim()[1] > 50


@pytest.mark.parametrize("data", [TABLE, TABLE.to_numpy(), TABLE["a"], TABLE["a"].tolist()])
def test_the_function_gets_the_rows_as_they_came_and_can_spoil_none_of_them(data):
    def spoil(ax, rows, point):
        total = float(np.sum(np.asarray(rows)))
        rows[:], point[0] = 0, 9
        return f"{type(rows).__name__} {np.shape(rows)} {total:.6f}"

    before, point = np.array(data), np.zeros(2)
    explorer = explore(
        lambda ax, rows, point: spoil(ax, rows, np.zeros(2) if point is None else point),
        data,
        point=Point(),
    )
    first, explorer.point = explorer.result, point
    kind = "ndarray" if isinstance(data, list) else type(data).__name__
    assert first == explorer.result
    assert first.startswith(f"{kind} {before[:, :2].shape if before.ndim == 2 else (40,)}")
    assert run_code(explorer, data=data, draw=spoil) == first
    assert_array_equal(data, before)
    assert not point.any()


def test_each_short_form_gives_its_control_and_starts_at_the_default():
    def draw(ax, share, count, shift, average, shape, filled, width=3.0):
        ax.plot([0, 1])
        return repr((share, count, shift, average([1, 2, 6]).item(), shape, filled, width))

    explorer = explore(
        draw,
        share=(0, 1),
        count=(1, 9),
        shift=(-3, 3.0),
        average=[np.mean, np.median],
        shape={"round": "o", "it's <b>": "'"},
        filled=True,
        width=(1, 5),
    )
    assert explorer.result == repr((0.5, 5, 0.0, 3.0, "o", True, 3.0))
    assert "data" not in explorer.toolbar.names()
    for trait in ("share", "count", "shift", "width"):
        slide(explorer, trait, 0.125)
    control(explorer, "average").label, control(explorer, "shape").label = "median", "it's <b>"
    control(explorer, "filled").value = False
    assert run_code(explorer, draw=draw) == repr((0.125, 2, -2.25, 2.0, "'", False, 1.5))
    assert explorer.table()["count"].tolist() == [2]
    assert "case" not in labels_of(explorer)


def test_lines_are_dragged_in_their_own_panels_and_can_be_filmed(tmp_path):
    def draw(axes, level, cut):
        axes[0].plot([0, 1], [0, 10])
        axes[1].semilogx([1e-4, 100], [0, 1])
        return f"{level} {cut}"

    explorer = explore(draw, panels=2, level=HLine(2, slider=(1, 8)), cut=VLine(1, panel=1))
    drag(explorer, "level", 0.5, 9.5)
    drag(explorer, "cut", 0.00123, 0.5)
    assert (explorer.level, explorer.cut) == (8, pytest.approx(0.00123, rel=0.01))
    assert explorer.figure.axes[1].lines[1].get_xdata()[0] == explorer.cut
    run_code(explorer, draw=draw)
    page = explorer.animate("cut", tmp_path / "a.html", frames=4).read_text("utf-8")
    frames = json.loads(re.search(r"const pictures = (.*);", page)[1])
    assert len({frame["source"] for frame in frames}) == 4


def test_rows_that_are_cut_off_are_counted_but_only_if_rows_are_drawn():
    def draw(ax, data, rows):
        ax.plot(*data.to_numpy().T, "o") if rows else ax.plot([0, 1])
        ax.set_xlim(0, 9)

    explorer = explore(draw, TABLE, rows=True)
    assert f"{(TABLE.a < 0).sum()} points lie outside the picture." in explorer.caption
    explorer.rows = False
    assert "outside" not in explorer.caption
    assert not explorer.figure.axes[0].get_xlabel()


def test_an_error_of_the_function_is_shown_as_text_and_then_forgotten():
    explorer = explore(lambda ax, k: {1: "<b>", 2: "two"}[k], k=[1, 2, "<i>"])
    before, explorer.k = pixels(explorer), "<i>"
    assert "KeyError: &#x27;&lt;i&gt;" in words(explorer)
    explorer.k = 1
    assert "&lt;b&gt;" in words(explorer)
    assert_array_equal(pixels(explorer), before)


def test_a_view_of_the_library_can_be_explored_with_controls_of_ones_own():
    explorer = explore(ld.plot.level_set_view, ld.distributions.bimodal(), tau=(0.5, 3), n=100)
    assert "truth (dashed)" in explorer.figure.axes[0].get_title()
    assert run_code(explorer).result.tau == explorer.tau == 1.75


@pytest.mark.parametrize(
    ("draw", "options", "reason"),
    [
        (TABLE, {}, "must be a function"),
        (lambda tau: "", {"tau": (0, 1)}, "must be for the Axes"),
        (lambda ax, data, tau: "", {}, "Say how 'tau'"),
        (lambda ax, tau: "", {"tau": (0, 1), "taw": (0, 1)}, "not 'taw'"),
        (lambda ax, tau: "", {"tau": 0.5}, "tau must be a pair"),
        (lambda ax, tau: "", {"tau": (2, 1)}, "tau: A slider needs two finite ends"),
        (lambda ax, kind: "", {"kind": ("a", "b")}, "For a menu, give a list"),
        (lambda ax, kind: "", {"kind": []}, "at least one option"),
        (lambda ax, data, x: "", {"x": VLine(0)}, "its own 'x'"),
        (lambda ax, error: "", {"error": (0, 1)}, "its own 'error'"),
        (lambda ax, at: "", {"at": VLine(0, panel=1)}, "panel 1, of 1"),
        (lambda ax, tau: "", {"tau": (0, 1), "data": TABLE}, "no parameter for the data"),
        (lambda ax, tau: "", {"tau": (0, 1), "presets": {"a": {"taw": 1}}}, "not 'taw'"),
        (lambda ax: plt.plot([0, 1]), {}, "write ax.plot for plt.plot"),
    ],
)
def test_a_slip_in_the_call_is_named(draw, options, reason):
    plt.close("all")
    with pytest.raises((TypeError, ValueError), match=reason):
        explore(draw, **options)
    assert not plt.get_fignums()


def test_points_and_lines_are_named_and_keep_their_place_among_the_rows_in_new_units():
    def draw(ax, data, at, cut):
        ax.hist(data.iloc[:, 0])
        ax.set_xlim(left=cut)
        return data.shape[1] / (data.shape[1] - 1)

    table = 50 + 3 * TABLE
    explorer = explore(draw, table, at=Point(*table.iloc[0, :2]), cut=VLine(table["a"].median()))
    assert [text.get_text() for text in explorer.figure.axes[0].texts] == ["at", "cut"]
    explorer.standardize = True
    for _ in range(2):
        assert explorer.at == pytest.approx(explorer.data.iloc[0].tolist(), abs=1e-5)
        assert explorer.caption.startswith("2.0. 20 points lie outside")
        explorer.reset()
    explorer.y = None
    assert explorer.caption == "ZeroDivisionError: division by zero"
    explorer.reset()
    assert (explorer.error, explorer.y) == (None, "b $")


def test_a_choice_that_cannot_be_written_is_taken_from_the_explorer():
    def draw(ax, law):
        return law.__class__.__name__

    explorer = explore(draw, law={"plain": object()})
    assert run_code(explorer, draw=draw, explorer=explorer) == "object"


class Circle(ldwidgets.DataExplorer):
    radius = Slider(0.1, 3, value=1)
    norm = Menu([2, 1])
    cases = {"half": Preset("", rule=lambda self: {"radius": self.distances().median()})}  # noqa: RUF012

    def draw(ax, data, radius, norm):
        ld.plot.points(data, ax=ax)
        return f"{np.sum(np.linalg.norm(data, norm, axis=1) <= radius)} inside."

    def distances(self):
        return pd.Series(np.linalg.norm(self.data, self.norm, axis=1))

    def add_controls(self):
        self.add_button("Double", lambda: self.drive("radius", 2 * self.radius))

    def grips(self, view):
        (ax,) = view.axes.values()
        return [Grip("rim", ax, [[self.radius, 0]], lambda at, _: self.drive("radius", at[0]), "x")]

    def hidden(self):
        return ["Double"] if self.radius == 3 else []

    def row_results(self, view):
        return {"distance": self.distances().to_numpy()}


def test_a_subclass_needs_only_public_parts():
    explorer = Circle(TABLE, preset="half")
    assert run_code(explorer, data=TABLE, Circle=Circle) == "20 inside."
    drag(explorer, "rim", 1.6, 0)
    control(explorer, "Double").click()
    assert (explorer.radius, "Double" in labels_of(explorer)) == (3, False)
    assert_array_equal(explorer.table()["distance"], explorer.distances())
    with pytest.raises(TypeError, match="draw takes no self"):
        type("Bad", (ldwidgets.Explorer,), {"draw": lambda self, ax: ""})
