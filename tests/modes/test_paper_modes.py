"""Verdinelli and Wasserman's results that no other file tests."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage, special, stats
from scipy.spatial.distance import cdist

import ldtools as ld
from cases import fan
from doubts import NO_DIP, may_warn

laws, theory, studies = ld.distributions, ld.asymptotics, ld.studies

# They assume a density that is bounded below on a compact set, so these
# tests cut two oval bumps down to a box.

BUMPS = laws.NormalMixture([1, 1], [[-2, 0], [2, 0]], [np.diag([1, 0.5])] * 2)
BOX = np.array([3.5, 1.2])
MASS = (special.ndtr(1.5) - special.ndtr(-5.5)) * special.erf(1.2)
PEAK = BUMPS.pdf(BUMPS.modes)[0] / MASS


def boxed(n, random):
    data = BUMPS.sample(2 * n, random)
    return data[(np.abs(data) < BOX).all(axis=1)][:n]


def oracle_diagram(n, random):
    """The diagram, and the highest row of each bump."""
    data = boxed(n, random)
    diagram = ld.mode_diagram(data, density=BUMPS.pdf(data) / MASS, threshold="theory")
    return diagram, highest_of_each_bump(diagram)


def highest_of_each_bump(diagram):
    return [np.argmax(diagram.density * (diagram.data[:, 0] * x > 0)) for x in BUMPS.modes[:, 0]]


@pytest.mark.slow
def test_a_sample_mode_closes_in_on_its_mode_but_keeps_its_delta():
    random, gaps = np.random.default_rng(0), []
    for n in (200, 3200):
        for _ in range(30):
            diagram, tops = oracle_diagram(n, random)
            distances = cdist(diagram.data, BUMPS.modes)
            # The curvatures at a mode are as 2 to 1, which makes the theorem's factor 2.
            assert (distances[tops, [0, 1]] <= 2 * distances.min(axis=0)).all()
            assert diagram.delta[tops].min() > 2
            gaps.append(PEAK - diagram.density[tops])
    few, many = np.reshape(gaps, (2, -1)).mean(axis=1)
    assert math.log(many / few, 16) == pytest.approx(-1, abs=0.2)


def test_in_the_oracle_diagram_just_the_sample_modes_pass_the_threshold():
    random, margins = np.random.default_rng(0), []
    for n in (500, 8000):
        for _ in range(10):
            diagram, tops = oracle_diagram(n, random)
            ratios = diagram.delta / diagram.threshold(diagram.density)
            assert_array_equal(np.flatnonzero(ratios > 1), sorted(tops))
            margins.append(ratios[tops].min())
    assert min(margins[10:]) > 2 * max(margins[:10])


@pytest.mark.slow
def test_at_a_saddle_deltas_rate_has_the_saddles_own_uphill_share():
    # The curvatures at the saddle are as 3 to −1, so two thirds of a small disc are uphill.
    scaled = studies.delta_limit(laws.bimodal(), [0, 0], n=4000, replicates=600).scaled
    assert stats.kstest(scaled * (2 / 3) / (1 / 2), "expon").pvalue > 0.001
    assert stats.kstest(scaled, "expon").pvalue < 0.001


def test_the_kernel_estimate_comes_to_have_the_true_modes_and_slopes():
    random, errors = np.random.default_rng(0), []
    inner = random.uniform(-BOX / 2, BOX / 2, (100, 2)) * [1.5, 1]
    for n in (1000, 50_000):
        estimate = ld.kernel_density(boxed(n, random), bandwidth=n ** (-1 / 8))
        ends = ld.gradient_flow(estimate, inner[:20]).destinations
        errors.append(
            [
                np.abs(estimate.pdf(inner) - BUMPS.pdf(inner) / MASS).max(),
                np.abs(estimate.gradient(inner) - BUMPS.gradient(inner) / MASS).max(),
            ]
        )
        assert len(np.unique(cdist(ends, ends) < 0.01, axis=0)) == 2
        # The slope's standard error over the lesser curvature, which is PEAK, is that of a mode.
        standard_error = (PEAK / (8 * np.pi * n * estimate.bandwidth**4)) ** 0.5 / PEAK
        assert cdist(ends, BUMPS.modes).min(axis=1).max() < 4 * standard_error
    assert (np.divide(*errors) > 1.5).all()


def test_misprint_in_lemma_4_the_bias_outlasts_the_printed_bound():
    # On average, the estimate of a normal density is a normal density of variance 1 + h².
    n = 10.0 ** np.array([10, 20, 40])
    widened = [laws.NormalMixture([1], [0], [1 + h * h]).pdf(0)[0] for h in n ** (-1 / 7)]
    bias = laws.normal().pdf(0) - widened
    assert (np.diff(np.log10(bias / (np.log(n) / n) ** (2 / 5))) > 1).all()
    assert_allclose(bias * n ** (2 / 7), laws.normal().pdf(0)[0] / 2, rtol=0.01)


def test_misprint_in_lemma_4_the_third_derivative_stays_noisy():
    # The uniform density on a circle of length 1, in bins of h/5 with nearly normal counts.
    random, suprema = np.random.default_rng(0), []
    for n in (1e7, 1e14, 1e21):
        width = n ** (-1 / 7) / 5
        noise = random.normal(0, (n * width) ** -0.5, (100, round(1 / width)))
        third = ndimage.gaussian_filter1d(noise, 5, order=3, mode="wrap", truncate=6) / width**3
        # At every n, the variance is the integral of the square of the kernel's third derivative.
        assert third.var() == pytest.approx(15 / (16 * math.sqrt(math.pi)), rel=0.15)
        suprema.append(np.abs(third).max(axis=1).mean())
    assert (np.diff(suprema) > 0.3).all()


def test_misprint_in_theorem_2_the_chance_of_an_empty_half_ball():
    # On the unit square a = 1, and half of a ball is taken to be uphill.
    n, d, r, g, ratio = 500, 2, 0.4, 0.25, 4
    psi = math.sqrt(2 * g**2 * ratio) * (r * math.log(n) / n) ** (1 / d)
    x, y = np.random.default_rng(0).uniform(-0.5, 0.5, (2, 1000, n))
    empty = int(np.sum(~((np.hypot(x, y) < psi) & (x > 0)).any(axis=1)))
    common = np.pi / 2 * 2 ** (d / 2) * g**d
    assert stats.binomtest(empty, 1000, n ** (-common * r * ratio ** (d / 2))).pvalue > 0.001
    for slip in (r * ratio**d, ratio ** (d / 2), ratio**d):
        assert stats.binomtest(empty, 1000, n ** (-common * slip)).pvalue < 0.001


def test_in_the_estimated_diagram_just_the_sample_modes_pass_the_threshold():
    random, margins = np.random.default_rng(0), []
    for n in (500, 4000):
        for _ in range(8):
            diagram = ld.mode_diagram(boxed(n, random), bandwidth=n ** (-1 / 8), threshold="theory")
            ratios = diagram.delta / diagram.threshold(diagram.density)
            tops = highest_of_each_bump(diagram)
            assert_array_equal(np.flatnonzero(ratios > 1), sorted(tops))
            margins.append(ratios[tops].min())
    assert min(margins[8:]) > max(margins[:8])


def test_the_chance_of_an_empty_ball_at_a_mode_is_a_power_of_n():
    random, n, r = np.random.default_rng(0), 1000, 0.5
    nearest = np.array([cdist(boxed(n, random), BUMPS.modes).min(axis=0) for _ in range(500)])
    empty = int(np.sum(nearest > (r * math.log(n) / n) ** 0.5))
    assert stats.binomtest(empty, nearest.size, n ** (-r * np.pi * PEAK)).pvalue > 0.001
    assert stats.binomtest(empty, nearest.size, n ** (-np.pi * PEAK)).pvalue < 0.001


@pytest.mark.parametrize("epsilon", [1e-2, 1e-4])
def test_every_point_but_those_at_a_mode_has_a_higher_ball_nearby(epsilon):
    def has_higher_ball(point):
        rims = point + epsilon * (8 * fan(24)[:, None] + 2 * fan(24))
        lowest = BUMPS.pdf(rims.reshape(-1, 2)).reshape(24, 24).min(axis=1)
        return lowest.max() > BUMPS.pdf(point)[0]

    anywhere = np.random.default_rng(0).uniform(-BOX, BOX, (100, 2))
    anywhere = anywhere[cdist(anywhere, BUMPS.modes).min(axis=1) > 16 * epsilon]
    round_a_mode, round_the_saddle = BUMPS.modes[0] + 16 * epsilon * fan(12), epsilon * fan(12)
    assert all(map(has_higher_ball, [*anywhere, *round_a_mode, *round_the_saddle, np.zeros(2)]))
    assert not any(map(has_higher_ball, BUMPS.modes[0] + epsilon * fan(12)))


def test_two_separate_clusters_give_two_outliers_of_the_regression():
    law = laws.NormalMixture([1, 1], [[-4, 0], [4, 0]])
    for seed in range(10):
        data = law.sample(300, rng=seed)
        diagram = ld.mode_diagram(data, m=5)
        assert diagram.n_clusters == 2
        assert studies.distance_in_probability(diagram.labels, data[:, 0] > 0) < 0.01


@may_warn(NO_DIP, reason="the false modes of some samples are the subject")
def test_extra_modes_in_the_noise_are_mostly_low_and_hold_few_points():
    extras = []
    for seed in range(40):
        diagram = ld.mode_diagram(ld.datasets.four_noisy_clusters(rng=seed).data)
        heights, sizes = -np.sort(-diagram.density[diagram.is_mode]), np.bincount(diagram.labels)
        extras += zip(heights[4:] / heights[3], sizes[4:] / sizes[:4].min(), strict=True)
    assert extras
    assert (np.median(extras, axis=0) < 1 / 4).all()


def test_the_diagrams_modes_lie_beside_those_of_mean_shift():
    for seed in range(5):
        data = ld.datasets.four_crescents(rng=seed).data
        rows = ld.mode_diagram(data, bandwidth=0.6, m=5).modes[:4]
        gaps = cdist(rows, ld.mean_shift(data, bandwidth=0.6).modes[:4])
        assert sorted(gaps.argmin(axis=1)) == [0, 1, 2, 3]
        assert gaps.min(axis=1).max() < 0.6 / 2
