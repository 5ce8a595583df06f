"""Judges for lessons 04 to 06."""

import math
from typing import Any

import numpy as np

import ldtools as ld
from ldwidgets.exercises._judging import Mistake, as_numbers, as_positive, call, exercise, expect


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
        raise Mistake(f"That gives {count} modes. Smooth {'more' if count > 4 else 'less'}.")
    if ld.mean_shift(data, bandwidth=bandwidth - 0.15).n_clusters == 4:
        raise Mistake("That gives four, but so do smaller bandwidths. Smooth less.")
    return "The count stays at four up to over twice that, which is what makes four believable."


@exercise("04.3")
def _border_between_two_basins(answer: Any) -> str:
    slips = [(0.0, "Halfway between the modes is the border only if the bumps are alike.")]
    expect(answer, ld.distributions.two_bumps().saddles[0], within=0.05, slips=slips)
    return "The valley floor lies nearer the narrow bump, so the wide one has the larger basin."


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
        raise Mistake(f"That leaves {count} modes. {'Raise' if count > 4 else 'Lower'} m.")
    return "The true modes stand so far above the line that a wide range of m works."


@exercise("06.1")
def _persistence_of_the_lower_peak(answer: Any) -> str:
    law = ld.distributions.two_bumps()
    (high, low), (saddle,) = law.pdf(law.modes), law.pdf(law.saddles)
    slips = [
        (high - saddle, "That is the higher peak. It is the lower one that ends at the saddle."),
        (low, "That is its height. Subtract the height of the saddle."),
    ]
    expect(answer, low - saddle, within=0.02, slips=slips)
    return "It is the length of the lower branch, and the range of levels with two components."


@exercise("06.2")
def _count_branches_at_a_level(answer: Any) -> str:
    tree = ld.cluster_tree(ld.distributions.quadrimodal().sample(400, rng=0), tau=0.9)
    for alpha in tree.births.max() * np.array([0.21, 0.52, 0.83]):
        slips = [(np.sum(tree.births >= alpha), "That also counts branches that have merged.")]
        found = call(answer, tree.births, tree.merges, alpha)
        expect(found, len(tree.alive(alpha)), slips=slips, context=f"At alpha = {alpha:.3f}: ")
    return "The staircase of lesson 03 is just a summary of the tree."


@exercise("06.3")
def _females_among_the_split_chinstraps(answer: Any) -> str:
    penguins = ld.datasets.penguins().dropna()
    measurements = ld.standardize(penguins.loc[:, "bill_length_mm":"body_mass_g"])
    labels, is_female = ld.mode_diagram(measurements).labels, penguins["sex"] == "female"
    shares = np.array([is_female[labels == label].mean() for label in (2, 3)])
    numbers = as_numbers(answer, (2,))
    if np.abs(numbers - shares).max() > 0.01:
        slips = [(1 - shares, "Those are the males' shares, or the clusters in the other order.")]
        expect(answer, shares, within=0.1, slips=slips)
    return "The two modes of the Chinstraps are, for the most part, the two sexes."
