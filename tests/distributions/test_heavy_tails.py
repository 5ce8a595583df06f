"""The ten laws of Einmahl, Li and Liu, the tail index and refined depth, against their formulas."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, special, stats

import ldtools as ld

laws = ld.distributions
TEN = [laws.normal(), laws.burr(), laws.student(2), laws.cauchy(), laws.normal(2), laws.cauchy(2)]
TEN += [laws.elliptical(), laws.clover(), laws.cauchy(3), laws.cauchy(4)]
each_law = pytest.mark.parametrize("law", TEN, ids=lambda law: law.source)
each_tail = pytest.mark.parametrize("tail", ["heavy", "general"])
R0 = 1.2480544


def mass_within(law, radius):
    d, angles = law.d, np.linspace(0, 2 * np.pi, 200, endpoint=False)
    rays = np.column_stack([np.cos(angles), np.sin(angles)]) if d == 2 else np.eye(d)
    area = 2 * np.pi ** (d / 2) / special.gamma(d / 2)

    def shell(angle):
        r = np.tan(angle)
        return area * law.pdf(r * rays).mean() * r ** (d - 1) * (1 + r * r)

    return integrate.fixed_quad(np.vectorize(shell), 0, np.arctan(radius), n=400)[0]


@each_law
def test_each_density_has_mass_1_and_its_sampler_fits_it(law):
    assert mass_within(law, np.inf) == pytest.approx(1, abs=1e-4)
    sample, edges = law.sample(100_000, rng=0).reshape(-1, law.d), [0, 0.5, 1, 1.5, 2, 3, 4, np.inf]
    counts = np.histogram(np.linalg.norm(sample, axis=1), edges)[0]
    shares = np.diff([mass_within(law, edge) for edge in edges])
    assert stats.chisquare(counts, len(sample) * shares / shares.sum()).pvalue > 0.001
    for normal in np.random.default_rng(0).normal(size=(3, law.d)):
        normal /= np.linalg.norm(normal)
        normals = np.tile(normal, (len(sample), 1))
        assert stats.kstest(law._beyond(normals, sample @ normal), "uniform").pvalue > 0.001


@each_law
def test_each_gradient_is_the_slope_of_its_density(law):
    points, steps = np.random.default_rng(0).normal(size=(20, law.d)), 1e-6 * np.eye(law.d)
    slopes = [(law.pdf(points + step) - law.pdf(points - step)) / 2e-6 for step in steps]
    assert_allclose(law.gradient(points).reshape(20, -1), np.transpose(slopes), atol=1e-7)


def test_the_planar_densities_are_the_printed_ones():
    x, y = points = np.random.default_rng(0).normal(size=(2, 50))
    top, s, e = R0**4 * (1 + R0**6) ** -1.5, x * x + y * y, x * x / 4 + y * y
    elliptical = 3 / (4 * np.pi) * np.where(e < R0**2, top, e**2 / (1 + e**3) ** 1.5)
    inner = top * (5 + (4 * s**2 - 32 * x * x * y * y) / (R0 * s**1.5))
    clover = (
        3
        / (10 * np.pi)
        * np.where(s < R0**2, inner, (9 * s**2 - 32 * x * x * y * y) / (1 + s**3) ** 1.5)
    )
    assert_allclose(laws.elliptical().pdf(points.T), elliptical, rtol=1e-6)
    assert_allclose(laws.clover().pdf(points.T), clover, rtol=1e-6)


def test_misprint_in_the_four_dimensional_cauchy_density():
    def mass(power):
        return integrate.quad(lambda r: 1.5 * r**3 / (1 + r * r) ** power, 0, 1000, limit=200)[0]

    assert mass(3 / 2) > 1000
    assert mass(5 / 2) == pytest.approx(1, abs=0.002)
    assert laws.cauchy(4).pdf([1, 0, 0, 0])[0] == pytest.approx(3 / (4 * np.pi**2 * 2**2.5))


@pytest.mark.parametrize(
    "law", [*TEN[:8], laws.bimodal(), laws.skewed()], ids=lambda law: law.source
)
def test_true_depth_is_the_limit_of_empirical_depth_and_its_region_a_contour(law):
    sample = law.sample(200_000, rng=1)
    assert_allclose(ld.halfspace_depth(sample, sample[:20]), law.depth(sample[:20]), atol=0.004)
    for level in (0.2, 1e-6):
        assert_allclose(law.depth(law.depth_region(level)), level, rtol=0.02)


def moments(values, k):
    top = np.sort(values)[-k - 1 :]
    first, second = (np.mean(np.log(top[1:] / top[0]) ** power) for power in (1, 2))
    light = 1 - 0.5 / (1 - first**2 / second)
    return first, first + light, top[0] * first * (1 - light), top[0]


@given(st.integers(0, 10**6), st.integers(3, 60))
def test_the_estimators_are_their_formulas(seed, k):
    values = laws.student(3).sample(200, rng=seed)
    hill, moment = (ld.tail_index(values, k=k, method=name) for name in ("hill", "moment"))
    assert_allclose([hill.gamma, moment.gamma], moments(values, k)[:2], rtol=1e-7)
    assert hill.path[hill.ks == 3] == pytest.approx(moments(values, 3)[0])


@pytest.mark.parametrize(("method", "gamma"), [("hill", 0.5), ("moment", 0.5), ("moment", -0.25)])
def test_standard_errors_are_the_spread_over_samples(method, gamma):
    draws = np.random.default_rng(0).random((300, 20_000)) ** -gamma
    fits = [ld.tail_index(x if gamma > 0 else 100 - x, k=1000, method=method) for x in draws]
    assert np.mean([fit.gamma for fit in fits]) == pytest.approx(gamma, abs=0.02)
    assert np.std([fit.gamma for fit in fits]) == pytest.approx(fits[0].standard_error, rel=0.15)


def test_the_chosen_k_stays_within_the_pareto_part_of_a_tail():
    for seed in range(20):
        values = np.random.default_rng(seed).random(10_000) ** -0.5
        values = np.where(values < 3, 3 * (values / 3) ** 4, values)  # Bent below the top 1,100.
        index = ld.tail_index(values)
        assert index.k == sum(index.stretch) // 2 < 1100
        assert index.gamma == pytest.approx(0.5, abs=0.15)


def test_a_threshold_with_no_exceedance_gets_plain_words():
    with pytest.raises(ValueError, match="none exceeds the threshold"):
        ld.tail_index([1, 2, 3, 3, 3, 3], k=2)
    with pytest.raises(ValueError, match="not positive"):
        ld.tail_index([-1, -2, -3])
    with pytest.raises(ValueError, match="k must be at most 3"):
        ld.tail_index([1, 2, 3, 4], k=4)
    assert_array_equal(ld.refined_depth([0] * 30 + [1] * 30, [0, 0.5, 2]), [0.5, 0.5, 0])
    with pytest.raises(ValueError, match="every side of the centre"):
        ld.refined_depth(laws.normal(2).sample(100, rng=0) + 9, center=0)


@pytest.mark.parametrize("law", TEN[:4], ids=lambda law: law.source)
def test_on_the_line_each_tail_is_formula_3(law):
    data, x, k = law.sample(500, rng=0), np.linspace(-30, 30, 601), 60
    expected = ld.halfspace_depth(data, x)
    for side in (-1, 1):
        _, gamma, a, b = moments(side * data, k)
        far = side * x > b
        expected[far] = k / 500 * np.maximum(1 + gamma * (side * x[far] - b) / a, 0) ** (-1 / gamma)
    assert_allclose(ld.refined_depth(data, x, k=k, center=0), expected, rtol=1e-7)


@each_tail
def test_in_the_plane_it_is_the_least_tail_estimate_over_directions(tail):
    data, points, k = laws.clover().sample(300, rng=0), 4 * laws.normal(2).sample(40, rng=1), 30
    hill, gamma, _, _ = moments(np.linalg.norm(data, axis=1), k)
    estimates = []
    fit, angles = ld.fit_refined_depth(data, k=k, tail=tail, center=0), np.linspace(0, 7, 4000)
    # The heavy form is exact, so any fine fan must agree. The general form has its own fan.
    normals = np.column_stack([np.cos(angles), np.sin(angles)])
    for normal in normals if tail == "heavy" else fit._space.cloud.frame.restore(fit._normals):
        (_, _, a, b), w = moments(data @ normal, k), points @ normal
        far = np.maximum(w, b)
        share = (
            (far / b) ** (-1 / hill)
            if tail == "heavy"
            else (1 + gamma * (far - b) / a) ** (-1 / gamma)
        )
        estimates.append(
            np.where(w > b, k / 300 * share, np.mean(data @ normal >= w[:, None], axis=1))
        )
    expected = np.min(estimates, axis=0)
    is_far = expected < k / 300
    assert is_far.sum() > 20
    assert_allclose(fit.depth(points)[is_far], expected[is_far], rtol=0.005)


@each_tail
@settings(max_examples=12)
@given(st.integers(0, 10**6), st.integers(1, 3), st.booleans())
def test_it_is_empirical_in_the_centre_falls_along_rays_and_ignores_shifts(
    tail, seed, d, is_rounded
):
    random = np.random.default_rng(seed)
    data = laws.student(3, d).sample(150, random).reshape(-1, d).round(1 if is_rounded else 12)
    fit, empirical = ld.fit_refined_depth(data, tail=tail), ld.halfspace_depth(data)
    refined, is_central = fit.depth(), empirical > fit.k / 150
    assert_array_equal(refined[is_central], empirical[is_central])
    assert refined[~is_central].max() <= fit.k / 150 * (1 + 1e-12)
    ray = fit.center + np.geomspace(1e-3 if d < 3 else 0.5, 1e3, 50)[:, None] * random.normal(
        size=d
    )
    assert np.diff(fit.depth(ray)).max() <= 0
    moved = ld.refined_depth(data[::-1] + 1000, tail=tail)[::-1]
    assert_allclose(moved, refined, rtol=1e-6, atol=1e-9)


@each_tail
@pytest.mark.parametrize("d", [1, 2])
@pytest.mark.parametrize("level", [0.05, 1e-3, 1e-12])
def test_a_contour_lies_at_its_level(tail, d, level):
    fit = ld.fit_refined_depth(laws.cauchy(d).sample(500, rng=0) * [1, 3][:d] + 50, tail=tail)
    assert_allclose(fit.depth(fit.contour(level)), level, rtol=1e-6)


def test_the_automatic_tail_can_be_read_and_a_light_one_ends():
    assert ld.fit_refined_depth(laws.elliptical().sample(4000, rng=0)).tail == "heavy"
    bounded = ld.fit_refined_depth(np.random.default_rng(0).random((4000, 2)))
    assert (bounded.tail, bounded.depth([3, 3])[0]) == ("general", 0)


@pytest.mark.parametrize("law", [laws.cauchy(), laws.cauchy(2)], ids=lambda law: law.source)
def test_far_below_one_in_n_only_refined_depth_is_near_the_truth(law):
    table = ld.studies.depth_ratios(law, levels=1 / 2000)
    medians = table.groupby("method").ratio.median()
    assert medians["empirical"] == 0
    assert 0.7 < medians["refined"] < 1.3


def test_the_francs_jump_is_outside_the_hull_but_has_a_depth():
    returns = ld.datasets.exchange_rates()[["USD", "CHF"]]
    assert (returns.index[0].year, returns.index[-1].year) == (2005, 2019)
    assert ld.tail_index(returns).gamma == pytest.approx(0.3, abs=0.05)
    before, day = returns.loc[:"2014"], returns.loc["2015-01-15"]
    assert ld.halfspace_depth(before, day) == 0 < ld.refined_depth(before, day) < 1e-4
