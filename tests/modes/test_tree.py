import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

import ldtools as ld


@given(seed=st.integers(0, 2**32), d=st.integers(1, 3), decimals=st.sampled_from([0, 9]))
@settings(max_examples=30)
def test_a_cut_is_the_level_set(seed, d, decimals):
    data = (2 * np.random.default_rng(seed).normal(size=(60, d))).round(decimals)
    tree, family = ld.cluster_tree(data, tau=1), ld.level_set_family(data, tau=1)
    for alpha in [*np.unique(family.density[family.density > 0]), 99]:
        assert_array_equal(tree.cut(alpha), family.at(alpha).labels)


@given(seed=st.integers(0, 2**32), d=st.integers(1, 3))
@settings(max_examples=30)
def test_with_given_heights_a_cut_gives_the_components_of_the_neighbour_graph(seed, d):
    random = np.random.default_rng(seed)
    data, heights = random.normal(size=(50, d)), random.random(50)
    is_near = cdist(data, data).argsort(axis=1).argsort(axis=1) <= 3
    tree = ld.cluster_tree(data, density=heights, neighbors=3)
    for alpha in heights[:10]:
        inside = heights >= alpha
        _, expected = connected_components(is_near[inside][:, inside], directed=False)
        assert ld.studies.distance_in_probability(tree.cut(alpha)[inside], expected) == 0
        assert (tree.cut(alpha)[~inside] == -1).all()


def test_the_tree_of_a_known_density_has_its_peaks_and_saddles():
    law = ld.distributions.wand_jones_trimodal()
    tree = ld.cluster_tree(law.sample(20_000, rng=0), density=law, neighbors=20)
    main = tree.persistence > 0.005
    assert tree.births[main] == pytest.approx(law.pdf(law.modes), rel=0.01)
    assert tree.merges[main] == pytest.approx([0, *law.pdf(law.saddles)], rel=0.02)


def test_pruning_merges_the_short_branch_into_the_one_it_joins():
    heights = [9, 1, 5, 4, 4.5, 0.5]
    tree = ld.cluster_tree(np.arange(6) ** 1.1, density=heights, neighbors=1)
    assert (tree.persistence.tolist(), tree.parents.tolist()) == ([9, 4, 0.5], [-1, 0, 1])
    assert tree.prune(1).labels.tolist() == [0, 0, 1, 1, 1, 1]
    assert tree.prune(np.inf).n_clusters == 1


def test_a_twig_below_the_main_saddle_joins_the_cluster_beside_it():
    tree = ld.cluster_tree(np.arange(5) ** 1.1, density=[9, 3, 8, 1, 1.5], neighbors=1)
    assert tree.prune(1).labels.tolist() == [0, 0, 1, 1, 1]
