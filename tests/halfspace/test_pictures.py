"""The bagplot, the median beyond the plane, and two samples."""

import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.path import Path
from numpy.testing import assert_allclose, assert_array_equal

import ldtools as ld


def normal(*shape):
    return np.random.default_rng(0).normal(size=shape)


@pytest.mark.parametrize("n", [12, 51, 300])
def test_the_bag_lies_between_the_regions_on_either_side_of_half_the_rows(n):
    rows = np.exp(normal(n, 2))
    found, counts = ld.bagplot(rows), np.rint(n * ld.halfspace_depth(rows))
    k = max(k for k in range(n) if np.sum(counts >= k) > n // 2)
    nearer = found.median + (found.bag - found.median) * (1 - 1e-7)
    assert np.rint(n * ld.halfspace_depth(rows, nearer)).min() >= k
    assert Path(found.bag).contains_points(rows[counts > k], radius=1e-7).all()
    assert_allclose(found.fence - found.median, 3 * (found.bag - found.median))
    assert_array_equal(found.outliers, np.flatnonzero(~Path(found.fence).contains_points(rows)))


def test_outliers_that_no_column_shows_are_found_under_any_affine_map():
    rows = np.random.default_rng(0).uniform(-1, 1, (200, 2))
    rows[:10, 1] += 9
    for shear in (np.eye(2), [[1, 1], [0, 0.02]], [[0, 1e-9], [1e9, 0]]):
        assert_array_equal(ld.bagplot(rows @ shear).outliers, np.arange(10))


@pytest.mark.parametrize(
    ("rows", "cause"), [(normal(9, 3), "in the plane"), (normal(9, 1) * [1, 2], "one line")]
)
def test_a_bagplot_names_what_it_cannot_take(rows, cause):
    with pytest.raises(ValueError, match=cause):
        ld.bagplot(rows)


def test_a_pickled_bagplot_is_drawn_with_its_names_and_outliers():
    table = pd.DataFrame(np.vstack([[40, 0], normal(60, 2)]), columns=["a", "b"])
    ax = ld.plot.bagplot(pickle.loads(pickle.dumps(ld.bagplot(table))), ax=Figure().subplots())
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("a", "b")
    assert_array_equal(ax.lines[1].get_xydata()[0], [40, 0])


def test_beyond_the_plane_the_median_is_deeper_than_every_row_and_says_it_is_approximate():
    rows = np.exp(normal(100, 3)) @ [[1, 5, 0], [0, 1, 0], [0, 3, 100]]
    with pytest.warns(UserWarning, match="approximate"):
        median = ld.tukey_median(rows)
    assert ld.halfspace_depth(rows, median)[0] >= ld.halfspace_depth(rows).max()


def test_the_median_in_five_columns_withstands_far_rows():
    rows = normal(400, 5)
    rows[:40] += 1e4
    assert np.abs(ld.tukey_median(rows, directions=300)).max() < 0.5


def test_the_index_is_the_share_of_pairs_and_columns_go_by_name():
    x, y = (pd.DataFrame(each * [1, 9], columns=["a", "b"]) for each in normal(2, 30, 2))
    own, other = ld.projection_depth(x), ld.projection_depth(x, y)
    found = ld.depth_test(x, y[["b", "a"]], draws=3)
    assert_allclose(found.statistic, np.mean([a < b for a in own for b in other]))
    assert pickle.loads(pickle.dumps(found)).pvalue == found.pvalue
    ax = ld.plot.dd_plot(x, y[["b", "a"]], ax=Figure().subplots())
    assert_allclose(ax.lines[1].get_xydata().T, [other, ld.projection_depth(y)])


@pytest.mark.parametrize("scale", [0.2, 5])
def test_a_tighter_and_a_wider_sample_are_both_told_apart(scale):
    x, y = normal(2, 40, 2)
    assert ld.depth_test(x, scale * y, draws=39).pvalue == 0.05


def test_equal_rows_give_no_evidence():
    assert ld.depth_test(np.ones(9), np.ones(5), draws=9).pvalue == 1


def test_one_sample_is_not_enough_for_a_dd_plot():
    with pytest.raises(TypeError, match="two samples"):
        ld.plot.dd_plot(normal(9, 2))


def test_the_depth_test_warns_of_rows_in_series():
    steps = np.random.default_rng(0).normal(size=(2, 100, 2))
    with pytest.warns(ld.TailWarning, match="rows of y are in series"):
        ld.depth_test(steps[0], steps[1].cumsum(axis=0), draws=1)
