"""Lesson 01: its checker, and its claims about random outcomes."""

import numpy as np
import pytest

import ldtools as ld
from folded_answers import model_answer_holds
from ldwidgets import DepthExplorer, check

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "01.1": (3 / 16, "both orders"),
    "01.2": (lambda data, x, tau: 0.9, "gives 0.9, but"),
    "01.3": (0.01, "too small"),
    "01.4": ([0] * 50, "Check the settings"),
}


def two_clouds(apart):
    law = ld.distributions.NormalMixture([1, 1], [[-apart / 2, 0], [apart / 2, 0]])
    return [law.sample(200, rng=seed) for seed in range(100, 130)]


def test_a_refused_function_is_shown_its_input():
    verdict = check(
        "01.2", lambda data, x, tau: ld.local_depth(data, x, tau=np.inf, kind="spherical")
    )
    assert "[[0, 0], [2, 0], [0, 3], [5, 4]], x = [1, 0.5], tau = 2.5" in verdict.message
    assert "no longer than tau" in verdict.message


def test_the_share_may_be_found_by_trying_quantiles():
    scaled, shares = ld.standardize(ld.datasets.old_faithful()), np.arange(30, 50) / 100
    share = min(shares, key=lambda q: abs(ld.tau_quantile(scaled, q) - 1))
    assert check("01.3", share)
    assert share > 1 / 3


@pytest.mark.parametrize("apart", [6, 16])
def test_the_gap_has_a_global_depth_of_a_half(apart):
    depths = [ld.local_depth(data, [0, 0], tau=np.inf)[0] for data in two_clouds(apart)]
    assert depths == pytest.approx([0.5] * 30, abs=0.04)


def test_the_half_regions_patch_in_the_gap_grows_with_tau():
    places = [[0, 0], [-3, 0], [3, 0]]
    depths = np.array(
        [ld.local_depth(data, places, tau=[1, 2, 3], kind="half-region") for data in two_clouds(6)]
    )
    faded, faint, deep = np.median(depths[..., 0] / depths[..., 1:].mean(axis=-1), axis=0)
    assert faded < 0.1 < faint < 0.5
    assert deep > 0.9


def test_the_model_answer_prints_what_it_shows():
    assert model_answer_holds("01")


def test_no_place_is_in_every_lens_and_a_stray_point_changes_little():
    explorer = DepthExplorer(preset="one cloud", tau=np.inf)
    assert (explorer.result.n_covering, explorer.result.n_cells) == (5, 21)
    rows = explorer.table()[["x1", "x2"]].to_numpy(copy=True)
    assert (
        round(21 * ld.local_depth(rows, ld.plot.Grid.around(rows).points, tau=np.inf).max()) == 17
    )
    before, rightmost = ld.local_depth(rows, [0, 0], tau=np.inf)[0], rows[:, 0].argmax()
    for corner in ([1, 1], [1, -1], [-1, 1], [-1, -1]):
        for reach in (2.5, 5, 100):
            rows[rightmost] = reach * np.array(corner)
            assert abs(ld.local_depth(rows, [0, 0], tau=np.inf)[0] - before) < 2.5 / 21


def test_the_gap_drains_before_the_clouds_do():
    explorer = DepthExplorer(preset="between two clouds")
    assert explorer.result.n_covering == 25
    rows, cross = explorer.table()[["x1", "x2"]].to_numpy(), explorer.point
    assert (ld.local_depth(rows, cross, tau=[2.6, 2.8])[:, 0] > 0).tolist() == [False, True]
    assert ld.local_depth(rows, tau=0.7).max() == 0 < ld.local_depth(rows, tau=0.8).max()
    for added, has_depth in (([[-0.5, 2.6], [0.5, 2.6]], False), ([[0.2, 0.1]], True)):
        assert (ld.local_depth(np.vstack([rows, added]), cross, tau=2)[0] > 0) == has_depth


def test_the_rim_of_a_disc_must_count():
    def depth(data, x, tau, compare):
        i, j = np.triu_indices(len(data), k=1)
        length = np.linalg.norm(data[i] - data[j], axis=1)
        covers = compare(np.linalg.norm((data[i] + data[j]) / 2 - x, axis=1), length / 2)
        return np.mean(covers & (length <= tau))

    assert check("01.2", lambda data, x, tau: depth(data, x, tau, np.less_equal))
    assert "rim" in check("01.2", lambda data, x, tau: depth(data, x, tau, np.less)).message
