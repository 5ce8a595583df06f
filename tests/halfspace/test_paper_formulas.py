"""The tail index and the two tails of Einmahl, Li and Liu, against their formulas."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import ldtools as ld
from doubts import END_POINT, may_warn

laws = ld.distributions
TEN = [laws.normal(), laws.burr(), laws.student(2), laws.cauchy(), laws.normal(2), laws.cauchy(2)]
TEN += [laws.elliptical(), laws.clover(), laws.cauchy(3), laws.cauchy(4)]
each_tail = pytest.mark.parametrize("tail", ["heavy", "general"])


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


@pytest.mark.slow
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
    depths = ld.refined_depth([0] * 30 + [1] * 30, [0, 0.5, 2], tail="general")
    assert_array_equal(depths, [0.5, 0.5, 0])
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
    assert_allclose(ld.refined_depth(data, x, k=k, center=0, tail="general"), expected, rtol=1e-7)


@each_tail
def test_in_the_plane_it_is_the_least_tail_estimate_over_directions(tail):
    data, points, k = laws.clover().sample(300, rng=0), 4 * laws.normal(2).sample(40, rng=1), 30
    hill, gamma, _, _ = moments(np.linalg.norm(data, axis=1), k)
    estimates = []
    fit, angles = ld.fit_refined_depth(data, k=k, tail=tail, center=0), np.linspace(0, 7, 4000)
    # The heavy form is exact, so any fine fan must agree. The general form has its own fan.
    normals = np.column_stack([np.cos(angles), np.sin(angles)])
    for normal in (
        normals if tail == "heavy" else fit._space.cloud.frame.restore(fit._model.normals)
    ):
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


@may_warn(END_POINT, reason="the general tail of 150 rows may end too soon")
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


def test_the_general_tail_can_end_and_warns_if_it_does_so_inside_the_data():
    assert ld.refined_depth(np.random.default_rng(0).random((4000, 2)), [3, 3], tail="general") == 0
    with pytest.warns(ld.TailWarning, match="end point inside the data, and 55 of the 272"):
        ld.refined_depth(ld.standardize(ld.datasets.old_faithful()), tail="general")


@pytest.mark.slow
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
