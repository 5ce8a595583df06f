import pickle
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ldtools as ld
from ldtools._core.warn import silenced
from ldtools.modes._stability import Refit, best_overlaps

GROUPS = np.random.default_rng(0).normal(size=(160, 2)) + np.repeat([[0, 0], [12, 0]], 80, axis=0)
BUMP = np.random.default_rng(1).normal(size=(200, 2))
METHODS = {
    "cluster": ld.cluster,
    "told": lambda x: ld.cluster(x, n_clusters=2),
    "mean_shift": ld.mean_shift,
    "depth_clustering": lambda x: ld.depth_clustering(x, tau=3, neighbors=50),
    "diagram": ld.mode_diagram,
    "diagram of draws": lambda x: ld.mode_diagram(x, draws=300, rng=np.random.default_rng(0)),
    "diagram of heights": lambda x: ld.mode_diagram(x, density=ld.kde(x)),
    "diagram of depth": lambda x: ld.mode_diagram(x, density=ld.tau_approximation(x, tau=3)),
    "pruned": lambda x: ld.cluster_tree(x, tau=3).prune(0.02),
    "significant": lambda x: ld.cluster_tree(x, tau=3).significant(),
    "kernel tree": lambda x: ld.cluster_tree(x, density=ld.kernel_density(x)).prune(0.005),
    "map": lambda x: ld.level_map(x, taus=[2, 3]).tree_at(3).significant(),
}


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=1, max_size=30))
def test_overlaps_match_their_definition(pairs):
    labels, others = np.array(pairs).T
    sets = [[set(np.flatnonzero(each == k)) for k in range(5)] for each in (labels, others)]
    expected = [max(len(c & d) / len(c | d) for d in sets[1] if d) for c in sets[0]]
    np.testing.assert_allclose(best_overlaps(labels, others, 5), expected)


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_distant_groups_are_stable_after_pickling_and_whatever_befalls_the_data(method):
    data = GROUPS.copy()
    with silenced():
        result = method(data)
    before = result.stability(subsamples=4)
    assert before.shape == (2,)
    assert before.min() > 0.8
    data[:] = 0
    np.testing.assert_array_equal(
        pickle.loads(pickle.dumps(result)).stability(subsamples=4), before
    )


def test_false_modes_are_unstable_in_any_order_of_the_rows():
    result = ld.mean_shift(BUMP, bandwidth=0.2)
    stability = result.stability(subsamples=6)
    assert stability[result.labels].mean() < 0.75
    reversed_rows = ld.mean_shift(BUMP[::-1], bandwidth=0.2)
    np.testing.assert_allclose(reversed_rows.stability(subsamples=6), stability)
    assert not np.allclose(result.stability(subsamples=6, rng=1), stability)


def test_a_half_without_the_cluster_does_not_count_against_it():
    result = ld.mean_shift(np.vstack([BUMP, [50, 50]]), bandwidth=1)
    np.testing.assert_array_equal(result.stability(subsamples=2), [1, 1])


def test_clusters_that_always_merge_overlap_by_their_shares():
    result = ld.cluster(GROUPS[:120], n_clusters=2)
    merging = replace(result, _refit=Refit(ld.mean_shift, {"bandwidth": 100}))
    np.testing.assert_allclose(merging.stability(subsamples=2), np.bincount(result.labels) / 120)


def test_what_was_given_is_kept_and_the_rest_is_chosen_again():
    def on_half(result):
        seen = []
        refit = replace(result._refit, then=lambda again: seen.append(again) or again)
        replace(result, _refit=refit).stability(subsamples=2)
        return seen[0]

    assert on_half(ld.mean_shift(GROUPS, bandwidth=2)).bandwidth == 2
    by_rule = ld.mean_shift(GROUPS)
    assert on_half(by_rule).bandwidth != by_rule.bandwidth
    assert on_half(ld.cluster(GROUPS, n_clusters=3)).n_clusters == 3
    again = on_half(ld.depth_clustering(GROUPS, tau=3, neighbors=50))
    assert (again.tau, again.neighbors) == (3, 25)
    again = on_half(ld.mode_diagram(GROUPS, density=ld.kernel_density(GROUPS, bandwidth=2)))
    np.testing.assert_allclose(again.density, ld.kde(again.data, bandwidth=2))


def test_the_refits_give_no_warning():
    with pytest.warns(ld.ScaleWarning):
        result = ld.mean_shift(GROUPS * [100, 1], bandwidth=200)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result.stability(subsamples=2)
    assert not caught


def test_what_cannot_be_refitted_gets_a_clear_error():
    result = ld.mean_shift(GROUPS)
    by_hand = ld.Clustering(result.labels, result.modes, result._cloud)
    for each, cause in [
        (by_hand, "not made by"),
        (ld.mean_shift(BUMP[:19], bandwidth=2), "20 rows"),
    ]:
        with pytest.raises(ValueError, match=cause):
            each.stability()
        assert each.summary()["stability"].isna().all()
    with pytest.raises(ValueError, match="subsamples must be"):
        result.stability(subsamples=1)
    with pytest.raises(ValueError, match="half of the data, 10 rows"):
        ld.cluster(BUMP[:20], n_clusters=12).stability()


def test_the_summary_gathers_the_facts_under_the_names_of_the_columns():
    result = ld.cluster(pd.DataFrame(GROUPS, columns=["size", "b"]), n_clusters=3)
    table = result.summary(subsamples=4)
    assert list(table) == ["size", "mode size", "mode b", "evidence", "stability"]
    np.testing.assert_array_equal(table["size"], np.bincount(result.labels))
    np.testing.assert_array_equal(table.iloc[:, 1:3], result.modes)
    np.testing.assert_array_equal(table["stability"], result.stability(subsamples=4))
    assert (table["evidence"] < 1).sum() == 2
    assert table["evidence"].max() > 1
    assert ld.mean_shift(GROUPS).summary(subsamples=2)["evidence"].isna().all()
