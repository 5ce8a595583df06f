"""Judges for lesson 14."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy.stats import norm

import ldtools as ld
from ldtools._core.types import Floats
from ldwidgets.exercises._judging import exercise, expect, expect_function


def _least_peak(z: float, saddle: int = 10) -> int:
    return next(peak for peak in range(saddle, 1000) if peak - saddle > z * np.sqrt(peak + saddle))


@exercise("14.1")
def _the_least_significant_peak(answer: Any) -> str:
    right = _least_peak(norm.isf(0.05 / 200))
    slips = [
        (_least_peak(norm.isf(0.05)), "That would do for one pair, chosen in advance."),
        (_least_peak(norm.isf(0.05 / 20)), "Share the 5% among the pairs, not the windows."),
        (right - 1, "That falls just short. Round up."),
        (right - 10, "That is the dip. Add the saddle's 10 rows to it."),
    ]
    expect(answer, right, slips=slips)
    return "The peak must be over three times its saddle. So a small group can be real, and fail."


def _left_out(heights: Floats, h: float) -> Floats:
    return (len(heights) * heights - 1 / (2 * np.pi * h**2)) / (len(heights) - 1)


@exercise("14.2")
def _leaving_out_without_a_loop(answer: Any) -> str:
    rows = np.random.default_rng(0).normal(size=(12, 2))
    cases = [(ld.kde(rows[:n], bandwidth=h), h) for n, h in [(3, 1), (12, 0.5), (7, 2)]]
    slips: list[tuple[Callable[..., Any], str]] = [
        (
            lambda heights, h: heights - 1 / (2 * np.pi * h**2 * len(heights)),
            "What is left is a mean of n − 1 bumps, not of n.",
        ),
        (
            lambda heights, h: (
                (len(heights) * heights - 1 / (np.sqrt(2 * np.pi) * h)) / (len(heights) - 1)
            ),
            "That is the top of a bump on the line. These rows are in the plane.",
        ),
    ]
    expect_function(answer, _left_out, cases, slips=slips)
    return "One fit does the work of n. The library takes away a row's own pairs in the same way."


@cache
def _daily_shares() -> tuple[Floats, Floats]:
    """Each day's share in the region of the other days, and in that of the whole week."""
    quakes = ld.datasets.earthquakes()
    east = (quakes["longitude"] + 119.5) * np.cos(np.radians(quakes["latitude"]))
    km = 111.2 * np.column_stack([east, quakes["latitude"] - 37])
    days = [(quakes["time"].dt.day == day).to_numpy() for day in (31, 1, 2, 3, 4, 5, 6)]
    left_out = [ld.level_set(km[~day], probability=0.9).contains(km[day]).mean() for day in days]
    inside = ld.level_set(km, probability=0.9).contains(km)
    return np.array(left_out), np.array([inside[day].mean() for day in days])


@exercise("14.3")
def _leaving_out_a_day(answer: Any) -> str:
    left_out, seen = _daily_shares()
    slips = [
        (seen, "That region has seen the day that it is judged on. Leave the day out."),
        (100 * left_out, "Give shares from 0 to 1, and not percentages."),
    ]
    expect(answer, left_out, within=0.01, slips=slips)
    return f"The shares run from {left_out.min():.0%} to {left_out.max():.0%}."
