"""The colours, panels and labels that the drawings of lessons 00 to 03 share."""

from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

import ldtools as ld

TRUTH, POPULATION, SAMPLE, DATA, GUIDE, MARKER = (
    ld.plot.COLORS[role] for role in ("truth", "population", "sample", "data", "guide", "marker")
)
TEXT_SIZE = 11


def panels(*titles: str, x: str = "", y: str = "", height: float = 3.2) -> list[Axes]:
    """A row of panels. Each is labelled `x` below, and the first `y` at its side."""
    axes = ld.plot.panels(*titles, height=height)
    for ax in axes:
        ax.tick_params(labelsize=TEXT_SIZE)
        ax.set_xlabel(x, fontsize=TEXT_SIZE)
        ax.set_ylabel(y if ax is axes[0] else "", fontsize=TEXT_SIZE)
    return axes


def sketches(*titles: str, reach: tuple[float, float], height: float = 3.2) -> list[Axes]:
    """A row of bare panels at true scale, which reach this far from the origin."""
    axes = ld.plot.panels(*titles, height=height)
    for ax in axes:
        ax.set(xlim=(-reach[0], reach[0]), ylim=(-reach[1], reach[1]), aspect="equal")
        ax.set_axis_off()
    return axes


def label(ax: Axes, place: ArrayLike, text: str, color: str = TRUTH, **style: Any) -> None:
    x, y = np.asarray(place)
    ax.text(x, y, text, **{"ha": "center", "va": "center", **style}, color=color, size=TEXT_SIZE)


def legend(
    ax: Axes, place: Literal["upper left", "upper right", "lower left"] = "upper left"
) -> None:
    ax.legend(loc=place, fontsize=TEXT_SIZE, frameon=False, handlelength=1.2)


def measure(ax: Axes, start: ArrayLike, end: ArrayLike, color: str = TRUTH) -> None:
    """A double arrow that marks a length."""
    style = {"arrowstyle": "<->", "color": color, "shrinkA": 0, "shrinkB": 0, "linewidth": 1.3}
    ax.annotate("", tuple(np.asarray(start)), tuple(np.asarray(end)), arrowprops=style)


def dots(ax: Axes, places: ArrayLike, color: str = DATA, **style: Any) -> None:
    ax.plot(*np.atleast_2d(places).T, "o", color=color, **{"markersize": 7, "zorder": 6, **style})


def cross(ax: Axes, place: ArrayLike = (0, 0)) -> None:
    """The point whose depth is wanted."""
    ax.plot(*np.asarray(place), "x", color=TRUTH, markersize=9, markeredgewidth=2.2, zorder=7)


def flood(ax: Axes, x: ArrayLike, heights: ArrayLike, alpha: float) -> None:
    """A curve cut at a level, with each piece of the level set in its own colour."""
    places, curve = np.asarray(x), np.asarray(heights)
    is_inside = curve >= alpha
    pieces = np.cumsum(np.diff(is_inside.astype(int), prepend=0) == 1) * is_inside
    # The highest piece takes the first colour, as in the library's pictures.
    ranked = sorted(range(1, pieces.max() + 1), key=lambda piece: -curve[pieces == piece].max())
    for piece, color in zip(ranked, ld.plot.component_colors(np.arange(len(ranked))), strict=True):
        inside = pieces == piece
        ax.fill_between(places[inside], curve[inside], color=tuple(color), alpha=0.3, linewidth=0)
        ax.plot(places[inside], 0 * curve[inside], color=tuple(color), lw=7, solid_capstyle="butt")
    ax.plot(places, curve, color=TRUTH)
    ax.axhline(alpha, color=MARKER, linewidth=2)
