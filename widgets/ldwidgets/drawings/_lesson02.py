"""Drawings for lesson 02, on the limit of a small window."""

import numpy as np
from matplotlib.patches import Circle, Polygon

import ldtools as ld
from ldtools._core.types import Floats
from ldtools.distributions import Distribution
from ldwidgets.drawings._local_depth_parts import (
    DATA,
    GUIDE,
    MARKER,
    POPULATION,
    SAMPLE,
    TRUTH,
    cross,
    dots,
    label,
    legend,
    measure,
    panels,
    sketches,
)
from ldwidgets.drawings._registry import drawing


@drawing("02.sinking")
def _sinking(law: Distribution, taus: list[float]) -> None:
    x = ld.plot.Grid(law.bounds).points
    left, right = panels("The density", "Its local depth", x="x", y="density")
    left.plot(x, law.pdf(x), color=TRUTH)
    for tau, shade in zip(taus, np.linspace(0.3, 1, len(taus)), strict=True):
        right.plot(x, law.local_depth(x, tau=tau), c=POPULATION, alpha=shade, label=f"tau = {tau}")
    right.set(ylabel="local depth", xlim=(x[0] - 1.5, None))
    legend(right)


@drawing("02.triangle")
def _triangle() -> None:
    line, plane = panels("Two pairs that cover x", "Each pair is one point (a, b)")
    plane.add_patch(Polygon([(0, 0), (1, 0), (0, 1)], facecolor=(MARKER, 0.2), edgecolor=MARKER))
    pairs = ((0.25, 0.5, 0.62, MARKER, "counts"), (0.8, 0.6, 0.2, GUIDE, "too long"))
    for a, b, row, color, verdict in pairs:
        for end, name in ((-a, "$a$"), (b, "$b$")):
            measure(line, (0, row), (0.93 * end, row), color)
            label(line, (end / 2, row + 0.07), name, color)
        dots(line, [(-a, row), (b, row)], color)
        label(line, (b + 0.07, row), verdict, color, ha="left")
        dots(plane, (a, b), color)
        label(plane, (a, b - 0.1), verdict, color)
    line.axvline(0, color=TRUTH, linewidth=1)
    line.set(xlim=(-1.1, 1.1), ylim=(0, 0.9), yticks=[])
    line.set_xticks([-1, 0, 1], [r"$x - \tau$", "$x$", r"$x + \tau$"])
    label(plane, (0.33, 0.14), r"area $\tau^2/2$")
    label(plane, (0.42, 0.88), r"$a + b = \tau$", MARKER)
    plane.set(xlim=(0, 1.15), ylim=(0, 1.1), aspect="equal", xlabel="$a$", ylabel="$b$")
    for axis in (plane.xaxis, plane.yaxis):
        axis.set_ticks([0, 1], ["0", r"$\tau$"])


@drawing("02.limit")
def _limit(law: Distribution, x: Floats, curves: dict[float, Floats]) -> None:
    axes = panels(*[f"tau = {tau}" for tau in curves], x="x", y="density", height=2.8)
    for ax, curve in zip(axes, curves.values(), strict=True):
        ax.plot(x, law.pdf(x), color=TRUTH, linewidth=3.5, label="$f$")
        ax.plot(x, curve, color=POPULATION, linewidth=2, label=r"$f_\tau$")
    legend(axes[0])


@drawing("02.room")
def _room() -> None:
    titles = "Room for $X_1$", "Given $X_1$, room for $X_2$", "Half the tau: a quarter of each"
    axes = sketches(*titles, reach=(1.2, 1.1), height=3)
    ticks = np.linspace(-1, 1, 400)
    second = ticks + 1j * ticks[:, None]
    for ax, tau in zip(axes, (1, 1, 0.5), strict=True):
        fill = (POPULATION, 0.15 * (ax is not axes[1]))
        ax.add_patch(Circle((0, 0), tau, facecolor=fill, edgecolor=GUIDE, linestyle="--"))
        first = -0.35 * tau
        dots(ax, (first, 0))
        label(ax, (first - 0.08, -0.17), "$X_1$")
        cross(ax)
        if ax is not axes[0]:
            length = np.abs(second - first)
            slack = np.minimum(length - np.maximum(-first, np.abs(second)), tau - length)
            ax.contourf(ticks, ticks, slack, [0, 1], colors=[MARKER], alpha=0.35)
    measure(axes[0], (0, 0), (0.8, 0.6))
    label(axes[0], (0.3, 0.45), "tau")
    label(axes[0], (0.05, -0.17), "$x$")


@drawing("02.errors")
def _errors(law: Distribution, *, n: int, taus: list[float]) -> None:
    x = ld.plot.Grid(law.bounds, size=300).points
    random = np.random.default_rng(0)
    samples = [law.sample(n, rng=random) for _ in range(5)]
    axes = panels(*[f"tau = {tau}" for tau in taus], x="x", y="density", height=3.4)
    for ax, tau in zip(axes, taus, strict=True):
        curves = np.transpose([ld.depth_density(sample, x, tau=tau) for sample in samples])
        ax.plot(x, curves, color=SAMPLE, lw=0.7, alpha=0.7)[0].set_label(r"$f_{\tau,n}$, 5 samples")
        ax.plot(x, law.pdf(x), color=TRUTH, linewidth=3, label="$f$")
        ax.plot(x, law.depth_density(x, tau=tau), color=POPULATION, linewidth=2, label=r"$f_\tau$")
        ax.set_ylim(0, max(0.4, 1.03 * curves.max()))
    legend(axes[-1])


@drawing("02.bias")
def _bias() -> None:
    shapes = {
        "On a slope: gain and loss cancel": (0.45, 0),
        "At a peak: loss on both sides": (0, -0.4),
    }
    x = np.linspace(-1.3, 1.3, 261)
    is_near = np.abs(x) <= 1
    axes = panels(*shapes, y="density", height=2.7)
    for ax, (slope, bend) in zip(axes, shapes.values(), strict=True):
        density = 1 + slope * x + bend * x**2
        for side, color, word in ((-1, MARKER, "loss"), (1, POPULATION, "gain")):
            part = is_near & (side * (density - 1) > 0)
            ax.fill_between(x, density, 1, where=part.tolist(), color=color, alpha=0.25, lw=0)
            for place in (-0.8, 0.8):
                if side * (slope * place + bend * place**2) > 0:
                    label(ax, (place, 1 + 0.11 * side), word, color)
        ax.plot(x, density, color=TRUTH, linewidth=2)
        ax.plot([-1, 1], [1, 1], "--", color=GUIDE)
        cross(ax, (0, 1))
        ax.set_xticks([-1, 0, 1], [r"$x - \tau$", "$x$", r"$x + \tau$"])
        ax.set_yticks([1], ["$f(x)$"])
        ax.set_ylim(0.3, 1.6)


@drawing("02.band")
def _band(law: Distribution, x: Floats, bands: dict[float, ld.DensityBand]) -> None:
    axes = panels(*[f"tau = {tau}" for tau in bands], x="x", y="density")
    for ax, (tau, band) in zip(axes, bands.items(), strict=True):
        ax.fill_between(x, band.lower, band.upper, color=SAMPLE, alpha=0.3, lw=0, label="95% band")
        ax.plot(x, law.pdf(x), color=TRUTH, label="$f$")
        target = law.depth_density(x, tau=tau)
        ax.plot(x, target, color=POPULATION, linewidth=2, label=r"$f_\tau$")
        misses = x[(target < band.lower) | (target > band.upper)]
        ax.plot(misses, np.full(len(misses), -0.015), "s", ms=4, color=MARKER, label="a miss")
        ax.set_ylim(-0.03, 0.4)
    legend(axes[0])


@drawing("02.needle")
def _needle() -> None:
    triangles = {
        "Small by its longest edge": [(-0.3, -0.2), (0.3, -0.2), (0, 0.4)],
        "The same area, but no corner is near x": [(-1.5, -0.12), (-1.5, 0), (1.5, 0.06)],
    }
    axes = sketches(*triangles, reach=(1.7, 0.72), height=2.2)
    for ax, corners in zip(axes, triangles.values(), strict=True):
        ax.add_patch(Circle((0, 0), 0.68, fill=False, edgecolor=GUIDE, linestyle="--"))
        ax.add_patch(Polygon(corners, facecolor=(MARKER, 0.2), edgecolor=MARKER))
        dots(ax, corners, DATA, markersize=5)
        cross(ax)
