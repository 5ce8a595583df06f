"""The share of new rows in a set that was asked for by `probability=`."""

from argparse import Namespace
from functools import partial

import ldtools as ld
from benchmarks.measure import over_samples

NEW_ROWS = 1000
# Only normal laws were used for the design.
LAWS = {
    "skewed, 1 column": ld.distributions.skewed().sample,
    "two bumps, 1 column": ld.distributions.two_bumps().sample,
    "Quadrimodal, 2 columns": ld.distributions.quadrimodal().sample,
    "uniform, 3 columns": lambda n, rng: rng.random((n, 3)),
    "Student's t(3), 4 columns": ld.distributions.student(3, 4).sample,
}


def contents(find, sample, n, random) -> list[float]:
    data, new = sample(n, random), sample(NEW_ROWS, random)
    return [find(data, probability=share).contains(new).mean() for share in (0.5, 0.9)]


def run(_: Namespace) -> None:
    plans = {
        ld.level_set: {50: 400, 100: 200, 500: 40},
        ld.excess_mass_ellipsoid: {50: 40, 200: 10},
    }
    with ld.settings(progress=False, threads=1):
        for find, sizes in plans.items():
            print(f"{find.__name__}: the mean true content at 0.5, and at 0.9")
            for name, sample in LAWS.items():
                for n, samples in sizes.items():
                    found = over_samples(partial(contents, find, sample, n), samples, 3)
                    print(f"{name}, n = {n}: {found}", flush=True)
