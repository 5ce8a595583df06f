"""The project on rarity: its checker, and the figures in its model answers."""

import numpy as np
import pytest

import ldtools as ld
from ldwidgets import check

# A likely wrong answer to each milestone, and words that its advice must hold.
WRONG = {
    "P2.1": (-0.076, "other sign"),
    "P2.2": (9.65, "the day itself"),
    "P2.3": (lambda values, x, k: 0.5, "values = [4, -9, 1, 2, 8], x = 16, k = 2"),
    "P2.4": (0, "empirical"),
    "P2.5": ([7, 9, 4, 1, 0, 0, 2, 0, 0, 6, 0, 0, 0], "seen the year"),
    "P2.6": (
        lambda values, window: np.sqrt(np.convolve(values**2, [1 / window] * window, "valid"))[1:],
        "the day itself",
    ),
    "P2.7": (3.1e-4, "volatility"),
}
RETURNS = ld.datasets.exchange_rates()
LOSS, EVE, DAY = RETURNS["GBP"] - RETURNS["JPY"], "2008-10-23", "2008-10-24"


def scaled(window):
    return (LOSS / np.sqrt((LOSS**2).rolling(window).mean().shift())).dropna()


def breaches(series, method="linear"):
    years = range(2007, 2020)
    limits = {year: np.quantile(series.loc[: str(year - 1)], 0.99, method=method) for year in years}
    return {year: np.sum(series.loc[str(year)] > limits[year]) for year in years}


def wait(series, last, day):
    return 1 / ld.refined_depth(series.loc[:last], [series.loc[day]])[0]


@pytest.mark.parametrize(
    ("name", "days", "advice"),
    [
        ("P2.4", 2022, "the day itself"),
        ("P2.4", 4807, "all fifteen years"),
        ("P2.4", 1300, "too large"),
        ("P2.4", 8000, "too small"),
        ("P2.7", 129.8, "the day itself"),
        ("P2.7", 124.5, "all fifteen years"),
        ("P2.7", 123.4, "its own window"),
    ],
)
def test_a_look_ahead_is_refused_and_named(name, days, advice):
    verdict = check(name, 1 / days)
    assert verdict.status == "wrong"
    assert advice in verdict.message


@pytest.mark.parametrize("method", ["linear", "lower", "higher"])
def test_any_definition_of_the_quantile_is_accepted(method):
    assert check("P2.5", breaches(LOSS, method))


def test_scaling_passes_the_backtest_that_the_losses_fail():
    assert list(breaches(LOSS).values()) == [17, 29, 4, 1, 0, 0, 1, 0, 0, 6, 0, 0, 0]
    assert sum(breaches(scaled(20)).values()) == 36
    assert [max(breaches(scaled(days)).values()) for days in (10, 20, 60, 120)] == [5, 5, 7, 8]


def test_the_waits_are_those_of_the_model_answers():
    waits = [wait(LOSS, EVE, DAY), wait(LOSS, "2007-06", DAY)]
    waits += [wait(scaled(days), EVE, DAY) for days in (10, 20, 60, 120)]
    waits += [wait(series, "2016-06-23", "2016-06-24") for series in (LOSS, scaled(20))]
    assert waits == pytest.approx([3200, 140 * 256, 40, 130, 570, 1400, 33_000, 17_000], rel=0.05)


def test_the_other_firms_worst_day_is_that_of_the_model_answer():
    loss = RETURNS["USD"] - RETURNS["CHF"]
    assert loss.loc["2015-01-15"] == loss.max()
    assert wait(loss, "2015-01-14", "2015-01-15") == pytest.approx(69_000, rel=0.05)
