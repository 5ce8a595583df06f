"""Sets of greatest excess mass."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba_array

from ldtools._core.types import Floats
from ldtools.excess_mass.convex import ExcessMassPolygon
from ldtools.excess_mass.ellipsoid import Ellipsoid
from ldtools.excess_mass.intervals import ExcessMassIntervals
from ldtools.plot.grid import Grid
from ldtools.plot.style import (
    COLORS,
    SAMPLE_LABEL,
    add_level,
    add_line,
    axes_or_current,
    component_colors,
)
from ldtools.plot.surfaces import points


def intervals(result: ExcessMassIntervals, *, ax: Axes | None = None) -> Axes:
    """Each interval as a block of height alpha, whose area is its cost, over a rug of the data."""
    ax, alpha, data = axes_or_current(ax), result.alpha, result.data
    blocks = [[(a, 0), (b, 0), (b, alpha), (a, alpha)] for a, b in result.intervals]
    places, is_inside = np.searchsorted(result.intervals[:, 1], data[:, 0]), result.contains(data)
    # As with clusters, the first colour goes to the one that matters most.
    counts = np.bincount(places[is_inside], minlength=len(blocks) + 1)
    ranks = np.argsort(np.argsort(-counts, kind="stable"))
    colors = component_colors(ranks[:-1])
    fills = colors * [1, 1, 1, 0.35]
    shapes = PolyCollection(blocks, facecolors=fills, edgecolors=colors, linewidths=2, zorder=2)
    ax.add_collection(shapes, autolim=ax.get_autoscalex_on())
    add_level(ax, alpha)
    return points(data, labels=np.where(is_inside, ranks[places], -1), ax=ax)


def fitted_set(result: Ellipsoid | ExcessMassPolygon, *, ax: Axes | None = None) -> Axes:
    """An ellipse, circle or polygon in the plane, over its data."""
    ax, color = axes_or_current(ax), to_rgba_array(COLORS["sample"])
    style: dict[str, Any] = {"facecolors": color * [1, 1, 1, 0.25], "edgecolors": color}
    shape = PolyCollection([result.outline()], linewidths=2, zorder=2, **style)
    ax.add_collection(shape, autolim=False)
    if ax.get_autoscalex_on():
        Grid.around(result.data, 2).frame(ax)
    is_inside = result.contains(result.data)
    return points(result.data, labels=np.where(is_inside, SAMPLE_LABEL, -1), ax=ax)


def silhouette(levels: Sequence[ExcessMassIntervals], *, ax: Axes | None = None) -> Axes:
    """The intervals of each level as strokes at its height."""
    ax = axes_or_current(ax)
    strokes = [[(a, level.alpha), (b, level.alpha)] for level in levels for a, b in level.intervals]
    ax.add_collection(LineCollection(strokes, color=COLORS["sample"], linewidth=3))
    ax.autoscale_view()
    ax.set(ylim=(0, None), ylabel=r"level $\alpha$")
    return ax


def excess_mass_profile(volumes: Floats, alpha: float, *, ax: Axes | None = None) -> Axes:
    """k/n − alpha · volumes[k] against k, with the winner marked."""
    ax, k = axes_or_current(ax), np.arange(len(volumes))
    gains = k / k[-1] - alpha * volumes
    add_line(ax, k, gains, color=COLORS["sample"], linewidth=2)
    add_line(ax, gains.argmax(), gains.max(), color=COLORS["marker"], marker="o", markersize=10)
    if ax.get_autoscalex_on():
        frame_profile(len(volumes) - 1, ax)
    return ax


def frame_profile(n: int, ax: Axes, size: str = "size", top: float = 1) -> None:
    ax.axhline(0, color=COLORS["guide"], linewidth=1)
    ax.set(xlim=(0, 1.03 * n), ylim=(-0.3 * top, top), xlabel="points held, $k$")
    ax.set_ylabel(rf"$k/n - \alpha \cdot$ least {size}")
