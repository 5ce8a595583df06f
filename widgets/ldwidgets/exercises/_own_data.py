"""Judges for lesson 13."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

import ldtools as ld
from ldtools._core.types import Floats
from ldtools._core.wording import counted
from ldwidgets.exercises._judging import (
    Mistake,
    as_numbers,
    as_positive,
    exercise,
    expect,
    expect_function,
)


@exercise("13.1")
def _the_ambiguous_point(answer: Any) -> str:
    masses = ld.read_table(b"bird;mass\n1;3.750\n2;4.100\n3;5.250", decimal=",")["mass"]
    slips = [(masses.mean() / 1000, "No penguin weighs 4 g. The point sets off thousands here.")]
    expect(answer, masses.mean(), within=0.001, slips=slips)
    return "The file could not say which was meant. You could, because you know penguins."


@exercise("13.2")
def _the_mean_without_codes(answer: Any) -> str:
    flippers = ld.datasets.penguins()["flipper_length_mm"]
    coded = flippers.mask(flippers.index.isin([57, 211]), -999)
    slips = [(coded.mean(), "That still averages the two codes of -999. Name them in missing=.")]
    expect(answer, coded[coded > 0].mean(), within=0.002, slips=slips)
    moved = coded[coded > 0].mean() - coded.mean()
    return (
        f"The two codes would move the mean by {moved:.0f} mm, and it would still look plausible."
    )


@exercise("13.3")
def _the_oddest_gentoo(answer: Any) -> str:
    birds = ld.datasets.penguins().drop([57, 211])
    sizes = birds[birds["species"] == "Gentoo"][["bill_length_mm", "flipper_length_mm"]].dropna()
    depths, numbers = ld.refined_depth(sizes), sizes.index.to_numpy() + 1
    oddest, given = int(depths.argmin()), float(as_numbers(answer))
    if given == numbers[oddest]:
        bills = sizes["bill_length_mm"]
        return (
            f"Its bill is {bills.iloc[oddest]} mm, where the median Gentoo's is "
            f"{bills.median():.1f} mm. That is the true record, so keep it."
        )
    empirical = ld.halfspace_depth(sizes)
    tied = numbers[empirical == empirical.min()]
    if given == oddest:
        raise Mistake("That is its place among the Gentoos. Read the column called bird.")
    if given == numbers[oddest] - 1:
        raise Mistake("That is the row's label. Read the column called bird.")
    if given not in numbers:
        raise Mistake(f"No Gentoo in birds has the number {given:g}.")
    if given in tied:
        raise Mistake(
            f"That is one of {counted(len(tied), 'bird')} on the hull, which tie in empirical "
            "depth. Refined depth, with its default tail, tells them apart."
        )
    n_lower = int(np.sum(depths < depths[numbers == given]))
    raise Mistake(f"Refined depth is lower for {counted(n_lower, 'other Gentoo')}.")


def _complete_rows(data: Floats, codes: list[int]) -> Floats:
    return np.asarray(data[~(np.isnan(data) | np.isin(data, codes)).any(axis=1)])


@exercise("13.4")
def _dropping_rows(answer: Any) -> str:
    cases = [
        (np.array([[39, 181], [40, -999], [np.nan, 190], [46, 210]]), [-999]),
        (np.array([[-3.5, 2], [99, 1], [0, 0], [4, -1], [120, 7]]), [99, -1]),
        (np.array([[1.0, 2, 3], [4, 5, np.nan], [-999, 8, 9]]), []),
    ]
    slips: list[tuple[Callable[..., Any], str]] = [
        (
            lambda data, codes: _complete_rows(data, []),
            "Drop the rows that hold one of the codes too.",
        ),
        (
            lambda data, codes: _complete_rows(data, [-999]),
            "Use the codes that are passed in. They differ from table to table.",
        ),
    ]
    expect_function(answer, _complete_rows, cases, slips=slips)
    return "Whenever you use it, report how many rows it dropped."


@cache
def _least_depths() -> Floats:
    law = ld.distributions.normal(2)
    return np.array([ld.refined_depth(law.sample(122, rng=seed)).min() for seed in range(40)])


@exercise("13.5")
def _the_oddest_of_a_clean_sample(answer: Any) -> str:
    given, least = as_positive(answer), _least_depths()
    median = np.median(least)
    # The median of 30 samples is all but sure to lie inside the middle 80% of single samples.
    low, high = np.quantile(least, [0.1, 0.9])
    if not low <= given <= high:
        slips = [(1 / 122, "That is the least empirical depth. Refined depth goes lower.")]
        expect(given, median, within=0.1, slips=slips)
    return f"The median of {len(least)} samples of our own is {median:.4f}."
