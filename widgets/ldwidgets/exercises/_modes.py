"""Judges for lessons 04 to 06."""

import math
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

import ldtools as ld
from ldtools._core.types import Bools, Floats, Ints
from ldtools._core.wording import counted
from ldwidgets.exercises._judging import (
    Mistake,
    as_numbers,
    as_positive,
    exercise,
    expect,
    expect_function,
    simulated,
)


def _expect_mean(found: float, own: Floats, n_samples: int, what: str) -> None:
    """Allow four standard errors of the gap between the student's mean and that of `own`."""
    error = own.std() * math.sqrt(1 / n_samples + 1 / len(own))
    if abs(found - own.mean()) > 4 * error:
        side = "large" if found > own.mean() else "small"
        raise Mistake(
            f"{what}, {found:.3g} is too {side} to be the mean of {n_samples} samples. "
            "Check the settings, and draw a new sample each time."
        )


@exercise("04.1")
def _one_step_of_mean_shift(answer: Any) -> str:
    data = np.array([0.0, 1.0, 3.0])
    landing = ld.mean_shift(data, bandwidth=1).paths_from([1])[0][1, 0]
    slips = [
        (landing - 1, "That is the shift. Add it to x to get where the point lands."),
        (data.mean(), "That is the plain mean. Weight each value by its kernel."),
        (np.average(data, weights=np.exp(-((data - 1) ** 2))), "The exponent needs its ½."),
    ]
    expect(answer, landing, within=0.01, slips=slips)
    return "The near neighbour at 0 pulls harder than the far one at 3."


@exercise("04.2")
def _least_bandwidth_with_four_modes(answer: Any) -> str:
    data = ld.distributions.quadrimodal().sample(500, rng=0)
    bandwidth = as_positive(answer)
    if not 0.01 < bandwidth < 100:
        raise Mistake("That is far from the scale of the data, whose bumps have width 1.")
    count = ld.mean_shift(data, bandwidth=bandwidth).n_clusters
    if count != 4:
        advice = "more" if count > 4 else "less"
        raise Mistake(f"That gives {counted(count, 'mode')}. Smooth {advice}.")
    # Released copies ask for the least bandwidth to within 0.1, as read off a curve.
    if ld.mean_shift(data, bandwidth=bandwidth - 0.12).n_clusters == 4:
        raise Mistake("That gives four, but so do smaller bandwidths. Smooth less.")
    doubled = ld.mean_shift(data, bandwidth=2 * bandwidth).n_clusters
    return f"Twice that bandwidth gives {counted(doubled, 'mode')}. Believe a count that lasts."


@exercise("04.3")
def _border_between_two_basins(answer: Any) -> str:
    slips = [(0.0, "Halfway between the modes is the border only if the bumps are alike.")]
    expect(answer, ld.distributions.two_bumps().saddles[0], within=0.05, slips=slips)
    return "The valley floor lies nearer the narrow bump, so the wide one has the larger basin."


def _step(x: Floats, data: Floats, h: float) -> Floats:
    weights = np.exp(-np.sum((data - x) ** 2, axis=1) / (2 * h**2))
    return np.asarray(weights @ data / weights.sum())


def _destination(
    x: Floats, data: Floats, h: float, most_steps: int = 10_000, least_step: float = 1e-9
) -> Floats:
    for _ in range(most_steps):
        previous, x = x, _step(x, data, h)
        if np.linalg.norm(x - previous) < least_step:
            break
    return x


@exercise("04.4")
def _climb_until_at_rest(answer: Any) -> str:
    pair, random = np.array([[0.0, 0.0], [2.0, 0.0]]), np.random.default_rng(0)
    cases = [
        (np.array([0.0, 1.0]), pair, 2.0),
        (np.array([1.5, 1.0]), pair, 0.5),
        (np.array([2.0, 2.0, -1.0]), random.normal(size=(40, 3)), 0.9),
        (np.array([0.0, 1.0]), pair, 1.02),  # The top is nearly flat, so the climb is slow.
    ]
    too_early = "It stops too early: on a flat top the steps are short long before the mode."
    slips: list[tuple[Callable[..., Any], str]] = [
        (_step, "That is one step. Repeat it until the point stops moving."),
        (lambda x, data, h: _destination(x, data, h, 30), "Thirty steps are not always enough."),
        *((partial(_destination, least_step=least), too_early) for least in (1e-2, 1e-3)),
    ]
    expect_function(answer, _destination, cases, slips=slips, margin=0.01)
    return f"It came to rest at the mode in all {len(cases)} cases, one with a nearly flat top."


@cache
def _modes_of_one_bump(n: int) -> Floats:
    random = np.random.default_rng(0)
    samples = (random.normal(size=(n, 2)) for _ in range(40))
    return np.array([ld.mean_shift(each, bandwidth=0.4).n_clusters for each in samples], float)


@exercise("04.5")
def _false_modes_with_more_data(answer: Any) -> str:
    means = as_numbers(answer, (2,))
    for found, n in zip(means, (50, 300), strict=True):
        if found <= 1:
            raise Mistake(f"At n = {n}, {found:g} is too small. Count every mode, however low.")
        _expect_mean(found, _modes_of_one_bump(n), 30, f"At n = {n}")
    falls = _modes_of_one_bump(50) - _modes_of_one_bump(300)
    _expect_mean(means[0] - means[1], falls, 30, "As the fall from n = 50 to n = 300")
    return "Both agree with the checker's own simulation. Now say where the false modes lie."


@exercise("05.1")
def _delta_by_hand(answer: Any) -> str:
    delta = ld.mode_diagram([0, 1, 3, 7, 9], density=[2, 5, 3, 4, 1]).delta
    slips = [([1, 1, 2, 2, 2], "Those are nearest neighbours. Only a higher point counts.")]
    expect(answer, delta, slips=slips)
    return "The points at 1 and at 7 stand out, as the two modes."


@exercise("05.2")
def _delta_for_ten_times_the_data(answer: Any) -> str:
    slips = [
        (0.02, "That is the answer on the line. In d dimensions it is delta^d that goes as 1/n."),
        (0.2 / math.sqrt(10), "That is the answer in the plane. Here d = 3."),
    ]
    expect(answer, 0.2 * 10 ** (-1 / 3), within=0.04, slips=slips)
    return "A mode's delta does not shrink, so with more data it stands ever further out."


@exercise("05.3")
def _m_that_drops_the_false_mode(answer: Any) -> str:
    count = ld.mode_diagram(
        ld.datasets.four_noisy_clusters().data, m=as_positive(answer)
    ).n_clusters
    if count != 4:
        raise Mistake(
            f"That leaves {counted(count, 'mode')}. {'Raise' if count > 4 else 'Lower'} m."
        )
    return "That leaves four modes. Any m between the fourth and fifth highest scores does."


def _chain_ends(parent: Ints, is_mode: Bools) -> Ints:
    ends = np.arange(len(parent))
    while not is_mode[ends].all():
        ends = np.where(is_mode[ends], ends, parent[ends])
    return ends


@exercise("05.4")
def _follow_the_arrows(answer: Any) -> str:
    diagram = ld.mode_diagram(ld.datasets.broken_circle(100).data)
    cases = [
        (np.array([1, 1, 1, 1, 3]), np.array([False, True, False, True, False])),
        (np.array([1, 2, 3, 4, 4]), np.array([False, False, False, False, True])),
        (diagram.parent, diagram.is_mode),
    ]
    slips = [
        (
            lambda parent, _: _chain_ends(parent, parent == np.arange(len(parent))),
            "A lower mode has a parent too, but the chain must stop there.",
        ),
        (
            lambda parent, is_mode: np.where(is_mode, np.arange(len(parent)), parent),
            "That follows one arrow. Keep going until you reach a mode.",
        ),
    ]
    expect_function(answer, _chain_ends, cases, slips=slips)
    return "Points whose chains end at the same mode are one cluster."


@cache
def _modes_of_a_square() -> Floats:
    samples = np.random.default_rng(0).random((100, 500, 2))
    return np.array([ld.mode_diagram(each).n_clusters for each in samples], float)


@exercise("05.5")
def _modes_where_there_are_none(answer: Any) -> str:
    def mean_modes(samples: Floats) -> float:
        return float(np.mean([ld.mode_diagram(each).n_clusters for each in samples]))

    samples = np.random.default_rng(1).random((7, 200, 2))
    answer = simulated(answer, mean_modes, [(samples[:2],), (samples[2:],)])
    _expect_mean(as_positive(answer), _modes_of_a_square(), 40, "With 500 points and m = 3")
    return "That agrees with the checker's own simulation. Now say what those modes are."


@exercise("06.1")
def _persistence_of_the_lower_peak(answer: Any) -> str:
    law = ld.distributions.two_bumps()
    (high, low), (saddle,) = law.pdf(law.modes), law.pdf(law.saddles)
    slips = [
        (high - saddle, "That is the higher peak. It is the lower one that ends at the saddle."),
        (low, "That is its height. Subtract the height of the saddle."),
        (0.0, "A persistence of 0 is no peak at all. Has int() rounded your answer down?"),
    ]
    expect(answer, low - saddle, within=0.02, slips=slips)
    return "It is the length of the lower branch, and the range of levels with two components."


def _n_alive(births: Floats, merges: Floats, alpha: float) -> int:
    return int(np.sum((births >= alpha) & (merges < alpha)))


@exercise("06.2")
def _count_branches_at_a_level(answer: Any) -> str:
    tree = ld.cluster_tree(ld.distributions.quadrimodal().sample(400, rng=0), tau=0.9)
    births, merges = np.array([9.0, 7.0, 6.0]), np.array([0.0, 2.0, 5.0])
    cases = [(births, merges, alpha) for alpha in (3.0, 5.5, 1.0, 8.0, 10.0)]
    cases += [(tree.births, tree.merges, tree.births[0] * share) for share in (0.21, 0.52, 0.83)]
    slips = [
        (
            lambda births, _, alpha: np.sum(births >= alpha),
            "That also counts branches that have merged.",
        ),
        (
            lambda _, merges, alpha: np.sum(merges < alpha),
            "That also counts branches that are not yet born.",
        ),
    ]
    expect_function(answer, _n_alive, cases, slips=slips)
    return "The staircase of lesson 03 is just a summary of the tree."


@exercise("06.3")
def _females_among_the_split_chinstraps(answer: Any) -> str:
    penguins = ld.datasets.penguins().dropna()
    measurements = ld.standardize(penguins.loc[:, "bill_length_mm":"body_mass_g"])
    labels, is_female = ld.mode_diagram(measurements).labels, penguins["sex"] == "female"
    shares = np.array([is_female[labels == label].mean() for label in (2, 3)])
    if isinstance(answer, pd.DataFrame) and answer.shape[1] == 1:
        answer = answer.iloc[:, 0]
    if isinstance(answer, Mapping | pd.Series) and {2, 3} <= set(answer.keys()):
        answer = [answer[2], answer[3]]
    numbers = as_numbers(answer, (2,))
    # The margin admits the shares among the Chinstraps alone.
    if np.abs(numbers - shares).max() > 0.02:
        if np.abs(numbers - shares[::-1]).max() <= 0.02:
            # The two shares add up to about 1, so these two slips give the same numbers.
            raise Mistake(
                "Those are either in the other order, or the males' shares. "
                "Give the shares of females, with cluster 2 first."
            )
        slips = [(1 - shares, "Those are the males' shares."), (100 * shares, "Divide by 100.")]
        expect(numbers, shares, within=0.1, slips=slips)
    return "The two modes of the Chinstraps are, for the most part, the two sexes."


@exercise("06.4")
def _standard_for_a_long_ridge(answer: Any) -> str:
    standard = as_positive(answer)
    counts = np.random.default_rng(0).poisson(25, (5000, 100))
    before = np.maximum.accumulate(counts, axis=1)
    after = np.maximum.accumulate(counts[:, ::-1], axis=1)[:, ::-1]
    dips = np.max(np.minimum(before, after) - counts, axis=1) / (5 * math.sqrt(2))
    # Counts are whole, so the dips come in steps, and an answer may be a step rounded down.
    share = np.mean(dips > standard + 0.01)
    outcome = f"{share:.1%} of the checker's {len(dips):,} ridges pass that"
    # This is as far as the chance in 1,000 ridges moves the quantile: a step each way.
    if not 0.01 < share < 0.09:
        raise Mistake(f"{outcome}, where 5% should. {'Lower' if share < 0.05 else 'Raise'} it.")
    return f"{outcome}. The dips come in steps, so no standard gives exactly 5%."
