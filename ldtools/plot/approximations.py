"""A density beside its population and sample tau-approximations."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Rectangle
from numpy.typing import ArrayLike

from ldtools._core.input import as_sample
from ldtools._core.types import Bools, Floats, Table
from ldtools.distributions import Distribution
from ldtools.plot.grid import Grid
from ldtools.plot.style import COLORS, PALE_GREYS, add_line, axes_or_current, legend_above
from ldtools.plot.surfaces import contours, points, surface

_TITLES = {
    "truth": "density $f$",
    "population": r"population $f_\tau$",
    "sample": r"sample $f_{\tau,n}$",
}
_CONTOUR_SHARES = np.array([0.2, 0.45, 0.7, 0.92])
_FEW_SHARES = np.array([0.15, 0.6])
_HEADROOM = 1.35
_MAX_DOTS = 2000


def approximations(
    law: Distribution,
    grid: Grid,
    population: Floats,
    estimate: Floats,
    *,
    figure: Figure,
    large: bool = False,
) -> dict[str, Axes]:
    """Draw a density with its population and sample tau-approximations, filling a figure.

    On the line they are three curves in one panel. In the plane they are three maps, and a fourth
    panel shows a slice through the density's peak. One more panel is left empty for `error_curves`.

    Parameters
    ----------
    law : Distribution
        The distribution whose density is the truth.
    grid : Grid
        The points at which the values were computed.
    population : ndarray
        The population approximation at `grid.points`, from `law.depth_density`.
    estimate : ndarray
        The sample approximation at `grid.points`, from `ldtools.depth_density`.
    figure : matplotlib.figure.Figure
        An empty figure, to which the panels are added.
    large : bool, default False
        In the plane, whether to draw all three on one large map, the panel "sample", by their
        contours at 15% and 60% of the density's peak.

    Returns
    -------
    dict of str to matplotlib.axes.Axes
        The panels "curves" and "errors", and in the plane also "truth", "population" and "sample".

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> law = ld.distributions.two_bumps()
    >>> grid = ld.plot.Grid(law.bounds, 100)
    >>> population = law.depth_density(grid.points, tau=0.5)
    >>> estimate = ld.depth_density(law.sample(200, rng=0), grid.points, tau=0.5)
    >>> panels = ld.plot.approximations(law, grid, population, estimate, figure=plt.figure())
    >>> plt.close()  # Leave this line out to see the picture.
    """
    panels = frame_approximations(figure, law, grid, large)
    draw_approximations(panels, grid, law.pdf(grid.points), population, estimate)
    return panels


def frame_approximations(
    figure: Figure, law: Distribution, grid: Grid, large: bool
) -> dict[str, Axes]:
    """The part of `approximations` that does not depend on tau."""
    truth = law.pdf(grid.points)
    keys = [Line2D([], [], color=COLORS[name], linewidth=2.5) for name in _TITLES]
    if grid.d == 1:
        panels = figure.subplot_mosaic([["curves", "errors"]], width_ratios=[3, 2])
        legend_above(panels["curves"], keys, list(_TITLES.values()))
        panels["curves"].set(xlabel="$x$", ylabel="density")
    elif large:
        panels = figure.subplot_mosaic([["sample", "errors"]], width_ratios=[3, 2])
        legend_above(panels["sample"], keys, list(_TITLES.values()))
        panels["sample"].set(xlabel="$x_1$", ylabel="$x_2$")
        grid.frame(panels["sample"])
        return dict(panels)
    else:
        layout = [["truth", "population", "errors"], ["curves", "sample", "errors"]]
        panels = figure.subplot_mosaic(layout, width_ratios=[1, 1, 1.45])  # type: ignore[arg-type]
        for name, title in _TITLES.items():
            grid.frame(panels[name])
            panels[name].set_title(title, color=COLORS[name])
            panels[name].set(xticks=[], yticks=[])
        _draw_map(panels["truth"], grid, truth, truth, "truth", truth.max())
        height = grid.ticks[1][_slice_row(grid, truth)]
        panels["truth"].axhline(height, color=COLORS["marker"], linestyle=":", zorder=5)
        panels["truth"].set(xlabel="$x_1$", ylabel="$x_2$")
        panels["curves"].set(title="along the dotted line", xlabel="$x_1$")
    panels["curves"].set(xlim=grid.bounds[:, 0], ylim=(0, _HEADROOM * truth.max()))
    return dict(panels)


def draw_approximations(
    panels: dict[str, Axes], grid: Grid, truth: Floats, population: Floats, estimate: Floats
) -> None:
    """The part of `approximations` that does."""
    curves = {"sample": estimate, "truth": truth, "population": population}
    if "curves" not in panels:
        surface(grid, estimate, ax=panels["sample"], cmap=PALE_GREYS, alpha=0.35)
        for name, width in (("truth", 3.5), ("sample", 2), ("population", 2)):
            style: dict[str, Any] = {"color": COLORS[name], "linewidth": width, "zorder": 4.2}
            contours(grid, curves[name], truth.max() * _FEW_SHARES, ax=panels["sample"], **style)
        return
    if grid.d == 2:
        for name in ("population", "sample"):
            _draw_map(panels[name], grid, curves[name], truth, name, population.max())
        row = _slice_row(grid, truth)
        curves = {name: grid.reshape(values)[row] for name, values in curves.items()}
    for (name, values), width in zip(curves.items(), (2, 4, 2.5), strict=True):
        add_line(panels["curves"], grid.ticks[0], values, color=COLORS[name], linewidth=width)


def _slice_row(grid: Grid, truth: Floats) -> int:
    return int(truth.argmax()) // grid.size


def _draw_map(ax: Axes, grid: Grid, values: Floats, truth: Floats, name: str, peak: float) -> None:
    # Shading shares one scale. Lines follow the peak, so a low surface still shows its shape.
    surface(grid, values, ax=ax, cmap=PALE_GREYS, top=truth.max())
    contours(grid, values, peak * _CONTOUR_SHARES, ax=ax, color=COLORS[name], linewidth=1.8)


def window(data: Table, point: ArrayLike, tau: float, *, ax: Axes | None = None) -> Axes:
    """Draw a sample and a window of width tau, with the rows in the window picked out.

    The window is an interval on the line and a disc in the plane. Any cell whose corners lie in it
    is small enough for local depth to count. A dotted line at distance tau from its centre shows
    how far a lens or an interval that covers the centre can reach.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 2)
        The sample. Only its first 2,000 rows are drawn.
    point : array_like
        The centre of the window.
    tau : float
        The width of the window.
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
    >>> ax = ld.plot.window(ld.distributions.normal().sample(50, rng=0), 0.5, 1)
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax, sample, color = axes_or_current(ax), as_sample(data), COLORS["marker"]
    rows, (center,) = sample.values[:_MAX_DOTS], sample.query(point)
    style: dict[str, Any] = {"fc": (color, 0.12), "ec": color, "linewidth": 2, "zorder": 4.5}
    reach: dict[str, Any] = style | {"fc": "none", "linewidth": 1.5, "linestyle": ":"}
    for radius, look in ((tau / 2, style), (tau, reach)):
        if sample.d == 1:
            corner, upright = (center[0] - radius, -1), ax.get_xaxis_transform()
            ax.add_artist(Rectangle(corner, 2 * radius, 3, transform=upright, **look))
        else:
            ax.add_artist(Circle(tuple(center), radius, **look))
    is_inside = in_window(rows, center, tau)
    points(rows, ax=ax, alpha=0.45)
    marks = {"markersize": 16 if sample.d == 1 else 4.5, "zorder": 5}
    return points(rows[is_inside], ax=ax, color=color, **marks) if is_inside.any() else ax


def in_window(data: Floats, center: ArrayLike, tau: float) -> Bools:
    offsets = data.reshape(len(data), -1) - np.asarray(center)
    return np.asarray(np.linalg.norm(offsets, axis=1) <= tau / 2)
