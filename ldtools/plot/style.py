"""The colours and labels that every picture shares. The hues are Okabe and Ito's."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter
from numpy.typing import ArrayLike

from ldtools._core.types import Bools, Floats

COLORS = {
    "truth": "#000000",
    "population": "#0072B2",
    "sample": "#D55E00",
    "data": "#555555",
    "guide": "#777777",
    "marker": "#882255",
}
PALE_GREYS = LinearSegmentedColormap.from_list("pale greys", ["#f6f6f6", "#808080"])
_COMPONENTS = to_rgba_array(["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00"])
SAMPLE_LABEL = 5  # The component whose hue is the sample's.
_OUTSIDE = to_rgba_array("#777777")
_UNPRINTABLE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def component_colors(labels: ArrayLike) -> Floats:
    """Give the colours that ldtools' plots use for clusters and components.

    Parameters
    ----------
    labels : int or array_like of int
        The labels. Those from 0 up take six colours in turn, and −1 is grey.

    Returns
    -------
    ndarray
        The red, green, blue and opacity of each label, from 0 to 1, along a last axis of length 4.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.plot.component_colors([0, 1, -1]).shape
    (3, 4)
    """
    numbers = np.asarray(labels, dtype=int)
    hues = _COMPONENTS[numbers % len(_COMPONENTS)]
    return np.asarray(np.where(numbers[..., None] < 0, _OUTSIDE[0], hues))


def color_groups(labels: ArrayLike) -> list[tuple[tuple[float, ...], Bools]]:
    """Each colour in use with its members: a few artists, however many labels there are."""
    numbers = np.asarray(labels, dtype=int)
    hues = np.where(numbers < 0, -1, numbers % len(_COMPONENTS))
    return [(tuple(component_colors(hue)), hues == hue) for hue in np.unique(hues)]


def label_axes(names: Sequence[object], *, ax: Axes | None = None) -> Axes:
    """Label the axes with the names of one or two columns.

    The names are shown as plain text, so a dollar sign does not start a formula.

    Parameters
    ----------
    names : sequence
        The label of the horizontal axis, and then that of the vertical axis if there is one. Any
        further names are ignored.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.
    """
    ax = axes_or_current(ax)
    for axis, name in zip((ax.xaxis, ax.yaxis), names, strict=False):
        axis.set_label_text(printable(name), parse_math=False)
    return ax


def printable(label: object) -> str:
    """With its control characters spelt out, since no font has them and SVG forbids them."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], str(label))


def as_text(label: object) -> str:
    """A legend entry that matplotlib neither reads as mathematics nor hides for its underscore."""
    text = printable(label).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def panels(*titles: str, height: float = 3.4) -> list[Axes]:
    """Open a new pyplot figure with a row of titled panels.

    Parameters
    ----------
    *titles : str
        The title of each panel, from left to right.
    height : float, default 3.4
        The height of the figure, in inches.

    Returns
    -------
    list of matplotlib.axes.Axes
        One Axes for each title, to pass as `ax` to the other functions.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> left, right = ld.plot.panels("As measured", "Standardized")
    >>> ax = ld.plot.points(ld.datasets.old_faithful(), ax=left)
    >>> ax = ld.plot.points(ld.standardize(ld.datasets.old_faithful()), ax=right)
    >>> plt.close()  # Leave this line out to see the picture.
    """
    import matplotlib.pyplot as plt

    size = (min(10, 3 + 3.5 * len(titles)), height)
    _, axes = plt.subplots(1, len(titles), figsize=size, layout="constrained", squeeze=False)
    for ax, title in zip(axes[0], titles, strict=True):
        ax.set_title(title)
    return list(axes[0])


def add_line(ax: Axes, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
    """`ax.plot`, less the rescaling that takes most of its time when the limits are fixed."""
    line = Line2D(np.atleast_1d(x), np.atleast_1d(y), **style)
    if ax.get_autoscalex_on() or ax.get_autoscaley_on():
        ax.add_line(line)
        ax.autoscale_view()
    else:
        ax.add_artist(line)


def add_level(ax: Axes, level: float) -> None:
    """The line that marks alpha, right across the Axes."""
    across = ax.get_yaxis_transform()
    add_line(ax, [0, 1], [level, level], color=COLORS["marker"], linewidth=2.5, transform=across)


def add_marker(ax: Axes, x: float) -> None:
    """The upright line that marks a setting, such as tau."""
    upright = ax.get_xaxis_transform()
    add_line(ax, [x, x], [0, 1], color=COLORS["marker"], linewidth=2.5, transform=upright)


def add_knobs(ax: Axes, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
    """Rings that show where to take hold of something."""
    ring = {"marker": "o", "ms": 11, "mfc": "white", "mec": COLORS["marker"], "mew": 2.5}
    add_line(ax, x, y, **{**ring, "linestyle": "none", "zorder": 7, **style})


def add_cross(ax: Axes, x: float, y: float) -> None:
    """The point that is being asked about."""
    cross = {"marker": "X", "ms": 16, "mec": "white", "mew": 1.2, "color": COLORS["marker"]}
    add_line(ax, x, y, zorder=8, **cross)


def plain_log_ticks(ax: Axes, *, is_vertical: bool = False) -> None:
    """Few, plainly written ticks on a logarithmic axis; matplotlib's collide on a short one."""
    axis = ax.yaxis if is_vertical else ax.xaxis
    decades = np.ptp(np.log10(axis.get_view_interval()))
    subs = (1, 2, 5) if decades < 1.4 else (1, 3) if decades < 2.6 else (1,)
    is_short = decades < 0.7  # It may hold only one of 1, 2 and 5.
    axis.set_major_locator(
        MaxNLocator(4, steps=(1, 2, 5, 10)) if is_short else LogLocator(subs=subs, numticks=6)
    )
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())


def legend_above(ax: Axes, *entries: Any, **style: Any) -> None:
    """A legend in the title's place, where nothing that moves can cross it."""
    place = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "borderaxespad": 0, "ncols": 3}
    style = {"frameon": False, "columnspacing": 0.9, "handlelength": 1.4, **place, **style}
    ax.legend(*entries, **style)


def axes_or_current(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt  # Explorers always pass an Axes, and so never load pyplot.

    return plt.gca()
