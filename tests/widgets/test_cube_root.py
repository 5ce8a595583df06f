"""The explorer of the cube root."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import ldtools as ld
from controls import drag, run_code
from ldtools.studies import CubeRootSimulation, _stored_run
from ldwidgets import CubeRootExplorer

laws = ld.distributions


@pytest.mark.parametrize("law", [None, laws.normal()])
@pytest.mark.slow
def test_the_simulation_grows_by_ticks_stops_and_its_code_redoes_it(law):
    explorer = CubeRootExplorer(law, seed=1)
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
    assert found.result.errors.equals(explorer.result.errors)
    assert_array_equal(found.result.limit, explorer.result.limit)


def test_the_cube_root_needs_an_elliptical_law_and_a_level_below_its_peak():
    with pytest.raises(ValueError, match="elliptical"):
        CubeRootExplorer(laws.bimodal())
    with pytest.raises(ValueError, match="below the density's peak"):
        CubeRootExplorer(alpha=1)


def test_the_stored_run_is_what_a_simulation_gives_and_is_convincing():
    setting = _stored_run.stored_setting()
    fresh = CubeRootSimulation(*setting, effort=_stored_run.EFFORT)
    stored = _stored_run.simulation_of(*setting)
    for n in (50, 100, 1600):
        pd.testing.assert_frame_equal(fresh.errors(n, 3), stored.errors(n, 3), rtol=1e-6)
    assert fresh.limit_draws(3) == pytest.approx(stored.limit_draws(3))
    explorer = CubeRootExplorer()
    assert "near −1/3" in explorer.caption
    assert "stored run" in explorer.caption
    drag(explorer, "n", 3000, 0.1)
    assert explorer.n == 3200


@pytest.mark.parametrize("view", ["fits", "rescaled", "parabola"])
def test_the_code_of_each_view_of_the_cube_root_draws(view):
    explorer = CubeRootExplorer(laws.normal(), view=view, rounds=2)
    assert len(run_code(explorer).axes) == len(explorer.figure.axes)


def test_the_rescaled_histograms_fit_their_axis_and_the_axis_comes_back():
    explorer = CubeRootExplorer(exponent=1 / 3)
    usual = explorer.figure.axes[0].get_ylim()
    for exponent in (0.25, 0.1):
        explorer.exponent = exponent
        (ax,) = explorer.figure.axes
        assert usual[1] < max(np.max(line.get_ydata()) for line in ax.lines) < ax.get_ylim()[1]
    explorer.exponent = 1 / 3
    assert explorer.figure.axes[0].get_ylim() == usual
    assert "off the axis" not in explorer.caption
    explorer.exponent = 0.6
    assert "off the axis" in explorer.caption
