"""Drawings for lesson 03, on level sets and their components."""

import numpy as np
from matplotlib.patches import Circle

import ldtools as ld
from ldtools._core.types import Floats, Ints
from ldtools.distributions import Distribution
from ldwidgets.drawings._local_depth_parts import (
    GUIDE,
    MARKER,
    POPULATION,
    SAMPLE,
    TRUTH,
    dots,
    flood,
    label,
    legend,
    measure,
    panels,
    sketches,
)
from ldwidgets.drawings._registry import drawing


@drawing("03.levels")
def _levels(law: Distribution, levels: list[float]) -> None:
    x = ld.plot.Grid(law.bounds).points
    axes = panels(*[f"alpha = {alpha}" for alpha in levels], x="x", y="density", height=2.7)
    for ax, alpha in zip(axes, levels, strict=True):
        flood(ax, x, law.pdf(x), alpha)
    label(axes[-1], (x[0], levels[-1]), "alpha", MARKER, ha="left", va="bottom")


@drawing("03.crumbs")
def _crumbs(x: Floats, estimate: Floats, levels: Floats, counts: Ints, true_counts: Ints) -> None:
    worst = float(levels[np.argmax(counts)])
    staircase, close = panels("The staircase", f"Close up, at alpha = {worst:.4f}", y="alpha")
    staircase.plot(counts, levels, color=SAMPLE, label="estimate")
    staircase.plot(true_counts, levels, "--", color=TRUTH, label="truth")
    staircase.set(xlabel="number of pieces", xticks=range(max(counts) + 1))
    legend(staircase, "upper right")
    crossings = x[np.flatnonzero(np.diff(estimate >= worst))]
    centre = crossings[np.argmin(np.diff(crossings))] if len(crossings) > 1 else x.mean()
    close.plot(x, estimate, color=SAMPLE)
    close.fill_between(
        x, estimate, where=(estimate >= worst).tolist(), color=SAMPLE, alpha=0.25, lw=0
    )
    close.axhline(worst, color=MARKER)
    if len(crossings) > 1:
        crumb = np.array([centre + (x[1] - x[0]), worst])
        dots(close, crumb, TRUTH, markersize=16, markerfacecolor="none")
        label(close, crumb + np.array([0, 0.0005]), "a crumb")
    close.set(xlim=(centre - 0.15, centre + 0.2), ylim=(worst - 0.002, worst + 0.002))
    close.set(xlabel="x", ylabel="estimate")


@drawing("03.joining")
def _joining() -> None:
    cases = {
        "Within tau/2: joined": (0.42, (0.0, 0.08), "the dip is too narrow to trust"),
        "Within tau, disc empty: joined": (0.85, (0.5, 0.33), "no point shows a dip"),
        "Within tau, disc not empty: no link": (0.85, (0.05, 0.14), "the dip may be real"),
    }
    axes = sketches(*cases, reach=(0.8, 0.72), height=3.1)
    for ax, (length, low, reason) in zip(axes, cases.values(), strict=True):
        ends = np.array([[-length / 2, 0], [length / 2, 0]])
        if ax is not axes[0]:
            ax.add_patch(Circle((0, 0), length / 2, fill=False, edgecolor=GUIDE, linestyle="--"))
        if ax is not axes[2]:
            ax.plot(*ends.T, color=POPULATION, linewidth=3)
        dots(ax, ends, POPULATION, markersize=11)
        dots(ax, low, GUIDE, markersize=9, markerfacecolor="white", markeredgewidth=2)
        measure(ax, (-0.5, 0.52), (0.5, 0.52))
        label(ax, (0, 0.6), "tau")
        label(ax, (0, -0.6), reason)
    for side in (-1, 1):
        label(axes[0], (0.21 * side, -0.14), "high", POPULATION)
    label(axes[0], (0, 0.21), "low", GUIDE)


@drawing("03.components")
def _components(result: ld.LevelSet) -> None:
    staircase, picture = panels(
        "The staircase, after joining", f"The set at alpha = {result.alpha}"
    )
    ld.plot.component_counts(result.family, alpha=result.alpha, ax=staircase)
    staircase.set_xlim(-0.2, 4.2)
    ld.plot.level_set(result, ax=picture).set(xlabel="x", ylabel="estimate")


@drawing("03.slopes")
def _slopes() -> None:
    slopes = {"Steep: the edge hardly moves": 1.5, "Nearly flat: it moves far": 0.2}
    x, error = np.array([-1, 1]), 0.15
    for ax, slope in zip(
        panels(*slopes, x="x", y="density", height=2.7), slopes.values(), strict=True
    ):
        ax.plot(x, slope * x, color=TRUTH, linewidth=2, label="truth")
        ax.plot(x, slope * x + error, color=SAMPLE, linewidth=2, label="estimate")
        ax.axhline(0, color=MARKER)
        ax.vlines([-error / slope, 0], -0.3, 0, color=GUIDE, linestyle=":")
        measure(ax, (-error / slope, -0.3), (0, -0.3))
        label(ax, (0.05, -0.3), "shift of the edge", ha="left")
        measure(ax, (0.12, 0.12 * slope), (0.12, 0.12 * slope + error))
        ax.set(xlim=(-1, 1), ylim=(-0.42, 0.5), xticks=[])
        ax.set_yticks([0], ["alpha"])
    label(ax, (0.16, 0.11), "error", ha="left")
    legend(ax)
