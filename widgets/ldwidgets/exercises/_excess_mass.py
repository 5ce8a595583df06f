"""Judges for lessons 07 and 08."""

import math
from contextlib import suppress
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import binomtest, norm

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

# A simulated answer may be off by this many standard errors.
_CHANCE = 3.5
# The circle's share of the wins in 08.5. So rare an event takes too many samples to simulate here.
_CIRCLE_WINS = 0.056  # Of 800 samples, so give or take 0.008.


def _expect_shares(found: Floats, own: Floats, samples: tuple[int, int], cases: list[str]) -> None:
    """Compare two simulations' shares. `samples` holds the student's count and the judge's."""
    if ((found < 0) | (found > 1)).any():
        raise Mistake("Give shares between 0 and 1, not counts or percentages.")
    # On this scale a share's standard error depends on the count alone.
    gaps = np.abs(np.arcsin(found**0.5) - np.arcsin(own**0.5))
    allowed = _CHANCE / 2 * math.hypot(*(count**-0.5 for count in samples))
    for case, gap, theirs, ours in zip(cases, gaps, found, own, strict=True):
        if gap > allowed:
            raise Mistake(
                f"{case}, {theirs:.2g} is too {'large' if theirs > ours else 'small'}, even "
                f"allowing for the chance in {samples[0]} samples."
            )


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
    # A grid of levels misses the tip of the gain, so it can only fall short.
    if not 0.93 * test.statistic <= as_numbers(answer) <= test.statistic:
        expect(answer, test.statistic, within=0.05, slips=slips)
    return (
        f"Over all levels the greatest gain is {test.statistic:.4f}, with p = {test.pvalue:.3f}. "
        "A grid of levels finds a little less."
    )


def _two_intervals(data: Floats, alpha: float, count: int = 2) -> float:
    return ld.excess_mass_intervals(data, alpha, n_intervals=count).excess_mass


@exercise("07.4")
def _profit_of_two_intervals(answer: Any) -> str:
    cases = [
        (np.array([0.0, 1, 2, 10, 11]), 0.1),
        (np.array([7.0, 0, 8, 30, 1, 2, 9.5]), 0.05),
        (np.array([0.0, 0.1, 0.3, 0.4, 9]), 0.2),
        (np.array([-9.0, 0, 0.1, 0.3, 0.4]), 0.2),
        (ld.distributions.two_bumps().sample(40, rng=1), 0.12),
    ]
    slips = [(partial(_two_intervals, count=1), "That is the best profit of one interval.")]
    library: list[Any] = [
        ld.excess_mass_intervals,
        ld.excess_mass_curve,
        ld.least_lengths,
        ld.silhouette,
    ]
    expect_function(answer, _two_intervals, cases, slips=slips, without=library)
    return f"It agrees with the library on all {len(cases)} samples."


@cache
def _shares_that_show_a_far_group(sizes: tuple[int, ...], samples: int) -> Floats:
    random = np.random.default_rng(0)

    def is_rejected(m: int) -> bool:
        sample = np.append(random.normal(0, 1, 82 - m), random.normal(8, 0.3, m))
        return ld.multimodality_test(sample, draws=99).pvalue <= 0.05

    return np.array([np.mean([is_rejected(m) for _ in range(samples)]) for m in sizes])


@exercise("07.5")
def _power_against_a_far_group(answer: Any) -> str:
    def power(samples: Floats) -> float:
        return float(np.mean([ld.multimodality_test(each).pvalue <= 0.05 for each in samples]))

    # Each sample's p-value is far from 0.05, so the number of draws does not matter.
    one = norm.ppf(np.linspace(0.01, 0.99, 40))
    two = one + 20 * (np.arange(40) % 2)
    answer = simulated(answer, power, [(np.array([one, two, one]),), (np.array([two]),)])
    found, sizes, samples = as_numbers(answer, (2,)), (6, 12), 60
    own = _shares_that_show_a_far_group(sizes, samples)
    _expect_shares(found, own, (50, samples), [f"For m = {m}" for m in sizes])
    return f"The checker's own {samples} samples of each kind gave {own[0]:.2f} and {own[1]:.2f}."


@exercise("08.1")
def _excess_mass_of_the_disc(answer: Any) -> str:
    law = ld.distributions.normal(2)
    truth = ld.asymptotics.population_ellipsoid(law, ld.asymptotics.unit_level(law))
    slips = [(truth.mass, "That is the mass of the disc. Subtract alpha times its area.")]
    expect(answer, truth.excess_mass, within=0.02, slips=slips)
    return f"No set has a true profit above the disc's {truth.excess_mass:.4f}."


@exercise("08.2")
def _area_of_an_ellipse(answer: Any) -> str:
    slips = [(8 * math.pi, "That uses det Σ. The area needs its square root.")]
    expect(answer, math.pi * 8**0.5, within=0.01, slips=slips)
    return "The semi-axes are the square roots of the eigenvalues of Σ."


@exercise("08.3")
def _centre_of_the_long_eruptions(answer: Any) -> str:
    data = ld.standardize(ld.datasets.old_faithful())
    found, best = as_numbers(answer, (2,)), ld.excess_mass_ellipsoid(data, 0.2)
    if np.allclose(found, best.center, rtol=0.1):
        return f"It lies {np.linalg.norm(best.center):.2f} from the mean, among the long eruptions."
    place = f"({found[0]:.3g}, {found[1]:.3g})"
    if np.abs(found).max() > np.abs(np.asarray(data)).max():
        raise Mistake(f"{place} lies outside the standardized data. Standardize, and then fit.")
    raise Mistake(
        f"{place} is {np.linalg.norm(found - best.center):.2f} away from the best ellipse's "
        "centre. Use the default method, on standardized data, with alpha = 0.2."
    )


def _pencil_profit(points: Floats, alpha: float, also: ArrayLike = 0.5) -> float:
    """The best profit at the crossings, and at the values of w in `also`."""
    across, up = points.T**2
    w = np.append((1 - up) / (across - up), also)
    w = w[(w > 0) & (w < 1)]
    shares = np.mean(np.outer(w, across) + np.outer(1 - w, up) <= 1 + 1e-9, axis=1)
    return float(np.max(shares - alpha * np.pi / np.sqrt(w * (1 - w))))


@exercise("08.4")
def _best_of_a_pencil(answer: Any) -> str:
    cases = [
        (np.array([[2.0, 0], [0, 0.5]]), 0.1),
        (np.array([[0, 2.0], [0.5, 0], [3, 2]]), 0.05),
        (np.array([[2.0, 0], [0, 0.5], [0.2, 0.1]]), 0.5),
        *((ld.distributions.normal(2).sample(30, rng=seed), 0.03) for seed in range(3)),
    ]
    slips = [(partial(_pencil_profit, also=[]), "Try w = 1/2 too, where the area is least.")]
    with suppress(Mistake):
        expect_function(answer, _pencil_profit, cases)
        return f"It finds the best profit in all {len(cases)} cases."
    expect_function(answer, _pencil_profit, cases, slips=slips, margin=0.002)
    return (
        "It comes within 0.002 of the best profit, as a fine grid of w would. A grid can step over "
        "a narrow summit, so try the crossings too: they give it exactly."
    )


def _true_profits(sample: Floats) -> list[float]:
    """Of the circle and of the ellipse that are fitted to a sample from the tilted law."""
    fresh = ld.distributions.tilted_normal().sample(40_000, rng=0)
    fits = ld.excess_mass_sphere(sample, 0.04), ld.excess_mass_ellipsoid(sample, 0.04, effort=0.1)
    return [fit.contains(fresh).mean() - 0.04 * fit.volume for fit in fits]


@exercise("08.5")
def _circle_against_a_tilted_law(answer: Any) -> str:
    cases = [(ld.distributions.tilted_normal().sample(75, rng=seed),) for seed in range(2)]
    # The margin allows for other fresh points.
    found = float(as_numbers(simulated(answer, _true_profits, cases, margin=0.02)))
    if not 0 <= found <= 1:
        raise Mistake("Give a share between 0 and 1, not a count or a percentage.")
    if binomtest(round(30 * found), 30, _CIRCLE_WINS, alternative="greater").pvalue < 0.002:
        raise Mistake(f"{found:.2g} is too large, even allowing for the chance in 30 samples.")
    return f"In the long run the circle's share is about {_CIRCLE_WINS:.2f}."
