"""Confidence intervals for fitted sets: how often they cover, how wide they are, and their time.

The constants were chosen on the normal, gamma(4) and t(3) laws on the line and on a normal law in
the plane. None of those is used here.
"""

import warnings
from argparse import Namespace
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, stats

import ldtools as ld
from benchmarks.measure import mean_and_error, timed

LINE = {"lognormal": stats.lognorm(0.5), "Gumbel": stats.gumbel_r(), "Cauchy": stats.cauchy()}
LINE_SAMPLES = {200: 100, 1000: 60, 5000: 50}
PLANE_SAMPLES = {200: 100, 1000: 60, 5000: 35}
METHODS = ("auto", "subsampling", "bootstrap")


class Skewed:
    """A lognormal column and a Gumbel one."""

    def pdf(self, x):
        return LINE["lognormal"].pdf(x[..., 0]) * LINE["Gumbel"].pdf(x[..., 1])

    def rvs(self, n, random_state):
        return np.column_stack([LINE[k].rvs(n, random_state) for k in ("lognormal", "Gumbel")])


PLANE = {
    "skewed": (Skewed(), [np.exp(-0.25), 0]),
    "Cauchy": (stats.multivariate_t(shape=[[2, 0.7], [0.7, 1]], df=1), [0, 0]),
}


class Truth(NamedTuple):
    alpha: float
    mass: float
    center: Any
    root: Any


def on_line(law) -> Truth:
    """The level set at 0.4 of the peak, which is also a shorth and a modal interval."""
    mode = optimize.minimize_scalar(lambda x: -law.pdf(x), bounds=law.ppf([0.01, 0.9])).x
    alpha = 0.4 * law.pdf(mode)
    a, b = (optimize.brentq(lambda x: law.pdf(x) - alpha, mode, mode + far) for far in (-20, 20))
    return Truth(alpha, law.cdf(b) - law.cdf(a), (a + b) / 2, (b - a) / 2)


def in_plane(law, mode, is_round: bool = False) -> Truth:
    """The best ellipse or circle at 0.3 of the peak, by quadrature."""
    radii, weights = (np.array(np.polynomial.legendre.leggauss(30)) + np.c_[[1, 0]]) / 2
    angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    disc = radii[:, None, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    alpha = 0.3 * float(law.pdf(np.array(mode, dtype=float)))

    def at(v) -> Truth:
        root = v[2] * np.eye(2) if is_round else np.array([[v[2], v[4]], [v[4], v[3]]])
        height = 2 * (weights * radii) @ law.pdf(v[:2] + disc @ root).mean(axis=1)
        return Truth(alpha, np.pi * np.linalg.det(root) * height, v[:2], root)

    def loss(v) -> float:
        return alpha * np.pi * np.linalg.det(at(v).root) - at(v).mass

    return at(optimize.minimize(loss, [*mode, 0.6, 1, 0], tol=1e-9).x)


def fitters(truth: Truth) -> dict[str, Any]:
    return {
        "best interval": lambda x: ld.excess_mass_intervals(x, truth.alpha),
        "shorth": lambda x: ld.shorth(x, share=truth.mass),
        "modal interval": lambda x: ld.modal_interval(x, 2 * truth.root),
        "ellipse": lambda x: ld.excess_mass_ellipsoid(x, truth.alpha),
        "circle": lambda x: ld.excess_mass_sphere(x, truth.alpha),
        "least ellipse": lambda x: ld.min_volume_ellipsoid(x, k=round(truth.mass * len(x))),
    }


def judge(fit, truth: Truth, method: str, seed: int) -> tuple[dict[str, float], Any, Any]:
    """The share of coordinates covered, by what is asked; the centre's widths; and its errors."""

    def covered(limits, value) -> float:
        return np.mean((limits[0] <= value) & (value <= limits[1]))

    with warnings.catch_warnings(record=True, action="always") as caught:
        low, high = fit.center_interval(method=method, rng=seed)
        shares = {"centre": covered((low, high), truth.center)}
        if np.ndim(truth.root) == 0:
            ends = truth.center + np.array([-truth.root, truth.root])
            shares["ends"] = covered(fit.ends_interval(method=method, rng=seed), ends)
        else:
            axes = np.linalg.eigvalsh(truth.root)[::-1]
            shares["axes"] = covered(fit.semi_axes_interval(method=method, rng=seed), axes)
        if method == "auto" and np.ndim(truth.root):
            edge = ld.ConfidenceEllipsoid(truth.center, truth.root).outline()
            inner, outer = fit.bounds(rng=seed)
            shares["region"] = fit.center_region(rng=seed).contains(truth.center)[0]
            shares["band"] = outer.contains(edge).all() and not inner.contains(edge).any()
    if method == "auto":
        shares["warns"] = bool(caught)
    center = fit.intervals.mean() if hasattr(fit, "intervals") else fit.center
    return shares, np.ravel(high - low), np.ravel(center - truth.center)


def report(label: str, results: list[Any], samples: int) -> None:
    """The ideal width is twice the 95% quantile of the error, over these same samples."""
    shares, widths, errors = zip(*results, strict=True)
    picks = np.random.default_rng(0).integers(len(results), size=(300, len(results)))
    picks[0] = np.arange(len(results))
    ideals = 2 * np.quantile(np.abs(errors)[picks], 0.95, axis=1, method="median_unbiased")
    ratios = (np.array(widths)[picks].mean(axis=1) / ideals).mean(axis=1)
    parts = [f"{key} {mean_and_error([[each[key]] for each in shares])}" for key in shares[0]]
    width = f"width {ratios[0]:.2f} ± {ratios.std():.2f}"
    print(f"{label}: {'; '.join(parts)}; {width}; {len(results)} of {samples} samples", flush=True)


def study(name, law, truth: Truth, kind: str, n: int, samples: int, methods=("auto",)) -> None:
    results: dict[str, list[Any]] = {method: [] for method in methods}
    streams = np.random.default_rng([n, *f"{name}{kind}".encode()]).spawn(samples)
    for seed, rng in enumerate(streams):
        with warnings.catch_warnings(action="ignore", category=ld.ScaleWarning):
            fit = fitters(truth)[kind](law.rvs(n, random_state=rng))
        for method in methods:
            try:
                results[method].append(judge(fit, truth, method, seed))
            except ValueError as error:
                if "too few" not in str(error).lower():
                    raise
    for method in methods:
        report(f"{name}, {kind}, n = {n:,}, {method}", results[method], samples)


def time_against_one_fit() -> None:
    law, mode = PLANE["skewed"]
    data, fit = law.rvs(1000, np.random.default_rng(0)), fitters(in_plane(law, mode))["ellipse"]
    once, both = timed(lambda: fit(data)), timed(lambda: fit(data).center_interval())
    seconds = both.seconds - once.seconds
    print(f"An interval at n = 1,000: {seconds:.2g} s, or {seconds / once.seconds:.1f} fits")


def study_the_plane() -> None:
    for name, (law, mode) in PLANE.items():
        truth = in_plane(law, mode)
        for n, samples in PLANE_SAMPLES.items():
            methods = METHODS if (name, n) == ("skewed", 200) else ("auto",)
            study(name, law, truth, "ellipse", n, samples, methods)
    law, mode = PLANE["skewed"]
    study("skewed", law, in_plane(law, mode), "least ellipse", 300, 60)
    study("skewed", law, in_plane(law, mode, is_round=True), "circle", 300, 60)


def study_the_line() -> None:
    for name, law in LINE.items():
        for n, samples in LINE_SAMPLES.items():
            study(name, law, on_line(law), "best interval", n, samples, METHODS)
            for kind in ("shorth", "modal interval") if n != 1000 else ():
                study(name, law, on_line(law), kind, n, samples)


def run(_: Namespace) -> None:
    time_against_one_fit()
    with ld.settings(progress=False, threads=1):
        study_the_plane()
        study_the_line()
