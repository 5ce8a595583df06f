"""Lesson 12: its checker, and its claims about random outcomes."""

import numpy as np
import pytest
from scipy.stats import beta

import ldtools as ld
from doubts import STRAYS, may_warn
from ldwidgets import TailExplorer, check

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "12.1": (0.0027, "rate"),
    "12.2": (0.0027, "rank"),
    "12.3": (0, "empirical"),
    "12.4": (
        lambda flags, m: (np.cumsum(flags) >= m).argmax() + 1 if sum(flags) >= m else 0,
        "row",
    ),
    "12.5": (0.067, "second least"),
}
LAW = ld.distributions.elliptical()
REFERENCES = [LAW.sample(500, rng=seed) for seed in range(1000, 1007)]
HEAVY = may_warn(STRAYS, reason="one of these references has a row beyond a void, by chance")
GOOD = LAW.sample(3000, rng=999)


@pytest.mark.parametrize("options", [{"k": 50}, {"k": 50, "tail": "heavy"}], ids=str)
def test_the_referendum_may_be_judged_with_any_sensible_tail(options):
    pair = ld.datasets.exchange_rates()[["USD", "GBP"]]
    assert check("12.3", ld.refined_depth(pair.loc[:"2015"], pair.loc["2016-06-24"], **options))


@pytest.mark.parametrize("last", ["2016-06-24", "2016", None])
def test_a_reference_that_holds_the_referendum_is_refused(last):
    pair = ld.datasets.exchange_rates()[["USD", "GBP"]]
    verdict = check("12.3", ld.refined_depth(pair.loc[:last], pair.loc["2016-06-24"]))
    assert "seen the day itself" in verdict.message


def test_any_honest_simulation_of_the_ranks_is_accepted():
    for seed in range(1, 11):
        rates = np.partition(np.random.default_rng(seed).random((2000, 500)), 1)[:, 1]
        assert check("12.5", np.mean(rates > 0.0054))


def test_the_model_answer_on_ranks_has_the_exact_figures():
    assert beta.interval(0.9, 2, 499) == pytest.approx((0.0007, 0.0095), abs=5e-5)
    assert beta.sf(0.0054, 14, 4987) == pytest.approx(0.002, abs=5e-4)


@pytest.mark.slow
@HEAVY
def test_only_the_refined_chart_is_near_its_rate_and_it_is_slow():
    charts = {
        method: [ld.control_chart(each, method=method) for each in REFERENCES]
        for method in ("refined", "empirical", "hotelling")
    }
    rates = {name: np.median([c.signal_rate(GOOD) for c in each]) for name, each in charts.items()}
    assert 0.0027 / 3 < rates["refined"] < 0.0027 * 3 < min(rates["empirical"], rates["hotelling"])
    assert np.median([chart.average_run_length(GOOD + 4) for chart in charts["refined"]]) > 10


@HEAVY
def test_three_flags_in_a_row_are_rare_before_the_shift_and_usual_after():
    for reference in REFERENCES[:4]:
        mild = ld.control_chart(reference, false_alarm_rate=0.14)
        assert mild.signal_rate(GOOD[:1000]) ** 3 < 0.01
        assert mild.signal_rate(GOOD[:1000] + 4) ** 3 > 0.9


@pytest.mark.slow
def test_outsiders_are_classified_better_than_by_a_coin():
    errors = ld.studies.outsider_errors(LAW, shift=4, replicates=4, rng=1000).error
    assert errors.max() < 0.4


def test_the_answers_to_the_explorers_prompts():
    reference = LAW.sample(500, rng=0)
    limit = np.sort(ld.refined_depth(reference))[1]
    explorer = TailExplorer(LAW, preset="at the hull", level=limit)
    before = explorer.result.contours
    assert [before[name][:, 0].max().round() for name in ("empirical", "refined")] == [7, 13]
    explorer.edits = {int(reference[:, 0].argmax()): (22, 0)}
    after = explorer.result.contours
    assert after["empirical"][:, 0].max() == pytest.approx(22)
    for side in (np.min, np.max):
        growth = side(after["refined"], axis=0) / side(before["refined"], axis=0)
        assert 1.05 < growth.min() <= growth.max() < 1.2
