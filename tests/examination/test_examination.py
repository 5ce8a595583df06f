"""`examine` names each way that a table was spoilt, and finds nothing in a plain sample."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter
from scipy.stats import kstest

import ldtools as ld
import zoo
from ldtools.examination._repeats import dispersion


def normal(n=1000, d=1, seed=0):
    return np.random.default_rng(seed).normal(size=(n, d))


def in_series(rows, r):
    return lfilter([np.sqrt(1 - r**2)], [1, -r], rows, axis=0)


def heaped_ages(rng):
    ages = rng.normal(45, 12, 2000)
    steps = rng.choice([1, 5, 10], 2000, p=[0.4, 0.3, 0.3])
    return np.round(ages / steps) * steps


SPOILT = {
    "rounding": lambda x, _: x.round(1),
    "heaps": lambda x, rng: zoo.ROUNDINGS["heaped"](x, rng),
    "repeats": lambda x, rng: np.repeat(x, rng.integers(1, 6, len(x)), axis=0),
    "caps": lambda x, _: x.clip(max=1.5),
    "floors": lambda x, _: x.clip(min=-1.5),
    "codes": lambda x, _: np.vstack([x, [[-9999, 0], [-9999, 1]]]),
    "strays": lambda x, _: np.vstack([x[:900], x[900:] + 12]),
    "idle": lambda x, _: np.c_[x, np.zeros(len(x))],
    "redundant": lambda x, _: np.c_[x, x.sum(axis=1)],
    "scales": lambda x, _: x * [1, 50],
    "series": lambda x, _: in_series(x, 0.8),
    "categories": lambda x, _: np.c_[x, x[:, 0] > 0],
}


@pytest.mark.parametrize("name", SPOILT)
def test_each_departure_is_named_and_nothing_else(name):
    found = ld.examine(SPOILT[name](normal(d=2), np.random.default_rng(1)))
    assert list(found.findings) == [name]
    assert found.findings[name] in repr(pickle.loads(pickle.dumps(found)))


@pytest.mark.parametrize("shape", zoo.HELD_OUT)
def test_a_plain_sample_seldom_has_a_finding(shape):
    rng = np.random.default_rng(0)
    tables = [zoo.Case(shape, n=n, d=d).draw(rng) for n in (30, 100, 500) for d in (1, 2, 3, 6)]
    assert sum(bool(ld.examine(each).findings) for each in tables) <= 1


def test_a_cap_is_found_in_rounded_values_and_behind_a_stray():
    ages = (60 + 15 * normal()).round().clip(max=80)
    expected = (ld.Pile(0, 80, np.sum(ages == 80)),)
    assert ld.examine(ages).caps == ld.examine(np.append(ages, 500)).caps == expected
    assert ld.examine(-ages).floors == (ld.Pile(0, -80, np.sum(ages == 80)),)


def test_the_commonest_count_is_no_floor_and_a_pile_beyond_a_void_is_no_cap():
    rng = np.random.default_rng(0)
    assert not ld.examine(rng.geometric(0.3, 5000)).floors
    apart = ld.examine(np.append(normal(), [6] * 100))
    assert (apart.caps, apart.n_repeats) == ((), 0)


def test_heaps_of_heaps_are_found_in_any_units_but_evenly_spaced_groups_are_none():
    rng = np.random.default_rng(0)
    ages = heaped_ages(rng)
    assert ld.examine(ages).heaps == {0: 10}
    assert ld.examine(ages / 3 + 7).heaps == {0: pytest.approx(10 / 3)}
    assert not ld.examine(np.round(rng.normal(size=6000) + 8 * rng.integers(6, size=6000))).heaps


@pytest.mark.parametrize("digits", [12, 2, 1])
def test_the_effective_size_counts_each_observation_once(digits):
    rows = normal(d=2).round(digits)
    weights = np.random.default_rng(1).geometric(0.3, 1000)
    assert 900 < ld.examine(rows).effective_size <= 1000
    assert 900 < ld.examine(np.tile(rows, (3, 1))).effective_size <= 1000
    assert 550 < ld.examine(np.repeat(rows, weights, axis=0)).effective_size < 1100


def test_dispersion_is_the_variance_of_the_counts_over_their_mean():
    rng, cells = np.random.default_rng(0), np.arange(20_000)[:, None]
    counts = rng.poisson(50 + 30 * np.sin(cells[:, 0] / 3))
    assert dispersion(cells, counts) == 1
    assert_allclose(dispersion(cells, 4 * counts), 4, rtol=0.07)


def test_a_series_is_worth_fewer_rows_but_a_sorted_or_grouped_table_is_not():
    assert_allclose(ld.examine(in_series(normal(5000), 0.8)).effective_size, 5000 / 9, rtol=0.2)
    grouped = normal(600, 2) + np.repeat(np.arange(10), 60)[:, None] * [5, -3]
    for table in (np.sort(normal(), axis=0), grouped, ld.datasets.iris().iloc[:, :4]):
        assert ld.examine(table).autocorrelation == 0


@pytest.mark.parametrize("count", [1, 4, 30])
def test_strays_are_found_however_many_and_even_if_no_column_shows_them(count):
    rows = normal(200, 2) @ [[1, 1], [0, 0.05]]
    rows[:count] += [1, -1]
    assert_array_equal(ld.examine(rows).strays, np.arange(count))


@pytest.mark.parametrize(("law", "stray"), [("normal", [9, -9]), ("lognormal", [-10, 1])])
def test_a_stray_is_judged_by_the_tail_on_its_own_side(law, stray):
    rows = getattr(np.random.default_rng(0), law)(size=(300, 2))
    assert_array_equal(ld.examine(np.vstack([rows, stray])).strays, [300])


def test_the_step_to_the_next_count_or_category_is_no_void():
    random = np.random.default_rng(0)
    for rows in (random.poisson(0.5, (500, 2)), np.c_[normal(500), random.random(500) < 0.1]):
        assert not len(ld.examine(rows).strays)


def test_a_group_of_strays_does_not_hide_itself():
    samples = np.random.default_rng(0).normal(size=(10, 300, 20))
    samples[:, :15, 0] += 8
    assert sum(set(ld.examine(each).strays) >= set(range(15)) for each in samples) >= 8


def test_a_heavy_tail_seldom_has_strays():
    samples = np.random.default_rng(0).standard_cauchy((100, 300))
    assert sum(len(ld.examine(each).strays) > 0 for each in samples) <= 5


def test_undoing_the_recording_gives_back_the_law():
    exact = ld.examine(np.repeat(np.round(4 * normal(2000)) / 4, 2)).as_if_exact()
    assert len(np.unique(exact)) == len(exact) > 1980
    assert kstest(exact[:, 0], "norm").pvalue > 0.01


@settings(max_examples=25)
@given(zoo.cases(sizes=(30, 100, 400)))
def test_only_the_check_for_series_depends_on_the_order_of_the_rows(drawn):
    case, rng = drawn
    rows = case.draw(rng)
    order = rng.permutation(len(rows))
    one, other = ld.examine(rows), ld.examine(rows[order])
    assert_array_equal(one.as_if_exact(), other.as_if_exact())
    assert_array_equal(one.strays, np.sort(order[other.strays]))
    assert (one.caps, one.floors, one.heaps) == (other.caps, other.floors, other.heaps)


def test_column_names_stay_text_in_a_notebook():
    html = ld.examine(pd.DataFrame({"<b>x</b>": normal()[:, 0].round(1)}))._repr_html_()
    assert "&lt;b&gt;x" in html
    assert "<b>" not in html


def test_zeros_apart_from_the_rest_are_named_and_are_no_strays():
    values = np.append(np.zeros(60), 20 + 3 * normal(600))
    found = ld.examine(values)
    assert (list(found.findings), found.spikes) == (["spikes"], (ld.Pile(0, 0, 60),))


def test_a_table_sorted_by_size_within_groups_is_no_series_but_one_with_a_clock_is():
    sizes = np.sort(normal(200).reshape(4, 50)).reshape(-1, 1)
    assert ld.examine(np.c_[sizes, sizes + 0.1 * normal(200, 2, seed=1)]).autocorrelation == 0
    assert ld.examine(np.c_[np.arange(1000), in_series(normal(), 0.9)]).autocorrelation > 0.8


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (normal(500).clip(max=0.8), "cut off at 0.8"),
        (np.repeat(normal(100), 4), "rows repeat"),
        (in_series(normal(500), 0.9), "are in series"),
    ],
    ids=["capped", "repeated", "in series"],
)
def test_error_bars_warn_of_what_they_leave_out(values, cause):
    with pytest.warns(ld.IntervalWarning, match=cause):
        ld.shorth(values).center_interval()
    with pytest.warns(ld.ModeWarning, match=cause):
        ld.level_set(values, 0.25, tau=1).bounds()
