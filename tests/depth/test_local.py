from fractions import Fraction
from math import comb, inf
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import ldtools as ld
import twins
from cases import KINDS, UNITS, n_cells, reference, tied_rows
from ldtools._kernels.depth.sorting import order_of_slopes
from ldtools.depth import local

each_kind = pytest.mark.parametrize("options", KINDS.values(), ids=KINDS)


def counts(data, points, tau, **options):
    data = np.asarray(data, dtype=float)
    depth = ld.local_depth(data, points, tau=tau, **options)
    return np.rint(depth * n_cells(*data.shape, options.get("kind"))).astype(int).tolist()


@pytest.mark.parametrize("kind", ["lens", "spherical", "simplicial"])
def test_global_depth_equals_the_reference(kind):
    for case in reference(kind):
        for points, key in ((case["points"], "depth"), (None, "depth_at_data")):
            depth = ld.local_depth(case["data"], points, tau=inf, kind=kind)
            assert_allclose(depth, case[key], rtol=1e-12)


def test_local_simplicial_depth_equals_the_reference():
    for group in reference("local_simplicial"):
        for case in group["cases"]:
            options = {"tau": case["tau"], "kind": "simplicial", "size": case["size"]}
            for points, key in ((group["points"], "depth"), (None, "depth_at_data")):
                depth = ld.local_depth(group["data"], points, **options)
                assert_allclose(depth, case[key], rtol=1e-12)


@pytest.mark.filterwarnings("ignore::ldtools.ScaleWarning")
@each_kind
@pytest.mark.parametrize("d", [1, 2, 3, 4])
@settings(max_examples=25)
@given(draw=st.data())
def test_tied_data_give_the_exact_count_in_any_units(options, d, draw):
    data = draw.draw(tied_rows(d, d + 1, 12 if d < 3 else 7))
    tau = draw.draw(st.sampled_from([Fraction(1, 2), 1, 2, 3, 5, inf]))
    midpoints = [tuple(Fraction(p + q, 2) for p, q in zip(data[0], b, strict=True)) for b in data]
    points = [*data[:4], *midpoints[1:3], *draw.draw(tied_rows(d, 2, 2))]
    expected = [twins.count(data, x, tau, **options) for x in points]
    power = d if "size" in options else 1
    for scale, offset in UNITS:
        rows, query = (np.array(table, dtype=float) * scale + offset for table in (data, points))
        assert counts(rows, query, tau * scale**power, **options) == expected, (scale, offset)


@each_kind
@pytest.mark.parametrize(("d", "n"), [(1, 40), (2, 20), (3, 10)])
def test_continuous_data_give_the_exact_count(options, d, n):
    table = np.random.default_rng(d).normal(size=(n + 3, d)) * np.linspace(1, 2, d)
    exact = [tuple(int(Fraction(value) * 2**80) for value in row) for row in table]
    power = d if "size" in options else 1
    for tau in (1, 3):
        expected = [
            twins.count(exact[:n], x, tau * 2 ** (80 * power), **options) for x in exact[-5:]
        ]
        assert counts(table[:n], table[-5:], tau, **options) == expected


@pytest.mark.parametrize("name", ["simplicial", "volume", "lens"])
def test_neighbourhoods_that_span_several_machine_words(name):
    data = [tuple(row) for row in np.random.default_rng(0).integers(-3, 4, (135, 2)).tolist()]
    # All are within 5 of the point. Sorted, the same corners recur, and the twin remembers them.
    expected = twins.count(sorted(data), (1, 0), 5, **KINDS[name])
    twins.in_hull.cache_clear()
    assert counts(data, [1, 0], 5, **KINDS[name]) == [expected]


@pytest.mark.filterwarnings("ignore::ldtools.ScaleWarning")
@pytest.mark.parametrize("name", ["lens", "spherical", "half-region"])
def test_old_faithful_is_counted_for_the_decimals_as_typed(name):
    table = ld.datasets.old_faithful().to_numpy()
    typed = [tuple(row) for row in np.rint(table * 1000).astype(int).tolist()]
    expected = [twins.count(typed, x, 5000, **KINDS[name]) for x in typed[:12]]
    assert counts(table, table[:12], 5, **KINDS[name]) == expected


def test_a_tau_measured_on_rounded_data_admits_the_pair_that_it_was_measured_on():
    data = np.array([[0.1, 0.2], [0.4, 0.9], [0.7, 0.3], [5, 5]]) + 1e6
    for first, second in ([0, 1], [0, 2], [1, 2]):
        tau = np.linalg.norm(data[first] - data[second])
        assert [first, second] in ld.covering_pairs(data, data[first], tau=tau).tolist()


def test_standardizing_keeps_collinear_points_collinear():
    table = ld.datasets.old_faithful()
    before = ld.local_depth(table, tau=inf, kind="simplicial")
    for shifted in (table, table + 1e6):
        after = ld.local_depth(ld.standardize(shifted), tau=inf, kind="simplicial")
        assert_array_equal(after, before)


@pytest.mark.parametrize("d", [2, 3])
def test_global_simplicial_depth_ignores_the_units_of_each_column(d):
    data = np.random.default_rng(0).integers(0, 4, (14, d))
    stretched = data * np.array([np.pi * 1e-9, 1e9 / 7, 1])[:d]
    assert counts(stretched, None, inf, kind="simplicial") == counts(
        data, None, inf, kind="simplicial"
    )


@pytest.mark.filterwarnings("ignore::ldtools.ScaleWarning")
@each_kind
@pytest.mark.parametrize("d", [1, 2, 3])
def test_a_far_outlier_blurs_nothing_near_the_data(options, d):
    data = np.random.default_rng(0).normal(size=(25, d))
    with_outlier = np.vstack([data, np.linspace(1e14, 2e14, d)])
    points = data[:8] / 2
    if options["kind"] != "simplicial" or "size" not in options:
        assert counts(with_outlier, points, 2, **options) == counts(data, points, 2, **options)
    assert counts(data, [np.full(d, 1e300)], inf, **options) == [0]


@each_kind
@given(seed=st.integers(0, 2**32), d=st.integers(1, 3))
@settings(max_examples=15)
def test_depth_grows_with_tau_up_to_global_depth(options, seed, d):
    data = np.random.default_rng(seed).normal(size=(15, d))
    depths = ld.local_depth(data, tau=[0.3, 1, 3, 1e4, inf], **options)
    assert depths.shape == (5, 15)
    assert (np.diff(depths, axis=0) >= 0).all()
    assert_array_equal(depths[-2], depths[-1])


@pytest.mark.parametrize("name", [name for name in KINDS if name != "half-region"])
@given(seed=st.integers(0, 2**32), d=st.integers(2, 3))
@settings(max_examples=15)
def test_rotation_and_row_order_change_nothing(name, seed, d):
    random = np.random.default_rng(seed)
    data = random.integers(-3, 4, (14, d))
    rotation, order = np.linalg.qr(random.normal(size=(d, d)))[0], random.permutation(14)
    before = ld.local_depth(data, tau=3, **KINDS[name])
    assert_array_equal(
        ld.local_depth((data @ rotation)[order], tau=3, **KINDS[name]), before[order]
    )


def test_counts_pass_32_bits():
    n = 100_000
    turns = np.arange(n) * 2 * np.pi / n
    polygon = np.column_stack([np.cos(turns), np.sin(turns)])
    # A triangle misses the centre when two corners follow the third within a half turn.
    holding = comb(n, 3) - n * comb(n // 2 - 1, 2)
    assert counts(polygon, [0, 0], inf, kind="simplicial") == [holding]
    assert counts(np.arange(n)[:, None], [n / 2 - 0.5], inf) == [(n // 2) ** 2]


@pytest.mark.filterwarnings("ignore::ldtools.ScaleWarning")
@pytest.mark.parametrize("name", ["lens", "spherical", "skeleton-8"])
@given(draw=st.data(), d=st.integers(1, 3))
def test_covering_pairs_are_those_of_the_definition(name, draw, d):
    data = draw.draw(tied_rows(d, 2, 12))
    pairs = ld.covering_pairs(np.array(data) / 10, np.array(data[0]) / 10, tau=0.3, **KINDS[name])
    assert pairs.tolist() == twins.covering_pairs(data, data[0], 3, **KINDS[name])


@pytest.mark.parametrize(("n", "d"), [(100_000, 2), (2000, 3), (200, 6)])
def test_hopeless_work_is_refused_and_the_way_out_named(n, d):
    data = np.random.default_rng(0).normal(size=(n, d))
    with pytest.raises(ld.TooMuchWorkError, match=r"local_depth_monte_carlo.*standard error"):
        ld.local_depth(data, tau=4, kind="simplicial")


@pytest.mark.parametrize(
    ("kernel", "options"),
    [
        ("skeleton_counts", {}),
        ("triangle_counts", {"kind": "simplicial"}),
        ("half_region_counts", {"kind": "half-region"}),
        ("depth_in_space", {"metric": "cityblock"}),
    ],
)
def test_a_spot_is_counted_once_however_many_points_lie_on_it(monkeypatch, kernel, options):
    data = np.random.default_rng(0).integers(4, size=(60, 2)) / 10
    spots, spot_of = np.unique(data, axis=0, return_inverse=True)
    singly = np.concatenate([ld.local_depth(data, spot, tau=0.2, **options) for spot in spots])
    monkeypatch.setattr(local, kernel, spy := Mock(wraps=getattr(local, kernel)))
    assert_array_equal(ld.local_depth(data, tau=0.2, **options), singly[spot_of.ravel()])
    assert sum(len(call.args[1]) for call in spy.call_args_list) == len(spots)


def test_the_work_limit_charges_a_spot_once():
    data = np.random.default_rng(0).integers(3, size=(20_000, 2))
    with ld.settings(work_limit=1):  # At every row it would take about a minute.
        assert ld.local_depth(data, tau=1).min() > 0


def test_the_work_limit_looks_at_neighbourhoods_and_can_be_moved():
    data = np.random.default_rng(0).normal(size=(2000, 3))
    assert ld.local_depth(data, tau=0.4, kind="simplicial").max() > 0
    with ld.settings(work_limit=1e-6), pytest.raises(ld.TooMuchWorkError):
        ld.local_depth(data, tau=0.4, kind="simplicial")


@pytest.mark.parametrize("kind", ["lens", "spherical"])
@pytest.mark.parametrize("far", [1, 10**3])
def test_global_counts_are_exact_where_single_precision_cannot_tell(kind, far):
    # A lattice, shaken by a part in 10^7, is full of pairs that only just hold or miss a point.
    random = np.random.default_rng(0)
    rows = random.integers(-4, 5, size=(90, 2)) * 10**7 // 4 + random.integers(-1, 2, size=(90, 2))
    rows[40:] += random.integers(10**6, size=(50, 2))
    rows[0] *= far
    data = [tuple(row) for row in rows.tolist()]
    points = [(0, 0), (10**7 // 4, 0), data[1], data[50]]
    expected = [twins.count(data, x, inf, kind=kind) for x in points]
    assert counts(data, points, inf, kind=kind) == expected


@given(st.lists(st.floats(allow_nan=False) | st.floats(-1, 1), max_size=40), st.integers(1, 9))
def test_slopes_are_sorted_however_they_crowd(slopes, copies):
    slopes = np.tile(np.array(slopes, dtype=float), copies)
    order = order_of_slopes(slopes)
    assert sorted(order) == list(range(len(slopes)))
    assert_array_equal(slopes[order], sorted(slopes))
