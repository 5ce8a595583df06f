import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter

import ldtools as ld
from ldtools._core.input import as_sample
from ldtools.halfspace._autoregression import Autoregression
from ldtools.halfspace._own_direction import shrunk_whitenings


@pytest.mark.parametrize("kind", ["skewed", "tied", "flat"])
def test_the_search_never_goes_under_the_exact_depth(kind):
    rng = np.random.default_rng(0)
    rows = rng.exponential(size=(40, 3)) if kind == "skewed" else rng.integers(4, size=(40, 3)) / 10
    if kind == "flat":
        rows[:, 2] = rows[:, 0]
    points = np.vstack([rows, rows.mean(axis=0), (rows[1:] + rows[:-1]) / 2, [1e200, 0, 0]])
    exact, bounds = (ld.halfspace_depth(rows, points, directions=each) for each in (None, 1))
    assert (bounds >= exact).all()
    assert bounds.mean() < exact.mean() + 0.04


def test_depth_by_directions_beats_the_best_direction_of_the_law():
    rng = np.random.default_rng(1)
    rows, points, mixing = (rng.normal(size=(n, 20)) for n in (1000, 20, 20))
    points *= 0.3
    along = np.mean(rows @ points.T >= np.sum(points**2, axis=1), axis=0)
    assert (ld.halfspace_depth(rows @ mixing, points @ mixing, directions=10) < along).all()


@pytest.mark.slow
@pytest.mark.parametrize("rate", [0.0027, 0.05])
def test_a_chart_of_many_columns_keeps_its_rate_and_its_power(rate):
    # The default seed too, which once made the rows their own directions.
    rows, new = np.split(np.random.default_rng(0).normal(size=(6500, 20)), [500])
    chart = ld.control_chart(rows, false_alarm_rate=rate)
    peer = ld.control_chart(rows, false_alarm_rate=rate, method="hotelling")
    moved = new[:500] + 6 / np.sqrt(20)
    assert rate / 3 < chart.signal_rate(new) < 2 * rate
    assert chart.signal_rate(moved) > 0.8 * peer.signal_rate(moved)
    assert_array_equal(chart.signals(moved), chart.statistic(moved) <= chart.limit)


@pytest.mark.slow
def test_a_small_class_is_recognised_in_many_columns():
    rng, labels, shift = np.random.default_rng(2), np.repeat([0, 1], [300, 40]), 5 * np.eye(20)[0]
    rows, new = rng.normal(size=(340, 20)) + labels[:, None] * shift, rng.normal(size=(300, 20))
    # One class is rounded, so that the two are fitted in different working units.
    rows[:300] = rows[:300].round(2)
    rule = ld.dd_classifier(rows, labels)
    assert rule.predict(new + shift).mean() > 0.9
    assert rule.predict(new).mean() < 0.03


def test_shapes_are_pooled_only_as_far_as_noise_explains():
    own = [np.diag([1.0, 1, 1]), np.diag([2.0, 2.2, 1.8])]
    assert_allclose(shrunk_whitenings(own, [10**9] * 2), own, atol=1e-5)
    assert_allclose(shrunk_whitenings(own, [10**9, 10])[1], 2 * np.eye(3), atol=0.03)


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "words"), [("total", "follows from"), ("flag", "has one value")])
def test_a_needless_column_is_named(kind, words):
    rng = np.random.default_rng(3)
    table = pd.DataFrame(rng.normal(size=(200, 2)), columns=["a", "b"])
    table[kind] = (table.a + table.b).round(2) if kind == "total" else 1.0 * (table.index % 20 == 3)
    with pytest.warns(ld.TailWarning, match=f"Column '{kind}' {words}"):
        ld.control_chart(table)


@pytest.mark.slow
@pytest.mark.parametrize("count", [4, 15])
def test_many_far_rows_do_not_blind_the_detector(count):
    rows = np.random.default_rng(4).normal(size=(100, 2))
    rows[:count, 0] += 30
    with pytest.warns(ld.TailWarning, match="stray rows"):
        detector = ld.estimators.DepthOutlierDetector().fit(rows)
    assert (detector.predict([*rows[:count], [10, 0]]) == -1).all()


def series(n):
    return lfilter([1], [1, -0.95], np.random.default_rng(5).normal(size=(n, 2)), axis=0) + 100


def test_residuals_are_those_of_least_squares():
    rows, new = np.split(series(70), [60])
    whole = np.vstack([rows, new])
    past, present = np.c_[np.ones(68), whole[1:-1], whole[:-2]], whole[2:]

    def residuals(used):
        return present - past @ np.linalg.lstsq(past[used], present[used])[0]

    fit, used = Autoregression(as_sample(rows), 2), np.arange(58)
    assert_allclose(fit.residuals(new), residuals(used)[58:], atol=1e-8)
    assert_allclose(fit.left_out, [residuals(np.delete(used, i))[i] for i in used], atol=1e-8)


@pytest.mark.slow
def test_a_series_is_named_and_lags_mend_it():
    rows, new = np.split(series(8500), [500])
    with pytest.warns(ld.TailWarning, match="in series.*lags=1"):
        ld.control_chart(rows)
    chart = pickle.loads(pickle.dumps(ld.control_chart(rows, lags=1)))
    assert 0.0005 < chart.signal_rate(new) < 0.008
    assert chart.signals(rows[-1] + [[0, 0], [7, 0]]).tolist() == [False, True]
    rows[200, 0] = -9999
    with pytest.warns(ld.TailWarning, match=r"stray rows 200, 201 .*\(-9999"):
        chart = ld.control_chart(rows, lags=1)
    assert chart.set_aside.tolist() == [200, 201]
    assert chart.signals(rows[-1] + [[0, 0], [7, 0]]).tolist() == [False, True]


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"lags": -1}, "lags"),
        ({"lags": 20}, "lags=20 needs at least 102 rows"),
        ({"lags": 1, "method": "true"}, "lags cannot"),
    ],
)
def test_unusable_lags_are_refused(options, reason):
    with pytest.raises(ValueError, match=reason):
        ld.control_chart(series(60), **options)
