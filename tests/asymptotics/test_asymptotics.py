"""Nolan's limit theory, against direct integration and simulation. Several tests show misprints."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import ldtools as ld
from ldtools._kernels.excess_mass.field_argmax import field_argmax
from ldtools.studies.other_rates import FAMILIES

theory, laws = ld.asymptotics, ld.distributions
ALPHA = np.exp(-0.5) / (2 * np.pi)


def stretched(*variances):
    return laws.NormalMixture([1], [np.zeros(len(variances))], [np.diag(variances)])


LAWS = {
    "line": laws.normal(),
    "round": laws.normal(2),
    "tilted": laws.tilted_normal(),
    "ball": laws.normal(3),
    "egg": stretched(1, 2, 4),
}
each_law = pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
each_limit = pytest.mark.parametrize("make", [theory.sphere_limit, theory.ellipsoid_limit])


def ball_rule(d):
    r, w = np.polynomial.legendre.leggauss(24)
    if d == 1:
        return r[:, None], w
    if d == 2:
        angles = np.arange(64) * np.pi / 32
        sphere, areas = np.column_stack([np.cos(angles), np.sin(angles)]), np.full(64, np.pi / 32)
    else:
        sphere, areas = integrate.lebedev_rule(35)
        sphere = sphere.T
    return np.kron((r[:, None] + 1) / 2, sphere), np.kron(w / 2 * ((r + 1) / 2) ** (d - 1), areas)


def changed(limit, change):
    d = len(limit.truth.center)
    root = limit.truth.root.copy()
    for name, value in zip(limit.names[d:], change[d:], strict=True):
        if name == "s":
            root += value * np.eye(d)
        else:
            i, j = int(name[1]) - 1, int(name[2]) - 1
            root[i, j] = root[j, i] = root[i, j] + value
    return limit.truth.center + change[:d], root


def excess_mass(law, limit, change):
    (center, root), (nodes, weights) = changed(limit, change), ball_rule(law.d)
    return np.linalg.det(root) * weights @ (law.pdf(center + nodes @ root) - limit.truth.alpha)


@each_law
@each_limit
def test_the_drift_is_the_second_difference_of_the_excess_mass(law, make):
    limit, random = make(law, 0.7 * theory.unit_level(law)), np.random.default_rng(0)
    for change in random.normal(size=(6, len(limit.names))):
        below, at, above = (excess_mass(law, limit, step * change) for step in (-1e-4, 0, 1e-4))
        assert at == pytest.approx(limit.truth.excess_mass)
        assert abs(above - below) < 1e-10
        assert (below - 2 * at + above) / 2e-8 == pytest.approx(limit.drift(change), rel=1e-4)


@each_law
@each_limit
def test_the_covariance_is_the_mass_that_two_small_changes_share(law, make):
    limit, random, step = make(law, theory.unit_level(law)), np.random.default_rng(1), 1e-5
    d, first = law.d, random.normal(size=len(limit.names))
    second = first + 0.7 * random.normal(size=len(first))
    rays = random.normal(size=(200_000, d))
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)

    def reach(change):
        center, root = changed(limit, step * change)
        u, c = rays @ np.linalg.inv(root), np.linalg.solve(root, center - limit.truth.center)
        return (u @ c + np.sqrt((u @ c) ** 2 - np.sum(u * u, 1) * (c @ c - 1))) / np.sum(u * u, 1)

    own = reach(0 * first)
    h, other = reach(first) - own, reach(second) - own
    shared = np.minimum(abs(h), abs(other)) * (h * other > 0)
    mass = (
        np.mean(shared * own ** (d - 1) * law.pdf(own[:, None] * rays))
        * [2, 2 * np.pi, 4 * np.pi][d - 1]
    )
    assert limit.covariance(first, second) == pytest.approx(mass / step, rel=0.02)


@pytest.mark.parametrize(("d", "ball"), [(2, np.pi), (3, 4 * np.pi / 3)])
def test_misprint_in_lemma_4_1_the_radius_term(d, ball):
    alpha, w = theory.unit_level(laws.normal(d)), ball / (d + 2)
    drift = theory.sphere_limit(laws.normal(d), alpha).drift_matrix / (-alpha / 2)
    assert_allclose(drift, np.diag([ball] * d + [w * (d * d + 2 * d)]), atol=1e-9)
    assert drift[d, d] != pytest.approx(w * (d * d - 2 * d))


def test_lemma_4_2_holds_as_printed():
    variances = np.array([1.0, 3.0])
    law = stretched(*variances)
    limit = theory.sphere_limit(law, 0.04)
    radius, (nodes, weights) = limit.truth.root[0, 0], ball_rule(2)
    y, weights = radius * nodes, radius**2 * weights
    g = law.pdf(y)  # g′ = −g/2 and g″ = g/4.
    shifts = (weights * g) @ (y**2 / variances**2 - 1 / variances)
    growth = (
        (weights * g) @ np.sum(y**2 / variances, axis=1) ** 2 - 8 * limit.truth.excess_mass
    ) / radius**2
    assert_allclose(2 * limit.drift_matrix, np.diag([*shifts, growth]), atol=1e-9)


def test_misprint_in_lemma_4_3_the_axes_are_coupled():
    law = stretched(1, 4)
    alpha = theory.unit_level(law)
    unit = -alpha / 2 * np.pi / 4 * 2  # g′(1) w_d det Λ₀
    expected = np.diag([4, 1, 3, 3 / 4, (1 + 1 / 2) ** 2])
    expected[2, 3] = expected[3, 2] = 1 / 2
    assert_allclose(theory.ellipsoid_limit(law, alpha).drift_matrix / unit, expected, atol=1e-9)


def test_misprint_in_kernel_7_the_variance_is_half_as_large():
    alpha = theory.unit_level(laws.normal(3))
    variance = theory.sphere_limit(laws.normal(3), alpha).covariance([1, 0, 0, 0], [1, 0, 0, 0])
    assert variance == pytest.approx(2 * np.pi * alpha, rel=1e-3)


def test_misprint_in_example_5_2_the_caps_drift():
    limit, s = theory.cap_limit(), 1e-4
    tangent = np.arccos(1 / (1 + s))

    def over_cap(function):
        edge = lambda angle: 1 / np.cos(tangent - angle)  # noqa: E731
        return 2 * integrate.dblquad(lambda r, _: r * function(r), 0, tangent, 1, edge, epsabs=0)[0]

    drift = over_cap(lambda r: np.exp(-r * r / 2) / (2 * np.pi) - ALPHA)
    assert drift == pytest.approx(-limit.drift * s**2.5, rel=1e-3)
    assert drift == pytest.approx(-ALPHA / 20 * (2 * s) ** 2.5, rel=1e-3)
    assert ALPHA * over_cap(lambda r: 1) == pytest.approx(limit.variance * s**1.5, rel=1e-3)


def test_misprint_in_section_3_the_best_k_maximises():
    data = laws.normal(2).sample(20, rng=0)
    gains = [k / 20 - ALPHA * ld.min_volume_ellipsoid(data, k=k).volume for k in range(3, 21)]
    assert max(gains) == pytest.approx(
        ld.excess_mass_ellipsoid(data, ALPHA, method="exact").excess_mass
    )


def test_chernoffs_distribution_is_that_of_the_argmax():
    law = theory.chernoff()
    assert law.variance == pytest.approx(0.26356, abs=1e-5)
    assert integrate.quad(lambda z: law.pdf(z)[0], -4, 0.3)[0] == pytest.approx(law.cdf(0.3)[0])
    assert_allclose(law.cdf(law.quantile([1e-6, 0.3, 0.5, 0.975])), [1e-6, 0.3, 0.5, 0.975])
    summits = [t[heights.argmax()] for t, heights in map(law.path, range(3000))]
    assert stats.kstest(summits, law.cdf).pvalue > 0.001
    assert stats.kstest(law.sample(3000, rng=0), law.cdf).pvalue > 0.001


@pytest.mark.slow
def test_on_the_line_both_ends_tend_to_chernoffs_law():
    law = laws.normal()
    alpha = theory.unit_level(law)
    t, u = theory.ellipsoid_limit(law, alpha).sample(1500, rng=0).T
    fits = (ld.excess_mass_intervals(law.sample(8000, rng=i), alpha) for i in range(300))
    errors = np.ravel([fit.intervals[0] - [-1, 1] for fit in fits]) * 20
    for ends in (np.append(t + u, t - u), errors):
        assert stats.kstest(ends / (4 / alpha) ** (1 / 3), theory.chernoff().cdf).pvalue > 0.001


def test_the_annealed_summit_is_the_highest_on_a_fine_grid():
    random = np.random.default_rng(0)
    grid = np.array(list(product(np.linspace(-2.5, 2.5, 201), repeat=2)))
    for seed in range(10):
        angles = random.uniform(0, np.pi, 12)
        loadings = 10 * np.array([np.cos(angles), np.sin(angles)])
        paths = random.normal(0, 0.1, (12, 80)).cumsum(axis=1)
        points = np.vstack([grid, field_argmax(loadings, paths, seed)])
        places = (points @ loadings + 40).astype(int)
        heights = paths[np.arange(12), places].sum(axis=1) - np.sum(points**2, axis=1)
        assert heights[-1] > heights[:-1].max() - 0.05


@pytest.mark.slow
def test_rescaled_errors_of_the_ellipse_follow_the_limit_and_subsets_do_not():
    law = laws.tilted_normal()
    limit = theory.ellipsoid_limit(law, theory.unit_level(law))
    draws = np.abs(limit.sample(300, rng=0))
    errors = ld.studies.ellipsoid_errors(law, n=4096, replicates=80, effort=0.05)
    found, rough = (
        16 * errors[errors.method == method][list(limit.names)].abs().to_numpy()
        for method in ("search", "subsets")
    )
    assert stats.ks_2samp(found, draws).pvalue.min() > 0.001
    assert stats.ks_2samp(rough, draws).pvalue.max() < 0.001
    assert errors[errors.method == "search"].lead.min() > 0


@pytest.mark.parametrize("name", FAMILIES)
def test_each_family_has_its_stated_area_and_fits_its_box(name):
    family = FAMILIES[name]
    points = np.random.default_rng(0).uniform([0, -1.5], [3, 1.5], (400_000, 2))
    inside = points[family.entry(*points.T) <= 0.8]
    assert 9 * len(inside) / len(points) == pytest.approx(family.area(0.8), rel=0.02)
    assert_allclose([inside.min(axis=0), inside.max(axis=0)], family.box(0.8), atol=0.06)


@pytest.mark.slow
def test_the_ball_and_the_cap_reach_their_rates_and_limits():
    errors = ld.studies.boundary_errors(n=[10**4, 10**6], replicates=300)
    slopes = ld.studies.fitted_slopes(errors, "size")
    for name, rate in (("tangent ball", 1 / 4), ("cap", 2 / 7)):
        assert FAMILIES[name].limit.rate == pytest.approx(rate)
        assert slopes.slope[name] == pytest.approx(-rate, abs=0.04)
        sizes = errors.query("n == 1e6 and method == @name")["size"] * 1e6**rate
        assert stats.ks_2samp(sizes, FAMILIES[name].limit.sample(2000, rng=0)).pvalue > 0.001


@pytest.mark.slow
def test_the_shorths_length_alone_has_the_usual_rate():
    errors = ld.studies.interval_errors()
    assert_allclose(ld.studies.fitted_slopes(errors, "center").slope, -1 / 3, atol=0.05)
    assert_allclose(ld.studies.fitted_slopes(errors, "length").slope, [-1 / 3, -1 / 2], atol=0.05)


def test_misprint_in_section_1_the_signs_in_the_shorths_bounds():
    # For the uniform law on [0, 1], an interval's mass is its length, and c = 1 will do.
    for sample in np.sort(np.random.default_rng(0).random((20, 400))):
        gaps = np.arange(1, 401) / 400 - sample
        delta = gaps.max() - (gaps - 1 / 400).min()
        wide, narrow = 1 / 2 + 2 * delta, 1 / 2 - 2 * delta
        in_wide, in_narrow = (np.mean(abs(sample - 1 / 2) <= mass / 2) for mass in (wide, narrow))
        assert wide + delta > in_wide >= wide - delta >= 1 / 2
        assert narrow - delta < in_narrow <= narrow + delta < 1 / 2


@pytest.mark.slow
def test_a_slopes_standard_error_is_its_spread_over_studies():
    random, n = np.random.default_rng(0), np.repeat([10, 100, 1000], 100)
    tables = (
        pd.DataFrame({"n": n, "method": "m", "e": random.normal(0, n**-0.4)}) for _ in range(200)
    )
    slopes = pd.concat([ld.studies.fitted_slopes(table, "e") for table in tables])
    assert slopes.slope.mean() == pytest.approx(-0.4, abs=0.005)
    assert slopes.standard_error.mean() == pytest.approx(slopes.slope.std(), rel=0.15)


@pytest.mark.slow
@pytest.mark.parametrize("turned", [False, True])
def test_the_drift_of_a_sphere_under_a_long_law_in_six_dimensions(turned):
    turn = np.linalg.qr(np.random.default_rng(1).normal(size=(6, 6)))[0] if turned else np.eye(6)
    law = laws.NormalMixture([1], [np.zeros(6)], [turn * [100, 1, 1, 1, 1, 1] @ turn.T])
    peak = law.pdf(np.zeros(6))[0]
    limit = theory.sphere_limit(law, 0.01 * peak)
    r = limit.truth.root[0, 0]

    def over_sphere(term):
        """The density depends only on the cosine c of the angle to the long axis."""

        def ring(c):
            form = r**2 * (c**2 / 100 + 1 - c**2)
            height = peak * np.exp(-form / 2)
            return term(c, height, -height * form / r) * (1 - c**2) ** 1.5

        return 8 * np.pi**2 / 3 * r**5 * integrate.quad(ring, -1, 1)[0]

    along = over_sphere(lambda c, f, slope: c**2 * (slope + 6 * (f - 0.01 * peak) / r) / 2)
    assert over_sphere(lambda c, f, _: f) == pytest.approx(0.01 * peak * np.pi**3 * r**5, rel=1e-4)
    assert limit.drift([*turn[:, 0], 0]) == pytest.approx(along, rel=1e-3)
    grow = np.eye(7)[6]
    assert limit.drift(grow) == pytest.approx(over_sphere(lambda c, f, slope: slope / 2), rel=1e-3)
    assert limit.covariance(grow, grow) == pytest.approx(over_sphere(lambda c, f, _: f), rel=1e-2)
