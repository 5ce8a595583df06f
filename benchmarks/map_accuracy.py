"""How often the map shows a mode that is not there, and how often it finds those that are."""

import warnings
from argparse import Namespace

import numpy as np

import ldtools as ld
from benchmarks.measure import over_samples
from tests.zoo import HELD_OUT, RECORDINGS

SAMPLES = 200
SIZES = (30, 100, 300, 1000)


def _ring(rng, size):
    angles = rng.uniform(0, 2 * np.pi, size[0])
    return np.column_stack([np.cos(angles), np.sin(angles)]) + 0.02 * rng.normal(size=size)


def _flat(rng, size):
    return rng.uniform(0, 3.5, size)


def _bar(rng, size):
    return np.column_stack([rng.random(size[0]), 0.03 * rng.normal(size=size[0])])


def _slope(rng, size):
    return rng.exponential(size=size)


# A flat density is the hardest case. The rule was chosen on other samples from these.
FLAT = [(_flat, n, 1) for n in (30, 100, 1000, 5000)]
FLAT += [(_flat, 500, 2), (_ring, 400, 2), (_bar, 500, 2), (_slope, 2000, 1)]
MIXTURES = [
    ("fountain", 1000, 2 * SAMPLES),
    ("fountain", 1500, SAMPLES // 2),
    ("bimodal", 400, SAMPLES),
    ("quadrimodal", 1000, SAMPLES),
    ("wand_jones_bimodal", 400, SAMPLES),
    ("wand_jones_trimodal", 1000, SAMPLES // 2),
    ("two_bumps", 100, SAMPLES),
    ("claw", 1000, SAMPLES),
]


def one_bump_is_split(d: int, recordings: list[str], kind: str = "lens", sizes=SIZES):
    def measure(rng) -> list[bool]:
        rows = HELD_OUT[rng.choice(list(HELD_OUT))](rng, (rng.choice(sizes), d))
        rows = RECORDINGS[rng.choice(recordings)](rows, rng)
        return [ld.level_map(rows, kind=kind).n_modes.max() > 1]

    return measure


def flat_is_split(shape, n: int, d: int):
    return lambda rng: [ld.level_map(shape(rng, (n, d))).n_modes.max() > 1]


def count_is_true(law, n: int):
    def measure(rng) -> list[bool]:
        result, truth = ld.level_map(law.sample(n, rng=rng)), len(law.modes)
        n_listed = len(result.summary())
        return [result.best().n_components == truth, n_listed == truth, n_listed > truth]

    return measure


def run(_: Namespace) -> None:
    spoiled = [name for name in RECORDINGS if name != "exact"]
    with warnings.catch_warnings(action="ignore"), ld.settings(threads=1, progress=False):
        print("best() has the true count, summary() has it, summary() has more")
        for name, n, samples in MIXTURES:
            measure = count_is_true(getattr(ld.distributions, name)(), n)
            print(f"{name}, n = {n}: {over_samples(measure, samples)}", flush=True)
        print("one bump has a significant split anywhere on the map")
        for d in (1, 2, 5):
            for name, recordings in (("exact", ["exact"]), ("rounded or capped", spoiled)):
                rate = over_samples(one_bump_is_split(d, recordings), SAMPLES)
                print(f"held-out shapes, d = {d}, {name}: {rate}", flush=True)
        for kind in ("spherical", "simplicial", "half-region"):
            measure = one_bump_is_split(2, ["exact"], kind, SIZES[:-1])
            print(f"held-out shapes, d = 2, {kind}: {over_samples(measure, SAMPLES)}", flush=True)
        for shape, n, d in FLAT:
            rate = over_samples(flat_is_split(shape, n, d), 2 * SAMPLES if n <= 1000 else SAMPLES)
            print(f"{shape.__name__[1:]}, n = {n}, d = {d}: {rate}", flush=True)
