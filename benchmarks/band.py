"""The band of the tau-approximation: how often it covers, and how wide it is."""

from argparse import Namespace

import numpy as np
import pandas as pd

import ldtools as ld
from benchmarks.measure import timed
from ldtools._core.cells import as_cell
from ldtools._core.frame import Frame
from ldtools.depth._band_limits import depth_limits, simultaneous_miss
from ldtools.depth._band_noise import depth_noise
from ldtools.depth.density import density_from_depth

SAMPLES = 150
LINE = np.linspace(-4.5, 4.5, 37)
RAY = np.outer(np.linspace(0, 4.5, 13), [0.8, 0.6])


def cases():
    """Constants were chosen on two bumps and the planar normal; the other laws are held out."""
    laws = ld.distributions
    for tau in (0.1, 0.5, 2, 10):
        yield "two bumps", laws.two_bumps(), 300, LINE, tau, {"kind": "lens"}
    for kind in ("lens", "half-region"):
        for tau in (0.3, 3):
            yield "normal", laws.normal(), 50, LINE, tau, {"kind": kind}
    for kind in ("lens", "spherical", "skeleton", "simplicial", "half-region"):
        for tau in (0.7, 6):
            cell = {"kind": kind, "beta": 4 if kind == "skeleton" else None}
            yield "bimodal", laws.bimodal(), 200, RAY[:, ::-1] * [1.5, 0.5], tau, cell
    for kind in ("lens", "simplicial"):
        yield "tilted normal", laws.tilted_normal(), 60, RAY, 3, {"kind": kind}
    for name, tau in (("uniform", 0.3), ("triangular", 1)):
        law = getattr(laws, name)()
        yield name, law, 100, np.linspace(*np.ravel(law.bounds), 41), tau, {"kind": "lens"}


def measure(law, n, points, tau, cell, random) -> dict[str, float]:
    """Widths are in units of 2 · 1.96 true standard deviations, where the estimate is seen."""
    target = law.depth_density(points, tau=tau, **cell)
    shape, taus = as_cell(cell["kind"], law.d, cell.get("beta")), np.array([float(tau)])
    # The two bands share their costly part, so they are put together here as the function does.
    frames = (Frame(law.sample(n, rng=random).reshape(n, -1)) for _ in range(SAMPLES))
    noises = [depth_noise(each, points.reshape(-1, law.d), shape, taus, random) for each in frames]
    results = {}
    for name, simultaneous in (("pointwise", False), ("simultaneous", True)):
        misses = [
            simultaneous_miss(each, 0.05, random) if simultaneous else 0.05 for each in noises
        ]
        depths = [
            (each.depth, *depth_limits(each, shape, n, miss))
            for each, miss in zip(noises, misses, strict=True)
        ]
        density, lower, upper = density_from_depth(np.stack(depths, axis=1), shape, taus)[:, :, 0]
        covers, is_seen = (lower <= target) & (target <= upper), (density > 0).mean(axis=0) > 0.5
        if simultaneous:
            results["all at once"] = covers.all(axis=1).mean()
        else:
            results |= {"worst point": covers.mean(axis=0).min(), "mean": covers.mean()}
        widths = (upper - lower).mean(axis=0)[is_seen] / (3.92 * density.std(axis=0)[is_seen])
        results[f"{name} width"] = np.median(widths)
    return results


def run(_: Namespace) -> None:
    random = np.random.default_rng(1)
    data = random.normal(size=(1000, 2))
    for function in (ld.depth_density, ld.depth_density_band):
        seconds = timed(lambda function=function: function(data, tau=0.5), repeats=3).seconds
        print(f"{function.__name__} at 1,000 rows in the plane: {seconds:.2g} s")
    with ld.settings(progress=False, threads=1):
        table = {
            (name, n, cell["kind"], tau): measure(law, n, points, tau, cell, random)
            for name, law, n, points, tau, cell in cases()
        }
    print(f"Coverage of the 95% band in {SAMPLES} samples, by law, n, kind and tau:")
    print(pd.DataFrame(table).T.round(3).to_string())
