"""Judges for lesson 15."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ldtools._core.types import Floats
from ldwidgets.exercises._judging import Mistake, as_numbers, exercise, expect, expect_function


@exercise("15.1")
def _the_rows_for_half_a_minute(answer: Any) -> str:
    slips = [
        (272 * 5**2, "That would do for a mean. This error falls like the cube root of n."),
        (272 * 5, "Five times the rows do not give a fifth of the error."),
        (5**3, "That is the factor. Multiply the 272 eruptions by it."),
    ]
    expect(answer, 272 * 5**3, within=0.01, slips=slips)
    return "At some twenty eruptions a day, that is over four years of watching."


def _by_subsampling(
    estimate: float, refits: Floats, m: int, n: int, *, power: float = 1 / 3
) -> Floats:
    margin = (m / n) ** power * np.quantile(np.abs(refits - estimate), 0.95)
    return np.array([estimate - margin, estimate + margin])


@exercise("15.2")
def _an_interval_from_subsamples(answer: Any) -> str:
    def right(estimate: float, refits: Floats, m: int, n: int) -> Floats:
        return _by_subsampling(estimate, refits, m, n)

    many = np.random.default_rng(0).gamma(4, size=400)
    cases = [(10, np.array([8.0, 9, 11, 12]), 10, 80), (3.5, many, 100, 1000)]
    slips: list[tuple[Callable[..., Any], str]] = [
        (partial(_by_subsampling, power=power), advice)
        for power, advice in [
            (1 / 2, "The square root is a mean's rate. Use the cube root."),
            (0, "Those are the errors of m rows. Shrink them to those of n."),
            (-1 / 3, "The factor is upside down: n rows err less than m do."),
        ]
    ]
    expect_function(answer, right, cases, slips=slips, within=0.01)
    return "Subsampling needs no bandwidth, but it must be told the rate."


@exercise("15.3")
def _more_rows_do_not_mend_the_bootstrap(answer: Any) -> str:
    shares = as_numbers(answer, (2,))
    if shares.max() > 1 or shares.min() < 0:
        raise Mistake("Give shares from 0 to 1, and not percentages.")
    if shares.max() > 0.82:
        raise Mistake("That is too high for the basic interval of the right end. Is it another's?")
    if shares.min() < 0.48:
        raise Mistake("That is too low. Is each interval compared with the true end, which is 1?")
    return "Far short of 95% at both sizes. The intervals shrink, and miss as often as before."
