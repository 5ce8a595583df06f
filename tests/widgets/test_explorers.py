"""What each explorer shows, and what its grips do."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import ldtools as ld
from controls import control, drag, run_code, words
from ldtools._core.cells import KINDS
from ldwidgets import (
    DepthExplorer,
    ExcessMassExplorer,
    FlowExplorer,
    LevelSetExplorer,
    LocalizationExplorer,
    ModeDiagramExplorer,
    TailExplorer,
)

laws = ld.distributions
# One of each kind: a real table with gaps, real data on the line, an example, and two laws.
SOURCES = ["Penguins", "Galaxies", "Broken circle", "Uniform", "Fountain"]


def test_every_entry_of_the_data_menu_loads_and_its_code_gives_the_same_rows():
    explorer = TailExplorer(n=100)
    with explorer.hold_redraw():
        for name, _ in control(explorer, "data").options:
            control(explorer, "data").value = name
            found = {"ld": ld, "pd": pd, "np": np}
            exec("\n".join(explorer._preamble().steps), found)
            assert_array_equal(found["rows"], explorer.data, name)


@pytest.mark.parametrize("source", SOURCES)
def test_the_code_of_a_level_set_gives_the_same_components(source):
    explorer = LevelSetExplorer(source=source, n=100)
    assert_array_equal(run_code(explorer).result.labels, explorer.result.labels)


@pytest.mark.parametrize("law", [laws.claw(), laws.bimodal()], ids=["line", "plane"])
def test_every_kind_of_cell_draws_and_the_code_of_localization_gives_the_same(law):
    explorer = LocalizationExplorer(law, n=40)
    for kind in KINDS if law.d == 1 else ["half-region"]:
        control(explorer, "cells").value = kind
        assert explorer.error is None, kind
    found = run_code(explorer)
    assert_array_equal(found.result.estimate, explorer.result.estimate)
    assert found.result.errors.equals(explorer.result.errors)


def test_the_bias_of_the_uniform_comes_from_its_edges_and_the_caption_says_so():
    explorer = LocalizationExplorer(preset="at an edge")
    small = explorer.result.errors.query("tau < 0.3")
    assert small["bias"].to_numpy() == pytest.approx(0.438 * np.sqrt(small["tau"]), rel=0.02)
    assert "like τ to the power 0.5" in explorer.caption
    assert "not smooth" not in LocalizationExplorer().caption


def test_the_window_is_moved_and_widened_and_counts_its_points():
    explorer = LocalizationExplorer()
    drag(explorer, "window", -2, 0.1)
    drag(explorer, "window's width", -1.5, 0.1)
    assert (explorer.point, explorer.tau) == ((-2,), 1)
    assert f"holds {np.sum(np.abs(explorer.result.data + 2) <= 0.5)} points" in explorer.caption


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("source", ["Seven points", "Two bumps"])
def test_the_cells_that_are_counted_are_the_depth(source, kind):
    explorer = DepthExplorer(source=source, n=8, kind=kind, tau=3.1)
    drag(explorer, "point", 0.2, 0.1)
    result, found = explorer.result, run_code(explorer)
    assert result.n_covering / result.n_cells == pytest.approx(found.result.depth)
    assert f"{result.n_covering}/{result.n_cells} =" in explorer.caption
    if kind != "half-region":
        assert len(explorer.figure.axes[0].collections[0].get_paths()) == result.n_covering


def test_play_runs_from_global_depth_down_to_noise():
    explorer, taus = LocalizationExplorer(), []
    for frame in (1, 20, explorer.play.max, 0):
        explorer.play.value = frame
        taus.append(explorer.tau)
    low, high = ld.studies.tau_range(explorer.distribution)
    assert high == taus[0] > taus[1] > taus[2] == taus[3] == low


def test_a_new_sample_changes_the_estimate_alone():
    explorer = LocalizationExplorer()
    before = explorer.result
    explorer.resample.click()
    assert (explorer.result.estimate != before.estimate).any()
    assert_array_equal(explorer.result.population, before.population)


def test_a_drag_shows_the_cells_at_a_spot_or_sets_the_level():
    explorer = LevelSetExplorer()
    drag(explorer, "spot", 0.7, 0.6)
    assert explorer.point == pytest.approx((0.7, 0.6), abs=0.002)
    pairs = ld.covering_pairs(explorer.data, explorer.point, tau=explorer.tau)
    assert f"{len(pairs):,}" in run_code(explorer).sentence
    assert explorer.result.n_components == 1
    drag(explorer, "level α, by the counts", 2, 0.1)
    assert (explorer.alpha, explorer.result.n_components) == (0.1, 2)


def test_the_water_of_the_relief_stays_under_the_mouse():
    explorer = LevelSetExplorer(preset="in relief", n=300)
    ((x, y),), alpha = explorer.canvas.grips["water"].places, explorer.alpha
    drag(explorer, "water", x, y + 0.1)
    assert explorer.alpha > alpha
    assert explorer.canvas.grips["water"].places[0][1] == pytest.approx(y + 0.1, abs=0.005)
    assert run_code(explorer).result.n_components == explorer.result.n_components


def test_the_tree_fits_its_axis_at_a_smaller_tau_and_on_coming_back_to_a_presets_data():
    explorer = LevelSetExplorer()
    explorer.tau = 0.2
    assert explorer.figure.axes[1].get_ylim()[1] > explorer.tree.births.max()
    explorer.source = "Iris"
    explorer.source = "Old Faithful"
    assert explorer.figure.axes[1].get_ylim()[1] > explorer.tree.births.max()


def test_components_are_put_down_to_noise_only_if_no_test_keeps_them():
    assert "Noise could explain all but 2" in LevelSetExplorer(preset="too rough").caption
    assert "Noise" not in LevelSetExplorer(source="Iris").caption


def test_own_data_are_copied_and_not_rescaled():
    data = laws.bimodal().sample(200, rng=0) * [1, 30]
    explorer = LevelSetExplorer(data, tau=9, alpha=5e-4)
    with pytest.warns(ld.ScaleWarning):
        expected = ld.level_set(data, 5e-4, tau=12).labels
    data[:] = 0
    explorer.tau = 12
    assert_array_equal(explorer.result.labels, expected)
    assert "standardize" in explorer.caption


def test_the_picker_offers_numbers_and_incomplete_rows_are_counted():
    explorer = LevelSetExplorer(ld.datasets.penguins(), standardize=True)
    assert "species" not in dict(control(explorer, "x").options)
    assert "Dropped 2 incomplete rows" in explorer.caption
    control(explorer, "y").value = "body_mass_g"
    assert explorer.figure.axes[0].get_ylabel() == "body_mass_g (standardized)"
    explorer.y = None
    assert explorer.result.family.data.shape == (342, 1)


def test_awkward_names_gaps_and_size_survive_into_the_code():
    names = ["<b>'x\"\n", "cost in $_{ $"]
    table = pd.DataFrame(laws.bimodal().sample(5500, rng=0), columns=names).astype("Float64")
    table.iloc[0, 0], table.iloc[1, 1] = pd.NA, np.inf
    explorer = LevelSetExplorer(table)
    assert explorer.figure.axes[0].get_ylabel() == names[1]
    assert "5,000 of 5,498 rows" in explorer.caption
    assert_array_equal(run_code(explorer, data=table).result.labels, explorer.result.labels)


@pytest.mark.parametrize(
    ("data", "reason"),
    [([], "2 rows"), (["a", "b"], "text"), (np.ones((5, 2)), "equal"), ([1, np.nan], "2 rows")],
)
def test_unusable_data_are_refused_with_the_reason(data, reason):
    with pytest.raises(ValueError, match=reason):
        LevelSetExplorer(data)


@pytest.mark.parametrize("data", [[0, 1], [[0, 1], [1, 1], [5, 1]], [3] * 100 + [5] * 100])
def test_tiny_or_flat_data_still_draw(data):
    assert ExcessMassExplorer(data, y=None).result.excess_mass > 0
    assert FlowExplorer(data).result.n_clusters >= 1
    assert ModeDiagramExplorer(data).result.n_clusters >= 1
    assert LevelSetExplorer(data).result.n_components >= 1


def test_the_tree_is_cut_where_the_set_is():
    explorer = LevelSetExplorer(tau=0.2, alpha=0.5)
    assert_array_equal(explorer.tree.cut(0.5), explorer.result.labels)
    stems = explorer.figure.axes[1].collections[1]
    assert len(stems.get_segments()) == explorer.result.n_components


@pytest.mark.parametrize("source", ["Iris", "Galaxies", "Uniform", "Fountain"])
def test_excess_mass_marks_the_winner_and_its_code_runs(source):
    explorer = ExcessMassExplorer(source=source, n=60)
    (winner,) = explorer.figure.axes[1].lines[-1].get_ydata()
    assert winner == pytest.approx(explorer.result.excess_mass)
    assert run_code(explorer).result.excess_mass == explorer.result.excess_mass
    explorer.alpha = 1e9
    assert "peak" in explorer.caption


def test_an_interval_dragged_onto_the_best_comes_close_and_an_ellipse_turns():
    explorer = ExcessMassExplorer(preset="beat the interval")
    assert "comes close" not in explorer.caption
    for index, end in enumerate(explorer.result.intervals[0]):
        drag(explorer, "your interval", end, 0.1, index)
    assert "comes close" in explorer.caption
    explorer.preset = "beat the ellipse"
    drag(explorer, "your ellipse", 0, 0)
    drag(explorer, "your ellipse", 1, 1, index=1)
    assert np.delete(explorer.trial, 3) == pytest.approx([0, 0, 2**0.5, 45], abs=0.1)
    assert f"holds {run_code(explorer).extras['trial'].mass:.0%} in" in explorer.caption


def test_a_column_spoilt_by_text_is_named():
    table = pd.DataFrame({"a": [1, 2, 4, 8], "b": [1, 2, "n/a", 3]})
    assert "Column 'b' is left out: row 2 holds the text 'n/a'" in LevelSetExplorer(table).caption


@pytest.mark.parametrize("method", ["search", "exact", "subsets", "whitened", "sphere", "convex"])
@pytest.mark.slow
def test_each_planar_method_tops_its_own_profile_whichever_way_the_slider_came(method):
    explorer = ExcessMassExplorer(n=50)
    control(explorer, "best").value = method
    before, alpha = explorer.result, explorer.alpha
    (winner,) = explorer.figure.axes[1].lines[-1].get_ydata()
    assert winner == pytest.approx(explorer.result.excess_mass)
    assert run_code(explorer).result.excess_mass == explorer.result.excess_mass
    explorer.alpha = 40 * alpha
    assert "peak" in explorer.caption
    explorer.alpha = alpha
    assert_array_equal(explorer.result.outline(), before.outline())


def test_exact_work_past_its_limit_names_the_search():
    explorer = ExcessMassExplorer(source="Old Faithful")
    explorer.method = "exact"
    assert "Choose the search" in words(explorer)


@pytest.mark.parametrize(
    ("source", "verdict"),
    [("Uniform", "looks short"), ("Cauchy", "looks heavy"), ("Exponential", "a light tail could")],
)
def test_a_tail_is_named_by_its_kind_and_its_code_runs(source, verdict):
    explorer = TailExplorer(source=source)
    assert verdict in explorer.caption
    assert run_code(explorer).result.fit.gamma == pytest.approx(explorer.result.fit.gamma)


def test_a_warning_stays_in_the_caption_for_as_long_as_its_fit_is_shown():
    explorer = TailExplorer(ld.datasets.old_faithful(), tail="general")
    explorer.level /= 2
    assert explorer.caption.count("end point inside the data") == 1
    explorer.tail = "auto"
    assert "⚠" not in explorer.caption


def test_past_one_in_n_only_the_refined_contour_moves_and_drags_read_depths_or_set_k():
    explorer = TailExplorer(preset="at the hull")
    limits = explorer.figure.axes[0].axis()
    before, chosen = explorer.result.contours, explorer.k
    explorer.level /= 8
    assert_array_equal(explorer.result.contours["empirical"], before["empirical"])
    assert np.ptp(explorer.result.contours["refined"]) > 1.5 * np.ptp(before["refined"])
    assert explorer.figure.axes[0].axis() == limits
    drag(explorer, "point", 15, 5)
    assert explorer.result.depths["true"] == pytest.approx(laws.elliptical().depth([15, 5])[0])
    assert "empirical 0," in explorer.caption
    low, high = explorer.result.interval
    assert low < explorer.result.depths["true"] < high
    drag(explorer, "refined contour", 15, 5)
    assert explorer.level == pytest.approx(explorer.result.depths["refined"], rel=0.01)
    drag(explorer, "k", 80, 0.3)
    assert explorer.result.fit.k == 80
    explorer.choose_k.click()
    assert explorer.k == chosen


@pytest.mark.parametrize(
    ("make", "trait"), [(ExcessMassExplorer, "alpha"), (TailExplorer, "level")]
)
def test_the_axes_stand_still_while_a_slider_trembles(make, trait):
    explorer = make()
    for value in getattr(explorer, trait) * np.geomspace(0.3, 2, 7):
        axes = []
        for factor in (1, 1.1, 1, 1.1, 1):
            setattr(explorer, trait, value * factor)
            axes.append(explorer.figure.axes[0])
        assert axes[2] is axes[3] is axes[4]
