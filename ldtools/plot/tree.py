"""The cluster tree."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ldtools._core.types import Floats
from ldtools.modes.tree import ClusterTree
from ldtools.plot.style import COLORS, add_level, add_line, axes_or_current, component_colors

_MAX_BARS = 10


def cluster_tree(
    tree: ClusterTree,
    *,
    alpha: float | None = None,
    level: float | None = 0.05,
    ax: Axes | None = None,
) -> Axes:
    """Draw a cluster tree, with a stem from each peak down to the level at which it merges.

    The length of a stem is the peak's persistence. The stems stand from left to right as their
    peaks do in the first column, as far as that is possible with no two crossing.

    Parameters
    ----------
    tree : ClusterTree
        A result of `ldtools.cluster_tree`.
    alpha : float, optional
        A level to mark with a line. The stems that it cuts are coloured above the line, one for
        each component of the level set.
    level : float or None, default 0.05
        The level of the noise floor, as in `ClusterTree.noise_floor`. The longest stems are shaded
        from their saddles up to a cap at their floors, and a peak that rises above its own gets a
        star. None leaves the floor out, as do heights whose noise is not known.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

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
    ax = axes_or_current(ax)
    x, births, merges = _positions(tree), tree.births, tree.merges
    joins = np.where(tree.parents < 0, x, x[tree.parents])
    stems = np.stack([[x, births], [x, merges], [joins, merges]]).transpose(2, 0, 1)
    # Only a stem's height means anything, so the strokes across are faint.
    widths = np.repeat([2.2, 0.9], len(stems))
    strokes = [*stems[:, :2], *stems[:, 1:]]
    ax.add_collection(LineCollection(strokes, color=COLORS["data"], linewidths=widths), False)
    highest = births.max()
    if level is not None and tree._one_row is not None:
        floors = tree.noise_floor(level)
        is_real = births > floors
        # Twigs are many, so only the longest show how far they fall short.
        is_long = np.isfinite(x) & (is_real | (np.argsort(np.argsort(merges - births)) < _MAX_BARS))
        # The highest peak has no saddle, so its floor is drawn only if it falls short.
        is_long[births.argmax()] &= not is_real[births.argmax()]
        highest = max(highest, floors[is_long].max(initial=0))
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
    if ax.get_autoscalex_on():
        top = 1.08 * max(highest, alpha or 0) or 1
        ax.set(xlim=(0, 1), ylim=(0, top), xticks=[], ylabel=r"level $\alpha$")
    return ax


def _positions(tree: ClusterTree) -> Floats:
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
    # Long branches get more room than twigs.
    room = np.sqrt(tree.persistence[order] / (tree.persistence.max() or 1)) + 0.05
    x[order] = (np.cumsum(room) - room / 2) / room.sum()
    return x
