"""A level set, and the number of its components against the level."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.ticker import NullLocator
from numpy.typing import ArrayLike

from ldtools._core.types import Floats
from ldtools.depth.level_sets import LevelSet, LevelSetFamily
from ldtools.plot.grid import Grid
from ldtools.plot.style import (
    COLORS,
    PALE_GREYS,
    add_level,
    add_line,
    axes_or_current,
    component_colors,
)
from ldtools.plot.surfaces import above, points, surface

_MAX_COUNT = 40
_COUNT_TICKS = (0, 1, 2, 3, 4, 5, 20)


def level_set(
    result: LevelSet,
    *,
    grid: Grid | None = None,
    values: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a level set with each component in its own colour, over the estimate in grey.

    The rows are drawn in the colours of their components, or in grey if they are outside the set.

    Parameters
    ----------
    result : LevelSet
        A result of `ldtools.level_set`, for data on the line or in the plane.
    grid : Grid, optional
        The points at which the estimate is drawn. The default is `Grid.around` the data.
    values : array_like, optional
        The estimate at `grid.points`, if you have it already. This saves time when drawing many
        levels of one estimate.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    component_counts : The number of components at every level.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> data = ld.standardize(ld.datasets.old_faithful())
    >>> ax = ld.plot.level_set(ld.level_set(data, 0.15))
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax, family = axes_or_current(ax), result.family
    grid = Grid.around(family.data) if grid is None else grid
    heights = grid.reshape(family.density_at(grid.points) if values is None else values)
    (_on_the_line if grid.d == 1 else _in_the_plane)(result, grid, heights, ax)
    # On the line a row is drawn at its own height, which ties can lift clear of the curve.
    rows = np.column_stack([family.data, family.density])[:, :2]
    return points(rows, labels=result.labels, ax=ax)


def _on_the_line(result: LevelSet, grid: Grid, heights: Floats, ax: Axes) -> None:
    labels = np.where(heights >= result.alpha, result.nearest_component(grid.points), -1)
    for label in np.unique(labels[labels >= 0]):
        color = component_colors(label)
        ax.fill_between(grid.points, heights, where=labels == label, color=color, alpha=0.35, lw=0)
    surface(grid, heights, ax=ax, color=COLORS["data"], linewidth=1.2)
    add_level(ax, result.alpha)


def _in_the_plane(result: LevelSet, grid: Grid, heights: Floats, ax: Axes) -> None:
    surface(grid, heights, ax=ax, cmap=PALE_GREYS)
    (patches,) = above(grid, heights, result.alpha)
    if not patches:
        return
    outlines = [np.asarray(patch.vertices) for patch in patches]
    labels = result.nearest_component(np.concatenate(outlines))
    votes = np.split(labels + 1, np.cumsum([len(outline) for outline in outlines])[:-1])
    colors = component_colors([np.bincount(vote).argmax() - 1 for vote in votes])
    fills = colors * [1, 1, 1, 0.35]
    shapes = PathCollection(patches, facecolors=fills, edgecolors=colors, linewidths=1.5, zorder=2)
    ax.add_collection(shapes, autolim=False)


def component_counts(
    family: LevelSetFamily, *, alpha: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw the number of components of the level set against the level.

    The level is on the vertical axis, as in `cluster_tree`. The axis of counts is linear up to 5
    and logarithmic beyond, and counts above 34 are drawn at 34.

    Parameters
    ----------
    family : LevelSetFamily
        A result of `ldtools.level_set_family`, or the `family` of a level set.
    alpha : float, optional
        A level to mark with a line, and with a dot at its count.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    level_set : The components at one level.
    """
    ax = axes_or_current(ax)
    # The count changes only just above the height of a row.
    tops = np.unique(family.density[family.density > 0])
    counts = family.count_components(tops) if len(tops) else np.zeros(0)
    levels = np.concatenate([[0], np.repeat(tops, 2)])
    edge = 0.85 * _MAX_COUNT  # Larger counts are drawn here, and not lost off the side.
    add_line(
        ax,
        np.append(np.repeat(counts, 2), 0).clip(max=edge),
        levels,
        color=COLORS["sample"],
        linewidth=2,
    )
    if alpha is not None:
        add_level(ax, alpha)
        count = family.count_components(alpha)
        mark = "o" if count <= edge else ">"
        add_line(ax, np.minimum(count, edge), alpha, marker=mark, ms=9, color=COLORS["marker"])
    if ax.get_xscale() != "symlog":
        frame_component_counts(ax)
    return ax


def frame_component_counts(ax: Axes) -> None:
    """Small counts matter most, so the scale is linear up to 5 and logarithmic beyond."""
    ax.set_xscale("symlog", linthresh=5, linscale=1.4)
    ax.set_xticks(_COUNT_TICKS, labels=map(str, _COUNT_TICKS))
    ax.xaxis.set_minor_locator(NullLocator())
    ax.set(xlim=(-0.3, _MAX_COUNT), xlabel="number of components", ylabel=r"level $\alpha$")
    ax.grid(axis="x", color="#e5e5e5")
