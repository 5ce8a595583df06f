"""Judges for the project on the rarity of the pound's fall against the yen."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import norm

import ldtools as ld
from ldtools._core.types import Floats
from ldwidgets.exercises._judging import (
    Mistake,
    as_numbers,
    exercise,
    expect,
    expect_function,
)

_DAY, _EVE, _WINDOW = "2008-10-24", "2008-10-23", 20
_HOLDS_THE_DAY = "That reference holds the day itself. End it on the eve."
_HOLDS_ALL_YEARS = "That uses all fifteen years. Use only what was known on the eve."
_Slips = list[tuple[Callable[..., Any], str]]


def _losses() -> pd.Series:
    returns = ld.datasets.exchange_rates()
    return returns["GBP"] - returns["JPY"]


def _volatility(values: Floats, window: int) -> Floats:
    return np.sqrt([np.mean(values[end - window : end] ** 2) for end in range(window, len(values))])


def _scaled_losses() -> pd.Series:
    losses = _losses()
    return losses.iloc[_WINDOW:] / _volatility(losses.to_numpy(), _WINDOW)


def _depth_of_the_day(series: pd.Series, last: str | None = _EVE) -> float:
    return float(ld.refined_depth(series.loc[:last], [series.loc[_DAY]])[0])


def _chance_on_the_eve(answer: Any, series: pd.Series, slips: list[tuple[float, str]]) -> str:
    fit, day = ld.fit_refined_depth(series.loc[:_EVE]), [series.loc[_DAY]]
    (depth,), ((low,), (high,)) = fit.depth(day), fit.interval(day)
    slips = [
        *slips,
        (_depth_of_the_day(series, _DAY), _HOLDS_THE_DAY),
        (_depth_of_the_day(series, None), _HOLDS_ALL_YEARS),
        (1 / depth, "That is the wait in days. Give the chance on one day."),
        (1 / (256 * depth), "That is the wait in years. Give the chance on one day."),
    ]
    # The nearest slip, the day among the scaled losses of its own reference, is 3.5% off.
    expect(answer, depth, within=0.015, slips=slips)
    return (
        f"The default fit gives 1 day in {1 / depth:,.0f}, and the data allow 1 in {1 / high:,.0f} "
        f"to 1 in {1 / low:,.0f}."
    )


@exercise("P2.1")
def _the_loss(answer: Any) -> str:
    loss, day = _losses().loc[_DAY], ld.datasets.exchange_rates().loc[_DAY]
    slips = [
        (-loss, "That is the pound's return. Its loss has the other sign."),
        (-day["JPY"], "That is the euro's loss in yen. The pound moved against the euro too."),
        (-np.expm1(-loss), "That is the share of its value that it lost. Keep to logarithms."),
    ]
    expect(answer, loss, within=0.01, slips=slips)
    return f"The pound lost {-np.expm1(-loss):.1%} of its value in yen."


@exercise("P2.2")
def _by_the_normal_law(answer: Any) -> str:
    losses = _losses()
    before, so_far, whole = (
        (losses.loc[_DAY] - past.mean()) / past.std()
        for past in (losses.loc[:_EVE], losses.loc[:_DAY], losses)
    )
    slips = [(so_far, _HOLDS_THE_DAY), (whole, _HOLDS_ALL_YEARS)]
    expect(answer, before, within=0.01, slips=slips)
    return f"A normal law gives that a chance of {norm.sf(before):.0e}."


def _power_law_chance(values: Floats, x: float, k: int) -> float:
    threshold, *top = np.sort(values)[-k - 1 :]
    gamma = np.log(top / threshold).mean()
    return float(k / len(values) * (x / threshold) ** (-1 / gamma))


@exercise("P2.3")
def _by_a_power_law(answer: Any) -> str:
    losses = _losses()
    past, loss = losses.loc[:_EVE].to_numpy(), losses.loc[_DAY]
    cases = [(np.array([4.0, -9, 1, 2, 8]), 16.0, 2), (past, loss, 20), (past, loss, 100)]
    slips: _Slips = [
        (
            lambda values, x, k: _power_law_chance(values, x, k) * len(values) / k,
            "That is the chance among the values beyond the threshold. Multiply by k/n.",
        ),
        (
            lambda values, x, k: _power_law_chance(np.abs(values), x, k),
            "Do not take absolute values: a large gain is not a large loss.",
        ),
        (
            lambda values, x, k: _power_law_chance(values[values > 0], x, k),
            "n counts every value, the negative ones too.",
        ),
    ]
    expect_function(answer, _power_law_chance, cases, slips=slips)
    few, many = (1 / _power_law_chance(*case) for case in cases[1:])
    return f"For our day it gives 1 in {few:,.0f} with k = 20, and 1 in {many:,.0f} with k = 100."


@exercise("P2.4")
def _by_refined_depth(answer: Any) -> str:
    slips = [(0.0, "That is the empirical depth, since no earlier loss was as large. Refine it.")]
    return _chance_on_the_eve(answer, _losses(), slips)


def _breaches(series: pd.Series, years_back: int = 1) -> list[int]:
    """Each year's days above the 0.99 quantile of the years before it."""
    return [
        int(np.sum(series.loc[str(year)] > series.loc[: str(year - years_back)].quantile(0.99)))
        for year in range(2007, 2020)
    ]


@exercise("P2.5")
def _the_backtest(answer: Any) -> str:
    counts, given = np.array(_breaches(_losses())), as_numbers(answer, (13,))
    if np.array_equal(given, _breaches(_losses(), years_back=0)):
        raise Mistake("Each limit has seen the year that it judges. Use only the years before.")
    # A quantile has several definitions, which move the limit by up to one row.
    if (misses := np.abs(given - counts) > 1 + 0.1 * counts).any():
        first = int(misses.argmax())
        side = "many" if given[first] > counts[first] else "few"
        raise Mistake(f"For {2007 + first}, {given[first]:g} is too {side}.")
    return (
        f"We count {counts.max()} in {2007 + counts.argmax()}, and none at all in "
        f"{np.sum(counts == 0)} of the {len(counts)} years."
    )


@exercise("P2.6")
def _recent_volatility(answer: Any) -> str:
    losses = _losses().to_numpy()
    cases = [(np.array([1.0, -7, 1, 1, 5]), 2), (losses[:60], _WINDOW), (losses[:30], 1)]
    slips: _Slips = [
        (
            lambda values, window: _volatility(np.roll(values, -1), window),
            "Each window holds the day itself. It must end on the day before.",
        ),
        (lambda values, window: _volatility(values, window) ** 2, "Take the square root."),
    ]
    expect_function(answer, _volatility, cases, slips=slips)
    recent, usual = losses[_losses().index <= _EVE][-_WINDOW:], _losses().loc[:_EVE]
    ratio = np.sqrt(np.mean(recent**2) / np.mean(usual**2))
    return f"On the eve, the last 20 days were {ratio:.1f} times as wild as all the days so far."


@exercise("P2.7")
def _given_the_month_before(answer: Any) -> str:
    losses = _losses()
    with_the_day = losses / np.sqrt((losses**2).rolling(_WINDOW).mean())
    slips = [
        (
            _depth_of_the_day(losses),
            "That is the chance of the loss itself. Divide by the volatility first.",
        ),
        (
            _depth_of_the_day(with_the_day.dropna()),
            "Each day is inside its own window. The window must end on the day before.",
        ),
    ]
    return _chance_on_the_eve(answer, _scaled_losses(), slips)
