"""Clusters, their modes and basins, and the paths that lead there."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from numbers import Integral
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.path import Path
from numpy.typing import ArrayLike
from scipy.ndimage import gaussian_filter

from ldtools._core.input import Sample
from ldtools._core.types import Floats, Ints
from ldtools._core.wording import abridged
from ldtools.modes.clustering import Clustering
from ldtools.plot.grid import Grid
from ldtools.plot.style import (
    COLORS,
    PALE_GREYS,
    add_cross,
    add_line,
    axes_or_current,
    color_groups,
    component_colors,
    label_axes,
)
from ldtools.plot.surfaces import above, points, surface

_MAX_PAIRED = 10


def clusters(
    result: Clustering, *, columns: Sequence[int | str] | None = (0, 1), ax: Axes | None = None
) -> Axes:
    """Draw the rows coloured by cluster, with a star on each mode.

    Parameters
    ----------
    result : Clustering
        A result of `ldtools.cluster`, `ldtools.mean_shift`, `ldtools.depth_clustering` or
        `ldtools.mode_diagram`.
    columns : sequence of int or str, or None, default (0, 1)
        The columns to draw, by position or by name. None takes them all. One column is drawn as
        a rug. Three to ten are drawn in pairs, a panel for each, which are the Axes' `child_axes`.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> ax = ld.plot.clusters(ld.mean_shift(ld.standardize(ld.datasets.old_faithful())))
    >>> plt.close()  # Leave this line out to see the picture.
    """
    sample = result._cloud.sample
    shown, ax = _positions(sample, columns), axes_or_current(ax)
    names = [sample.names[column] if sample.names else f"column {column}" for column in shown]
    if len(shown) <= 2:
        points(result.data[:, shown], labels=result.labels, ax=ax)
        stars(result.modes[:, shown], ax=ax)
        return label_axes(names if sample.names else (), ax=ax)
    ax.set_axis_off()
    side = len(shown) - 1
    for left, right in combinations(range(len(shown)), 2):
        panel = ax.inset_axes((left / side, 1 - right / side, 0.94 / side, 0.94 / side))
        pair, is_lowest = [shown[left], shown[right]], right == side
        points(result.data[:, pair], labels=result.labels, ax=panel, ms=max(1.5, 7 / side))
        stars(result.modes[:, pair], ax=panel, ms=max(7, 24 / side**0.7))
        label_axes([names[left] if is_lowest else "", "" if left else names[right]], ax=panel)
        panel.tick_params(labelbottom=is_lowest, labelleft=not left, labelsize="small")
    return ax


def _positions(sample: Sample, columns: Sequence[int | str] | None) -> list[int]:
    """A whole number is always a position, even where the names are numbers too."""
    names, shown = sample.names or (), []
    asked = (
        range(sample.d) if columns is None else [columns] if isinstance(columns, str) else columns
    )
    for column in list(asked)[: 1 if sample.d == 1 else None]:
        if isinstance(column, Integral) and -sample.d <= int(column) < sample.d:
            shown.append(int(column) % sample.d)
        elif isinstance(column, str) and column in names:
            shown.append(names.index(column))
        else:
            known = f", called {abridged([repr(name) for name in names], 10)}" if names else ""
            raise ValueError(f"There is no column {column!r}: the data have {sample.d}{known}.")
    if not 1 <= len(shown) <= _MAX_PAIRED:
        raise ValueError(f"columns must name from 1 to {_MAX_PAIRED} columns, not {len(shown)}.")
    return shown


def stars(places: ArrayLike, *, ax: Axes | None = None, **style: Any) -> Axes:
    """Mark modes with stars, which are smaller if there are more than 12.

    Parameters
    ----------
    places : array_like of shape (m,) or (m, 2)
        The points to mark, such as a clustering's `modes`. There may be none.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.
    **style
        Properties of matplotlib's `Line2D`, such as `color` or `ms`.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.
    """
    size = 17 if np.shape(places)[0] <= 12 else 10
    style = {"marker": "*", "ms": size, "mew": 0.8, "mec": "white", "color": "black", **style}
    return (
        points(places, ax=ax, **{"zorder": 6, **style}) if np.size(places) else axes_or_current(ax)
    )


def paths(
    routes: Sequence[Floats],
    labels: ArrayLike | None = None,
    *,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Draw paths in the plane, in the colours of their clusters.

    On an otherwise empty Axes, call `ax.autoscale_view()` afterwards to bring them into view.

    Parameters
    ----------
    routes : sequence of ndarray of shape (steps, 2)
        The points along each path, such as the `paths` of `ldtools.mean_shift`.
    labels : array_like of int, optional
        The cluster of each path. By default all paths have one colour.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.
    **style
        Properties of matplotlib's `LineCollection`, such as `linewidth` or `alpha`.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    flow : Paths together with the surface, its basins and its modes.
    """
    ax = axes_or_current(ax)
    if any(np.shape(route)[1:] != (2,) for route in routes):
        raise ValueError("Paths are drawn in the plane, so each needs two columns.")
    color = COLORS["marker"] if labels is None else component_colors(labels)
    style = {"color": color, "linewidth": 0.8, "zorder": 2.5, **style}
    ax.add_collection(LineCollection(routes, **style), autolim=ax.get_autoscalex_on())
    return ax


def basins(grid: Grid, labels: ArrayLike, *, ax: Axes | None = None) -> Axes:
    """Tint each part of the line or the plane in the colour of its cluster.

    Parameters
    ----------
    grid : Grid
        The points that were labelled.
    labels : array_like of int
        The cluster of each of `grid.points`, such as `grid.labels(result.predict)`. The label −1 is
        drawn in grey.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    flow : Basins together with the surface, its modes and the paths to them.
    """
    ax = axes_or_current(ax)
    for color, members in color_groups(labels):
        inside = grid.reshape(members)
        if grid.d == 1:
            upright = ax.get_xaxis_transform()
            ax.fill_between(
                grid.points, 1, where=inside > 0, color=color, alpha=0.18, lw=0, transform=upright
            )
        else:
            # A little blur turns the grid's staircase into a line.
            (regions,) = above(grid, gaussian_filter(inside, 0.8, mode="nearest"), 0.5)
            shape = [Path.make_compound_path(*regions)]
            tint = PathCollection(shape, facecolors=[color], alpha=0.18, linewidths=0, zorder=1)
            ax.add_collection(tint, autolim=False)
    grid.frame(ax)
    return ax


def flow(
    grid: Grid,
    heights: ArrayLike,
    basin_labels: ArrayLike,
    routes: Sequence[Floats],
    labels: ArrayLike,
    modes: Floats,
    *,
    progress: float = 0,
    ax: Axes | None = None,
) -> Axes:
    """Draw a surface with its basins and modes, and particles that climb it.

    In the plane, up to 200 of the paths are drawn as well. On the line, the particles and the modes
    are drawn on the curve.

    Parameters
    ----------
    grid : Grid
        The points at which `heights` and `basin_labels` were computed.
    heights : array_like
        The height of the surface at each of `grid.points`.
    basin_labels : array_like of int
        The cluster of each of `grid.points`.
    routes : sequence of ndarray of shape (steps, d)
        The path of each particle, such as the `paths` of `ldtools.mean_shift`.
    labels : array_like of int
        The cluster of each particle.
    modes : ndarray of shape (m, d)
        The modes, which are marked with stars.
    progress : float, default 0
        How far along its path each particle is drawn, from 0 (the start) to 1 (the end).
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    particle : One path, picked out on top of this picture.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> data = ld.distributions.bimodal().sample(100, rng=0)
    >>> result, grid = ld.mean_shift(data), ld.plot.Grid.around(data, 30)
    >>> heights, basins = result.estimate.pdf(grid.points), grid.labels(result.predict)
    >>> ax = ld.plot.flow(grid, heights, basins, result.paths, result.labels, result.modes)
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax = basins(grid, basin_labels, ax=ax)
    shade: dict[str, Any] = {"cmap": PALE_GREYS} if grid.d == 2 else {"color": COLORS["data"]}
    surface(grid, heights, ax=ax, **shade)
    starts = np.array([route[0] for route in routes])
    if grid.d == 2:
        shown = spread_out(starts, 200)
        paths([routes[row] for row in shown], np.asarray(labels)[shown], ax=ax, linewidth=1.2)
    places = starts
    if progress:
        points(on_surface(grid, heights, starts), labels=labels, ax=ax, alpha=0.2)
        places = np.array([along(route, progress) for route in routes])
    points(on_surface(grid, heights, places), labels=labels, ax=ax)
    return stars(on_surface(grid, heights, modes), ax=ax)


def on_surface(grid: Grid, heights: ArrayLike, places: Floats) -> Floats:
    """Points of the plane as they are, and points of the line lifted on to the curve."""
    if grid.d == 2:
        return places
    return np.column_stack([places, np.interp(places[:, 0], grid.points, grid.reshape(heights))])


def particle(grid: Grid, heights: ArrayLike, route: Floats, *, ax: Axes | None = None) -> Axes:
    """Draw one path as a thick line, with a cross at its start.

    Parameters
    ----------
    grid : Grid
        The points at which `heights` were computed.
    heights : array_like
        The height of the surface at each of `grid.points`. On the line the path is drawn along this
        curve; in the plane the heights are not used.
    route : ndarray of shape (steps, d)
        The points along the path, such as `result.paths_from(point)[0]`.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    flow : The surface and the basins to draw the path on.
    """
    ax = axes_or_current(ax)
    if grid.d == 1:
        route = np.linspace(route[0], route[-1], 100)
    x, y = on_surface(grid, heights, route).T
    add_line(ax, x, y, color=COLORS["marker"], linewidth=3.5, zorder=5)
    add_cross(ax, x[0], y[0])
    return ax


def lengths_along(route: Floats) -> Floats:
    return np.append(0.0, np.cumsum(np.linalg.norm(np.diff(route, axis=0), axis=1)))


def spread_out(places: Floats, count: int) -> Ints:
    """Rows that cover the cloud evenly, whatever its order: each is farthest from the rest."""
    columns = (places / np.maximum(np.ptp(places, axis=0), 1e-300)).T
    squares, chosen = np.full(len(places), np.inf), [int(columns[0].argmin())]
    while len(chosen) < count:
        np.minimum(squares, sum((x - x[chosen[-1]]) ** 2 for x in columns), out=squares)
        if not squares.any():
            break
        chosen.append(int(squares.argmax()))
    return np.array(chosen)


def along(route: Floats, share: float | Floats) -> Floats:
    """The place at a share of the route's length, or a row for each of several shares."""
    lengths = lengths_along(route)
    return np.array([np.interp(share * lengths[-1], lengths, column) for column in route.T]).T
