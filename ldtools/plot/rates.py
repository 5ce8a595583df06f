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
from ldtools.excess_mass._solvers.oval import outline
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
    """Draw each method's root mean square error against n, on log-log axes.

    The legend gives each fitted slope and its standard error.

    Parameters
    ----------
    errors : DataFrame
        A table with the columns `n` and `method` and at least two values of n, such as one from
        `ldtools.studies.interval_errors`.
    column : str
        The column of errors, such as "center".
    guides : sequence of float, default (1/3, 1/2)
        The rates to compare with. Each rate r is drawn as a dotted line proportional to n^(−r).
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    ldtools.studies.rms_errors : The errors that are drawn.
    ldtools.studies.fitted_slopes : The slopes in the legend.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> errors = ld.studies.interval_errors(n=[100, 400], replicates=10)
    >>> ax = ld.plot.rates(errors, "center")
    >>> plt.close()  # Leave this line out to see the picture.
    """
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
    ax.legend(loc="lower left", frameon=False)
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
    """Draw fitted ellipses round the true one, which is dashed.

    On the line the fits are intervals, and are drawn one above another.

    Parameters
    ----------
    errors : DataFrame
        A table from `ldtools.studies.ellipsoid_errors`. Only its last 40 rows are drawn, so select
        one n and one method first.
    truth : PopulationEllipsoid
        The true ellipsoid, from `ldtools.asymptotics.population_ellipsoid` with the same
        distribution and alpha as the study.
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
    >>> law = ld.distributions.normal(2)
    >>> errors = ld.studies.ellipsoid_errors(law, 0.1, n=100, methods=["subsets"], replicates=5)
    >>> ax = ld.plot.ellipse_cloud(errors, ld.asymptotics.population_ellipsoid(law, 0.1))
    >>> plt.close()  # Leave this line out to see the picture.
    """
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
    """Draw histograms of rescaled errors over the density of their limit law.

    Parameters
    ----------
    errors : dict of str to ndarray
        The errors for each histogram, under its name in the legend. They must already be multiplied
        by the power of n.
    limit : array_like
        Draws from the limit law, whose density is drawn as a kernel estimate. The law is taken to
        be symmetric about 0, or to lie above 0 if no draw is negative.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    ldtools.studies.CubeRootSimulation : A source of both the errors and the draws.
    """
    ax, draws = axes_or_current(ax), np.ravel(limit).astype(float)
    reach = 3.5 * float(np.sqrt(np.mean(draws**2)))
    is_size = draws.min() >= 0
    low, high = ax.get_xlim() if not ax.get_autoscalex_on() else (0 if is_size else -reach, reach)
    n_bins = 15 if ax.get_autoscalex_on() else 25
    x, edges = np.linspace(low, high, 120), np.linspace(low, high, n_bins + 1)
    # A size cannot be negative, so its draws are reflected at 0.
    share = len(draws) ** -0.2
    mirrored = np.append(draws, -draws) * (1 - share**2) ** 0.5  # Smoothing adds the rest back.
    density = kde(mirrored, x, bandwidth=share * reach / 3.5) * (1 + is_size)
    add_line(ax, x, density, color=COLORS["population"], linewidth=2.5, label="limit")
    for (name, values), (color, _) in zip(errors.items(), cycle(_SERIES)):
        heights = np.histogram(values, edges)[0] / (np.size(values) * (edges[1] - edges[0]))
        steps = np.repeat(edges, 2), np.pad(np.repeat(heights, 2), 1)
        add_line(ax, *steps, color=color, linewidth=2, label=as_text(name))
    ax.legend(loc="upper right", frameon=False, handlelength=1)
    return ax


def parabola_path(t: Floats, heights: Floats, *, ax: Axes | None = None) -> Axes:
    """Draw a path of Brownian motion less a parabola, W(t) − t², and mark its highest point.

    The parabola −t² is dashed. The position of the highest point follows Chernoff's distribution.

    Parameters
    ----------
    t : ndarray of shape (m,)
        The times, in order. Those from −2 to 2 are shown.
    heights : ndarray of shape (m,)
        The value of W(t) − t² at each time.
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
    >>> ax = ld.plot.parabola_path(*ld.asymptotics.chernoff().path(0))
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax, top = axes_or_current(ax), heights.argmax()
    add_line(ax, t, -(t**2), color=COLORS["truth"], linestyle="--")
    add_line(ax, t, heights, color=COLORS["population"], linewidth=1)
    add_line(ax, t[top], heights[top], color=COLORS["marker"], marker="o", markersize=9)
    ax.set(xlim=(-2, 2), ylim=(-3.5, max(2, heights.max() + 0.3)), xlabel="$t$")
    return ax
