"""The drawings of lesson 06: the cluster tree, pruning, and the test of a dip."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.patches import Circle
from scipy.spatial.distance import cdist

import ldtools as ld
from ldtools._core.types import Floats, Ints
from ldtools._core.wording import counted
from ldtools.modes.clustering import Clustering
from ldtools.modes.tree import ClusterTree
from ldtools.plot import COLORS, component_colors
from ldwidgets.drawings._landscapes import SADDLE, SIZE, arrow, figure, label, matched_labels
from ldwidgets.drawings._registry import drawing

# The library's six colours, and then more, so that no two pieces of a ring look alike.
_PALETTE = np.vstack([component_colors(np.arange(6)), colormaps["tab20b"](np.arange(0, 20, 3))])


def _paint(ax: Axes, data: Floats, colors: Ints, labels: Ints | None = None) -> None:
    """Draw each cluster in its colour, with a legend of the `labels` if they are given."""
    for color in np.unique(colors):
        members = colors == color
        name = None if labels is None else str(labels[members][0])
        ax.plot(*data[members].T, ".", ms=4, color=_PALETTE[color % len(_PALETTE)], label=name)
    if labels is not None:
        handles, names = ax.get_legend_handles_labels()
        order = np.argsort(names)
        ax.legend(
            [handles[each] for each in order],
            [names[each] for each in order],
            loc="upper center",
            ncols=4 if len(names[0]) < 3 else 2,
            fontsize=SIZE,
            markerscale=3,
            handlelength=0.8,
            handletextpad=0.3,
            columnspacing=0.8,
            frameon=False,
        )


@drawing("06.tree")
def _tree() -> None:
    law = ld.distributions.NormalMixture([5, 3, 2.6], [-2, 0.2, 3.2], [0.4, 0.36, 0.5])
    x = np.linspace(-4.5, 5.5, 500)
    places, passes = np.sort(np.ravel(law.modes)), np.sort(np.ravel(law.saddles))
    births, merges = law.pdf(places), np.append(0, law.pdf(passes))
    left, right = figure("A density", "Its cluster tree", names=("x", "level"))
    left.plot(x, law.pdf(x), color=COLORS["truth"])
    ld.plot.points(np.column_stack([passes, merges[1:]]), ax=left, zorder=8, **SADDLE)
    for branch, (place, birth, merge) in enumerate(zip(places, births, merges, strict=True)):
        color = component_colors(branch)
        for ax in (left, right):
            ax.plot([place, place], [merge, birth], color=color, lw=4, solid_capstyle="butt")
            ax.text(place, birth + 0.008, "ABC"[branch], ha="center", fontsize=SIZE + 1)
        if branch:
            left.plot([passes[branch - 1], place], [merge, merge], ":", color=COLORS["marker"])
            right.plot([places[0], place], [merge, merge], color=COLORS["data"], lw=1)
    label(left, "B's saddle", (passes[0], merges[1]), (8, -42), COLORS["marker"])
    label(left, "C's saddle", (passes[1], merges[2]), (8, 100), COLORS["marker"])
    label(right, "B is born", (places[1], births[1]), (52, 22))
    label(right, "B merges", (places[1], merges[1]), (10, -20))
    beside = places[2] + 0.35
    arrow(right, (beside, merges[2]), (beside, births[2]), "black", arrowstyle="<->", lw=1.2)
    right.text(beside + 0.2, births[2] / 2, "persistence\nof C", fontsize=SIZE)
    left.set(ylim=(0, 0.34))
    right.set(ylim=(0, 0.34), xlim=(-3, 6.5), xticks=[], xlabel="")


@drawing("06.walk")
def _walk(heights: Floats, peak: int) -> None:
    (ax,) = figure(f"Two walks from position {peak}", height=3, names=("position", "height"))
    ax.plot(heights, "o-", color=COLORS["data"])
    lows = []
    for side in (-1, 1):
        route = np.arange(peak, len(heights) if side > 0 else -1, side)
        higher = np.flatnonzero(heights[route] > heights[peak])
        if len(higher):
            lows.append(route[np.argmin(heights[route[: higher[0]]])])
            end = (route[higher[0]] - 0.3 * side, heights[peak])
            arrow(ax, (peak, heights[peak]), end, COLORS["population"])
    for low in lows:
        is_saddle = heights[low] == heights[lows].max()
        words = "the saddle" if is_saddle else "the other low point"
        label(ax, words, (low, heights[low]), (0, -22), COLORS["marker" if is_saddle else "data"])
        if is_saddle:
            ax.plot(low, heights[low], **SADDLE)
    ax.set(ylim=(-1, None))


def _stems(tree: ClusterTree, shown: Ints, kept: Ints, ax: Axes) -> None:
    """The branches from the longest to the shortest, each joined to its parent."""
    x = np.argsort(np.argsort(-tree.persistence, kind="stable")) ** 0.6
    for branch in shown:
        is_kept, merge = branch in kept, tree.merges[branch]
        color = component_colors(np.searchsorted(kept, branch) if is_kept else -1)
        ends = [merge, tree.births[branch]]
        ax.plot(x[[branch, branch]], ends, color=color, lw=4 if is_kept else 2, zorder=3)
        if tree.parents[branch] >= 0:
            ax.plot(x[[tree.parents[branch], branch]], [merge, merge], color="silver", lw=0.7)
    ax.set(xticks=[], xlabel="", ylabel="level", ylim=(0, 1.05 * tree.births.max()))


@drawing("06.prune")
def _prune(tree: ClusterTree, threshold: float) -> None:
    pruned, every = tree.prune(threshold), np.arange(len(tree.births))
    kept = np.union1d([0], every[tree.persistence > threshold])
    whole, lengths = figure(f"The tree has {len(every)} branches", "Their lengths", height=3.1)
    _stems(tree, every, kept, whole)
    order = np.argsort(-tree.persistence, kind="stable")
    colors = component_colors(np.where(np.isin(order, kept), np.searchsorted(kept, order), -1))
    lengths.bar(every + 1, tree.persistence[order], color=colors)
    lengths.axhline(threshold, color=COLORS["marker"], lw=2)
    label(lengths, "threshold", (0.7 * len(every), threshold), (0, 14), COLORS["marker"])
    lengths.set(xlabel="branches, longest first", ylabel="persistence")

    left, right = figure("The pruned tree", counted(pruned.n_clusters, "cluster"), height=3.3)
    _stems(tree, kept, kept, left)
    ld.plot.clusters(pruned, ax=right).set_aspect("equal")
    left.margins(x=0.3)


@drawing("06.ridge")
def _ridge() -> None:
    counts = np.roll(np.random.default_rng(0).poisson(25, 30), 10)
    before, after = np.maximum.accumulate(counts), np.maximum.accumulate(counts[::-1])[::-1]
    rims = np.minimum(before, after)
    low = int(np.argmax(rims - counts))
    (ax,) = figure("A flat ridge, counted in 30 windows", height=3, names=("window", "count"))
    ax.bar(np.arange(len(counts)), counts, color="lightgrey")
    sides = [np.argmax(counts[:low]), low + np.argmax(counts[low:])]
    ax.bar(sides, counts[sides], color=COLORS["population"], label="highest on each side")
    ax.plot(sides, [rims[low]] * 2, ":", color=COLORS["marker"])
    ax.axhline(25, color=COLORS["truth"], ls="--", lw=1, label="true mean")
    arrow(ax, (low, rims[low]), (low, counts[low]), COLORS["marker"], arrowstyle="<->")
    words = f"deepest dip: {rims[low]} − {counts[low]}"
    label(ax, words, (low, rims[low] + 3), (0, 0), COLORS["marker"])
    ax.bar(low, counts[low], color=COLORS["marker"], alpha=0.5)
    ax.set(ylim=(0, 48))
    ax.legend(fontsize=SIZE, ncols=2, loc="upper center", frameon=False)


@drawing("06.floors")
def _floors(trees: Mapping[str, ClusterTree]) -> None:
    axes = figure(*trees, names=("", "level"))
    for ax, tree in zip(axes, trees.values(), strict=True):
        ld.plot.cluster_tree(tree, ax=ax)
    axes[-1].legend(loc="lower left", fontsize=SIZE)


@drawing("06.merge")
def _merge(data: Floats, radius: float) -> None:
    counts = np.sum(cdist(data, data) <= radius, axis=1)
    tree = ld.cluster_tree(data, density=counts)
    (ax,) = figure("Points in a window at each peak (star) and saddle (diamond)", height=3.3)
    ax.figure.set_figwidth(9)  # type: ignore[union-attr]
    _paint(ax, data, tree.branch_of)
    ld.plot.stars(tree.modes, ax=ax)
    for branch, peak in enumerate(tree.modes):
        ax.add_patch(Circle(tuple(peak), radius, fill=False, lw=1.5, zorder=5))
        label(
            ax,
            f"peak {chr(65 + branch)}: {tree.births[branch]:.0f}",
            peak,
            (25 * (1 - 2 * (branch // 2)), 68),
        )
        if tree.parents[branch] >= 0:
            # Counts tie, so take the row at the saddle's height that is nearest to both sides.
            rows = data[counts == tree.merges[branch]]
            sides = (data[tree.branch_of == each] for each in (branch, tree.parents[branch]))
            saddle = rows[np.argmin(sum(cdist(rows, side).min(axis=1) for side in sides))]
            ax.plot(*saddle, zorder=6, **SADDLE)
            ring = Circle(
                tuple(saddle), radius, fill=False, color=COLORS["marker"], lw=1.5, ls="--"
            )
            ax.add_patch(ring).set_zorder(5)
            label(ax, f"saddle: {tree.merges[branch]:.0f}", saddle, (0, -62), COLORS["marker"])
    ax.set(aspect="equal", ylim=(-2.1, 2.1))


@drawing("06.strip")
def _strip(data: Floats, *, hill: float, border: float, width: float) -> None:
    (ax,) = figure("Points in two strips of the same width", height=3.3)
    ax.figure.set_figwidth(9)  # type: ignore[union-attr]
    ld.plot.points(data, ax=ax)
    strips = ("across B", hill, "black"), ("along the border", border, COLORS["marker"])
    for name, middle, color in strips:
        inside = data[np.abs(data[:, 0] - middle) <= width / 2]
        ax.axvspan(middle - width / 2, middle + width / 2, color=color, alpha=0.13, lw=0)
        ax.plot(*inside.T, ".", ms=6, color=color, zorder=4)
        label(ax, f"{name}: {len(inside)}", (middle, -1.8), (0, 0), color)
    ax.set(aspect="equal", ylim=(-2.1, 2.1))


@drawing("06.methods")
def _methods(results: Mapping[str, Clustering], groups: Ints) -> None:
    titles = [f"{name}: {counted(each.n_clusters, 'cluster')}" for name, each in results.items()]
    # The last panel takes its colours from the groups, and each other one from its neighbour.
    for ax, result in reversed(list(zip(figure(*titles), results.values(), strict=True))):
        groups = matched_labels(result.labels, groups)
        _paint(ax, result.data, groups)
        ld.plot.stars(result.modes, ax=ax, ms=13).set_aspect("equal")


@drawing("06.penguins")
def _penguins(penguins: pd.DataFrame, results: Mapping[str, Clustering]) -> None:
    bills = penguins[["bill_length_mm", "bill_depth_mm"]].to_numpy()
    species = pd.factorize(penguins["species"], sort=True)[0]
    first, *others = figure("species", *results, names=("bill length (mm)", "bill depth (mm)"))
    _paint(first, bills, species, penguins["species"].to_numpy())
    for ax, result in zip(others, results.values(), strict=True):
        _paint(ax, bills, matched_labels(result.labels, species), result.labels)
    for ax in (first, *others):
        ax.set(ylim=(12.5, 24.5))
