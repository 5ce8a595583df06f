"""Drawings for lesson 01, on cells and their depth."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Polygon, Rectangle
from matplotlib.ticker import MaxNLocator

import ldtools as ld
from ldtools._core.types import Floats
from ldwidgets.drawings._local_depth_parts import (
    DATA,
    GUIDE,
    MARKER,
    POPULATION,
    SAMPLE,
    TEXT_SIZE,
    TRUTH,
    cross,
    dots,
    label,
    measure,
    panels,
    sketches,
)
from ldwidgets.drawings._registry import drawing

_PAIR = np.array([[-0.5, 0], [0.5, 0]])
_SHADE: dict[str, Any] = {"facecolor": (MARKER, 0.2), "edgecolor": MARKER, "linewidth": 1.5}


def _cell(ax: Axes, pair: Floats, beta: float = 2, **style: Any) -> None:
    """The overlap of two discs of diameter beta times the pair's length, each through one end."""
    half = complex(*(pair[1] - pair[0])) / 2
    angles = np.linspace(-1, 1, 60) * np.arccos(1 - 1 / beta)
    arc = half * (beta * np.exp(1j * angles) + 1 - beta)
    rim = np.concatenate([arc, -arc])
    ax.add_patch(Polygon(pair.mean(axis=0) + np.c_[rim.real, rim.imag], **{**_SHADE, **style}))
    dots(ax, pair)


def _map(ax: Axes, data: Floats, **options: Any) -> Floats:
    """Shade the depth, with a colour bar of its own, and return the deepest place."""
    grid = ld.plot.Grid.around(data)
    depth = ld.local_depth(data, grid.points, **options)
    bands = ax.contourf(*grid.ticks, grid.reshape(depth), levels=8, cmap="Oranges")
    bar = ax.figure.colorbar(bands, ax=ax, location="bottom", ticks=MaxNLocator(3), format="%g")
    bar.set_label("depth" if options["tau"] == np.inf else "local depth", size=TEXT_SIZE)
    bar.ax.tick_params(labelsize=TEXT_SIZE)
    ax.set_aspect("equal")
    return np.asarray(grid.points[depth.argmax()])


def _planes(*titles: str, height: float) -> list[Axes]:
    return panels(*titles, x="x1", y="x2", height=height)


@drawing("01.clouds")
def _clouds(*clouds: Floats) -> None:
    for ax, data in zip(
        _planes("Where is the centre?", "And here?", height=3), clouds, strict=True
    ):
        ld.plot.points(data, ax=ax).set_aspect("equal", adjustable="datalim")


@drawing("01.between")
def _between() -> None:
    (ax,) = panels("x is between two draws if one falls on each side", y="density", height=2.5)
    places, x = np.linspace(-3, 3, 601), -0.4
    density = ld.distributions.normal().pdf(places)
    for side, color in ((places <= x, POPULATION), (places >= x, GUIDE)):
        ax.fill_between(places[side], density[side], color=color, alpha=0.25, linewidth=0)
    ax.plot(places, density, color=TRUTH)
    ax.plot([-1.3, 0.9], [0, 0], color=MARKER, linewidth=3)
    dots(ax, [(-1.3, 0), (0.9, 0)])
    cross(ax, (x, 0))
    label(ax, (-0.95, 0.1), "chance\n$F(x)$")
    label(ax, (0.4, 0.1), "chance\n$1 - F(x)$")
    ax.set_xticks([-1.3, x, 0.9], ["$X_1$", "$x$", "$X_2$"])


@drawing("01.lens")
def _lens() -> None:
    titles = "Close enough to $X_1$", "Close enough to $X_2$", "Close enough to both: the lens"
    axes = sketches(*titles, reach=(1.6, 1.08), height=2.6)
    for ax, filled in zip(axes, (0, 1, None), strict=True):
        for end, centre in enumerate(_PAIR):
            fill = (POPULATION, 0.2 * (end == filled))
            ax.add_patch(Circle(tuple(centre), 1, facecolor=fill, edgecolor=GUIDE, linestyle="--"))
            label(ax, centre * 1.45, f"$X_{end + 1}$")
        dots(ax, _PAIR)
        cross(ax, (0.1, 0.42))
        label(ax, (-0.08, 0.5), "$x$")
    for ax in axes[:2]:
        measure(ax, *_PAIR)
        label(ax, (0, -0.17), "radius")
    _cell(axes[2], _PAIR)


@drawing("01.global")
def _global(*clouds: Floats) -> None:
    for ax, data in zip(_planes("One cloud", "Two clouds", height=4), clouds, strict=True):
        deepest = _map(ax, data, tau=np.inf)
        ld.plot.points(data, ax=ax, color=TRUTH, markersize=2.5)
        ax.plot(*deepest, "*", color="white", markeredgecolor=TRUTH, markersize=17, zorder=5)


@drawing("01.window")
def _window() -> None:
    cases = {
        "Short, and covers x: counts": [[-0.4, -0.25], [0.35, 0.2]],
        "Covers x, but too long": [[-0.7, -0.3], [0.65, 0.0]],
        "Short, but misses x": [[0.25, -0.7], [0.75, -0.3]],
    }
    axes = sketches(*cases, reach=(1.4, 1.35), height=3.1)
    for ax, pair in zip(axes, np.array(list(cases.values())), strict=True):
        ax.add_patch(Circle((0, 0), 1, fill=False, edgecolor=TRUTH, linestyle="--"))
        _cell(ax, pair, 2, **({} if ax is axes[0] else {"facecolor": "none", "edgecolor": GUIDE}))
        ax.plot(*pair.T, color=DATA, linewidth=1)
        cross(ax)
        label(ax, (0, -1.55), f"the pair is {np.linalg.norm(pair[1] - pair[0]):.1f} tau long")
        ax.set_ylim(-1.7, 1.2)
    measure(axes[2], (0, 0), (-0.6, 0.8))
    label(axes[2], (-0.12, 0.5), "tau")


@drawing("01.local")
def _local(data: Floats, taus: dict[float, float]) -> None:
    titles = [f"q = {q}, tau = {tau:.2f}" for q, tau in taus.items()]
    for ax, tau in zip(_planes(*titles, height=3.2), taus.values(), strict=True):
        _map(ax, data, tau=tau)


@drawing("01.cells")
def _cells() -> None:
    titles = "spherical", "lens", "skeleton, beta = 4", "simplicial", "half-region"
    *paired, triangle, squares = axes = sketches(*titles, reach=(0.85, 1.4), height=3.2)
    for ax, beta in zip(paired, (1, 2, 4), strict=True):
        _cell(ax, _PAIR, beta)
        measure(ax, *_PAIR)
        label(ax, (0, -0.15), "size")
    corners = np.array([[-0.65, 0], [0.65, 0], [0.15, 0.8]])
    triangle.add_patch(Polygon(corners, **_SHADE))
    dots(triangle, corners)
    measure(triangle, (-0.65, -0.12), (0.65, -0.12))
    label(triangle, (0, -0.27), "size")
    for side in (0.7, -0.7):
        squares.add_patch(Rectangle((0, 0.25), side, side, **_SHADE))
    dots(squares, [(0.2, 0.75), (0.5, 0.45), (0.55, 0.8), (-0.35, -0.1), (-0.4, 0.6), (0.4, -0.2)])
    measure(squares, (-0.7, -0.57), (0, -0.57))
    label(squares, (-0.35, -0.72), "tau")
    for ax in axes:
        cross(ax, (0, 0.25))


@drawing("01.kinds")
def _kinds(data: Floats, *, tau: float) -> None:
    kinds = "spherical", "simplicial", "half-region"
    for ax, kind in zip(_planes(*kinds, height=3.2), kinds, strict=True):
        _map(ax, data, tau=tau, kind=kind)


@drawing("01.units")
def _units(raw: pd.DataFrame, scaled: pd.DataFrame) -> None:
    axes = panels("In minutes", "Standardized", x="length of eruption", y="wait")
    for ax, table in zip(axes, (raw, scaled), strict=True):
        rows = table.to_numpy()
        centre = np.quantile(rows, [0.6, 0.45], axis=0).diagonal()
        distances = np.linalg.norm(rows - centre, axis=1)
        radius = float(np.quantile(distances, 0.25))
        dots(ax, rows, GUIDE, markersize=3)
        dots(ax, rows[distances <= radius], SAMPLE, markersize=4)
        cross(ax, centre)
        ax.autoscale_view()
        ax.set_autoscale_on(False)
        ax.add_patch(Circle(tuple(centre), radius, fill=False, edgecolor=TRUTH, linestyle="--"))
    axes[1].set(aspect="equal", xlim=(-3, 3))
