"""Drawings for lesson 00, the tour."""

from itertools import combinations

import numpy as np
from matplotlib.axes import Axes

import ldtools as ld
from ldtools._core.types import Floats
from ldwidgets.drawings._local_depth_parts import (
    GUIDE,
    MARKER,
    SAMPLE,
    TRUTH,
    dots,
    label,
    legend,
    panels,
)
from ldwidgets.drawings._registry import drawing

_WAIT = "wait (minutes)"


def _histogram(title: str, waits: Floats) -> Axes:
    (ax,) = panels(title, x=_WAIT, y="density")
    ax.hist(waits, bins=np.arange(41.5, 99, 3).tolist(), density=True, color="lightgrey")
    return ax


@drawing("00.mean")
def _mean(waits: Floats) -> None:
    _histogram(f"The mean wait is {waits.mean():.1f} minutes", waits).axvline(waits.mean(), c=TRUTH)


@drawing("00.pairs")
def _pairs(*, tau: float = np.inf) -> None:
    waits = [52, 58, 75, 81, 83]
    pairs = list(combinations(waits, 2))
    for ax, x in zip(panels("", "", x=_WAIT, y="the ten pairs"), (66, 78), strict=True):
        count = 0
        for row, (low, high) in enumerate(pairs, start=1):
            is_short = high - low <= tau
            counts = is_short and low <= x <= high
            color, width = (MARKER, 3) if counts else (GUIDE, 1)
            ax.plot(
                [low, high], [row, row], "|-" if is_short else ":", color=color, linewidth=width
            )
            count += counts
        dots(ax, [(wait, 0) for wait in waits])
        ax.axvline(x, color=TRUTH, linewidth=1)
        label(ax, (x - 0.5, 11.2), f"x = {x}", ha="right")
        which = "pairs" if tau == np.inf else "pairs are short and"
        ax.set(title=f"{count} of 10 {which} cover x", yticks=[], ylim=(-0.8, 12))


@drawing("00.depth")
def _depth(minutes: Floats, curves: dict[float, Floats]) -> None:
    is_global = list(curves) == [np.inf]
    titles = ["Depth, counting every pair"] if is_global else [f"tau = {tau}" for tau in curves]
    axes = panels(*titles, x=_WAIT, y="depth" if is_global else "local depth", height=2.9)
    for ax, curve in zip(axes, curves.values(), strict=True):
        ax.plot(minutes, curve, color=SAMPLE, linewidth=2)


@drawing("00.climb")
def _climb(climb: ld.MeanShift) -> None:
    (ax,) = panels(f"{len(climb.labels)} paths lead to {climb.n_clusters} modes (the stars)")
    ld.plot.paths(climb.paths, climb.labels, ax=ax, alpha=0.4)
    ld.plot.clusters(climb, ax=ax)
    ax.set(xlabel="length of eruption (standardized)", ylabel="wait (standardized)")


@drawing("00.intervals")
def _intervals(waits: Floats, best: ld.ExcessMassIntervals) -> None:
    ax = _histogram("The area of each block is what its interval pays", waits)
    ld.plot.intervals(best, ax=ax).set(xlabel=_WAIT, ylabel="density")
    label(ax, (100, best.alpha), "alpha", MARKER, ha="right", va="bottom")


@drawing("00.tail")
def _tail(late: Floats, counted: Floats, refined: Floats) -> None:
    (ax,) = panels("Past the record, the count drops to 0, off this logarithmic scale")
    ld.plot.depth_curves(late, {"empirical": counted, "refined": refined}, ax=ax)
    ax.set(xlabel=_WAIT, ylabel="halfspace depth")
    legend(ax, "lower left")
