"""The ten laws of Einmahl, Li and Liu, against their formulas."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, special, stats

import ldtools as ld

laws = ld.distributions
TEN = [laws.normal(), laws.burr(), laws.student(2), laws.cauchy(), laws.normal(2), laws.cauchy(2)]
TEN += [laws.elliptical(), laws.clover(), laws.cauchy(3), laws.cauchy(4)]
each_law = pytest.mark.parametrize("law", TEN, ids=lambda law: law.source)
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


@pytest.mark.slow
@pytest.mark.parametrize(
    "law", [*TEN[:8], laws.bimodal(), laws.skewed()], ids=lambda law: law.source
)
def test_true_depth_is_the_limit_of_empirical_depth_and_its_region_a_contour(law):
    sample = law.sample(200_000, rng=1)
    assert_allclose(ld.halfspace_depth(sample, sample[:20]), law.depth(sample[:20]), atol=0.004)
    for level in (0.2, 1e-6):
        assert_allclose(law.depth(law.depth_region(level)), level, rtol=0.02)
