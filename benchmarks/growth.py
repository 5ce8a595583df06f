"""Work that should not grow much, as a ratio to a smaller job in the same run."""

from argparse import Namespace
from functools import partial

import numpy as np

import ldtools as ld
from benchmarks.measure import over_samples, timed


def repeated_spots(rng: np.random.Generator, **options) -> list[float]:
    rows = np.round(2 * rng.normal(size=(20_000, 2)))
    spots = np.unique(rows, axis=0)
    every, once = (
        timed(partial(ld.local_depth, rows, points, tau=1, **options), repeats=3).seconds
        for points in (None, spots)
    )
    return [len(spots), every, once, every / once]


def longer_chart(rng: np.random.Generator) -> list[float]:
    short, long = (
        timed(partial(ld.control_chart, rng.normal(size=(n, 2))), repeats=repeats).seconds
        for n, repeats in ((10_000, 3), (100_000, 1))
    )
    return [long, short, long / short]


def run(_: Namespace) -> None:
    print("local_depth of 20,000 tied rows: spots, seconds at every row, at the spots, ratio")
    for kind in ("lens", "half-region"):
        print(f"  {kind}: {over_samples(partial(repeated_spots, kind=kind), 5, 3)}")
    print("control_chart in the plane: seconds at 100,000 rows, at 10,000, ratio")
    print(f"  {over_samples(longer_chart, 5)}")
