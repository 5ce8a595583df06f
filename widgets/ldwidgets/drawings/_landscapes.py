"""What the drawings of lessons 04 to 06 share: panels, labels, arrows and shaded densities."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment

import ldtools as ld
from ldtools._core.types import Floats, Ints
from ldtools.plot.style import PALE_GREYS

SIZE = 11
SADDLE: dict[str, Any] = {"marker": "D", "ms": 8, "color": "white", "mec": "black", "mew": 1.5}


def figure(*titles: str, height: float = 3.6, names: tuple[str, str] = ("x1", "x2")) -> list[Axes]:
    """A row of panels whose text can be read on a projector."""
    axes = ld.plot.panels(*titles, height=height)
    for ax in axes:
        ax.tick_params(labelsize=SIZE)
        ax.set_xlabel(names[0], fontsize=SIZE)
        ax.set_ylabel(names[1], fontsize=SIZE)
    return axes


def label(
    ax: Axes, text: str, place: ArrayLike, offset: tuple[float, float], color: str = "black"
) -> None:
    """Name a place, from `offset` points away."""
    x, y = np.ravel(place)
    ax.annotate(
        text,
        (x, y),
        offset,
        textcoords="offset points",
        ha="center",
        va="center",
        fontsize=SIZE,
        color=color,
        zorder=9,
        bbox={"boxstyle": "round,pad=0.15", "color": "white", "alpha": 0.85},
        arrowprops={"arrowstyle": "-", "color": color, "shrinkB": 4} if any(offset) else None,
    )


def arrow(ax: Axes, start: ArrayLike, end: ArrayLike, color: Any, **style: Any) -> None:
    style = {"arrowstyle": "-|>", "lw": 1.8, "shrinkA": 0, "shrinkB": 0, "color": color, **style}
    ax.annotate("", tuple(np.ravel(end)), tuple(np.ravel(start)), arrowprops=style, zorder=7)


def shade(ax: Axes, grid: ld.plot.Grid, heights: Floats) -> None:
    """A density in the plane, darker where it is higher."""
    ld.plot.surface(grid, heights, ax=ax, cmap=PALE_GREYS)


def matched_labels(labels: Ints, reference: Ints) -> Ints:
    """Renumber clusters after those of `reference` that they overlap most, to keep their colours.

    Clusters with no partner take the numbers that follow those of `reference`.
    """
    own, theirs = (np.unique(each, return_inverse=True)[1] for each in (labels, reference))
    shared = np.zeros((own.max() + 1, theirs.max() + 1))
    np.add.at(shared, (own, theirs), 1)
    rows, columns = linear_sum_assignment(shared, maximize=True)
    numbers = np.full(len(shared), -1)
    numbers[rows] = np.unique(reference)[columns]
    is_alone = ~np.isin(np.arange(len(shared)), rows)
    numbers[is_alone] = reference.max() + 1 + np.arange(is_alone.sum())
    return np.asarray(numbers[own])
