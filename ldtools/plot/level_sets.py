"""A level set, and the number of its components against the level."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from ldtools._core.types import Floats
from ldtools.depth.level_bounds import LevelSetBounds
from ldtools.depth.level_sets import LevelSet, LevelSetFamily
from ldtools.plot._islands import islands
from ldtools.plot.grid import Grid
from ldtools.plot.style import (
    COLORS,
    PALE_GREYS,
    add_level,
    add_line,
    axes_or_current,
    component_colors,
)
from ldtools.plot.surfaces import above, contours, points, surface

_MAX_COUNT = 8
_LEAST_WIDTH = 0.004
_INNER, _OUTER = "#6BAED6", "#DEEBF7"


def level_set(
    result: LevelSet,
    *,
    grid: Grid | None = None,
    values: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a level set with each component in its own colour, over the estimate in grey.

    The rows are drawn in the colours of their components, or in grey if they are outside the set.
    Each component is shaded as one piece, so a gap that is too narrow to divide it is shaded over.
    A row counts its own cells, so on the line it stands on a thin spike of the estimate.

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
    rows = np.column_stack([family.data, family.density])[:, :2]
    return points(rows, labels=result.labels, ax=ax)


def _on_the_line(result: LevelSet, grid: Grid, heights: Floats, ax: Axes) -> None:
    rows, tops = result.family.data[:, 0], result.family.density
    between = np.interp(rows, grid.points, heights)
    x = np.concatenate([grid.points, np.repeat(rows, 3)])
    y = np.concatenate([heights, np.column_stack([between, tops, between]).ravel()])
    order = np.argsort(x, kind="stable")
    add_line(ax, x[order], y[order], color=COLORS["data"], linewidth=1.2)
    grid.frame(ax)

    blocks, margin = [], _LEAST_WIDTH * np.ptp(grid.bounds) / 2
    for label in range(result.n_components):
        members = rows[result.labels == label]
        low, high = members.min() - margin, members.max() + margin
        inner = np.concatenate(
            [[low], grid.points[(low < grid.points) & (grid.points < high)], [high]]
        )
        roof = np.maximum(np.interp(inner, grid.points, heights), result.alpha)
        blocks.append(np.vstack([[low, 0], np.column_stack([inner, roof]), [high, 0]]))
    fills = component_colors(np.arange(len(blocks))) * [1, 1, 1, 0.4]
    ax.add_collection(PolyCollection(blocks, facecolors=fills, linewidths=0), autolim=False)
    add_level(ax, result.alpha)


def _in_the_plane(result: LevelSet, grid: Grid, heights: Floats, ax: Axes) -> None:
    surface(grid, heights, ax=ax, cmap=PALE_GREYS)
    land = islands(result, grid, heights)
    (patches,) = above(land.grid, land.heights, result.alpha)

    def owner(patch: Path) -> int:
        shares = (np.asarray(patch.vertices) - grid.bounds[0]) / np.ptp(grid.bounds, axis=0)
        columns, rows = (shares * (land.grid.size - 1)).round().astype(int).T
        return int(np.bincount(land.owner[rows, columns]).argmax())

    colors = component_colors([owner(patch) for patch in patches])
    fills = colors * [1, 1, 1, 0.35]
    shapes = PathCollection(patches, facecolors=fills, edgecolors=colors, linewidths=2.2, zorder=2)
    ax.add_collection(shapes, autolim=False)


def level_set_bounds(
    result: LevelSetBounds,
    *,
    grid: Grid | None = None,
    values: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the inner set dark and the outer set pale, with the level alpha as a line.

    The edge of the population's set lies in the pale part. On the line, a strip also shows the
    levels from alpha − margin to alpha + margin.

    Parameters
    ----------
    result : LevelSetBounds
        A result of `ldtools.LevelSet.bounds`, for data on the line or in the plane.
    grid : Grid, optional
        The points at which the estimate is drawn. The default is `Grid.around` the data.
    values : array_like, optional
        The estimate at `grid.points`, if you have it already.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    level_set : The set itself, by component.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> data = ld.standardize(ld.datasets.old_faithful())
    >>> ax = ld.plot.level_set_bounds(ld.level_set(data, 0.15, tau=0.8).bounds())
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax, family, alpha = axes_or_current(ax), result.estimate.family, result.estimate.alpha
    grid = Grid.around(family.data) if grid is None else grid
    heights = grid.reshape(family.density_at(grid.points) if values is None else values)
    for each, color in [(result.outer, _OUTER), (result.inner, _INNER)]:
        if grid.d == 1:
            roof = np.column_stack([grid.points, np.where(heights >= each.alpha, heights, 0)])
            shapes = [Path(np.vstack([roof[0] * [1, 0], roof, roof[-1] * [1, 0]]))]
        else:  # A level of 0 must take in the places whose height is 0.
            (shapes,) = above(grid, heights, each.alpha or -1.0)
        ax.add_collection(PathCollection(shapes, facecolors=color, linewidths=0), autolim=False)
    if grid.d == 1:
        add_line(ax, grid.points, heights, color=COLORS["data"], linewidth=1.2)
        add_level(ax, alpha)
        add_margin(ax, result)
    else:
        contours(grid, heights, alpha, ax=ax, color=COLORS["marker"], linewidth=1.5)
    grid.frame(ax)
    return points(family.data, ax=ax)


def add_margin(ax: Axes, result: LevelSetBounds) -> None:
    """A strip right across the Axes, from the outer set's level to the inner set's."""
    low, high = result.outer.alpha, result.inner.alpha
    strip = PolyCollection(
        [[(0, low), (1, low), (1, high), (0, high)]],
        facecolors=to_rgba(COLORS["marker"], 0.15),
        linewidths=0,
        transform=ax.get_yaxis_transform(),
    )
    ax.add_collection(strip, autolim=False)


def component_counts(
    family: LevelSetFamily, *, alpha: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw the number of components of the level set against the level.

    The level is on the vertical axis, as in `cluster_tree`. On an Axes whose limits are already
    set, larger counts are drawn at its right edge.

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
    is_framed = not ax.get_autoscalex_on()
    edge = np.floor(ax.get_xlim()[1]) if is_framed else np.inf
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
    if not is_framed:
        ax.xaxis.set_major_locator(MaxNLocator(8, integer=True))
        ax.set(xlabel="number of components", ylabel=r"level $\alpha$")
        ax.grid(axis="x", color="#e5e5e5")
    return ax


def frame_component_counts(ax: Axes) -> None:
    """An axis that stands still, for the small counts that matter most."""
    ticks = range(0, _MAX_COUNT + 1, 2)
    ax.set_xticks(ticks, labels=[*map(str, ticks[:-1]), f"{_MAX_COUNT}+"])
    ax.set_xticks(range(_MAX_COUNT), minor=True)
    ax.set(xlim=(-0.5, _MAX_COUNT + 0.7), xlabel="number")
    ax.grid(axis="x", which="both", color="#e5e5e5")
