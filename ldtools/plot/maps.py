"""The map of tau and alpha, and the modes followed across tau."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb, to_rgba
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from scipy.ndimage import distance_transform_edt, gaussian_filter

from ldtools._core.arguments import check_choice
from ldtools._core.types import Bools, Floats, Ints
from ldtools.modes.level_map import LevelMap
from ldtools.plot.style import COLORS, add_line, axes_or_current, component_colors, plain_log_ticks

_N_LEVELS = 240
# One component is no finding, so it is grey. The other counts take these hues in turn.
_ONE = "#A7B4C2"
_HUES = ("#E69F00", "#009E73", "#0072B2", "#D55E00", "#F0E442", "#CC79A7", "#56B4E9")
_FADE = 0.62
_MAX_KEYS = 10
_LABEL_ROOM = 0.04
_STAR: dict[str, Any] = {"marker": "*", "ms": 17, "mfc": "white", "mec": "black", "mew": 1.2}
_TAU = r"window $\tau$"


def level_map(result: LevelMap, *, scale: str = "alpha", ax: Axes | None = None) -> Axes:
    """Colour the plane of tau and level by the number of significant components.

    The colour fades where the level set has further components, which are noise. It is white where
    there is no set. A star marks `LevelMap.best`. Borders are interpolated between the map's taus,
    and the fading is blurred.

    Parameters
    ----------
    result : LevelMap
        A result of `ldtools.level_map`.
    scale : {"alpha", "probability"}, default "alpha"
        Whether a level is shown as a height, or as the share of new rows that its set holds. That
        share grows downwards, so both pictures have the peaks at the top. It gives a low group as
        much room as a tall one with as many rows.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    mode_tree : Where the modes are, at each tau.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> ax = ld.plot.level_map(ld.level_map(ld.standardize(ld.datasets.old_faithful())))
    >>> plt.close()  # Leave this line out to see the picture.
    """
    is_alpha = check_choice("scale", scale, ("alpha", "probability")) == "alpha"
    ax, (tau, star), taus = axes_or_current(ax), result._best_point, result.taus
    if is_alpha:
        top = highest_level(result) if ax.get_autoscaley_on() else max(ax.get_ylim())
    else:
        top, star = 1, float(result.family_at(tau).probability_at(star))
    middles = top * (np.arange(_N_LEVELS) + 0.5) / _N_LEVELS
    levels: dict[str, Any] = {scale: middles}
    real = result.count_components(**levels, significant=True)
    every = result.count_components(**levels)
    counts = np.unique(real[real > 0])
    n_rows = 1 if len(counts) <= _MAX_KEYS / 2 else 2
    _frame_taus(ax, taus)
    if is_alpha:
        ax.set(ylim=(0, top), ylabel=r"level $\alpha$")
    else:  # The key gets a strip of its own, below a probability of 1.
        ax.set(
            ylim=(1.08 + 0.11 * n_rows, 0),
            yticks=np.linspace(0, 1, 6),
            ylabel="probability inside the set",
        )
    _paint(ax, taus, top, real)
    _fade(ax, taus, top, every > real)
    add_line(ax, tau, star, linestyle="none", label="best", zorder=5, clip_on=False, **_STAR)
    is_free = (every == real) & (np.hypot(*_away(taus, middles / top, tau, star / top)) > 0.05)
    _write_counts(ax, taus, middles, np.where(is_free, real, 0))
    keys: list[Any] = [Patch(color=_color(each), label=str(each)) for each in counts[-_MAX_KEYS:]]
    keys.append(Patch(color=_ONE, alpha=1 - _FADE, linewidth=0, label="+ noise"))
    keys.append(Line2D([], [], linestyle="none", label="best", **{**_STAR, "ms": 13}))
    _key(ax, keys, "upper right" if is_alpha else "lower right", "significant components", n_rows)
    return ax


def highest_level(result: LevelMap) -> float:
    """Above most peaks. The least taus have spikes that would squash the picture."""
    tau, alpha = result._best_point
    usual = float(np.median([tree.births[0] for tree in result.trees]))
    return 1.45 * max(usual, float(result.tree_at(tau).births[0]), alpha)


def _color(count: int) -> str:
    return _ONE if count == 1 else _HUES[(count - 2) % len(_HUES)]


def _ends(taus: Floats) -> Floats:
    step = (taus[-1] / taus[0]) ** (0.5 / (len(taus) - 1)) if len(taus) > 1 else 1.1
    return np.array([taus[0] / step, taus[-1] * step])


def _paint(ax: Axes, taus: Floats, top: float, counts: Ints) -> None:
    """Each count over the one before. The first and last taus reach half a step outwards."""
    x, y = np.insert(_ends(taus), 1, taus), np.linspace(0, top, _N_LEVELS)
    for count in np.unique(counts[counts > 0]):
        depth = np.pad(_depth_inside(counts >= count), ((1, 1), (0, 0)), mode="edge")
        ax.contourf(x, y, depth.T, [0, np.inf], colors=[_color(count)], antialiased=True)


def _depth_inside(inside: Bools) -> Floats:
    """The levels from each cell to the region's border at its own tau, negative outside.

    The contour at 0 then runs straight from the border at one tau to that at the next.
    """
    # Taus are set so far apart that no distance crosses from one to another.
    padded = np.vstack([np.zeros_like(inside[:1]), inside, np.ones_like(inside[:1])])
    inward, outward = (distance_transform_edt(each, (_N_LEVELS, 1)) for each in (padded, ~padded))
    depth = np.where(padded, np.subtract(inward, 0.5), np.subtract(0.5, outward))
    return np.asarray(np.clip(depth[1:-1], -_N_LEVELS / 12, _N_LEVELS / 12))


def _fade(ax: Axes, taus: Floats, top: float, is_noisy: Bools) -> None:
    """Lay a blurred veil of white over the noisy cells."""
    ends = np.log10(_ends(taus))
    fine, veil = np.linspace(ends[0], ends[1], _N_LEVELS), np.ones((_N_LEVELS, _N_LEVELS, 4))
    shares = [np.interp(fine, np.log10(taus), row) for row in is_noisy.T]
    veil[..., 3] = np.clip(_FADE * gaussian_filter(shares, _N_LEVELS / 60), 0, 1)
    # An image is evenly spaced, so it is placed in log tau, past the scale of the axis.
    image = AxesImage(ax, origin="lower", extent=(ends[0], ends[1], 0, top), zorder=2)
    image.set(data=veil, interpolation="bilinear", transform=ax.transLimits + ax.transAxes)
    image.set_clip_path(ax.patch)
    ax.add_image(image)


def _away(taus: Floats, heights: Floats, tau: float, height: float) -> tuple[Floats, Floats]:
    """How far each cell is from a point, across and up, as shares of the Axes."""
    across = np.log(taus / tau) / np.ptp(np.log(_ends(taus)))
    return across[:, None], heights - height


def _write_counts(ax: Axes, taus: Floats, levels: Floats, counts: Ints) -> None:
    """Write each count where its region is widest, if there is room."""
    for count in np.unique(counts[counts > 0]):
        cell = 1 / len(taus), 1 / len(levels)
        room = np.asarray(distance_transform_edt(np.pad(counts == count, 1), cell))[1:-1, 1:-1]
        if room.max() > _LABEL_ROOM:
            step, level = np.unravel_index(room.argmax(), room.shape)
            ink = "white" if np.dot(to_rgb(_color(count)), [0.3, 0.6, 0.1]) < 0.45 else "#222222"
            font: dict[str, Any] = {"size": "xx-large", "weight": "bold", "color": ink}
            ax.text(
                taus[step], levels[level], str(count), ha="center", va="center_baseline", **font
            )


def _frame_taus(ax: Axes, taus: Floats) -> None:
    ax.set(xscale="log", xlim=_ends(taus), xlabel=_TAU)
    plain_log_ticks(ax)


def _key(ax: Axes, keys: list[Any], corner: Any, title: str | None = None, n_rows: int = 1) -> None:
    tight = {"handlelength": 1.0, "handletextpad": 0.35, "columnspacing": 0.75, "borderpad": 0.3}
    style = {
        "ncols": -(-len(keys) // n_rows),
        "edgecolor": "none",
        "framealpha": 0.9,
        "borderaxespad": 0.2,
    }
    ax.legend(
        handles=keys, loc=corner, title=title, alignment="right", labelspacing=0.2, **tight, **style
    )


def mode_tree(result: LevelMap, *, ax: Axes | None = None) -> Axes:
    """Follow each mode across tau: solid where it is significant, and faint where it is noise.

    Each peak is joined to the one that it climbs to at the next larger tau. The nearer a peak comes
    to its noise floor, the darker it is. Mode i of `LevelMap.summary` has colour i. With several
    columns, places are shown along the column, or else the direction, that keeps the significant
    modes furthest apart.

    Parameters
    ----------
    result : LevelMap
        A result of `ldtools.level_map`.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    level_map : The number of components at each tau and level.

    References
    ----------
    Minnotte, M. C. and Scott, D. W. (1993). The mode tree: a tool for visualization of
    nonparametric density features. Journal of Computational and Graphical Statistics 2(1), 51–68.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> ax = ld.plot.mode_tree(ld.level_map(ld.standardize(ld.datasets.old_faithful())))
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax, taus, trees, tracks = axes_or_current(ax), result.taus, result.trees, result._tracks
    modes = result.summary().to_numpy()[:, : result.data.shape[1]]
    direction = _direction(modes, result.data)
    places = [tree.modes @ direction for tree in trees]
    strokes, strengths = [], []
    for step, (tree, onward) in enumerate(pairwise(trees)):
        ends = places[step], places[step + 1][onward.branch_of[tree._peaks]]
        x = np.broadcast_to(taus[step : step + 2], (len(tree.births), 2))
        strokes += list(np.stack([x, np.column_stack(ends)], axis=2))
        room = tree.noise_floor(result.level) - tree.merges
        strengths += list(np.clip(tree.persistence / room, 0, 1))
    greys = [to_rgba(COLORS["data"], 0.14 + 0.7 * each**2) for each in strengths]
    ax.add_collection(LineCollection(strokes, colors=greys, linewidths=1.1), False)
    for number, track in enumerate(tracks):
        y = [places[step][branch] if branch >= 0 else np.nan for step, branch in enumerate(track)]
        style = {"lw": 4, "marker": "o", "ms": 4.5, "mew": 0, "solid_capstyle": "round"}
        add_line(ax, taus, y, color=component_colors(number), label=f"mode {number}", **style)
    _frame_taus(ax, taus)
    rows = np.append(np.quantile(result.data @ direction, [0.005, 0.995]), modes @ direction)
    margin = np.ptp(rows) or 1
    ax.set_ylim(rows.min() - 0.05 * margin, rows.max() + 0.16 * margin)
    ax.set_ylabel(_formula(direction, result._names), parse_math=False)
    solid = Line2D([], [], color=tuple(component_colors(0)), lw=3, label="significant mode")
    faint = Line2D([], [], color=COLORS["data"], alpha=0.4, lw=1.1, label="noise")
    _key(ax, [solid, faint], "upper right")
    return ax


def _direction(modes: Floats, data: Floats) -> Floats:
    """A unit vector along which the two nearest modes lie far apart; a column if one will do."""
    columns = np.eye(data.shape[1])
    if len(modes) == 1 or len(columns) == 1:
        return np.asarray(columns[np.ptp(data, axis=0).argmax()])
    angles = np.radians(np.arange(180))
    plane = np.linalg.svd(modes - modes.mean(axis=0), full_matrices=False)[2][:2]
    options = np.vstack([columns, np.column_stack([np.cos(angles), np.sin(angles)]) @ plane])
    gaps = np.diff(np.sort(modes @ options.T, axis=0), axis=0).min(axis=0)
    gaps[: len(columns)] *= 2  # A column is easier to read.
    best = options[gaps.argmax()]
    return np.asarray(best * np.sign(best[np.abs(best).argmax()]))


def _formula(direction: Floats, names: list[object]) -> str:
    """The direction as a sum of the columns, cut short after its two largest terms."""
    used = np.sort(np.argsort(-np.abs(direction))[: min(np.count_nonzero(direction), 2)])
    if len(used) == 1:
        return str(names[used[0]])
    terms = " ".join(
        f"{'+−'[int(direction[i] < 0)]} {abs(direction[i]):.2f} {names[i]}" for i in used
    )
    return terms.removeprefix("+ ") + (" + …" if np.count_nonzero(direction) > 2 else "")
