"""What must not change when rows are shuffled or the data are moved, and what must grow or fall."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import ldtools as ld
from doubts import NO_DIP, may_warn
from public_calls import FUNCTIONS, ON_THE_LINE, case

CALLS = FUNCTIONS | ON_THE_LINE
# These answer for each row, or are given something for each row.
BY_ROW = {"level_set", "family", "covering_pairs", "classifier"}
# These go by the axes: through boxes, columns' spreads, or directions that are drawn once.
BY_AXES = {"half-region", "standardize", "kde gradient", "halfspace_region", "tukey_median"}
BY_AXES |= {"projection_depth"}  # Its search for directions starts from the columns.
BY_AXES |= {"directions", "general", "refined", "chart"}
# These go by the sorted order of the rows: to draw cells, or to rank peaks of equal height.
BY_AXES |= {"monte_carlo", "cluster_tree"}

seeds = st.integers(0, 2**32)
few = settings(max_examples=4)
modes_may_be_noise = may_warn(NO_DIP, reason="groups of 20 random rows may show no clear dip")


def each_call(without=(), among=CALLS):
    cases = [case(name, name) for name in among if name not in without]
    return pytest.mark.parametrize("name", cases)


def draw(name, seed):
    random, d = np.random.default_rng(seed), 1 if name in ON_THE_LINE else 2
    rows = random.normal(size=(46, d)) + 4 * random.integers(2, size=(46, 1))
    return random, rows[:40], rows[40:]


def assert_same(found, expected):
    assert_allclose(np.asarray(found, float), np.asarray(expected, float), rtol=1e-5, atol=1e-8)


@modes_may_be_noise
@each_call(BY_ROW)
@few
@given(seeds)
def test_the_order_of_the_rows_changes_nothing(name, seed):
    random, data, points = draw(name, seed)
    assert_same(CALLS[name](random.permutation(data), points), CALLS[name](data, points))


@modes_may_be_noise
@each_call()
@few
@given(seeds, st.floats(-9, 9), st.floats(-1000, 1000))
def test_a_shift_and_a_change_of_scale_change_nothing(name, seed, power, shift):
    (_, data, points), unit = draw(name, seed), 10**power
    moved = CALLS[name]((data + shift) * unit, (points + shift) * unit, unit)
    assert_same(moved, CALLS[name](data, points))


@modes_may_be_noise
@each_call({*BY_AXES, "level set's volume"}, FUNCTIONS)  # Its random points do not turn.
@few
@given(seeds, st.floats(0.1, 6))
def test_a_rotation_changes_nothing(name, seed, angle):
    _, data, points = draw(name, seed)
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    assert_same(CALLS[name](data @ turn, points @ turn), CALLS[name](data, points))


@pytest.mark.parametrize("kind", ["lens", "spherical", "simplicial", "half-region"])
@given(seeds, st.lists(st.floats(0.01, 20), min_size=2, max_size=5))
def test_depth_never_falls_as_tau_grows(kind, seed, taus):
    _, data, points = draw("", seed)
    depths = ld.local_depth(data, points, tau=[*sorted(taus), np.inf], kind=kind)
    assert (np.diff(depths, axis=0) >= 0).all()


levels = st.lists(st.floats(0.002, 0.3), min_size=2, max_size=2).map(sorted)


@given(seeds, levels)
def test_level_sets_and_depth_regions_shrink_as_the_level_rises(seed, alphas):
    _, data, _ = draw("", seed)
    low, high = (ld.level_set_family(data, tau=1).at(alpha).labels >= 0 for alpha in alphas)
    assert low[high].all()
    corners = ld.halfspace_region(data, alphas[1])
    inner = corners + 1e-9 * (corners.mean(axis=0) - corners)
    assert (ld.halfspace_depth(data, inner) >= alphas[0]).all()


@pytest.mark.parametrize(
    "fit",
    [
        lambda data, alpha: ld.excess_mass_intervals(data[:, 0], alpha, n_intervals=2),
        lambda data, alpha: ld.excess_mass_ellipsoid(data[:20], alpha, method="exact"),
        ld.excess_mass_sphere,
        ld.excess_mass_convex,
    ],
)
@settings(max_examples=12)
@given(seeds, levels)
def test_a_higher_price_never_buys_more(fit, seed, alphas):
    _, data, _ = draw("", seed)
    cheap, dear = (fit(data, alpha) for alpha in alphas)
    assert dear.excess_mass <= cheap.excess_mass + 1e-9
    assert dear.mass <= cheap.mass
