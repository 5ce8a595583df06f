"""Marks that the drawings of depth in the tails share."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from numpy.typing import ArrayLike

from ldtools.plot import COLORS
from ldtools.plot.tails import DEPTH_STYLES

GREEN = DEPTH_STYLES["empirical"]["color"]


def cross(ax: Axes, point: ArrayLike, name: str) -> None:
    x, y = np.asarray(point)
    ax.plot(x, y, "X", color=COLORS["marker"], markeredgecolor="white", markersize=12, zorder=6)
    style: dict[str, Any] = {
        "fontsize": 13,
        "path_effects": [withStroke(linewidth=4, foreground="white")],
    }
    ax.annotate(name, (x, y), (7, 7), textcoords="offset points", zorder=6, **style)


def point_at(ax: Axes, text: str, target: Any, place: Any, color: str = "black") -> None:
    """A label at `place`, with an arrow to `target`."""
    arrow = {"arrowstyle": "->", "color": color}
    ax.annotate(text, target, place, arrowprops=arrow, color=color, fontsize=11, zorder=7)


def strips(ax: Axes, groups: Mapping[str, ArrayLike]) -> None:
    """A column of dots for each group, with a bar at its median."""
    for place, values in enumerate(map(np.asarray, groups.values())):
        across = place + np.linspace(-0.2, 0.2, len(values))
        ax.plot(across, values, "o", color=COLORS["sample"], markersize=4, alpha=0.7)
        ax.plot([place - 0.3, place + 0.3], [np.median(values)] * 2, color="black", linewidth=2.5)
    ax.set_xticks(range(len(groups)), list(groups), fontsize=11)
    ax.set_xlim(-0.6, len(groups) - 0.4)
