"""Ellipsoids, spheres and polygons of greatest excess mass, against every subset of the rows."""

from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import ConvexHull

import ldtools as ld
from cases import UNITS, reference, tied_rows
from ldtools._kernels.excess_mass.objective import Objective
from ldtools._kernels.excess_mass.quadric_walk import _area, _size
from ldtools.excess_mass._solvers.exact import best_in_plane
from ldtools.excess_mass._solvers.oval import Fit, Oval, Problem

ALPHA = np.exp(-0.5) / (2 * np.pi)
levels = st.sampled_from([0.003, 0.02, 0.06, 0.3])


def spanning_subsets(rows):
    masks = np.array(list(product([False, True], repeat=len(rows))))
    return [m for m in masks if m.any() and np.linalg.matrix_rank(rows[m] - rows[m][0]) == 2]


def least_ellipse_areas(rows, masks):
    """Titterton's multiplicative algorithm, on all the subsets at once."""
    lifted = np.column_stack([rows, np.ones(len(rows))])
    weights = np.array(masks) / np.sum(masks, axis=1, keepdims=True)
    for _ in range(400):
        moments = (lifted.T * weights[:, None]) @ lifted
        weights *= np.sum(lifted @ np.linalg.inv(moments) * lifted, axis=2) / 3
    return 2 * np.pi * np.sqrt(np.linalg.det(moments))


def best_circle_by_hand(rows, alpha):
    distinct = np.unique(rows, axis=0)
    circles = [((a + b) / 2, a) for a, b in combinations(distinct, 2)]
    for a, b, c in combinations(distinct, 3):
        if abs(np.linalg.det([b - a, c - a])) > 1e-9:
            circles.append((np.linalg.solve([b - a, c - a], [b @ b - a @ a, c @ c - a @ a]) / 2, a))
    squares = [(np.sum((rows - c) ** 2, axis=1), np.sum((a - c) ** 2)) for c, a in circles]
    return max(np.mean(each <= square + 1e-9) - alpha * np.pi * square for each, square in squares)


@pytest.mark.parametrize("case", reference("ellipse"), ids=lambda case: case["name"])
def test_exact_equals_the_reference_and_its_parts_agree(case):
    data = np.array(case["data"])
    result = ld.excess_mass_ellipsoid(data, case["alpha"], method="exact")
    assert result.excess_mass == pytest.approx(case["excess_mass"], abs=1e-9)
    assert result.is_optimal
    offsets = data - result.center
    forms = np.sum(offsets @ np.linalg.inv(result.shape) * offsets, axis=1)
    assert_array_equal(result.contains(data), forms <= 1 + 1e-7)
    assert result.mass == np.mean(forms <= 1 + 1e-7)
    assert result.volume == pytest.approx(np.pi * np.linalg.det(result.root))


@pytest.mark.parametrize("case", reference("ellipse")[:4], ids=lambda case: case["name"])
def test_the_enumeration_needs_no_help_from_the_search(case):
    data, alpha = np.array(case["data"]), case["alpha"]
    nothing, n = Fit(0.0, Oval(np.zeros(2), np.eye(2))), len(data)
    gains = [
        best_in_plane(
            Problem(data, np.ones(n, int), Objective(alpha * n * np.pi, 0), is_round), nothing
        ).gain
        for is_round in (False, True)
    ]
    assert_allclose(gains, [n * case["excess_mass"], n * best_circle_by_hand(data, alpha)])


@settings(max_examples=25)
@given(tied_rows(2, 3, 7), levels, st.sampled_from(UNITS))
def test_the_ellipse_beats_every_subset_of_tied_rows(rows, alpha, units):
    rows, (scale, offset) = np.array(rows, dtype=float), units
    masks = spanning_subsets(rows)
    assume(masks)
    areas, counts = least_ellipse_areas(rows, masks), np.sum(masks, axis=1)
    data = rows * scale + offset
    result = ld.excess_mass_ellipsoid(data, alpha / scale**2, method="exact")
    assert result.excess_mass == pytest.approx(max(counts / len(rows) - alpha * areas), abs=2e-3)
    k = max(3, len(rows) - 2)
    least = ld.min_volume_ellipsoid(data, k=k)
    assert least.volume / scale**2 == pytest.approx(areas[counts >= k].min(), rel=2e-3)
    assert least.contains(data).sum() >= k


@given(tied_rows(2, 2, 12), levels, st.sampled_from(UNITS))
def test_the_circle_beats_every_pair_and_triple(rows, alpha, units):
    rows, (scale, offset) = np.array(rows, dtype=float), units
    assume(np.ptp(rows, axis=0).any())
    result = ld.excess_mass_sphere(rows * scale + offset, alpha / scale**2)
    assert result.excess_mass == pytest.approx(best_circle_by_hand(rows, alpha), abs=1e-7)


@given(tied_rows(2, 3, 8), levels, st.sampled_from(UNITS), st.booleans())
def test_the_polygon_beats_every_subset(rows, alpha, units, is_jittered):
    rows, (scale, offset) = np.array(rows, dtype=float), units
    if is_jittered:
        rows, alpha = (
            100 * rows + np.random.default_rng(0).integers(-99, 99, rows.shape),
            alpha / 1e4,
        )
    masks = spanning_subsets(rows)
    assume(masks)
    best = max(mask.mean() - alpha * ConvexHull(rows[mask]).volume for mask in masks)
    result = ld.excess_mass_convex(rows * scale + offset, alpha / scale**2)
    assert result.excess_mass == pytest.approx(best, abs=1e-7)
    x, y = np.rint((result.vertices - offset) / scale).T
    assert np.sum(x * np.roll(y, -1) - y * np.roll(x, -1)) / 2 == pytest.approx(
        result.volume / scale**2
    )


@pytest.mark.parametrize("d", [2, 3, 4])
def test_a_quadrics_size_is_that_of_its_ellipsoid(d):
    random = np.random.default_rng(d)
    root, center = random.normal(size=(d, d)), random.normal(size=d)
    form = np.linalg.inv(root @ root.T)
    products = (2 * form - np.diag(form.diagonal()))[np.triu_indices(d)]
    quadric = np.concatenate([[center @ form @ center - 1], -2 * form @ center, products])
    other, room = random.normal(size=len(quadric)), np.empty((d + 1, d + 1))
    assert _size(quadric - other, other, 1.0, room) == pytest.approx(abs(np.linalg.det(root)))
    assert _size(-quadric, other, 0.0, room) == np.inf
    if d == 2:
        assert _area(quadric - other, other, 1.0) == pytest.approx(abs(np.linalg.det(root)))


@pytest.mark.slow
@pytest.mark.parametrize(("law", "alpha"), [("normal", ALPHA), ("bimodal", 0.05)])
def test_the_search_nearly_always_finds_the_optimum(law, alpha):
    law = ld.distributions.normal(2) if law == "normal" else ld.distributions.bimodal()
    gaps = []
    for seed in range(15):
        data = law.sample(75, rng=seed)
        exact, found, rough = (
            ld.excess_mass_ellipsoid(data, alpha, method=method).excess_mass
            for method in ("exact", "search", "subsets")
        )
        assert exact + 1e-9 >= found >= rough - 1e-9
        gaps.append(exact - found)
    assert np.mean(np.less(gaps, 1e-8)) >= 0.9


@pytest.mark.parametrize(("n", "d"), [(60, 2), (600, 2), (3000, 2), (200, 3), (200, 5)])
@pytest.mark.parametrize("method", ["search", "subsets", "whitened"])
def test_an_affine_map_and_a_shuffle_move_the_answer_along(n, d, method):
    random = np.random.default_rng(n + d)
    data, matrix, shift = (
        random.normal(size=(n, d)),
        random.normal(size=(d, d)),
        random.normal(size=d),
    )
    alpha = 0.3 / (2 * np.pi) ** (d / 2)
    first = ld.excess_mass_ellipsoid(data, alpha, method=method, effort=0.1)
    moved, level = random.permutation(data) @ matrix.T + shift, alpha / abs(np.linalg.det(matrix))
    second = ld.excess_mass_ellipsoid(moved, level, method=method, effort=0.1)
    assert_allclose(second.center, matrix @ first.center + shift, atol=1e-5)
    assert_allclose(second.shape, matrix @ first.shape @ matrix.T, atol=1e-5)


@pytest.mark.parametrize(("n", "d"), [(20_000, 2), (2000, 3)])
@pytest.mark.parametrize("fit", [ld.excess_mass_ellipsoid, ld.excess_mass_sphere])
def test_a_large_search_beats_the_true_set_despite_wild_rows(n, d, fit):
    law = ld.distributions.normal(d)
    truth = ld.asymptotics.population_ellipsoid(law, ld.asymptotics.unit_level(law))
    data = np.vstack([law.sample(n, rng=1), np.full((1, d), 1e9)])
    result = fit(data, truth.alpha, effort=0.1)
    assert result.excess_mass > truth.contains(data).mean() - truth.alpha * truth.volume
    assert np.abs(result.center).max() < 0.4
    assert (result.is_optimal, result.note) == (False, "")


def test_a_warm_start_is_never_lost():
    data = ld.distributions.quadrimodal().sample(400, rng=0)
    good = ld.excess_mass_ellipsoid(data, 0.025)
    quick = ld.excess_mass_ellipsoid(data, 0.025, effort=1e-3, start=good)
    assert quick.excess_mass >= good.excess_mass - 1e-9
    with pytest.raises(ValueError, match="start must"):
        ld.excess_mass_ellipsoid(data[:, 0], 0.1, start=good)


def test_richer_families_earn_more_and_the_grid_comes_close():
    data = ld.distributions.tilted_normal().sample(700, rng=0)
    sphere, ellipse = ld.excess_mass_sphere(data, 0.05), ld.excess_mass_ellipsoid(data, 0.05)
    grid, exact = (ld.excess_mass_convex(data, 0.05, method=m) for m in ("grid", "exact"))
    assert sphere.excess_mass < ellipse.excess_mass < grid.excess_mass <= exact.excess_mass
    assert exact.excess_mass - grid.excess_mass < 0.01
    assert ld.excess_mass_sphere(data, 0.05, method="search").excess_mass == pytest.approx(
        sphere.excess_mass
    )


def test_on_the_line_an_ellipsoid_is_the_best_interval():
    data = ld.distributions.two_bumps().sample(300, rng=0).round(1)
    interval, result = ld.excess_mass_intervals(data, 0.1), ld.excess_mass_ellipsoid(data, 0.1)
    assert result.excess_mass == pytest.approx(interval.excess_mass)
    assert result.is_optimal
    assert ld.min_volume_ellipsoid(data, k=150).volume == pytest.approx(ld.shorth(data).length)


@pytest.mark.parametrize("case", reference("mvee"), ids=lambda case: case["name"])
def test_the_enclosing_ellipsoid_equals_the_reference(case):
    result = ld.min_volume_ellipsoid(case["data"])
    assert result.volume == pytest.approx(case["volume"], rel=1e-7)
    assert_allclose(result.center, case["center"], atol=1e-5)
    assert result.contains(case["data"]).all()


@pytest.mark.parametrize("d", [2, 3, 6])
def test_a_cube_is_enclosed_by_its_sphere(d):
    assert_allclose(ld.min_volume_ellipsoid(list(product([-1, 0, 1], repeat=d))).semi_axes, d**0.5)


@pytest.mark.parametrize("fit", [ld.excess_mass_ellipsoid, ld.excess_mass_convex])
def test_slivers_and_high_levels_are_put_into_words(fit):
    random = np.random.default_rng(0)
    data = random.normal(size=(200, 2))
    assert fit(data, 0.08).note == ""
    for alpha in (0.5, 1e3, 1e300):
        assert "above the density's peak" in repr(fit(data, alpha))
    data[:100, 1] = 0
    result = fit(data, 0.1)
    assert "sliver" in result.note
    assert result.volume > 0
    assert result.mass >= 0.45


def test_work_that_cannot_be_exact_names_what_can_be_done():
    data = np.random.default_rng(0).normal(size=(100_000, 3))
    for rows in (data[:, :2], data[:20]):
        for fit in (ld.excess_mass_ellipsoid, ld.excess_mass_sphere):
            with pytest.raises(ld.TooMuchWorkError, match="method='search'"):
                fit(rows, 0.1, method="exact")
    with pytest.raises(ld.TooMuchWorkError, match="method='grid'"):
        ld.excess_mass_convex(data[:, :2], 0.1, method="exact")
    for k in (2, 21):
        with pytest.raises(ValueError, match="k must"):
            ld.min_volume_ellipsoid(data[:20], k=k)


@pytest.mark.slow
def test_a_second_ellipsoid_shows_two_clusters_and_not_one():
    samples = ld.datasets.old_faithful(), ld.distributions.tilted_normal().sample(272, rng=0)
    with pytest.warns(ld.ModeWarning, match="normal law"):
        two, one = (ld.multimodality_test(x, method="ellipsoids", draws=19) for x in samples)
    assert two.pvalue == 0.05 < one.pvalue
    with pytest.raises(ValueError, match="modes must be 1"):
        ld.multimodality_test(ld.datasets.old_faithful(), modes=2)


@pytest.mark.slow
@pytest.mark.parametrize(("d", "k"), [(2, 100), (3, 50), (4, 150)])
def test_the_search_finds_a_small_tight_cluster(d, k):
    data = np.random.default_rng(d).normal(size=(5000, d))
    data[:k] = 0.03 * data[:k] + 1.5
    own = ld.min_volume_ellipsoid(data[:k])
    gain = own.contains(data).mean() - 0.2 * own.volume
    assert ld.excess_mass_ellipsoid(data, 0.2).excess_mass >= gain - 1e-9
    assert ld.min_volume_ellipsoid(data, k=k).volume <= own.volume * (1 + 1e-6)
