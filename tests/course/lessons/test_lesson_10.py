"""Lesson 10: its checker, and its claims about random outcomes."""

import numpy as np
import pytest

import ldtools as ld
from ldwidgets import check

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "10.1": (1 / 4, "twice"),
    "10.2": (1 / 3, "flatter"),
    "10.3": (8, "cube root"),
    "10.4": (lambda d, width, shortfall: 1 / (1 + d * width + 2 * shortfall), "leaves d − 1"),
    "10.5": (2.8, "too small"),
}


def test_a_factor_may_be_rounded_up_but_not_down_to_a_whole_number():
    assert [bool(check("10.3", factor)) for factor in (11, 11.3, 12, 13)] == [0, 1, 1, 0]


@pytest.mark.slow
def test_the_ball_shrinks_more_slowly_than_its_limit_at_first():
    studies = (ld.studies.boundary_errors(n=[100, 6400], replicates=200, rng=k) for k in range(5))
    radii = np.array([ld.studies.rms_errors(each, "size")["tangent ball"] for each in studies])
    factors = radii[:, 0] / radii[:, 1]
    assert factors.max() < 3.3
    assert 2.1 < factors.mean() < 2.7


@pytest.mark.slow
def test_the_simulation_of_a_jump_is_accepted_for_other_seeds():
    def rms_error(n, random):
        fits = [ld.excess_mass_intervals(row, 0.5) for row in random.uniform(size=(400, n))]
        return np.sqrt(np.mean([(fit.intervals[0, 1] - 1) ** 2 for fit in fits]))

    for random in np.random.default_rng(1).spawn(3):
        assert check("10.5", rms_error(100, random) / rms_error(800, random))


def test_only_the_shorths_length_beats_the_cube_root():
    errors = ld.studies.interval_errors(n=[100, 3200], replicates=150, rng=1)
    centers, lengths = (
        ld.studies.fitted_slopes(errors, each).slope for each in ("center", "length")
    )
    np.testing.assert_allclose([*centers, lengths["excess mass"]], -1 / 3, atol=0.07)
    assert lengths["shorth"] < -0.45
