import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import ldtools as ld

laws = ld.distributions


@given(
    seed=st.integers(0, 2**32), d=st.integers(1, 3), kind=st.sampled_from(["lens", "simplicial"])
)
@settings(max_examples=30)
def test_each_step_is_the_steepest_among_the_neighbours(seed, d, kind):
    data = np.random.default_rng(seed).normal(size=(60, d))
    result = ld.depth_clustering(data, tau=1.5, kind=kind, neighbors=7)
    heights = ld.depth_density(data, tau=1.5, kind=kind)
    for row, parent in enumerate(result.parent):
        distances = np.linalg.norm(data - data[row], axis=1)
        near = np.argsort(distances)[1:8]
        slopes = (heights[near] - heights[row]) / distances[near]
        if slopes.max() > 0:
            assert parent == near[slopes.argmax()]
        else:
            assert heights[parent] == heights[row]
        assert_array_equal(
            result.paths[row][[0, -1]], [data[row], result.modes[result.labels[row]]]
        )
    assert_array_equal(result.predict(data), result.labels)


@pytest.mark.slow
@pytest.mark.parametrize("law", [laws.bimodal(), laws.quadrimodal(), laws.fountain()])
def test_the_defaults_usually_find_the_true_number_of_modes(law):
    counts = [ld.depth_clustering(law.sample(1000, rng=seed)).n_clusters for seed in range(20)]
    assert counts.count(len(law.modes)) >= 16


def test_a_level_summit_is_one_mode():
    assert ld.depth_clustering(np.arange(40), tau=5).n_clusters == 1


def test_heavy_rounding_strands_no_value():
    data = (3 * laws.two_bumps().sample(20_000, rng=0)).round()
    assert ld.depth_clustering(data).n_clusters == 2


def test_too_many_neighbours_are_refused():
    with pytest.raises(ValueError, match="neighbors must be below"):
        ld.depth_clustering(np.arange(9), neighbors=9)
