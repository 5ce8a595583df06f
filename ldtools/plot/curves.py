"""Curves shaded by their depth."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patheffects import withStroke
from numpy.typing import ArrayLike

from ldtools._core.input import as_sample
from ldtools._core.types import Floats, Table
from ldtools.plot.style import as_text, axes_or_current, component_colors, printable

_MAX_TICKS, _MAX_NAMED = 12, 6
_PALEST, _DARKEST = 0.16, 0.8


def curves(
    data: Table,
    depth: ArrayLike,
    *,
    labels: ArrayLike | None = None,
    x: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw each row as a curve, darker the deeper it is, with the deepest of each group in bold.

    The shade runs from depth 0 to the greatest depth in the curve's own group. The legend names
    the deepest curves of the first six groups, by a DataFrame's index or else by row number.

    Parameters
    ----------
    data : array_like of shape (n, d)
        The curves, one in each row, all measured at the same d ≥ 2 places.
    depth : array_like of shape (n,)
        The depth of each curve, such as the result of `ldtools.local_depth`.
    labels : array_like of int, shape (n,), optional
        The group of each curve, such as the `labels` of `ldtools.depth_clustering`. Those labelled
        −1 are grey, and none of them is marked. By default all are one group.
    x : array_like of shape (d,), optional
        The places. By default they are evenly spaced, and carry the columns' names.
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
    >>> years = ld.datasets.sea_temperatures()
    >>> ax = ld.plot.curves(years, ld.local_depth(years, tau=float("inf"), metric="cityblock"))
    >>> plt.close()  # Leave this line out to see the picture.
    """
    sample = as_sample(data, least=1)
    if sample.d < 2:
        raise ValueError("A curve is a row of at least 2 values, but data has one column.")
    depths = _one_each("depth", depth, sample.n, "curves")
    groups = (
        np.zeros(sample.n) if labels is None else _one_each("labels", labels, sample.n, "curves")
    )
    places = np.arange(sample.d) if x is None else _one_each("x", x, sample.d, "columns")
    if depths.min() < 0 or (groups != np.round(groups)).any():
        raise ValueError("depth must not be negative, and labels must be whole numbers.")

    ax, shares = axes_or_current(ax), np.empty(sample.n)
    index = getattr(data, "index", None)
    names = [f"row {row}" for row in range(sample.n)] if index is None or callable(index) else index
    halo = [withStroke(linewidth=5.5, foreground="white")]
    marked = []
    for group in np.unique(groups).astype(int):
        rows = np.flatnonzero(groups == group)
        deepest = rows[depths[rows].argmax()]
        shares[rows] = depths[rows] / (depths[deepest] or 1)
        if group >= 0:
            color, name = 0.75 * component_colors(group)[:3], as_text(names[deepest])
            marked += ax.plot(
                places, sample.values[deepest], color=color, label=name, lw=3, path_effects=halo
            )

    order, colors = np.argsort(shares, kind="stable"), component_colors(groups)
    colors[:, 3] = _PALEST + (_DARKEST - _PALEST) * shares**2
    lines = [np.column_stack([places, row]) for row in sample.values[order]]
    ax.add_collection(LineCollection(lines, colors=colors[order], linewidths=1, zorder=1))
    ax.autoscale_view()
    if x is None and sample.names:
        ticks = range(0, sample.d, -(-sample.d // _MAX_TICKS))
        ax.set_xticks(ticks, [printable(sample.names[tick]) for tick in ticks], parse_math=False)
    if marked:
        ax.legend(handles=marked[:_MAX_NAMED], title="deepest", fontsize="small")
    return ax


def _one_each(name: str, values: ArrayLike, count: int, things: str) -> Floats:
    wanted = f"{name} must hold one finite number for each of the {count} {things}"
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{wanted}, but it holds other things.") from None
    if numbers.shape != (count,):
        raise ValueError(f"{wanted}, but it has shape {numbers.shape}.")
    if not np.isfinite(numbers).all():
        raise ValueError(f"{wanted}, but it holds NaN or infinity.")
    return numbers
