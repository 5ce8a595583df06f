"""Judges for lessons 00 to 03."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.spatial.distance import pdist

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

_TIES = "A value equal to x counts on both sides."


def _faithful() -> Any:
    return ld.standardize(ld.datasets.old_faithful())


@exercise("00.1")
def _count_short_intervals(answer: Any) -> str:
    waits = [50, 54, 55, 78, 80, 85]
    short, every = ld.local_depth(waits, [79], tau=[10, math.inf])[:, 0]
    slips = [
        (15 * short, "That is the count. Depth is a share: divide by the number of pairs."),
        (every, "That counts the long intervals too. Keep those no longer than tau."),
        (short / 2, "That is 1/15. Did you miss a pair, or divide by 30 where there are 15 pairs?"),
    ]
    expect(answer, short, within=0.03, slips=slips)
    return "Only [78, 80] and [78, 85] are short and hold 79: 2 pairs of 15."


@exercise("00.2")
def _level_with_one_kind_left(answer: Any) -> str:
    result = ld.level_set_family(_faithful(), tau=0.6).at(as_positive(answer))
    if result.n_components == 0:
        raise Mistake("That level is above both peaks, so nothing is left. Go lower.")
    if result.n_components > 1:
        raise Mistake(f"At that level there are {result.n_components} components.")
    is_long = ld.datasets.old_faithful()["eruptions"][result.labels == 0] > 3
    if not is_long.all():
        raise Mistake("One component, but it holds both kinds, joined by the valley. Go higher.")
    return "The other kind's peak is now below the level, so it has dropped out of the set."


@exercise("00.3")
def _mean_wait_by_component(answer: Any) -> str:
    labels = ld.level_set(_faithful(), 0.15).labels
    faithful = ld.datasets.old_faithful()
    means, lengths, scaled = (
        [column[labels == label].mean() for label in (0, 1)]
        for column in (faithful["waiting"], faithful["eruptions"], _faithful()["waiting"])
    )
    slips = [
        (means[::-1], "Right numbers, wrong order: component 0 comes first."),
        (lengths, "Those are the lengths of the eruptions. Take the column of waits."),
        (scaled, "Those are standardized. Take the minutes from `faithful`."),
    ]
    expect(answer, means, within=0.01, slips=slips)
    return f"The two kinds of wait are {abs(means[0] - means[1]):.0f} minutes apart."


@exercise("00.4")
def _halfspace_depth_on_the_line(answer: Any) -> str:
    def right(data: Floats, x: float) -> float:
        return float(ld.halfspace_depth(data, x)[0])

    few, waits = np.array([50.0, 54, 55, 78, 80, 85]), ld.datasets.old_faithful()["waiting"]
    cases = [(few, x) for x in (79, 52, 90, 80)] + [(waits.to_numpy(), x) for x in (60, 90)]
    slips = [
        (lambda data, x: len(data) * right(data, x), "That is a count. Turn it into a share."),
        (lambda data, x: np.mean(data >= x), "The emptier side can be the lower one."),
        (lambda data, x: np.mean(data <= x), "The emptier side can be the upper one."),
        (lambda data, x: min(np.mean(data < x), np.mean(data > x)), _TIES),
        (lambda data, x: min(np.mean(data <= x), np.mean(data > x)), _TIES),
    ]
    expect_function(answer, right, cases, slips=slips)
    return f"It agrees with ld.halfspace_depth in all {len(cases)} trials."


def _expect_each(answer: Any, count: int, result_of: Callable[[int], float], margin: float) -> None:
    """Judge the results of a seeded simulation by a few of them, which cannot be guessed."""
    found = as_numbers(answer, (count,))
    for place in range(0, count, count // 10):
        if abs(found[place] - (own := result_of(place))) > margin:
            side = "large" if found[place] > own else "small"
            raise Mistake(
                f"Result {place}, {found[place]:.3g}, is too {side}. Check the settings, and keep "
                "the samples in their order."
            )


@exercise("00.5")
def _dips_by_chance(answer: Any) -> str:
    waits = ld.datasets.old_faithful()["waiting"].to_numpy()
    invented = np.random.default_rng(0).normal(waits.mean(), waits.std(), (200, 272)).round()

    def dip(place: int) -> float:
        curve = ld.local_depth(invented[place], np.arange(40.5, 100), tau=2)
        left, right = np.maximum.accumulate(curve), np.maximum.accumulate(curve[::-1])[::-1]
        return float(np.max(np.minimum(left, right) - curve))

    _expect_each(answer, 200, dip, 1e-4)
    return "Now count those that are as deep as Old Faithful's, and do the same at tau = 8."


@exercise("01.1")
def _depth_at_the_lower_quartile(answer: Any) -> str:
    slips = [(3 / 16, "Either of the two draws can be the one on the left: count both orders.")]
    expect(answer, 2 * 0.25 * 0.75, within=0.015, slips=slips)
    return "It is 3/8 for every continuous law: global depth on the line sees ranks alone."


@exercise("01.2")
def _spherical_depth(answer: Any) -> str:
    def right(data: Floats, x: Floats, tau: float, kind: str = "spherical") -> float:
        return float(ld.local_depth(data, x, tau=tau, kind=kind)[0])

    few = np.array([[0.0, 0], [2, 0], [0, 3], [5, 4]])
    many = ld.distributions.normal(d=2).sample(30, rng=1)
    cases = [
        (few, np.array([1, 0.5]), math.inf),
        (few, np.array([1, 0.5]), 2.5),
        (few, np.array([1.0, 1.0]), 2.5),  # On the rim of the first pair's disc.
        (many, np.array([0.1, 0.2]), 1.5),
        (many, np.array([-0.8, 0.5]), 2.0),
    ]

    def without_rims(data: Floats, x: Floats, tau: float) -> float:
        products = ((data - x) @ (data - x).T)[np.triu_indices(len(data), k=1)]
        return float(np.mean((products < 0) & (pdist(data) <= tau)))

    slips: list[tuple[Callable[..., float], str]] = [
        (without_rims, "The rim of a disc counts too. There the dot product is exactly 0."),
        (partial(right, kind="lens"), "That is lens depth. Test the sign of the dot product."),
        (lambda data, x, _: right(data, x, math.inf), "Keep only the pairs no longer than tau."),
        (
            lambda data, x, tau: right(data, x, tau) * math.comb(len(data), 2),
            "That is the count. Divide by the number of pairs.",
        ),
        (
            lambda data, x, tau: right(data, x, tau) / float(np.mean(pdist(data) <= tau)),
            "Divide by the number of all pairs, the long ones too.",
        ),
        (
            lambda data, x, tau: np.mean(pdist(data) <= tau) - right(data, x, tau),
            "The sign is reversed: inside the disc the dot product is at most 0.",
        ),
    ]
    expect_function(answer, right, cases, slips=slips)
    return 'It agrees with ld.local_depth(..., kind="spherical").'


@exercise("01.3")
def _share_of_short_pairs(answer: Any) -> str:
    share = np.mean(pdist(_faithful()) <= 1)
    slips = [
        (100 * share, "Give a share between 0 and 1, not a percentage."),
        (np.mean(pdist(ld.datasets.old_faithful()) <= 1), "Standardize the data first."),
        (1 - share, "That is the share of pairs longer than tau."),
    ]
    expect(answer, share, within=0.03, slips=slips)
    return "That is far above the usual 0.05 to 0.1, so tau = 1 smooths heavily here."


@exercise("01.4")
def _gap_against_cloud(answer: Any) -> str:
    four = ld.distributions.NormalMixture([1, 1, 1, 1], [[-9, 0], [-3, 0], [3, 0], [9, 0]])

    def ratio(seed: int) -> float:
        sample = four.sample(200, rng=seed)
        gap, cloud = ld.local_depth(sample, [[0, 0], [3, 0]], tau=ld.tau_quantile(sample, 0.25))
        return float(gap / cloud)

    _expect_each(answer, 50, ratio, 0.01)
    return "Now try other shares, and look for the rule."


@exercise("02.1")
def _constant_for_discs(answer: Any) -> str:
    volume = ld.localization_constants(2, kind="spherical").volume
    slips = [
        (ld.localization_constants(2).volume, "That is the lens's constant. Change the test."),
        (volume / 4, "Each point has a square of area 4, so the pairs fill a volume of 16."),
        (16 / 2, "Long pairs were counted. Keep those no longer than 1."),
        (volume / 16, "That is the share of pairs. Multiply by the volume they were drawn from."),
    ]
    # Three standard errors of 10,000 throws.
    within = 3 * math.sqrt((16 / volume - 1) / 10_000)
    error = abs(float(as_numbers(answer)) / volume - 1)
    if within < error < 0.35:
        raise Mistake(f"That is {error:.0%} off. If you threw under 10,000 pairs, throw more.")
    expect(answer, volume, within=within, slips=slips)
    return f"The exact value is π²/8 = {volume:.3f}, and yours is {error:.1%} from it."


@exercise("02.2")
def _bias_at_the_peak(answer: Any) -> str:
    peak = ld.distributions.normal().pdf(0)[0]
    bias = -peak * 0.5**2 / 12
    slips = [
        (-bias, "Check the sign: at a peak f″ is negative, so smoothing lowers it."),
        (2 * bias, "The bias goes with tau squared."),
        (peak + bias, "That is f_tau itself. Subtract f."),
    ]
    expect(answer, bias, within=0.04, slips=slips)
    exact = ld.distributions.normal().depth_density(0, tau=0.5)[0] - peak
    return f"The formula gives {bias:.4f}, and the exact bias is {exact:.4f}."


@exercise("02.3")
def _sample_size_to_halve_tau(answer: Any) -> str:
    slips = [
        (500 * 2**5, "That is the answer on the line. Here d = 2."),
        (2**6, "That is the factor. Multiply it by 500."),
        (500 * 4, "That keeps the noise as it was, but the bias has fallen and noise must follow."),
    ]
    expect(answer, 500 * 2**6, within=0.01, slips=slips)
    return "It takes 64 times the data to see detail half the size."


@exercise("02.4")
def _density_from_lens_depth(answer: Any) -> str:
    def right(data: Floats, x: Floats, tau: float) -> float:
        return float(ld.depth_density(data, [x], tau=tau)[0])

    def volume(data: Floats) -> float:
        return ld.localization_constants(data.shape[1]).volume

    cases = [(np.array([[0.0], [1], [2], [6]]), np.array([0.5]), 3.0)] + [
        (ld.distributions.normal(d=d).sample(60, rng=d), np.full(d, 0.2), 1.5) for d in (2, 3)
    ]
    slips: list[tuple[Callable[..., float], str]] = [
        (
            lambda *case: right(*case) ** 2,
            "Each of the two points brings a factor f: take the root.",
        ),
        (
            lambda data, x, tau: right(data, x, tau) * math.sqrt(volume(data)),
            "Divide by Λ too. It is 1 only on the line.",
        ),
        (
            lambda data, x, tau: right(data, x, tau) * tau ** (data.shape[1] - 1),
            "The power of tau depends on the dimension.",
        ),
        (
            lambda data, x, tau: right(data, x, tau) * tau ** (data.shape[1] / 2),
            "Each of the two points brings a factor tau to the power d.",
        ),
    ]
    library: list[Any] = [ld.depth_density, ld.depth_density_band, ld.tau_approximation]
    expect_function(answer, right, cases, slips=slips, within=0.005, without=library)
    return "It agrees with ld.depth_density in one, two and three dimensions."


@exercise("02.5")
def _errors_at_the_peak(answer: Any) -> str:
    law = ld.distributions.two_bumps()

    def error(seed: int) -> float:
        return float((ld.depth_density(law.sample(500, rng=seed), 2, tau=0.4) - law.pdf(2))[0])

    _expect_each(answer, 300, error, 1e-3)
    return "Now do as your friend suggests, and compare the means and the spreads."


@exercise("03.1")
def _area_of_a_normal_level_set(answer: Any) -> str:
    squared_radius = -2 * math.log(2 * math.pi * 0.05)
    slips = [
        (math.sqrt(squared_radius), "That is the radius. The question asks for the area."),
        (squared_radius, "That is the squared radius. Multiply it by π."),
        (1 - 2 * math.pi * 0.05, "That is the probability of the set, not its area."),
    ]
    expect(answer, math.pi * squared_radius, within=0.01, slips=slips)
    return f"It is a disc of radius {math.sqrt(squared_radius):.2f}."


@exercise("03.2")
def _level_that_keeps_half(answer: Any) -> str:
    level = as_positive(answer)
    mass = ld.level_set_family(_faithful()).at(level).mass
    if np.isclose(level, ld.level_set_family(_faithful()).density.mean()):
        raise Mistake(f"That is the mean height, which keeps {mass:.0%}. Which height keeps half?")
    if abs(mass - 0.5) > 0.02:
        way = "Raise" if mass > 0.5 else "Lower"
        raise Mistake(f"That set holds {mass:.0%} of the eruptions. {way} the level.")
    return "The median height of the points is the level that keeps half of them."


@exercise("03.3")
def _level_with_four_components(answer: Any) -> str:
    data = ld.distributions.quadrimodal().sample(1000, rng=0)
    result = ld.level_set_family(data, tau=1.2).at(as_positive(answer))
    if result.n_components != 4:
        raise Mistake(f"That level gives {counted(result.n_components, 'component')}, not 4.")
    if np.bincount(result.labels + 1)[1:].min() < 50:
        raise Mistake("There are four, but one has fewer than 50 points. Try a steadier level.")
    return f"The four components hold {result.mass:.0%} of the points."


@exercise("03.4")
def _joining_rule_on_the_line(answer: Any) -> str:
    def right(
        points: Floats, heights: Floats, alpha: float, tau: float, near: float = 0.5, far: float = 1
    ) -> int:
        high = np.flatnonzero(heights >= alpha)
        reach = tau * np.where(np.diff(high) == 1, far, near)
        return len(high) - int(np.sum(np.diff(points[high]) <= reach))

    few, heights = np.array([0.0, 1, 2, 6, 8, 10, 17]), np.array([5.0, 1, 5, 4, 1, 4, 3])
    cases = [(few, heights, alpha, tau) for alpha, tau in ((2, 5.0), (0.5, 5), (4, 9), (6, 5))]
    many = np.sort(ld.distributions.two_bumps().sample(200, rng=0).ravel())
    cases += [(many, ld.depth_density(many, tau=0.2), alpha, 0.2) for alpha in (0.05, 0.15)]
    slips = [
        (partial(right, near=1), "Points with a low point between them must be within tau/2."),
        (partial(right, far=0.5), "Points with nothing between them are joined up to tau apart."),
        (partial(right, near=0), "Points within tau/2 are joined even across a low point."),
        (partial(right, far=math.inf), "Points more than tau apart are never joined."),
    ]
    expect_function(answer, right, cases, slips=slips)
    return f"It follows the joining rule in all {len(cases)} trials."


@exercise("03.5")
def _steps_built_by_noise(answer: Any) -> str:
    def split_range(seed: int) -> float:
        family = ld.level_set_family(ld.distributions.normal().sample(500, rng=seed), tau=0.4)
        return 0.001 * float(np.sum(family.count_components(np.arange(0.001, 0.8, 0.001)) >= 2))

    _expect_each(answer, 100, split_range, 0.0015)
    return "Now do the same for two peaks, and for both laws at tau = 0.1."
