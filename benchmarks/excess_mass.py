"""The test for modes: its time on one thread, its level and its power."""

import warnings
from argparse import Namespace
from functools import cache, partial

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

import ldtools as ld
from benchmarks.measure import report, timed, timed_in_r
from ldtools._core.cloud import Cloud
from ldtools._core.input import as_sample
from ldtools._core.recording import as_if_exact
from ldtools.excess_mass._projections import best_view
from ldtools.excess_mass._ridge import best_crossing
from ldtools.excess_mass.multimodality import SHALLOW
from tests import zoo

SAMPLES, LARGE_SAMPLES, POWER_SAMPLES = 100, 10, 1000
SIZES = (30, 100, 500)
# A clump is a second mode, so it is no dirt for this test.
HANDLINGS = [(name, "none") for name in zoo.RECORDINGS] + [
    ("exact", name) for name in zoo.DIRT if name not in ("none", "clump")
]


def shoulders(random, n):
    """Flat over 65% of its mass: the single bump nearest to two normals that are 3 apart."""
    tails = random.normal(0, 0.35 / 0.65 / np.sqrt(2 * np.pi), n)
    return np.where(random.random(n) < 0.65, random.random(n), tails + (tails > 0))


def groups(random, n, gap, d=1):
    return random.normal(size=(n, d)) + gap * random.integers(2, size=(n, 1)) * np.eye(d)[0]


def arc(random, angles, noise):
    return random.normal(np.column_stack([np.cos(angles), np.sin(angles)]), noise)


def graph(random, x, curve, noise):
    return np.column_stack([x, random.normal(curve(x), noise)])


def on_a_plateau(share, peak):
    """The law `peak` has this share of the rows, and the rest are uniform on (0, 1)."""
    return lambda random, n: np.where(random.random(n) < share, peak(random, n), random.random(n))


def band(x, y, width):
    """Uniform within `width` of a path, so that its corners are no denser than the rest."""
    steps = np.linspace(0, len(x) - 1, 2000)
    path = KDTree(np.column_stack([np.interp(steps, range(len(x)), each) for each in (x, y)]))

    def draw(random, n):
        rows = np.empty((0, 2))
        while len(rows) < n:
            tried = random.uniform(path.mins - width, path.maxes + width, (2 * n, 2))
            is_inside = path.query(tried, distance_upper_bound=width)[0] < width
            rows = np.vstack([rows, tried[is_inside]])
        return rows[:n]

    return draw


LINE = {
    "uniform": lambda random, n: random.random(n),
    "Cauchy": lambda random, n: random.standard_cauchy(n),
    "half-normal": lambda random, n: np.abs(random.normal(size=n)),
    "trapezoid": lambda random, n: random.random(n) + random.random(n) / 3,
    "plateau with shoulders": shoulders,
    "spike on a plateau": lambda random, n: random.random(n) / random.choice([20, 1, 1, 1, 1], n),
    "small spike": on_a_plateau(0.08, lambda random, n: random.uniform(0, 0.03, n)),
    "large spike": on_a_plateau(0.5, lambda random, n: random.uniform(0, 0.05, n)),
    "central spike": on_a_plateau(0.2, lambda random, n: random.uniform(0.48, 0.52, n)),
    "one step": on_a_plateau(0.25, lambda random, n: random.uniform(0, 0.25, n)),
}
HELD_OUT_LINE = {
    "staircase": lambda random, n: random.random(n) * random.choice([1, 2, 4], n),
    "stepped pyramid": lambda random, n: random.uniform(-1, 1, n) * random.choice([1, 3, 9], n),
    "pole at an edge": lambda random, n: random.beta(0.5, 1, n),
    "decay on a plateau": on_a_plateau(0.3, lambda random, n: random.exponential(0.05, n)),
    "cusp on a plateau": on_a_plateau(0.15, lambda random, n: random.laplace(0.8, 0.02, n)),
    "plateau with a tail": lambda random, n: random.random(n) + random.exponential(0.1, n),
}
CURVED = {
    "parabola": lambda random, n: graph(random, random.normal(size=n), lambda x: 2 * x**2, 0.3),
    "cubic": lambda random, n: graph(random, random.normal(size=n), lambda x: x**3 - 2 * x, 0.5),
    "half circle": lambda random, n: arc(random, random.uniform(0, np.pi, n), 0.1),
    "thin normal arc": lambda random, n: arc(random, random.normal(0, 1.5, n), 0.04),
    "thick horseshoe": lambda random, n: arc(random, random.uniform(0, 1.5 * np.pi, n), 0.25),
    "ring": lambda random, n: arc(random, random.uniform(0, 2 * np.pi, n), 0.1),
    "thin wave": lambda random, n: graph(random, random.uniform(0, 10, n), np.sin, 0.15),
}
TURNS = np.linspace(np.pi, 5 * np.pi, 200)
SWAY = np.linspace(-1.5 * np.pi, 1.5 * np.pi, 200)
HELD_OUT_CURVED = {
    "spiral": band(TURNS * np.cos(TURNS), TURNS * np.sin(TURNS), 0.8),
    "S": band(np.sin(SWAY), np.sign(SWAY) * (np.cos(SWAY) - 1), 0.15),
    "zigzag": band([0, 1, 2, 3, 4], [0, 2, 0, 2, 0], 0.1),
    "L": band([0, 0, 1], [1, 0, 0], 0.05),
    "Z": band([0, 1, 0, 1], [1, 1, 0, 0], 0.06),
    "square U": band([0, 0, 1, 1], [2, 0, 0, 2], 0.15),
    "normal wave": lambda random, n: graph(random, random.normal(0, 3, n), np.cos, 0.2),
}


@cache
def critical_gain(n: int, d: int) -> float:
    """The null law depends on n and d alone, so one set of draws serves every sample."""
    test = ld.multimodality_test(
        groups(np.random.default_rng(0), n, 0, d), draws=min(999, 2 * 10**5 // min(n, 2000))
    )
    return float(np.quantile(test.null_statistics, 0.95)) * n**0.5


def outcome(rows, random, draws) -> tuple[bool, bool]:
    """Whether one mode is rejected at 5%, and whether that is so with no warning."""
    sample = as_sample(rows)
    if sample.d == 1:
        with warnings.catch_warnings(record=True, action="always") as caught:
            is_rejected = ld.multimodality_test(rows, draws=draws, rng=random).pvalue <= 0.05
        return is_rejected, is_rejected and not caught
    view = best_view(as_if_exact(Cloud(sample), random).rows)
    # Dirt adds up to five rows, and the gain grows like the square root of their number.
    critical = critical_gain(sample.n // 10 * 10, sample.d)
    if view.gain <= critical * len(view.points) ** 0.5:
        return False, False
    pvalue, share = best_crossing(view)
    return pvalue <= 0.05, pvalue <= 0.05 and share <= SHALLOW


def rates(draw, random, samples=SAMPLES, draws=39):
    return np.mean([outcome(draw(random), random, draws) for _ in range(samples)], axis=0)


def from_zoo(random, shapes, handling, sizes, d):
    return zoo.Case(random.choice(list(shapes)), *handling, random.choice(sizes), d).draw(random)


def with_noise(random, law, n, d):
    return np.column_stack([law(random, n), random.normal(size=(n, d - 2))])


def show(title: str, table: dict) -> None:
    print(f"{title}\n{pd.DataFrame(table).round(3).to_string()}", flush=True)


def levels(random: np.random.Generator) -> None:
    for title, shapes, sizes, samples in (
        ("held-out shapes", zoo.HELD_OUT, SIZES, SAMPLES),
        ("uniform", ["uniform"], SIZES, SAMPLES),
        ("held-out shapes", zoo.HELD_OUT, [5000], LARGE_SAMPLES),
    ):
        draw = partial(from_zoo, shapes=shapes, sizes=sizes)
        table = {
            d: {
                each: rates(partial(draw, handling=each, d=d), random, samples)[0]
                for each in HANDLINGS
            }
            for d in (1, 2, 3, 6)
        }
        show(f"Rejected of {samples}, {title}, n in {sizes}, by d:", table)


def plateaus(random: np.random.Generator) -> None:
    table = {
        n: {
            name: tuple(
                rates(partial(law, n=n), random, 4 * SAMPLES, 39 if n > 200 else 99)
                .round(3)
                .tolist()
            )
            for name, law in (LINE | HELD_OUT_LINE).items()
        }
        for n in (30, 200, 1000)
    }
    show(f"Rejected of {4 * SAMPLES}, and with no warning, by n:", table)


def curves(random: np.random.Generator) -> None:
    table = {
        (d, n): {
            name: tuple(rates(partial(with_noise, law=law, n=n, d=d), random).tolist())
            for name, law in (CURVED | HELD_OUT_CURVED).items()
        }
        for d in (2, 6)
        for n in (30, 100, 200, 1000)
    }
    show(f"Rejected of {SAMPLES}, and with no warning, by d and n:", table)


def unlike_groups(random, gap):
    is_second = random.random((200, 1)) < 0.5
    return random.normal(is_second * [gap, 0], np.where(is_second, [1, 0.5], [1, 1.5]))


def power(random: np.random.Generator) -> None:
    table = {
        f"d = {d}, {gap} apart": rates(
            partial(groups, n=200, gap=gap, d=d), random, POWER_SAMPLES, 999
        )
        for d, gap in ((1, 3), (2, 4), (3, 4), (6, 4))
    }
    table |= {
        f"unlike, {gap} apart": rates(partial(unlike_groups, gap=gap), random, 200)
        for gap in (4.5, 6)
    }
    show(f"Power at n = 200, and with no warning, of {POWER_SAMPLES} (unlike: 200):", table)


def run(_: Namespace) -> None:
    random = np.random.default_rng(0)
    data, plane = random.normal(size=300), random.normal(size=(200, 2))
    ours = timed(lambda: ld.multimodality_test(data))
    call = "dip.test(data[, 1], simulate.p.value=TRUE, B=999)$statistic"
    peer = timed_in_r("diptest", call, data=data)
    if peer is not None:
        np.testing.assert_allclose(ours.result.statistic, 2 * peer.result)
    report("multimodality_test, n = 300", ours, "diptest (uniform null)", peer)
    print(f"In the plane, n = 200: {timed(lambda: ld.multimodality_test(plane)).seconds:.2g} s")
    with ld.settings(progress=False, threads=1):
        power(random)
        levels(np.random.default_rng(1))
        curves(np.random.default_rng(2))
        plateaus(np.random.default_rng(3))
