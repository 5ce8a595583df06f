"""Errors as n grows, and the laws that they tend to."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import LogLocator, NullFormatter
from numpy.typing import ArrayLike

from ldtools._core.types import Floats
from ldtools.asymptotics import PopulationEllipsoid
from ldtools.excess_mass.ellipsoid import outline
from ldtools.modes.kernel_density import kde
from ldtools.plot.grid import check_drawable
from ldtools.plot.style import COLORS, add_line, as_text, axes_or_current, plain_log_ticks
from ldtools.studies.cube_root import fitted_parameters
from ldtools.studies.rates import fitted_slopes, rms_errors

_SERIES = ((COLORS["sample"], "o"), ("#009E73", "s"), ("#CC79A7", "^"), ("#E69F00", "D"))
_MAX_OUTLINES = 40


def rates(
    errors: pd.DataFrame,
    column: str,
    *,
    guides: Sequence[float] = (1 / 3, 1 / 2),
    ax: Axes | None = None,
) -> Axes:
    """Each method's RMS error against n, on log axes, with dotted lines at the given rates."""
    ax, rms, slopes = axes_or_current(ax), rms_errors(errors, column), fitted_slopes(errors, column)
    n, is_framed = rms.index.to_numpy(dtype=float), not ax.get_autoscalex_on()
    if not is_framed:
        frame_rates(n, ax)
        ax.set(xlabel="$n$", ylabel="RMS error")
    # Colours go by the whole table, so that a method keeps its own from column to column.
    for method, (color, marker) in zip(errors["method"].unique(), cycle(_SERIES)):
        if method not in rms:
            continue
        slope, error = slopes.loc[str(method)]
        fitted = f"slope {slope:.2f} ± {error:.2f}".replace("-", "−")
        label = as_text(f"{method}: {fitted}") if len(slopes) > 1 else fitted
        style = {"color": color, "marker": marker, "linewidth": 2}
        add_line(ax, n, rms[method], label=label, **style)
    for guide in guides:
        heights = rms.iloc[0].min() * (n[[0, -1]] / n[0]) ** -guide
        add_line(ax, n[[0, -1]], heights, color=COLORS["guide"], linestyle=":")
        name = f" −{Fraction(guide).limit_denominator(20)}"
        ax.text(n[-1] * 1.1, heights[-1], name, color=COLORS["guide"], va="center", clip_on=True)
    if not is_framed:
        low, high = ax.get_ylim()
        ax.set_ylim(low * (low / high) ** (0.08 * len(slopes)), high)
    ax.legend(loc="lower left", frameon=False, fontsize=11 if is_framed else None)
    return ax


def frame_rates(n: ArrayLike, ax: Axes) -> None:
    low, high = float(np.min(np.asarray(n))), float(np.max(np.asarray(n)))
    ax.set(xscale="log", yscale="log", xlim=(low / 1.3, high * (high / low) ** 0.22))
    plain_log_ticks(ax)
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.yaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_minor_formatter(NullFormatter())


def ellipse_cloud(
    errors: pd.DataFrame, truth: PopulationEllipsoid, *, ax: Axes | None = None
) -> Axes:
    """The last 40 fits of `ellipsoid_errors` round the truth. Intervals are stacked."""
    check_drawable(len(truth.center))
    ax, fits = (
        axes_or_current(ax),
        zip(*fitted_parameters(errors[-_MAX_OUTLINES:], truth), strict=True),
    )
    if len(truth.center) == 2:
        lines, true_lines = [outline(*fit, 60) for fit in fits], [truth.outline()]
    else:
        heights = (np.arange(_MAX_OUTLINES) + 0.5) / min(len(errors), _MAX_OUTLINES)
        lines = [
            np.array([[c[0] - r[0, 0], y], [c[0] + r[0, 0], y]])
            for (c, r), y in zip(fits, heights, strict=False)
        ]
        ends = truth.center[0] + truth.root[0, 0] * np.array([-1, 1])
        true_lines = [np.array([[end, 0], [end, 1]]) for end in ends]
    ax.add_collection(LineCollection(lines, color=COLORS["sample"], alpha=0.55), autolim=False)
    true_style = {"color": COLORS["truth"], "linewidth": 2, "linestyle": "--"}
    ax.add_collection(LineCollection(true_lines, **true_style), autolim=False)  # type: ignore[arg-type]
    if ax.get_autoscalex_on():
        frame_cloud(truth, ax)
    return ax


def frame_cloud(truth: PopulationEllipsoid, ax: Axes) -> None:
    reach = 2.1 * np.sqrt(truth.shape.diagonal())
    ax.set_xlim(truth.center[0] - reach[0], truth.center[0] + reach[0])
    if len(reach) == 2:
        ax.set(ylim=(truth.center[1] - reach[1], truth.center[1] + reach[1]), aspect="equal")
    else:
        ax.set(ylim=(0, 1), yticks=[])


def rescaled_errors(errors: dict[str, Floats], limit: ArrayLike, *, ax: Axes | None = None) -> Axes:
    """Named histograms, over a kernel estimate of the density of draws from the `limit`."""
    ax, draws = axes_or_current(ax), np.ravel(limit).astype(float)
    reach = 3.5 * float(np.sqrt(np.mean(draws**2)))
    is_size = draws.min() >= 0
    low, high = ax.get_xlim() if not ax.get_autoscalex_on() else (0 if is_size else -reach, reach)
    x, edges = np.linspace(low, high, 120), np.linspace(low, high, 16)
    # A size cannot be negative, so its draws are reflected at 0.
    share = len(draws) ** -0.2
    mirrored = np.append(draws, -draws) * (1 - share**2) ** 0.5  # Smoothing adds the rest back.
    density = kde(mirrored, x, bandwidth=share * reach / 3.5) * (1 + is_size)
    add_line(ax, x, density, color=COLORS["population"], linewidth=2.5, label="limit")
    for (name, values), (color, _) in zip(errors.items(), cycle(_SERIES)):
        heights = np.histogram(values, edges)[0] / (np.size(values) * (edges[1] - edges[0]))
        steps = np.repeat(edges, 2), np.pad(np.repeat(heights, 2), 1)
        add_line(ax, *steps, color=color, linewidth=2, label=as_text(name))
    ax.legend(loc="upper right", frameon=False, handlelength=1, fontsize=11)
    return ax


def parabola_path(t: Floats, heights: Floats, *, ax: Axes | None = None) -> Axes:
    """A path of W(t) − t², with the parabola and the summit."""
    ax, top = axes_or_current(ax), heights.argmax()
    add_line(ax, t, -(t**2), color=COLORS["truth"], linestyle="--")
    add_line(ax, t, heights, color=COLORS["population"], linewidth=1)
    add_line(ax, t[top], heights[top], color=COLORS["marker"], marker="o", markersize=9)
    ax.set(xlim=(-2, 2), ylim=(-3.5, max(2, heights.max() + 0.3)), xlabel="$t$")
    return ax
