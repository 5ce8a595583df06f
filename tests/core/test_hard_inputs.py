"""Walks the public functions through the inputs that break tools of this kind."""

import inspect
import tracemalloc
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ldtools as ld
from doubts import (
    BAD_LINE,
    COARSE,
    JUST_FAILED,
    NO_DIP,
    TINY_MODES,
    false_alarm,
    may_warn,
)
from public_calls import CLUSTERERS, FUNCTIONS, ON_THE_LINE, WITH_POINTS, case
from tracing import start_tracing, stop_tracing

DATA = np.random.default_rng(0).normal(size=(40, 2)).round(1)
POINTS = np.array([[0.0, 0.5], [0.3, -0.2], *DATA[:4]])

each_function = pytest.mark.parametrize(
    ("function", "rows", "points"),
    [case(name, call, DATA, POINTS) for name, call in FUNCTIONS.items()]
    + [case(name, call, DATA[:, 1:], POINTS[:, 1:]) for name, call in ON_THE_LINE.items()],
)
each_with_points = pytest.mark.parametrize(
    "function", [case(name, call) for name, call in WITH_POINTS.items()]
)
PARAMETERS = {
    name: inspect.signature(function).parameters
    for name, function in inspect.getmembers(ld, inspect.isfunction)
}
TAKING_DATA = [
    name for name, each in PARAMETERS.items() if {"data", "reference", "source"} & set(each)
]


def test_the_walk_takes_in_every_function():
    calls = (Path(__file__).parents[1] / "public_calls.py").read_text()
    assert [name for name in TAKING_DATA if f"ld.{name}" not in calls] == []


def read_only(values):
    values = values.copy()
    values.flags.writeable = False
    return values


def table(values):
    return pd.DataFrame(values, columns=["a", "b"][-values.shape[1] :])


FORMS = {
    "lists": lambda x: x.tolist(),
    "float32": lambda x: x.astype(np.float32),
    "big-endian": lambda x: x.astype(">f8"),
    "objects": lambda x: x.astype(object),
    "slice": lambda x: np.repeat(x, 2, axis=1)[:, ::2],
    "fortran": np.asfortranarray,
    "read-only": read_only,
    "unmasked": np.ma.masked_invalid,
    "DataFrame": table,
    "mixed DataFrame": lambda x: table(x).astype("float32").assign(b=pd.array(x[:, -1], "Float64")),
}
PLAIN_ANSWERS = {}


@each_function
@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_every_form_of_table_gives_the_same_and_is_left_alone(function, rows, points, form):
    data, key = form(rows.copy()), (function, rows.shape)
    if key not in PLAIN_ANSWERS:
        PLAIN_ANSWERS[key] = function(rows, points)
    assert_array_equal(function(data, form(points)), PLAIN_ANSWERS[key])
    assert_array_equal(np.asarray(data), np.asarray(form(rows)))


@each_function
@pytest.mark.parametrize("dtype", [np.int64, np.int8, np.uint8])
def test_integers_are_numbers(function, rows, points, dtype):
    data, points = (np.rint(10 * x + 50) for x in (rows, points))
    assert_array_equal(function(data.astype(dtype), points, 10), function(data, points, 10))


@each_function
@pytest.mark.parametrize("form", [np.array, list, pd.Series])
def test_a_flat_list_is_points_on_a_line(function, rows, points, form):
    if function in (FUNCTIONS["convex"], FUNCTIONS["least_ellipses"], FUNCTIONS["bagplot"]):
        with pytest.raises(ValueError, match=r"in the plane.*\(40, 1\)"):
            function(form(rows[:, 0]), points)
        return
    flat = function(form(rows[:, 0]), form(points[:, 0]))
    assert_array_equal(np.ravel(flat), np.ravel(function(rows[:, :1], points[:, :1])))


@each_with_points
def test_a_flat_query_is_one_point(function):
    expected = np.ravel(function(DATA, POINTS[:1]))
    assert_array_equal(np.ravel(function(DATA, POINTS[0])), expected)
    assert_array_equal(np.ravel(function(table(DATA), table(POINTS).iloc[0, ::-1])), expected)


@each_with_points
def test_no_points_give_no_values(function):
    assert function(DATA, np.empty((0, 2))).size == 0


@each_with_points
def test_columns_are_matched_by_name(function):
    assert_array_equal(function(table(DATA), table(POINTS)[["b", "a"]]), function(DATA, POINTS))
    with pytest.raises(ValueError, match=r"\['a', 'c'\].*\['a', 'b'\]"):
        function(table(DATA), table(POINTS).rename(columns={"b": "c"}))


@each_with_points
def test_different_widths_are_refused_with_both_shapes(function):
    with pytest.raises(ValueError, match=r"\(2, 6\).*\(40, 2\).*rows are points"):
        function(DATA, POINTS.T)


def test_a_table_too_wide_for_simplices_is_refused():
    with pytest.raises(ValueError, match=r"41 rows.*\(2, 40\).*rows are points.*\(40, 2\)"):
        ld.local_depth(DATA.T, tau=1, kind="simplicial")


@each_function
@pytest.mark.parametrize("cell", [np.nan, np.inf, None, pd.NA, "1.5", 1j, pd.Timestamp(0)])
def test_a_bad_cell_is_named_by_column_and_first_row(function, rows, points, cell):
    data = table(rows).astype(object)
    data.iloc[7, -1] = data.iloc[9, 0] = cell
    with pytest.raises(ValueError, match=r"Column 'b' of data.*row 7"):
        function(data, points)
    with pytest.raises(ValueError, match=rf"Column {rows.shape[1] - 1} of data.*row 7"):
        function(data.to_numpy().tolist(), points)


@each_with_points
def test_masked_values_are_missing_values(function):
    with pytest.raises(ValueError, match=r"Column 1 of points.*missing.*row 0"):
        function(DATA, np.ma.masked_equal(POINTS, 0.5))


@each_function
@pytest.mark.parametrize("data", [[], DATA[:0], DATA[:1], table(DATA[:0])])
def test_too_few_rows_are_refused(function, rows, points, data):
    with pytest.raises(ValueError, match=r"At least (2|3|10) rows"):
        function(data, points)


@each_function
@pytest.mark.parametrize("data", [None, 3, "data.csv", [[1, 2], [3]], np.ones((3, 3, 3))])
def test_what_is_no_table_is_refused(function, rows, points, data):
    with pytest.raises(ValueError, match="rows are points"):
        function(data, points)


@each_function
@pytest.mark.parametrize(("scale", "offset"), [(1e-9, 0), (1e9, 0), (1, 1e6), (np.pi, 1e6)])
def test_units_change_nothing(function, rows, points, scale, offset):
    moved = function(rows * scale + offset, points * scale + offset, scale)
    assert_allclose(moved, function(rows, points), rtol=1e-8, atol=1e-9)


@each_function
def test_threads_change_nothing(function, rows, points):
    with ld.settings(threads=1):
        serial = function(rows, points)
    with ld.settings(threads=7):
        assert_array_equal(function(rows, points), serial)


@each_function
@pytest.mark.parametrize("data", [np.zeros((12, 2)), DATA * [1, 0], DATA[:, [0, 0]]])
@may_warn(COARSE, reason="Rounded rows on one line leave it when they are spread over their cells.")
def test_flat_data_give_numbers_or_a_reason(function, rows, points, data):
    data = data[:, -rows.shape[1] :]
    try:
        outcome = "finite" if np.isfinite(function(data, points)).all() else "not finite"
    except ValueError as error:
        outcome = str(error)
    assert outcome == "finite" or "constant" in outcome or "rows of data are equal" in outcome


ARGUMENTS = {
    "tau": lambda value: ld.local_depth(DATA, tau=value),
    "alpha": lambda value: ld.level_set(DATA, value),
    "beta": lambda value: ld.local_depth(DATA, tau=1, kind="skeleton", beta=value),
    "kind": lambda value: ld.depth_density(DATA, tau=1, kind=value),
    "size": lambda value: ld.local_depth(DATA, tau=1, size=value),
    "confidence": lambda value: ld.depth_density_band(DATA, tau=1, confidence=value),
    "draws": lambda value: ld.local_depth_monte_carlo(DATA, tau=1, draws=value),
    "bandwidth": lambda value: ld.mean_shift(DATA, bandwidth=0 if value is None else value),
    "m": lambda value: ld.mode_diagram(DATA, m=value),
    "neighbors": lambda value: ld.cluster_tree(DATA, density=np.ones(40), neighbors=value),
    "effort": lambda value: ld.excess_mass_ellipsoid(DATA, 0.1, effort=value),
    "method": lambda value: ld.excess_mass_sphere(DATA, 0.1, method=value),
    "grid": lambda value: ld.excess_mass_convex(DATA, 0.1, grid=value),
    "k": lambda value: ld.refined_depth(DATA, k=0 if value is None else value),
    "tail": lambda value: ld.refined_depth(DATA, tail=value),
    "level": lambda value: ld.halfspace_region(DATA, value),
    "false_alarm_rate": lambda value: ld.control_chart(DATA, false_alarm_rate=value),
    "n": lambda value: ld.distributions.normal().sample(value),
}


@pytest.mark.parametrize("name", ARGUMENTS)
@pytest.mark.parametrize("value", [0, -1, np.nan, "big", None, [1, -1], []])
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(ValueError, match=f"^{name} must"):
        ARGUMENTS[name](value)


NEEDED = {"tau": 1, "alpha": 0.1, "q": 0.1, "level": 0.2, "length": 1, "point": 0}
NEEDED |= {"labels": np.arange(40) % 2, "shape": (0, 1)}
REFUSED = dict.fromkeys(["tau", "alpha", "bandwidth", "level", "length"], (0, -1, np.nan))
REFUSED |= {"k": (0, 41, 2.5), "rng": (-1, "x"), "kind": ("round",), "method": ("best",), "q": (2,)}
REFUSED |= dict.fromkeys(["n_intervals", "modes", "draws", "directions", "share"], (0, np.nan))
REFUSED |= {"probability": (0, 1, np.nan, "all")}


@pytest.mark.parametrize(
    ("name", "argument"),
    [
        (name, argument)
        for name in TAKING_DATA
        for argument in REFUSED
        if argument in PARAMETERS[name]
    ],
)
def test_every_function_names_each_bad_argument(name, argument):
    data = DATA if name in ("excess_mass_convex", "least_ellipses") else DATA[:, 0]
    needed = {
        each: NEEDED[each]
        for each, parameter in PARAMETERS[name].items()
        if each in NEEDED and parameter.default is parameter.empty
    }
    if "probability" in PARAMETERS[name] and argument != "probability":
        needed["alpha"] = NEEDED["alpha"]
    for value in REFUSED[argument]:
        with pytest.raises(ValueError, match=f"^{argument} must"):
            getattr(ld, name)(data, **needed | {argument: value})


@pytest.mark.parametrize("name", list(ON_THE_LINE)[:-1])
def test_the_tools_of_the_line_refuse_a_wider_table(name):
    with pytest.raises(ValueError, match=r"\(40, 2\)"):
        ON_THE_LINE[name](DATA, POINTS)


@pytest.mark.slow
@each_function
def test_a_hundred_thousand_rows_take_little_memory_or_are_refused(function, rows, points, request):
    data = np.random.default_rng(0).normal(size=(100_000, rows.shape[1]))
    start_tracing()
    request.addfinalizer(stop_tracing)
    with ld.settings(work_limit=0.5), suppress(ld.TooMuchWorkError):
        assert np.isfinite(function(data, points)).all()
    assert tracemalloc.get_traced_memory()[1] < 300e6


def test_arguments_that_do_not_go_together_are_refused():
    with pytest.raises(ValueError, match="finite"):
        ld.depth_density(DATA, tau=np.inf)
    with pytest.raises(ValueError, match="beta is for"):
        ld.local_depth(DATA, tau=1, beta=3)
    with pytest.raises(ValueError, match="is for kind='simplicial'"):
        ld.local_depth(DATA, tau=1, size="volume")
    with pytest.raises(ValueError, match="q must"):
        ld.tau_quantile(DATA, 5)


def test_unequal_spreads_warn_once_at_the_callers_line():
    with pytest.warns(ld.ScaleWarning, match="'waiting'.*'eruptions'.*standardize") as caught:
        ld.level_set(ld.datasets.old_faithful(), 0.01)
    assert [warning.filename for warning in caught] == [__file__]


each_clusterer = pytest.mark.parametrize("method", CLUSTERERS.values(), ids=CLUSTERERS)


@false_alarm(JUST_FAILED, BAD_LINE, reason="two values are rightly two clusters")
@each_clusterer
@pytest.mark.parametrize("values", [[0.0, 1.0], [[0, 0], [3e-9, 1e-9]]])
@pytest.mark.parametrize("copies", [(100, 100), (100, 60)])
def test_copies_of_two_values_are_two_clusters(method, values, copies):
    result = method(np.repeat(values, copies, axis=0))
    assert sorted(np.bincount(result.labels), reverse=True) == list(copies)


@false_alarm(BAD_LINE, reason="the diagram finds the four groups")
@each_clusterer
def test_equal_modes_give_the_same_labels_in_any_order_and_units(method):
    random = np.random.default_rng(0)
    blob = random.normal(size=(60, 2)).round(1)
    data = np.vstack([blob + corner for corner in ([0, 0], [12, 0], [0, 12], [12, 12])]).round(1)
    labels, order = method(data).labels, random.permutation(240)
    assert labels.max() >= 3
    for moved in (data, data * 1e-9, data * 1e9, data + 1e6):
        assert_array_equal(method(moved[order]).labels, labels[order])


@may_warn(TINY_MODES, NO_DIP, reason="one table has 5 rows of 40 columns")
@each_clusterer
@pytest.mark.parametrize("data", [[0, 1], [[0, 0], [1, 1], [1, 2]], np.eye(5, 40)])
def test_tiny_and_wide_tables_are_clustered(method, data):
    result = method(data)
    assert set(result.labels) == set(range(result.n_clusters))
    assert result.predict(result.modes).tolist() == list(range(result.n_clusters))


ROUNDED = {
    "to integers": lambda z: (170 + 8 * z).round(),
    "with one value off the grid": lambda z: np.append((170 + 8 * z).round(), 170.03),
    "inches as centimetres": lambda z: ((67 + 3 * z).round() * 2.54).round(),
}


@pytest.mark.parametrize("method", ["cluster", "mode_diagram", "depth_clustering"])
@pytest.mark.parametrize("rounding", ROUNDED.values(), ids=ROUNDED)
def test_rounding_does_not_shatter_a_cluster(method, rounding):
    labels = CLUSTERERS[method](rounding(np.random.default_rng(0).normal(size=2000))).labels
    assert np.mean(labels == 0) > 0.99


@pytest.mark.parametrize("copies", [2, 8, 40])
def test_repeating_every_row_makes_no_clusters(copies):
    assert (
        ld.cluster(np.repeat(np.random.default_rng(0).normal(size=(100, 2)), copies, 0)).n_clusters
        == 1
    )


def test_a_spike_of_ties_does_not_collapse_the_default_tau():
    data = np.vstack([np.zeros((200, 2)), np.random.default_rng(0).normal(5, 1, (400, 2))])
    assert np.bincount(ld.depth_clustering(data).labels).tolist() == [200, 400]


def test_an_estimate_given_as_the_density_is_matched_by_name():
    data = table(DATA + np.array([8, 0]))
    swapped = ld.mode_diagram(data, density=ld.kernel_density(data[["b", "a"]]))
    assert_allclose(swapped.density, ld.kde(data))
