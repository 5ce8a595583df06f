"""The mode diagram."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ldtools._core.arguments import check_choice
from ldtools._core.types import Floats
from ldtools.modes.diagram import ModeDiagram
from ldtools.plot.style import COLORS, add_line, axes_or_current, plain_log_ticks
from ldtools.plot.surfaces import points

VIEWS = ("log-log", "linear", "residuals")


def diagram_places(result: ModeDiagram, view: str) -> Floats:
    """Where each row falls in a view; NaN for one that a logarithm cannot show."""
    heights = result.residuals if check_choice("view", view, VIEWS) == "residuals" else result.delta
    places = np.column_stack([result.density, heights])
    is_shown = (result.delta > 0) & (result.density > 0) | (view == "linear")
    return np.where(is_shown[:, None], places, np.nan)


def diagram_limits(result: ModeDiagram, view: str, earlier: Floats | None = None) -> Floats:
    """The rows (left, right) and (bottom, top) of a frame with room round every point.

    An `earlier` frame is kept, or else widened, as long as the points would not get lost in it.
    """
    places = diagram_places(result, view)
    is_log = np.array([[view != "linear"], [view == "log-log"]])

    def along_axes(values: Floats) -> Floats:
        return np.log(values, where=is_log, out=values.copy())

    used = along_axes(np.column_stack([np.nanmin(places, axis=0), np.nanmax(places, axis=0)]))
    if view == "linear":
        used[:, 0] = 0
    spans = np.ptp(used, axis=1, keepdims=True)
    spans = np.where(spans > 0, spans, 1) if view == "linear" else np.maximum(spans, 1)
    limits = used + spans * np.array([-0.1 * (view != "linear"), 0.12])
    if earlier is not None:
        old = along_axes(earlier)
        holds_all = (old[:, 0] <= used[:, 0]).all() and (old[:, 1] >= used[:, 1]).all()
        both = old if holds_all else np.sort(np.hstack([old, limits]))[:, [0, -1]]
        if (np.ptp(both, axis=1, keepdims=True) < 2.5 * spans).all():
            if holds_all:
                return earlier
            limits = both
    return np.asarray(np.exp(limits, where=is_log, out=limits))


def frame_mode_diagram(limits: Floats, view: str, ax: Axes) -> None:
    xlim, ylim = limits
    ax.set_xscale("linear" if view == "linear" else "log")
    ax.set_yscale("log" if view == "log-log" else "linear")
    height = r"$\log\delta$ above the line" if view == "residuals" else r"distance $\delta$"
    ax.minorticks_off()
    ax.set(xlim=xlim, ylim=ylim, xlabel="density", ylabel=height)
    if view != "linear":
        plain_log_ticks(ax)


def mode_diagram(result: ModeDiagram, *, view: str = "log-log", ax: Axes | None = None) -> Axes:
    """Draw a mode diagram: each row's distance delta to a higher row, against its density.

    The fitted line is dashed, and the threshold that a mode must pass is solid. The rows are
    coloured by cluster, and the modes are stars.

    Parameters
    ----------
    result : ModeDiagram
        A result of `ldtools.mode_diagram`.
    view : {"log-log", "linear", "residuals"}, default "log-log"
        The axes. "residuals" shows how far log delta lies above the fitted line. Rows whose delta
        or density is 0 appear only in "linear".
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    clusters : The same rows in the data's own coordinates.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> ax = ld.plot.mode_diagram(ld.mode_diagram(ld.distributions.bimodal().sample(200, rng=0)))
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax, places = axes_or_current(ax), diagram_places(result, view)
    if ax.get_autoscalex_on():
        frame_mode_diagram(diagram_limits(result, view), view, ax)
    is_shown = ~np.isnan(places[:, 0])
    points(places[is_shown], labels=result.labels[is_shown], ax=ax)
    # Modes can fall almost on top of one another here, so each star has its cluster's colour.
    peaks = is_shown & result.is_mode
    marks: dict[str, Any] = {"marker": "*", "ms": 15, "mec": "black", "mew": 0.8, "zorder": 6}
    if peaks.any():
        points(places[peaks], labels=result.labels[peaks], ax=ax, **marks)

    left, right = ax.get_xlim()
    densities = np.geomspace(left or right / 1000, right, 100)
    threshold = result.threshold(densities)
    line = np.exp(result.intercept + result.slope * np.log(densities))
    if view == "residuals":
        threshold, line = np.log(threshold / line), np.zeros(len(line))
    add_line(ax, densities, line, color=COLORS["data"], linestyle="--", zorder=4)
    add_line(ax, densities, threshold, color=COLORS["marker"], linewidth=2, zorder=4)
    return ax
