import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import binomtest

import ldtools as ld
from cases import KINDS

LINE, PLANE = ld.distributions.two_bumps(), ld.distributions.normal(2)


def coverage(law, n, points, samples, band_options=None, **options):
    """Whether the band of each sample covers at each point."""
    target, random = law.depth_density(points, **options), np.random.default_rng(0)
    bands = (
        ld.depth_density_band(law.sample(n, rng=random), points, **options, **band_options or {})
        for _ in range(samples)
    )
    return np.array([(band.lower <= target) & (target <= band.upper) for band in bands])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("law", "points", "options"),
    [
        (LINE, [0, 3.5, 4], {"tau": 2}),
        (LINE, [-1.5, 0, 3], {"tau": 10}),
        (PLANE, [[0, 0], [2, 0], [3, 0]], {"tau": 3, "kind": "simplicial"}),
    ],
)
def test_the_band_covers_at_sparse_points_and_at_a_large_tau(law, points, options):
    assert coverage(law, 100, points, 40, **options).mean(axis=0).min() >= 0.85


@pytest.mark.slow
@pytest.mark.parametrize("name", ["lens", "spherical", "skeleton-8", "simplicial", "half-region"])
@pytest.mark.parametrize("d", [1, 2])
def test_where_the_limit_law_holds_the_band_is_as_wide_as_it_says(name, d):
    n, tau, random = 4000, [0.05, 0.15][d - 1], np.random.default_rng(0)
    data, points = random.random((n, d)), random.uniform(0.35, 0.65, (6, d))
    band = ld.depth_density_band(data, points, tau=tau, confidence=0.8, **KINDS[name])
    variance = ld.localization_constants(d, **KINDS[name]).variance / (n * tau**d)
    assert np.mean(band.upper - band.lower) == pytest.approx(2 * 1.2816 * variance**0.5, rel=0.2)


@pytest.mark.slow
def test_the_simultaneous_band_covers_the_whole_curve_and_the_pointwise_one_does_not():
    x = np.linspace(-3, 3, 60)
    pointwise, whole = (
        coverage(LINE, 1000, x, 30, {"simultaneous": choice}, tau=0.3).all(axis=1).mean()
        for choice in (False, True)
    )
    assert pointwise < 0.7
    assert whole >= 0.85


def test_a_simultaneous_band_pays_nothing_for_a_repeated_point():
    data = LINE.sample(500, rng=0)
    one = ld.depth_density_band(data, [1.0], tau=1)
    many = ld.depth_density_band(data, [1.0] * 50, tau=1, simultaneous=True)
    assert_allclose(many.upper - many.lower, (one.upper - one.lower)[0], rtol=0.05)
    assert "simultaneous" in repr(many)


def test_a_row_does_not_lift_the_band_at_itself():
    data, options = PLANE.sample(300, rng=0), {"tau": 0.8, "kind": "simplicial"}
    band = ld.depth_density_band(data, **options)
    target = PLANE.depth_density(data, precision="picture", **options)
    assert np.mean(band.density > target) > 0.8
    assert np.mean((band.lower <= target) & (target <= band.upper)) > 0.9
    assert ((band.lower <= band.density) & (band.density <= band.upper)).all()
    assert_allclose(band.density, ld.depth_density(data, **options))


def test_half_regions_get_the_exact_limits_of_a_count():
    band = ld.depth_density_band(np.arange(50), [3.5], tau=10, kind="half-region")
    assert_allclose(10 * np.append(band.lower, band.upper), binomtest(4, 50).proportion_ci())


@pytest.mark.parametrize("n", [2, 3, 4, 30])
@pytest.mark.parametrize("simultaneous", [False, True])
def test_the_band_is_open_above_where_no_cell_reaches(n, simultaneous):
    band = ld.depth_density_band(np.arange(n), [99], tau=[1, 2], simultaneous=simultaneous)
    assert_allclose(band.lower, [[0], [0]])
    assert (band.upper > 0).all()


def test_simultaneous_takes_true_or_false():
    with pytest.raises(ValueError, match="simultaneous must be"):
        ld.depth_density_band([0, 1, 2], tau=1, simultaneous="yes")
