"""Lesson 00: its checker, and its claims about random outcomes."""

import numpy as np
import pytest

import ldtools as ld
from folded_answers import model_answer_holds
from ldwidgets import LevelSetExplorer, check

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "00.1": (2, "divide"),
    "00.2": (0.2, "2 components"),
    "00.3": ([54, 80], "order"),
    "00.4": (lambda data, x: min(np.mean(data < x), np.mean(data > x)), "both sides"),
    "00.5": ([0] * 200, "Check the settings"),
}
FAITHFUL = ld.datasets.old_faithful()
WAITS = FAITHFUL["waiting"].to_numpy()


def deepest_dip(data, tau):
    curve = ld.local_depth(data, np.arange(40.5, 100), tau=tau)
    rim = np.minimum(np.maximum.accumulate(curve), np.maximum.accumulate(curve[::-1])[::-1])
    return np.max(rim - curve)


@pytest.mark.parametrize(
    ("name", "answer", "advice"),
    [("00.1", 1 / 15, "miss a pair"), ("00.2", 0.02, "both kinds"), ("00.4", max, "x = 79")],
)
def test_other_slips_are_named(name, answer, advice):
    assert advice in check(name, answer).message


def test_the_mean_waits_may_be_a_groupby_result_or_a_dict():
    means = FAITHFUL["waiting"].groupby(ld.level_set(ld.standardize(FAITHFUL), 0.15).labels).mean()
    assert check("00.3", means)
    assert check("00.3", {1: means[1], 0: means[0]})


def test_the_predictions_come_out():
    assert deepest_dip(WAITS, 20) == 0 < deepest_dip(WAITS, 15)
    for alpha, lengths in ((0.015, [11, 17]), (0.02, [4, 13])):
        best = ld.excess_mass_intervals(WAITS, alpha=alpha, n_intervals=2)
        assert np.diff(best.intervals).ravel().tolist() == lengths


def test_chance_matches_the_dip_only_through_the_small_window():
    assert model_answer_holds("00")
    invented = np.random.default_rng(1).normal(WAITS.mean(), WAITS.std(), (200, 272)).round()
    wide, small = (
        np.mean(np.array([deepest_dip(each, tau) for each in invented]) >= deepest_dip(WAITS, tau))
        for tau in (8, 2)
    )
    assert wide < 0.01
    assert 0.05 < small < 0.2


def test_the_explorers_answers_come_out():
    family = LevelSetExplorer(preset="about to split").result.family
    levels = [0.04, 0.05, 0.125, 0.14, 0.23, 0.25]
    assert family.count_components(levels).tolist() == [1, 2, 2, 1, 1, 0]
    assert FAITHFUL["eruptions"][family.at(0.14).labels == 0].min() > 3
    assert [ld.level_set(family.data, 0.05, tau=tau).n_components for tau in (0.2, 2.5)] == [6, 1]
