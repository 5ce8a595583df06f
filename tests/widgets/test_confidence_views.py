"""Confidence intervals in the plots and in two explorers."""

import numpy as np
import pytest
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from pandas.testing import assert_frame_equal

import ldtools as ld
from ldwidgets import CubeRootExplorer, ExcessMassExplorer

pytestmark = pytest.mark.slow


def test_the_coverage_view_draws_the_studys_intervals_with_the_misses_in_colour():
    law, stage = ld.distributions.normal(), ld.plot.Stage(Figure())
    for samples in (5, 8):
        view = ld.plot.cube_root_view(law, view="coverage", n=200, samples=samples, stage=stage)
    table = ld.studies.interval_coverage(replicates=8)
    assert_frame_equal(view.extras["coverage"], table)
    rows, (strokes,) = table[table["method"] == "bootstrap"], view.axes["bootstrap"].collections
    assert np.array(strokes.get_segments())[:, :, 0] == pytest.approx(rows[["low", "high"]].values)
    is_coloured = [tuple(c) == to_rgba(ld.plot.COLORS["sample"]) for c in strokes.get_colors()]
    assert is_coloured == ((rows["low"] > 0) | (rows["high"] < 0)).tolist()
    assert any(is_coloured)
    assert f"{rows['covers'].mean():.0%} by the basic bootstrap" in view.sentence


def test_simulate_adds_samples_and_a_new_size_starts_again():
    explorer = CubeRootExplorer(ld.distributions.normal(), view="coverage")
    explorer.button.click()
    explorer.clock.value += 1
    assert (explorer.samples, explorer.rounds, len(explorer.table())) == (2, 3, 8)
    explorer.n = 10
    assert (explorer.samples, explorer.error) == (1, None)
    explorer.alpha = 0.39
    assert "Too few rows" in explorer.preview().caption


def test_the_plots_draw_the_limits_that_the_result_gives():
    data = ld.distributions.normal(2).sample(300, rng=0)
    result = ld.excess_mass_ellipsoid(data, 0.05, effort=0.2)
    ax = ld.plot.fitted_set(result, confidence=0.9, ax=Figure().subplots())
    assert ax.lines[2].get_xydata() == pytest.approx(result.center_region(0.9).outline())
    ring = ax.collections[1].get_paths()[0].vertices
    assert ring[:120] == pytest.approx(result.bounds(0.9)[1].outline())
    result = ld.excess_mass_intervals(data[:, 0], 0.2)
    ax = ld.plot.intervals(result, confidence=0.9, ax=Figure().subplots())
    strips = [path.vertices[:2, 0] for path in ax.collections[1].get_paths()]
    assert np.transpose(strips) == pytest.approx(np.squeeze(result.ends_interval(0.9)))


def test_the_explorer_states_the_interval_or_why_there_is_none():
    explorer = ExcessMassExplorer(source="Skewed", n=200, n_intervals=1, confidence=0.95)
    low, high = explorer.result.center_interval()
    assert f"± {(high - low)[0] / 2:.2f}" in explorer.preview().sentence
    explorer = ExcessMassExplorer(method="convex", confidence=0.95)
    assert "polygons have no confidence interval" in explorer.preview().sentence
    explorer = ExcessMassExplorer(preset="above the peak", confidence=0.95)
    assert explorer.error is None
    assert "confidence interval" in explorer.preview().sentence


def test_the_explorers_caption_names_a_rival():
    explorer = ExcessMassExplorer(preset="how sure", alpha=0.4)
    assert "⚠ Another set nearly ties" in explorer.caption
