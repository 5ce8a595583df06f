import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import ldtools as ld
from ldtools.halfspace.classifier import best_slope

laws = ld.distributions
LAW = laws.elliptical()
REFERENCE, NEW = LAW.sample(300, rng=0), 1.5 * LAW.sample(400, rng=1)


@pytest.mark.parametrize("rate", [0.0027, 0.01, 0.05, 0.6])
@pytest.mark.parametrize("method", ["refined", "empirical", "true"])
def test_a_point_signals_if_deeper_than_few_of_the_reference(method, rate):
    depth = {
        "refined": lambda points: ld.refined_depth(REFERENCE, points),
        "empirical": lambda points: ld.halfspace_depth(REFERENCE, points),
        "true": LAW.depth,
    }[method]
    options = {"method": method, "distribution": LAW, "limit": "rank"}
    chart = ld.control_chart(REFERENCE, false_alarm_rate=rate, **options)
    expected = np.mean(depth(NEW)[:, None] > depth(REFERENCE), axis=1) < rate
    assert_array_equal(chart.signals(NEW), expected)
    assert_array_equal(chart.statistic(NEW) <= chart.limit, expected)
    assert chart.average_run_length(NEW) == pytest.approx(1 / expected.mean())


def test_hotellings_chart_is_its_formula():
    chart, offsets = ld.control_chart(REFERENCE, method="hotelling"), NEW - REFERENCE.mean(axis=0)
    squares = np.sum(offsets @ np.linalg.inv(np.cov(REFERENCE.T)) * offsets, axis=1)
    assert_allclose(chart.statistic(NEW), squares)
    assert chart.limit == pytest.approx(2 * 301 * 299 / (300 * 298) * stats.f.isf(0.0027, 2, 298))
    assert_array_equal(chart.signals(NEW), squares > chart.limit)
    assert chart.average_run_length([[0, 0]]) == np.inf


def test_rows_past_the_estimated_end_point_do_not_all_signal():
    data = ld.datasets.old_faithful()
    with pytest.warns(ld.TailWarning, match="end point inside"):
        chart = ld.control_chart(data, tail="general")
    assert np.sum(chart.statistic(data) == 0) > 1 == chart.signals(data).sum()


@pytest.mark.slow
def test_only_the_refined_chart_keeps_its_rate_on_heavy_tails():
    table = ld.studies.chart_performance(LAW, n_new=2000, replicates=40)
    rates = table.groupby("method").signal_rate.median()
    assert 0.0015 < rates["refined"] < 0.005
    assert min(rates["empirical"], rates["hotelling"]) > 0.01


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6), st.booleans()), min_size=1))
def test_no_line_through_the_origin_makes_fewer_errors(rows):
    first, second, is_second = map(np.array, zip(*rows, strict=True))

    def errors(slope):
        return np.sum(((second > slope * first) != is_second)[first + second > 0])

    best = min(map(errors, np.geomspace(0.1, 10.3, 500)))
    assert errors(best_slope(first / 7, second / 7, is_second)) == best


def three_classes(seed):
    codes = np.arange(300) % 3
    return laws.student(3, 2).sample(300, rng=seed) + 8 * np.eye(3, 2)[codes], codes


@pytest.mark.parametrize(
    "names", [[5, 3, 4], ["<b>", "a", ""], [(1, 2), (0, 1), (3, 3)], [1, "1", 2.5]], ids=str
)
@pytest.mark.parametrize("depth", ["refined", "empirical"])
def test_three_classes_with_labels_of_any_type(names, depth):
    (data, codes), (new, truth) = three_classes(0), three_classes(1)
    labels = [names[code] for code in codes]
    rule = ld.dd_classifier(data, labels, depth=depth)
    predicted = rule.predict(new).tolist()
    assert (
        np.mean([found == names[code] for found, code in zip(predicted, truth, strict=True)]) > 0.9
    )
    assert ld.dd_classifier(data, pd.Series(labels), depth=depth).predict(new).tolist() == predicted


@pytest.mark.parametrize(
    ("labels", "reason"),
    [
        ([0] * 300, "two classes"),
        ([0, 1], "300 labels"),
        ([0] * 297 + [1] * 3, r"class 1, of 3 rows: At least 10.*empirical"),
        *[([0, 1] * 149 + [1, gap], "missing value in row 299") for gap in (None, np.nan, pd.NA)],
    ],
)
def test_unusable_labels_are_refused(labels, reason):
    with pytest.raises(ValueError, match=reason):
        ld.dd_classifier(REFERENCE, labels)


@pytest.mark.slow
def test_refined_depth_classifies_outsiders_better_than_a_coin():
    table = ld.studies.outsider_errors(LAW, shift=4, n_new=1000, replicates=15)
    assert table.error.median() < 0.4
