"""Whether the search for the best ellipsoid finds a small, tight cluster that was planted."""

from argparse import Namespace
from functools import partial

import numpy as np

import ldtools as ld
from benchmarks.measure import over_samples

SAMPLES = 25


def finds(d: int, share: float, rng: np.random.Generator) -> tuple[bool, bool]:
    """A cluster of any shape and place among normal or t rows, at a level that favours it."""
    n = int(rng.choice([1000, 2000, 5000]))
    k = round(share * n)
    data = rng.normal(size=(n, d)) if rng.random() < 0.5 else rng.standard_t(4, size=(n, d))
    turn = np.linalg.qr(rng.normal(size=(d, d)))[0]
    spreads = 10 ** rng.uniform(-2, -1.2, d)
    data[:k] = rng.normal(size=(k, d)) * spreads @ turn + 1.2 * rng.normal(size=d)
    own = ld.min_volume_ellipsoid(data[:k])
    # Above the peak of the other rows, unless the cluster would then pay over half its mass.
    alpha = min(1.3 * (2 * np.pi) ** (-d / 2), share / own.volume / 2)
    gain = own.contains(data).mean() - alpha * own.volume
    return (
        ld.excess_mass_ellipsoid(data, alpha).excess_mass >= gain - 1e-9,
        ld.min_volume_ellipsoid(data, k=k).volume <= own.volume * (1 + 1e-6),
    )


def run(_: Namespace) -> None:
    print("As good as the cluster's own ellipsoid: excess_mass_ellipsoid, min_volume_ellipsoid")
    for d in (2, 3, 4):
        for share in (0.01, 0.03, 0.1):
            shares = over_samples(partial(finds, d, share), SAMPLES)
            print(f"{d} columns, {share:.0%} of the rows: {shares}", flush=True)
