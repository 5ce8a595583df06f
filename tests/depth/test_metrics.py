"""Local depth and the quantile of distances, under metrics other than the Euclidean."""

import math
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist, pdist, squareform

import ldtools as ld
import twins
from ldtools._core import metrics
from ldtools.depth import _metric, quantile
from tracing import start_tracing, stop_tracing

KINDS = ["lens", "spherical"]
EXACT = {
    "cityblock": lambda a, b: sum(map(abs, twins.minus(a, b))),
    "chebyshev": lambda a, b: max(map(abs, twins.minus(a, b))),
}
LATTICES = st.lists(st.tuples(st.integers(-3, 3), st.integers(-3, 3)), min_size=3, max_size=9)
NORMAL = np.random.default_rng(0).normal(size=(30, 3))
TABLE = squareform(pdist(NORMAL))


def counts(data, points=None, **options):
    return np.rint(ld.local_depth(data, points, **options) * math.comb(len(data), 2))


@given(
    rows=LATTICES,
    points=LATTICES,
    tau=st.sampled_from([1, 2, 3, math.inf]),
    name=st.sampled_from(list(EXACT)),
    kind=st.sampled_from(KINDS),
    units=st.sampled_from([(1, 0), (0.1, 1000.7), (1, 2**50), (math.pi, 1e6), (1e200, 0)]),
)
@settings(max_examples=60)
def test_ties_are_those_of_exact_arithmetic(rows, points, tau, name, kind, units):
    expected = [twins.metric_count(rows, x, tau, EXACT[name], kind) for x in points]
    scale, offset = units
    data, queries = (np.array(each) * scale + offset for each in (rows, points))
    assert_array_equal(counts(data, queries, tau=tau * scale, kind=kind, metric=name), expected)


@pytest.mark.parametrize("kind", KINDS)
def test_every_way_to_the_euclidean_distance_decides_ties_as_it_does(kind):
    data = np.random.default_rng(1).integers(6, size=(40, 2)) / 10 + 7
    points, taus = np.add(data[:9], [0.1, 0]), [0.1, 0.2, 0.5, math.inf]
    expected = counts(data, points, tau=taus, kind=kind)
    for metric in ("minkowski", math.dist):
        assert_array_equal(counts(data, points, tau=taus, kind=kind, metric=metric), expected)
    tables = cdist(data, data), cdist(points, data)
    assert_array_equal(counts(*tables, tau=taus, kind=kind, metric="precomputed"), expected)


@pytest.mark.parametrize("name", [*metrics._NORMS, *metrics._UNITLESS])
def test_scipys_names_give_scipys_distances_estimated_from_the_sample_alone(name):
    random = np.random.default_rng(2)
    data, points = random.random((14, 9)), random.random((4, 9)) * [[1], [1], [1], [50]]
    if name in ("dice", "hamming", "jaccard", "rogerstanimoto", "sokalsneath", "yule"):
        data, points = data > 0.4, points > 0.4
    if name == "russellrao":
        with pytest.raises(ValueError, match="from itself"):
            ld.local_depth(data > 0.4, tau=1, metric=name)
        return
    given = {
        "seuclidean": {"V": data.var(axis=0, ddof=1)},
        "mahalanobis": {"VI": np.linalg.pinv(np.cov(data.T))},
    }.get(name, {})

    def distance(a, b):
        return cdist([a], [b], name, **given).item()

    tau = np.quantile(pdist(data, name, **given), 0.65)
    assert ld.tau_quantile(data, 0.65, metric=name) == pytest.approx(tau, rel=1e-9)
    points = np.vstack([points, data[:2]])
    expected = [twins.metric_count(data, x, tau * (1 + 1e-9), distance) for x in points]
    assert_array_equal(counts(data, points, tau=tau, metric=name), expected)
    assert any(expected)


@pytest.mark.parametrize("kind", KINDS)
def test_mahalanobis_depth_is_affine_invariant_even_on_a_lattice(kind):
    data = np.random.default_rng(3).integers(5, size=(40, 2))
    moved = data @ [[1e4 / 3, 0.002], [-2e3, 0.007]] + [1e5, 3]
    options = {"tau": [1, math.inf], "kind": kind, "metric": "mahalanobis"}
    assert_array_equal(counts(moved, **options), counts(data, **options))


@pytest.mark.parametrize("kind", KINDS)
def test_a_great_circle_has_the_ties_of_whole_degrees(kind):
    def arc(a, b):
        return min((a - b) % 360, (b - a) % 360)

    degrees = np.array([0, 1, 2, 4, 88, 90, 92, 178, 179, 180, 181, 182, 270, 358, 359, 360])
    turns = np.radians(degrees)
    circles = {
        "equator": np.column_stack([0 * degrees, degrees]),
        "through the poles": np.column_stack(
            [90 - np.abs((degrees + 90) % 360 - 180), np.where(np.cos(turns) > 0, 20.1, -159.9)]
        ),
    }
    for tau in (2, 90, 180):
        expected = [twins.metric_count(degrees, x, tau, arc, kind) for x in degrees]
        for places in circles.values():
            km = math.radians(tau) * metrics.EARTH_RADIUS
            assert_array_equal(counts(places, tau=km, kind=kind, metric="haversine"), expected)
        rays = np.column_stack([np.cos(turns), np.sin(turns)]) * (1 + degrees[:, None])
        found = counts(rays, tau=math.radians(tau), kind=kind, metric="angular")
        assert_array_equal(found, expected)


def test_haversine_is_scikit_learns_in_km_and_a_pole_has_every_longitude():
    from sklearn.metrics.pairwise import haversine_distances

    places = np.random.default_rng(4).uniform([-90, -180], [90, 360], (20, 2))
    km = 6371.0088 * haversine_distances(np.radians(places))[np.triu_indices(20, 1)]
    assert ld.tau_quantile(places, 0.3, metric="haversine") == pytest.approx(np.quantile(km, 0.3))
    poles = [[90, 0], [90, 77], [90, -180]]
    assert_array_equal(ld.local_depth(poles, tau=1e-9, metric="haversine"), 1)


@pytest.mark.parametrize("kind", KINDS)
def test_blocks_and_strips_change_no_count(kind, monkeypatch):
    data = np.random.default_rng(5).normal(size=(70, 2)).round(1)
    monkeypatch.setattr(_metric, "_BLOCK_CELLS", 500)
    monkeypatch.setattr(metrics, "_STRIP_CELLS", 150)
    points, options = np.vstack([data, [[99, 99]]]), {"tau": [0.5, 2], "kind": kind}
    found = counts(data, points, metric="minkowski", **options)
    assert_array_equal(found, counts(data, points, **options))
    assert ld.local_depth(data, data[:0], metric="minkowski", **options).shape == (2, 0)
    assert ld.local_depth(data, [99, 99], tau=1, metric="minkowski") == 0


@pytest.mark.parametrize("digits", [0, 9])
@pytest.mark.parametrize("q", [0.1, 0.49, 0.8, 1])
def test_a_quantile_that_is_not_stored_is_still_exact(q, digits, monkeypatch):
    monkeypatch.setattr(quantile, "_MAX_STORED_DISTANCES", 10)
    monkeypatch.setattr(quantile, "_DISTANCE_BINS", 8)
    data = NORMAL.round(digits)
    expected = np.quantile(pdist(data, "cityblock"), q)
    assert_allclose(ld.tau_quantile(data, q, metric="cityblock"), expected, rtol=1e-13)


def test_copies_give_half_the_least_distance():
    rays = [[1, 0], [2, 0], [0.3, 0], [0, 5]]
    assert ld.tau_quantile(rays, 0.1, metric="angular") == pytest.approx(math.pi / 4)
    with pytest.raises(ValueError, match="equal under this metric"):
        ld.tau_quantile(rays[:3], 0.1, metric="angular")


@pytest.mark.slow
def test_no_square_array_is_made():
    data = np.random.default_rng(6).normal(size=(4000, 2))
    ld.depth_clustering(data[:400], metric="cityblock")
    start_tracing()
    ld.depth_clustering(data, metric="cityblock")
    peak = tracemalloc.get_traced_memory()[1]
    stop_tracing()
    assert peak < 8 * 4000**2 / 3


def test_a_table_in_single_precision_keeps_each_rows_own_pairs():
    noisy = TABLE * (1 + 1e-7 * np.random.default_rng(7).random(TABLE.shape)) + 1e-8
    found = counts(noisy.astype(np.float32), tau=1.5, metric="precomputed")
    assert_array_equal(found, counts(NORMAL, tau=1.5))


def changed(value, row=7, column=29):
    table = TABLE.copy()
    table[row, column] = value
    return table


@pytest.mark.parametrize(
    ("data", "metric", "words"),
    [
        (changed(-1), "precomputed", "not negative"),
        (changed(np.nan), "precomputed", "Column 29 .* in row 7"),
        (changed(9), "precomputed", "not symmetric: from row 7 to row 29"),
        (np.exp(-TABLE), "precomputed", "similarities"),
        (NORMAL, "precomputed", r"n × n table.*\(30, 3\)"),
        (pdist(NORMAL), "precomputed", "squareform"),
        (NORMAL, lambda a, b: a[0] - b[0], "not negative"),
        (NORMAL, lambda a, b: np.nan, "gives nan"),
        (NORMAL, lambda a, b: max(a[0] - b[0], 0), "not symmetric"),
        (NORMAL, lambda a, b: abs(a - b), "one number"),
        (NORMAL, lambda a, b: a.sort(), "read-only"),
        (np.vstack([NORMAL, [1, 1, 1]]), "correlation", "constant row"),
        (np.vstack([NORMAL, [0, 0, 0]]), "angular", "Row 30 .* no direction"),
        (NORMAL[:, [0, 1, 1]], "mahalanobis", "subspace"),
        (NORMAL * [1, 0, 1], "seuclidean", "Column 1 is constant"),
        (NORMAL, "mahal", "metric must be one of"),
        (NORMAL, None, "metric must be one of"),
        (NORMAL, "haversine", "3 column"),
        ([[-120, 35], [-118, 36]], "haversine", "latitude -120.*swapped"),
        ([[10, 35], [11, -999]], "haversine", "row 1 .* longitude -999"),
        (pd.DataFrame({"Lon": [2, 3], "Lat": [48, 49]}), "haversine", "swapped"),
    ],
)
def test_bad_distances_are_refused(data, metric, words):
    with pytest.raises(ValueError, match=words):
        ld.local_depth(data, tau=1, metric=metric)


def test_bad_points_are_refused():
    with pytest.raises(ValueError, match=r"m × n table.*\(30, 4\)"):
        ld.local_depth(TABLE, TABLE[:, :4], tau=1, metric="precomputed")
    with pytest.raises(ValueError, match="not negative"):
        ld.local_depth(TABLE, -TABLE[:2], tau=1, metric="precomputed")
    with pytest.raises(ValueError, match="row 0 of points"):
        ld.local_depth([[0, 0], [1, 1]], [120, 0], tau=1, metric="haversine")


@pytest.mark.parametrize("kind", ["simplicial", "half-region", "skeleton"])
def test_cells_that_need_coordinates_are_refused(kind):
    with pytest.raises(ValueError, match="made from coordinates"):
        ld.local_depth(NORMAL, tau=1, kind=kind, metric="cityblock")


@pytest.mark.parametrize("metric", ["euclidean", "cityblock"])
def test_distances_passed_as_points_earn_a_warning(metric):
    with pytest.warns(UserWarning, match="metric='precomputed'"):
        ld.local_depth(TABLE, tau=1, metric=metric)


@pytest.mark.parametrize(
    "method", [ld.depth_density, ld.level_map, ld.kde, ld.mean_shift, ld.cluster]
)
def test_what_needs_a_volume_says_why_it_takes_no_metric(method):
    with pytest.raises(ValueError, match=f"{method.__name__} takes no metric.*no volume"):
        method(NORMAL, metric="cityblock")


def test_what_needs_a_volume_takes_the_euclidean_metric():
    assert_array_equal(ld.kde(NORMAL, metric="euclidean"), ld.kde(NORMAL))


@pytest.mark.filterwarnings("error")
def test_other_square_tables_earn_none():
    for table in (TABLE + np.eye(30), changed(9), [[0, 1], [1, 0]]):
        ld.local_depth(table, tau=1)


@pytest.mark.parametrize(
    "call",
    [
        lambda x, **metric: ld.local_depth(x, tau=1, **metric),
        lambda x, **metric: ld.tau_quantile(x, 0.1, **metric),
        ld.depth_clustering,
    ],
)
def test_hopeless_work_is_refused_before_it_starts(call):
    calls = []
    with pytest.raises(ld.TooMuchWorkError):
        call(np.arange(30_000), metric=lambda a, b: calls.append(1) or abs(a[0] - b[0]))
    assert len(calls) < 1000


def test_the_work_limit_knows_that_a_small_tau_takes_less():
    data = np.random.default_rng(8).normal(size=(1000, 2))
    with ld.settings(work_limit=0.05):
        assert ld.local_depth(data, tau=0.1, metric="cityblock").any()
        with pytest.raises(ld.TooMuchWorkError, match="smaller tau"):
            ld.local_depth(data, tau=np.inf, metric="cityblock")


def test_an_interrupt_stops_a_function_at_once():
    calls = []

    def distance(a, b):
        calls.append(1)
        if len(calls) == 5000:
            raise KeyboardInterrupt
        return math.dist(a, b)

    with pytest.raises(KeyboardInterrupt):
        ld.local_depth(np.arange(2000), tau=5, metric=distance)
    assert len(calls) == 5000
