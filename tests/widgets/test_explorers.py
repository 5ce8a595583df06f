import ipywidgets
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import ldtools as ld
from controls import click, control, pixels, run_code, widgets_in
from ldwidgets import (
    CubeRootExplorer,
    ExcessMassExplorer,
    FlowExplorer,
    LevelSetExplorer,
    LocalizationExplorer,
    ModeDiagramExplorer,
    TailExplorer,
)

laws = ld.distributions
EXPLORERS = {
    "level-set": LevelSetExplorer,
    "level-set-line": lambda **traits: LevelSetExplorer(ld.datasets.galaxies(), **traits),
    "level-set-law": lambda **traits: LevelSetExplorer(laws.bimodal(), n=150, **traits),
    "flow": lambda **traits: FlowExplorer(n=150, **traits),
    "localization": LocalizationExplorer,
    "localization-plane": lambda **traits: LocalizationExplorer(laws.bimodal(), n=60, **traits),
}
each_explorer = pytest.mark.parametrize("make", EXPLORERS.values(), ids=EXPLORERS)


@each_explorer
def test_a_trait_redraws_and_leaves_no_trace_of_the_last_frame(make):
    explorer = make()
    before, tau, caption = pixels(explorer), explorer.tau, explorer.caption
    explorer.tau = tau * 1.5
    assert (pixels(explorer) != before).any()
    assert explorer.caption != caption
    assert control(explorer, "tau").value == explorer.tau
    control(explorer, "tau").value = tau
    assert_array_equal(pixels(explorer), before)


@pytest.mark.parametrize(
    "make",
    [
        *EXPLORERS.values(),
        ExcessMassExplorer,
        lambda: ExcessMassExplorer(source="Galaxies"),
        TailExplorer,
        lambda: TailExplorer(source="Galaxies"),
        lambda: CubeRootExplorer(laws.normal()),
        ModeDiagramExplorer,
        lambda: ModeDiagramExplorer(source="Galaxies", view="residuals"),
        lambda: FlowExplorer(source="Old Faithful", method="mean_shift"),
    ],
)
def test_every_control_works_at_both_ends(make):
    explorer = make()
    for widget in widgets_in(explorer):
        if isinstance(widget, ipywidgets.FloatLogSlider):
            values = [10**widget.min, 10**widget.max, widget.value]
        elif isinstance(widget, ipywidgets.FloatSlider):
            values = [widget.min, widget.max, widget.value]
        elif getattr(widget, "description", "") == "kind":
            values = [value for _, value in widget.options][::-1]
        else:
            continue
        for value in values:
            widget.value = value
            assert explorer.error is None, (widget.description, value)


@pytest.mark.parametrize(
    ("make", "menu"), [(LevelSetExplorer, "data"), (LocalizationExplorer, "density")]
)
def test_every_entry_of_the_menu_draws_and_its_code_runs(make, menu):
    explorer = make(n=100)
    for name, value in control(explorer, menu).options:
        control(explorer, menu).value = value
        assert explorer.error is None, name
        found = run_code(explorer)
        if make is LevelSetExplorer:
            assert_array_equal(found["result"].labels, explorer.result.labels)
        else:
            assert_array_equal(found["estimate"], explorer.result.estimate)
            assert found["errors"].equals(explorer.result.errors)


@each_explorer
@pytest.mark.parametrize(("trait", "value"), [("tau", -1), ("tau", np.nan), ("kind", "<b>")])
def test_an_error_is_shown_and_the_explorer_recovers(make, trait, value):
    explorer = make()
    trait = trait if trait in explorer.inputs else "method"
    before, good = pixels(explorer), getattr(explorer, trait)
    setattr(explorer, trait, value)
    assert isinstance(explorer.error, ValueError)
    assert f"{trait} must" in explorer.children[-2].value
    assert "<b>" not in explorer.children[-2].value
    setattr(explorer, trait, good)
    assert explorer.error is None
    assert_array_equal(pixels(explorer), before)


@each_explorer
def test_bad_keywords_are_raised(make):
    with pytest.raises(ValueError, match="tau must"):
        make(tau=0)
    with pytest.raises(TypeError, match="'taw'"):
        make(taw=1)


@each_explorer
def test_a_saved_notebook_gets_a_picture_and_fixed_text(make):
    explorer, sharp = make(), make(dpi=200, tau=0.5)
    bundle = explorer._repr_mimebundle_()
    assert bundle["image/png"].startswith("iVBOR")
    assert bundle["text/plain"] == sharp._repr_mimebundle_()["text/plain"]
    assert pixels(sharp).shape[1] == 2 * pixels(explorer).shape[1]


def test_linked_traits_pass_beyond_a_sliders_range_unclipped():
    first, second = LevelSetExplorer(), LocalizationExplorer()
    ipywidgets.link((first, "tau"), (second, "tau"))
    second.tau = 1e-4
    assert first.result.tau == control(first, "tau").value == 1e-4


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


def test_clicks_show_cells_or_set_the_level():
    explorer = LevelSetExplorer()
    click(explorer, 0, 0.7, 0.6)
    assert explorer.point == pytest.approx((0.7, 0.6))
    assert f"{len(run_code(explorer)['pairs']):,}" in explorer.caption
    click(explorer, 2, 2, 0.4)
    assert explorer.alpha == pytest.approx(0.4)


def test_own_data_are_copied_and_not_rescaled():
    data = laws.bimodal().sample(200, rng=0) * [1, 30]
    explorer = LevelSetExplorer(data, tau=9, alpha=1e-3)
    with pytest.warns(ld.ScaleWarning):
        expected = ld.level_set(data, 1e-3, tau=12).labels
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
    table = pd.DataFrame(laws.bimodal().sample(2500, rng=0), columns=names).astype("Float64")
    table.iloc[0, 0], table.iloc[1, 1] = pd.NA, np.inf
    explorer = LevelSetExplorer(table)
    assert explorer.figure.axes[0].get_ylabel() == names[1]
    assert "2,000 of 2,498 rows" in explorer.caption
    assert_array_equal(run_code(explorer, data=table)["result"].labels, explorer.result.labels)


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


@pytest.mark.parametrize("data", [laws.bimodal(), laws.two_bumps()])
@pytest.mark.parametrize("method", ["depth", "mean_shift", "true"])
def test_each_flow_takes_a_particle_and_plays_and_its_code_runs(data, method):
    explorer = FlowExplorer(data, n=120)
    control(explorer, "method").value = method
    click(explorer, 0, 3, 0.05)
    end = float(explorer.caption.split("ends at ")[1].rstrip(".").split(",")[0])
    assert end == pytest.approx(2, abs=0.8)
    still = pixels(explorer)
    explorer.play.value = explorer.play.max // 2
    assert explorer.error is None
    assert (pixels(explorer) != still).any()
    assert_array_equal(run_code(explorer)["result"].labels, explorer.result.labels)


def test_modes_merge_as_tau_grows():
    explorer = FlowExplorer(tau=1.4)
    assert explorer.result.n_clusters == 4
    click(explorer, 1, 4.2, 2)
    assert explorer.result.n_clusters < 4


def test_the_true_flow_is_offered_only_where_the_truth_is_known():
    explorer = FlowExplorer(method="true", n=100)
    explorer.source = "Old Faithful"
    assert (explorer.method, explorer.error) == ("depth", None)
    assert "true flow" not in dict(control(explorer, "method").options)
    explorer.method = "true"
    assert "needs a sample from a distribution" in str(explorer.error)


@pytest.mark.parametrize("source", ["Broken circle", "Old Faithful", "Galaxies"])
@pytest.mark.parametrize("view", ["log-log", "linear", "residuals"])
def test_a_click_in_either_panel_selects_the_row(source, view):
    explorer = ModeDiagramExplorer(source=source, view=view)
    result = explorer.result
    top, low = result.density.argmax(), result.density.argmin()
    click(explorer, 0, *[*result.data[low], result.density[low]][:2])
    assert explorer.selected == low
    height = result.residuals if view == "residuals" else result.delta
    click(explorer, 1, result.density[top], height[top])
    assert explorer.selected == top
    assert ": a mode" in explorer.caption
    assert_array_equal(run_code(explorer)["result"].labels, result.labels)


def test_the_tree_is_cut_where_the_set_is():
    explorer = LevelSetExplorer(tau=0.2, alpha=0.5)
    assert_array_equal(explorer.tree.cut(0.5), explorer.result.labels)
    stems = explorer.figure.axes[1].collections[1]
    assert len(stems.get_segments()) == explorer.result.n_components


def test_excess_mass_marks_the_winner_on_every_source_and_its_code_runs():
    explorer = ExcessMassExplorer(n=100)
    for name, value in control(explorer, "data").options:
        control(explorer, "data").value = value
        assert explorer.error is None, name
        (winner,) = explorer.figure.axes[1].lines[-1].get_ydata()
        assert winner == pytest.approx(explorer.result.excess_mass)
        assert run_code(explorer)["result"].excess_mass == explorer.result.excess_mass
    explorer.alpha = 1e9
    assert "above the density's peak" in explorer.caption


def test_a_column_spoilt_by_text_is_named():
    table = pd.DataFrame({"a": [1, 2, 4, 8], "b": [1, 2, "n/a", 3]})
    assert "Column 'b' is left out: row 2 holds the text 'n/a'" in LevelSetExplorer(table).caption


@pytest.mark.parametrize("method", ["search", "exact", "subsets", "whitened", "sphere", "convex"])
def test_each_planar_method_tops_its_own_profile_whichever_way_the_slider_came(method):
    explorer = ExcessMassExplorer(n=50)
    control(explorer, "method").value = method
    before, alpha = explorer.result, explorer.alpha
    (winner,) = explorer.figure.axes[1].lines[-1].get_ydata()
    assert winner == pytest.approx(explorer.result.excess_mass)
    assert run_code(explorer)["result"].excess_mass == explorer.result.excess_mass
    explorer.alpha = 40 * alpha
    assert "peak" in explorer.caption
    explorer.alpha = alpha
    assert_array_equal(explorer.result.outline(), before.outline())


def test_exact_work_past_its_limit_names_the_search():
    explorer = ExcessMassExplorer(source="Old Faithful")
    explorer.method = "exact"
    assert "Choose the search" in explorer.children[-2].value


@pytest.mark.parametrize("law", [None, laws.normal()])
def test_the_simulation_grows_by_ticks_stops_and_its_code_redoes_it(law):
    explorer = CubeRootExplorer(law)
    first = explorer.result.errors
    explorer.clock.value += 1
    assert explorer.result.errors.equals(first)
    explorer.button.click()
    explorer.clock.value += 1
    assert (explorer.rounds, explorer.button.description) == (4, "Stop")
    explorer.button.click()
    explorer.clock.value += 1
    explorer.n = 200
    assert (explorer.rounds, explorer.error) == (4, None)
    found = run_code(explorer)
    assert found["errors"].equals(explorer.result.errors)
    assert_array_equal(found["draws"], explorer.result.limit)


def test_the_cube_root_needs_an_elliptical_law_and_a_level_below_its_peak():
    with pytest.raises(ValueError, match="elliptical"):
        CubeRootExplorer(laws.bimodal())
    with pytest.raises(ValueError, match="below the density's peak"):
        CubeRootExplorer(alpha=1)


def test_the_tail_of_every_source_draws_and_its_code_runs():
    explorer = TailExplorer(n=200)
    for name, value in control(explorer, "data").options:
        control(explorer, "data").value = value
        assert explorer.error is None, name
        found = run_code(explorer)["fit"].contour(explorer.level)
        assert found == pytest.approx(explorer.result.contours["refined"])


@pytest.mark.parametrize("seed", range(3))
def test_the_flow_opens_on_one_mode_for_one_bump_and_names_the_noise_of_a_small_tau(seed):
    explorer = FlowExplorer(laws.normal(), seed=seed)
    assert explorer.result.n_clusters == 1
    explorer.tau /= 6
    assert "The data support only 1" in explorer.caption


def test_a_warning_stays_in_the_caption_for_as_long_as_its_fit_is_shown():
    explorer = TailExplorer(ld.datasets.old_faithful(), tail="general")
    explorer.level /= 2
    assert explorer.caption.count("end point inside the data") == 1
    explorer.tail = "auto"
    assert "⚠" not in explorer.caption


def test_past_one_in_n_only_the_refined_contour_moves_and_clicks_read_depths_or_set_k():
    explorer = TailExplorer()
    before, chosen = explorer.result.contours, explorer.k
    explorer.level /= 8
    assert_array_equal(explorer.result.contours["empirical"], before["empirical"])
    assert np.ptp(explorer.result.contours["refined"]) > 1.5 * np.ptp(before["refined"])
    click(explorer, 0, 15, 5)
    assert explorer.result.depths["true"] == pytest.approx(laws.elliptical().depth([15, 5])[0])
    assert "empirical 0," in explorer.caption
    low, high = explorer.result.interval
    assert low < explorer.result.depths["true"] < high
    assert f"95% interval {low:.2g} to {high:.2g}" in explorer.caption
    click(explorer, 1, 80, 0.3)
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
