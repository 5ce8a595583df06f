"""The cells that local depth counts."""

from __future__ import annotations

from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from numpy.typing import ArrayLike

from ldtools._core.arguments import check_integer, check_positive
from ldtools._core.cells import as_cell
from ldtools._core.input import as_sample
from ldtools._core.types import Floats, Ints, Table
from ldtools.depth.local import covering_pairs
from ldtools.plot.grid import check_drawable
from ldtools.plot.style import COLORS, add_cross, add_line, axes_or_current

_MAX_CORNERS = 45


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
        heights = np.linspace(0.08, 0.88, len(ends) + 2)[1:-1, None, None] * np.ones_like(ends)
        lines = np.concatenate([ends, heights], axis=2)
        style["transform"] = ax.get_xaxis_transform()
    else:
        lines = _outlines(ends, cell.beta)
    ax.add_collection(LineCollection(list(lines), **style), autolim=sample.d == 2)
    ax.autoscale_view()
    return ax


def covering_cells(
    data: Table,
    point: ArrayLike,
    *,
    tau: float,
    kind: str = "lens",
    beta: float | None = None,
    most: int = 40,
    ax: Axes | None = None,
) -> Axes:
    """Draw the cells that `ldtools.local_depth` counts at a point, and mark the point with a cross.

    Each cell is shaded, and the rows that form it are joined and picked out. For half-region depth
    the two squares at the point are drawn, with the rows in the emptier one picked out.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 2)
        The sample. It is not itself drawn.
    point : array_like
        The point whose depth is counted.
    tau : float
        The largest size of a cell. It may be `inf`.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of cell, as in `ldtools.local_depth`.
    beta : float, optional
        The shape of the cells, at least 1. It is required for "skeleton" and left out otherwise.
    most : int, default 40
        The most cells to draw. If there are more, some are taken at random.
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
    >>> data = [[0, 0], [1, 0], [0, 1], [1, 1]]
    >>> ax = ld.plot.covering_cells(data, [0.5, 0.1], tau=2, kind="simplicial")
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax, sample = axes_or_current(ax), as_sample(data)
    check_drawable(sample.d)
    cell, tau = as_cell(kind, sample.d, beta), check_positive("tau", tau, allow_inf=True)
    rows, (place,), most = sample.values, sample.query(point), check_integer("most", most)
    if cell.family == "half-region":
        shapes, members = _half_regions(rows, place, tau, ax)
    else:
        if cell.family == "pair":
            members = covering_pairs(rows, place, tau=tau, kind=kind, beta=beta)
        else:
            members = _covering_triangles(rows, place, tau)
        members = members[np.random.default_rng(0).permutation(len(members))[:most]]
        shapes = rows[members]
        if sample.d == 1:
            cells(rows, members, ax=ax, color=COLORS["population"], linewidth=2.5)
            shapes = np.empty((0, 2, 2))
        elif cell.family == "pair":
            chords = LineCollection(list(shapes), color=COLORS["population"], linewidth=1.4)
            ax.add_collection(chords, autolim=False)
            shapes = _outlines(shapes, cell.beta)
    edge = min(0.8, max(0.15, 4 / max(len(shapes), 1)))
    fill = (COLORS["population"], min(0.16, 0.75 / max(len(shapes), 1)))
    style: dict[str, Any] = {"edgecolors": (COLORS["population"], edge), "linewidths": 1.3}
    on_line: dict[str, Any] = {"transform": ax.get_xaxis_transform()} if sample.d == 1 else {}
    shading = PolyCollection(list(shapes), facecolors=fill, **style, **on_line)
    ax.add_collection(shading, autolim=sample.d == 2 and ax.get_autoscalex_on())
    corners = np.column_stack([rows, np.full(sample.n, 0.025)])[np.unique(members), :2]
    dots: dict[str, Any] = {"marker": "o", "ms": 9, "ls": "none", "mec": "white", "zorder": 4}
    add_line(ax, corners[:, 0], corners[:, 1], color=COLORS["population"], **dots, **on_line)
    if sample.d == 1:
        add_line(ax, [place[0]] * 2, [0, 1], color=COLORS["marker"], linestyle=":", **on_line)
    else:
        add_cross(ax, *place)
    return ax


def _half_regions(rows: Floats, place: Floats, tau: float, ax: Axes) -> tuple[Floats, Ints]:
    """The two squares, and the rows in the one that holds fewer."""
    offsets = rows - place
    side = min(tau, 1e3 * max(np.abs(offsets).max(), np.abs(ax.viewLim.size).max()))
    inside = [((sign * offsets >= 0) & (sign * offsets <= tau)).all(axis=1) for sign in (-1, 1)]
    square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]], dtype=float)
    squares = np.array([np.resize(place, 2) + sign * side * square for sign in (-1, 1)])
    if len(place) == 1:
        squares[..., 1] = square[:, 1]
    return squares, np.flatnonzero(min(inside, key=np.sum))


def _covering_triangles(rows: Floats, place: Floats, tau: float) -> Ints:
    """All of them if few rows are in reach, and otherwise those of some rows taken at random."""
    offsets = (rows - place) @ np.array([1, 1j])
    near = np.random.default_rng(0).permutation(np.flatnonzero(np.abs(offsets) <= tau))
    triples = np.array(list(combinations(near[:_MAX_CORNERS], 3)), dtype=int).reshape(-1, 3)
    corners = offsets[triples]
    following = np.roll(corners, 1, axis=1)
    turns = corners.conj() * following
    surround = (turns.imag >= 0).all(axis=1) | (turns.imag <= 0).all(axis=1)
    is_small = np.abs(corners - following).max(axis=1, initial=0) <= tau
    return np.asarray(triples[surround & (turns.real <= 0).any(axis=1) & is_small])


def _outlines(ends: Floats, beta: float) -> Floats:
    """Two arcs of radius β/2 times the pair's length, each through one end of the pair."""
    first, second = (ends @ np.array([1, 1j])).T[..., None]
    half_angle = np.arccos(1 - 1 / beta)
    arc = (beta * np.exp(1j * np.linspace(-half_angle, half_angle, 25)) - (beta - 1)) / 2
    outlines = (first + second) / 2 + (second - first) * np.concatenate([arc, -arc])
    return np.stack([outlines.real, outlines.imag], axis=-1)
