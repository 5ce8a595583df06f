"""Judges for lessons 00 to 03."""

import math
from typing import Any

import numpy as np
from scipy.spatial.distance import pdist

import ldtools as ld
from ldwidgets.exercises._judging import Mistake, as_positive, call, exercise, expect


def _faithful() -> Any:
    return ld.standardize(ld.datasets.old_faithful())


@exercise("00.1")
def _count_short_intervals(answer: Any) -> str:
    waits = [50, 54, 55, 78, 80, 85]
    short, every = ld.local_depth(waits, [79], tau=[10, math.inf])[:, 0]
    slips = [
        (15 * short, "That is the count. Depth is a share: divide by the number of pairs."),
        (every, "That counts the long intervals too. Keep those no longer than tau."),
        (short / 2, "Six waits form 15 pairs; you seem to have divided by 30."),
    ]
    expect(answer, short, within=0.03, slips=slips)
    return "Only [78, 80] and [78, 85] are short and hold 79: 2 pairs of 15."


@exercise("00.2")
def _level_with_one_kind_left(answer: Any) -> str:
    result = ld.level_set(_faithful(), as_positive(answer), tau=0.6)
    if result.n_components == 0:
        raise Mistake("That level is above both peaks, so nothing is left. Go lower.")
    if result.n_components > 1:
        raise Mistake(f"At that level there are {result.n_components} components.")
    if result.mass > 0.7:
        raise Mistake("One component, but it holds both kinds, joined by the valley. Go higher.")
    return "The other kind's peak is now below the level, so it has dropped out of the set."


@exercise("00.3")
def _mean_wait_by_component(answer: Any) -> str:
    labels = ld.level_set(_faithful(), 0.15).labels
    waits = ld.datasets.old_faithful()["waiting"]
    means = [waits[labels == label].mean() for label in (0, 1)]
    scaled = [_faithful()["waiting"][labels == label].mean() for label in (0, 1)]
    slips = [
        (means[::-1], "Right numbers, wrong order: component 0 comes first."),
        (scaled, "Those are standardized. Take the minutes from `faithful`."),
    ]
    expect(answer, means, within=0.01, slips=slips)
    return f"The two kinds of wait are {abs(means[0] - means[1]):.0f} minutes apart."


@exercise("01.1")
def _depth_at_the_lower_quartile(answer: Any) -> str:
    slips = [(3 / 16, "Either of the two draws can be the one on the left: count both orders.")]
    expect(answer, 2 * 0.25 * 0.75, within=0.015, slips=slips)
    return "It is 3/8 for every continuous law: global depth on the line sees ranks alone."


@exercise("01.2")
def _spherical_depth(answer: Any) -> str:
    data = ld.distributions.normal(d=2).sample(30, rng=1)
    for x, tau in (([0.1, 0.2], math.inf), ([0.1, 0.2], 1.5), ([-0.8, 0.5], 2.0)):
        disc, lens, wide = (
            ld.local_depth(data, x, tau=size, kind=kind)[0]
            for kind, size in (("spherical", tau), ("lens", tau), ("spherical", math.inf))
        )
        slips = [
            (lens, "That is lens depth. The test for a disc is the sign of a dot product."),
            (wide, "Long pairs were counted. Keep those no longer than tau."),
            (disc * math.comb(30, 2), "That is the count. Divide by the number of pairs."),
            (1 - disc, "The sign is reversed: inside the disc the dot product is at most 0."),
        ]
        context = f"On 30 test points, with x = {x} and tau = {tau}: "
        expect(call(answer, data, np.array(x), tau), disc, slips=slips, context=context)
    return 'It agrees with ld.local_depth(..., kind="spherical").'


@exercise("01.3")
def _share_of_short_pairs(answer: Any) -> str:
    share = np.mean(pdist(_faithful()) <= 1)
    slips = [
        (100 * share, "Give a share between 0 and 1, not a percentage."),
        (np.mean(pdist(ld.datasets.old_faithful()) <= 1), "Standardize the data first."),
        (1 - share, "That is the share of pairs longer than tau."),
    ]
    expect(answer, share, within=0.015, slips=slips)
    return "That is far above the usual 0.05 to 0.1, so tau = 1 smooths heavily here."


@exercise("02.1")
def _constant_for_discs(answer: Any) -> str:
    volume = ld.localization_constants(2, kind="spherical").volume
    slips = [
        (ld.localization_constants(2).volume, "That is the lens's constant. Change the test."),
        (volume / 16, "That is the share of pairs. Multiply by the volume they were drawn from."),
    ]
    expect(answer, volume, within=0.03, slips=slips)
    return "The exact value is π²/8 = 1.234."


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
    return f"The formula gives {bias:.4f}, and quadrature gives {exact:.4f}."


@exercise("02.3")
def _sample_size_to_halve_tau(answer: Any) -> str:
    slips = [
        (500 * 2**5, "That is the answer on the line. Here d = 2."),
        (2**6, "That is the factor. Multiply it by 500."),
        (500 * 4, "That keeps the noise as it was, but the bias has fallen and noise must follow."),
    ]
    expect(answer, 500 * 2**6, within=0.01, slips=slips)
    return "It takes 64 times the data to see detail half the size."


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
    mass = ld.level_set(_faithful(), as_positive(answer)).mass
    if abs(mass - 0.5) > 0.02:
        way = "Raise" if mass > 0.5 else "Lower"
        raise Mistake(f"That set holds {mass:.0%} of the eruptions. {way} the level.")
    return "The median height of the points is the level that keeps half of them."


@exercise("03.3")
def _level_with_four_components(answer: Any) -> str:
    data = ld.distributions.quadrimodal().sample(1000, rng=0)
    result = ld.level_set(data, as_positive(answer), tau=1.2)
    if result.n_components != 4:
        raise Mistake(f"At that level there are {result.n_components} components, not 4.")
    if np.bincount(result.labels + 1)[1:].min() < 50:
        raise Mistake("There are four, but one has fewer than 50 points. Try a steadier level.")
    return "Any level between the highest saddle and the lowest peak finds the four."
