"""Lesson 05: its checker, and its claims about random outcomes."""

import numpy as np
import pytest

import ldtools as ld
from doubts import BAD_LINE, JUST_PASSED, NO_DIP, false_alarm, may_warn
from ldwidgets import ModeDiagramExplorer, check

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "05.1": ([1, 1, 2, 2, 2], "higher"),
    "05.2": (0.02, "on the line"),
    "05.3": (2, "Raise"),
    "05.4": (lambda parent, is_mode: np.where(is_mode, range(len(parent)), parent), "one arrow"),
    "05.5": (1, "too small"),
}

MIXED = ld.distributions.NormalMixture([1, 1, 1], [[0, 0], [1, 0], [8, 0]], [0.02, 0.02, 3])


def ranked_scores(diagram):
    return np.sort(diagram.residuals / diagram.scale)[::-1]


def hidden_clusters(d):
    directions = np.linalg.qr(np.random.default_rng(0).normal(size=(d, 6)))[0].T
    return ld.distributions.NormalMixture(np.ones(6), 5 * directions)


def test_one_mode_is_singular():
    assert "1 mode." in check("05.3", 100).message


def test_a_chain_that_runs_past_a_mode_is_shown_its_input():
    message = check("05.4", lambda parent, _: parent[parent][parent][parent]).message
    assert "parent = [1, 1, 1, 1, 3]" in message


@may_warn(NO_DIP, reason="a sample may have a false mode")
def test_a_flat_cut_misses_a_tight_cluster_and_the_line_finds_it():
    outcomes = []
    for seed in range(20, 40):
        diagram = ld.mode_diagram(MIXED.sample(900, rng=seed), bandwidth=0.3, m=5)
        largest = diagram.data[np.argsort(diagram.delta)[-3:]]
        is_missed = np.sum(largest[:, 0] < 2) < 2
        outcomes.append([is_missed, diagram.n_clusters == 3, ranked_scores(diagram)[3] > 3])
    assert (np.mean(outcomes, axis=0) > 0.8).all()


@false_alarm(BAD_LINE, reason="with the cut, every sample has its four modes")
@may_warn(NO_DIP, reason="without the cut, some samples have a false mode")
@pytest.mark.slow
def test_leaving_out_low_points_removes_most_false_modes():
    samples = [ld.datasets.four_noisy_clusters(rng=seed).data for seed in range(40, 70)]
    plain, cut = (
        sum(ld.mode_diagram(each, min_density=floor).n_clusters != 4 for each in samples)
        for floor in (None, "auto")
    )
    assert cut < plain < len(samples) / 2


@pytest.mark.slow
@pytest.mark.parametrize(("d", "has_gap"), [(12, True), (40, False)])
def test_six_scores_stand_clear_in_12_columns_but_not_in_40(d, has_gap):
    law = hidden_clusters(d)
    with pytest.warns(ld.ModeWarning, match=BAD_LINE):
        diagrams = [ld.mode_diagram(law.sample(900, rng=seed)) for seed in range(20, 28)]
    scores = np.array([ranked_scores(each) for each in diagrams])
    assert np.mean((scores[:, 5] > 1.5 * scores[:, 6]) == has_gap) > 0.8


def test_a_square_has_false_modes_and_any_fair_simulation_of_them_is_accepted():
    for seed in (1, 2):
        samples = np.random.default_rng(seed).random((40, 500, 2))
        with pytest.warns(ld.ModeWarning, match=NO_DIP):
            counts = np.array([ld.mode_diagram(each).n_clusters for each in samples])
        assert np.mean(counts == 1) < 0.15
        assert counts.mean() == pytest.approx(3.5, abs=0.5)
        assert check("05.5", counts.mean())


def test_the_arcs_have_five_modes_over_a_wide_range_of_m():
    scores = ranked_scores(ModeDiagramExplorer(preset="threshold too low").result)
    assert scores[1:6] == pytest.approx([6, 6, 6, 6, 2], abs=0.15)


def test_a_lonely_point_is_no_mode_but_a_wide_kernel_mostly_makes_false_ones():
    samples = [ld.datasets.broken_circle(rng=seed).data for seed in range(10)]
    assert not any(ld.mode_diagram(np.vstack([arcs, [0, 0]])).is_mode[-1] for arcs in samples)
    with pytest.warns(ld.ModeWarning, match=NO_DIP):
        counts = np.array([ld.mode_diagram(arcs, bandwidth=1).n_clusters for arcs in samples])
    assert counts[0] == 10
    assert np.mean(counts > 5) >= 0.8


def test_a_lonely_point_drags_the_line_towards_itself():
    explorer = ModeDiagramExplorer(preset="threshold too low")
    old = explorer.result
    new = ld.mode_diagram(np.vstack([old.data, [0, 0]]), bandwidth=explorer.bandwidth)
    old_residual = np.log(new.delta[-1]) - old.intercept - old.slope * np.log(new.density[-1])
    assert [old.slope, new.slope] == pytest.approx([-0.41, -0.66], abs=0.01)
    scores = [old_residual / old.scale, new.residuals[-1] / new.scale]
    assert scores == pytest.approx([3, 1.5], abs=0.1)


def test_in_12_columns_the_estimate_is_squeezed_and_the_line_is_steep():
    law = hidden_clusters(12)
    for seed in range(3):
        with pytest.warns(ld.ModeWarning, match=BAD_LINE):
            diagram = ld.mode_diagram(law.sample(900, rng=seed))
        assert np.ptp(np.log10(diagram.density)) < 1 < 6 < np.ptp(np.log10(law.pdf(diagram.data)))
        assert diagram.slope < -3 / 12


@pytest.mark.slow
@may_warn(JUST_PASSED, reason="in one sample a split is a close call")
def test_in_40_columns_the_call_names_the_cause_and_cluster_mostly_finds_six():
    law = hidden_clusters(40)
    samples = [law.sample(900, rng=seed) for seed in range(20, 26)]
    with pytest.warns(ld.ModeWarning, match="mostly its own bump"):
        ld.mode_diagram(samples[0])
    assert np.mean([ld.cluster(each).n_clusters == 6 for each in samples]) > 0.8
    for each in samples:
        labels = ld.cluster(each, n_clusters=6).labels
        truth = (each @ law.means.T).argmax(axis=1)
        assert ld.studies.distance_in_probability(truth, labels) < 0.01
