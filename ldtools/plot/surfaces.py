"""Data, and functions of one or two variables."""

from __future__ import annotations

from typing import Any

import numpy as np
from contourpy import contour_generator
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.lines import Line2D
from matplotlib.path import Path
from numpy.typing import ArrayLike

from ldtools._core.input import as_sample
from ldtools._core.types import Floats, Table
from ldtools.depth.density import DensityBand
from ldtools.plot.grid import Grid, check_drawable
from ldtools.plot.style import COLORS, add_line, axes_or_current, color_groups, label_axes

_N_BANDS = 8


def points(
    data: Table, *, labels: ArrayLike | None = None, ax: Axes | None = None, **style: Any
) -> Axes:
    """Draw data as a scatter plot, or as a rug along the bottom if they lie on a line.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 2)
        The points. If the columns have names, they label the axes.
    labels : array_like of int, shape (n,), optional
        The cluster of each point, which sets its colour. The label −1 is drawn in grey.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.
    **style
        Properties of matplotlib's `Line2D`, such as `marker` or `alpha`. Give `color` only without
        `labels`.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> data = ld.datasets.old_faithful()
    >>> ax = ld.plot.points(data, labels=data["waiting"] > 68)
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax, sample = axes_or_current(ax), as_sample(data, least=1)
    check_drawable(sample.d)
    marks: dict[str, Any] = {"linestyle": "none", "zorder": 3}
    if sample.d == 1:
        x, y = sample.values[:, 0], np.full(sample.n, 0.025)
        marks |= {"marker": "|", "markersize": 9, "transform": ax.get_xaxis_transform()}
    else:
        x, y = sample.values.T
        size = float(np.clip(65 / sample.n**0.5, 2, 4.5))
        marks |= {"marker": "o", "markersize": size, "markeredgewidth": 0}
    marks |= normalize_kwargs(style, Line2D)
    if labels is None:
        add_line(ax, x, y, **{"color": COLORS["data"], **marks})
    else:
        for color, members in color_groups(labels):
            add_line(ax, x[members], y[members], **{"color": color, **marks})
    return label_axes(sample.names or (), ax=ax)


def surface(
    grid: Grid, values: ArrayLike, *, top: float | None = None, ax: Axes | None = None, **style: Any
) -> Axes:
    """Draw a function as a curve on the line, or as bands of shade in the plane.

    Parameters
    ----------
    grid : Grid
        The points at which the values were computed.
    values : array_like
        The function's value at each of `grid.points`.
    top : float, optional
        In the plane, the range from 0 to `top` is cut into eight equal bands, of which the lowest
        is left blank. The default is the greatest value. Give several pictures the same `top` to
        compare them.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.
    **style
        On the line, properties of matplotlib's `Line2D`. In the plane, `cmap` (by default "Blues")
        and properties of its `PathCollection`.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    contours : The level lines of a function.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> law = ld.distributions.bimodal()
    >>> grid = ld.plot.Grid(law.bounds)
    >>> ax = ld.plot.surface(grid, law.pdf(grid.points))
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax, heights = axes_or_current(ax), grid.reshape(values)
    if grid.d == 1:
        add_line(ax, grid.points, heights, **{"color": COLORS["sample"], **_width(2, style)})
    else:
        top = float(heights.max()) if top is None else top
        levels = top * np.arange(1, _N_BANDS) / _N_BANDS if top > 0 else np.empty(0)
        bands = [Path.make_compound_path(*regions) for regions in above(grid, heights, levels)]
        shades = band_shades(style.pop("cmap", "Blues"))
        shading = PathCollection(bands, facecolors=shades, linewidths=0, zorder=0.5, **style)
        ax.add_collection(shading, autolim=False)
    grid.frame(ax)
    return ax


def band_shades(cmap: Any) -> Floats:
    """The colours of `surface`, from the second lowest band up."""
    return np.asarray(colormaps.get_cmap(cmap)(np.linspace(0.1, 0.85, _N_BANDS - 1)))


def above(grid: Grid, heights: Floats, levels: ArrayLike) -> list[list[Path]]:
    """For each level, the connected regions of the plane that lie above it."""
    tracer = contour_generator(grid.ticks[0], grid.ticks[1], heights, fill_type="OuterCode")
    regions: list[Any] = [tracer.filled(level, np.inf) for level in np.ravel(levels)]
    return [[Path(*region) for region in zip(*level, strict=True)] for level in regions]


def _width(default: float, style: dict[str, Any]) -> dict[str, Any]:
    return {"linewidth": default, **normalize_kwargs(style, Line2D)}


def contours(
    grid: Grid, values: ArrayLike, levels: ArrayLike, *, ax: Axes | None = None, **style: Any
) -> Axes:
    """Draw the places at which a function crosses the given levels.

    In the plane these are level lines. On the line each crossing is a vertical stroke from 0 up to
    its level.

    Parameters
    ----------
    grid : Grid
        The points at which the values were computed.
    values : array_like
        The function's value at each of `grid.points`.
    levels : float or sequence of float
        The levels to draw.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.
    **style
        Properties of matplotlib's `LineCollection`, such as `color` or `linestyle`.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    surface : The function itself, as a curve or in shades.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> law = ld.distributions.bimodal()
    >>> grid = ld.plot.Grid(law.bounds)
    >>> ax = ld.plot.contours(grid, law.pdf(grid.points), [0.01, 0.05], linestyle="--")
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax, heights = axes_or_current(ax), grid.reshape(values)
    lines: list[Any] = []
    for level in np.ravel(levels):
        if grid.d == 2:
            tracer = contour_generator(grid.ticks[0], grid.ticks[1], heights, line_type="Separate")
            lines += tracer.lines(level)
        else:
            before = np.flatnonzero(np.diff(heights >= level))
            crossings = (grid.points[before] + grid.points[before + 1]) / 2
            lines += [[(x, 0), (x, level)] for x in crossings]
    style = {"color": COLORS["truth"], "zorder": 4, **_width(1.5, style)}
    ax.add_collection(LineCollection(lines, **style), autolim=False)
    grid.frame(ax)
    return ax


def band(grid: Grid, result: DensityBand, *, ax: Axes | None = None) -> Axes:
    """Draw a tau-approximation on the line inside its confidence band.

    Parameters
    ----------
    grid : Grid
        A grid on the line.
    result : DensityBand
        A result of `ldtools.depth_density_band` at `grid.points`, for a single tau.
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
    >>> data = ld.distributions.two_bumps().sample(300, rng=0)
    >>> grid = ld.plot.Grid.around(data)
    >>> ax = ld.plot.band(grid, ld.depth_density_band(data, grid.points, tau=0.5))
    >>> plt.close()  # Leave this line out to see the picture.
    """
    if grid.d != 1:
        raise ValueError("A band is drawn on the line; take a slice through data in the plane.")
    ax = surface(grid, result.density, ax=ax, label="sample")
    lower, upper = grid.reshape(result.lower), grid.reshape(result.upper)
    label = f"{100 * result.confidence:g}% {'simultaneous ' * result.simultaneous}band"
    ax.fill_between(grid.points, lower, upper, color=COLORS["sample"], alpha=0.2, lw=0, label=label)
    return ax
