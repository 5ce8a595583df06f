"""Drawings for lesson 07: excess mass on the line."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

import ldtools as ld
from ldtools._core.types import Floats
from ldtools._core.wording import counted
from ldtools.distributions import Distribution
from ldwidgets.drawings._profit_marks import (
    DATA,
    EARNED,
    GUIDE,
    LOST,
    MARKER,
    POPULATION,
    SAMPLE,
    TRUTH,
    labelled_panels,
    legend,
    point_out,
    write,
)
from ldwidgets.drawings._registry import drawing


def _density(ax: Axes, law: Distribution) -> tuple[Floats, Floats]:
    x = np.linspace(law.bounds.min(), law.bounds.max(), 2000)
    ax.plot(x, law.pdf(x), color=TRUTH, zorder=3)
    return x, law.pdf(x)


def _account(ax: Axes, law: Distribution, alpha: float, intervals: ArrayLike) -> float:
    """Shade where these intervals earn and lose under the law, and give their profit."""
    x, f = _density(ax, law)
    ax.axhline(alpha, color=MARKER)
    write(ax, r"$\alpha$", (x[40], alpha + 0.06 * f.max()), MARKER)
    is_held = np.zeros(len(x), bool)
    for left, right in np.asarray(intervals):
        is_held |= (left <= x) & (x <= right)
        ax.plot([left, left, right, right], [alpha, 0, 0, alpha], color=MARKER, linestyle=":")
        ax.plot([left, right], [0, 0], color=MARKER, linewidth=7, solid_capstyle="butt")
    ax.fill_between(x, alpha, np.where(is_held, np.maximum(f, alpha), alpha), **EARNED)
    ax.fill_between(x, alpha, np.where(is_held, np.minimum(f, alpha), alpha), **LOST)
    ax.set_ylim(0, 1.12 * f.max())
    return float(np.sum((f - alpha) * is_held) * (x[1] - x[0]))


def _level_set(law: Distribution, alpha: float) -> Floats:
    x = np.linspace(law.bounds.min(), law.bounds.max(), 2000)
    return np.reshape(x[1:][np.diff(law.pdf(x) >= alpha)], (-1, 2))


@drawing("07.excess")
def _excess(law: Distribution, alpha: float) -> None:
    (ax,) = labelled_panels("The probability above a level", x="$x$", y="density $f$", height=3)
    pieces = _level_set(law, alpha)
    _account(ax, law, alpha, pieces)
    for middle in pieces.mean(axis=1):
        point_out(ax, "excess mass", (middle, 1.4 * alpha), (-0.6, 2.7 * alpha), POPULATION)
        write(ax, "level set", (middle, 0.22 * alpha), MARKER)


@drawing("07.rent")
def _rent() -> None:
    law, alpha = ld.distributions.normal(), 0.2
    ends = {"Too short": 0.5, "Too long": 2.4, "The level set": _level_set(law, alpha)[0, 1]}
    axes = labelled_panels(*ends, x="$x$", y="density $f$", height=3)
    for ax, (name, end) in zip(axes, ends.items(), strict=True):
        ax.set_title(f"{name}: profit {_account(ax, law, alpha, [[-end, end]]):.2f}")
        write(ax, "$S$", (0, 0.035), MARKER)
        write(ax, "rent", (0, 0.12), MARKER)
        write(ax, "+", (0, 0.28))
    for side in (-1, 1):
        write(axes[1], "−", (2 * side, 0.14))


@drawing("07.counts")
def _counts(law: Distribution, fits: list[Any]) -> None:
    titles = [f"{counted(len(f.intervals), 'interval')}: profit {f.excess_mass:.2f}" for f in fits]
    for ax, fit in zip(labelled_panels(*titles, x="$x$", y="density", height=3), fits, strict=True):
        ld.plot.intervals(fit, ax=ax)
        _, f = _density(ax, law)
        ax.set_ylim(0, 1.1 * f.max())


@drawing("07.silhouette")
def _silhouette(law: Distribution, levels: list[Any]) -> None:
    axes = labelled_panels("A few levels", "Many levels", x="$x$", y="", height=3)
    for ax, shown in zip(axes, (levels[4 :: len(levels) // 7], levels), strict=True):
        _density(ax, law)
        ld.plot.silhouette(shown, ax=ax)
    axes[0].set_ylim(axes[1].get_ylim())


@drawing("07.gain")
def _gain(law: Distribution, alpha: float) -> None:
    pieces = _level_set(law, alpha)
    one, two = labelled_panels("", "", x="$x$", y="density $f$", height=3)
    bridged = _account(one, law, alpha, [[pieces.min(), pieces.max()]])
    apart = _account(two, law, alpha, pieces)
    one.set_title(f"One interval: $E_1$ = {bridged:.3f}")
    two.set_title(f"Two intervals: $E_2$ = {apart:.3f}")
    valley = pieces.ravel()[1:3].mean(), 0.7 * alpha
    point_out(one, "pays for the valley", valley, (-1.3, 2.6 * alpha), SAMPLE)
    point_out(two, f"skips it, and gains {apart - bridged:.3f}", valley, (-1.7, 2.6 * alpha))


@drawing("07.gains")
def _gains(gain: Callable[[Floats], Floats], levels: Floats, laws: Mapping[str, Any]) -> None:
    axes = labelled_panels(*laws, x=r"level $\alpha$", y="gain, $E_2 - E_1$", height=3)
    for ax, law in zip(axes, laws.values(), strict=True):
        own, *others = (gain(law.sample(300, rng=seed)) for seed in range(21))
        lines = ax.plot(levels, np.transpose(others), color=GUIDE, alpha=0.35, linewidth=1)
        lines[0].set_label("20 more samples")
        ax.plot(levels, own, color=SAMPLE, linewidth=2.5, label="one sample of 300")
        top = levels[own.argmax()], own.max()
        point_out(ax, rf"$\Delta$ = {own.max():.3f}", top, (0.36, top[1] + 0.04), SAMPLE)
        ax.set_ylim(0, 0.19)
    legend(axes[1], "upper left")


@drawing("07.critical")
def _critical(data: Floats) -> None:
    critical = ld.critical_bandwidth(data)
    widths = {"Two modes": critical / 3, "Just one": critical, "Smoother than needed": 2 * critical}
    titles = [f"{name}\nbandwidth {width:.2f}" for name, width in widths.items()]
    x = np.linspace(data.min() - 2, data.max() + 2, 300)
    axes = labelled_panels(*titles, x="$x$", y="density", height=2.9)
    for ax, width in zip(axes, widths.values(), strict=True):
        ax.hist(data, 25, density=True, color="lightgrey")
        ax.plot(x, ld.kde(data, x, bandwidth=width), color=SAMPLE if width == critical else DATA)
    write(axes[1], "critical", (-3, 0.27), SAMPLE)


@drawing("07.tests")
def _tests(tests: Mapping[str, Any]) -> None:
    titles = [f"{name}: p = {test.pvalue:.3f}" for name, test in tests.items()]
    axes = labelled_panels(*titles, x=r"greatest gain, $\Delta$", y="draws", height=2.8)
    edges = np.linspace(0, 1.1 * max(test.statistic for test in tests.values()), 60)
    for ax, test in zip(axes, tests.values(), strict=True):
        ax.hist(test.null_statistics, list(edges), color="darkgrey", label="draws with one mode")
        ax.axvline(test.statistic, color=SAMPLE, linewidth=2, label="the sample")
    legend(axes[-1], "upper right")


@drawing("07.galaxies")
def _galaxies(speeds: ArrayLike) -> None:
    title = "The galaxies' silhouette, with four intervals"
    (ax,) = labelled_panels(title, x="speed, in 1,000 km/s", y="", height=2.8)
    ld.plot.silhouette(ld.silhouette(speeds, n_intervals=4), ax=ax)
    point_out(ax, "the slowest\nseven", (9.8, 0.075), (12, 0.22))
