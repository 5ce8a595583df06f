"""Lesson 11: its checker, and its claims about random outcomes."""

import numpy as np
import pytest

import ldtools as ld
from controls import run_code
from doubts import END_POINT, STRAYS, may_warn, seldom
from ldwidgets import TailExplorer, check

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "11.1": (4 / 5, "fewer"),
    "11.2": (lambda values, k: np.log(np.sort(values)[-k:]).mean(), "threshold"),
    "11.3": (0.1 * 4**-0.5, "1/gamma"),
    "11.4": (0, "true index"),
}
LAW, NEW = ld.distributions.elliptical(), np.array([[9.0, 2.0], [30.0, 8.0]])
SEEDS = range(1000, 1050)  # None of them is in the lesson.


def test_a_wrong_estimator_is_shown_the_input_that_it_fails_on():
    verdict = check("11.2", lambda values, k: 0.01)
    assert "values = [8, 1, 2, 16, 3], k = 2" in verdict.message


@pytest.mark.parametrize("seed", range(1, 6))
def test_any_honest_simulation_of_hills_bias_is_accepted(seed):
    ordered = np.sort(np.abs(np.random.default_rng(seed).normal(size=(200, 500))))
    assert check("11.4", np.log(ordered[:, -50:] / ordered[:, [-51]]).mean())


@pytest.mark.slow
def test_the_error_grows_from_a_to_b():
    samples = (LAW.sample(500, rng=seed) for seed in SEEDS)
    depths = [ld.refined_depth(each, NEW, k=50, tail="heavy") for each in samples]
    near_a, near_b = np.mean(np.abs(np.log2(depths / LAW.depth(NEW))) < 1, axis=0)
    assert near_a == pytest.approx(3 / 4, abs=0.15)
    assert near_b == pytest.approx(1 / 2, abs=0.17)
    assert near_a > near_b


@may_warn(END_POINT, reason="the general tail often ends too soon, as the lesson says")
@pytest.mark.slow
def test_one_fitted_tail_errs_both_ways_and_the_average_errs_high():
    normal = ld.distributions.normal()
    samples = [normal.sample(500, rng=seed) for seed in SEEDS]
    general, auto = (
        np.ravel([ld.refined_depth(each, [4], tail=tail) / normal.depth(4) for each in samples])
        for tail in ("general", "auto")
    )
    assert min(np.mean(general == 0), np.mean(general > 1)) > 0.2
    assert auto.min() > 0
    assert np.mean(auto > 1) > 0.6


@pytest.mark.slow
def test_the_intervals_mostly_hold_the_truth_and_bs_is_far_wider():
    with seldom(STRAYS, among=30):
        fits = [ld.fit_refined_depth(LAW.sample(500, rng=seed)) for seed in SEEDS[:30]]
    low, high = np.swapaxes([fit.interval(NEW) for fit in fits], 0, 1)
    assert np.mean((low < LAW.depth(NEW)) & (LAW.depth(NEW) < high)) > 0.8
    narrow, wide = np.median(low / high, axis=0)
    assert narrow > 10 * wide


def test_the_answers_to_the_first_explorers_prompts():
    fit = TailExplorer(preset="at the hull", tail="heavy", k=50).result.fit
    np.testing.assert_allclose(1 / fit.depth([[10, 0], [20, 0]]), [600, 4300], rtol=0.02)
    narrow, wide = (np.ptp(fit.contour(1 / odds), axis=0) for odds in (500, 3700))
    np.testing.assert_allclose(wide / narrow, 2, rtol=0.01)


def test_the_interval_mostly_misses_when_k_reaches_into_the_body():
    cross = [[11.1, 6.3]]
    fits = (ld.fit_refined_depth(LAW.sample(500, rng=seed), k=160) for seed in [0, *SEEDS[-10:]])
    with seldom(STRAYS, among=11):
        in_the_lesson, *others = (f.interval(cross)[1][0] < LAW.depth(cross)[0] for f in fits)
    assert in_the_lesson
    assert np.mean(others) > 0.5


@pytest.mark.parametrize("columns", [{}, {"y": None}], ids=["plane", "line"])
def test_the_band_can_be_kept_back_until_it_is_taught(columns):
    explorer = TailExplorer(preset="at the hull", tail="heavy", **columns)

    def shown():
        legend = [text.get_text() for text in explorer.figure.axes[0].get_legend().get_texts()]
        places = (explorer.caption, legend, run_code(explorer).caption)
        return ["95% interval" in place for place in places]

    with_band = len(explorer.figure.axes[0].get_children())
    assert shown() == [True] * 3
    explorer.band = False
    assert shown() == [False] * 3
    assert len(explorer.figure.axes[0].get_children()) < with_band
