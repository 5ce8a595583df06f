"""A density beside its population and sample tau-approximations."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ldtools._core.types import Floats
from ldtools.distributions import Distribution
from ldtools.plot.grid import Grid
from ldtools.plot.style import COLORS, PALE_GREYS, add_line, legend_above
from ldtools.plot.surfaces import contours, surface

_TITLES = {
    "truth": "density $f$",
    "population": r"population $f_\tau$",
    "sample": r"sample $f_{\tau,n}$",
}
_HEADROOM = 1.35


def approximations(
    law: Distribution, grid: Grid, population: Floats, estimate: Floats, *, figure: Figure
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
    panels = frame_approximations(figure, law, grid)
    draw_approximations(panels, grid, law.pdf(grid.points), population, estimate)
    return panels


def frame_approximations(figure: Figure, law: Distribution, grid: Grid) -> dict[str, Axes]:
    """The part of `approximations` that does not depend on tau."""
    truth = law.pdf(grid.points)
    if grid.d == 1:
        panels = figure.subplot_mosaic([["curves", "errors"]], width_ratios=[3, 2])
        keys = [Line2D([], [], color=COLORS[name], linewidth=2.5) for name in _TITLES]
        legend_above(panels["curves"], keys, list(_TITLES.values()))
        panels["curves"].set(xlabel="$x$", ylabel="density")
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
    if grid.d == 2:
        for name in ("population", "sample"):
            _draw_map(panels[name], grid, curves[name], truth, name, population.max())
        row = _slice_row(grid, truth)
        curves = {name: grid.reshape(values)[row] for name, values in curves.items()}
    for (name, values), width in zip(curves.items(), (1.5, 3.5, 2), strict=True):
        add_line(panels["curves"], grid.ticks[0], values, color=COLORS[name], linewidth=width)


def _slice_row(grid: Grid, truth: Floats) -> int:
    return int(truth.argmax()) // grid.size


def _draw_map(ax: Axes, grid: Grid, values: Floats, truth: Floats, name: str, peak: float) -> None:
    # Shading shares one scale. Lines follow the peak, so a low surface still shows its shape.
    surface(grid, values, ax=ax, cmap=PALE_GREYS, top=truth.max())
    levels = peak * np.array([0.2, 0.45, 0.7, 0.92])
    contours(grid, values, levels, ax=ax, color=COLORS[name], linewidth=1.2)
