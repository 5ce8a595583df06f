"""The methods that judge modes, on tables that are spoilt in several ways at once."""

import warnings
from argparse import Namespace

import numpy as np
import pandas as pd

import ldtools as ld
from tests import zoo

SAMPLES = 300
AXES = ["recording", "ends", "repeats", "dirt", "order"]
METHODS = {
    "cluster": lambda rows: ld.cluster(rows).n_clusters,
    "tree": lambda rows: ld.cluster_tree(rows).significant().n_clusters,
    "test": lambda rows: 1 + (ld.multimodality_test(rows, draws=19).pvalue <= 0.05),
}


def two_groups(shape: str):
    """Two copies of a shape, 4.5 of its standard deviations apart in the first column."""

    def draw(rng, size):
        rows = zoo.SHAPES[shape](rng, size)
        rows[:, 0] += 4.5 * rows[:, 0].std() * (rng.random(size[0]) < 0.5)
        return rows

    return draw


def outcomes(rows, count: int) -> dict:
    """Whether each method is right, and whether it warns. NaN if it refuses a flat table."""
    found = {}
    for name, method in METHODS.items():
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                found[name] = float(method(rows) == count)
            except ValueError:
                found[name] = np.nan
        found[f"{name} warns"] = any(each.category is ld.ModeWarning for each in caught)
    return found


def trials(count: int, is_spoilt: bool, samples: int) -> pd.DataFrame:
    table = []
    for rng in np.random.default_rng([2027, count, is_spoilt]).spawn(samples):
        name, d = str(rng.choice(list(zoo.HELD_OUT))), int(rng.choice([1, 1, 2, 2, 3]))
        shape, sizes = (name, [100, 300, 1000]) if count == 1 else (two_groups(name), [300, 1000])
        n = int(rng.choice(sizes))
        case = zoo.crossed(rng, shape, n, d) if is_spoilt else zoo.Case(shape, n=n, d=d)
        table.append(case._asdict() | outcomes(case.draw(rng), count))
    return pd.DataFrame(table)


def run(_: Namespace) -> None:
    with ld.settings(threads=1, progress=False):
        for count, title in ((1, "One bump stays whole"), (2, "Two groups are found")):
            table = trials(count, True, SAMPLES)
            by_axis = pd.concat([table.groupby(axis)[list(METHODS)].mean() for axis in AXES])
            summary = table[list(METHODS)].agg(["mean", "sem", "count"])
            print(f"{title}:\n{pd.concat([summary, by_axis]).round(2).to_string()}", flush=True)
            clean = trials(count, False, SAMPLES // 2)
            for name in METHODS:
                warns = clean.loc[clean[name] == 1, f"{name} warns"]
                print(f"  clean, {name}: {len(warns)} of {len(clean)} right; {warns.sum()} warn")
