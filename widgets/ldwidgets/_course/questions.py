"""The assignments' questions: two for each part of the course.

Each draws a truth, and data from it, and judges an answer against that truth by any route. Each
hides a trap of the kind that a lesson teaches, so that the obvious call gives a wrong answer.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.spatial.distance import cdist
from scipy.stats import norm

from ldtools._core.types import Floats
from ldwidgets.exercises._judging import (
    Judge,
    Mistake,
    as_numbers,
    as_positive,
    expect,
)


@dataclass(frozen=True)
class Task:
    data: dict[str, Floats]
    judge: Judge


Maker = Callable[[Generator], Task]


@dataclass(frozen=True)
class Question:
    title: str
    text: str
    make: Maker


QUESTIONS: dict[str, Question] = {}


def _question(name: str, title: str, *paragraphs: str) -> Callable[[Maker], Maker]:
    def register(make: Maker) -> Maker:
        QUESTIONS[name] = Question(title, "\n\n".join(paragraphs), make)
        return make

    return register


def _on_a_circle(random: Generator, count: int, radius: float) -> Floats:
    angles = 2 * np.pi * (np.arange(count) / count + random.random())
    return np.column_stack([radius * np.cos(angles), radius * np.sin(angles)])


def _as_rows(answer: Any, width: int) -> Floats:
    """Any number of rows, since how many there are is part of the question."""
    return as_numbers(answer, (max(1, np.size(answer) // width), width))


def _expect_count(found: Floats, count: int, what: str) -> None:
    if len(found) != count:
        raise Mistake(f"That is too {'many' if len(found) > count else 'few'} {what}.")


@_question(
    "A1.1",
    "Parts of no known kind",
    "Each row of `parts` holds two measurements of one part. A factory makes several kinds, and "
    "a few of these parts are of none of them.",
    "Give the row numbers of just those parts, counting from 0. Say how you chose tau, how you "
    "decided how many there are, and what global depth makes of them.",
)
def _strays(random: Generator) -> Task:
    centers = _on_a_circle(random, int(random.integers(4, 7)), 16)
    scatter = random.normal(size=(600, 2))
    scatter = scatter[np.linalg.norm(scatter, axis=1) < 2.5][:400]
    strays = _on_a_circle(random, int(random.integers(3, 7)), 6)
    order = random.permutation(400 + len(strays))
    rows = np.vstack([centers[random.integers(len(centers), size=400)] + scatter, strays])[order]
    truth = set(np.flatnonzero(order >= 400).tolist())

    def judge(answer: Any) -> None:
        found = set(_as_rows(answer, 1).ravel().tolist())
        if found - truth:
            raise Mistake("Some of those rows are ordinary parts.")
        if truth - found:
            raise Mistake("Those are strays, but there are more.")

    return Task({"parts": (rows + 40) * [1, 10 ** random.uniform(2, 3)]}, judge)


@_question(
    "A1.2",
    "Two peaks",
    "The values in `energies` come from a density with exactly two peaks.",
    "Estimate the height of the density at each, the left one first, to within 25%. Say which "
    "tau you used, and why it keeps both the bias and the noise small.",
)
def _two_heights(random: Generator) -> Task:
    unit, side = 10 ** random.uniform(-1, 2), random.choice([-1, 1])
    widths = unit * np.array([1, random.uniform(60, 120)])
    means = np.array([0, 5 * side * widths[1]]) + 10 * widths[1]
    kinds = random.integers(2, size=1600)
    heights = (0.5 * norm.pdf(0) / widths)[::side]

    def judge(answer: Any) -> None:
        for place, found, height in zip(
            ("left", "right"), as_numbers(answer, (2,)), heights, strict=True
        ):
            expect(found, height, within=0.25, context=f"For the {place} peak, ")

    return Task({"energies": random.normal(means[kinds], widths[kinds])}, judge)


@_question(
    "A2.1",
    "Groups in a wide table",
    "Each row of `survey` is a person, with ten measurements. The people fall into a few clear "
    "groups, but not every column bears on them.",
    "Give the number of people in each group, in any order, each to within 8. Say how you chose "
    "the columns, and why the others do harm.",
)
def _sizes_of_groups(random: Generator) -> Task:
    count = int(random.integers(3, 6))
    sizes = random.integers(40, 140, size=count)
    rows = np.repeat(_on_a_circle(random, count, 7), sizes, axis=0)
    rows += random.normal(size=rows.shape)
    table = np.column_stack([rows, random.uniform(-9, 9, (len(rows), 8))])
    table = random.permutation(random.permutation(table), axis=1)

    def judge(answer: Any) -> None:
        found = np.sort(_as_rows(answer, 1).ravel())
        _expect_count(found, count, "groups")
        if np.abs(found - np.sort(sizes)).max() > 8:
            raise Mistake("The number of groups is right, but not their sizes.")

    return Task({"survey": (table + 20) * 10 ** random.uniform(-1, 1, 10)}, judge)


@_question(
    "A2.2",
    "Nesting sites",
    "Each row of `sightings` is the place of a nest, in km east and north. Most nests are in "
    "colonies, and the rest are scattered. The records were merged from many notebooks, and "
    "nobody has cleaned them.",
    "Give the centre of each colony, as a row of two numbers, to within 1 km. Say which modes you "
    "did not believe, and why.",
)
def _colonies(random: Generator) -> Task:
    count = int(random.integers(3, 6))
    places = random.permutation(_on_a_circle(random, 7, 14)) + random.normal(0, 0.7, (7, 2))
    centers, copied = places[:count], places[count:]
    nests = np.repeat(centers, 90, axis=0) + random.normal(size=(90 * count, 2))
    rows = np.vstack([nests, np.repeat(copied, 50, axis=0), random.uniform(-20, 20, (120, 2))])
    origin = random.uniform(30, 90, 2)

    def judge(answer: Any) -> None:
        found = _as_rows(answer, 2) - origin
        if cdist(found, copied).min() < 1:
            raise Mistake("One of those is a single nest that was recorded many times.")
        _expect_count(found, count, "colonies")
        if cdist(centers, found).min(axis=1).max() > 1:
            raise Mistake("A colony has no centre within 1 km of it.")

    return Task({"sightings": random.permutation(rows) + origin}, judge)


@_question(
    "A3.1",
    "Stalls along a road",
    "The values in `customers` are a sample of the places, in km, where customers stand along a "
    "road. You may rent any stretches of it. You earn the share of *all* customers who stand in "
    "them, and pay 0.01 for each km, and a fee of 0.03 for each stretch.",
    "Give your stretches, each as a row of its two ends. Their true profit must be within 0.025 of "
    "the best possible. Say how you chose their number, and whether you expect to earn as much "
    "as they do on the sample.",
)
def _stretches(random: Generator) -> Task:
    count, rent, fee = int(random.integers(2, 5)), 0.01, 0.03
    # Three of the crowds are too small to repay the fee.
    shares = np.append(0.96 * random.dirichlet(np.full(count, 20)), np.full(3, 0.04 / 3))
    widths = np.append(random.uniform(1, 2, count), np.full(3, 0.1))
    means = 20 * random.permutation(9)[: count + 3] + random.uniform(10, 16, count + 3)
    kinds = random.choice(len(shares), 1500, p=shares)

    def profit(ends: Floats) -> float:
        mass = np.diff(norm.cdf(ends[..., None], means, widths) @ shares).sum()
        return float(mass - rent * np.diff(ends).sum() - fee * len(ends))

    reach = widths * np.sqrt(2 * np.log(shares * norm.pdf(0) / widths / rent))
    best = profit(np.column_stack([means - reach, means + reach])[:count])

    def judge(answer: Any) -> None:
        ends = _as_rows(answer, 2)
        ends = ends[ends[:, 0].argsort()]
        if (np.diff(ends.ravel()) < 0).any():
            raise Mistake("Each stretch must run from left to right, and none may overlap.")
        if profit(ends) < best - 0.025:
            _expect_count(ends, count, "stretches")
            raise Mistake(f"Their true profit is {profit(ends):.3f}, and the best is {best:.3f}.")

    return Task({"customers": random.normal(means[kinds], widths[kinds])}, judge)


@_question(
    "A3.2",
    "The rate of an unknown estimator",
    "A colleague ran an estimator 250 times at each of the sample sizes in `sizes`. Row i of "
    "`errors` holds the errors at `sizes[i]`. Its search sometimes fails altogether.",
    "In the limit, the median absolute error falls like $n^{-r}$. Give $r$ to within 0.06, and "
    "then that median at $n = 10^6$ to within 35%. Say which sizes you used, and why.",
)
def _rate(random: Generator) -> Task:
    rate, unit = random.uniform(0.3, 1), 10 ** random.uniform(-1, 2)
    sizes = 8 * 4.0 ** np.arange(9)

    def spread(n: Any) -> Any:
        return unit * (1 + n / 600) ** -rate

    errors = spread(sizes)[:, None] * random.normal(size=(9, 250))
    fails = random.random(errors.shape) < 0.04
    errors[fails] = 3 * unit * random.normal(size=fails.sum())

    def judge(answer: Any) -> None:
        found, median = as_numbers(answer, (2,))
        expect(found, rate, within=0.06 / rate, context="As the rate, ")
        expect(median, norm.ppf(0.75) * spread(1e6), within=0.35, context="As the median, ")

    return Task({"sizes": sizes, "errors": errors}, judge)


@_question(
    "A4.1",
    "A flood wall",
    "`flows` holds a river's flow on 2,400 days, in order. Take the days to be independent, and "
    "the river not to have changed. At some time, though, the gauge was replaced by one that "
    "reads in other units.",
    "Give the flow, in today's units, that is exceeded on one day in 20,000, to within a factor "
    "of 2. Say what you assumed of the tail, and how sure you are.",
)
def _return_level(random: Generator) -> Task:
    gamma, unit = random.uniform(0.3, 0.4), 10 ** random.uniform(0, 4)
    flows = unit * (1 / random.random(2400) - 1) ** gamma
    flows[: random.integers(900, 1500)] *= random.uniform(4, 8)
    level = unit * (20_000 - 1) ** gamma

    def judge(answer: Any) -> None:
        if not 0.5 <= (ratio := as_positive(answer) / level) <= 2:
            raise Mistake(f"That is too {'high' if ratio > 1 else 'low'}, by over a factor of 2.")

    return Task({"flows": flows}, judge)


@_question(
    "A4.2",
    "When did the machine go wrong?",
    "`reference` holds two measurements of 400 parts that were made while all was well, as they "
    "were typed in. `stream` holds the next 500 parts, in order. At some point the machine went "
    "wrong, and it stayed wrong.",
    "Give the row number of the first part that was made after that, to within 10. Say why the "
    "first alarm is not the answer, and why a chart of either column would miss the change.",
)
def _change(random: Generator) -> Task:
    change = int(random.integers(80, 420))
    first, noise = random.normal(size=(2, 900))
    link = np.where(np.arange(900) < 400 + change, 0.97, -0.5)
    rows = np.column_stack([first, link * first + np.sqrt(1 - link**2) * noise])
    rows[400 + random.choice(change - 30, 3, replace=False)] = [[3, -3], [-3, 2], [2, -4]]
    rows = (rows + random.normal(0, 0.01, rows.shape) + 10) * random.uniform(1, 9, 2)
    rows[random.choice(400, 4, replace=False), [0, 0, 1, 1]] = -999

    def judge(answer: Any) -> None:
        if abs(miss := float(as_numbers(answer)) - change) > 10:
            raise Mistake(f"That is {abs(miss):.0f} parts too {'late' if miss > 0 else 'early'}.")

    return Task({"reference": rows[:400], "stream": rows[400:]}, judge)
