"""Lesson 02: its checker, and its claims about random outcomes."""

import numpy as np
import pytest

import ldtools as ld
from folded_answers import model_answer_holds
from ldwidgets import LocalizationExplorer, check

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "02.1": (1.93, "lens"),
    "02.2": (0.0083, "sign"),
    "02.3": (16_000, "on the line"),
    "02.4": (lambda data, x, tau: ld.depth_density(data, [x], tau=tau) ** 2, "take the root"),
    "02.5": ([0] * 300, "Check the settings"),
}
LAW = ld.distributions.two_bumps()


@pytest.mark.parametrize("seed", range(20))
def test_ten_thousand_throws_are_enough(seed):
    first, second = np.random.default_rng(seed).uniform(-1, 1, size=(2, 10_000, 2))
    counts = (np.sum(first * second, axis=1) <= 0) & (np.linalg.norm(first - second, axis=1) <= 1)
    assert check("02.1", 16 * counts.mean())


def test_a_near_miss_is_told_to_throw_more():
    assert "throw more" in check("02.1", 1.45).message


def test_the_bias_formula_holds_on_a_slope_too():
    x = np.array([0, 1, 2.0])
    normal = ld.distributions.normal()
    bias = normal.depth_density(x, tau=0.05) - normal.pdf(x)
    formula = 0.05**2 * normal.pdf(x) * ((x**2 - 1) / 12 - x**2 / 24)
    assert bias == pytest.approx(formula, rel=0.01)


def test_a_wide_windows_band_misses_both_peaks():
    for seed in range(10):
        band = ld.depth_density_band(LAW.sample(500, rng=seed), [-2, 2], tau=2)
        assert (band.upper < LAW.pdf([-2, 2])).all()


@pytest.mark.slow
@pytest.mark.parametrize(("simultaneous", "least", "most"), [(False, 0, 0.5), (True, 0.85, 1)])
def test_only_the_simultaneous_band_holds_the_whole_curve(simultaneous, least, most):
    places = np.linspace(-4, 4, 81)
    target = LAW.depth_density(places, tau=0.5)
    bands = [
        ld.depth_density_band(LAW.sample(500, rng=seed), places, tau=0.5, simultaneous=simultaneous)
        for seed in range(100, 130)
    ]
    holds = np.array([(band.lower <= target) & (target <= band.upper) for band in bands])
    assert holds.mean() > 0.92
    assert least <= holds.all(axis=1).mean() <= most


def test_the_model_answer_prints_what_it_shows():
    assert model_answer_holds("02")


@pytest.mark.slow
def test_more_data_cuts_only_the_noise_and_the_best_tau_shrinks_slowly():
    for seed in (3, 4, 5):
        errors = ld.studies.localization_error(
            LAW, n=[500, 16_000], tau=np.geomspace(0.2, 1.2, 13), replicates=10, rng=seed
        )
        small, large = (part.reset_index() for _, part in errors.groupby("n"))
        assert large.bias.tolist() == pytest.approx(small.bias.tolist())
        assert np.median(small.noise / large.noise) == pytest.approx(6, rel=0.25)
        least = [np.hypot(part.bias, part.noise).min() for part in (small, large)]
        assert least[0] / least[1] == pytest.approx(4, rel=0.2)
        best = ld.studies.best_tau(errors).tau
        assert best.tolist() == pytest.approx([0.7, 0.3], rel=0.3)
        assert np.log(best[1] / best[0]) / np.log(32) == pytest.approx(-0.2, abs=0.07)


@pytest.mark.slow
def test_no_sample_reaches_the_taller_peak_through_the_presets_window():
    tau, near = LocalizationExplorer(preset="too smooth").tau, np.linspace(1.5, 2.5, 21)
    tops = [ld.depth_density(LAW.sample(500, rng=s), near, tau=tau).max() for s in range(50)]
    assert max(tops) < LAW.pdf(2)[0]
