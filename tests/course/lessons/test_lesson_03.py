"""Lesson 03: its checker, and its claims about random outcomes."""

import numpy as np
import pytest

import ldtools as ld
from folded_answers import model_answer_holds
from ldwidgets import LevelSetExplorer, check

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "03.1": (1.522, "radius"),
    "03.2": (0.05, "Raise"),
    "03.3": (0.002, "not 4"),
    "03.4": (lambda points, heights, alpha, tau: np.sum(heights >= alpha), "should give 3"),
    "03.5": ([0] * 100, "Check the settings"),
}
LAW = ld.distributions.two_bumps()


@pytest.fixture(scope="module")
def families():
    return [ld.level_set_family(LAW.sample(500, rng=seed), tau=0.4) for seed in range(100, 200)]


def test_one_component_is_singular():
    assert "1 component," in check("03.3", 0.005).message


def test_the_exercises_joining_rule_is_the_librarys():
    def by_the_library(points, heights, alpha, tau):
        if len(points) > 7:
            return ld.level_set_family(points, tau=tau).at(alpha).n_components
        return {2: 3, 0.5: 2, 4: 1, 6: 0}[alpha]  # Worked out from the rule, for invented heights.

    assert check("03.4", by_the_library)


def test_joining_removes_false_pieces_from_most_samples(families):
    x, levels = np.linspace(-5.5, 4.5, 2000), np.linspace(0.002, 0.4, 400)
    is_better = []
    for family in families[:30]:
        is_inside = family.density_at(x) >= levels[:, None]
        pieces = np.sum(is_inside[:, 1:] & ~is_inside[:, :-1], axis=1)
        is_better.append(np.sum(family.count_components(levels) > 2) < np.sum(pieces > 2))
    assert np.mean(is_better) > 0.7


def test_the_count_is_safest_in_the_middle_of_its_step(families):
    counts = np.array([family.count_components([0.035, 0.12, 0.19]) for family in families])
    low, middle, high = np.mean(counts == 2, axis=0)
    assert max(low, high) < 0.9 < middle


def test_a_plateau_is_lost_only_at_its_own_height():
    for seed in range(20, 25):
        sample = ld.distributions.uniform().sample(100_000, rng=seed)
        estimate = ld.depth_density(sample, np.linspace(0, 1, 500), tau=0.02)
        assert 0.3 < np.mean(estimate >= 1) < 0.7
        assert np.mean(estimate >= 0.9) > 0.96


def test_the_model_answer_prints_what_it_shows():
    assert model_answer_holds("03")


def test_the_faint_peak_has_a_short_step_which_needs_the_right_tau():
    three = ld.distributions.NormalMixture([3, 2, 1], [[-2, 0], [1, 1.3], [1.2, -1.8]], 0.5)
    family = LevelSetExplorer(three, n=1000, preset="about to split").result.family
    assert family.count_components([0.033, 0.035, 0.041, 0.043]).tolist() == [2, 3, 3, 2]
    rough = ld.level_set(family.data, 0.037, tau=0.25)
    assert rough.n_components == 11
    assert [family.at(0.037).mass, rough.mass] == pytest.approx([0.66, 0.77], abs=0.005)
    tops = [np.linalg.norm(family.data - mode, axis=1).argmin() for mode in three.modes]
    assert rough.labels[tops[0]] == rough.labels[tops[1]] != rough.labels[tops[2]]
    levels = np.linspace(0.01, 0.08, 200)
    assert ld.level_set_family(family.data, tau=1.5).count_components(levels).max() == 2
    others = [ld.level_set_family(three.sample(1000, rng=s), tau=family.tau) for s in range(1, 11)]
    assert np.mean([3 in each.count_components(levels) for each in others]) > 0.8


def test_the_galaxies_components_are_fragile():
    speeds = np.sort(ld.datasets.galaxies().to_numpy().ravel()) / 1000
    assert sorted(np.bincount(ld.level_set(speeds, 0.005, tau=2).labels)) == [2, 3, 7, 70]
    assert ld.level_set(np.delete(speeds, 7), 0.005, tau=2).n_components == 3
    counts = ld.level_set_family(speeds, tau=1.3).count_components([0.1, 0.11, 0.135, 0.14])
    assert counts.tolist() == [1, 2, 2, 1]


def test_the_mean_height_is_not_the_level_that_keeps_half():
    heights = ld.level_set_family(ld.standardize(ld.datasets.old_faithful())).density
    assert "mean height" in check("03.2", heights.mean()).message
