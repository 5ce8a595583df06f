from math import comb

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist
from scipy.stats import norm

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


@pytest.mark.parametrize("kind", ["lens", "simplicial", "half-region"])
@pytest.mark.parametrize("d", [1, 2])
def test_the_floor_is_the_sign_test_with_the_level_shared_among_pairs_of_windows(kind, d):
    data, tau = np.random.default_rng(d).normal(size=(120, d)), 0.15 * d**2
    tree = ld.cluster_tree(data, tau=tau, kind=kind)
    constants = ld.localization_constants(d, kind=kind)
    k, one_row = constants.k, constants.variance / (120 * tau**d)
    counts, floors = tree.density / one_row, tree.noise_floor(0.1) / one_row
    assert len(floors) > 3
    for mode, birth, merge, floor in zip(tree.modes, tree.births, tree.merges, floors, strict=True):
        others = data[(data != mode).any(axis=1)]
        in_all, in_others = (
            ld.local_depth(rows, [mode], tau=tau, kind=kind)[0] * comb(len(rows), k)
            for rows in (data, others)
        )
        edge = birth * ((in_all - in_others) / 2 ** (k - 1) / max(in_all, 1)) ** (1 / k)
        saddle = max(merge, edge) / one_row
        n_windows = np.sum(1 / np.maximum(counts[merge <= tree.density], 1))
        z = norm.isf(0.1 / max(n_windows**2 / 2, 1))
        assert floor - saddle == pytest.approx(z * np.sqrt(floor + saddle))


@pytest.mark.slow
def test_a_long_slope_is_searched_at_every_height_and_still_makes_no_mode():
    samples = (np.random.default_rng(seed).exponential(size=2000) for seed in range(40))
    assert sum(ld.level_map(rows).n_modes.max() > 1 for rows in samples) <= 4


@pytest.mark.parametrize("q", [0.01, 0.02, 0.05])
def test_chance_gaps_in_one_normal_column_make_no_clusters(q):
    samples = [np.random.default_rng(seed).normal(size=400) for seed in range(10)]
    trees = [ld.cluster_tree(each, tau=ld.tau_quantile(each, q)) for each in samples]
    assert min(np.sum(tree.merges == 0) for tree in trees) > 3
    assert sum(tree.significant().n_clusters > 1 for tree in trees) <= 1


def test_with_ties_the_significant_branches_are_the_clusters_modes():
    tree = ld.cluster_tree(ld.standardize(ld.datasets.old_faithful()))
    assert_array_equal(tree.modes[tree.is_significant()], tree.significant().modes)
    assert tree.is_significant().sum() == 2


@pytest.mark.parametrize("d", [5, 20])
def test_rows_along_a_line_in_many_columns_are_judged_much_as_on_the_line(d):
    values = np.random.default_rng(0).random(300)
    line = ld.cluster_tree(values, tau=0.03)
    tree = ld.cluster_tree(np.outer(values, np.ones(d)) / d**0.5, tau=0.03)
    assert tree.noise_floor()[0] / tree.births[0] == pytest.approx(
        line.noise_floor()[0] / line.births[0], rel=0.05
    )


def test_a_break_in_the_neighbour_graph_is_no_valley_in_a_kernel_estimate():
    # Each of the four tight knots is joined to no other, but only the last lies beyond a valley.
    data = (np.array([[0], [1], [2], [30]]) + np.linspace(0, 0.1, 100)).ravel()
    tree = ld.cluster_tree(data, density=ld.kernel_density(data, bandwidth=2))
    assert np.sum(tree.merges == 0) == 4
    assert np.bincount(tree.significant().labels).tolist() == [300, 100]
