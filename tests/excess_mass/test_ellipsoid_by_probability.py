"""The ellipsoid that is sized to hold a share of new rows."""

import numpy as np
import pytest
from scipy.stats import chi2

import ldtools as ld


def normal(n, d=2, seed=0):
    return np.random.default_rng(seed).normal(size=(n, d))


@pytest.mark.parametrize("method", ["search", "subsets", "whitened"])
def test_a_large_sample_gives_the_normal_laws_own_region_and_level(method):
    result = ld.excess_mass_ellipsoid(normal(2000), probability=0.8, method=method, effort=0.05)
    assert result.contains(normal(20_000, seed=1)).mean() == pytest.approx(0.8, abs=0.03)
    assert result.volume == pytest.approx(np.pi * chi2.ppf(0.8, 2), rel=0.15)
    assert result.alpha == pytest.approx(0.2 / (2 * np.pi), rel=0.25)
    assert (result.probability, result.note) == (0.8, "")


def test_it_is_the_least_ellipse_magnified():
    least = ld.min_volume_ellipsoid(normal(30), k=15, method="exact")
    result = ld.excess_mass_ellipsoid(normal(30), probability=0.5, method="exact")
    assert result.shape / result.volume == pytest.approx(least.shape / least.volume)
    assert result.volume > least.volume
    assert not result.is_optimal


def test_it_follows_an_affine_map_and_ignores_order_and_copies():
    data, stretch = normal(60), np.array([[2, 1], [0, 3]])
    first, moved, doubled = (
        ld.excess_mass_ellipsoid(each, probability=0.5, method="subsets")
        for each in (data, (data @ stretch + 7)[::-1], np.repeat(data, 2, axis=0))
    )
    assert moved.volume == pytest.approx(6 * first.volume)
    assert doubled.volume == pytest.approx(first.volume)


@pytest.mark.parametrize(
    ("n", "arguments", "message"),
    [
        (50, {"probability": 0.99}, "at least 99 rows"),
        (3, {"probability": 0.5}, "Use more rows"),
        (50, {"probability": 0.5, "alpha": 0.1}, "not both"),
        (50, {"probability": 1}, "strictly between"),
    ],
)
def test_a_probability_that_cannot_be_had_says_why(n, arguments, message):
    with pytest.raises(ValueError, match=message):
        ld.excess_mass_ellipsoid(normal(n), effort=0.02, **arguments)


@pytest.mark.slow
def test_a_small_sample_in_four_columns_holds_that_share_of_new_rows():
    found = [
        ld.excess_mass_ellipsoid(normal(50, 4, seed), probability=0.9, effort=0.1)
        .contains(normal(1000, 4, 1000 + seed))
        .mean()
        for seed in range(40)
    ]
    assert np.mean(found) == pytest.approx(0.9, abs=0.03)
