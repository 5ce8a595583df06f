"""Judges for lessons 11 and 12."""

from typing import Any

import numpy as np

import ldtools as ld
from ldwidgets.exercises._judging import Mistake, as_numbers, call, exercise, expect


@exercise("11.1")
def _depth_on_the_line(answer: Any) -> str:
    slips = [
        (4 / 5, "That side holds more. Depth takes the side with fewer."),
        (1 / 5, "The halfspace is closed, so the point itself counts."),
        (2, "That is the count. Depth is a share: divide by the number of points."),
    ]
    expect(answer, ld.halfspace_depth([1, 2, 3, 5, 8], [5])[0], slips=slips)
    return "On the line, the deepest point is the median."


@exercise("11.2")
def _hills_estimator(answer: Any) -> str:
    values = 3 * np.abs(ld.distributions.student(2).sample(200, rng=0))
    for k in (10, 40):
        top = np.sort(values)[-k:]
        slips = [
            (np.log(top).mean(), "Divide by the threshold before taking logarithms."),
            (np.log(top / top[0]).mean(), "The threshold is the (k + 1)-th largest value."),
        ]
        expect(call(answer, values, k), ld.tail_index(values, k=k).gamma, slips=slips)
    return "Its standard error is about gamma / √k."


@exercise("11.3")
def _depth_by_scaling(answer: Any) -> str:
    slips = [
        (0.1 * 4**-0.5, "The power is −1/gamma, not −gamma."),
        (4**-2, "That is the fall from the edge of the core, where the depth is already k/n."),
    ]
    expect(answer, 50 / 500 * 4**-2, within=0.01, slips=slips)
    return "That is 1 in 160."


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
    returns = ld.datasets.exchange_rates()[["USD", "GBP"]]
    day = returns.loc[["2016-06-24"]]
    fit = ld.fit_refined_depth(returns.loc[:"2015"])
    (depth,), ((low,), (high,)) = fit.depth(day), fit.interval(day)
    # The question names no k and no tail, so any depth that the data leave open is right.
    with_the_day = ld.refined_depth(returns, day)[0]
    if np.isclose(as_numbers(answer), with_the_day, rtol=0.02, atol=0):
        raise Mistake("That fit has seen the day itself. Use only the days up to the end of 2015.")
    if not low <= as_numbers(answer, ()) <= high:
        expect(answer, depth, within=0.2, slips=[(0, "That is its empirical depth. Refine it.")])
    return f"The default fit gives {depth:.0e}, and the data allow {low:.0e} to {high:.0e}."
