"""How often one bump is left whole, however it was recorded, on shapes not used for design."""

import warnings
from argparse import Namespace

import numpy as np

import ldtools as ld
from benchmarks.measure import mean_and_error, over_samples
from tests.zoo import HELD_OUT, RECORDINGS, SHAPES

METHODS = {
    "cluster": ld.cluster,
    "depth_clustering": ld.depth_clustering,
    "tree": lambda rows: ld.cluster_tree(rows).significant(),
}
SPOILERS = RECORDINGS | {
    "five rows twice": lambda rows, _: np.vstack([rows, rows[:5]]),
    "all rows thrice": lambda rows, _: np.repeat(rows, 3, axis=0),
}
SAMPLES = 140


def five_point_scale(rows, _):
    return np.clip(np.round(ld.standardize(rows) + 3), 1, 5)


def left_whole(shapes: list[str], spoil, samples: int) -> str:
    """The mode diagram is judged only on the samples that it leaves whole when they are exact."""
    table, diagrams = [], []
    for rng in np.random.default_rng(2026).spawn(samples):
        size = rng.choice([30, 100, 300, 1000]), rng.choice([1, 1, 2, 2, 3, 6])
        exact = SHAPES[rng.choice(shapes)](rng, size)
        rows = spoil(exact, rng)
        table.append([method(rows).n_clusters == 1 for method in METHODS.values()])
        if ld.mode_diagram(exact).n_clusters == 1:
            diagrams.append([ld.mode_diagram(rows).n_clusters == 1])
    return f"{mean_and_error(table)}, {mean_and_error(diagrams)}"


def split_by_mean_shift(spoil, samples: int) -> str:
    """Of the samples that it leaves whole when exact: how many it splits, and when it warns."""

    def is_split(rows) -> bool:
        return np.sum(np.bincount(ld.mean_shift(rows).labels) > 0.05 * len(rows)) > 1

    table = []
    for rng in np.random.default_rng(2026).spawn(samples):
        size = rng.choice([100, 300, 1000, 3000]), rng.choice([1, 2, 3])
        exact = SHAPES[rng.choice(list(HELD_OUT))](rng, size)
        if not is_split(exact):
            with warnings.catch_warnings(record=True, action="always") as caught:
                split = is_split(spoil(exact, rng))
            warned = any(each.category is ld.ModeWarning for each in caught)
            table.append([split, split and not warned, warned and not split])
    return mean_and_error(table)


def survey_left_whole(rng) -> list[bool]:
    """Correlated answers from one population, by `cluster`, to 2, 4 and 8 questions."""
    shared, n = rng.uniform(0.2, 0.85), rng.choice([150, 500, 2000])
    skill = SHAPES[rng.choice(list(HELD_OUT))](rng, (n, 1))
    rows = shared**0.5 * ld.standardize(skill) + (1 - shared) ** 0.5 * rng.normal(size=(n, 8))
    return [ld.cluster(five_point_scale(rows[:, :d], rng)).n_clusters == 1 for d in (2, 4, 8)]


def run(_: Namespace) -> None:
    print(f"left whole by {', '.join(METHODS)}, mode_diagram")
    with warnings.catch_warnings(action="ignore"), ld.settings(threads=1, progress=False):
        for name, spoil in SPOILERS.items():
            print(f"{name}: {left_whole(list(HELD_OUT), spoil, SAMPLES)}", flush=True)
        print(f"surveys left whole by cluster: {over_samples(survey_left_whole, SAMPLES)}")
        print("mean_shift: split, split with no warning, whole with a warning")
        for name, spoil in (SPOILERS | {"five points": five_point_scale}).items():
            print(f"{name}: {split_by_mean_shift(spoil, SAMPLES)}", flush=True)
