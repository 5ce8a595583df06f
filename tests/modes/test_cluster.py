import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

import ldtools as ld
from doubts import (
    BAD_LINE,
    IN_SERIES,
    JUST_FAILED,
    JUST_PASSED,
    may_warn,
)
from ldtools._kernels.modes.graph_distance import distances_across
from ldtools.modes._neighbour_graph import neighbour_graph

laws = ld.distributions


def ring(random, n, radius=1, blur=0.05):
    turns = random.uniform(0, 2 * np.pi, n)
    circle = np.column_stack([np.cos(turns), np.sin(turns)])
    return radius * circle + blur * random.normal(size=(n, 2))


ONE_CLUSTER = {
    "normal": lambda random, n: random.normal(size=(n, 2)),
    "normal in 6 dimensions": lambda random, n: random.normal(size=(n, 6)),
    "square": lambda random, n: random.random((n, 2)),
    "interval": lambda random, n: random.random(n),
    "ring": ring,
    "rounded": lambda random, n: (2 * random.normal(size=(n, 2))).round(),
    "rows entered thrice": lambda random, n: np.repeat(random.normal(size=(n // 3, 2)), 3, axis=0),
}

SEVERAL = {
    "nested rings": lambda r: [ring(r, 400), ring(r, 400, 2)],
    "dense and sparse": lambda r: [0.2 * r.normal(size=(300, 2)), 9 + 1.5 * r.normal(size=(60, 2))],
    "long bars": lambda r: [r.random((300, 2)) * [10, 0.4] + [0, row] for row in range(3)],
    "on the line": lambda r: [r.normal(centre, size=(150, 1)) for centre in (0, 6, 12)],
    "in 20 dimensions": lambda r: [r.normal(centre, size=(100, 20)) for centre in (0, 2, 4)],
    "a dozen each": lambda r: [r.normal(centre, size=(12, 2)) for centre in (0, 12)],
}


@may_warn(JUST_PASSED, JUST_FAILED, reason="a few of so many samples are close calls")
@pytest.mark.slow
@pytest.mark.parametrize("n", [200, 1000])
@pytest.mark.parametrize("draw", ONE_CLUSTER.values(), ids=ONE_CLUSTER)
def test_one_cluster_is_left_whole_nine_times_in_ten(draw, n):
    counts = [ld.cluster(draw(np.random.default_rng(seed), n)).n_clusters for seed in range(50)]
    assert counts.count(1) >= 45


@pytest.mark.slow
@pytest.mark.parametrize("draw", SEVERAL.values(), ids=SEVERAL)
def test_clusters_of_many_shapes_are_found(draw):
    distances = []
    for seed in range(10):
        parts = draw(np.random.default_rng(seed))
        truth = np.repeat(range(len(parts)), [len(part) for part in parts])
        distances.append(
            ld.studies.distance_in_probability(truth, ld.cluster(np.vstack(parts)).labels)
        )
    assert np.mean(np.less(distances, 0.02)) >= 0.8


@may_warn(JUST_PASSED, JUST_FAILED, reason="modes that overlap may be a close call")
@pytest.mark.slow
@pytest.mark.parametrize("law", [laws.bimodal(), laws.quadrimodal(), laws.fountain()])
def test_overlapping_modes_are_found_in_a_large_sample(law):
    counts = [ld.cluster(law.sample(2000, rng=seed)).n_clusters for seed in range(10)]
    assert counts.count(len(law.modes)) >= 9


@may_warn(IN_SERIES, reason="the grids are listed row by row")
def test_an_exact_grid_is_one_cluster_and_two_grids_are_two():
    grid = np.stack(np.meshgrid(range(25), range(25)), axis=-1).reshape(-1, 2)
    assert ld.cluster(grid).n_clusters == 1
    assert ld.cluster(np.vstack([grid, grid + np.array([27, 0])])).n_clusters == 2


@pytest.mark.slow
def test_a_large_sample_is_labelled_in_full_whatever_its_order():
    random = np.random.default_rng(0)
    truth = random.random(60_000) < 0.02
    data = random.normal(size=(60_000, 2)) + 10 * truth[:, None]
    assert_array_equal(ld.cluster(data).labels, truth)
    assert_array_equal(ld.cluster(data[::-1]).labels, truth[::-1])


@given(seed=st.integers(0, 2**32))
def test_distances_across_a_border_equal_scipys(seed):
    points = np.random.default_rng(seed).random((60, 2))
    graph = neighbour_graph(*KDTree(points).query(points, 7))
    labels = (3 * points[:, 0]).astype(np.int64)
    members, found, sources = np.flatnonzero(labels == 1), np.zeros(60), np.zeros(60, np.int64)
    distances_across(graph, labels, members, 2, found, sources)
    into_members = csr_array((graph.lengths, graph.ends, graph.starts)).toarray() * (labels == 1)
    expected = dijkstra(csr_array(into_members), indices=np.flatnonzero(labels == 2), min_only=True)
    assert_allclose(found[members], expected[members])


@may_warn(JUST_PASSED, JUST_FAILED, reason="18 rows are barely enough to be found")
@pytest.mark.slow
@pytest.mark.parametrize("d", [1, 2])
def test_a_small_far_group_is_found_beside_a_large_one_but_not_in_a_long_tail(d):
    found = invented = 0
    for random in np.random.default_rng(0).spawn(12):
        rows = random.normal(size=(1018, d))
        rows[1000:, 0] += 6
        labels = ld.cluster(rows).labels
        found += np.mean(labels[1000:] == 1) > 0.7 and np.mean(labels[:1000] == 0) > 0.98
        invented += ld.cluster(random.standard_t(3, (1000, d))).n_clusters > 1
    assert found >= 4
    assert invented <= 1


def test_a_close_call_warns_whichever_way_it_fell():
    with pytest.warns(ld.ModeWarning, match="A further split only just failed"):
        assert ld.cluster(ld.datasets.galaxies()).n_clusters == 1
    birds = ld.datasets.penguins().dropna().loc[:, "bill_length_mm":"body_mass_g"]
    with pytest.warns(ld.ModeWarning, match="One split only just passed"):
        assert ld.cluster(ld.standardize(birds)).n_clusters == 3


def test_groups_in_many_columns_are_found_with_no_warning():
    truth = np.repeat(range(4), 80)
    rows = np.random.default_rng(0).normal(size=(320, 30)) + 5 * np.eye(30)[truth]
    assert ld.studies.distance_in_probability(truth, ld.cluster(rows).labels) < 0.05


@pytest.mark.parametrize("d", [1, 2, 5])
@may_warn(JUST_PASSED, JUST_FAILED, reason="the noise may be a close call")
def test_told_the_number_that_it_found_it_gives_the_same_clusters(d):
    random = np.random.default_rng(0)
    groups = random.normal(size=(900, d)) + np.repeat([0, 8, 16], 300)[:, None] * np.eye(d)[0]
    rows = np.vstack([groups, random.uniform(-15, 30, (60, d))])
    found = ld.cluster(rows)
    assert_array_equal(ld.cluster(rows, n_clusters=found.n_clusters).labels, found.labels)
    more = ld.cluster(rows, n_clusters=found.n_clusters + 2).labels
    assert all(len(set(found.labels[more == label])) == 1 for label in set(more))
    told = ld.cluster(rows, n_clusters=3).labels[:900]
    assert ld.studies.distance_in_probability(np.repeat(range(3), 300), told) < 0.02


@may_warn(JUST_PASSED, JUST_FAILED, reason="the standard is swept past each split")
def test_a_higher_standard_keeps_only_the_splits_with_more_evidence():
    rows = np.random.default_rng(0).normal(size=(900, 2))
    rows[:, 0] += np.repeat([0, 4, 10], 300)
    weak, strong = (split.evidence for split in ld.cluster(rows).splits)
    standards = (0.9 * weak, (weak + strong) / 2, 2 * strong)
    assert [ld.cluster(rows, min_evidence=each).n_clusters for each in standards] == [3, 2, 1]
    assert ld.cluster(rows, min_evidence=0.2).n_clusters > 3
    with pytest.raises(ValueError, match="min_evidence"):
        ld.cluster(rows, min_evidence=0)


@pytest.mark.slow
def test_one_normal_column_is_seldom_in_doubt():
    with warnings.catch_warnings(record=True, action="always") as caught:
        for random in np.random.default_rng(0).spawn(30):
            ld.cluster(random.normal(size=2000))
    assert len(caught) <= 3


def test_a_split_that_a_series_could_make_warns_unless_the_rows_are_shuffled():
    random = np.random.default_rng(0)
    n_split = 0
    for noise in random.normal(size=(12, 600, 2)):
        rows = lfilter([0.2], [1, -0.98], noise, axis=0)
        with warnings.catch_warnings(record=True, action="always") as caught:
            splits = ld.cluster(rows).splits
            ld.cluster(random.permutation(rows))
        is_split = any(split.evidence < np.inf for split in splits)
        assert sum(IN_SERIES in str(each.message) for each in caught) == is_split
        n_split += is_split
    assert n_split >= 2


def test_a_clear_call_or_a_given_number_does_not_warn():
    with warnings.catch_warnings(action="error"):
        assert ld.cluster(ld.standardize(ld.datasets.old_faithful())).n_clusters == 2
        assert ld.cluster(ld.datasets.galaxies(), n_clusters=1).n_clusters == 1


def scores_with_a_group_at_the_cap():
    random = np.random.default_rng(0)
    scores = np.minimum(random.normal(np.repeat([60, 110], [280, 120]), 8), 100)
    return np.column_stack([scores, random.normal(45, 10, 400)])


@may_warn(BAD_LINE, reason="the diagram also has false modes here")
@pytest.mark.parametrize(
    "judge",
    [
        ld.cluster,
        ld.depth_clustering,
        ld.mode_diagram,
        lambda rows: ld.cluster_tree(rows).significant(),
        lambda rows: ld.multimodality_test(rows[:, 0], draws=19, rng=0),
    ],
    ids=["cluster", "depth_clustering", "mode_diagram", "tree", "test"],
)
def test_a_cap_that_may_hide_a_group_warns(judge):
    with pytest.warns(ld.ModeWarning, match="greatest value of column 0. They were taken for a"):
        judge(scores_with_a_group_at_the_cap())


def test_a_given_number_finds_the_group_at_a_cap_without_a_warning():
    with warnings.catch_warnings(action="error"):
        labels = ld.cluster(scores_with_a_group_at_the_cap(), n_clusters=2).labels
    assert np.mean((labels == labels[-1]) == (np.arange(400) >= 280)) > 0.98


def five_point_answers(opinions):
    return np.clip(np.round(opinions), 1, 5)


@pytest.mark.slow
@pytest.mark.parametrize("d", [2, 3, 5])
@may_warn(JUST_PASSED, JUST_FAILED, reason="a few of so many samples are close calls")
def test_correlated_answers_from_one_population_stay_whole(d):
    n_whole = 0
    for random in np.random.default_rng(0).spawn(10):
        opinions = 3.2 + 0.9 * random.normal(size=(600, 1)) + 0.45 * random.normal(size=(600, d))
        n_whole += ld.cluster(five_point_answers(opinions)).n_clusters == 1
    assert n_whole >= 9


def test_camps_two_answers_apart_are_found_and_camps_one_apart_are_in_doubt():
    random, camp = np.random.default_rng(0), np.repeat([[0], [1]], 300, axis=0)
    noise = 0.35 * random.normal(size=(600, 3))
    assert ld.cluster(five_point_answers(2 + 2 * camp + noise)).n_clusters == 2
    with pytest.warns(ld.ModeWarning, match="A further split"):
        assert ld.cluster(five_point_answers(2 + camp + noise)).refused.evidence == 1
