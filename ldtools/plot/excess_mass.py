"""Sets of greatest excess mass."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba_array

from ldtools._core.types import Floats
from ldtools._core.warn import silenced
from ldtools.excess_mass.convex import ExcessMassPolygon
from ldtools.excess_mass.ellipsoid import Ellipsoid
from ldtools.excess_mass.intervals import ExcessMassIntervals
from ldtools.excess_mass.trial import TrialSet
from ldtools.plot.grid import Grid
from ldtools.plot.style import (
    COLORS,
    SAMPLE_LABEL,
    add_level,
    add_line,
    axes_or_current,
    component_colors,
)
from ldtools.plot.surfaces import points

TRIAL_HEIGHT = 0.92
_BAND: dict[str, Any] = {"facecolors": "#00000026", "linewidths": 0, "zorder": 1.5}
_BAR: dict[str, Any] = {"color": "#003d5c", "linewidth": 2.5, "zorder": 4.5}


def intervals(
    result: ExcessMassIntervals, *, confidence: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw excess-mass intervals as blocks of height alpha, over a rug of the data.

    The area of a block is what its interval costs: alpha times its length. The rows outside every
    interval are grey.

    Parameters
    ----------
    result : ExcessMassIntervals
        A result of `ldtools.excess_mass_intervals`.
    confidence : float, optional
        If given, such as 0.95, each end gets a shaded confidence interval, and each centre an error
        bar.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    silhouette : The intervals at many levels at once.
    fitted_set : The best set in the plane.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> data = ld.datasets.old_faithful()["waiting"]
    >>> ax = ld.plot.intervals(ld.excess_mass_intervals(data, 0.015, n_intervals=2))
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax, alpha, data = axes_or_current(ax), result.alpha, result.data
    blocks = [[(a, 0), (b, 0), (b, alpha), (a, alpha)] for a, b in result.intervals]
    places, is_inside = np.searchsorted(result.intervals[:, 1], data[:, 0]), result.contains(data)
    # As with clusters, the first colour goes to the one that matters most.
    counts = np.bincount(places[is_inside], minlength=len(blocks) + 1)
    ranks = np.argsort(np.argsort(-counts, kind="stable"))
    colors = component_colors(ranks[:-1])
    fills = colors * [1, 1, 1, 0.35]
    shapes = PolyCollection(blocks, facecolors=fills, edgecolors=colors, linewidths=2, zorder=2)
    ax.add_collection(shapes, autolim=ax.get_autoscalex_on())
    add_level(ax, alpha)
    if confidence is not None:
        _error_bars(result, confidence, ax)
    return points(data, labels=np.where(is_inside, ranks[places], -1), ax=ax)


def _error_bars(result: ExcessMassIntervals, confidence: float, ax: Axes) -> None:
    alpha, centers = result.alpha, np.column_stack(result.center_interval(confidence))
    with silenced():  # The same doubts have just been raised.
        ends = np.reshape(result.ends_interval(confidence), (2, -1)).T
    strips = [[(a, 0), (b, 0), (b, alpha), (a, alpha)] for a, b in ends]
    ax.add_collection(PolyCollection(strips, **_BAND), autolim=ax.get_autoscalex_on())
    for low, high in centers:
        add_line(ax, [low, high], [alpha / 2] * 2, marker="|", ms=12, mew=2.5, **_BAR)
        add_line(ax, (low + high) / 2, alpha / 2, marker="o", **_BAR)


def _band_and_region(result: Ellipsoid, confidence: float, ax: Axes) -> None:
    region = result.center_region(confidence)
    with silenced():  # The same doubts have just been raised.
        inner, outer = result.bounds(confidence)
    ring = np.vstack([outer.outline(), inner.outline()[::-1]])
    ax.add_collection(PolyCollection([ring], **_BAND), autolim=False)
    for edge in (inner, outer):
        add_line(ax, *edge.outline().T, color=COLORS["data"], linestyle=":", linewidth=1.2)
    if ax.get_autoscalex_on():
        Grid.around(np.vstack([result.data, ring]), 2).frame(ax)
    add_line(ax, *region.outline().T, **_BAR)
    add_line(ax, *result.center, marker="+", ms=9, mew=2, **_BAR)


def fitted_set(
    result: Ellipsoid | ExcessMassPolygon,
    *,
    confidence: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a fitted ellipse, circle or polygon over its data, with the rows inside it coloured.

    Parameters
    ----------
    result : Ellipsoid or ExcessMassPolygon
        A result of `ldtools.excess_mass_ellipsoid`, `ldtools.excess_mass_sphere`,
        `ldtools.excess_mass_convex` or `ldtools.min_volume_ellipsoid`, for data in the plane.
    confidence : float, optional
        If given, such as 0.95, the confidence region for the centre is outlined, and the band
        between the ellipse's `bounds` is shaded. A polygon has neither.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    intervals : The best set on the line.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> data = ld.distributions.normal(2).sample(50, rng=0)
    >>> ax = ld.plot.fitted_set(ld.excess_mass_sphere(data, 0.05))
    >>> plt.close()  # Leave this line out to see the picture.
    """
    if confidence is not None and not isinstance(result, Ellipsoid):
        raise ValueError("Only an ellipse or a circle has a confidence region, not a polygon.")
    ax, color = axes_or_current(ax), to_rgba_array(COLORS["sample"])
    style: dict[str, Any] = {"facecolors": color * [1, 1, 1, 0.25], "edgecolors": color}
    shape = PolyCollection([result.outline()], linewidths=2, zorder=2, **style)
    ax.add_collection(shape, autolim=False)
    if confidence is not None and isinstance(result, Ellipsoid):
        _band_and_region(result, confidence, ax)
    if ax.get_autoscalex_on():
        Grid.around(result.data, 2).frame(ax)
    is_inside = result.contains(result.data)
    return points(result.data, labels=np.where(is_inside, SAMPLE_LABEL, -1), ax=ax)


def trial_set(result: TrialSet, *, ax: Axes | None = None) -> Axes:
    """Draw a set of your own: an ellipse in the plane, or bars near the top on the line.

    Parameters
    ----------
    result : TrialSet
        A result of `ldtools.trial_set`.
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
    >>> data = ld.distributions.normal(2).sample(50, rng=0)
    >>> ax = ld.plot.trial_set(ld.trial_set(data, 0.05, (0, 0, 2, 1, 30)), ax=ld.plot.points(data))
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax = axes_or_current(ax)
    style: dict[str, Any] = {"color": COLORS["marker"], "zorder": 5}
    if result.d == 2:
        add_line(ax, *result.boundary.T, linewidth=3, **style)
        return ax
    for ends in result.boundary:
        upright = ax.get_xaxis_transform()
        add_line(ax, ends, [TRIAL_HEIGHT] * 2, linewidth=4, transform=upright, **style)
        for x in ends:
            add_line(ax, [x, x], [0, TRIAL_HEIGHT], ls=":", lw=1.8, transform=upright, **style)
    return ax


def silhouette(levels: Sequence[ExcessMassIntervals], *, ax: Axes | None = None) -> Axes:
    """Draw the excess-mass intervals of many levels, each at the height of its level.

    Together the strokes outline the density, without any smoothing.

    Parameters
    ----------
    levels : sequence of ExcessMassIntervals
        The intervals at each level, as returned by `ldtools.silhouette`.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    intervals : The intervals of one level, over the data.
    """
    ax = axes_or_current(ax)
    strokes = [[(a, level.alpha), (b, level.alpha)] for level in levels for a, b in level.intervals]
    ax.add_collection(LineCollection(strokes, color=COLORS["sample"], linewidth=3))
    ax.autoscale_view()
    ax.set(ylim=(0, None), ylabel=r"level $\alpha$")
    return ax


def excess_mass_profile(volumes: Floats, alpha: float, *, ax: Axes | None = None) -> Axes:
    """Draw the excess mass of the smallest set that holds k rows, against k.

    The curve is k/n − alpha · volumes[k], and a dot marks its maximum.

    Parameters
    ----------
    volumes : ndarray of shape (n + 1,)
        The least length or volume that holds k rows, for k from 0 to n, as returned by
        `ldtools.least_lengths` or `ldtools.least_volumes`. If some are NaN, the rest are drawn as
        dots.
    alpha : float
        The level, which is the price of a unit of length or volume.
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
    >>> lengths = ld.least_lengths(ld.datasets.old_faithful()["waiting"])
    >>> ax = ld.plot.excess_mass_profile(lengths, 0.015)
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax, k = axes_or_current(ax), np.arange(len(volumes))
    gains = k / k[-1] - alpha * volumes
    is_known, best = ~np.isnan(gains), np.nanargmax(gains)
    dots = {} if is_known.all() else {"marker": "o", "linestyle": ":"}
    add_line(ax, k[is_known], gains[is_known], color=COLORS["sample"], linewidth=2.5, **dots)
    add_line(ax, best, gains[best], color=COLORS["sample"], marker="o", ms=12, mec="black")
    if ax.get_autoscalex_on():
        frame_profile(len(volumes) - 1, ax)
    return ax


def frame_profile(n: int, ax: Axes, size: str = "size", top: float = 1) -> None:
    ax.axhline(0, color=COLORS["guide"], linewidth=1)
    ax.set(xlim=(0, 1.03 * n), ylim=(-0.3 * top, top), xlabel="points held, $k$")
    ax.set_ylabel(rf"$k/n - \alpha \cdot$ least {size}")
