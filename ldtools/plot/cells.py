"""The cells that pairs of points form."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike

from ldtools._core.cells import as_cell
from ldtools._core.input import as_sample
from ldtools._core.types import Floats, Table
from ldtools.plot.grid import check_drawable
from ldtools.plot.style import COLORS, axes_or_current


def cells(
    data: Table,
    pairs: ArrayLike,
    *,
    kind: str = "lens",
    beta: float | None = None,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Outline the cell that each pair of rows forms.

    On the line the cells are intervals, and are drawn one above another.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 2)
        The sample.
    pairs : array_like of int, shape (m, 2)
        The pairs, as row numbers from 0.
    kind : {"lens", "spherical", "skeleton"}, default "lens"
        The kind of cell, as in `ldtools.local_depth`.
    beta : float, optional
        The shape of the cells, at least 1. It is required for "skeleton" and left out otherwise.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.
    **style
        Properties of matplotlib's `LineCollection`, such as `color` or `alpha`.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    ldtools.covering_pairs : The pairs whose cells cover a given point.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> data = [[0, 0], [1, 0], [0, 1], [1, 1]]
    >>> ax = ld.plot.cells(data, ld.covering_pairs(data, [0.5, 0.1], tau=1))
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax, sample = axes_or_current(ax), as_sample(data)
    check_drawable(sample.d)
    cell = as_cell(kind, sample.d, beta)
    if cell.family != "pair":
        raise ValueError(f"kind must be 'lens', 'spherical' or 'skeleton' here, not {kind!r}.")
    ends = sample.values[np.asarray(pairs, dtype=int).reshape(-1, 2)]
    style = {"color": COLORS["marker"], "linewidth": 1.2, "zorder": 5, **style}
    if sample.d == 1:
        ends = ends[np.argsort(ends.mean(axis=1)[:, 0])]
        heights = np.linspace(0.08, 0.95, len(ends) + 2)[1:-1, None, None] * np.ones_like(ends)
        lines = np.concatenate([ends, heights], axis=2)
        style["transform"] = ax.get_xaxis_transform()
    else:
        lines = _outlines(ends, cell.beta)
    ax.add_collection(LineCollection(list(lines), **style), autolim=sample.d == 2)
    ax.autoscale_view()
    return ax


def _outlines(ends: Floats, beta: float) -> Floats:
    """Two arcs of radius β/2 times the pair's length, each through one end of the pair."""
    first, second = (ends @ np.array([1, 1j])).T[..., None]
    half_angle = np.arccos(1 - 1 / beta)
    arc = (beta * np.exp(1j * np.linspace(-half_angle, half_angle, 25)) - (beta - 1)) / 2
    outlines = (first + second) / 2 + (second - first) * np.concatenate([arc, -arc])
    return np.stack([outlines.real, outlines.imag], axis=-1)
