"""Judges for lessons 09 and 10."""

import math
from typing import Any

import numpy as np

import ldtools as ld
from ldtools._core.types import Floats
from ldwidgets.exercises._judging import (
    Mistake,
    as_numbers,
    exercise,
    expect,
    expect_function,
    simulated,
)


@exercise("09.1")
def _rows_to_halve_the_error(answer: Any) -> str:
    slips = [
        (4000, "That would do for an error that falls like one over the square root of n."),
        (8, "That is the factor. Multiply it by 1,000."),
    ]
    expect(answer, 8000, within=0.01, slips=slips)
    return "One more correct digit would take a thousand times the data."


@exercise("09.2")
def _spread_of_an_end(answer: Any) -> str:
    spread, alpha = ld.asymptotics.chernoff().variance ** 0.5, ld.distributions.normal().pdf(1)[0]
    slips = [
        (spread, "That is the spread of Chernoff's variable itself. Scale it."),
        (spread * (4 / alpha) ** (1 / 3), "That is the spread of the limit. Divide by n^(1/3)."),
    ]
    expect(answer, spread * (4 / alpha / 1000) ** (1 / 3), within=0.02, slips=slips)
    return f"The mean of the same 1,000 points has a standard deviation of {1000**-0.5:.3f}."


def _summit(t: Floats, heights: Floats) -> float:
    return float(t[heights.argmax()])


@exercise("09.3")
def _argmax_of_a_path(answer: Any) -> str:
    short = np.array([-1, -0.5, 0, 0.5, 1]), np.array([-0.8, 0.3, 0, -0.1, -1.2])
    cases = [short, *(ld.asymptotics.chernoff().path(seed) for seed in range(3))]
    slips: list[Any] = [
        (lambda t, heights: heights.max(), "That is the height of the summit. Return where it is."),
        (lambda t, heights: heights.argmax(), "That is a position in the array. Look it up in t."),
    ]
    expect_function(answer, _summit, cases, slips=slips)
    return "Over many paths, these have Chernoff's distribution."


def _rows_needed(error: float, alpha: float, slope: float) -> float:
    return float(4 * alpha / slope**2 * (ld.asymptotics.chernoff().variance ** 0.5 / error) ** 3)


@exercise("09.4")
def _rows_for_a_given_error(answer: Any) -> str:
    cases = [(0.1, 0.25, 0.25), (0.05, 0.25, 0.25), (0.1, 0.1, 0.02), (0.02, 0.4, -1.5)]
    spread = ld.asymptotics.chernoff().variance ** 0.5
    slips: list[Any] = [
        (lambda e, a, c: _rows_needed(e * spread, a, c), "That sets u itself equal to the error."),
        (lambda e, a, c: _rows_needed(e / spread, a, c), "Use the root of the variance of Z."),
    ]
    # The lesson rounds the variance of Z, and cubing enlarges the difference.
    expect_function(answer, _rows_needed, cases, slips=slips, within=0.04)
    return "Half the slope takes four times the data, and half the error takes eight times."


def _expect_ratios(answer: Any, rates: dict[str, float], growth: int, slack: float) -> list[float]:
    """Judge ratios of RMS errors, each from 400 samples at two sizes `growth` times apart."""
    found, ratios = as_numbers(answer, (len(rates),)), [growth**rate for rate in rates.values()]
    for name, theirs, ratio in zip(rates, found, ratios, strict=True):
        if not ratio / slack <= theirs <= ratio * slack:
            advice = " Divide the error at the smaller n by the other." if 0 < theirs < 1 else ""
            raise Mistake(
                f"For {name}, {theirs:.3g} is too {'large' if theirs > ratio else 'small'}, even "
                f"allowing for the chance in 400 samples.{advice}"
            )
    return ratios


@exercise("09.5")
def _race_with_the_mean(answer: Any) -> str:
    def rms_errors(samples: Floats) -> Floats:
        centers = [ld.excess_mass_intervals(each, 0.242).intervals.mean() for each in samples]
        return np.asarray(np.sqrt(np.mean(np.square([samples.mean(axis=1), centers]), axis=1)))

    samples = np.random.default_rng(0).normal(size=(9, 60))
    answer = simulated(answer, rms_errors, [(samples[:3],), (samples[3:],)], within=0.01)
    rates = {"the mean": 1 / 2, "the interval's centre": 1 / 3}
    # Each ratio has a standard error of about 5%, and the limit is not quite reached.
    mean, center = _expect_ratios(answer, rates, 64, slack=1.25)
    return f"In the limit the ratios are {mean:.0f} and {center:.0f}."


@exercise("10.1")
def _rate_of_a_jump(answer: Any) -> str:
    slips = [
        (-1, "The minus sign is already in n^(−r). Give r itself."),
        (1 / 3, "That is for a loss like s². Here a = 1."),
        (1 / 2, "That is a mean's rate. Put a = 1 and b = 1 in the rule."),
        (1 / 4, "The rate is 1/(2a − b): the drift's power counts twice, and b is subtracted."),
    ]
    expect(answer, ld.asymptotics.rate(1, 1), within=0.01, slips=slips)
    return "A jump is located with an error of order 1/n, far better than a mean."


@exercise("10.2")
def _rate_on_a_shelf(answer: Any) -> str:
    slips = [
        (-1 / 7, "The minus sign is already in n^(−r). Give r itself."),
        (1 / 3, "That is for a density with a slope at the boundary. This one is flatter."),
        (1 / 5, "s³ is the shortfall. The loss is that times the length of the strip."),
    ]
    expect(answer, ld.asymptotics.rate(4, 1), within=0.025, slips=slips)
    return "The flatter the density at the level, the harder its level set is to find."


@exercise("10.3")
def _rows_to_halve_the_cap(answer: Any) -> str:
    slips = [(8, "That is for a cube root. The cap's rate is 2/7.")]
    factor = 2 ** (1 / ld.asymptotics.cap_limit().rate)
    found = float(as_numbers(answer))
    if found == math.floor(factor):
        raise Mistake(f"{found:g} times the data fall just short. Give a decimal, or round up.")
    if found != math.ceil(factor):
        expect(answer, factor, within=0.03, slips=slips)
    return f"The factor is {factor:.2f}, so {math.ceil(factor)} times the data are enough."


def _rate_of_a_bump(d: int, width: float, shortfall: float) -> float:
    volume = 1 + (d - 1) * width
    return ld.asymptotics.rate(volume + shortfall, volume)


@exercise("10.4")
def _rate_in_any_dimension(answer: Any) -> str:
    cases = [(2, 1, 1), (2, 0.5, 1), (1, 1, 1), (3, 0.5, 1), (5, 1, 2), (4, 0.5, 0)]
    slips: list[Any] = [
        (lambda *case: -_rate_of_a_bump(*case), "The minus sign is already in n^(−r)."),
        (
            lambda d, width, shortfall: _rate_of_a_bump(d + 1, width, shortfall),
            "One of the d directions is the height, which leaves d − 1 for the width.",
        ),
    ]
    expect_function(answer, _rate_of_a_bump, cases, slips=slips)
    return f"In ten dimensions a cap has the rate {_rate_of_a_bump(10, 0.5, 1):.3f}."


@exercise("10.5")
def _rate_of_a_jump_by_simulation(answer: Any) -> str:
    def rms_error(samples: Floats) -> float:
        ends = np.array([ld.excess_mass_intervals(each, 0.5).intervals[0, 1] for each in samples])
        return float(np.sqrt(np.mean((ends - 1) ** 2)))

    samples = np.random.default_rng(0).random((9, 60))
    answer = simulated(answer, rms_error, [(samples[:3],), (samples[3:],)], within=0.01)
    # These errors have a long tail, so their ratio has a standard error of about 12%.
    (ratio,) = _expect_ratios(answer, {"the right end": ld.asymptotics.rate(1, 1)}, 8, slack=1.7)
    return f"In the limit the ratio is {ratio:.0f}, where the cube root would give 2."
