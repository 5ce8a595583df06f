"""Halfspace depth and its regions, against integer and rational arithmetic."""

from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import linprog
from scipy.spatial import ConvexHull

import ldtools as ld
from cases import UNITS, reference, tied_rows
from ldtools.halfspace import regions


def count_by_separation(rows, point):
    """n less the most rows that one open halfspace at the point can hold: by linear programs."""
    offsets = np.array(rows) - point
    for size in range(len(rows), 0, -1):
        for subset in map(np.array, combinations(offsets, size)):
            problem = {"A_ub": -subset, "b_ub": -np.ones(size), "bounds": (None, None)}
            if subset.any(axis=1).all() and linprog(np.zeros(len(point)), **problem).status == 0:
                return len(rows) - size
    return len(rows)


def count_in_plane(rows, point):
    """Every line through the point and a row, tipped a little each way, in exact arithmetic."""
    offsets = [(x - point[0], y - point[1]) for x, y in rows]
    counts = [
        sum((side * (a * y - b * x), tip * (a * x + b * y)) >= (0, 0) for x, y in offsets)
        for a, b in set(offsets) - {(0, 0)}
        for side in (-1, 1)
        for tip in (-1, 1)
    ]
    return min(counts, default=len(rows))


def count_in_space(rows, point):
    """Integer directions just off each corner of the arrangement of planes, in three dimensions."""
    z = (np.array(rows) - point).astype(np.int64)
    a, b = (z[index] for index in np.nonzero(~np.eye(len(z), dtype=bool)))
    corner = np.cross(a, b)
    edge = np.cross(corner, a)
    normals = [
        i * 10**13 * corner + j * 10**5 * edge + m * a
        for i in (-1, 1)
        for j in (-1, 1)
        for m in (-1, 1)
    ]
    return (np.concatenate(normals) @ z.T >= 0).sum(axis=1).min()


@pytest.mark.parametrize("case", reference("halfspace"), ids=lambda case: case["name"])
def test_depth_equals_the_reference(case):
    counts = ld.halfspace_depth(case["data"], case["points"]) * len(case["data"])
    assert_allclose(counts, case["count"])


@settings(max_examples=40)
@given(st.integers(1, 5).flatmap(lambda d: tied_rows(d, 3, 8)), st.sampled_from(UNITS))
def test_depth_of_tied_rows_in_any_dimension_and_units(rows, units):
    (scale, offset), (point, *data) = units, rows
    points = [point, data[0], np.add(data[0], data[1]) / 2]
    depths = ld.halfspace_depth(np.array(data) * scale + offset, np.array(points) * scale + offset)
    assert_allclose(depths * len(data), [count_by_separation(data, point) for point in points])


@pytest.mark.parametrize(("scale", "offset"), UNITS)
@pytest.mark.parametrize(("d", "n", "twin"), [(2, 400, count_in_plane), (3, 90, count_in_space)])
def test_depth_on_a_crowded_lattice(d, n, twin, scale, offset):
    random = np.random.default_rng(d)
    rows = random.normal(0, 12 / d**2, (n, d)).round().astype(int)
    points = np.vstack([rows[:6], random.integers(-4, 5, (6, d))])
    depths = ld.halfspace_depth(rows * scale + offset, points * scale + offset)
    assert_allclose(depths * n, [twin(rows.tolist(), point.tolist()) for point in points])


@pytest.mark.parametrize("d", [2, 3, 4])
def test_depth_is_affine_invariant_and_directions_bound_it(d):
    random = np.random.default_rng(d)
    data, matrix = ld.distributions.cauchy(d).sample(80, random), random.normal(size=(d, d))
    depths = ld.halfspace_depth(data)
    assert_array_equal(
        ld.halfspace_depth(data[::-1] @ matrix * np.logspace(-8, 8, d))[::-1], depths
    )
    gaps = ld.halfspace_depth(data, directions=3000) - depths
    assert gaps.min() >= 0
    assert gaps.mean() < 0.02


def test_a_flat_sample_has_the_depth_of_its_own_plane():
    data = np.random.default_rng(0).integers(-9, 9, (60, 2))
    lifted = data @ [[1, 2, 0, 5], [3, -1, 1, 0]] / 10
    assert_array_equal(ld.halfspace_depth(lifted), ld.halfspace_depth(data))
    assert not ld.halfspace_depth(lifted, lifted + np.array([0, 0, 0, 1e-6])).any()


def test_work_too_large_names_directions():
    data = np.random.default_rng(0).normal(size=(2000, 6))
    with pytest.raises(ld.TooMuchWorkError, match="directions="):
        ld.halfspace_depth(data)
    assert ld.halfspace_depth(data, directions=20).min() == 1 / 2000


def crossings(rows):
    points = {tuple(map(Fraction, row)) for row in rows}
    for (p, q), (r, s) in combinations(combinations(set(rows), 2), 2):
        turn = (q[0] - p[0]) * (s[1] - r[1]) - (q[1] - p[1]) * (s[0] - r[0])
        if turn:
            t = Fraction((r[0] - p[0]) * (s[1] - r[1]) - (r[1] - p[1]) * (s[0] - r[0]), turn)
            points.add((p[0] + t * (q[0] - p[0]), p[1] + t * (q[1] - p[1])))
    return list(points)


def extreme_points(points):
    if len(points) > 2 and np.linalg.matrix_rank(points - points[0], tol=1e-9) == 2:
        return points[ConvexHull(points).vertices]
    ordered = np.unique(points, axis=0)
    return ordered[[0, -1]] if len(ordered) > 2 else ordered


@given(tied_rows(2, 2, 8), st.sampled_from(UNITS))
def test_a_region_is_the_hull_of_the_deep_crossings(rows, units):
    (scale, offset), points = units, crossings(rows)
    counts, data = (
        np.array([count_in_plane(rows, p) for p in points]),
        np.array(rows) * scale + offset,
    )
    for k in range(1, len(rows) + 1):
        expected = extreme_points(np.array(points, dtype=float)[counts >= k])
        found = (ld.halfspace_region(data, k / len(rows)) - offset) / scale
        assert len(found) == len(expected)
        assert all(np.abs(found - vertex).max(axis=1).min() < 1e-3 for vertex in expected)
    median = (ld.tukey_median(data) - offset) / scale
    deepest = np.array(points, dtype=float)[counts == counts.max()]
    assert (deepest.min(axis=0) - 1e-3 <= median).all()
    assert (median <= deepest.max(axis=0) + 1e-3).all()


@pytest.mark.parametrize("name", ["faithful", "cauchy", "lattice"])
@pytest.mark.parametrize("level", [1e-9, 0.02, 0.2, 0.4])
def test_a_regions_corners_are_just_deep_enough(name, level):
    data = {
        "faithful": ld.datasets.old_faithful().to_numpy(),
        "cauchy": ld.distributions.cauchy(2).sample(3000, rng=0),
        "lattice": np.random.default_rng(0).normal(0, 4, (2000, 2)).round() * np.pi + 1e6,
    }[name]
    corners = ld.halfspace_region(data, level)
    center, middles = corners.mean(axis=0), (corners + np.roll(corners, 1, axis=0)) / 2
    assert ld.halfspace_depth(data, center + (corners - center) * (1 - 1e-7)).min() >= level
    assert ld.halfspace_depth(data, center + (middles - center) * (1 + 1e-5)).max() < level
    x, y = (corners - center).T
    assert (x * np.roll(y, -1) > y * np.roll(x, -1)).all()


@pytest.mark.parametrize("d", [1, 2])
def test_no_point_is_deeper_than_the_median(d):
    data = np.random.default_rng(0).exponential(size=(501, d))
    depth = ld.halfspace_depth(data, [ld.tukey_median(data)])[0]
    assert (
        len(ld.halfspace_region(data, depth)) > 0 == len(ld.halfspace_region(data, depth + 1 / 501))
    )


@pytest.mark.parametrize("digits", [0, 1, 15])
@pytest.mark.parametrize("level", [0.01, 0.2, 0.42])
def test_halving_the_sectors_changes_no_region(monkeypatch, digits, level):
    data = (2 * np.random.default_rng(0).standard_t(3, size=(200, 2))).round(digits)
    found = []
    for few in (1000, 4):
        monkeypatch.setattr(regions, "_FEW_ROWS", few)
        found.append(np.sort(ld.halfspace_region(data, level), axis=0))
    assert len(found[0])
    np.testing.assert_allclose(*found, atol=1e-10)


def test_the_work_on_a_deep_region_grows_as_the_rows_do(monkeypatch):
    steps, turn = [], regions.turning_lines

    def counted(x, *rest):
        lines = turn(x, *rest)
        steps.append(len(x) * len(lines))
        return lines

    monkeypatch.setattr(regions, "turning_lines", counted)
    work = []
    for n in (2000, 20_000):
        ld.halfspace_region(np.random.default_rng(0).normal(size=(n, 2)), 0.47)
        work.append(sum(steps) - sum(work))
    assert work[1] < 15 * work[0]
