from math import inf

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import ldtools as ld
from cases import KINDS
from ldtools import distributions as laws

MODES = {
    "two_bumps": 2,
    "claw": 5,
    "normal": 1,
    "skewed": 1,
    "exponential": 1,
    "triangular": 1,
    "uniform": 0,
    "bimodal": 2,
    "quadrimodal": 4,
    "fountain": 5,
    "wand_jones_bimodal": 2,
    "wand_jones_trimodal": 3,
}
each_law = pytest.mark.parametrize("law", [getattr(laws, name)() for name in MODES], ids=MODES)


def rows(law, points):
    return np.reshape(points, (-1, law.d))


@each_law
def test_the_density_integrates_to_one_and_the_sampler_follows_it(law):
    centre, width = law.bounds.mean(axis=0), np.ptp(law.bounds, axis=0)
    grid = ld.plot.Grid([centre - 2 * width, centre + 2 * width], [200_000, 800][law.d - 1])
    mass = law.pdf(grid.points) * np.prod(4 * width / (grid.size - 1))
    assert mass.sum() == pytest.approx(1, abs=2e-4)
    sample = rows(law, law.sample(20_000, rng=0))
    for corner in sample[:10]:
        below = mass[(rows(law, grid.points) <= corner).all(axis=1)].sum()
        assert (sample <= corner).all(axis=1).mean() == pytest.approx(below, abs=0.02)


@each_law
def test_the_gradient_equals_finite_differences(law):
    points = rows(law, law.sample(20, rng=0))
    slopes = [(law.pdf(points + h) - law.pdf(points - h)) / 2e-6 for h in 1e-6 * np.eye(law.d)]
    assert_allclose(rows(law, law.gradient(points)), np.transpose(slopes), atol=1e-7)


@pytest.mark.parametrize(("name", "count"), MODES.items())
def test_modes_are_peaks_and_all_are_found(name, count):
    law = getattr(laws, name)()
    modes = rows(law, law.modes)
    assert len(modes) == count
    assert (np.diff(law.pdf(modes)) < 1e-9).all()
    for step in 1e-4 * np.vstack([np.eye(law.d), -np.eye(law.d)]):
        assert (law.pdf(modes + step) < law.pdf(modes)).all()


def test_modes_need_not_match_components():
    assert len(laws.NormalMixture([1, 1], [-0.9, 0.9]).modes) == 1
    assert len(laws.NormalMixture([1, 1], [-1, 1]).modes) == 1
    assert len(laws.NormalMixture([1, 1], [-1.05, 1.05]).modes) == 2
    crossed = laws.NormalMixture([1, 1], [[1, 0], [0, 1]], [np.diag([1, 0.02]), np.diag([0.02, 1])])
    assert len(crossed.modes) == 3


def test_a_mixture_in_five_dimensions_equals_scipys():
    random = np.random.default_rng(0)
    means, roots, points = random.normal(size=(2, 5)), random.normal(size=(2, 5, 5)), np.eye(5)
    covariances = roots @ roots.swapaxes(1, 2) + np.eye(5)
    parts = [
        stats.multivariate_normal(*both).pdf(points)
        for both in zip(means, covariances, strict=True)
    ]
    law = laws.NormalMixture([1, 3], means, covariances)
    assert_allclose(law.pdf(points), parts[0] / 4 + 3 * parts[1] / 4)
    with pytest.raises(ValueError, match="one or two dimensions"):
        law.depth_density(points, tau=1)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (([1, -1], [0, 1]), "weights"),
        (([1, 1], [0, 1, 2]), "means"),
        (([1], [[0, 0]], [[[1, 2], [2, 1]]]), "positive definite"),
        (([1], [0], np.nan), "positive definite"),
        (([1], [[0, 0]], np.eye(3)), "covariances must have shape"),
    ],
)
def test_a_bad_mixture_is_refused(arguments, named):
    with pytest.raises(ValueError, match=named):
        laws.NormalMixture(*arguments)


@each_law
def test_source_rebuilds_the_law(law):
    assert_allclose(eval(law.source, vars(laws)).sample(5, rng=0), law.sample(5, rng=0))


@pytest.mark.parametrize(
    ("law", "twin"),
    [
        (laws.normal(), stats.norm()),
        (laws.skewed(), stats.gamma(3)),
        (laws.exponential(), stats.expon()),
        (laws.triangular(), stats.triang(0.5, -1, 2)),
        (laws.uniform(), stats.uniform()),
    ],
)
def test_population_depth_on_the_line_equals_adaptive_quadrature(law, twin):
    for x in twin.ppf([0.1, 0.6]):
        assert law.local_depth(x, tau=inf) == pytest.approx(2 * twin.cdf(x) * twin.sf(x))
        half, _ = integrate.quad(
            lambda a, x=x: twin.pdf(a) * (twin.cdf(a + 0.7) - twin.cdf(x)),
            x - 0.7,
            x,
            points=[-1, -0.7, 0, 0.3],
        )
        assert law.local_depth(x, tau=0.7) == pytest.approx(2 * half, rel=1e-8)


def test_the_bias_on_the_line_has_the_stated_leading_term():
    law, x, tau = laws.normal(), np.linspace(-2, 2, 9), 0.02
    f, slope = law.pdf(x), law.gradient(x)
    term = (x**2 - 1) * f / 12 - slope**2 / (24 * f)
    assert_allclose((law.depth_density(x, tau=tau) - f) / tau**2, term, atol=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in KINDS if name != "volume"])
@pytest.mark.parametrize("law", [laws.wand_jones_trimodal(), laws.claw()], ids=["plane", "line"])
def test_population_depth_is_the_limit_of_samples_and_tends_to_the_density(law, name):
    points, options = law.sample(4, rng=1), KINDS[name]
    assert_allclose(law.depth_density(points, tau=1e-5, **options), law.pdf(points), rtol=1e-4)
    data, taus = law.sample(400_000, rng=0), [1, 2.5, inf]
    if name == "half-region" or law.d == 1:
        found = ld.local_depth(data, points, tau=taus, **options)
    else:
        found = ld.local_depth_monte_carlo(data, points, tau=taus, draws=400_000, **options).depth
    expected = law.local_depth(points, tau=taus, **options)
    assert (np.abs(found - expected).max(axis=1) < 0.03 * expected.max(axis=1)).all()


@pytest.mark.parametrize(
    ("kind", "depth", "within"),
    [("spherical", 1 / 2, 1e-6), ("half-region", 1 / 4, 1e-6), ("simplicial", 1 / 4, 0.01)],
)
def test_global_depth_at_a_centre_of_symmetry(kind, depth, within):
    found = laws.bimodal().local_depth([0, 0], tau=inf, kind=kind)
    assert found == pytest.approx(depth, rel=within)
