"""Depth contours, the tail index against k, control charts and DD-plots."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from numpy.typing import ArrayLike

from ldtools._core.types import Floats, Table
from ldtools.halfspace.charts import ControlChart
from ldtools.halfspace.classifier import DDClassifier
from ldtools.halfspace.refined import RefinedDepth
from ldtools.halfspace.tail_index import TailIndex
from ldtools.plot.depth_pictures import two_sample_dd_plot
from ldtools.plot.style import (
    COLORS,
    add_level,
    add_line,
    axes_or_current,
    component_colors,
    label_axes,
    plain_log_ticks,
)

DEPTH_STYLES: dict[str, dict[str, Any]] = {
    "true": {"color": COLORS["truth"], "linestyle": "--", "linewidth": 1.8, "zorder": 5},
    "empirical": {"color": "#009E73", "linewidth": 2, "zorder": 4},
    "refined": {"color": COLORS["sample"], "linewidth": 2.8, "zorder": 3.5},
}
BAND_STYLE: dict[str, Any] = {"color": COLORS["sample"], "alpha": 0.17, "linewidth": 0}
_BAND_LEVELS = 10
_MAX_PATH_POINTS = 600


def depth_contours(contours: dict[str, Floats], *, ax: Axes | None = None) -> Axes:
    """Draw true, empirical and refined depth contours in the plane.

    Parameters
    ----------
    contours : dict of str to ndarray of shape (m, 2)
        The corners of each polygon, under the name "true" (drawn dashed in black), "empirical"
        (green) or "refined" (vermilion). Any of the three may be left out.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    depth_curves : The same comparison for data on a line.
    ldtools.halfspace_region : The corners of an empirical contour.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> data = ld.distributions.elliptical().sample(200, rng=0)
    >>> refined = ld.fit_refined_depth(data).contour(0.001)
    >>> empirical = ld.halfspace_region(data, 0.001)
    >>> ax = ld.plot.depth_contours({"refined": refined, "empirical": empirical})
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax = axes_or_current(ax)
    for name, corners in contours.items():
        x, y = np.vstack([corners, corners[:1]]).T
        marker = "o" if len(corners) == 1 else ""
        add_line(ax, x, y, label=name, marker=marker, **DEPTH_STYLES[name])
    return ax


def depth_curves(x: ArrayLike, depths: dict[str, Floats], *, ax: Axes | None = None) -> Axes:
    """Draw true, empirical and refined depth along a line, on a logarithmic axis.

    A curve runs off the bottom of the picture where its depth is 0.

    Parameters
    ----------
    x : array_like of shape (m,)
        The positions along the line, in order.
    depths : dict of str to ndarray of shape (m,)
        The depths at `x`, under the name "true", "empirical" or "refined". Any of the three may be
        left out.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    depth_contours : The same comparison in the plane.
    """
    ax = axes_or_current(ax)
    if ax.get_yscale() != "log":
        ax.set(yscale="log", ylabel="depth")
    for name, values in depths.items():
        add_line(ax, x, values, label=name, **DEPTH_STYLES[name])
    return ax


def depth_band(fit: RefinedDepth, level: float, *, ax: Axes | None = None) -> Axes:
    """Shade the 95% interval of refined depth.

    Parameters
    ----------
    fit : ldtools.RefinedDepth
        A fit on the line or in the plane.
    level : float
        In the plane, the band is where the contour at this depth may run. On the line, it is round
        the curve of `depth_curves`, from k/n down to this depth.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that were drawn on. The band does not move their limits.

    Examples
    --------
    >>> import matplotlib.pyplot as plt, ldtools as ld
    >>> fit = ld.fit_refined_depth(ld.distributions.normal(2).sample(200, rng=0))
    >>> ax = ld.plot.depth_contours({"refined": fit.contour(1e-4)})
    >>> len(ld.plot.depth_band(fit, 1e-4, ax=ax).patches)
    1
    >>> plt.close()
    """
    if len(fit.center) == 2:
        inner, outer = fit.contour_interval(level)
        outlines = [outer, inner[::-1]]
    else:
        levels = np.geomspace(fit.k / fit._space.n, min(level, fit.k / fit._space.n), _BAND_LEVELS)
        inner, outer = np.swapaxes([fit.contour_interval(each) for each in levels], 0, 1)
        heights = np.append(levels, levels[::-1])
        outlines = [
            np.column_stack([x, heights]) for x in np.vstack([inner, outer[::-1]])[..., 0].T
        ]
    closed = [Path(np.vstack([each, each[:1]]), closed=True) for each in outlines if len(each)]
    ax = axes_or_current(ax)
    ax.add_artist(PathPatch(Path.make_compound_path(*closed), label="95% interval", **BAND_STYLE))
    return ax


def tail_index(*indices: TailIndex, mark: bool = True, ax: Axes | None = None) -> Axes:
    """Draw the estimate of the tail index against k, the number of rows in the tail.

    The band reaches two standard errors to each side of the estimate. The stretch of k in which the
    estimate was judged stable is shaded grey.

    Parameters
    ----------
    *indices : TailIndex
        One result of `ldtools.tail_index`, or two for the left and the right tail. For a fitted
        refined depth, pass `*fit.indices`.
    mark : bool, default True
        Whether to mark the chosen k and the estimate there.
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
    >>> data = ld.distributions.cauchy(2).sample(500, rng=0)
    >>> ax = ld.plot.tail_index(ld.tail_index(data))
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax, shown = axes_or_current(ax), []
    for index, color in zip(indices, (COLORS["sample"], "#CC79A7"), strict=False):
        last = min(len(index.path), max(3 * index.stretch[1], index.k))
        ks = np.unique(np.geomspace(min(5, last), last, _MAX_PATH_POINTS).round().astype(int))
        path, error = index.path[ks - 1], 2 * index.standard_errors[ks - 1]
        name = ("left", "right")[index is indices[-1]] if len(indices) > 1 else None
        ax.plot(ks, path, color=color, linewidth=2, label=name)
        ax.fill_between(ks, path - error, path + error, color=color, alpha=0.15, linewidth=0)
        middle = sum(index.stretch) // 2 - 1
        shown += [index.path[middle] + side * 6 * index.standard_errors[middle] for side in (-1, 1)]
        later = path[(ks >= min(8, last)) & np.isfinite(path)]
        shown += [1.05 * later.min(initial=0), 1.05 * later.max(initial=0)]
    ax.axvspan(*indices[0].stretch, color="#e8e8e8", zorder=0)
    ax.set(xscale="log", xlabel="$k$", ylabel=rf"$\gamma$ ({indices[0].method.title()})")
    ax.set(
        ylim=(
            max(min(0, *shown), min(-1.5, *(1.3 * index.gamma for index in indices))),
            max(0.1, *shown),
        ),
        xmargin=0,
    )
    plain_log_ticks(ax)
    if len(indices) > 1:
        ax.legend(loc="lower center", ncols=2, framealpha=1, columnspacing=1, handlelength=1)
    return mark_k(*indices, ax=ax) if mark else ax


def mark_k(*indices: TailIndex, ax: Axes) -> Axes:
    style: dict[str, Any] = {"color": COLORS["marker"], "linewidth": 2}
    add_line(ax, [indices[0].k] * 2, [0, 1], transform=ax.get_xaxis_transform(), **style)
    for index in indices:
        add_line(ax, index.k, index.gamma, marker="o", markersize=8, **style)
    return ax


def control_chart(
    chart: ControlChart, points: Table, *, times: ArrayLike | None = None, ax: Axes | None = None
) -> Axes:
    """Draw a control chart: each point's statistic, the limit and the signals.

    The vertical axis is logarithmic, so a depth of 0 is drawn at the foot, on a tick of its own.

    Parameters
    ----------
    chart : ControlChart
        A result of `ldtools.control_chart`.
    points : array_like of shape (m, d)
        The new points, in the order in which they were observed.
    times : array_like of shape (m,), optional
        Each point's place on the horizontal axis, such as its date. The default is 0, 1, 2 and so
        on.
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
    >>> law = ld.distributions.elliptical()
    >>> chart = ld.control_chart(law.sample(500, rng=0))
    >>> ax = ld.plot.control_chart(chart, 3 * law.sample(100, rng=1))
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax, values, signals = axes_or_current(ax), chart.statistic(points), chart.signals(points)
    x = np.arange(len(values)) if times is None else np.asarray(times)
    least = min(values[values > 0].min(initial=1), chart.limit or 1)
    floor = _place_of_zero(least)
    heights = np.maximum(values, floor)
    ax.plot(x, heights, ".", color=COLORS["data"], markersize=3)
    ax.plot(x[signals], heights[signals], "o", color=COLORS["sample"], markersize=5)
    ax.set(yscale="log", ylabel="$T^2$" if chart.method == "hotelling" else f"{chart.method} depth")
    add_level(ax, max(chart.limit, floor))
    if not (values.all() and chart.limit):
        ax.set_ylim(floor / 1.5, 1.5 * max(heights.max(initial=least), chart.limit))
        _mark_zero(ax.yaxis, least)
    return ax


def _place_of_zero(least: float) -> float:
    """Where 0 stands on a logarithmic axis: clear of the least value, however long the axis."""
    return float(least / max(3, least**-0.12))


def _mark_zero(axis: Axis, least: float) -> None:
    """Tick and shade the place of 0, and leave out the ticks that would give it another value."""
    floor, (bottom, top) = _place_of_zero(least), axis.get_view_interval()
    edge = np.sqrt(floor) * np.sqrt(least)
    major, minor = (
        [tick for tick in ticks if edge < tick <= top]
        for ticks in (axis.get_majorticklocs(), axis.get_minorticklocs())
    )
    axis.set_ticks([floor, *major], ["0", *axis.get_major_formatter().format_ticks(major)])
    axis.set_ticks(minor, minor=True)
    shade = axis.axes.axhspan if axis is axis.axes.yaxis else axis.axes.axvspan
    shade(bottom, edge, color="#eeeeee", linewidth=0, zorder=0)


def dd_plot(
    rule: DDClassifier | Table,
    y: Table | None = None,
    *,
    pair: tuple[int, int] = (0, 1),
    log: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw the rows of two samples, or of a classifier's two classes, by their depth in each.

    `dd_plot(x, y)` uses projection depth, and samples from one law lie along the diagonal.
    `dd_plot(rule)` uses the classifier's depth, and draws its line between the classes.

    Parameters
    ----------
    rule : DDClassifier or array_like of shape (n, d)
        A result of `ldtools.dd_classifier`, or the first sample, x.
    y : array_like of shape (m, d), optional
        The second sample. Named columns are matched by name.
    pair : tuple of two int, default (0, 1)
        The classes on the horizontal and the vertical axis, as positions in `rule.classes`.
    log : bool, default False
        Whether to use logarithmic axes, which spread out the small depths. A depth of 0 is then
        drawn along the edge, on a tick of its own. Other depths under 1e-8 are drawn at 1e-8.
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
    >>> iris = ld.datasets.iris()
    >>> rule = ld.dd_classifier(iris[["petal_length", "petal_width"]], iris["species"])
    >>> ax = ld.plot.dd_plot(rule, pair=(1, 2))
    >>> plt.close()  # Leave this line out to see the picture.
    """
    if not isinstance(rule, DDClassifier) and y is not None:
        return two_sample_dd_plot(rule, y, log, ax)
    if not isinstance(rule, DDClassifier) or y is not None:
        raise TypeError("dd_plot takes either two samples, or one result of dd_classifier.")
    ax, depths = axes_or_current(ax), rule.training_depths[:, list(pair)]
    least = max(depths[depths > 0].min(), 1e-8) if log else 0
    has_zeros = log and not depths.all()
    floor, top = _place_of_zero(least) if has_zeros else least, 1.1 * depths.max()
    places = np.where(depths > 0, np.maximum(depths, least), floor)
    for code in pair:
        ax.plot(*places[rule.codes == code].T, ".", color=component_colors(code), markersize=5)
    x = np.geomspace(max(floor, 1e-9), top)
    ax.plot(x, rule.slopes[pair] * x, color=COLORS["marker"], linewidth=2)
    scale, limits = ("log", (floor / 1.5, top)) if log else ("linear", (-top / 30, top))
    ax.set(xscale=scale, yscale=scale, xlim=limits, ylim=limits, aspect="equal")
    for axis, code in zip((ax.xaxis, ax.yaxis), pair, strict=True):
        axis.label.set_color(tuple(component_colors(code)))
        if has_zeros:
            _mark_zero(axis, least)
    return label_axes([f"depth in {rule.classes[code]}" for code in pair], ax=ax)


def boxes(table: pd.DataFrame, column: str, by: str, *, ax: Axes | None = None) -> Axes:
    """Draw box plots of one column of a table, with a box for each group of rows.

    Outliers are not drawn. The groups are in the order in which they first appear.

    Parameters
    ----------
    table : DataFrame
        A table, such as the result of a study in `ldtools.studies`.
    column : str
        The column of numbers to summarise.
    by : str
        The column whose values define the groups.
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
    >>> ax = ld.plot.boxes(ld.datasets.iris(), "petal_length", "species")
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax, groups = axes_or_current(ax), dict(list(table.groupby(by, sort=False)[column]))
    style = {"color": COLORS["data"], "linewidth": 2.5}
    ax.boxplot(list(groups.values()), showfliers=False, medianprops=style)
    ax.set_xticks(range(1, len(groups) + 1), _group_names(list(groups)), parse_math=False)
    return label_axes([by, str(column).replace("_", " ")], ax=ax)


def _group_names(keys: list[Any]) -> list[str]:
    """Small probabilities read best as 1/2,000, if all of them are exactly of that form."""
    if all(
        isinstance(key, float) and 0 < key <= 0.01 and key == 1 / round(1 / key) for key in keys
    ):
        return [f"1/{1 / key:,.0f}" for key in keys]
    return [f"{key:.10g}" if isinstance(key, float) else str(key) for key in keys]
