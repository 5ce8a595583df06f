"""A caption concludes no more than it can, and says what the picture leaves out."""

import json
import re

import numpy as np
import pytest

import ldtools as ld
import ldwidgets
from controls import control, run_code, slide
from ldwidgets import (
    CubeRootExplorer,
    LevelSetExplorer,
    LocalizationExplorer,
    ModeDiagramExplorer,
    TailExplorer,
)

laws = ld.distributions


def test_three_samples_settle_no_exponent_and_a_hundred_do():
    explorer = CubeRootExplorer(laws.normal(), alpha=0.3, exponent=1 / 2)
    for explorer.exponent in (1 / 2, 1 / 3):
        assert "too few to tell how they change" in explorer.caption
    explorer = CubeRootExplorer(preset="wrong exponent")
    for explorer.exponent, words in {
        1 / 2: "spread",
        1 / 3: "hardly change",
        0.15: "shrink",
    }.items():
        assert f"They {words}" in explorer.caption


def test_a_new_path_keeps_the_rounds_and_only_stored_samples_are_called_so():
    explorer = CubeRootExplorer(preset="the parabola")
    before = explorer.caption
    control(explorer, "New path").click()
    assert run_code(explorer).sentence != before
    explorer.view = "rate"
    explorer.button.click()
    explorer.clock.value += 1
    assert "400 of the samples come from a stored run" in explorer.caption
    explorer.view = "parabola"
    assert (explorer.rounds, explorer.clock.playing) == (101, False)
    explorer.view, explorer.seed = "rate", 1
    assert "stored" not in explorer.caption


@pytest.mark.parametrize("kind", ["lens", "half-region"])
def test_the_total_error_is_the_one_that_is_drawn(kind):
    explorer = LocalizationExplorer(kind=kind, n=100)
    for row in explorer.result.errors[::4].itertuples():
        explorer.tau = row.tau
        total = float(re.search(r"total error (\S+),", explorer.caption)[1])
        assert total == float(f"{row.error:.2g}")


def test_cross_validation_is_marked_beside_the_truth_and_stands_in_for_it_on_own_data():
    explorer = LocalizationExplorer(n=200)
    assert explorer.shown.extras["selected_tau"] == ld.select_tau(explorer.result.data)
    explorer.source = "Old Faithful"
    assert (explorer.distribution, explorer.result.truth) == (None, None)
    best = ld.select_tau(explorer.data)
    for times, words in {
        1: "cannot tell",
        1.8: "too smooth",
        0.4: "too rough",
        9: "too smooth",
    }.items():
        explorer.tau = times * best
        assert words in explorer.caption
    run_code(explorer)
    assert list(explorer.table()) == ["x1", "x2", "estimate"]
    explorer.distribution = laws.claw()
    assert (explorer.source, explorer.error, len(explorer.result.truth)) == ("Claw", None, 600)


def test_a_far_row_is_named_and_the_window_still_opens_on_the_rows():
    explorer = LocalizationExplorer(np.r_[laws.normal(2).sample(100, rng=0), [[999, 0]]])
    assert "holds 999, far beyond" in explorer.caption
    assert np.hypot(*explorer.point) < 1.5


def test_linked_explorers_keep_their_sample_and_pass_on_nothing_from_other_data():
    law = laws.bimodal()
    first, second = LevelSetExplorer(law, n=100, tau=1.2), LocalizationExplorer(law, n=100)
    ldwidgets.link([first, second], "tau")
    assert second.tau == 1.2
    second.preset = "too rough"
    assert (first.tau, second.data.equals(first.data)) == (second.tau, True)
    tau, first.source = second.tau, "Galaxies"
    assert first.tau > 900
    assert second.tau == tau
    first.source = "Bimodal"
    assert first.tau == second.tau < 2


def test_a_one_sided_tail_fills_its_axis_and_wild_rows_are_counted():
    losses = 1 + np.random.default_rng(0).pareto(1.5, 2000)
    low, high = TailExplorer(losses).figure.axes[0].get_xlim()
    assert -0.1 * high < low < losses.min() < np.sort(losses)[-2] < high
    assert "1 point lies outside the picture" in TailExplorer([*losses[:200], 1e9]).caption


def test_three_far_groups_earn_no_warning_about_the_line():
    rows = np.random.default_rng(0).normal(size=(3, 60, 2)) + np.array(
        [[[0, 0]], [[12, 0]], [[6, 12]]]
    )
    explorer = ModeDiagramExplorer(rows.reshape(-1, 2))
    assert (explorer.result.n_clusters, "⚠" in explorer.caption) == (3, False)
    assert explorer.result.slope < -1.25


def test_the_menu_names_a_case_only_while_it_is_shown():
    explorer = LocalizationExplorer(preset="too smooth", n=100)
    assert control(explorer, "case").label == "too smooth"
    slide(explorer, "tau", 0.1)
    assert (control(explorer, "case").label, "too rough" in explorer.caption) == ("custom", True)
    control(explorer, "case").label = "too smooth"
    assert "too smooth" in explorer.caption


def test_the_relief_counts_the_islands_that_it_hides():
    rows = np.vstack([laws.normal(2).sample(400, rng=0), [[30, 0], [30.1, 0], [0, 30], [0, 30.1]]])
    explorer = LevelSetExplorer(rows, tau=1, alpha=0.002, view="relief")
    assert explorer.result.n_components >= 3
    assert f"on the map: {explorer.result.n_components - 1} islands and" in explorer.caption


def test_a_film_says_what_was_done_to_the_data_and_skips_what_cannot_be_drawn(tmp_path):
    explorer = LevelSetExplorer(source="Penguins", edits={0: None})
    page = explorer.animate("alpha", tmp_path / "a.html", frames=2).read_text("utf-8")
    assert page.count("Dropped 2 incomplete rows.") == page.count("1 point removed") == 2
    path = ldwidgets.RateExplorer(preset="a mean").animate(
        "drift_power", tmp_path / "b.html", frames=3
    )
    frames = json.loads(re.search(r"const pictures = (.*);", path.read_text("utf-8"))[1])
    assert [frame["value"] for frame in frames] == ["3", "5"]


def test_one_cell_is_not_called_cells():
    assert "Of 1 lens, 1 covers" in ldwidgets.DepthExplorer([[0, 0], [1, 1]]).caption
