"""The test for modes: its time on one thread, its level and its power."""

import warnings
from argparse import Namespace
from functools import cache, partial

import numpy as np
import pandas as pd

import ldtools as ld
from benchmarks.measure import report, timed, timed_in_r
from benchmarks.single_bumps import CURVED, HELD_OUT_CURVED, HELD_OUT_LINE, LINE
from ldtools._core.cloud import Cloud
from ldtools._core.input import as_sample
from ldtools.examination import Examination
from ldtools.excess_mass._projections import best_view
from ldtools.excess_mass._ridge import may_be_one_ridge
from tests import zoo

SAMPLES, LARGE_SAMPLES, POWER_SAMPLES = 100, 10, 400
CURVED_SAMPLES = 20
SIZES = (30, 100, 500)
# A clump is a second mode, so it is no dirt for this test.
HANDLINGS = [(name, "none") for name in zoo.RECORDINGS] + [
    ("exact", name) for name in zoo.DIRT if name not in ("none", "clump")
]


def groups(random, n, gap, d=1):
    return random.normal(size=(n, d)) + gap * random.integers(2, size=(n, 1)) * np.eye(d)[0]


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
    exact = Examination(Cloud(sample))._exact(random, evenly=True)
    view = best_view(exact)
    # Dirt adds up to five rows, and the gain grows like the square root of their number.
    critical = critical_gain(round(len(exact), -1), sample.d)
    if view.gain <= critical * len(view.points) ** 0.5:
        return False, False
    return True, not may_be_one_ridge(exact, view)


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
                rates(partial(law, n=n), random, 2 * SAMPLES, 39 if n > 200 else 99)
                .round(3)
                .tolist()
            )
            for name, law in (LINE | HELD_OUT_LINE).items()
        }
        for n in (30, 200, 1000)
    }
    show(f"Rejected of {2 * SAMPLES}, and with no warning, by n:", table)


def curves(random: np.random.Generator) -> None:
    table = {
        (d, n): {
            name: tuple(
                rates(partial(with_noise, law=law, n=n, d=d), random, CURVED_SAMPLES).tolist()
            )
            for name, law in (CURVED | HELD_OUT_CURVED).items()
        }
        for d in (2, 6)
        for n in (30, 100, 500)
    }
    for title, names in (("design", CURVED), ("held out", HELD_OUT_CURVED)):
        means = {
            key: np.mean([each[name] for name in names], axis=0) for key, each in table.items()
        }
        show(f"The mean over the {title} shapes:", means)
    show(f"Rejected of {CURVED_SAMPLES}, and with no warning, by d and n:", table)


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
