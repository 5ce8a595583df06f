"""Level sets by probability, and their volumes and polygons."""

import json
import warnings

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely.geometry import shape

import ldtools as ld

KINDS = [
    {"kind": "lens"},
    {"kind": "skeleton", "beta": 4},
    {"kind": "simplicial"},
    {"kind": "half-region"},
]


def normal(n, d=2, seed=0):
    return np.random.default_rng(seed).normal(size=(n, d))


def lattice(half_width, size, d):
    axis, step = np.linspace(-half_width, half_width, size, retstep=True)
    return np.stack(np.meshgrid(*[axis] * d), axis=-1).reshape(-1, d), step**d


def test_the_probability_is_the_share_of_rows_that_the_others_would_hold():
    data = normal(40)
    result = ld.level_set(data, 0.06, tau=1)
    others = (ld.level_set(np.delete(data, row, axis=0), 0.06, tau=1) for row in range(40))
    share = np.mean([each.contains(row)[0] for each, row in zip(others, data, strict=True)])
    assert result.probability == pytest.approx(share)
    assert result.probability < result.mass
    assert f"probability={share:.2f}" in repr(result)


def test_a_probability_cuts_the_family_at_its_level():
    family = ld.level_set_family(normal(200), tau=1.5)
    result = ld.level_set(normal(200), probability=0.8, tau=1.5)
    assert result.alpha == family.alpha_for(0.8) == family.at(probability=0.8).alpha
    assert result.tau == 1.5


@pytest.mark.parametrize("d", [1, 2, 4])
def test_tau_is_raised_only_where_the_default_cannot_reach(d):
    few, many = normal(50, d), normal(1000, d)
    assert ld.level_set_family(few).alpha_for(0.94) == 0
    assert ld.level_set(few, probability=0.94).probability >= 0.94
    assert ld.level_set(many, probability=0.5).tau == ld.level_set_family(many).tau


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"probability": 0.9, "tau": 0.1}, r"at tau=0.1: \d+ of the 50 rows .* leave tau out"),
        ({"probability": 0.99}, "at least 99 rows, but data has 50"),
        ({"probability": 0.99, "tau": 9}, "at least 99 rows"),
        ({"probability": 0.95, "kind": "simplicial"}, "at any tau"),
        ({"probability": 90}, "strictly between 0 and 1"),
        ({"probability": [0.5, 0.9]}, "probability must be a number"),
        ({"probability": 0.5, "alpha": 0.1}, "not both"),
        ({}, "alpha must be given"),
    ],
)
def test_a_probability_that_cannot_be_had_says_why(arguments, message):
    with pytest.raises(ValueError, match=message):
        ld.level_set(normal(50), **arguments)


def test_an_alpha_above_every_height_warns_once_in_a_sweep_and_never_from_a_family():
    family = ld.level_set_family(normal(50))
    with warnings.catch_warnings(record=True, action="default") as caught:
        assert "probability=0.5" in repr(family.at(5))
        assert not ld.level_set(normal(50), family.density.max()).note
        assert not caught
        results = [ld.level_set(normal(50), alpha) for alpha in (5, 6, 7)]
    assert [each.category for each in caught] == [ld.ModeWarning]
    assert f"the greatest is {family.density.max():.3g}" in str(caught[0].message)
    assert (results[0].probability, results[0].volume, results[0].polygons()) == (0, 0, [])
    assert shape(results[0]).is_empty


@pytest.mark.slow
@pytest.mark.parametrize("d", [2, 4])
@pytest.mark.parametrize("probability", [0.5, 0.9])
def test_a_small_sample_holds_that_share_of_new_rows(d, probability):
    found = [
        ld.level_set(normal(50, d, seed), probability=probability)
        .contains(normal(300, d, 1000 + seed))
        .mean()
        for seed in range(200)
    ]
    assert np.mean(found) == pytest.approx(probability, abs=0.03)


def test_a_size_that_rounding_has_shrunk_comes_with_a_warning():
    rows = np.random.default_rng(0).normal(size=500)
    assert ld.level_set(rows.round(2), probability=0.9).volume == pytest.approx(3.29, rel=0.1)
    with pytest.warns(ld.ModeWarning, match="rounded coarsely"):
        assert ld.level_set(rows.round(), probability=0.9).volume < 2.5


def test_rounding_does_not_inflate_an_ellipsoid():
    rows = np.random.default_rng(0).normal(size=500).round()
    assert ld.excess_mass_ellipsoid(rows, probability=0.9).volume == pytest.approx(3)


def test_a_length_is_exact():
    result = ld.level_set([0, 1, 2, 10, 11.5, 1e9], 0.01, tau=2)
    assert (result.volume, result.volume_error) == (3.5, 0)
    # Both half-regions hold a row only between 1 − tau and tau.
    assert ld.level_set([0, 1], 0.1, tau=0.75, kind="half-region").volume == 0.5


def test_the_area_of_one_lens_is_within_its_stated_error():
    result = ld.level_set([[0, 0], [3, 4]], 1e-3, tau=6)
    area = 25 * (2 * np.pi / 3 - 3**0.5 / 2)
    assert abs(result.volume - area) < 3 * result.volume_error < 0.04 * area
    assert result.polygons()[0].area == pytest.approx(area, rel=0.02)


@pytest.mark.parametrize(("d", "cell"), [(3, KINDS[0]), *((2, cell) for cell in KINDS)])
def test_the_volume_is_that_of_the_points_contained(d, cell):
    result = ld.level_set(normal(60, d), probability=0.5, **cell)
    points, each = lattice(3.5, 250 if d == 2 else 50, d)
    assert result.volume == pytest.approx(result.contains(points).sum() * each, rel=0.03)


def test_a_ring_has_one_hole_and_its_polygon_agrees_with_the_set():
    angles = np.linspace(0, 2 * np.pi, 500)
    data = 3 * np.column_stack([np.cos(angles), np.sin(angles)]) + 0.3 * normal(500)
    result = ld.level_set(data, probability=0.9, tau=1)
    (polygon,), points = result.polygons(), lattice(4, 100, 2)[0]
    traced = shape(polygon)
    assert len(polygon.holes) == 1
    assert traced.exterior.is_ccw
    assert not traced.interiors[0].is_ccw
    assert polygon.area == pytest.approx(traced.area)
    assert polygon.area == pytest.approx(result.volume, rel=0.02)
    assert np.mean(shapely.contains_xy(traced, *points.T) == result.contains(points)) > 0.99
    assert shape(json.loads(json.dumps(result.__geo_interface__))).equals(traced)


def test_small_components_far_apart_keep_their_shapes():
    group = normal(60)
    near, far = (
        ld.level_set(np.vstack([group, group[:30] / 2 + gap]), 0.03, tau=1) for gap in (20, 5e6)
    )
    assert far.n_components == near.n_components > 1
    areas = [polygon.area for polygon in far.polygons()]
    assert areas == pytest.approx([polygon.area for polygon in near.polygons()], rel=0.03)
    assert sum(areas) == pytest.approx(far.volume, rel=0.03)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    st.integers(0, 999),
    st.sampled_from(KINDS),
    st.floats(0.2, 2),
    st.floats(0.05, 1),
    st.sampled_from([0, 1, 9]),
)
def test_each_component_is_one_valid_polygon_round_its_rows(seed, cell, tau, share, decimals):
    data = normal(60, seed=seed).round(decimals)
    family = ld.level_set_family(data, tau=tau, **cell)
    result = family.at(share * family.density.max() or 1)
    polygons = result.polygons()
    assert shape(result).is_valid
    assert [polygon.component for polygon in polygons] == list(range(result.n_components))
    for polygon in polygons:
        is_held = shapely.contains_xy(shape(polygon), *data[result.labels >= 0].T)
        assert is_held.tolist() == (result.labels[result.labels >= 0] == polygon.component).tolist()


@pytest.mark.parametrize("d", [1, 3])
def test_polygons_are_for_the_plane(d):
    result = ld.level_set(normal(50, d), probability=0.5)
    assert not hasattr(result, "__geo_interface__")
    with pytest.raises(ValueError, match=f"two columns, not {d}"):
        result.polygons()
