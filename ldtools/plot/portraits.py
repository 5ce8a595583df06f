"""The phase portrait of a gradient flow."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from ldtools._core.types import Floats, Ints
from ldtools.modes.portrait import PhasePortrait
from ldtools.plot.clusterings import (
    along,
    basins,
    lengths_along,
    on_surface,
    paths,
    spread_out,
    stars,
)
from ldtools.plot.grid import Grid
from ldtools.plot.style import COLORS, add_line, axes_or_current, component_colors
from ldtools.plot.surfaces import contours, points, surface

_N_CURVES = 32
_MAX_FLANKED = 6
_CONTOUR_SHARES = np.arange(1, 16, 2) / 16
_ARROWHEAD_POINTS = np.array([5.5, -4 + 3.8j, -2, -4 - 3.8j])


def phase_portrait(
    result: PhasePortrait,
    *,
    progress: float = 0,
    like: ArrayLike | None = None,
    show_starts: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Draw a gradient flow: its curves, its modes, its saddles and the borders of its basins.

    The curves carry arrowheads and cross the grey contours at right angles. Modes are stars,
    saddles are white diamonds, and borders are black. On the line, arrows run along the density.

    Parameters
    ----------
    result : PhasePortrait
        A result of `ldtools.phase_portrait`.
    progress : float, default 0
        How far along its curve each start is drawn, from 0 to 1. A pale dot stays behind.
    like : array_like of shape (m, d), optional
        The modes of another picture. Each basin takes the colour that the nearest of them has
        there, so that colours stay put from picture to picture.
    show_starts : bool, default True
        Whether to draw the starts as dots.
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
    >>> law = ld.distributions.bimodal()
    >>> ax = ld.plot.phase_portrait(ld.phase_portrait(law, law.sample(99, rng=0), law.bounds))
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax, grid = axes_or_current(ax), Grid(result.bounds)
    heights, hues = result.pdf(grid.points), np.append(hues_like(result.modes, like), -1)
    if grid.d == 1:
        basins(grid, hues[result.predict(grid.points)], ax=ax)
        surface(grid, heights, ax=ax, color=COLORS["data"], linewidth=2.5)
        starts = np.linspace(result.starts.min(axis=0), result.starts.max(axis=0), 26)
        curves = [on_surface(grid, heights, curve) for curve in result.paths_from(starts)]
        borders = [np.array([[x, 0], [x, 1]]) for x in result.saddles[:, 0]]
        place: dict[str, Any] = {"transform": ax.get_xaxis_transform()}
    else:
        levels = heights.max() * _CONTOUR_SHARES
        contours(grid, heights, levels, ax=ax, color="#999999", linewidth=1, zorder=1)
        starts = np.vstack([result.starts[spread_out(result.starts, _N_CURVES)], *_flanks(result)])
        curves, borders, place = result.paths_from(starts), result.separatrices, {}
    labels = hues[result.predict(starts)]
    if grid.d == 2:
        paths(curves, labels, ax=ax, linewidth=1.7, zorder=3.5)
    _arrowheads(curves, labels, 0.4 * (grid.d - 1), ax)
    lines = LineCollection(borders, color="black", linewidth=2, zorder=4, **place)
    ax.add_collection(lines, autolim=False)

    if show_starts:
        points(result.starts, labels=hues[result.labels], ax=ax, alpha=0.2 if progress else 0.4)
    if show_starts and progress:
        climbers = np.array([along(path, progress) for path in result.paths])
        points(on_surface(grid, heights, climbers), labels=hues[result.labels], ax=ax, zorder=4.5)
    diamond: dict[str, Any] = {"marker": "D", "ms": 8, "mfc": "white", "mec": "black", "mew": 1.8}
    add_line(ax, *on_surface(grid, heights, result.saddles).T, ls="none", zorder=5, **diamond)
    return stars(on_surface(grid, heights, result.modes), ax=ax)


def climbs(result: PhasePortrait, ax: Axes) -> None:
    """The height along some of the curves, against the distance travelled."""
    rows = spread_out(result.starts, _N_CURVES)
    curves = result.paths_from(result.starts[rows])
    profiles = [np.column_stack([lengths_along(curve), result.pdf(curve)]) for curve in curves]
    paths(profiles, result.labels[rows], ax=ax, linewidth=1.5).autoscale_view()
    if not len(result.modes):
        ax.set(title="No path climbs", xlim=(-0.05, 1), ylim=(0, 1.2 * profiles[-1][0, 1] or 1))
        points(np.vstack(profiles), ax=ax, markersize=8)


def _flanks(result: PhasePortrait) -> list[Floats]:
    """Starts just to each side of each border. Their curves bend most, as they pass the saddle."""
    starts, sides = [], np.ptp(result.bounds, axis=0)
    for border in result.separatrices if len(result.saddles) <= _MAX_FLANKED else ():
        heights = result.pdf(border)
        near = border[heights >= 0.15 * heights.max()]
        for end, inner in ((near[0], near[:2][-1]), (near[-1], near[-2:][0])):
            across = ((end - inner) / sides)[::-1] * [1, -1]
            step = 0.012 * sides * across / (np.linalg.norm(across) or 1)
            starts += [end + step, end - step]
    return starts


def hues_like(modes: Floats, anchors: ArrayLike | None) -> Ints:
    """A colour for each mode: that of the anchor that it is matched with, or else a new one."""
    if anchors is None or not np.size(anchors):
        return np.arange(len(modes))
    others = np.asarray(anchors, dtype=float).reshape(-1, modes.shape[1])
    rows, matches = linear_sum_assignment(cdist(modes, others))
    hues = np.full(len(modes), -1)
    hues[rows] = matches
    hues[hues < 0] = len(others) + np.arange(len(modes) - len(rows))
    return hues


def _arrowheads(curves: list[Floats], labels: Ints, share: float, ax: Axes) -> None:
    """One on each curve that is long enough, at this share of its length."""
    ax.apply_aspect()
    shares = np.array([share, share + 0.03])
    pairs = np.array([along(curve, shares) for curve in curves])
    pixels = ax.transData.transform(pairs.reshape(-1, 2)).reshape(pairs.shape)
    headings = (pixels[:, 1] - pixels[:, 0]) @ np.array([1, 1j])
    is_long = np.abs(headings) > 0.03 * 0.15 * ax.figure.dpi
    corners = (headings[is_long] / np.abs(headings[is_long]))[:, None] * _ARROWHEAD_POINTS
    heads = PolyCollection(
        list(np.stack([corners.real, corners.imag], axis=-1)),
        offsets=pairs[is_long, 0],
        offset_transform=ax.transData,
        transform=Affine2D().scale(1 / 72) + ax.figure.dpi_scale_trans,
        facecolors=component_colors(labels[is_long]),
        linewidths=0,
        zorder=3.6,
    )
    ax.add_collection(heads, autolim=False)
