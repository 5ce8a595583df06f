"""The explorers of the flow and the mode diagram."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import ldtools as ld
from controls import control, drag, pixels, run_code
from ldwidgets import (
    FlowExplorer,
    ModeDiagramExplorer,
)
from ldwidgets._data.sources import built_in_laws

laws = ld.distributions


@pytest.mark.parametrize("data", [laws.bimodal(), laws.two_bumps()])
@pytest.mark.parametrize("method", ["depth", "mean_shift", "true"])
@pytest.mark.slow
def test_each_flow_takes_a_particle_and_plays_and_its_code_runs(data, method):
    explorer = FlowExplorer(data, n=120)
    control(explorer, "climb").value = method
    drag(explorer, "particle", 3, 0.05)
    end = float(re.search(r"ends at \(?(\d+\.?\d*)", explorer.caption)[1])
    assert end == pytest.approx(2, abs=0.8)
    still = pixels(explorer)
    explorer.play.value = explorer.play.max // 2
    assert explorer.error is None
    assert (pixels(explorer) != still).any()
    found = run_code(explorer)
    assert_array_equal(found.result.labels, explorer.result.labels)
    assert_array_equal(found.extras["portrait"].labels, explorer.portrait.labels)
    explorer.steps = True
    assert "Steps of" in explorer.figure.axes[0].get_title() or method == "true"
    explorer.seed = 1
    assert explorer.progress == 0


@pytest.mark.slow
@pytest.mark.parametrize("law", built_in_laws(), ids=lambda law: law.name)
def test_the_flow_opens_on_the_true_number_of_main_modes(law):
    explorer = FlowExplorer(law)
    sizes = np.bincount(explorer.portrait.labels[explorer.portrait.labels >= 0])
    n_true = {"Two bumps": 2, "Claw": 5, "Bimodal": 2, "Quadrimodal": 4, "Fountain": 5}
    n_true |= {"Wand–Jones bimodal": 2, "Wand–Jones trimodal": 3}
    assert np.sum(sizes >= 10) == n_true.get(law.name, 1)
    assert ("speck" in explorer.caption) == (sizes < 10).any()


def test_a_nudge_across_the_border_sends_the_particle_to_another_mode():
    explorer = FlowExplorer()
    x, y = explorer.point
    (basin,) = explorer.portrait.predict([x, y])
    trail = explorer.canvas.image.trail
    drag(explorer, "particle", x - 0.4, y - 0.4)
    assert explorer.portrait.predict(explorer.point)[0] not in (basin, -1)
    assert explorer.canvas.image.trail[-1] != trail[-1]


def test_modes_merge_as_tau_grows():
    explorer = FlowExplorer(tau=1.4)
    assert explorer.result.n_clusters == 4
    drag(explorer, "τ", 4.2, 2)
    assert explorer.result.n_clusters < 4


def test_the_true_flow_is_offered_only_where_the_truth_is_known():
    explorer = FlowExplorer(method="true", n=100)
    explorer.source = "Old Faithful"
    assert (explorer.method, explorer.error) == ("depth", None)
    assert "true flow" not in dict(control(explorer, "climb").options)
    explorer.method = "true"
    assert "needs a sample from a distribution" in str(explorer.error)


@pytest.mark.parametrize("source", ["Old Faithful", "Galaxies"])
@pytest.mark.parametrize("view", ["log-log", "linear", "residuals"])
def test_a_click_in_either_panel_selects_the_row_and_the_threshold_is_dragged(source, view):
    explorer = ModeDiagramExplorer(source=source, view=view)
    result = explorer.result
    top, low = result.density.argmax(), result.density.argmin()
    drag(explorer, "row", *[*result.data[low], result.density[low]][:2])
    assert explorer.selected == low
    height = result.residuals if view == "residuals" else result.delta
    drag(explorer, "row, in the diagram", result.density[top], height[top])
    assert explorer.selected == top
    assert ": a mode" in explorer.caption
    assert_array_equal(run_code(explorer).result.labels, result.labels)
    line = explorer.canvas.grips["threshold"].places
    explorer.m = 2
    drag(explorer, "threshold", *line[len(line) // 2])
    assert explorer.m == pytest.approx(3, abs=0.05)


def test_the_peaks_that_mean_shift_finds_on_a_five_point_scale_are_put_down_to_rounding():
    rows = np.random.default_rng(0).normal(3, 1, (400, 2))
    caption = ModeDiagramExplorer(np.clip(rows.round(), 1, 5)).caption
    assert "each rounded value" in caption
    assert "may be out of view" in caption
    assert "rounded" not in ModeDiagramExplorer(rows, bandwidth=0.15).caption


def test_the_diagram_names_a_cap():
    rows = np.random.default_rng(0).normal(size=(400, 2))
    table = pd.DataFrame(np.minimum(rows, [1.5, 9]), columns=["score", "age"])
    assert "greatest value: 1.5 in column 'score'" in ModeDiagramExplorer(table).caption


@pytest.mark.parametrize("seed", range(3))
def test_the_flow_opens_on_one_mode_for_one_bump_and_names_the_noise_of_a_small_tau(seed):
    explorer = FlowExplorer(laws.normal(), seed=seed)
    assert explorer.result.n_clusters == 1
    explorer.tau /= 6
    assert "The truth has 1: this is too rough" in explorer.caption
