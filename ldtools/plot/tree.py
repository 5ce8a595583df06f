"""The cluster tree."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ldtools._core.arguments import check_choice
from ldtools._core.types import Bools, Floats
from ldtools.modes.tree import ClusterTree
from ldtools.plot.style import (
    COLORS,
    add_level,
    add_line,
    axes_or_current,
    component_colors,
    plain_log_ticks,
)

_MAX_BARS = 10
_MAX_LABELS = 8
_HEADROOM = 0.16  # For the label of the highest peak, as a share of the tree's height.


def cluster_tree(
    tree: ClusterTree,
    *,
    alpha: float | None = None,
    level: float | None = 0.05,
    scale: str = "linear",
    ax: Axes | None = None,
) -> Axes:
    """Draw a cluster tree, with a stem from each peak down to the level at which it merges.

    The length of a stem is the peak's persistence. The stems stand from left to right as their
    peaks do in the first column, as far as that is possible with no two crossing. Up to eight
    main branches are labelled with the number of rows that climb to them, and on the line or in
    the plane with the place of their peak. They are the significant ones, or with no noise floor
    those whose stems are at least a tenth as long as the longest.

    Parameters
    ----------
    tree : ClusterTree
        A result of `ldtools.cluster_tree`.
    alpha : float, optional
        A level to mark with a line. The stems that it cuts are coloured above the line, one for
        each component of the level set.
    level : float or None, default 0.05
        The level of the noise floor, as in `ClusterTree.noise_floor`. The longest stems are shaded
        from their saddles up to a cap at their floors, and a significant peak gets a star. With no
        tied values, that is one above its cap. None leaves the floor out, as do heights whose noise
        is not known.
    scale : {"linear", "log", "probability"}, default "linear"
        The vertical axis. The last two make room for low branches beside a tall one.
        "probability" spaces and marks the levels by the share of new rows that their sets hold,
        or of the sample's rows if the heights are not the tau-approximation. On every scale the
        Axes' coordinate is alpha.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes. If its limits are set and the
        scale is linear, it keeps them, and gets no labels.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    component_counts : The number of components at each level.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> family = ld.level_set_family(ld.standardize(ld.datasets.old_faithful()))
    >>> ax = ld.plot.cluster_tree(ld.cluster_tree(family), alpha=0.15)
    >>> plt.close()  # Leave this line out to see the picture.
    """
    check_choice("scale", scale, ("linear", "log", "probability"))
    ax, births, merges = axes_or_current(ax), tree.births, tree.merges
    floors, is_real = None, np.zeros(len(births), dtype=bool)
    if level is not None and tree._one_row is not None:
        floors = tree.noise_floor(level)
        is_real = np.append(births[0] > floors[0], tree.is_significant(level)[1:])
    # Twigs are many, so only the longest show how far they fall short.
    is_long = is_real | (np.argsort(np.argsort(merges - births)) < _MAX_BARS)
    # The highest peak has no saddle, so its floor is drawn only if it falls short.
    is_long[0] = not is_real[0]
    if ax.get_autoscalex_on() or scale != "linear":
        caps = 0 if floors is None else floors[is_long].max(initial=0)
        _frame(ax, tree, scale, alpha, max(births.max(), caps, alpha or 0) or 1)
        lengths = _upward(ax, births) - _upward(ax, merges)
        is_main = lengths >= lengths.max() / 10 if floors is None else is_real.copy()
        is_main[np.argsort(-lengths * is_main, kind="stable")[_MAX_LABELS:]] = False
        is_main[0] = True
        # The main branches get room for their labels, up to two thirds of the width in all.
        room = _room(lengths)
        x = _positions(tree, room + 2 * room.sum() * is_main / _MAX_LABELS)
        _label(ax, tree, x, is_main)
    else:
        x = _positions(tree, _room(tree.persistence))
    joins = np.where(tree.parents < 0, x, x[tree.parents])
    stems = np.stack([[x, births], [x, merges], [joins, merges]]).transpose(2, 0, 1)
    # Only a stem's height means anything, so the strokes across are faint.
    widths = np.repeat([2.2, 0.9], len(stems))
    strokes = [*stems[:, :2], *stems[:, 1:]]
    ax.add_collection(LineCollection(strokes, color=COLORS["data"], linewidths=widths), False)
    if floors is not None:
        is_long &= np.isfinite(x)
        bars = np.stack([[x, merges], [x, floors]]).transpose(2, 0, 1)[is_long]
        shade: dict[str, Any] = {"color": COLORS["population"], "alpha": 0.25, "linewidth": 9}
        reach = LineCollection(list(bars), label="within reach of chance", zorder=1, **shade)
        ax.add_collection(reach, False)
        cap: dict[str, Any] = {"marker": "_", "s": 220, "linewidth": 2.5, "zorder": 3}
        ax.scatter(x[is_long], floors[is_long], color=shade["color"], label="noise floor", **cap)
        star = {"marker": "*", "markersize": 13, "linestyle": "", "color": COLORS["truth"]}
        add_line(ax, x[is_real], births[is_real], label="significant", zorder=4, **star)
    if alpha is not None:
        alive = tree.alive(alpha)
        tops = [[(x[branch], births[branch]), (x[branch], alpha)] for branch in alive]
        colors = component_colors(np.arange(len(alive)))
        ax.add_collection(LineCollection(tops, colors=colors, linewidth=6, zorder=3), False)
        add_level(ax, alpha)
    return ax


def _frame(ax: Axes, tree: ClusterTree, scale: str, alpha: float | None, highest: float) -> None:
    ax.set(xlim=(-0.03, 1.03), xticks=[], ylabel=r"level $\alpha$")
    if scale == "linear":
        ax.set_ylim(0, (1 + _HEADROOM) * highest)
    elif scale == "log":
        levels = np.concatenate([tree.density, tree.merges, [alpha or highest]])
        low = levels[levels > 0].min() / 2
        ax.set(yscale="log", ylim=(low, highest * (highest / low) ** _HEADROOM))
        plain_log_ticks(ax, is_vertical=True)
    else:
        _probability_axis(ax, tree, highest)


def _probability_axis(ax: Axes, tree: ClusterTree, highest: float) -> None:
    """Place each level at the share of the heights under it, joined up by straight lines."""
    heights = tree.density if tree._family is None else tree._family.left_out_density
    levels = np.unique(heights[heights > 0])
    under = np.searchsorted(np.sort(heights), levels) / len(heights)
    # Levels that no new row reaches, and the labels, get a strip at the top.
    levels = np.concatenate([[0], levels, np.array([1.01, 2]) * max(highest, heights.max())])
    bottom = np.mean(heights <= 0) - 1 / len(heights)
    under = np.concatenate([[bottom], under, 1 + (1 - bottom) * _HEADROOM * np.array([0.3, 1.3])])
    there = partial(np.interp, xp=levels, fp=under)
    back = partial(np.interp, xp=under, fp=levels)
    ax.set_yscale("function", functions=(there, back))
    shares = np.linspace(0, 1, 11)[1 - np.linspace(0, 1, 11) >= bottom]
    ax.set_yticks(back(1 - shares), [f"{share:.1f}" for share in shares])
    label = "share of the rows" if tree._family is None else "probability"
    ax.set(ylim=(0, levels[-1]), ylabel=f"{label} in the level set")


def _upward(ax: Axes, levels: Floats) -> Floats:
    """How far up the axis each level lies. One below the axis is put at its foot."""
    return np.asarray(ax.yaxis.get_transform().transform(np.maximum(levels, ax.get_ylim()[0])))


def _label(ax: Axes, tree: ClusterTree, x: Floats, is_main: Bools) -> None:
    sizes = np.bincount(tree._keep(is_main).labels, minlength=is_main.sum())
    style: dict[str, Any] = {"ha": "center", "va": "bottom", "size": "small", "zorder": 5}
    # Enough decimals for two digits of each column's usual spread.
    spreads = np.ptp(np.quantile(tree._cloud.sample.values, [0.05, 0.95], axis=0), axis=0)
    decimals = [max(0, 1 - math.floor(math.log10(spread or 1))) for spread in spreads]
    for branch, size in zip(np.flatnonzero(is_main), sizes, strict=True):
        text = f"{size:,} row{'' if size == 1 else 's'}"
        if len(spreads) <= 2:
            place = zip(np.ravel(tree.modes[branch]), decimals, strict=True)
            text += f"\n({', '.join(f'{value:z.{digits}f}' for value, digits in place)})"
        tip = (x[branch], tree.births[branch])
        ax.annotate(text, tip, (0, 7), textcoords="offset points", **style)


def _room(lengths: Floats) -> Floats:
    """Long branches get more of the width than twigs do."""
    return np.asarray(np.sqrt(lengths / (lengths.max() or 1)) + 0.05)


def _positions(tree: ClusterTree, room: Floats) -> Floats:
    """Each branch beside its parent, those that join higher nearer to it, so that none cross."""
    children: dict[int, list[int]] = {}
    for branch in np.argsort(-tree.merges, kind="stable").tolist():
        if tree.persistence[branch] > 0 or branch in tree.parents:
            children.setdefault(int(tree.parents[branch]), []).append(branch)
    place = tree.modes.reshape(len(tree.births), -1)[:, 0]
    # A branch stands for its whole subtree until it is opened; then it is entered as ~branch.
    order, waiting = [], sorted(children.get(-1, []), key=lambda root: -place[root])
    while waiting:
        branch = waiting.pop()
        if branch < 0:
            order.append(~branch)
            continue
        own = children.get(branch, [])
        waiting += [child for child in own[::-1] if place[child] >= place[branch]]
        waiting += [~branch, *(child for child in own if place[child] < place[branch])]
    x = np.full(len(tree.births), np.nan)
    x[order] = (np.cumsum(room[order]) - room[order] / 2) / room[order].sum()
    return x
