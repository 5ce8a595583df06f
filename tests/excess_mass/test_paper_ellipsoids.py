"""Nolan's results that no other file tests."""

from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import ldtools as ld
from cases import each

laws, theory, studies = ld.distributions, ld.asymptotics, ld.studies
ALPHA = np.exp(-0.5) / (2 * np.pi)


@pytest.mark.slow
def test_the_ellipse_is_consistent_where_the_contours_are_no_ellipses():
    # At half a square's density, the best circle has half of its rim outside the square.
    random, root, errors = np.random.default_rng(0), np.eye(2) / np.cos(np.pi / 8), []
    for n in (100, 6400):
        for _ in range(8):
            fit = ld.excess_mass_ellipsoid(random.uniform(-1, 1, (n, 2)), 1 / 8, effort=0.05)
            errors.append(max(np.abs(fit.center).max(), np.abs(fit.root - root).max()))
    few, many = np.reshape(errors, (2, -1)).mean(axis=1)
    assert many < few / 2


def test_enough_random_subsets_give_the_best_magnified_triple():
    data = laws.normal(2).sample(8, rng=0)

    def gain(triple):
        offsets, shape = data - triple.mean(axis=0), np.cov(triple.T, bias=True)
        squares = np.sort(np.sum(offsets @ np.linalg.inv(shape) * offsets, axis=1))
        areas = np.pi * np.linalg.det(shape) ** 0.5 * squares
        return np.max((np.arange(1, 9) / 8 - ALPHA * areas)[2:])

    best = max(gain(np.array(triple)) for triple in combinations(data, 3))
    found = ld.excess_mass_ellipsoid(data, ALPHA, method="subsets", draws=600)
    assert found.excess_mass == pytest.approx(best)


def test_the_whitened_fit_is_the_best_circle_of_the_whitened_data():
    data = laws.tilted_normal().sample(75, rng=0)
    root = np.linalg.cholesky(np.cov(data.T))
    circle = ld.excess_mass_sphere(data @ np.linalg.inv(root).T, 0.05 * np.linalg.det(root))
    fit = ld.excess_mass_ellipsoid(data, 0.05, method="whitened")
    assert_allclose(fit.center, root @ circle.center, atol=1e-6)
    assert_allclose(fit.shape, root @ circle.shape @ root.T, atol=1e-6)


@pytest.mark.slow
def test_the_three_quick_fits_to_75_normal_points_earn_less_than_the_best():
    for seed in range(3):
        data = laws.normal(2).sample(75, rng=seed)
        best, *quick = (
            ld.excess_mass_ellipsoid(data, ALPHA, method=method)
            for method in ("exact", "subsets", "whitened")
        )
        for fit in (*quick, ld.excess_mass_sphere(data, ALPHA)):
            assert 0 < fit.excess_mass < best.excess_mass
        offsets = data - best.center
        forms = np.sum(offsets @ np.linalg.inv(best.shape) * offsets, axis=1)
        assert np.sum(np.abs(forms - 1) < 1e-6) in (3, 4, 5)


@pytest.mark.parametrize("d", [2, 3])
def test_misprint_in_kernel_7_the_closed_form(d):
    law = laws.normal(d)
    limit, ball = theory.sphere_limit(law, theory.unit_level(law)), [2, np.pi][d - 2]

    def added(change):
        """The rate at which a change of the unit ball takes in volume."""
        t, s = np.linalg.norm(change[:d]), change[d]
        angle = np.arccos(np.clip(-s / t, -1, 1))
        big_l = integrate.quad(lambda a: np.sin(a) ** (d - 2), 0, angle)[0]
        return ball * ((d - 1) * s * big_l + t * np.sin(angle) ** (d - 1))

    for first, second in np.random.default_rng(0).normal(size=(10, 2, d + 1)):
        kernel = limit.truth.alpha * (added(first) + added(-second) - added(first - second))
        assert limit.covariance(first, second) == pytest.approx(kernel, abs=1e-3)


@pytest.mark.slow
@each(laws.normal(2), laws.tilted_normal())
def test_rescaled_errors_of_the_circle_follow_the_limit(law):
    limit, random = theory.sphere_limit(law, theory.unit_level(law)), np.random.default_rng(0)
    truth, errors = limit.truth, []
    for _ in range(60):
        fit = ld.excess_mass_sphere(law.sample(1024, random), truth.alpha, effort=0.02)
        errors.append([*fit.center, fit.semi_axes[0] - truth.root[0, 0]])
    found, draws = np.cbrt(1024) * np.abs(errors), np.abs(limit.sample(50, rng=0))
    assert stats.ks_2samp(found, draws).pvalue.min() > 0.001
    assert stats.ks_2samp(found.ravel(), 2 * draws.ravel()).pvalue < 0.001


def test_a_second_interval_gains_no_more_than_a_bump_outside_or_a_dent_inside():
    n, alpha, shares = 200, laws.normal().pdf(1)[0], []
    for seed in range(30):
        data = np.sort(laws.normal().sample(n, rng=seed))

        def rises(x, sign):
            """The greatest of sign · (steps/n − alpha · length), from one value to a later one."""
            walk = sign * (np.arange(len(x)) / n - alpha * x)
            return np.max(walk - np.minimum.accumulate(walk))

        bump = max(rises(data[data < -1], 1), rises(data[data > 1], 1))
        dent = rises(np.array([-1, *data[np.abs(data) <= 1], 1]), -1)
        one, two = (ld.excess_mass_intervals(data, alpha, n_intervals=m) for m in (1, 2))
        # A closed bump holds one row more than its steps, and an open dent one fewer.
        shares.append((two.excess_mass - one.excess_mass) / (max(bump, dent) + 1 / n))
    assert max(shares) == pytest.approx(1)


def test_the_tangent_balls_drift_is_its_integral():
    limit, t = theory.tangent_ball_limit(), 1e-3

    def surplus(r, angle):
        return r * (laws.normal(2).pdf([1 + t + r * np.cos(angle), r * np.sin(angle)])[0] - ALPHA)

    drift = integrate.dblquad(surplus, 0, 2 * np.pi, 0, t)[0]
    assert drift == pytest.approx(-limit.drift * t**limit.drift_power, rel=1e-3)
    assert limit.variance * t**limit.variance_power == pytest.approx(ALPHA * np.pi * t * t)
