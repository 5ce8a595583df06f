"""The error of the tau-approximation against tau."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ldtools.plot.style import COLORS, axes_or_current, legend_above, plain_log_ticks


def error_curves(errors: pd.DataFrame, *, bias_order: int = 2, ax: Axes | None = None) -> Axes:
    """Draw the bias, noise and total error of the tau-approximation against tau.

    Both axes are logarithmic. The two dashed lines show the theory: the limit of the noise, and a
    line of slope `bias_order` through the bias at small tau.

    Parameters
    ----------
    errors : DataFrame
        A table from `ldtools.studies.localization_error`, for a single n.
    bias_order : int, default 2
        The power of tau to compare the bias with. Use 1 for half-region depth.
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
    >>> errors = ld.studies.localization_error(ld.distributions.normal(), replicates=3)
    >>> ax = ld.plot.error_curves(errors)
    >>> plt.close()  # Leave this line out to see the picture.
    """
    if errors["n"].nunique() != 1:
        raise ValueError("errors must hold one n; select it first, as in errors[errors.n == 500].")
    ax, errors = axes_or_current(ax), errors.sort_values("tau")
    tau, bias, total = (errors[column].to_numpy() for column in ("tau", "bias", "error"))
    floor = total.min() / 30
    anchor = np.argmax(bias > floor)
    power = r"\tau" + (f"^{bias_order}" if bias_order > 1 else "")
    blue, red = COLORS["population"], COLORS["sample"]

    ax.loglog(tau, bias, color=blue, linewidth=2, label="bias")
    guide = bias[anchor] * (tau / tau[anchor]) ** bias_order
    ax.loglog(tau, guide, "--", color=blue, linewidth=1.2, label=rf"$\propto {power}$")
    ax.loglog(tau, errors["noise"], color=red, linewidth=2, label="noise")
    theory = r"$\propto (n\tau^d)^{-1/2}$"
    ax.loglog(tau, errors["noise_theory"], "--", color=red, linewidth=1.2, label=theory)
    ax.loglog(tau, total, color=COLORS["truth"], linewidth=4, label="total", zorder=1)
    ax.set(xlabel=r"$\tau$", ylabel="root mean square error", ylim=(floor, 2 * total.max()))
    ax.margins(x=0.02)
    legend_above(ax, fontsize="small")
    return ax


def risk_curve(risks: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw the cross-validated risk against tau, with its least value marked.

    The band is two standard errors of the difference from the least risk. Where it takes in the
    dotted line, the data cannot tell that tau from the best.

    Parameters
    ----------
    risks : DataFrame
        A table from `ldtools.tau_risk`.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    error_curves : The true error, where the law is known.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> ax = ld.plot.risk_curve(ld.tau_risk(ld.standardize(ld.datasets.old_faithful())))
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax, risks = axes_or_current(ax), risks.sort_values("tau")
    tau, risk, error = (risks[name].to_numpy() for name in ("tau", "risk", "standard_error"))
    color, best = COLORS["sample"], risk.argmin()
    ax.fill_between(tau, risk - 2 * error, risk + 2 * error, color=color, alpha=0.2, linewidth=0)
    ax.semilogx(tau, risk, color=color, linewidth=2.5)
    ax.axhline(risk[best], color=COLORS["guide"], linestyle=":", linewidth=1.5)
    ax.plot(tau[best], risk[best], "D", color=color, markersize=10, markeredgecolor="white")
    ax.set(xlabel=r"$\tau$", ylabel="cross-validated risk")
    plain_log_ticks(ax)
    return ax
