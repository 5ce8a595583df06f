import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal, assert_series_equal

import ldtools as ld


def test_tables_keep_their_labels():
    table = ld.datasets.old_faithful().iloc[::-2]
    expected = (table - table.mean()) / table.std()
    assert_frame_equal(ld.standardize(table), expected)
    assert_series_equal(ld.standardize(table["waiting"]), expected["waiting"])


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_any_scale_gives_the_same(scale):
    data = np.random.default_rng(0).normal(size=30)
    assert_allclose(ld.standardize(data * scale), (data - data.mean()) / data.std(ddof=1))


def test_points_take_the_scale_of_the_data():
    table = pd.DataFrame({"a": [1, 2, 3], "b": [0.1, 0.3, 0.5]})
    scaled = ld.standardize(table, pd.DataFrame({"b": [0.7], "a": [1]}))
    assert_frame_equal(scaled, pd.DataFrame({"a": [-1.0], "b": [2.0]}))
    assert_allclose(ld.standardize(table, [1, 0.7]), [-1, 2])


@pytest.mark.parametrize("constant", [[0, 0, 0], [0.3, 0.1 + 0.2, 0.3]])
def test_a_constant_column_is_named(constant):
    with pytest.raises(ValueError, match="'b' is constant"):
        ld.standardize(pd.DataFrame({"a": [1, 2, 3], "b": constant}))
