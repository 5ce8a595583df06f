"""Judges for lessons 11 and 12."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.stats import beta

import ldtools as ld
from ldtools._core.types import Bools, Floats
from ldwidgets.exercises._judging import Mistake, as_numbers, exercise, expect, expect_function


@exercise("11.1")
def _depth_on_the_line(answer: Any) -> str:
    slips = [
        (4 / 5, "That side holds more. Depth takes the side with fewer."),
        (1 / 5, "The halfspace is closed, so the point itself counts."),
        (2, "That is the count. Depth is a share: divide by the number of points."),
    ]
    expect(answer, ld.halfspace_depth([1, 2, 3, 5, 8], [5])[0], slips=slips)
    return "On the line, the deepest point is the median."


def _hill(values: Floats, k: int) -> Floats:
    """Hill's estimate from each row of values."""
    ordered = np.sort(values)
    return np.asarray(np.log(ordered[..., -k:] / ordered[..., -k - 1, None]).mean(axis=-1))


@exercise("11.2")
def _hills_estimator(answer: Any) -> str:
    values = 3 * np.abs(ld.distributions.student(2).sample(200, rng=0))
    cases = [(np.array([8.0, 1, 2, 16, 3]), 2), (values, 10), (values, 40)]
    slips: list[tuple[Callable[..., Any], str]] = [
        (lambda x, k: np.log(np.sort(x)[-k:]).mean(), "Divide by the threshold first."),
        (lambda x, k: _hill(x, k - 1) * (k - 1) / k, "The threshold is the (k + 1)-th largest."),
        (lambda x, k: np.log(x[:k] / x[k]).mean(), "Sort the values first."),
        (lambda x, k: _hill(x, k) / np.log(10), "Use the natural logarithm."),
        (lambda x, k: 1 / _hill(x, k), "That is 1/gamma, the power of the tail. Give gamma."),
    ]
    expect_function(answer, _hill, cases, slips=slips)
    return "Its standard error is about gamma / √k."


@exercise("11.3")
def _depth_by_scaling(answer: Any) -> str:
    slips = [
        (0.1 * 4**-0.5, "The power is −1/gamma, not −gamma."),
        (4**-2, "That is the fall from the edge of the core, where the depth is already k/n."),
    ]
    expect(answer, 50 / 500 * 4**-2, within=0.05, slips=slips)
    return "That is 1 in 160."


@exercise("11.4")
def _hill_on_a_light_tail(answer: Any) -> str:
    draws = np.random.default_rng(0).normal(size=(1000, 500))
    mean = _hill(np.abs(draws), 50).mean()
    slips = [
        (0, "That is the true index. The question is what Hill's estimator makes of it."),
        (_hill(draws, 50).mean(), "Take absolute values: the distance counts both sides."),
    ]
    expect(answer, mean, within=0.08, slips=slips)
    return f"Over 1,000 samples the mean is {mean:.2f}, though the true index is 0."


@exercise("12.1")
def _run_length(answer: Any) -> str:
    slips = [(0.0027, "That is the rate. The mean wait is one over it.")]
    expect(answer, 1 / 0.0027, within=0.01, slips=slips)
    return "With daily data, that is about one false alarm a year."


@exercise("12.2")
def _least_rate(answer: Any) -> str:
    slips = [
        (0.0027, "A limit set by rank cannot get that low with 99 rows."),
        (1 / 99, "Nearly. The new part is one of those being ranked, so count it too."),
    ]
    expect(answer, 1 / 100, within=0.004, slips=slips)
    return "So by rank, 0.0027 takes at least 370 parts. That is why the default extrapolates."


@exercise("12.3")
def _the_referendum(answer: Any) -> str:
    given, returns = as_numbers(answer), ld.datasets.exchange_rates()[["USD", "GBP"]]
    day = returns.loc[["2016-06-24"]]
    fit = ld.fit_refined_depth(returns.loc[:"2015"])
    (depth,), ((low,), (high,)) = fit.depth(day), fit.interval(day)
    # The question names no k and no tail, so any depth that the data leave open is right.
    ends = ("2016-06-24", "2016", None)
    with_the_day = [ld.refined_depth(returns.loc[:end], day)[0] for end in ends]
    if np.isclose(given, with_the_day, rtol=1e-4, atol=0).any():
        raise Mistake("That fit has seen the day itself. Use only the days up to the end of 2015.")
    if not low <= given <= high:
        expect(answer, depth, within=0.2, slips=[(0, "That is its empirical depth. Refine it.")])
    return f"The default fit gives {depth:.0e}, and the data allow {low:.0e} to {high:.0e}."


def _first_alarm(flags: Bools, m: int) -> int:
    ends = (end for end in range(m, len(flags) + 1) if flags[end - m : end].all())
    return next(ends, 0)


@exercise("12.4")
def _a_run_of_flags(answer: Any) -> str:
    rows = [("01101110", 3), ("01101110", 1), ("1101101", 3), ("1111", 2), ("00011", 2), ("1", 2)]
    cases = [(np.array([flag == "1" for flag in flags]), m) for flags, m in rows]
    cases.append((np.random.default_rng(0).random(200) < 0.5, 5))
    slips: list[tuple[Callable[..., Any], str]] = [
        (lambda flags, m: max(_first_alarm(flags, m) - 1, 0), "Number the parts from 1."),
        (
            lambda flags, m: _first_alarm(np.cumsum(flags) >= m, 1),
            "The flags must be in a row: a part with no flag sets the count back to 0.",
        ),
    ]
    expect_function(answer, _first_alarm, cases, slips=slips)
    return "The mean of this number over many streams is the average run length."


@exercise("12.5")
def _the_luck_of_the_reference(answer: Any) -> str:
    # The j-th least of n uniform numbers has the law Beta(j, n + 1 − j).
    least, second, third = (beta.sf(0.0054, j, 501 - j) for j in (1, 2, 3))
    slips = [
        (least, "That is for the least of the 500. The limit is the second least."),
        (third, "That is for the third least. Python counts from 0, so the second is at [1]."),
        (1 - second, "That is the share whose rate is under 0.0054."),
        (100 * second, "Give a share between 0 and 1, not a percentage."),
    ]
    expect(answer, second, within=0.22, slips=slips)
    return f"The exact share is {second:.3f}."
