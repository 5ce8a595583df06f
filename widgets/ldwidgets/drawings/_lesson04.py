"""The drawings of lesson 04: the gradient flow, and two ways to climb an estimate."""

from collections.abc import Mapping

import numpy as np
from matplotlib.patches import Circle

import ldtools as ld
from ldtools._core.types import Floats
from ldtools._core.wording import counted
from ldtools.distributions import Distribution
from ldtools.modes.kernel_density import KernelDensity
from ldtools.plot import COLORS
from ldwidgets.drawings._landscapes import SADDLE, SIZE, arrow, figure, label, matched_labels, shade
from ldwidgets.drawings._registry import drawing

_WINDOW = [[-3.0, -2.8], [3.4, 3.3]]


@drawing("04.flow")
def _flow() -> None:
    law, grid = ld.distributions.wand_jones_trimodal(), ld.plot.Grid(_WINDOW, 70)
    left, right = figure("One walk uphill (darker is higher)", "Where all walks end", height=4.2)
    ld.plot.basins(grid, grid.labels(lambda points: ld.basins(law, points)), ax=right)
    for ax in (left, right):
        shade(ax, grid, law.pdf(grid.points))
        ld.plot.stars(law.modes, ax=ax)

    feet = ld.plot.Grid(_WINDOW, 14).points
    slopes = law.gradient(feet)
    (x, y), (u, v) = feet.T, (slopes / np.linalg.norm(slopes, axis=1, keepdims=True)).T
    left.quiver(x, y, u, v, color=COLORS["population"], pivot="mid", scale=24, alpha=0.6)
    (path,) = ld.gradient_flow(law, [[-2.5, -0.4]]).paths
    left.plot(*path.T, "o-", markevery=[0], ms=8, lw=3, color=COLORS["sample"])
    label(left, "start", path[0], (8, 32))
    label(left, "mode", path[-1], (0, -62))
    label(left, "uphill", feet[np.argmin(np.hypot(x - 2.4, y + 1.4))], (5, -30))

    ld.plot.points(law.saddles, ax=right, **SADDLE).set_aspect("equal")
    label(right, "saddle", law.saddles[0], (-55, 25), COLORS["marker"])
    label(right, "saddle", law.saddles[1], (60, 18), COLORS["marker"])
    for place in ([-2.1, -1.7], [2.3, 2.8], [2.3, -2.3]):
        label(right, "a basin", place, (0, 0))


@drawing("04.kernel")
def _kernel() -> None:
    data, h, x = np.array([-2.2, -1.6, -1.1, 0.9, 1.5]), 0.5, np.linspace(-4, 3.5, 400)
    (ax,) = figure("Five points, five bumps, one estimate", height=3, names=("x", "density"))
    bumps = np.array([ld.distributions.normal().pdf((x - each) / h) for each in data])
    bumps /= h * len(data)
    ax.plot(x, bumps.T, color=COLORS["guide"], lw=1)
    ax.plot(x, bumps.sum(axis=0), color=COLORS["sample"], lw=2.5)
    ld.plot.points(data, ax=ax, color="black", mew=2)
    level = bumps.max() * np.exp(-1 / 2)
    arrow(ax, (data[-1], level), (data[-1] + h, level), COLORS["marker"], arrowstyle="<->")
    label(ax, "bandwidth h", (data[-1] + h, level), (45, 28), COLORS["marker"])
    label(ax, "their sum", (-2.2, bumps.sum(axis=0)[x > -2.2][0]), (-50, 15), COLORS["sample"])
    ax.set(xlim=(-4, 3.8), ylim=(0, None))


@drawing("04.climbs")
def _climbs(estimate: KernelDensity, climbs: Mapping[str, Floats]) -> None:
    grid = ld.plot.Grid(_WINDOW)
    for ax, path in zip(figure(*climbs), climbs.values(), strict=True):
        shade(ax, grid, estimate.pdf(grid.points))
        ax.plot(*np.transpose(path), ".-", color=COLORS["sample"])
        label(ax, "start", path[0], (-50, 0))
        label(ax, "end", path[-1], (0, -45))


@drawing("04.shift")
def _shift() -> None:
    data = np.random.default_rng(0).normal([2.2, 0.6], 0.9, (45, 2))
    x, h = np.array([0.4, 0.0]), 1.0
    weights = np.exp(-np.sum((data - x) ** 2, axis=1) / (2 * h**2))
    mean = weights @ data / weights.sum()
    (ax,) = figure("One step: the larger a dot, the greater its weight")
    ax.scatter(data[:, 0], data[:, 1], s=4 + 260 * weights, color=COLORS["guide"], alpha=0.7, lw=0)
    ax.add_patch(Circle((x[0], x[1]), h, fill=False, ls="--", color=COLORS["marker"]))
    ld.plot.points([x, mean], ax=ax, color=COLORS["sample"], ms=8)
    arrow(ax, x, mean, COLORS["sample"], lw=2.5)
    arrow(ax, x, x - [h, 0], COLORS["marker"], arrowstyle="<->", lw=1)
    label(ax, "h", x - [h / 2, -0.2], (0, 0), COLORS["marker"])
    label(ax, "x", x, (0, -22), COLORS["sample"])
    label(ax, "weighted mean", mean, (-50, 75), COLORS["sample"])
    ax.set(aspect="equal", xlim=(-1.2, 4.4))


@drawing("04.bandwidths")
def _bandwidths(data: Floats, bandwidths: list[float]) -> None:
    results = [ld.mean_shift(data, bandwidth=h) for h in bandwidths]
    titles = [f"h = {each.bandwidth:g}: {counted(each.n_clusters, 'mode')}" for each in results]
    grid = ld.plot.Grid.around(data)
    for ax, result in zip(figure(*titles), results, strict=True):
        shade(ax, grid, result.estimate.pdf(grid.points))
        ld.plot.points(data, ax=ax, ms=2.5, color=COLORS["population"])
        ld.plot.stars(result.modes, ax=ax, color=COLORS["sample"], ms=14)


@drawing("04.hop")
def _hop() -> None:
    others = np.array([[1.0, 0.0], [1.2, 1.6], [0.0, -1.0], [-1.2, 0.5], [-1.3, -1.0]])
    heights, own = np.array([7, 8, 5, 3, 2]), 4
    slopes = (heights - own) / np.linalg.norm(others, axis=1)
    (ax,) = figure("One hop: each point shows its height")
    for place, height, slope in zip(others, heights, slopes, strict=True):
        ax.text(place[0], place[1], str(height), ha="center", va="center", fontsize=SIZE + 2)
        if slope > 0:
            color = COLORS["sample"] if slope == slopes.max() else COLORS["guide"]
            arrow(ax, (0, 0), place, color, shrinkA=13, shrinkB=13, lw=2.5)
            working = f"slope ({height} − {own}) / {np.linalg.norm(place):g} = {slope:g}"
            ax.text(place[0] + 0.3, place[1], working, va="center", fontsize=SIZE, color=color)
    ax.text(0, 0, str(own), ha="center", va="center", fontsize=SIZE + 2, weight="bold")
    ld.plot.points([*others, [0, 0]], ax=ax, ms=23, mfc="none", mew=1.2)
    ax.set(aspect="equal", xlim=(-1.8, 3.8), ylim=(-1.5, 2))


@drawing("04.distance")
def _distance(law: Distribution, data: Floats, bandwidth: float) -> None:
    result, draws = ld.mean_shift(data, bandwidth=bandwidth), law.sample(1500, rng=1)
    truth, found = ld.basins(law, draws), result.predict(draws)
    distance = ld.studies.distance_in_probability(truth, found)
    matched = matched_labels(found, truth)
    titles = "True basins", f"Mean shift, h = {bandwidth:g}", f"They differ on {distance:.0%}"
    left, middle, right = figure(*titles, height=3.3)
    ld.plot.points(draws, labels=truth, ax=left)
    ld.plot.points(draws, labels=matched, ax=middle)
    ld.plot.points(draws, ax=right, color="lightgrey")
    right.plot(*draws[matched != truth].T, ".", ms=4, color="black", zorder=4)
    for ax in (left, middle, right):
        ld.plot.Grid(_WINDOW).frame(ax)


@drawing("04.fountain")
def _fountain(law: Distribution, *, n: int) -> None:
    left, right = figure("The Fountain", f"{n:,} points, by their true basins", height=3.3)
    grid, data = ld.plot.Grid(law.bounds, 70), law.sample(n, rng=0)
    shade(left, grid, law.pdf(grid.points))
    ld.plot.points(data, labels=ld.basins(law, data), ax=right)
    ld.plot.stars(law.modes, ax=right)
    grid.frame(right)
