from math import inf

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import ldtools as ld
from cases import KINDS


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in KINDS if name != "half-region"])
@pytest.mark.parametrize("d", [1, 2, 3])
def test_errors_are_centred_and_the_size_that_is_reported(name, d):
    data = np.random.default_rng(0).normal(size=(40, d)).round(1)
    options = {"points": data.mean(axis=0).round(1), "tau": 2.5, **KINDS[name]}
    exact = ld.local_depth(data, **options)
    runs = [ld.local_depth_monte_carlo(data, draws=3000, rng=seed, **options) for seed in range(60)]
    scores = np.array([(run.depth - exact) / run.standard_error for run in runs])
    assert abs(scores.mean()) < 4 / np.sqrt(60)
    assert 0.65 < scores.std() < 1.35


def test_the_default_is_repeatable_for_any_threads_and_row_order():
    data = np.random.default_rng(0).normal(size=(60, 3))
    first = ld.local_depth_monte_carlo(data, tau=[2, inf], kind="simplicial", draws=500)
    with ld.settings(threads=5):
        second = ld.local_depth_monte_carlo(data[::-1], tau=[2, inf], kind="simplicial", draws=500)
    assert_array_equal(first.depth, second.depth[:, ::-1])


def test_no_hit_is_certain_only_when_no_cell_is_in_reach():
    data = np.random.default_rng(0).random((50, 2))
    estimate = ld.local_depth_monte_carlo(data, [[1.1, 0.5], [9, 9]], tau=1, kind="simplicial")
    assert estimate.depth.tolist() == [0, 0]
    assert estimate.standard_error[0] > 0
    assert estimate.standard_error[1] == 0


def test_draws_beyond_one_batch_all_count():
    estimate = ld.local_depth_monte_carlo([0, 1], [0.5], tau=1, draws=300_000)
    assert estimate.depth.tolist() == [1]
