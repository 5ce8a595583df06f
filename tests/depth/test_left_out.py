import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import ldtools as ld
import twins
from cases import KINDS, UNITS, n_cells, tied_rows

DENSITIES = [name for name in KINDS if name != "volume"]


@pytest.mark.filterwarnings("ignore::ldtools.ScaleWarning")
@pytest.mark.parametrize("name", DENSITIES)
@given(draw=st.data(), d=st.integers(1, 3), tau=st.integers(1, 4), units=st.sampled_from(UNITS[:7]))
@settings(max_examples=15)
def test_a_left_out_height_counts_the_cells_of_the_other_rows(name, draw, d, tau, units):
    data, (scale, offset), kind = draw.draw(tied_rows(d, 5, 8)), units, KINDS[name]
    family = ld.level_set_family(np.array(data) * scale + offset, tau=tau * scale, **kind)
    counts = [twins.count(data[:i] + data[i + 1 :], x, tau, **kind) for i, x in enumerate(data)]
    constants = ld.localization_constants(d, **kind)
    depth = np.array(counts) / n_cells(len(data) - 1, d, kind["kind"])
    expected = (depth / constants.volume) ** (1 / constants.k) / (tau * scale) ** d
    assert_allclose(family.left_out_density, expected, rtol=1e-9)


@pytest.mark.parametrize(("n", "d", "tau"), [(3100, 2, 0.2), (500, 1, 0.3), (300, 4, 1.5)])
def test_left_out_heights_in_a_larger_sample(n, d, tau):
    data = np.random.default_rng(0).normal(size=(n, d))
    expected = [ld.depth_density(np.delete(data, i, 0), data[[i]], tau=tau)[0] for i in range(20)]
    assert_allclose(ld.level_set_family(data, tau=tau).left_out_density[:20], expected)


def test_two_rows_leave_no_pair():
    assert ld.level_set_family([0, 1], tau=2).left_out_density.tolist() == [0, 0]


def test_the_level_for_a_probability_is_an_order_statistic():
    family = ld.level_set_family(np.random.default_rng(0).normal(size=99), tau=1)
    heights = np.sort(family.left_out_density)
    assert_array_equal(family.alpha_for([0.9, 0.5, 1e-12]), heights[[9, 49, 98]])
    assert family.alpha_for(0.995) == 0
    assert family.probability_at(heights[49]) == pytest.approx(np.mean(heights >= heights[49]))
    assert family.probability_at([2 * heights[-1]]).tolist() == [0]


def test_the_set_holds_that_share_of_new_rows():
    contents = []
    for random in np.random.default_rng(0).spawn(60):
        family = ld.level_set_family(random.normal(size=(50, 2)), tau=1.5)
        contents.append(family.at(family.alpha_for(0.5)).contains(random.normal(size=(200, 2))))
    assert np.mean(contents) == pytest.approx(0.5, abs=0.04)


@pytest.mark.parametrize("probability", [0, 1, [0.5, 90], "half", np.nan])
def test_a_probability_lies_between_0_and_1(probability):
    with pytest.raises(ValueError, match="probability must be"):
        ld.level_set_family([0, 1, 2], tau=2).alpha_for(probability)
