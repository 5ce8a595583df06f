import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import ldtools as ld
from ldtools.depth._level_margin import Probes, margin
from ldwidgets import LevelSetExplorer

LAW = ld.distributions.normal()
ROWS = LAW.sample(400, rng=0)
LINE = np.linspace(-4, 4, 401)


@given(st.integers(0, 10**6), st.floats(0.1, 0.9))
def test_the_margin_is_the_largest_that_the_errors_within_it_give_back(seed, alpha):
    random = np.random.default_rng(seed)
    heights, errors = np.linspace(0, 1, 60), random.exponential(0.03, (20, 60))

    def within(size):
        near = [j for j, height in enumerate(heights) if abs(height - alpha) <= size]
        return np.quantile([max(half[j] for j in near) for half in errors], 0.9)

    sizes = map(within, np.abs(heights - alpha))
    expected = max(size for size in sizes if within(size) == size)
    assert margin(Probes(heights, errors), alpha, 0.9) == expected


def test_the_sets_are_nested_and_part_as_the_confidence_grows():
    region = ld.level_set(ROWS, probability=0.6, tau=1)
    loose, strict = region.bounds(0.5), region.bounds(0.99)
    chain = [strict.inner, loose.inner, region, loose.outer, strict.outer]
    inside = np.array([each.contains(LINE) for each in chain], dtype=int)
    assert (np.diff(inside, axis=0) >= 0).all()
    assert (np.diff(inside.sum(axis=1)) > 0).all()
    assert [each.alpha for each in loose] == [region.alpha + s * loose.margin for s in (1, -1)]


def test_the_margin_follows_the_units_and_not_the_order_of_the_rows():
    bounds = pickle.loads(pickle.dumps(ld.level_set(ROWS, 0.2, tau=1).bounds()))
    moved = ld.level_set(1000 * ROWS[::-1] + 5, 0.2 / 1000, tau=1000).bounds()
    assert 1000 * moved.margin == pytest.approx(bounds.margin, rel=1e-3)


@pytest.mark.slow
def test_the_bounds_hold_the_population_s_set_and_are_not_needlessly_wide():
    truth, gaps, margins = LAW.depth_density(LINE, tau=1) >= 0.2, [], []
    for seed in range(40):
        region = ld.level_set(LAW.sample(400, rng=seed), 0.2, tau=1)
        gaps.append(np.abs(region.family.density_at(LINE) - 0.2)[region.contains(LINE) != truth])
        margins.append(region.bounds().margin)
    needed = np.array([each.max(initial=0) for each in gaps])
    assert np.mean(needed < margins) >= 0.9
    assert np.mean(margins) < 2 * np.quantile(needed, 0.95)


def test_an_outer_set_that_is_everything_says_so():
    region = ld.level_set(ld.distributions.normal(2).sample(60, rng=0), 0.02, tau=0.8)
    with pytest.warns(ld.ModeWarning, match="whole space"):
        bounds = region.bounds()
    assert "Raise tau" in repr(bounds)
    assert bounds.outer.contains([[1e6, 0]]).all()
    assert (bounds.outer.volume, bounds.outer.probability) == (np.inf, 1)
    with pytest.raises(ValueError, match="whole plane"):
        bounds.outer.polygons()
    outer = ld.plot.level_set_bounds(bounds, ax=Figure().subplots()).collections[0]
    corner = ld.plot.Grid.around(region.family.data).bounds[0]
    assert outer.get_paths()[0].contains_point(corner + 0.01)


@pytest.mark.parametrize(
    ("rows", "tau", "confidence", "cause"),
    [
        (ROWS[:19], 1, 0.95, "at least 20 rows"),
        (np.arange(30), 0.5, 0.95, "larger tau"),
        (ROWS, 1, 95, "confidence must be"),
        (ROWS, 1, 0.999, "at most 0.99"),
    ],
)
def test_bounds_that_cannot_be_had_get_a_clear_error(rows, tau, confidence, cause):
    with pytest.raises(ValueError, match=cause):
        ld.level_set_family(rows, tau=tau).at(0.1).bounds(confidence)


@pytest.mark.slow
def test_the_explorer_shades_the_bounds_that_the_library_gives():
    explorer = LevelSetExplorer(ROWS, tau=1, alpha=0.2, standardize=False, show_bounds=True)
    bounds = ld.level_set(ROWS, 0.2, tau=1).bounds()
    assert explorer.shown.extras["bounds"].margin == bounds.margin
    ax = ld.plot.level_set_bounds(bounds, ax=Figure().subplots())
    for shape, each in zip(ax.collections, [bounds.outer, bounds.inner], strict=False):
        x, y = shape.get_paths()[0].vertices[1:-1].T
        np.testing.assert_array_equal(y > 0, each.contains(x))
