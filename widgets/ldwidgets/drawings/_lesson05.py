"""The drawings of lesson 05: delta, its law, and the mode diagram."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Wedge
from matplotlib.ticker import LogLocator

import ldtools as ld
from ldtools._core.types import Floats
from ldtools._core.wording import counted
from ldtools.modes.diagram import ModeDiagram
from ldtools.plot import COLORS
from ldwidgets.drawings._landscapes import SIZE, arrow, figure, label
from ldwidgets.drawings._registry import drawing

_DIAGRAM = {"xlabel": "density", "ylabel": "distance δ"}


@drawing("05.arrows")
def _arrows() -> None:
    places = np.array([[1, 2], [2, 2.7], [0.2, 1], [2, 1], [6, 2], [7, 2.8], [6.6, 0.9], [4.6, 1]])
    heights = np.array([9, 6, 3, 5, 8, 4, 2, 1])
    result = ld.mode_diagram(places, density=heights)
    left, right = figure("Arrows to the nearest higher point", "δ is the arrow's length")
    for row, name in enumerate("ABCDEFGH"):
        color = COLORS["sample"] if name in "AE" else COLORS["data"]
        x, y = places[row]
        left.text(x, y, f"{name} {heights[row]}", ha="center", va="center", fontsize=SIZE)
        ld.plot.points(places[[row]], ax=left, ms=27, mfc="none", mew=1.4, color=color)
        if result.parent[row] != row:
            arrow(left, places[row], places[result.parent[row]], color, shrinkA=14, shrinkB=14)
        right.plot(heights[row], result.delta[row], "o", color=color)
        right.text(heights[row] + 0.2, result.delta[row], name, fontsize=SIZE, color=color)
    label(left, f"δ = {result.delta[4]:g}", (3.8, 2.3), (0, 0), COLORS["sample"])
    left.set(aspect="equal", xlim=(-0.5, 7.7), ylim=(-0.4, 4.2))
    right.set(xlim=(0, 10), ylim=(0, 8), **_DIAGRAM)


@drawing("05.diagram")
def _diagram(data: Floats, density: Floats, delta: Floats) -> None:
    left, middle, right = figure("The data", "The mode diagram", "The histogram of δ", height=3.3)
    is_far = delta > delta.max() / 4
    ld.plot.points(data, ax=left).set_aspect("equal")
    ld.plot.stars(data[is_far], ax=left, color=COLORS["sample"])
    places = np.column_stack([density, delta])
    ld.plot.points(places, ax=middle).set(**_DIAGRAM)
    ld.plot.stars(places[is_far], ax=middle, color=COLORS["sample"]).margins(0.1)
    bins = np.linspace(0, delta.max(), 40).tolist()
    colors = [COLORS["guide"], COLORS["sample"]]
    right.hist([delta[~is_far], delta[is_far]], bins, color=colors, stacked=True, log=True)
    right.set(xlabel="distance δ", ylabel="points (log scale)", ylim=(0.5, None))
    right.yaxis.set_major_formatter("{x:g}")


@drawing("05.largest")
def _largest(data: Floats, result: ModeDiagram) -> None:
    left, close, right = figure("The three largest deltas", "Close up", "A flat cut", height=3.3)
    order = np.argsort(-result.delta)
    places = np.column_stack([result.density, result.delta])
    for ax, rows in ((left, data), (close, data), (right, places)):
        ld.plot.points(rows, ax=ax)
        ld.plot.stars(rows[order[:3]], ax=ax, color=COLORS["sample"], ms=14)
        for name, row in zip("123", order, strict=False):
            label(ax, name, rows[row], (14, 16), COLORS["sample"])
    missed = next(row for row in np.argsort(-result.residuals) if row not in order[:3])
    for ax, place, offset in ((close, data[missed], (0, -55)), (right, places[missed], (-42, -14))):
        label(ax, "missed", place, offset)
        ax.plot(*place, "o", color="black", mec="white", ms=9, zorder=6)
    close.set(xlim=(-0.6, 1.6), ylim=(-1.1, 1.1), aspect="equal")
    right.axhline(np.sqrt(result.delta[order[2:4]].prod()), color=COLORS["marker"], lw=2)
    right.set(xscale="log", yscale="log", **_DIAGRAM)
    right.margins(0.12)
    left.set_aspect("equal")


@drawing("05.ball")
def _ball() -> None:
    left, right = figure("On a slope, half of the ball is higher", "At a mode, none of it is")
    data = np.random.default_rng(0).uniform([-2.4, -1.6], [2.4, 1.6], (80, 2))
    data = data[(np.hypot(*data.T) > 1.05) | (data[:, 0] < -0.3)]
    left.add_patch(Wedge((0, 0), 1, -90, 90, color=COLORS["sample"], alpha=0.25, lw=0))
    for place in np.arange(-2, 2.1):
        left.axvline(place, color="lightgrey", zorder=0)
    ld.plot.points(data, ax=left)
    ld.plot.points(data[data[:, 0] > 0], ax=left, color=COLORS["sample"], ms=6)
    arrow(left, (1.2, -1.35), (2.2, -1.35), "black")
    label(left, "uphill", (0.75, -1.35), (0, 0))
    label(left, "no point here,\nso δ > r", (0.5, 0.35), (72, 40), COLORS["sample"])
    lower = np.random.default_rng(1).uniform(-0.75, 0.75, (14, 2))
    ld.plot.points(np.vstack([data, lower[np.hypot(*lower.T) > 0.3]]), ax=right)
    for radius in (0.5, 1.5, 2, 2.5):
        right.add_patch(Circle((0, 0), radius, fill=False, color="lightgrey", zorder=0))
    for start in np.array([[2.2, 0], [-2.2, 0]]):
        arrow(right, start, 0.6 * start, "black")
    label(right, "uphill", (1.8, 0.25), (0, 0))
    for ax in (left, right):
        ax.add_patch(Circle((0, 0), 1, fill=False, color=COLORS["marker"], lw=2))
        ax.plot(0, 0, "o", color="black", ms=8)
        arrow(ax, (0, 0), (0.71, -0.71), COLORS["marker"], lw=1.2)
        ax.text(0.42, -0.33, "r", fontsize=SIZE + 1, color=COLORS["marker"])
        ax.text(-0.25, 0.08, "x", fontsize=SIZE + 1)
        ax.set(aspect="equal", xlim=(-2.4, 2.4), ylim=(-1.6, 1.6))


@drawing("05.exponential")
def _exponential(values: Floats) -> None:
    (ax,) = figure(f"E in {counted(len(values), 'sample')}", height=2.8, names=("E", "density"))
    ax.hist(values, bins=np.arange(0, 7, 0.25).tolist(), density=True, color="lightgrey")
    t = np.linspace(0, 7)
    ax.plot(t, np.exp(-t), color=COLORS["truth"], label="standard exponential")
    ax.legend(fontsize=SIZE)


@drawing("05.threshold")
def _threshold(result: ModeDiagram) -> None:
    left, right = figure(counted(result.n_clusters, "cluster"), "The diagram on log-log axes")
    ld.plot.clusters(result, ax=left).set_aspect("equal")
    ld.plot.mode_diagram(result, ax=right)
    middle = np.sqrt(result.density.max() * np.quantile(result.density, 0.3))
    line = np.exp(result.intercept) * middle**result.slope
    top = result.threshold([middle])[0]
    arrow(right, (middle, line), (middle, top), "black", arrowstyle="<->", lw=1.2)
    label(right, "m scales", (middle, np.sqrt(line * top)), (-38, 8))
    label(right, "the line", (middle, line), (-30, -35), COLORS["data"])
    label(right, "threshold", (middle, top), (15, 25), COLORS["marker"])


@drawing("05.noise")
def _noise(result: ModeDiagram) -> None:
    left, right = figure("Two of the three columns", counted(result.n_clusters, "mode"))
    ld.plot.clusters(result, ax=left).set_aspect("equal")
    ld.plot.mode_diagram(result, ax=right)


@drawing("05.views")
def _views(data: Floats) -> None:
    axes = figure("Columns 1 and 2", "Columns 3 and 4", "The widest view", height=3.2)
    centred = data - data.mean(axis=0)
    widest = centred @ np.linalg.svd(centred, full_matrices=False)[2][:2].T
    for ax, view in zip(axes, (data[:, :2], data[:, 2:4], widest), strict=True):
        ld.plot.points(view, ax=ax).set_aspect("equal", "datalim")
    axes[1].set(xlabel="x3", ylabel="x4")
    axes[2].set(xlabel="direction of most spread", ylabel="next most")


def _ranked_scores(result: ModeDiagram, ax: Axes) -> None:
    scores = np.sort(result.residuals / result.scale)[::-1][:20]
    ranks = np.arange(1, len(scores) + 1)
    colors = np.where(ranks <= result.n_clusters, COLORS["sample"], COLORS["guide"])
    first, *_ = ax.bar(ranks, scores, color=colors.tolist())
    first.set(facecolor="white", edgecolor=COLORS["sample"], hatch="///")
    label(ax, "its δ is a convention", (1.4, 0.93 * scores[0]), (85, 0))
    ax.axhline(result.m, color=COLORS["marker"], lw=2)
    label(ax, f"m = {result.m:g}", (17, result.m), (0, 14), COLORS["marker"])
    ax.set(xlabel="rank", ylabel="score", xticks=[1, 5, 10, 15, 20])


@drawing("05.scores")
def _scores(result: ModeDiagram) -> None:
    columns = counted(result.data.shape[1], "column")
    left, right = figure(f"The diagram of all {columns}", "The 20 highest scores")
    top = result.density.max()
    if (spread := 1 - result.density.min() / top) > 0.05:
        ld.plot.mode_diagram(result, ax=left)
    else:  # An axis fitted to these densities would hide that they are all alike.
        ld.plot.points(np.column_stack([result.density, result.delta]), ax=left)
        left.set(xscale="log", yscale="log", xlim=(0.28 * top, 1.15 * top), ylabel="distance δ")
        left.xaxis.set_minor_formatter("")
        left.yaxis.set_minor_formatter("{x:g}")
        alike = f"all the densities are\nwithin {100 * spread:.1g}% of the highest"
        label(left, alike, (0.98 * top, np.median(result.delta)), (-130, 30))
    # Densities in many columns are tiny, so the ticks give them as shares of the highest.
    least = left.get_xlim()[0] / top
    ticks = LogLocator(subs=(1, 2, 3, 5, 7) if least > 0.1 else (1,)).tick_values(least, 1)
    shares = np.array([share for share in ticks if least <= share <= 1])
    left.set_xticks(top * shares, [f"{share:g}" for share in shares])
    left.set_xlabel("density, as a share of the highest")
    left.yaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5)))
    left.yaxis.set_major_formatter("{x:g}")
    _ranked_scores(result, right)
