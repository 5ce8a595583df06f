"""Drawings for lesson 09: the cube root."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import ldtools as ld
from ldtools._core.types import Floats
from ldwidgets.drawings._profit_marks import (
    DATA,
    LOST,
    MARKER,
    POPULATION,
    SAMPLE,
    TRUTH,
    labelled_panels,
    legend,
    measure,
    point_out,
    write,
)
from ldwidgets.drawings._registry import drawing

Change = Callable[[Floats, Floats], Floats]

_LINE = ld.distributions.normal()
# At 1, the standard normal density and the size of its slope are the same number.
_LEVEL = _SLOPE = float(_LINE.pdf(1)[0])


def _paths(ax: Axes, change: Change, n: int, reach: float, seeds: range) -> None:
    t = np.linspace(-reach, reach, 601)
    for seed, color in zip(seeds, ld.plot.component_colors(range(len(seeds))), strict=True):
        heights = change(np.sort(_LINE.sample(n, rng=seed)), t)
        ax.plot(t, heights, color=color, linewidth=1)
        ax.plot(t[heights.argmax()], heights.max(), "o", color=color, markeredgecolor=TRUTH)
    ax.plot(t, -_SLOPE * t**2 / 2, "--", color=TRUTH, label="drift")


@drawing("09.fits")
def _fits(errors: pd.DataFrame) -> None:
    law, fits = ld.distributions.normal(2), errors[errors.method == "search"]
    truth = ld.asymptotics.population_ellipsoid(law, ld.asymptotics.unit_level(law))
    sizes = fits.n.unique()
    axes = labelled_panels(*(f"n = {n:,}" for n in sizes), x="$x_1$", y="$x_2$")
    for ax, n in zip(axes, sizes, strict=True):
        ld.plot.ellipse_cloud(fits[fits.n == n], truth, ax=ax)


@drawing("09.strip")
def _strip() -> None:
    (ax,) = labelled_panels("Moving the end from b to b + t", x="$x$", y="density $f$")
    x, end = np.linspace(0.3, 2.1, 200), 1.5
    strip, low = np.linspace(1, end, 50), float(_LINE.pdf(end)[0])
    ax.plot(x, _LINE.pdf(x), color=TRUTH)
    ax.axhline(_LEVEL, color=MARKER)
    write(ax, r"$\alpha$", (0.4, _LEVEL + 0.015), MARKER)
    ax.fill_between(strip, _LINE.pdf(strip), _LEVEL, **LOST)
    ax.fill_between(strip, _LINE.pdf(strip), color="lightgrey", alpha=0.5)
    sample = _LINE.sample(150, rng=0)
    ax.plot(sample, np.full(len(sample), 0.01), "|", color=DATA, markersize=12)
    measure(ax, (1, 0.06), (end, 0.06))
    write(ax, "$t$", (1.25, 0.075))
    measure(ax, (end + 0.03, low), (end + 0.03, _LEVEL))
    write(ax, "about $c\\,t$", (end + 0.06, 0.19), ha="left")
    point_out(ax, "drift: the mean loss", (1.35, 0.21), (1.55, 0.33), SAMPLE)
    point_out(ax, "noise: how many\npoints fall here", (1.1, 0.03), (0.62, 0.12), DATA)
    ax.set(xlim=(0.3, 2.1), ylim=(0, 0.4))
    ax.set_xticks([1, end], ["$b$", "$b + t$"])


@drawing("09.paths")
def _tug(change: Change, n: int) -> None:
    (ax,) = labelled_panels(f"Three samples of {n:,}", x="move, $t$", y="change in profit")
    _paths(ax, change, n, 0.5, range(3))
    legend(ax, "lower center")


@drawing("09.balance")
def _balance() -> None:
    (ax,) = labelled_panels("Where the drift overtakes the noise", x="move, $t$", y="size")
    t = np.linspace(0, 0.36, 300)
    ax.plot(t, _SLOPE * t**2 / 2, "--", color=TRUTH, label="drift")
    for n, color in ((1000, SAMPLE), (8000, POPULATION)):
        meeting = ld.asymptotics.PowerLimit(_SLOPE / 2, 2, _LEVEL / n, 1).scale
        height = _SLOPE * meeting**2 / 2
        ax.plot(t, np.sqrt(_LEVEL * t / n), color=color, label=f"noise, n = {n:,}")
        ax.plot([meeting, meeting], [0, height], "o:", color=color, markevery=[1])
        write(ax, f"$u$ = {meeting:.3f}", (meeting + 0.004, 0.0007), color, ha="left")
    ax.set(xlim=(0, 0.36), ylim=(0, 0.014))
    legend(ax, "upper left")


@drawing("09.zoom")
def _zoom(change: Change) -> None:
    sizes = 1000, 8000, 64_000
    titles = (f"n = {n:,}" for n in sizes)
    axes = labelled_panels(*titles, x="move, $t$", y="change in profit", height=3)
    for place, (ax, n) in enumerate(zip(axes, sizes, strict=True)):
        reach = 0.6 / 2**place
        _paths(ax, change, n, reach, range(3 * place, 3 * place + 3))
        ax.set(ylim=(-0.17 * reach**2, 0.06 * reach**2), xticks=[-reach, 0, reach])


@drawing("09.chernoff")
def _chernoff(summits: Floats, rescaled: Floats) -> None:
    titles = "Summits of $W(z) - z^2$", "Errors of fitted ends, divided by $u$"
    z = np.linspace(-2, 2, 200)
    axes = labelled_panels(*titles, x="$z$", y="density", height=3)
    for ax, values in zip(axes, (summits, rescaled), strict=True):
        ax.hist(values, 21, range=(-2, 2), density=True, color="lightgrey")
        ax.plot(z, ld.asymptotics.chernoff().pdf(z), color=POPULATION, linewidth=2)
        ax.set_ylim(0, 0.9)
    point_out(axes[0], "Chernoff's\ndensity", (0.55, 0.47), (1.4, 0.7), POPULATION)


@drawing("09.solvers")
def _solvers(errors: pd.DataFrame) -> None:
    rates, leads = labelled_panels("Error of the centre", "Lead over the true set", x="$n$", y="")
    ld.plot.rates(errors, "center", ax=rates)
    legend(rates, "lower left")
    for (method, fits), line, side in zip(
        errors.groupby("method", sort=False), rates.lines, (0.88, 1.14), strict=False
    ):
        style = {"color": line.get_color(), "marker": line.get_marker(), "alpha": 0.6}
        leads.semilogx(side * fits.n, fits.lead, linestyle="", label=method, **style)
    leads.axhline(0, color=TRUTH, linestyle="--")
    leads.set_xticks(errors.n.unique(), [f"{n:,}" for n in errors.n.unique()])
    leads.minorticks_off()
    leads.set_ylabel("profit, less the true set's")
    legend(leads, "upper right")
