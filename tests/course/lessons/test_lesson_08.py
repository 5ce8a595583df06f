"""Lesson 08: its checker, and its claims about random outcomes."""

import warnings

import numpy as np
import pytest
from scipy.stats import binomtest

import ldtools as ld
from ldwidgets import ExcessMassExplorer, check
from ldwidgets.exercises._excess_mass import _CIRCLE_WINS, _true_profits


def pencil_on_a_grid(points, alpha, count=20_001):
    w = np.linspace(0, 1, count)[1:-1, None]
    shares = np.mean(w * points[:, 0] ** 2 + (1 - w) * points[:, 1] ** 2 <= 1, axis=1)
    return np.max(shares - alpha * np.pi / np.sqrt(w - w**2)[:, 0])


# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "08.1": (0.393, "mass"),
    "08.2": (8 * np.pi, "square root"),
    "08.3": ([-1.2, -1.2], "(-1.2, -1.2) is 2.73 away"),
    "08.4": (
        lambda points, alpha: pencil_on_a_grid(points, alpha, 3),
        "points = [[2, 0], [0, 0.5]]",
    ),
    "08.5": (0.67, "too large"),
}
LAW, ALPHA = ld.distributions.normal(2), np.exp(-0.5) / (2 * np.pi)


def test_a_centre_in_minutes_is_told_to_standardize():
    assert "Standardize" in check("08.3", [4.3, 80]).message


def test_a_fine_grid_is_a_sound_way_along_the_pencil():
    assert (verdict := check("08.4", pencil_on_a_grid))
    assert "try the crossings" in verdict.message


@pytest.mark.slow
def test_the_circles_share_may_be_off_by_chance():
    assert check("08.5", 0)
    assert check("08.5", 4 / 30)


@pytest.mark.slow
def test_the_share_that_the_judge_holds_is_the_circles_true_share():
    samples = (ld.distributions.tilted_normal().sample(75, rng=seed) for seed in range(100))
    wins = sum(circle > ellipse for circle, ellipse in map(_true_profits, samples))
    assert binomtest(int(wins), 100, _CIRCLE_WINS).pvalue > 0.01


@pytest.mark.slow
def test_the_ellipse_claims_more_but_the_circle_is_more_often_the_better():
    fresh, profits = LAW.sample(10_000, rng=0), []
    for seed in range(30, 70):
        sample = LAW.sample(75, rng=seed)
        fits = (
            ld.excess_mass_sphere(sample, ALPHA),
            ld.excess_mass_ellipsoid(sample, ALPHA, effort=0.05),
        )
        profits.append([(f.excess_mass, f.contains(fresh).mean() - ALPHA * f.volume) for f in fits])
    circles, ellipses = np.transpose(profits, (1, 0, 2))
    on_sample, in_truth = np.mean(ellipses > circles, axis=0)
    assert on_sample > 0.95
    assert 0.15 < in_truth < 0.5
    assert np.mean(ellipses[:, 0] > 2 * ellipses[:, 1]) > 0.9


@pytest.mark.slow
def test_a_horseshoe_is_seldom_rejected_without_a_warning():
    random, unwarned = np.random.default_rng(5), 0
    for _ in range(8):
        turns = random.uniform(0, 1.5 * np.pi, 300)
        rows = random.normal(np.column_stack([np.cos(turns), np.sin(turns)]), 0.1)
        with warnings.catch_warnings(record=True, action="always") as caught:
            unwarned += ld.multimodality_test(rows, draws=19).pvalue <= 0.05 and not caught
    assert unwarned <= 1


def test_the_answers_to_the_explorers_prompts():
    best = ExcessMassExplorer(preset="beat the ellipse").result
    inside = ld.distributions.tilted_normal().pdf(best.data) >= best.alpha
    truth = ld.asymptotics.population_ellipsoid(ld.distributions.tilted_normal(), best.alpha)
    assert inside.mean() - best.alpha * truth.volume == pytest.approx(0.19, abs=0.005)
    assert best.excess_mass == pytest.approx(0.30, abs=0.005)


@pytest.mark.slow
def test_more_guesses_close_only_part_of_the_gap():
    data = LAW.sample(75, rng=0)
    for seed in (10, 11):
        few, many = (
            ld.excess_mass_ellipsoid(data, ALPHA, method="subsets", draws=draws, rng=seed)
            for draws in (60, 6000)
        )
        assert few.excess_mass < many.excess_mass < 0.23
