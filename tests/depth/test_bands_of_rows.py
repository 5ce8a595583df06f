"""A large sample is searched band by band. Here small ones are, and no count may change."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist, pdist

import ldtools as ld
from ldtools._core import bands

pytestmark = pytest.mark.filterwarnings("ignore::ldtools.ScaleWarning")

KINDS = [
    {"kind": "lens"},
    {"kind": "skeleton", "beta": 6},
    {"kind": "half-region"},
    {"kind": "simplicial"},
]


@st.composite
def samples(draw, n):
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    data = random.standard_t(3, size=(n, draw(st.integers(2, 3))))
    return data.round(draw(st.sampled_from([1, 15]))) + draw(st.sampled_from([0, 1e9, np.pi]))


def in_narrow_bands(call):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bands, "_MIN_ROWS", 0)
        patch.setattr(bands, "_MIN_POINTS", 3)
        return call()


@given(data=samples(150), kind=st.sampled_from(KINDS), tau=st.sampled_from([0.3, 0.5]))
@settings(max_examples=30)
def test_depths_and_components_are_those_of_the_whole_scan(data, kind, tau):
    points = np.vstack([data, data[:9] + 0.1, np.full((1, data.shape[1]), 1e200)])

    def results():
        family = ld.level_set_family(data, tau=tau)
        levels = np.quantile(family.density, [0.3, 0.6, 0.9]) + 1e-9
        depths = ld.local_depth(data, points, tau=tau, **kind)
        return np.concatenate([depths, *(family.at(level).labels for level in levels)])

    assert_array_equal(in_narrow_bands(results), results())


@given(data=samples(600), q=st.sampled_from([0.01, 0.3, 1]))
@settings(max_examples=10)
def test_the_quantile_is_that_of_all_distances(data, q):
    found = in_narrow_bands(lambda: ld.tau_quantile(data, q))
    assert_allclose(
        found, np.quantile(pdist(data), q), rtol=0, atol=4 * np.spacing(np.abs(data).max()) + 1e-12
    )


@given(seed=st.integers(0, 2**32), side=st.sampled_from([12, 300, 10**6]))
@settings(max_examples=15)
def test_screened_pairs_of_limited_length_are_counted_as_in_whole_numbers(seed, side):
    data = np.random.default_rng(seed).integers(side, size=(300, 2))
    tau = side // 2
    data = np.vstack([data, data[0] + [tau, 0], data[1] + [tau, 1]])  # At and just past the limit.
    squares = cdist(data, data, "sqeuclidean")
    holds = (np.maximum(squares[:20, :, None], squares[:20, None]) <= squares) & (squares <= tau**2)
    counts = ld.local_depth(data, data[:20], tau=tau) * (302 * 301 / 2)
    assert_array_equal(counts.round(), np.triu(holds, 1).sum(axis=(1, 2)))
