"""The bagplot, and the DD-plot of two samples."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from ldtools._core.types import Table
from ldtools.halfspace.bagplot import Bagplot
from ldtools.halfspace.bagplot import bagplot as fit_bagplot
from ldtools.halfspace.projection import projection_depth
from ldtools.halfspace.two_samples import check_two_samples
from ldtools.plot.style import COLORS, axes_or_current, component_colors, label_axes


def bagplot(data: Bagplot | Table, *, fence: bool = False, ax: Axes | None = None) -> Axes:
    """Draw a bagplot: the median, the dark bag, the pale loop, and the outliers as stars.

    Parameters
    ----------
    data : Bagplot or array_like of shape (n, 2)
        A result of `ldtools.bagplot`, or the sample itself.
    fence : bool, default False
        Whether to draw the fence too, as a dashed line.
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
    >>> ax = ld.plot.bagplot(ld.datasets.exchange_rates()[["USD", "CHF"]][:500])
    >>> plt.close()  # Leave this line out to see the picture.
    """
    result = data if isinstance(data, Bagplot) else fit_bagplot(data)
    ax = axes_or_current(ax)
    draw_bagplot(ax, result, fence)
    return label_axes(result.names or ("x1", "x2"), ax=ax)


def draw_bagplot(ax: Axes, result: Bagplot, has_fence: bool) -> None:
    blue, rows = COLORS["population"], result.data
    ax.fill(*result.loop.T, color=blue, alpha=0.15, linewidth=0)
    ax.fill(*result.bag.T, color=blue, alpha=0.45, linewidth=0)
    if has_fence:
        ax.fill(*result.fence.T, fill=False, edgecolor=blue, linestyle="--", linewidth=1.5)
    ax.plot(*np.delete(rows, result.outliers, axis=0).T, ".", color=COLORS["data"], markersize=5)
    ax.plot(*rows[result.outliers].T, "*", color=COLORS["sample"], markersize=12)
    ax.plot(*result.median, "o", color="white", markeredgecolor="black", markersize=9)


def two_sample_dd_plot(x: Table, y: Table, log: bool, ax: Axes | None) -> Axes:
    samples = check_two_samples(x, y)
    depths = np.array([projection_depth(each, np.vstack(samples)) for each in samples])
    ax = axes_or_current(ax)
    for code, own in enumerate(np.split(depths, [len(samples[0])], axis=1)):
        ax.plot(*own, ".", color=component_colors(code), markersize=5, label="xy"[code])
    limits = (depths.min() / 1.5 if log else 0, 1.1 * depths.max())
    ax.plot(limits, limits, color=COLORS["guide"], linewidth=1.5, zorder=1)
    scale = "log" if log else "linear"
    ax.set(xscale=scale, yscale=scale, xlim=limits, ylim=limits, aspect="equal")
    ax.legend(title="rows of")
    return label_axes(["depth in x", "depth in y"], ax=ax)
