"""Drawings for the project that rebuilds Figure 1 of Verdinelli and Wasserman."""

from collections.abc import Callable, Mapping

import matplotlib.pyplot as plt
import numpy as np

import ldtools as ld
from ldtools._core.types import Floats
from ldtools.plot import COLORS
from ldwidgets.drawings._registry import drawing


@drawing("P3.figure")
def _the_four_panels(data: Floats) -> None:
    result = ld.mode_diagram(data)
    _, axes = plt.subplots(2, 2, figsize=(9, 5.6), layout="constrained")
    points, diagram, histogram, clusters = axes.flat
    points.plot(*data.T, ".", color=COLORS["data"])
    points.set(title="The data", xlabel="x", ylabel="y", aspect="equal")

    heights = np.linspace(result.density.min(), result.density.max(), 200)
    diagram.plot(result.density, result.delta, ".", color=COLORS["data"])
    diagram.plot(heights, result.threshold(heights), color=COLORS["marker"], label="threshold")
    modes = result.density[result.is_mode], result.delta[result.is_mode]
    diagram.plot(*modes, "*", markersize=13, color=COLORS["sample"], label="modes")
    diagram.set(title="The mode diagram", xlabel="density", ylabel="delta")
    diagram.set_ylim(0, 1.1 * result.delta.max())
    diagram.legend(loc="upper center", fontsize=11)

    histogram.hist(result.delta, bins=50, log=True, color=COLORS["data"])
    histogram.set(title="The histogram of delta", xlabel="delta", ylabel="rows (log scale)")
    clusters.scatter(*data.T, s=10, c=ld.plot.component_colors(result.labels))
    clusters.set(title="The clusters", xlabel="x", ylabel="y", aspect="equal")


@drawing("P3.parents")
def _arrows_to_the_parents() -> None:
    places, heights, parents = [0, 1, 3, 7, 9], [2, 5, 3, 4, 1], [1, 1, 1, 1, 3]
    (ax,) = ld.plot.panels("Each arrow leads to the nearest higher row", height=3)
    ax.vlines(places, 0, heights, color=COLORS["guide"], linewidth=0.8)
    ax.plot(places, heights, "o", color=COLORS["data"])
    arrow = {"arrowstyle": "->", "color": COLORS["sample"], "linewidth": 1.6, "shrinkB": 6}
    for row, parent in enumerate(parents):
        start = places[row], heights[row]
        ax.annotate(f"row {row}", start, (6, 5), textcoords="offset points", size=11)
        if parent != row:
            ax.annotate("", (places[parent], heights[parent]), start, arrowprops=arrow)
    ax.set(xlabel="place on the line", ylabel="density", xlim=(-0.5, 10.3), ylim=(0, 6))
    ax.set_xticks(places)


@drawing("P3.laws")
def _one_sample_of_each(laws: Mapping[str, Callable[[np.random.Generator], Floats]]) -> None:
    for law, ax in zip(laws.values(), ld.plot.panels(*laws, height=2.7), strict=True):
        ax.plot(*law(np.random.default_rng(0)).T, ".", markersize=3, color=COLORS["data"])
        ax.set(xlabel="x", ylabel="y")
        ax.set_aspect("equal", "datalim")
