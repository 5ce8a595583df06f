"""Lesson 09: its checker, and its claims about random outcomes."""

import numpy as np
import pytest

import ldtools as ld
from ldwidgets import CubeRootExplorer, check

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "09.1": (4000, "square root"),
    "09.2": (0.513, "variable itself"),
    "09.3": (lambda t, heights: heights.max(), "height of the summit"),
    "09.4": (lambda error, alpha, slope: 4 * alpha / slope**2 / error**3, "u itself"),
    "09.5": ([8, 8], "For the interval's centre, 8 is too large"),
}


def rescaled_ends(n, count):
    samples = np.random.default_rng(1).normal(size=(count, n))
    ends = np.array([ld.excess_mass_intervals(each, 0.242).intervals[0, 1] for each in samples])
    return (ends - 1) / (4 / (0.242 * n)) ** (1 / 3)


def test_the_simulated_variance_and_whole_numbers_are_sound():
    assert check("09.2", 0.255 * 0.26**0.5)
    assert check("09.4", lambda e, alpha, c: np.ceil(4 * alpha / c**2 * (0.26**0.5 / e) ** 3))


def test_the_race_may_be_off_by_chance_but_not_upside_down():
    assert check("09.5", [9.2, 3.4])
    assert "Divide" in check("09.5", [1 / 8, 1 / 4]).message


def test_the_ends_follow_chernoffs_law_and_lean_inward_in_small_samples():
    probabilities = np.array([0.1, 0.3, 0.5, 0.7, 0.9])
    limit = ld.asymptotics.chernoff().quantile(probabilities)
    np.testing.assert_allclose(
        np.quantile(rescaled_ends(2000, 600), probabilities), limit, atol=0.15
    )
    assert 0.6 < np.mean(rescaled_ends(30, 600) < 0) < 0.73


@pytest.mark.slow
def test_in_large_samples_the_search_leads_the_truth_and_subsets_do_not():
    errors = ld.studies.ellipsoid_errors(n=6400, replicates=8, effort=0.05, rng=1)
    leads = (errors.lead > 0).groupby(errors.method).sum()
    assert leads["search"] == 8
    assert leads["subsets"] <= 2
    rms = ld.studies.rms_errors(errors, "center").loc[6400]
    assert rms["subsets"] > 2 * rms["search"]


def test_the_answers_to_the_explorers_prompts():
    explorer = CubeRootExplorer(preset="the rate")
    explorer.n = 12_800
    rms = ld.studies.rms_errors(explorer.table(), "center")["search"]
    np.testing.assert_allclose(rms[[100, 12_800]], [0.37, 0.06], atol=0.005)
