"""The number of modes against the amount of smoothing."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator
from numpy.typing import ArrayLike

from ldtools.plot.style import COLORS, axes_or_current, plain_log_ticks

_TICKS = (1, 2, 3, 5, 10, 20, 50, 100, 300, 1000)


def mode_counts(
    widths: ArrayLike, counts: ArrayLike, *, truth: int | None = None, ax: Axes | None = None
) -> Axes:
    """Draw the number of modes against the amount of smoothing, on log-log axes.

    Parameters
    ----------
    widths : array_like of shape (m,)
        The values of tau or of the bandwidth, in order.
    counts : array_like of shape (m,)
        The number of modes found at each width.
    truth : int, optional
        The true number of modes, which is drawn as a dashed line.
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
    >>> data, widths = ld.distributions.two_bumps().sample(100, rng=0), [0.1, 0.3, 1, 3]
    >>> counts = [ld.mean_shift(data, bandwidth=width).n_clusters for width in widths]
    >>> ax = ld.plot.mode_counts(widths, counts, truth=2)
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax = axes_or_current(ax)
    ax.plot(widths, counts, "o-", color=COLORS["sample"], linewidth=2, markersize=4)
    frame_mode_counts(widths, float(np.max(np.asarray(counts))), truth, ax)
    return ax


def frame_mode_counts(widths: ArrayLike, most: float, truth: int | None, ax: Axes) -> None:
    low, high = np.min(np.asarray(widths)), np.max(np.asarray(widths))
    ax.set(xscale="log", yscale="log", xlim=(low / 1.1, 1.1 * high))
    if truth:
        ax.axhline(truth, color=COLORS["truth"], linestyle="--", linewidth=1.5)
    ax.set_yticks(_TICKS, labels=map(str, _TICKS))
    ax.yaxis.set_minor_locator(NullLocator())
    plain_log_ticks(ax)
    ax.set(ylim=(0.85, 1.25 * max(most, truth or 0, 5)), ylabel="number of modes")
