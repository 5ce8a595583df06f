"""The project that rebuilds a figure: its checker, and its claims about random outcomes."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import ldtools as ld
from ldwidgets import check
from ldwidgets.exercises._project_paper import (
    LAWS,
    count_modes,
    deltas,
    follow,
    mode_counts,
    parents,
    real_tables,
    threshold,
)

# A likely wrong answer to each milestone, and words that its advice must hold.
WRONG = {
    "P3.1": (lambda data, density: parents(data, -density), "nearest lower"),
    "P3.2": (lambda density, delta, m: np.log(threshold(density, delta, m)), "logarithm"),
    "P3.3": (lambda parent, is_mode: np.where(is_mode, range(len(parent)), parent), "one step"),
    "P3.4": (lambda data, m: count_modes(data, 3), "Use the m"),
    "P3.5": ([1, 1, 1, 1], '"square", 1.00 is too small'),
    "P3.6": ([2, 4, 2], "count of ld.mode_diagram"),
    "P3.7": (lambda data, step, rng: data + rng.uniform(0, step, data.shape), "half a step"),
}


def test_on_exact_data_the_rebuilt_method_is_the_librarys():
    data = ld.datasets.four_crescents().data
    result = ld.mode_diagram(data)
    assert deltas(data, result.density) == pytest.approx(result.delta)
    ends = follow(parents(data, result.density), result.is_mode)
    assert (data[ends] == result.modes[result.labels]).all()
    assert count_modes(data, 3) == result.n_clusters


@pytest.mark.parametrize("from_the_top", [False, True])
def test_the_highest_rows_delta_must_be_the_diameter(from_the_top):
    def count(data, m):
        density = ld.kde(data)
        delta, top = deltas(data, density), density == density.max()
        delta[top] = cdist(data[top], data).max() if from_the_top else delta[~top].max()
        return np.sum(top | (delta > threshold(density, delta, m)))

    assert "between any two rows" in check("P3.4", count).message


def test_a_higher_threshold_loses_a_small_true_cluster():
    samples = np.random.default_rng(0).normal(size=(10, 220, 2))
    samples[:, 200:, 0] += 6
    assert [count_modes(data, 3) for data in samples].count(2) >= 9
    assert [count_modes(data, 5) for data in samples].count(1) >= 8


@pytest.mark.slow
def test_other_samples_are_accepted_and_give_the_counts_of_the_solution():
    means = {name: mode_counts(name, 50, np.random.default_rng(2)).mean() for name in LAWS}
    assert check("P3.5", dict(sorted(means.items())))
    assert list(means.values()) == pytest.approx([1.1, 3.2, 4.4, 2.8], abs=0.6)


def test_rounding_breaks_the_petals_and_undoing_it_mends_them():
    tables = real_tables()
    assert [count_modes(table, 3) for table in tables.values()] == [2, 4, 23]
    moves = np.random.default_rng(0).uniform(-0.05, 0.05, (20, 150, 2))
    assert [count_modes(tables["petals"] + move, 3) for move in moves].count(2) >= 19
