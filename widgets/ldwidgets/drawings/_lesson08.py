"""Drawings for lesson 08: the excess-mass ellipsoid."""

from collections.abc import Mapping
from string import ascii_uppercase
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

import ldtools as ld
from ldtools._core.types import Floats
from ldtools.asymptotics import PopulationEllipsoid
from ldwidgets.drawings._profit_marks import (
    DATA,
    GUIDE,
    MARKER,
    POPULATION,
    SAMPLE,
    TEXT_SIZE,
    TRUTH,
    labelled_panels,
    legend,
    measure,
    point_out,
    write,
)
from ldwidgets.drawings._registry import drawing

_TURN = np.linspace(0, 2 * np.pi, 200)
_CIRCLE = np.column_stack([np.cos(_TURN), np.sin(_TURN)])
# Points for the pencil through (±1, ±1) to sweep over, in the order in which it meets them.
_PENCIL_POINTS = np.array(
    [[-1.75, 0.3], [0.3, 1.12], [1.4, -0.5], [-0.4, -1.55], [-0.2, 2.1], [0.3, -0.2], [1.5, 1.6]]
)


def _plane(*titles: str, height: float = 3.4) -> list[Axes]:
    axes = labelled_panels(*titles, x="$x_1$", y="$x_2$", height=height)
    for ax in axes:
        ax.set_aspect("equal")
    return axes


def _plane_and_profit(*titles: str, along: str) -> list[Axes]:
    plane, profit = labelled_panels(*titles, x="$x_1$", y="$x_2$", height=3.8)
    plane.set_aspect("equal")
    profit.set_xlabel(along)
    profit.set_ylabel("profit", fontsize=TEXT_SIZE)
    return [plane, profit]


@drawing("08.sample")
def _sample(data: Floats, truth: PopulationEllipsoid) -> None:
    (ax,) = _plane(f"{len(data)} points, and the true level set")
    ld.plot.points(data, ax=ax)
    ax.plot(*truth.outline().T, "--", color=TRUTH)


@drawing("08.ellipse")
def _ellipse() -> None:
    (ax,) = _plane("An ellipse, and a point outside it", height=3.6)
    long, short = 2 * np.array([0.94, 0.34]), np.array([-0.34, 0.94])
    rim = _CIRCLE @ [long, short]
    ax.fill(*rim.T, color=SAMPLE, alpha=0.25)
    ax.plot(*rim.T, color=SAMPLE)
    ax.plot(*(1.5 * rim).T, "--", color=GUIDE)
    for axis, name, offset in ((long, "$r_1$", (0, 0.22)), (short, "$r_2$", (-0.22, -0.05))):
        measure(ax, (0, 0), tuple(axis))
        write(ax, name, tuple(axis / 2 + offset))
    outside = 1.5 * rim[162]
    ax.plot(*np.transpose([[0, 0], outside]), "o", color=MARKER)
    write(ax, r"$\mu$", (0, -0.25), MARKER)
    write(ax, "$x$", tuple(outside + np.array([0.2, -0.15])), MARKER)
    point_out(ax, "$q = 1$", tuple(rim[125]), (-1.9, -2), SAMPLE)
    point_out(ax, "1.5 times as wide: $q = 2.25$", tuple(1.5 * rim[60]), (-1, 2), DATA)
    ax.set(xlim=(-3.4, 3.4), ylim=(-2.3, 2.3))


@drawing("08.magnify")
def _magnify(data: Floats, alpha: float) -> None:
    plane, profit = _plane_and_profit("One shape, magnified", "Each size", along="points held, $k$")
    center, root = data.mean(axis=0), np.linalg.cholesky(np.cov(data.T))
    reach = np.linalg.norm(np.linalg.solve(root, (data - center).T), axis=0)
    order, counts = reach.argsort(), np.arange(1, len(data) + 1)
    profits = counts / len(data) - alpha * np.pi * np.linalg.det(root) * reach[order] ** 2
    ld.plot.points(data, ax=plane)
    profit.plot(counts, profits, ".", color=DATA)
    profit.axhline(0, color=GUIDE, linewidth=1)
    shown = (4, POPULATION), (int(profits.argmax()) + 1, SAMPLE), (int(0.85 * len(data)), MARKER)
    for k, color in shown:
        plane.plot(*(center + reach[order[k - 1]] * _CIRCLE @ root.T).T, color=color)
        plane.plot(*data[order[k - 1]], "o", color=color, markersize=8)
        profit.plot(k, profits[k - 1], "o", color=color, markersize=9)
        write(profit, f"$k$ = {k}", (k + 2, profits[k - 1] + 0.07), color)
    profit.set_ylim(-0.45, 0.28)


@drawing("08.fits")
def _fits(fits: Mapping[str, Any], truth: PopulationEllipsoid) -> None:
    titles = [f"{name}: {fit.excess_mass:.3f}" for name, fit in fits.items()]
    for ax, fit in zip(_plane(*titles, height=2.9), fits.values(), strict=True):
        ld.plot.fitted_set(fit, ax=ax).set(xlim=(-2.5, 2.5), ylim=(-2.5, 2.5))
        ax.plot(*truth.outline().T, "--", color=TRUTH)


@drawing("08.staircase")
def _staircase(best: Any) -> None:
    title, shifts = "The profit as the best ellipse slides", np.linspace(-1, 1, 801)
    (ax,) = labelled_panels(title, x="shift along $x_1$", y="profit", height=2.8)
    shares = np.array([best.contains(best.data - [shift, 0]).mean() for shift in shifts])
    ax.plot(shifts, shares - best.alpha * best.volume, color=SAMPLE)
    point_out(ax, "the summit", (0, best.excess_mass), (0.5, 0.9 * best.excess_mass))


@drawing("08.pins")
def _pins() -> None:
    angles = {3: [20, 140, 260], 4: [35, 130, 215, 320], 5: [10, 85, 150, 220, 300]}
    within = np.array([[0.1, 0.2], [-0.3, -0.1], [0.3, -0.15], [0, -0.35], [-0.15, 0.4]])
    stretch = np.array([[1.5, 0.3], [0, 0.9]])
    axes = _plane(*(f"{count} pins" for count in angles), height=2.4)
    for ax, degrees in zip(axes, angles.values(), strict=True):
        pins = np.column_stack([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))]) @ stretch
        smallest = ld.min_volume_ellipsoid(np.vstack([pins, within @ stretch]))
        ax.plot(*smallest.outline().T, color=SAMPLE)
        ax.plot(*(within @ stretch).T, "o", color=DATA, markersize=4)
        ax.plot(*pins.T, "o", color=MARKER, markersize=9)
        ax.set(xlim=(-1.9, 1.9), ylim=(-1.2, 1.2))


@drawing("08.pencil")
def _pencil() -> None:
    titles = "Three ellipses through four pins", "The whole pencil"
    plane, profit = _plane_and_profit(*titles, along="$w$")
    alpha, w = 0.05, np.linspace(0.08, 0.92, 1500)
    across, up = _PENCIL_POINTS.T**2

    def profit_at(w: Floats) -> Floats:
        shares = np.mean(np.outer(w, across) + np.outer(1 - w, up) <= 1, axis=1)
        return np.asarray(shares - alpha * np.pi / np.sqrt(w * (1 - w)))

    profit.plot(w, profit_at(w), color=DATA)
    for weight, color in ((0.2, POPULATION), (0.5, SAMPLE), (0.85, MARKER)):
        plane.plot(*(_CIRCLE / np.sqrt([weight, 1 - weight])).T, color=color)
        height = profit_at(np.array([weight]))
        profit.plot(weight, height, "o", color=color, markersize=9, label=f"$w$ = {weight}")
    plane.plot([1, 1, -1, -1], [1, -1, 1, -1], "s", color=TRUTH)
    plane.plot(*_PENCIL_POINTS.T, "o", color=DATA)
    crossings = (1 - up) / (across - up)
    for name, point, at, is_wide in zip(
        ascii_uppercase, _PENCIL_POINTS, crossings, across > up, strict=False
    ):
        write(plane, name, (point[0] + 0.25, point[1] - 0.1))
        if 0 < at < 1:
            top = profit_at(at + np.array([-1e-6, 1e-6])).max()
            write(profit, f"{name}\n{'out' if is_wide else 'in'}", (at, top + 0.05))
    profit.set(xlim=(0, 1), ylim=(-0.35, 0.4))
    plane.set_xlim(-2.7, 2.7)
    legend(profit, "lower center")


@drawing("08.overfit")
def _overfit(profits: Mapping[str, ArrayLike], truth: PopulationEllipsoid) -> None:
    title = "Each mark is one sample's best set"
    (ax,) = labelled_panels(title, x="profit on its own sample", y="true profit")
    for (name, pairs), style in zip(profits.items(), ("o", "^"), strict=False):
        color = POPULATION if style == "o" else SAMPLE
        ax.plot(*np.asarray(pairs).T, style, color=color, label=name)
    ax.axhline(truth.excess_mass, color=TRUTH, linestyle="--")
    write(ax, "the true level set", (0.005, 1.07 * truth.excess_mass), ha="left")
    ax.set(xlim=(0, None), ylim=(None, 1.2 * truth.excess_mass))
    legend(ax, "lower left")


@drawing("08.sliver")
def _sliver(fit: Any) -> None:
    (ax,) = _plane(rf"The best ellipse at $\alpha$ = {fit.alpha:g}", height=3.2)
    ld.plot.fitted_set(fit, ax=ax)


@drawing("08.ridge")
def _ridge(points: Floats) -> None:
    plane, view = ld.plot.panels("The horseshoe", "Its shadow on the arrow")
    ld.plot.points(points, ax=plane, alpha=0.5).set(
        aspect="equal", xlim=(-2.4, 2), ylim=(-1.5, 1.5)
    )
    turns, direction = np.linspace(0, 1.5 * np.pi, 100), np.array([1, 1]) / np.sqrt(2)
    plane.plot(np.cos(turns), np.sin(turns), color=POPULATION, linewidth=2.5, zorder=5)
    plane.annotate("", 1.9 * direction, -1.9 * direction, arrowprops={"arrowstyle": "->"})
    point_out(plane, "a ridge joins\nthe two arms", (-0.75, 0.7), (-1.7, 1.15), POPULATION)
    counts = np.asarray(view.hist(points @ direction, 14, color=GUIDE)[0])
    point_out(view, "a valley", (0, counts[6:8].max()), (0, 0.9 * counts.max()), MARKER)
    view.set(xlabel="place along the arrow", ylabel="points")


@drawing("08.second")
def _second(tables: Mapping[str, ArrayLike], alpha: float) -> None:
    for ax, table in zip(_plane(*tables), tables.values(), strict=True):
        rows = np.asarray(ld.standardize(np.asarray(table)))
        first = ld.excess_mass_ellipsoid(rows, alpha)
        rest = rows[~first.contains(rows)]
        share = len(rest) / len(rows)  # Each row left still earns 1/n of the whole sample.
        second = ld.excess_mass_ellipsoid(rest, alpha / share)
        ld.plot.points(rows, ax=ax)
        on_top: dict[str, Any] = {"linewidth": 2.5, "zorder": 5}
        earned = f"second: {share * second.excess_mass:.2f}"
        ax.plot(*first.outline().T, color=SAMPLE, **on_top, label=f"first: {first.excess_mass:.2f}")
        ax.plot(*second.outline().T, color=POPULATION, **on_top, label=earned)
        ax.set(xlim=(-2.2, 4.6), ylim=(-2.4, 2.4), xlabel="$x_1$, standardized")
        legend(ax, "lower right")
