"""Lesson 07: its checker, and its claims about random outcomes."""

import numpy as np
import pytest

import ldtools as ld
from doubts import WEAK_EVIDENCE, may_warn
from ldwidgets import ExcessMassExplorer, check

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "07.1": (0.6, "cost"),
    "07.2": (0.683, "mass"),
    "07.3": (0.9, "too large"),
    "07.4": (lambda data, alpha: ld.excess_mass_intervals(data, alpha).excess_mass, "one interval"),
    "07.5": ([0.6, 1], "For m = 6, 0.6 is too large"),
}
TWO, ONE = ld.distributions.two_bumps(), ld.distributions.normal()


def greatest_gain(sample, levels):
    one, two = (ld.excess_mass_curve(sample, n_intervals=count)(levels) for count in (1, 2))
    return np.max(two - one)


@pytest.mark.parametrize("count", [100, 400, 501, 5000])
def test_a_grid_of_levels_is_a_sound_way_to_the_statistic(count):
    flippers = ld.datasets.penguins()["flipper_length_mm"].dropna()
    assert check("07.3", greatest_gain(flippers, np.linspace(0.001, 0.5, count)))


def test_a_rounded_statistic_is_right_and_a_smaller_one_is_not():
    assert [bool(check("07.3", value)) for value in (0.074, 0.07, 0.06)] == [True, True, False]


def test_a_function_that_does_not_sort_is_shown_the_unsorted_input():
    def two_by_position(data, alpha):
        is_sorted = (np.diff(data) > 0).all()
        return is_sorted * ld.excess_mass_intervals(data, alpha, n_intervals=2).excess_mass

    assert "data = [7, 0, 8, 30, 1, 2, 9.5], alpha = 0.05" in check("07.4", two_by_position).message


def test_the_power_may_be_off_by_chance_but_is_not_a_count():
    assert check("07.5", [0, 1])
    assert check("07.5", [0.12, 0.96])
    assert "not counts" in check("07.5", [1, 50]).message


@may_warn(WEAK_EVIDENCE, reason="a rejection may be by chance, or rest on 30 rows")
@pytest.mark.slow
@pytest.mark.parametrize(
    ("law", "n", "least", "most"), [(TWO, 300, 38, 40), (ONE, 300, 0, 6), (TWO, 30, 10, 28)]
)
def test_how_often_one_mode_is_rejected(law, n, least, most):
    tests = [ld.multimodality_test(law.sample(n, rng=seed), draws=59) for seed in range(40)]
    assert least <= sum(test.pvalue <= 0.05 for test in tests) <= most


def test_the_answers_to_the_explorers_prompts():
    explorer = ExcessMassExplorer(preset="beat the interval", alpha=0.15)
    data, x = explorer.result.data, np.linspace(0, 10, 1001)
    true_ends = x[ld.distributions.skewed().pdf(x) >= 0.15][[0, -1]]
    assert explorer.result.excess_mass == pytest.approx(0.30, abs=0.005)
    assert ld.trial_set(data, 0.15, true_ends).excess_mass == pytest.approx(0.28, abs=0.005)
    fits = (ld.excess_mass_intervals(data, alpha) for alpha in np.linspace(0.05, 0.5, 300))
    assert 10 < len({fit.intervals.tobytes() for fit in fits}) < 20


def test_the_close_calls_on_real_data():
    flippers = ld.datasets.penguins()["flipper_length_mm"].dropna()
    with pytest.warns(ld.ModeWarning, match=WEAK_EVIDENCE):
        assert ld.multimodality_test(flippers).pvalue == pytest.approx(0.03, abs=0.01)
    galaxies = ld.multimodality_test(ld.datasets.galaxies()["velocity"])
    assert np.mean(galaxies.null_statistics > 0.9 * 7 / 82) > 0.1
