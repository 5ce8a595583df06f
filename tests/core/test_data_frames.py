"""Every kind of table that names its columns or masks its cells is read as pandas' would be."""

import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal

import ldtools as ld
import ldwidgets
from controls import run_code
from doubts import BAD_LINE, FEW_ROWS, NO_DIP, SMALL_CLASS, TINY_MODES, may_warn
from ldtools import estimators
from ldtools._core.input import as_sample
from public_calls import FUNCTIONS, ON_THE_LINE, WITH_POINTS, case

DATA = np.random.default_rng(0).normal(size=(40, 2)).round(1)
POINTS = np.array([[0.0, 0.5], [0.3, -0.2], *DATA[:4]])
COLUMNS = {"a": DATA[:, 0], "b": DATA[:, 1]}
SWAPPED = {"b": POINTS[:, 1], "a": POINTS[:, 0]}

KINDS = {
    "pandas": pd.DataFrame,
    "polars": pl.DataFrame,
    "lazy": pl.LazyFrame,
    "Arrow": pa.table,
    "Arrow batch": pa.record_batch,
    "records": lambda columns: pd.DataFrame(columns).to_records(index=False),
    "dict": dict,
}
each_kind = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)


@pytest.mark.parametrize(
    ("function", "width", "has_points"),
    [case(name, call, 2, name in WITH_POINTS) for name, call in FUNCTIONS.items()]
    + [case(name, call, 1, False) for name, call in ON_THE_LINE.items()],
)
def test_every_call_takes_a_lazy_frame_and_matches_names(function, width, has_points):
    """A lazy frame has no length and is no array, so a call that goes round the check fails."""
    data = pl.LazyFrame(DATA[:, :width], schema=["a", "b"][:width], orient="row")
    points = pl.LazyFrame(SWAPPED) if has_points else POINTS[:, :width]
    assert_array_equal(function(data, points), function(DATA[:, :width], POINTS[:, :width]))


@each_kind
@pytest.mark.parametrize("other", KINDS.values(), ids=KINDS)
def test_names_are_matched_between_any_two_kinds(kind, other):
    sample = as_sample(kind(COLUMNS))
    assert_array_equal(sample.values, DATA)
    assert_array_equal(sample.query(other(SWAPPED)), POINTS)
    with pytest.raises(ValueError, match=r"\['a', 'c'\].*\['a', 'b'\]"):
        sample.query(other({"a": [1], "c": [2]}))


@each_kind
def test_each_column_keeps_its_own_type(kind):
    columns = {"a": np.float32([0.1, 0.7]), "b": np.array([2**40 + 1, 3]), "c": [True, False]}
    assert as_sample(kind(columns)).values.tolist() == [[0.1, 2**40 + 1, 1], [0.7, 3, 0]]


@each_kind
@pytest.mark.parametrize(
    ("cells", "found"),
    [
        ([1, None, 3], "a missing value in row 1"),
        ([True, None, False], "a missing value in row 1"),
        (["1", "2", "3"], "the text '1' in row 0"),
        (np.arange(3).astype("datetime64[ms]"), "the time"),
    ],
)
def test_a_bad_cell_is_named(kind, cells, found):
    with pytest.raises(ValueError, match=f"Column 'b' of data holds {found}"):
        ld.cluster(kind({"a": [1, 2, 3], "b": cells}))


def test_a_null_among_coded_numbers_is_missing():
    with pytest.raises(ValueError, match="missing value in row 1"):
        ld.cluster(pa.table({"a": pa.array([5, None, 7]).dictionary_encode()}))


def test_one_point_may_be_a_dict_or_a_record():
    record = KINDS["records"](SWAPPED)[0]
    for point in ({"b": 0.5, "a": 0}, record):
        assert as_sample(COLUMNS).query(point).tolist() == [[0, 0.5]]


@pytest.mark.parametrize("columns", [{"a": [1, 2], "b": [1]}, {"a": [1, 2], "b": [[1, 2]] * 2}])
def test_a_column_of_another_shape_is_named(columns):
    with pytest.raises(ValueError, match="Column 'b' of data has shape"):
        ld.cluster(columns)


def test_series_whose_rows_do_not_correspond_are_refused():
    with pytest.raises(ValueError, match="differ in index"):
        ld.cluster({"a": pd.Series([1, 2], [0, 1]), "b": pd.Series([3, 4], [1, 0])})


def test_pandas_may_repeat_a_name():
    assert_array_equal(as_sample(pd.DataFrame(DATA, columns=["a", "a"])).values, DATA)


def test_a_series_is_a_column_under_its_own_name():
    assert as_sample(pl.Series("mass", [1, 2])).names == ("mass",)
    for series in (pl.Series([1, 2]), pa.chunked_array([[1], [2]]), pa.array([1, 2])):
        sample = as_sample(series)
        assert (sample.names, sample.values.tolist()) == (None, [[1], [2]])
    scaled = ld.standardize(pl.Series("mass", [1, 2, 3]))
    assert (scaled.name, scaled.to_list()) == ("mass", [-1, 0, 1])


@each_kind
def test_standardize_keeps_the_kind_of_table_and_its_names(kind):
    scaled = ld.standardize(COLUMNS, kind(SWAPPED))
    eager = {pl.LazyFrame: pl.DataFrame, pa.record_batch: pa.table}.get(kind, kind)
    assert type(scaled) is type(eager(SWAPPED))
    expected = pd.DataFrame(ld.standardize(DATA, POINTS), columns=["a", "b"])
    assert_frame_equal(ld.as_dataframe(scaled), expected)


MASKED = np.ma.array(DATA, mask=np.arange(80).reshape(40, 2) == 15)
MASKS = {
    "array": MASKED,
    "integers": (10 * MASKED).astype(int),
    "list of rows": list(MASKED),
    "dict": {"a": MASKED[:, 0], "b": MASKED[:, 1]},
    "dict of lists": {"a": list(MASKED[:, 0]), "b": list(MASKED[:, 1])},
    "records": MASKED.view([("a", float), ("b", float)]).ravel(),
}


@pytest.mark.parametrize("table", MASKS.values(), ids=MASKS)
def test_a_masked_value_is_missing_everywhere(table):
    with pytest.raises(ValueError, match=r"Column (1|'b') of data holds a missing value in row 7"):
        ld.cluster(table)
    with pytest.raises(ValueError, match="NaN"):
        estimators.ModeClusterer().fit(table)
    assert_array_equal(ld.as_dataframe(table).isna(), MASKED.mask)


def test_a_masked_label_is_missing():
    labels = np.ma.array(np.arange(40) % 2, mask=MASKED.mask[:, 1])
    with pytest.raises(ValueError, match="missing value in row 7"):
        ld.dd_classifier(DATA, labels)
    with pytest.raises(ValueError, match="NaN"):
        estimators.DepthClassifier().fit(DATA, labels)


@may_warn(SMALL_CLASS, FEW_ROWS, TINY_MODES, BAD_LINE, NO_DIP, reason="the table is small")
@pytest.mark.slow
@each_kind
@pytest.mark.parametrize("name", estimators.__all__)
def test_an_estimator_checks_names_as_scikit_learn_does_for_pandas(name, kind):
    labels, method = np.arange(40) % 2, "transform" if name == "DepthTransformer" else "predict"
    fitted = getattr(estimators, name)().fit(kind(COLUMNS), pl.Series(labels))
    plain = getattr(estimators, name)().fit(DATA, labels)
    assert fitted.feature_names_in_.tolist() == ["a", "b"]
    assert_array_equal(getattr(fitted, method)(kind(COLUMNS)), getattr(plain, method)(DATA))
    with pytest.raises(ValueError, match="same order"):
        getattr(fitted, method)(kind(SWAPPED))


@pytest.mark.slow
@each_kind
def test_an_explorer_shows_the_columns_by_name_and_its_code_runs(kind):
    data = kind({"site": ["x"] * 40, "a": [None, *DATA[1:, 0]], "b": DATA[:, 1]})
    explorer = ldwidgets.DepthExplorer(data)
    assert (explorer.error, explorer.x, explorer.y) == (None, "a", "b")
    assert_array_equal(explorer.data, DATA[1:])
    assert explorer.table()["site"].tolist() == ["x"] * 39
    assert run_code(explorer, data=data).caption == explorer.shown.caption


@pytest.mark.slow
def test_an_explorer_drops_a_masked_row():
    assert 7 not in ldwidgets.DepthExplorer(list(MASKED)).data.index


@pytest.mark.slow
def test_polars_needs_neither_pandas_nor_arrow():
    code = (
        "import sys, polars, ldtools; ldtools.standardize(polars.DataFrame({'a': [1, 2]}));"
        "sys.exit('pandas' in sys.modules or 'pyarrow' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
