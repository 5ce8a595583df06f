"""The explorer of rates."""

import re

import numpy as np
import pytest

import ldtools as ld
from controls import drag, run_code
from ldwidgets import RateExplorer


@pytest.fixture(scope="module")
def shared():
    return RateExplorer()


@pytest.fixture
def explorer(shared):
    shared.preset = "the cube root"
    return shared


@pytest.mark.parametrize(
    ("preset", "rate", "words"),
    [
        (
            "the cube root",
            1 / 3,
            "s = 0.1 when n = 1,000. The rate is 1/3, so half the error takes 8",
        ),
        ("the tangent ball", ld.asymptotics.tangent_ball_limit().rate, "1/4"),
        ("the cap", ld.asymptotics.cap_limit().rate, "2/7"),
        ("a mean", 1 / 2, "takes 4 times"),
    ],
)
def test_a_preset_shows_its_rate_where_the_drawn_lines_cross(explorer, preset, rate, words):
    explorer.preset = preset
    assert words in explorer.caption
    table = explorer.table()
    np.testing.assert_allclose(table.error, table.n**-rate)
    drawn = [line.get_xydata() for line in explorer.figure.axes[0].lines if len(line.get_xdata())]
    drift, noise, meeting = map(np.log, drawn[:3])
    for line in (drift, noise):
        assert np.interp(meeting[0, 0], *line.T) == pytest.approx(meeting[0, 1])


def test_each_grip_follows_the_mouse(explorer):
    drag(explorer, "n", 7500, 0.1)
    drag(explorer, "drift", 0.06, 0.06**3.05)
    drag(explorer, "noise", 0.002, (0.002**1.45 / 8000) ** 0.5)
    assert (explorer.drift_power, explorer.variance_power, explorer.n) == (3, 1.5, 8000)
    assert explorer.result.rate == pytest.approx(2 / 9)


def test_no_drag_makes_the_lines_parallel(explorer):
    drag(explorer, "noise", 0.002, 1e-6)
    drag(explorer, "drift", 0.06, 0.9)
    assert (explorer.drift_power, explorer.variance_power) == (1.25, 2)
    explorer.variance_power, explorer.drift_power = 1, 1
    drag(explorer, "noise", 0.002, 1e-6)
    assert (explorer.drift_power, explorer.variance_power) == (1, 1.75)


def test_the_rings_stay_in_view_at_the_ends_of_the_sliders(explorer):
    for a, b, n in [(1, 0.5, 10), (5, 2, 10**6)]:
        with explorer.hold_redraw():
            explorer.drift_power, explorer.variance_power, explorer.n = a, b, n
        view = explorer.figure.axes[0].viewLim
        assert all(view.contains(*explorer.canvas.grips[g].places[0]) for g in ("drift", "noise"))


def test_a_meeting_out_of_view_is_mentioned(explorer):
    explorer.variance_power = 3.999
    assert explorer.error is None
    assert "to the left of the picture" in explorer.caption


@pytest.mark.parametrize(("trait", "value"), [("variance_power", 4), ("drift_power", 0), ("n", 0)])
def test_a_bad_value_is_named_and_reset_mends_it(explorer, trait, value):
    setattr(explorer, trait, value)
    assert re.search(rf"\b{trait}\b", str(explorer.error))
    explorer.reset()
    assert explorer.error is None


def test_the_code_gives_the_same_result_and_curve(explorer):
    explorer.drift_power = 2.75
    scope = run_code(explorer)
    assert scope.result == explorer.result
    np.testing.assert_allclose(scope.axes["errors"].lines[2].get_xydata(), explorer.table())
