"""Judges for lessons 07 to 10."""

import math
from typing import Any

import ldtools as ld
from ldwidgets.exercises._judging import call, exercise, expect


@exercise("07.1")
def _excess_mass_by_hand(answer: Any) -> str:
    best = ld.excess_mass_intervals([0, 1, 2, 10, 11], 0.1)
    slips = [
        (best.mass, "That is the interval's share of the data. Subtract its cost."),
        (1 - 0.1 * 11, "That is the interval over all five. A shorter one does better."),
    ]
    expect(answer, best.excess_mass, within=0.01, slips=slips)
    return "[0, 2] earns 3/5 and pays 0.2."


@exercise("07.2")
def _excess_mass_of_the_normal(answer: Any) -> str:
    mass, alpha = math.erf(0.5**0.5), ld.distributions.normal().pdf(1)[0]
    slips = [
        (mass, "That is the mass of the level set. Subtract alpha times its length."),
        (mass - alpha, "The level set runs from −1 to 1, so its length is 2."),
    ]
    expect(answer, mass - 2 * alpha, within=0.02, slips=slips)
    return "It is the area under the density and above the level."


@exercise("07.3")
def _statistic_for_flippers(answer: Any) -> str:
    test = ld.multimodality_test(ld.datasets.penguins()["flipper_length_mm"].dropna())
    slips = [(test.pvalue, "That is the p-value. The question asks for the statistic.")]
    expect(answer, test.statistic, within=0.02, slips=slips)
    return f"Its p-value is {test.pvalue:.3f}: flipper length has more than one mode."


@exercise("08.1")
def _excess_mass_of_the_disc(answer: Any) -> str:
    law = ld.distributions.normal(2)
    truth = ld.asymptotics.population_ellipsoid(law, ld.asymptotics.unit_level(law))
    slips = [(truth.mass, "That is the mass of the disc. Subtract alpha times its area.")]
    expect(answer, truth.excess_mass, within=0.02, slips=slips)
    return "Every method above earned more than this on the sample, by fitting its noise."


@exercise("08.2")
def _area_of_an_ellipse(answer: Any) -> str:
    slips = [(8 * math.pi, "That uses det Σ. The area needs its square root.")]
    expect(answer, math.pi * 8**0.5, within=0.01, slips=slips)
    return "The semi-axes are the square roots of the eigenvalues of Σ."


@exercise("08.3")
def _centre_of_the_long_eruptions(answer: Any) -> str:
    data = ld.standardize(ld.datasets.old_faithful())
    expect(answer, ld.excess_mass_ellipsoid(data, 0.2).center, within=0.1)
    return "It sits on the long eruptions, and the short ones do not pull it at all."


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
    return "The mean of the same 1,000 points is off by only 0.032."


@exercise("09.3")
def _argmax_of_a_path(answer: Any) -> str:
    for seed in range(3):
        t, heights = ld.asymptotics.chernoff().path(seed)
        slips = [
            (heights.max(), "That is the height of the summit. Return where it is."),
            (heights.argmax(), "That is the summit's position in the array. Look it up in t."),
        ]
        expect(call(answer, t, heights), t[heights.argmax()], slips=slips)
    return "Over many paths, these have Chernoff's distribution."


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
    expect(answer, 2 ** (1 / ld.asymptotics.cap_limit().rate), within=0.03, slips=slips)
    return "That is the price of allowing every convex shape."
