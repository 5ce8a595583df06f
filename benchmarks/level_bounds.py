"""The bounds of a level set: how often they hold the population's set, and how wide they are."""

from argparse import Namespace

import numpy as np

import ldtools as ld
from benchmarks.measure import mean_and_error
from ldtools._core.warn import silenced

SHARES = (0.5, 0.8)


def cases():
    """The method was chosen on `two_bumps` and `bimodal`. All of these are held out."""
    laws = ld.distributions
    yield "skewed", laws.skewed(), 200, "lens", 200
    yield "claw", laws.claw(), 1000, "lens", 100
    yield "t(2)", laws.student(2), 1000, "lens", 100
    yield "uniform, a plateau at alpha", laws.uniform(), 500, "lens", 200
    yield "triangular", laws.triangular(), 500, "half-region", 100
    yield "tilted normal", laws.tilted_normal(), 300, "spherical", 60
    yield "trimodal", laws.wand_jones_trimodal(), 1000, "lens", 50


def measure(law, n, kind, samples, random):
    """The bounds must hold at every one of 4,000 places, which follow the law or fill its box."""
    tau = ld.level_set_family(law.sample(n, rng=random)).tau
    new = law.sample(2000, rng=random).reshape(2000, -1)
    places = np.vstack([new, random.uniform(*np.reshape(law.bounds, (2, -1)), size=new.shape)])
    truth = law.depth_density(places, tau=tau, kind=kind)
    # Just above the quantile, so that quadrature's error does not decide a plateau.
    alphas = np.quantile(truth[: len(new)], [1 - share for share in SHARES]) * 1.001
    records, needed = [], []
    for _ in range(samples):
        family = ld.level_set_family(law.sample(n, rng=random), tau=tau, kind=kind)
        heights = family.density_at(places)
        sets = [*map(family.at, alphas), family.at(probability=SHARES[0])]
        for each in sets:
            bounds, is_in = each.bounds(), truth >= each.alpha
            wrong = is_in != (heights >= each.alpha)
            needed.append(np.abs(heights - each.alpha)[wrong].max(initial=0))
            held = [np.mean(heights[: len(new)] >= one.alpha) for one in bounds]
            records.append(
                [needed[-1] < bounds.margin, *held, not bounds.outer.alpha, bounds.margin]
            )
    ideal = np.quantile(np.reshape(needed, (samples, -1)), 0.95, axis=0)
    table = np.reshape(records, (samples, len(ideal), -1))
    table[..., -1] /= ideal
    return table


def run(_: Namespace) -> None:
    print("both hold; inner's and outer's probability; outer is everything; margin over the ideal")
    names = [*(f"alpha of {share}" for share in SHARES), f"probability={SHARES[0]}"]
    with silenced(), ld.settings(threads=1, progress=False):
        for name, law, n, kind, samples in cases():
            table = measure(law, n, kind, samples, np.random.default_rng(2026))
            for level, rows in zip(names, table.swapaxes(0, 1), strict=True):
                print(f"{name}, n = {n}, {kind}, {level}: {mean_and_error(rows)}", flush=True)
