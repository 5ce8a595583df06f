import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist
from scipy.special import softmax

import ldtools as ld
from cases import reference


def slow_step(data, points, h):
    return softmax(-cdist(points, data, "sqeuclidean") / (2 * h**2), axis=1) @ data


@pytest.mark.parametrize("case", reference("mean_shift"), ids=lambda case: case["name"])
def test_equals_r(case):
    result = ld.mean_shift(case["data"], bandwidth=case["bandwidth"])
    assert result.n_clusters == len(case["modes"])
    assert_allclose(result.modes[result.labels], np.array(case["modes"])[case["labels"]], atol=1e-5)


@given(seed=st.integers(0, 2**32), d=st.integers(1, 4), h=st.sampled_from([0.25, 0.6]))
@settings(max_examples=25)
def test_each_row_ends_where_plain_iteration_takes_it(seed, d, h):
    data = ends = np.random.default_rng(seed).normal(size=(50, d))
    for _ in range(3000):
        ends = slow_step(data, ends, h)
    result = ld.mean_shift(data, bandwidth=h)
    assert_allclose(result.modes[result.labels], ends, atol=1e-3)
    assert (np.diff(ld.kde(data, result.modes, bandwidth=h)) < 1e-9).all()


def test_paths_are_the_iterates_and_predict_follows_them():
    data = ld.distributions.bimodal().sample(150, rng=0)
    result = ld.mean_shift(data, bandwidth=0.7)
    for row, path in enumerate(result.paths):
        assert_allclose(path[[0, -1]], [data[row], result.modes[result.labels[row]]], atol=1e-5)
        assert_allclose(path[1:-1], slow_step(data, path[:-2], 0.7), atol=1e-6)
    assert_array_equal(result.predict(data), result.labels)
    assert result.modes[result.predict([[-1e4, 0], [1e9, 0]]), 0].round().tolist() == [-2, 2]


def test_a_row_balanced_in_a_valley_is_no_mode():
    assert ld.mean_shift([-2] * 20 + [0] + [2] * 20, bandwidth=0.9).n_clusters == 2


def test_hopeless_work_is_refused_and_the_way_out_named():
    with pytest.raises(ld.TooMuchWorkError, match=r"ldtools\.cluster"):
        ld.mean_shift(np.random.default_rng(0).normal(size=(400_000, 4)))


@pytest.mark.parametrize("d", [1, 2])
@pytest.mark.parametrize("record", [np.round, lambda x: np.minimum(x, 2.0)], ids=["round", "cap"])
def test_modes_that_the_recording_made_warn_unless_the_bandwidth_was_given(record, d):
    rows = record(np.random.default_rng(0).exponential(size=(3000, d)))
    with pytest.warns(ld.ModeWarning, match="undoing the rounding"):
        result = ld.mean_shift(rows)
    assert np.sort(np.bincount(result.labels))[-2] > 150
    with warnings.catch_warnings(action="error"):
        assert_array_equal(ld.mean_shift(rows, bandwidth=result.bandwidth).labels, result.labels)


def test_true_modes_of_rounded_data_do_not_warn():
    with warnings.catch_warnings(action="error"):
        assert ld.mean_shift(ld.standardize(ld.datasets.old_faithful())).n_clusters == 2


@pytest.mark.parametrize("d", [6, 30])
def test_a_default_that_makes_modes_of_stray_rows_warns(d):
    with pytest.warns(ld.ModeWarning, match="fewer than 5 rows each"):
        ld.mean_shift(np.random.default_rng(0).normal(size=(400, d)))
