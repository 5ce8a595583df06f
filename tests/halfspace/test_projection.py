import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import norm

import ldtools as ld


def outlyingness(rows, points=None):
    return 1 / ld.projection_depth(rows, points) - 1


def twin(rows, points, directions):
    greatest = np.zeros(len(points))
    for u in directions:
        middle = np.median(rows @ u)
        mad = np.median(np.abs(rows @ u - middle))
        greatest = np.maximum(greatest, np.abs(points @ u - middle) / mad)
    return greatest


@pytest.mark.parametrize("n", [9, 10])
def test_it_is_exact_on_the_line(n):
    rows, points = np.random.default_rng(0).exponential(size=(2, n, 1))
    assert_allclose(outlyingness(rows, points), twin(rows, points, [[1]]))


@pytest.mark.parametrize("n", [50, 301, 2500])
def test_in_the_plane_it_is_just_under_the_greatest_of_all_directions(n):
    random = np.random.default_rng(0)
    rows, points = (random.exponential(size=(m, 2)) @ [[1, 2], [0, 0.5]] for m in (n, 40))
    angles = np.linspace(0, np.pi, 1500)
    normals = np.column_stack([np.cos(angles), np.sin(angles)]) @ [[1, 0], [-4, 2]]
    ratios = outlyingness(rows, points) / twin(rows, points, normals)
    assert ratios.max() < 1.01
    assert np.median(ratios) > 0.95


@pytest.mark.parametrize("n", [1000, 12_000])
def test_in_forty_normal_columns_it_is_near_the_mahalanobis_distance(n):
    random = np.random.default_rng(0)
    rows, points, shear = (random.normal(size=(m, 40)) for m in (n, 50, 40))
    truth = np.linalg.norm(points, axis=1) / norm.ppf(0.75)
    assert_allclose(outlyingness(rows @ shear, points @ shear), truth, rtol=0.2)


@pytest.mark.parametrize("d", [2, 5, 20])
def test_an_affine_map_changes_it_little(d):
    random = np.random.default_rng(0)
    rows, shear = random.normal(size=(400, d)), random.normal(size=(d, d))
    ratios = ld.projection_depth(rows @ shear + 7) / ld.projection_depth(rows)
    assert np.median(np.abs(ratios - 1)) < 0.02


@pytest.mark.parametrize("d", [1, 2, 10, 40])
@pytest.mark.parametrize("scatter", [0, 1])
def test_nearly_half_the_rows_cannot_hide_each_other(d, scatter):
    rows = np.random.default_rng(0).normal(size=(400, d))
    rows[:180] = scatter * rows[:180] + 100
    depth = ld.projection_depth(rows)
    assert depth[:180].max() < depth[180:].min()


def test_a_column_that_is_mostly_one_value_makes_no_strays_and_hides_none():
    random = np.random.default_rng(0)
    rows = np.column_stack([random.normal(size=300), random.random(300) < 0.1])
    assert ld.projection_depth(rows).min() > 0.1
    rows[7, 1] = 50
    assert_array_equal(ld.examine(rows).strays, [7])


@pytest.mark.parametrize("weights", [[0, 0], [1, 2]])
def test_a_point_off_the_plane_of_the_rows_has_no_depth(weights):
    plane = np.random.default_rng(0).normal(size=(200, 2))
    rows = np.column_stack([plane, plane @ weights])
    assert_allclose(ld.projection_depth(rows), ld.projection_depth(plane), rtol=0.05)
    assert ld.projection_depth(rows, [0, 0, 0.1]) < 1e-4


def test_the_depth_of_a_point_does_not_depend_on_the_other_points():
    rows = np.random.default_rng(0).normal(size=(700, 3))
    assert_allclose(ld.projection_depth(rows, rows[-3:]), ld.projection_depth(rows)[-3:])
