"""Moving, adding and removing points, and sketching data from nothing."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ldtools as ld
import ldwidgets
from controls import drag, run_code
from ldwidgets import LevelSetExplorer

KINDS = ["Depth", "LevelSet", "Map", "Flow", "ModeDiagram", "ExcessMass", "Tail"]


def birds():
    table = pd.DataFrame(ld.distributions.normal(2).sample(60, rng=0) * [3, 5] + 40)
    table = table.round().astype(int).set_axis(["wing", "tail"], axis=1)
    return table.assign(site="north").set_axis([f"bird {n}" for n in range(60)])


@pytest.mark.parametrize(("kind", "standardize"), list(zip(KINDS, [False, True] * 4, strict=False)))
@pytest.mark.slow
def test_edits_reach_the_code_and_the_saved_table_but_not_the_callers(kind, standardize, tmp_path):
    table = birds()
    explorer = getattr(ldwidgets, f"{kind}Explorer")(table, standardize=standardize, tool="move")
    shown = explorer.data.to_numpy()
    drag(explorer, "data point", *shown[1], index=0)
    explorer.tool = "add"
    drag(explorer, "add a point", *shown[2])
    explorer.tool = "remove"
    drag(explorer, "remove a point", *shown[3])
    assert "Edited: 1 point moved, 1 point added, 1 point removed." in explorer.caption
    assert table.equals(birds())

    run_code(explorer, data=table)
    assert table.equals(birds())
    assert_allclose(explorer.data, np.vstack([shown[[1, 1, 2]], shown[4:], shown[2]]), atol=0.03)
    saved = pd.read_csv(explorer.save(tmp_path / "a.csv")).set_index("row")
    assert list(saved.index[saved.edited]) == [0, 60]
    assert (3 not in saved.index, saved.name[0], saved.site[59]) == (True, "bird 0", "north")
    assert_allclose(saved.loc[[0, 60], ["wing", "tail"]], table.iloc[[1, 2], :2], atol=0.1)


@pytest.mark.filterwarnings("ignore:Of the 2 modes, 1 may be noise")  # 30 points show little dip.
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_a_sketch_grows_from_nothing_with_no_error_on_the_way(kind, tmp_path):
    explorer = getattr(ldwidgets, f"{kind}Explorer")(source="Sketch")
    assert explorer.caption.startswith("Draw some data.")
    assert explorer.table().empty
    points = (ld.distributions.bimodal().sample(30, rng=0) * 0.7 + [5, 3.5]).round(2)
    home = explorer.figure.axes[0].transData.transform(points)
    for point in points[:3]:
        drag(explorer, "add a point", *point)
        assert explorer.error is None
    explorer.edits = dict(enumerate(points))
    assert_allclose(explorer.figure.axes[0].transData.transform(points), home)
    assert explorer.result is not None
    run_code(explorer)
    assert_array_equal(explorer.data, points)
    assert_array_equal(pd.read_csv(explorer.save(tmp_path / "a.csv"))[["x1", "x2"]], points)


def test_a_bridge_of_points_joins_two_clusters_and_reset_takes_it_away():
    explorer = LevelSetExplorer(preset="just split", tool="add")
    with explorer.hold_redraw():
        for share in np.linspace(0, 1, 30):
            drag(explorer, "add a point", -1 + 1.3 * share, -0.9 + 1.2 * share)
    assert explorer.result.n_components == 1
    explorer.reset()
    assert (explorer.result.n_components, explorer.edits) == (2, {})


def test_the_axes_stand_still_while_a_point_is_dragged_and_make_room_when_it_is_let_go():
    explorer = LevelSetExplorer(tool="move")
    limits = explorer.figure.axes[0].get_ylim()
    drag(explorer, "data point", 0, limits[1] - 0.01, is_last=False)
    assert explorer.figure.axes[0].get_ylim() == limits
    drag(explorer, "data point", 0, limits[1] - 0.01)
    assert explorer.figure.axes[0].get_ylim()[1] > limits[1]


def test_each_source_keeps_its_own_edits():
    explorer = LevelSetExplorer(source="Sketch")
    drag(explorer, "add a point", 5, 5)
    explorer.source = "Iris"
    assert explorer.edits == {}
    explorer.source = "Sketch"
    assert explorer.edits == {0: (5, 5)}


def test_points_on_a_line_are_edited_along_it():
    explorer = LevelSetExplorer([0, 1, 2, 7, 8, 9], tool="move")
    drag(explorer, "data point", 4, 0.01, index=2)
    assert_allclose(explorer.result.family.data[:, 0], [0, 1, 4, 7, 8, 9], atol=0.01)


@pytest.mark.parametrize("edits", [{0: (1, 2, 3)}, {-1: (1, 2)}, {0: (np.nan, 1)}, {"a": None}])
def test_edits_that_make_no_sense_are_refused(edits):
    with pytest.raises(ValueError, match="edits must give each row number None, or a point of 2"):
        LevelSetExplorer(edits=edits)


@pytest.mark.parametrize("kind", ["Depth", "LevelSet"])
def test_the_axes_stand_still_while_points_are_added_at_the_edge(kind):
    explorer = getattr(ldwidgets, f"{kind}Explorer")(tool="add")
    limits = explorer.figure.axes[0].axis()
    drag(explorer, "add a point", 0, limits[3] - 0.02)
    assert explorer.figure.axes[0].axis() == limits


def test_on_own_data_a_case_keeps_the_edits_and_reset_undoes_them():
    explorer = LevelSetExplorer(birds(), tool="add")
    drag(explorer, "add a point", 40, 40)
    explorer.preset = "too rough"
    assert len(explorer.table()) == 61
    explorer.reset()
    assert len(explorer.table()) == 60
