"""The cells that cover a point, beside the depth everywhere."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from scipy.spatial.distance import pdist

from ldtools._core.arguments import check_choice
from ldtools._core.cells import as_cell
from ldtools._core.types import Floats, Table
from ldtools._core.wording import counted, number, rounded
from ldtools.depth.local import local_depth
from ldtools.depth.quantile import tau_quantile
from ldtools.plot.cells import covering_cells
from ldtools.plot.grid import Grid
from ldtools.plot.style import COLORS, add_cross, add_knobs, add_line, add_marker, label_axes
from ldtools.plot.surfaces import band_shades, points, surface
from ldtools.plot.views._bagplot import bagplot_view
from ldtools.plot.views._shared import (
    Rows,
    box_of,
    cells_in_words,
    key_of,
    kind_options,
    one_point,
    rows_of,
)
from ldtools.plot.views.stage import Stage, View

VIEWS = ("cells", "bagplot")
_MAX_CELLS_DRAWN = 40
_PLANE_GRID = 90
_CROSS_HEIGHT = 0.92  # On the line, where the left panel runs from 0 to 1.


@dataclass(frozen=True, eq=False)
class DepthView:
    """The result of `depth_view` and of a `DepthExplorer`.

    Attributes
    ----------
    depth : float
        The local depth of the point, which is `n_covering / n_cells`.
    n_covering : int
        The number of cells that cover the point and are no larger than tau. For half-region depth
        it is the number of rows in the emptier of the two half-regions.
    n_too_large : int
        How many more there would be if tau were infinite.
    n_cells : int
        The number of all cells, or for half-region depth of all rows.
    """

    depth: float
    n_covering: int
    n_too_large: int
    n_cells: int


def depth_view(
    data: Table,
    *,
    tau: float | None = None,
    point: Table | None = None,
    kind: str = "lens",
    beta: float = 3,
    view: str = "cells",
    bounds: Table | None = None,
    stage: Stage | None = None,
) -> View:
    """Draw the cells that cover a point, beside the local depth at every place.

    This is the picture of `ldwidgets.DepthExplorer`.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 2)
        A small sample.
    tau : float, optional
        The largest size of a cell. The default is just above the greatest distance between two
        rows, which gives global depth.
    point : array_like, optional
        The point whose cells are counted. The default is the mean of the rows.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of local depth, as in `ldtools.local_depth`.
    beta : float, default 3
        The shape of the cells, at least 1. It is used only if `kind` is "skeleton".
    view : {"cells", "bagplot"}, default "cells"
        In the plane, "bagplot" shows `ldtools.bagplot` instead, beside the ellipses that the mean
        and the covariance give. The result is then the `ldtools.Bagplot`.
    bounds : array_like of shape (2, d), optional
        The lower and the upper corner of the picture. The default has room round the data.
    stage : Stage, optional
        Where to draw. The default is a new pyplot figure.

    Returns
    -------
    View
        Its `result` holds the `depth` of the point, and the counts `n_covering`, `n_too_large` and
        `n_cells`.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> ld.plot.depth_view([[0, 0], [2, 0], [9, 9]], point=(1, 0), tau=3).result.n_covering
    1
    >>> plt.close()  # Leave this line out to see the picture.
    """
    stage, options = stage or Stage(), kind_options(kind, beta)
    rows, settled = rows_of(stage, data)
    grid, widest = stage.remember(
        "scales", (settled, kind, key_of(bounds)), lambda: _scales(settled, kind, bounds)
    )
    if check_choice("view", view, VIEWS) == "bagplot" and rows.d == 2:
        return bagplot_view(stage, rows, grid)
    tau = widest if tau is None else tau
    place = rows.values.mean(axis=0) if point is None else one_point(point, rows.d)
    depth_at: Callable[..., Floats] = partial(local_depth, rows.values, **options)
    key = (rows, grid, tau, *options.values())
    depths = stage.remember("depths", key, lambda: depth_at(grid.points, tau=tau))
    depth, unlimited = depth_at(place[None], tau=[tau, math.inf])[:, 0].tolist()
    n_cells = math.comb(len(rows.values), as_cell(d=rows.d, **options).k)
    result = DepthView(depth, round(depth * n_cells), round((unlimited - depth) * n_cells), n_cells)

    # On the line the depth axis ends at a power of two, so that it seldom moves.
    top = float(2 ** np.ceil(np.log2(1.05 * depths.max() or 1))) if rows.d == 1 else None
    axes = stage.background((grid, top), partial(_frame, grid, rows.labels, top))
    picture, everywhere = axes.values()
    covering_cells(rows.values, place, tau=tau, most=_MAX_CELLS_DRAWN, ax=picture, **options)
    size = 14 if rows.d == 1 else np.clip(40 / len(rows.values) ** 0.5, 3.5, 7)
    for ax in (picture, everywhere):
        points(rows.values, ax=ax, markersize=size)
    marks = {"point": [*place, _CROSS_HEIGHT][:2], "depth": [*place, depth][:2]}
    _draw_depths(everywhere, grid, depths, marks["depth"])
    if rows.d == 1:
        add_cross(picture, *marks["point"])
    marks["tau"] = _draw_window(picture, grid, marks["point"], tau, kind)

    is_thinned = kind != "half-region" and result.n_covering > _MAX_CELLS_DRAWN
    return View(
        result,
        _sentence(result, tau, kind, rows.d),
        axes,
        ["Only some of the cells are drawn." * is_thinned],
        chosen={"tau": tau, "point": tuple(place.tolist())},
        ranges={"tau": (rounded(widest / 30), widest)},
        marks=marks,
    )


def room_for_cells(box: Floats) -> Floats:
    """Cells reach well beyond the rows, and the box should fill its panel."""
    half = 0.62 * np.ptp(box, axis=0)
    if len(half) == 2 and 1 / 10 < half[0] / half[1] < 10:
        half = np.maximum(half, half[::-1] * [1.3, 1 / 1.3])
    return np.asarray(box.mean(axis=0) + np.outer([-1, 1], half))


def _scales(rows: Rows, kind: str, bounds: Table | None) -> tuple[Grid, float]:
    tau_quantile(rows.values, 1)  # It names the cause if the rows have no spread.
    box = box_of(rows, bounds)
    is_slow = kind == "simplicial" and len(rows.values) > 40
    size = None if rows.d == 1 else _PLANE_GRID // 3 if is_slow else _PLANE_GRID
    grid = Grid(room_for_cells(box) if bounds is None else box, size)
    return grid, rounded(1.01 * pdist(rows.values).max())


def _frame(grid: Grid, labels: list[str], top: float | None, figure: Figure) -> dict[str, Axes]:
    picture, everywhere = figure.subplots(1, 2)
    for ax, title in ((picture, "The cells that count"), (everywhere, "Depth everywhere")):
        grid.frame(ax)
        label_axes(labels if ax is picture else labels[:1], ax=ax).set_title(title)
    if grid.d == 1:
        picture.set(ylim=(0, 1), yticks=[])
        everywhere.set(ylim=(0, top), ylabel="local depth")
    else:
        everywhere.tick_params(labelleft=False)
        shades = ListedColormap([(1, 1, 1, 1), *band_shades("Blues")])
        scale = ScalarMappable(BoundaryNorm(np.linspace(0, 1, shades.N + 1), shades.N), shades)
        bar = figure.colorbar(scale, cax=everywhere.inset_axes((1.03, 0, 0.04, 1)))
        bar.set_ticks([0, 1], labels=["0", "peak"])
    return {"cells": picture, "depth": everywhere}


def _draw_depths(ax: Axes, grid: Grid, depths: Floats, cross: list[float]) -> None:
    if grid.d == 1:
        surface(grid, depths, ax=ax, color=COLORS["population"])
        add_marker(ax, cross[0])
    else:
        surface(grid, depths, ax=ax)
        peak = f"peak ≈ {number(depths.max(), 2)}"
        label = ax.text(0.02, 0.97, peak, va="top", transform=ax.transAxes)
        label.set_bbox({"facecolor": "white", "linewidth": 0, "pad": 2})
    add_cross(ax, *cross)


def _draw_window(ax: Axes, grid: Grid, center: list[float], tau: float, kind: str) -> list[float]:
    """Returns the place of tau's ring, on the side with more room; or none, if it is off both."""
    (left, right), (x, y) = grid.bounds[:, 0], center
    end = x + (tau if right - x >= x - left else -tau)
    if not left < end < right:
        return []
    dotted: dict[str, Any] = {"color": COLORS["marker"], "linestyle": ":", "linewidth": 2}
    if grid.d == 1:
        add_line(ax, [x - tau, x + tau], [y, y], **dotted)
    elif kind != "half-region":
        ax.add_artist(Circle((x, y), tau, fill=False, **dotted))
    add_knobs(ax, end, y)
    return [end, y]


def _sentence(result: DepthView, tau: float, kind: str, d: int) -> str:
    window = f"τ = {number(tau)}"
    share = f"{result.n_covering:,}/{result.n_cells:,} = {number(result.depth)}"
    if kind == "half-region":
        regions = "stretches of length" if d == 1 else "squares of side"
        return (
            f"The emptier of the two {regions} {window} holds "
            f"{counted(result.n_covering, 'point')}, so the depth at the cross is {share}."
        )
    covers = "covers" if result.n_covering == 1 else "cover"
    cells = f"Of {'the ' * (result.n_cells > 1)}{cells_in_words(kind, d, result.n_cells)}"
    if not result.n_too_large:
        return (
            f"{cells}, {result.n_covering:,} {covers} the cross, so its depth is {share}. "
            f"None is left out by {window}, so here local depth is global depth."
        )
    more = "covers it, but is" if result.n_too_large == 1 else "cover it, but are"
    return (
        f"{cells}, {result.n_covering:,} {covers} the cross with a size of at most {window}, so "
        f"its local depth is {share}. Another {result.n_too_large:,} {more} too large."
    )
