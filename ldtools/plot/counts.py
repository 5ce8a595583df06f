"""The number of modes against the amount of smoothing."""

from __future__ import annotations

from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator
from numpy.typing import ArrayLike

from ldtools.plot.style import COLORS, axes_or_current, plain_log_ticks

_TICKS = (1, 2, 3, 5, 10, 20, 50, 100, 300, 1000)


def mode_counts(
    widths: ArrayLike, counts: ArrayLike, *, truth: int | None = None, ax: Axes | None = None
) -> Axes:
    """Counts against tau or bandwidth on log-log axes, with the true number dashed."""
    ax = axes_or_current(ax)
    ax.loglog(widths, counts, "o-", color=COLORS["sample"], linewidth=2, markersize=4)
    if truth:
        ax.axhline(truth, color=COLORS["truth"], linestyle="--")
    top = max(ax.get_ylim()[1], 6)
    ax.set_yticks(_TICKS, labels=map(str, _TICKS))
    ax.yaxis.set_minor_locator(NullLocator())
    plain_log_ticks(ax)
    ax.set(ylim=(0.85, top), ylabel="number of modes")
    return ax
