"""The squared error at the tau of `select_tau`, over that at each sample's own best tau."""

from argparse import Namespace

import numpy as np

import ldtools as ld
from benchmarks.measure import timed

N = 500
LAWS = (
    *("normal", "skewed", "two_bumps", "claw", "triangular", "student"),
    *("tilted_normal", "bimodal", "quadrimodal", "fountain", "wand_jones_trimodal"),
)


def measure(law, random) -> list[float]:
    """Errors are summed over a grid. Only the normal and Cauchy laws were used for the design."""
    data, (low, high) = law.sample(N, rng=random), np.reshape(law.bounds, (2, -1))
    axes = np.linspace(low - 1, high + 1, 4000 if law.d == 1 else 90)
    grid = np.stack(np.meshgrid(*axes.T), axis=-1).reshape(-1, law.d)
    usual, truth = ld.level_set_family(data).tau, law.pdf(grid)
    chosen = [usual, ld.select_tau(data), ld.select_tau(data.round(1))]
    taus = [*chosen, *(usual * np.geomspace(*((0.1, 8, 60) if law.d == 1 else (0.3, 2.5, 20))))]
    errors = ((ld.depth_density(data, grid, tau=taus) - truth) ** 2).sum(axis=1)
    return list(errors[:3] / errors.min())


def run(_: Namespace) -> None:
    for n, d in ((500, 1), (2000, 1), (500, 2), (2000, 2)):
        data = np.random.default_rng(1).normal(size=(n, d))
        seconds = timed(lambda data=data: ld.select_tau(data)).seconds
        print(f"select_tau, {n:,} normal rows of {d} columns: {seconds:.2g} s")
    print(f"Median ratio at n = {N}: the default tau, select_tau, select_tau of rows in tenths")
    with ld.settings(progress=False, threads=1):
        for name in LAWS:
            law = getattr(ld.distributions, name)()
            streams = np.random.default_rng(2026).spawn(200 if law.d == 1 else 40)
            ratios = np.median([measure(law, random) for random in streams], axis=0)
            print(f"{name}, d = {law.d}: {ratios.round(2)}", flush=True)
