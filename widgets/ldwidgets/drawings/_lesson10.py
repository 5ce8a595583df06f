"""Drawings for lesson 10: other rates."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import ldtools as ld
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
    measure,
    point_out,
    write,
)
from ldwidgets.drawings._registry import drawing

_TURN = np.linspace(0, 2 * np.pi, 300)
_ENDS = np.array([-0.5, 0.5])
_LIMITS = {"tangent ball": ld.asymptotics.tangent_ball_limit(), "cap": ld.asymptotics.cap_limit()}


def _discs(*titles: str, height: float = 3.2) -> list[Axes]:
    """Panels that each hold the true level set."""
    axes = labelled_panels(*titles, x="$x$", y="$y$", height=height)
    for ax in axes:
        ax.fill(np.cos(_TURN), np.sin(_TURN), "whitesmoke", edgecolor=TRUTH, linestyle="--")
        ax.set(aspect="equal", xlim=(-1.2, 1.9), ylim=(-1.15, 1.15))
    return axes


def _ball(s: float) -> tuple[np.ndarray, np.ndarray]:
    return 1 + s + s * np.cos(_TURN), s * np.sin(_TURN)


def _add_cap(ax: Axes, s: float) -> tuple[float, float]:
    """Shade the cap of height s, and give the upper point at which it leaves the disc."""
    arc = np.arccos(1 / (1 + s)) * np.linspace(-1, 1, 60)
    ax.fill([*np.cos(arc), 1 + s], [*np.sin(arc), 0], **LOST)
    return np.cos(arc[-1]), np.sin(arc[-1])


@drawing("10.additions")
def _additions() -> None:
    ball, cap = _discs("A tangent ball, of radius s", "A cap, of height s")
    ball.fill(*_ball(0.35), **LOST)
    _add_cap(cap, 0.5)
    for ax, start, end in ((ball, 1.35, 1.7), (cap, 1, 1.5)):
        measure(ax, (start, 0), (end, 0))
        write(ax, "$s$", (0.6 * start + 0.4 * end, 0.11))
        write(ax, "the true level set\n$f \\geq \\alpha$", (0, 0))
        write(ax, r"$f < \alpha$", (1.4, 0.85))


@drawing("10.entry")
def _entry() -> None:
    (ax,) = _discs("The ball grows until it reaches a point", height=3.4)
    s, angle = 0.35, 0.9
    x, y = 1 + s + s * np.cos(angle), s * np.sin(angle)
    for radius in (0.12, 0.23):
        ax.plot(*_ball(radius), color=GUIDE, linewidth=1)
    ax.plot(*_ball(s), color=SAMPLE, linewidth=2)
    ax.plot([1 + s, x], [0, y], "o-", color=MARKER)
    write(ax, "$s$", (1.43, 0.19), MARKER)
    write(ax, "$(x, y)$", (x + 0.13, y + 0.05), MARKER)
    point_out(ax, "centre $(1 + s, 0)$", (1 + s, -0.01), (1.72, -0.43), MARKER)
    write(ax, "the disc", (0.78, 0))
    ax.set(xlim=(0.55, 2.05), ylim=(-0.5, 0.5))


@drawing("10.widths")
def _widths() -> None:
    s = 0.08
    ball, cap = _discs("The ball is as wide as it is high", "The cap is far wider", height=3.8)
    ball.fill(*_ball(s), **LOST)
    _, half = _add_cap(cap, s)
    for ax, high, wide, height, width in (
        (ball, 2 * s, s, "$2s$", "$2s$"),
        (cap, s, half, "$s$", r"about $2\sqrt{2s}$"),
    ):
        measure(ax, (1.22, -wide), (1.22, wide))
        write(ax, f"width\n{width}", (1.25, 0), ha="left")
        ax.plot([1, 1, 1 + high, 1 + high], [0, -0.44, -0.44, 0], ":", color=GUIDE)
        measure(ax, (1, -0.44), (1 + high, -0.44))
        write(ax, f"height {height}", (1 + high / 2, -0.5))
        write(ax, "the disc", (0.8, 0))
        ax.set(xlim=(0.6, 1.7), ylim=(-0.56, 0.46))
    back = np.sqrt(1 - half**2)
    cap.plot([1, 1], [0, half], color=MARKER)
    cap.plot([back, 1], [half, half], color=MARKER, linewidth=3)
    write(cap, "$y$", (1.035, 0.75 * half), MARKER)
    point_out(cap, "$y^2/2$", (back, half), (0.73, half), MARKER)


@drawing("10.rates")
def _rates(errors: pd.DataFrame) -> None:
    axes = labelled_panels("The ball's radius", "The cap's height", x="$n$", y="")
    for ax, (name, limit) in zip(axes, _LIMITS.items(), strict=True):
        ld.plot.rates(errors[errors.method == name], "size", guides=[limit.rate, 1 / 3], ax=ax)
        legend(ax, "lower left")


@drawing("10.levelling")
def _levelling(errors: pd.DataFrame) -> None:
    axes = labelled_panels("The ball", "The cap", x="$n$", y="RMS error × $n^r$", height=3)
    for ax, (name, limit) in zip(axes, _LIMITS.items(), strict=True):
        own = errors[errors.method == name]
        squares = ((own["size"] * own.n**limit.rate) ** 2).groupby(own.n)
        rms = squares.mean() ** 0.5
        # The standard error of a root is half that of its square, over the root.
        bars = squares.sem() / rms
        ax.errorbar(rms.index, rms, bars, fmt="o-", color=SAMPLE, label="± 2 standard errors")
        height = np.sqrt(np.mean(limit.sample(2000, rng=0) ** 2))
        ax.axhline(height, color=POPULATION, label="the limit")
        ax.set(xscale="log", ylim=(0, 1.3 * height))
    legend(axes[0], "lower right")


@drawing("10.shorth")
def _shorth() -> None:
    law, x = ld.distributions.normal(), np.linspace(-2.2, 2.2, 900)
    half, step = 0.6745, 0.25
    ends = {
        "Stretch it: the share changes at once": (-half - step, half + step),
        "Slide it: the share hardly changes": (-half + step, half + step),
    }
    axes = labelled_panels(*ends, x="$x$", y="density", height=2.9)
    for ax, (left, right) in zip(axes, ends.values(), strict=True):
        before, after = np.abs(x) <= half, (left <= x) & (x <= right)
        ax.plot(x, law.pdf(x), color=TRUTH)
        ax.fill_between(x, law.pdf(x) * (before & after), color="lightgrey")
        ax.fill_between(x, law.pdf(x) * (after & ~before), label="taken in", **EARNED)
        ax.fill_between(x, law.pdf(x) * (before & ~after), label="given up", **LOST)
        share = np.sum(law.pdf(x) * after) * (x[1] - x[0])
        write(
            ax, f"50%\nbecomes\n{share:.0%}", ((left + half) / 2 if left > -half else 0, 0.17), DATA
        )
        ax.set_ylim(0, 0.45)
    legend(axes[1], "upper right")


@drawing("10.three_rules")
def _three_rules() -> None:
    law, half = ld.distributions.normal(), 0.6745
    data, alpha = np.ravel(law.sample(100, rng=0)), float(law.pdf(half)[0])
    shorth, modal = ld.shorth(data), ld.modal_interval(data, 2 * half)
    rules = {
        "shorth: half the points, shortest": shorth.center + shorth.length * _ENDS,
        "modal: length 1.35, most points": modal.center + modal.length * _ENDS,
        "excess mass: most profit": ld.excess_mass_intervals(data, alpha).intervals[0],
    }
    (ax,) = labelled_panels("Three rules, one sample of 100", x="$x$", y="", height=2.8)
    ax.figure.set_figwidth(9)  # type: ignore[union-attr]
    ax.axvspan(-half, half, color="whitesmoke", ec=TRUTH, ls="--")
    ax.plot(data, np.full(len(data), 3), "|", color=DATA, markersize=14)
    for row, (left, right) in enumerate(rules.values()):
        ax.plot([left, right], [row, row], "|-", color=SAMPLE, linewidth=3, markersize=12, mew=2)
        n_held = np.sum((data >= left - 1e-9) & (data <= right + 1e-9))
        write(ax, f"{n_held} points\nlength {right - left:.2f}", (2.5, row), ha="right")
    write(ax, "the true middle half", (0, -0.65))
    ax.set_yticks(range(4), [*rules, "the data"])
    ax.set(xlim=(-2.6, 2.6), ylim=(3.5, -1))


@drawing("10.intervals")
def _intervals(errors: pd.DataFrame) -> None:
    axes = labelled_panels("Centres", "Lengths", x="$n$", y="", height=3.8)
    for ax, column in zip(axes, ("center", "length"), strict=True):
        legend(ld.plot.rates(errors, column, ax=ax), "lower left")
