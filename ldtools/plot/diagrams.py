"""The mode diagram."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from scipy.spatial.distance import cdist

from ldtools._core.arguments import check_choice
from ldtools._core.types import Floats, Ints
from ldtools.modes.diagram import ModeDiagram
from ldtools.plot.style import COLORS, add_line, axes_or_current, color_groups, plain_log_ticks
from ldtools.plot.surfaces import points

VIEWS = ("log-log", "linear", "residuals")
_STAR_ROOM = 0.025  # They still overlap, but can be counted, and stay near their own density.
_MAX_STARS_APART = 12
_SIDESTEPS = _STAR_ROOM * np.array(sorted(range(-3, 4), key=lambda step: abs(step - 0.1)))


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
    limits = used + spans * np.array([-0.1 * (view != "linear"), 0.16])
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
    if view == "log-log" and ylim[1] < 100 * ylim[0]:  # It may hold only one power of ten.
        plain_log_ticks(ax, is_vertical=True)


def mode_diagram(result: ModeDiagram, *, view: str = "log-log", ax: Axes | None = None) -> Axes:
    """Draw a mode diagram: each row's distance delta to a higher row, against its density.

    The fitted line is dashed, and the threshold that a mode must pass is solid. The rows are
    coloured by cluster, and the modes are stars. A star that would hide another is moved aside, and
    tied to its place by a thin line.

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
    peaks = np.flatnonzero(is_shown & result.is_mode)
    peaks = peaks[np.argsort(-places[peaks, 1], kind="stable")]
    densities, line, threshold = threshold_places(result, view, ax)
    if len(peaks):
        _stars_apart(places[peaks], result.labels[peaks], np.c_[densities, threshold], ax)
    add_line(ax, densities, line, color=COLORS["data"], linestyle="--", zorder=4)
    add_line(ax, densities, threshold, color=COLORS["marker"], linewidth=2.5, zorder=4)
    return ax


def _stars_apart(places: Floats, labels: Ints, threshold: Floats, ax: Axes) -> None:
    """Like clusters have like modes, so a star that would be hidden steps aside, on a thin line.

    It keeps its height, and its side of the threshold.
    """
    to_panel = ax.transScale + ax.transLimits
    spots, (along, floor) = to_panel.transform(places), to_panel.transform(threshold).T
    for row in range(1, min(len(spots), _MAX_STARS_APART)):
        free = spots[row] + np.outer(_SIDESTEPS, [1, 0])
        x, y = free.T
        is_sound = (np.abs(x - 0.5) < 0.48) & (y > np.interp(x, along, floor))
        is_clear = cdist(free, spots[:row]).min(axis=1) > 0.95 * _STAR_ROOM
        spots[row] = free[(is_sound & is_clear).argmax()]
    moved = to_panel.inverted().transform(spots)
    leads = LineCollection(list(np.stack([places, moved], axis=1)), color="black", linewidth=0.8)
    ax.add_collection(leads, autolim=False)
    marks: dict[str, Any] = {"marker": "*", "ms": 17, "mec": "black", "mew": 0.8, "zorder": 6}
    points(moved, labels=labels, ax=ax, **marks)


def threshold_places(result: ModeDiagram, view: str, ax: Axes) -> tuple[Floats, Floats, Floats]:
    """Densities across the Axes, with the height of the fitted line and of the threshold."""
    left, right = ax.get_xlim()
    densities = np.geomspace(left or right / 1000, right, 100)
    threshold = result.threshold(densities)
    line = np.exp(result.intercept + result.slope * np.log(densities))
    if view == "residuals":
        threshold, line = np.log(threshold / line), np.zeros(len(line))
    return densities, line, threshold


def m_through(result: ModeDiagram, view: str, place: Floats) -> float:
    """The m at which the threshold would pass through a place in the diagram."""
    line = np.exp(result.intercept + result.slope * np.log(max(place[0], 1e-300)))
    delta = line * np.exp(place[1]) if view == "residuals" else place[1]
    return float(np.log(max(delta - result.resolution, 1e-300) / line) / result.scale)


def links(result: ModeDiagram, *, ax: Axes | None = None) -> Axes:
    """Join each row to the nearest higher row. The length of its link is its delta.

    The links of the modes, which the threshold cuts, are dashed. Rows on a line are taken to stand
    at their density.

    Parameters
    ----------
    result : ModeDiagram
        A result of `ldtools.mode_diagram`. Its first two columns are drawn.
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
    >>> result = ld.mode_diagram(ld.distributions.bimodal().sample(200, rng=0))
    >>> ax = ld.plot.links(result, ax=ld.plot.clusters(result))
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax, places = axes_or_current(ax), np.column_stack([result.data, result.density])[:, :2]
    # One broken line for each colour is much quicker to draw than a line for each link.
    strokes = np.stack([places, places[result.parent], np.full_like(places, np.nan)], axis=1)
    for color, members in color_groups(result.labels):
        x, y = strokes[members & ~result.is_mode].reshape(-1, 2).T
        add_line(ax, x, y, color=color, linewidth=1.1, zorder=2)
    x, y = strokes[result.is_mode].reshape(-1, 2).T
    add_line(ax, x, y, color="black", linewidth=1.4, linestyle="--", zorder=4)
    return ax
