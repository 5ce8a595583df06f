"""Drawings for lesson 12: ranks, control charts, DD-plots, and the Swiss franc."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

import ldtools as ld
from ldtools._core.types import Floats
from ldtools.plot import COLORS
from ldwidgets.drawings._registry import drawing
from ldwidgets.drawings._tail_marks import cross, point_at, strips

_PARTS = {"aspect": "equal", "xlabel": "first measurement", "ylabel": "second measurement"}


@drawing("12.reference")
def _reference(reference: Floats) -> None:
    (ax,) = ld.plot.panels("The reference sample, and its convex hull")
    ld.plot.points(reference, ax=ax).set(**_PARTS)
    hull = ld.halfspace_region(reference, 1 / len(reference))
    ld.plot.depth_contours({"empirical": hull}, ax=ax)


@drawing("12.ranks")
def _ranks() -> None:
    (ax,) = ld.plot.panels("Nine reference parts leave ten gaps", height=2.3)
    ax.fill_between([0, 2], -0.35, 0.35, color=COLORS["sample"], alpha=0.25, linewidth=0)
    ax.annotate("", (10.1, 0), (0, 0), arrowprops={"arrowstyle": "->"})
    ax.plot(range(1, 10), np.zeros(9), "o", color=COLORS["data"], markersize=11)
    for gap in range(10):
        ax.text(gap + 0.5, 0.12, "1/10", ha="center", fontsize=11)
    ax.text(5, 0.5, "the chance that a new good part falls in each gap", ha="center", fontsize=11)
    ax.text(0, -0.6, "ring here: 2/10", color=COLORS["sample"], fontsize=11)
    point_at(ax, "the limit: the second least deep", (2.05, -0.08), (3.2, -0.6), COLORS["marker"])
    ax.text(0, -0.95, "least deep", fontsize=11, style="italic")
    ax.text(10, -0.95, "deepest", ha="right", fontsize=11, style="italic")
    ax.set(xlim=(-0.1, 10.2), ylim=(-1, 0.8))
    ax.set_axis_off()


@drawing("12.limit")
def _limit(reference: Floats, rate: float) -> None:
    folds = np.array_split(np.arange(len(reference)), 5)
    unseen = [ld.refined_depth(np.delete(reference, f, axis=0), reference[f]) for f in folds]
    depths = np.sort(np.concatenate(unseen))[: len(reference) // 10]
    shares = np.arange(1, len(depths) + 1) / (len(reference) + 1)
    rates = rate * np.array([1 / 4, 1, 4])
    limits = [ld.control_chart(reference, false_alarm_rate=each).limit for each in rates]
    (ax,) = ld.plot.panels("The least deep reference parts", height=3.4)
    ax.loglog(depths, shares, "o", color=COLORS["data"], markersize=4)
    ax.plot(limits, rates, color=COLORS["sample"], linewidth=2.5)
    (left, _), (bottom, _), limit = ax.get_xlim(), ax.get_ylim(), limits[1]
    ax.plot([left, limit, limit], [rate, rate, bottom], ":", color=COLORS["marker"], linewidth=2)
    ax.text(1.05 * left, 1.15 * rate, f"asked for: {rate:g}", color=COLORS["marker"], fontsize=11)
    ax.text(1.08 * limit, 1.15 * bottom, "the limit", color=COLORS["marker"], fontsize=11)
    middle = np.sqrt(limits[1] * limits[2]), 2 * rate
    point_at(ax, "the fitted tail", middle, (limits[2], rate), COLORS["sample"])
    ax.set(xlim=(left, None), ylim=(bottom, None))
    ax.set(xlabel="refined depth, as a new part", ylabel="share that are no deeper")


@drawing("12.charts")
def _charts(charts: Sequence[ld.ControlChart], stream: Floats, change: int) -> None:
    titles = [chart.method.title() for chart in charts]
    for chart, ax in zip(charts, ld.plot.panels(*titles), strict=True):
        ld.plot.control_chart(chart, stream, ax=ax)
        ax.axvline(change, color="black", linestyle="--")
        ax.set_xlabel("part")


@drawing("12.false_alarms")
def _false_alarms(counts: Mapping[str, Sequence[int]], wanted: float) -> None:
    (ax,) = ld.plot.panels("A dot for each reference sample; the bar is the median")
    strips(ax, {name.replace(", ", ",\n"): each for name, each in counts.items()})
    ax.axhline(wanted, color="black", linestyle="--", label=f"asked for: {wanted:g}")
    ax.set_yscale("symlog", linthresh=3, linscale=0.3)
    ax.set_yticks([0, 3, 10, 30, 100, 300], ["0", "3", "10", "30", "100", "300"])
    ax.set(ylabel="false alarms", ylim=(0, 1.5 * max(map(max, counts.values()))))
    ax.legend(fontsize=11, frameon=False)


@drawing("12.depth_against_depth")
def _depth_against_depth(first: Floats, second: Floats) -> None:
    parts = {"P": (0.3, -0.2), "Q": (4.5, 4.3), "R": (-7, 8)}
    left, right = ld.plot.panels("Two machines and their hulls", "The DD-plot", height=3.9)
    colors = ld.plot.component_colors([0, 1])
    for sample, name, color in zip((first, second), ("first", "second"), colors, strict=True):
        hull = ld.halfspace_region(sample, 1 / len(sample))
        left.plot(*sample.T, ".", color=color, markersize=3, alpha=0.6, label=name)
        left.fill(*hull.T, fill=False, edgecolor=color)
    for name, part in parts.items():
        cross(left, part, name)
        cross(right, [ld.halfspace_depth(sample, part)[0] for sample in (first, second)], name)
    left.set(xmargin=0.1, ymargin=0.1, **_PARTS)
    left.legend(fontsize=11, loc="lower right", markerscale=4, handletextpad=0)
    right.fill([0, 0.5, 0.5], [0, 0, 0.5], color=colors[0], alpha=0.15)
    right.fill([0, 0, 0.5], [0, 0.5, 0.5], color=colors[1], alpha=0.15)
    right.plot([0, 0.5], [0, 0.5], color=COLORS["marker"], linewidth=2)
    right.text(0.28, 0.13, 'say "first"', fontsize=11)
    right.text(0.08, 0.32, 'say "second"', fontsize=11)
    right.set(xlabel="depth in first", ylabel="depth in second", aspect="equal")


@drawing("12.dd_plots")
def _dd_plots(rules: Mapping[str, ld.DDClassifier]) -> None:
    for rule, ax in zip(rules.values(), ld.plot.panels(*rules, height=4), strict=True):
        ld.plot.dd_plot(rule, log=True, ax=ax)


@drawing("12.franc")
def _franc(chart: ld.ControlChart, before: pd.DataFrame, after: pd.DataFrame) -> None:
    fit, day = ld.fit_refined_depth(before), after.loc["2015-01-15"]
    left, right = ld.plot.panels("2005 to 2014, with two contours", "The chart", height=3.8)
    ld.plot.points(before, ax=left)
    for odds in (1000, 100_000):
        corners = fit.contour(1 / odds)
        ld.plot.depth_contours({"refined": corners}, ax=left)
        top = corners[corners[:, 1].argmax()]
        left.text(top[0], top[1] + 0.005, f"1/{odds:,}", color=COLORS["sample"], fontsize=11)
    cross(left, day, "15 January 2015")
    left.set(xlabel="log return in dollars", ylabel="log return in francs", ymargin=0.1)
    left.locator_params(nbins=5)
    ld.plot.control_chart(chart, after, times=after.index, ax=right).set_xlabel("day")
