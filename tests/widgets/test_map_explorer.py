"""The explorer of the map of tau and alpha."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import ldtools as ld
from controls import control, drag, run_code
from ldwidgets import MapExplorer


@pytest.fixture(scope="module")
def shared():
    return MapExplorer()


@pytest.fixture
def explorer(shared):
    shared.preset = "the best set"
    return shared


def test_it_opens_on_the_best_set_and_the_cross_moves_both_traits_at_once(explorer):
    best = ld.level_map(explorer.data).best()
    assert (explorer.tau, explorer.alpha) == (best.tau, best.alpha)
    backgrounds = explorer.canvas.stage.n_backgrounds
    drag(explorer, "cross", 0.35, 0.58)
    assert (explorer.tau, explorer.alpha) == pytest.approx((0.35, 0.58), abs=0.002)
    own = ld.level_set(explorer.data, explorer.alpha, tau=explorer.tau)
    assert_array_equal(run_code(explorer).result.labels, own.labels)
    assert explorer.canvas.stage.n_backgrounds == backgrounds


def test_the_caption_and_the_saved_rows_agree_with_the_map_at_each_of_its_taus(explorer):
    counts = [explorer.map.count_components(0.2, significant=each) for each in (False, True)]
    explorer.alpha = 0.2
    for tau, every, real in list(zip(explorer.map.taus, *counts, strict=True))[::6]:
        explorer.tau = tau
        rows = explorer.table()
        assert explorer.result.n_components == every
        assert rows.component[rows.significant].nunique() == real
        assert (f"all but {real} " in explorer.caption) == (every > real)


def test_on_the_probability_axis_the_set_holds_what_the_cross_points_at(explorer):
    control(explorer, "levels by").value = "probability"
    drag(explorer, "cross", 0.6, 0.8)
    assert explorer.result.probability == pytest.approx(0.8, abs=0.01)
    drag(explorer, "cross", 0.16, 1.1)
    reach = np.mean(explorer.result.family.left_out_density > 0)
    assert explorer.result.probability == pytest.approx(reach, abs=0.02)


def test_the_modes_are_followed_across_tau_and_a_choice_off_the_map_says_so(explorer):
    explorer.view = "modes"
    drag(explorer, "τ", 0.3, 0)
    assert run_code(explorer).result.tau == pytest.approx(0.3, abs=0.002)
    explorer.tau = 5
    assert "off the map" in explorer.caption


def test_a_bridge_shrinks_the_region_of_two_clusters_once_the_mouse_is_let_go(explorer):
    def area():
        return np.sum(
            explorer.map.count_components(np.linspace(0.01, 0.7, 50), significant=True) == 2
        )

    explorer.preset = "build a bridge"
    before, first = area(), explorer.map
    with explorer.hold_redraw():
        for share in np.linspace(0, 1, 60):
            drag(explorer, "add a point", -1 + 1.3 * share, -0.9 + 1.2 * share)
    assert area() < 0.7 * before
    built = explorer.map
    drag(explorer, "add a point", 0, 0, is_last=False)
    assert first is not built is explorer.map


@pytest.mark.parametrize("data", [[0, 1], [[0, 1], [1, 1], [5, 1]], [3] * 100 + [5] * 100])
def test_tiny_or_flat_data_still_draw(data):
    assert MapExplorer(data).result.n_components >= 1
