"""Lesson 04: its checker, and its claims about random outcomes."""

from functools import partial

import numpy as np
import pytest

import ldtools as ld
from ldwidgets import FlowExplorer, check


def shift(x, data, h):
    weights = np.exp(-np.sum((data - x) ** 2, axis=1) / (2 * h**2))
    return weights @ data / weights.sum()


def climber(n_steps):
    def climb(x, data, h):
        for _ in range(n_steps):
            x = shift(x, data, h)
        return x

    return climb


# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "04.1": (4 / 3, "plain mean"),
    "04.2": (0.2, "Smooth more"),
    "04.3": (0, "Halfway"),
    "04.4": (shift, "one step"),
    "04.5": ([1, 1], "every mode"),
}

TRIMODAL = ld.distributions.wand_jones_trimodal()


def test_one_mode_is_singular():
    assert "1 mode." in check("04.2", 3).message


def test_a_climb_is_judged_by_where_it_ends_and_the_failing_input_is_shown():
    assert check("04.4", climber(500))
    assert check("04.4", lambda x, data, h: ld.mean_shift(data, bandwidth=h).paths_from([x])[0][-1])
    assert "h = 1.02" in check("04.4", climber(30)).message


@pytest.mark.slow
def test_more_data_leaves_false_modes_but_only_small_ones():
    normal, means, shares = ld.distributions.normal(d=2), [], []
    for n in (50, 300):
        results = [ld.mean_shift(normal.sample(n, rng=s), bandwidth=0.4) for s in range(100, 130)]
        means.append(np.mean([each.n_clusters for each in results]))
        shares.append(np.median([np.bincount(each.labels).max() / n for each in results]))
    assert means == pytest.approx([4, 2], abs=0.7)
    assert shares[0] < 0.9 < 0.98 < shares[1]
    assert check("04.5", means)
    assert "too small" in check("04.5", means[::-1]).message


@pytest.mark.slow
def test_the_bandwidth_decides_the_number_of_modes():
    samples = [TRIMODAL.sample(300, rng=seed) for seed in range(20, 30)]
    rough, middling, smooth = (
        [ld.mean_shift(each, bandwidth=h).n_clusters for each in samples] for h in (0.2, 0.4, 0.8)
    )
    assert min(rough) > 3 > max(smooth)
    assert len(set(middling)) > 1


@pytest.mark.slow
def test_on_the_fountain_mean_shift_overcounts_at_little_cost_in_distance():
    methods = {"shift": ld.mean_shift, "depth": partial(ld.depth_clustering, merge=False)}
    fountain = ld.distributions.fountain()
    table = ld.studies.clustering_accuracy(fountain, n=1000, methods=methods, replicates=8, rng=1)
    shifted, hopped = (table[table.method == name] for name in methods)
    assert (shifted.n_modes > 5).sum() > (hopped.n_modes > 5).sum()
    assert shifted.distance.median() == pytest.approx(hopped.distance.median(), abs=0.03)


def test_a_start_need_not_reach_its_nearest_mode():
    start = np.array([1, -0.2])
    end = ld.gradient_flow(TRIMODAL, [start]).paths[0][-1]
    assert np.linalg.norm(end - start) == pytest.approx(1.4, abs=0.06)
    assert np.linalg.norm(TRIMODAL.modes - start, axis=1).min() == pytest.approx(0.9, abs=0.05)


@pytest.mark.slow
def test_the_hops_split_large_hills_lose_the_faint_one_and_ignore_a_stray():
    explorer = FlowExplorer(preset="steps between rows")
    data = explorer.result.data
    rough, smooth = (ld.depth_clustering(data, tau=tau).modes[:, 1] for tau in (0.3, 1.5))
    assert (len(rough), np.sum(rough < -0.6), len(smooth), np.sum(smooth < -0.6)) == (7, 1, 2, 0)
    spoilt = np.vstack([data, [-2.5, 3]])
    assert ld.depth_clustering(spoilt, tau=explorer.tau).n_clusters == 3
    assert ld.mean_shift(spoilt, bandwidth=explorer.bandwidth).n_clusters == 4


def test_the_least_bandwidth_may_be_a_tenth_too_large_but_no_more():
    assert all(check("04.2", bandwidth) for bandwidth in (0.48, 0.5, 0.58))
    assert "Smooth less" in check("04.2", 0.6).message
