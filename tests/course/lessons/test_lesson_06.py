"""Lesson 06: its checker, and its claims about random outcomes."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.spatial import KDTree
from scipy.stats import norm

import ldtools as ld
from doubts import JUST_FAILED, JUST_PASSED, NO_DIP, may_warn
from ldwidgets import LevelSetExplorer, check
from ldwidgets.drawings._landscapes import matched_labels

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "06.1": (0.2, "Subtract"),
    "06.2": (lambda births, merges, alpha: np.sum(births >= alpha), "have merged"),
    "06.3": ([0.5, 0.9], "too large"),
    "06.4": (3, "Raise"),
}

BUMPS = ld.distributions.quadrimodal()


def deepest_dips(n_windows, seed):
    counts = np.random.default_rng(seed).poisson(25, (1000, n_windows))
    left = np.maximum.accumulate(counts, axis=1)
    right = np.maximum.accumulate(counts[:, ::-1], axis=1)[:, ::-1]
    return np.max(np.minimum(left, right) - counts, axis=1) / np.sqrt(50)


def test_a_persistence_that_was_rounded_down_is_told_so():
    assert "int()" in check("06.1", 0).message


def test_a_miscount_is_shown_a_tree_small_enough_to_draw():
    message = check("06.2", WRONG["06.2"][0]).message
    assert "births = [9, 7, 6], merges = [0, 2, 5], alpha = 3" in message


def test_the_shares_may_come_by_any_route():
    penguins = ld.datasets.penguins().dropna()
    measures = ld.standardize(penguins.loc[:, "bill_length_mm":"body_mass_g"])
    with pytest.warns(ld.ModeWarning, match=NO_DIP):
        labels = ld.mode_diagram(measures).labels
    is_female, is_chinstrap = penguins["sex"] == "female", penguins["species"] == "Chinstrap"
    shares = is_female.groupby(labels).mean()
    routes = [
        shares,
        shares.to_frame(),
        shares.loc[[2, 3]],
        {3: shares[3], 2: shares[2]},
        is_female[is_chinstrap].groupby(labels[is_chinstrap]).mean(),
        pd.crosstab(labels, penguins["sex"], normalize="index")["female"],
    ]
    assert all(check("06.3", each) for each in routes)
    for slip in ([shares[3], shares[2]], 1 - shares):
        assert "other order, or the males'" in check("06.3", slip).message


def test_any_fair_simulation_of_the_standard_is_accepted():
    assert all(check("06.4", np.quantile(deepest_dips(100, s), 0.95)) for s in range(1, 11))


@pytest.mark.parametrize(
    ("n_windows", "standard", "past_three"), [(10, 2.4, 0), (100, 3.7, 0.5), (1000, 4.8, 1)]
)
def test_the_standard_must_grow_with_the_ridge(n_windows, standard, past_three):
    dips = deepest_dips(n_windows, 1)
    assert np.quantile(dips, 0.95) == pytest.approx(standard, abs=0.15)
    assert np.mean(dips > 3) == pytest.approx(past_three, abs=0.06)


@pytest.mark.slow
def test_pruning_and_the_floor_keep_four_bumps_and_one_square():
    outcomes = []
    for seed in range(1, 7):
        bumps, square = BUMPS.sample(2000, rng=seed), np.random.default_rng(seed).random((2000, 2))
        results = [ld.cluster_tree(each).significant() for each in (bumps, square)]
        results.append(ld.cluster_tree(bumps, tau=0.6).prune(0.015))
        outcomes.append([each.n_clusters for each in results] == [4, 1, 4])
    assert np.mean(outcomes) > 0.8


def test_the_merge_by_hand_uses_the_counts_that_are_drawn():
    shapes = [np.diag([1.6, 0.3]), np.diag([0.4, 0.3])]
    two = ld.distributions.NormalMixture([3, 2], [[-1.5, 0], [3, 0]], shapes).sample(400, rng=13)
    counts = np.sum(np.linalg.norm(two[:, None] - two, axis=2) <= 0.5, axis=1)
    tree = ld.cluster_tree(two, density=counts)
    assert [*tree.births, *tree.merges, np.median(counts)] == [60, 45, 36, 0, 3, 32, 25]
    assert [np.sum(np.abs(two[:, 0] - middle) <= 0.5) for middle in (-1.5, 1.3)] == [67, 9]


def test_each_floor_is_capped_but_that_of_the_highest_peak():
    tree = ld.cluster_tree(BUMPS.sample(2000, rng=0))
    ax = ld.plot.cluster_tree(tree, ax=Figure().subplots())
    (caps,) = (each for each in ax.collections if each.get_label() == "noise floor")
    assert caps.get_offsets()[:3, 1].tolist() == tree.noise_floor()[1:4].tolist()


def test_no_gentoo_is_a_near_neighbour_of_another_species():
    penguins = ld.datasets.penguins().dropna()
    rows = ld.standardize(penguins.loc[:, "bill_length_mm":"body_mass_g"]).to_numpy()
    is_gentoo = (penguins["species"] == "Gentoo").to_numpy()
    assert (is_gentoo[KDTree(rows).query(rows, 15)[1]] == is_gentoo[:, None]).all()


@pytest.mark.slow
def test_only_cluster_keeps_rings_whole():
    outcomes = []
    for random in map(np.random.default_rng, range(1, 7)):
        angles = random.uniform(0, 2 * np.pi, 900)
        radii = np.repeat([1, 2.2], [300, 600]) + random.normal(0, 0.1, 900)
        rings = radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
        with pytest.warns(ld.ModeWarning, match=NO_DIP):
            fewest = min(method(rings).n_clusters for method in (ld.mean_shift, ld.mode_diagram))
        outcomes.append(ld.cluster(rings).n_clusters == 2 < fewest)
    assert np.mean(outcomes) > 0.8


@may_warn(JUST_PASSED, JUST_FAILED, reason="250 rows barely show four bumps")
def test_with_little_data_cluster_often_finds_too_few():
    counts = np.array([ld.cluster(BUMPS.sample(250, rng=s)).n_clusters for s in range(20, 40)])
    assert np.mean(counts < 4) > 0.2 > np.mean(counts > 4)


def test_a_cluster_keeps_its_colour_whatever_its_number():
    reference = np.array([0, 0, 0, 4, 4, 4])
    assert matched_labels(np.array([2, 2, 0, 1, 1, 1]), reference).tolist() == [0, 0, 5, 4, 4, 4]
    assert matched_labels(np.zeros(6, int), np.array([0, 3, 3, 3, 3, 3])).tolist() == [3] * 6


def test_the_claws_five_branches_are_long_though_no_level_need_show_them_all():
    claw = ld.distributions.claw()
    explorer = LevelSetExplorer(claw, n=2000, preset="about to split")
    assert explorer.result.family.count_components(np.linspace(0.01, 0.6, 600)).max() == 3
    assert np.sort(explorer.tree.persistence)[-5:-1] == pytest.approx([0.05] * 4, abs=0.015)
    assert [explorer.tree.alive(alpha).tolist() for alpha in (0.32, 0.38)] == [[0, 3, 4], [0, 1, 2]]
    explorer.tau = 0.12
    assert explorer.result.family.count_components([0.27, 0.46]).tolist() == [5, 5]
    for seed in range(10):
        lengths = np.sort(ld.cluster_tree(claw.sample(2000, rng=seed), tau=0.065).persistence)
        assert lengths[-5] > 1.5 * lengths[-6] > 0


def test_the_librarys_floor_is_the_lessons_formula():
    tree = ld.cluster_tree(BUMPS.sample(2000, rng=0))
    peaks, saddles, floors = (
        each[1:] / tree._one_row for each in (tree.births, tree.merges, tree.noise_floor())
    )
    np.testing.assert_allclose([peaks, saddles], [[250] * 3, [120] * 3], rtol=0.03)
    np.testing.assert_allclose((floors - saddles) / np.sqrt(floors + saddles), 2.9, rtol=0.02)
    counts = tree.density / tree._one_row
    windows = (saddles[:, None] <= counts) @ (1 / counts.clip(1))
    np.testing.assert_allclose(windows, 7.5, rtol=0.04)
    assert norm.isf(0.05 / 28) == pytest.approx(2.9, abs=0.02)
