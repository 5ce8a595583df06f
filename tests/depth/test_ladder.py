import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import ldtools as ld
import twins
from cases import KINDS, UNITS, n_cells, tied_rows
from ldtools._core.cells import sample_and_cell
from ldtools._core.frame import Frame
from ldtools.depth._ladder import families_of


def ladder(data, taus, kind="lens", beta=None):
    sample, cell = sample_and_cell(data, kind, beta)
    return families_of(sample, Frame(sample.values), cell, np.array(taus, float))


@pytest.mark.filterwarnings("ignore::ldtools.ScaleWarning")
@pytest.mark.parametrize("name", ["lens", "spherical", "skeleton-1.25"])
@given(draw=st.data(), d=st.integers(2, 4), units=st.sampled_from(UNITS[:7]))
@settings(max_examples=20)
def test_one_pass_counts_the_pairs_of_the_definition_at_every_tau(name, draw, d, units):
    data, (scale, offset), kind = draw.draw(tied_rows(d, 2, 10)), units, KINDS[name]
    families = ladder(np.array(data) * scale + offset, scale * np.array([1, 2, 3, 5]), **kind)
    volume = ld.localization_constants(d, **kind).volume
    for tau, family in zip([1, 2, 3, 5], families, strict=True):
        counts = (family.density * family.tau**d) ** 2 * volume * n_cells(len(data), d, "lens")
        assert_allclose(counts, [twins.count(data, x, tau, **kind) for x in data])


@pytest.mark.parametrize("name", [name for name in KINDS if name != "volume"])
@pytest.mark.parametrize(("d", "decimals"), [(1, 1), (2, 1), (2, 15), (3, 15)])
def test_each_rung_is_the_family_at_its_tau(name, d, decimals):
    n = 25 if name == "simplicial" else 400
    data = np.random.default_rng(d).normal(size=(n, d)).round(decimals)
    for family in ladder(data, [0.1, 0.5, 0.5001, 1.3], **KINDS[name]):
        alone = ld.level_set_family(data, tau=family.tau, **KINDS[name])
        assert_array_equal(family.density, alone.density)
        assert_array_equal(family._links, alone._links)
