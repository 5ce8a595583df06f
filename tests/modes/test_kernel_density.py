import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from scipy.spatial.distance import cdist

import ldtools as ld


def slow_density_and_gradient(data, points, h):
    bells = np.exp(-cdist(points, data, "sqeuclidean") / (2 * h**2))
    bells /= len(data) * (h * np.sqrt(2 * np.pi)) ** data.shape[1]
    return bells.sum(axis=1), np.einsum("mn,mnd->md", bells, data - points[:, None]) / h**2


@given(
    seed=st.integers(0, 2**32),
    n=st.sampled_from([2, 127, 129, 1500]),
    d=st.sampled_from([1, 2, 3, 12]),
    h=st.sampled_from([0.02, 0.3, 5]),
    decimals=st.sampled_from([0, 15]),
)
@pytest.mark.filterwarnings("ignore::ldtools.ScaleWarning")
def test_density_and_gradient_equal_the_sum_even_far_in_the_tail(seed, n, d, h, decimals):
    random = np.random.default_rng(seed)
    data = random.standard_t(3, size=(n, d)).round(decimals)
    away = h * np.linspace(0, 25, 12)[:, None] * random.normal(size=(12, d)) / np.sqrt(d)
    points = np.vstack([data[:5], data[data[:, 0].argmax()] + away])
    density, gradient = slow_density_and_gradient(data, points, h)
    assert_allclose(ld.kde(data, points, bandwidth=h), density, rtol=1e-6, atol=1e-300)
    found = ld.kernel_density(data, bandwidth=h).gradient(points).reshape(-1, d)
    assert (np.abs(found - gradient).max(axis=1) <= 1e-5 * density / h + 1e-300).all()


def test_many_far_rows_that_outweigh_one_near_row_are_summed_accurately():
    data = np.append(np.linspace(5, 5.5, 300_000), 0)[:, None]
    expected = slow_density_and_gradient(data, np.zeros((1, 1)), 1)[0]
    assert_allclose(ld.kde(data, [0], bandwidth=1), expected, rtol=1e-6)


def test_a_point_beyond_reach_has_density_zero():
    assert ld.kde([0, 1], [1e5, -1e300]).tolist() == [0, 0]


@pytest.mark.parametrize("rule", ["scott", "silverman"])
def test_rules_equal_scipys_on_the_line(rule):
    data = ld.datasets.old_faithful()["waiting"]
    assert_allclose(ld.kde(data, bandwidth=rule), stats.gaussian_kde(data, rule)(data), rtol=1e-6)


@pytest.mark.parametrize("rule", ["scott", "silverman", "gradient", "neighbors"])
def test_rules_scale_with_the_data_and_stay_positive(rule):
    data = np.random.default_rng(0).normal(size=(200, 2))
    scaled = ld.select_bandwidth(data * 1e-9 + 1e-6, rule)
    assert scaled == pytest.approx(1e-9 * ld.select_bandwidth(data, rule))
    assert 0 < ld.select_bandwidth([0] * 100 + [1] * 100, rule) < 0.5


def test_draws_follow_the_estimate():
    data = np.array([0, 0, 0, 4.0])
    draws = ld.kernel_density(data, bandwidth=0.7).sample(5000, rng=0)
    fit = stats.kstest(draws, lambda x: stats.norm.cdf(x[:, None], data, 0.7).mean(axis=1))
    assert fit.pvalue > 0.001
