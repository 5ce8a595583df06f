"""A level set, beside the map of tau and alpha on which it is one point."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ldtools._core.arguments import check_choice
from ldtools._core.types import Bools, Floats, Table
from ldtools._core.warn import silenced
from ldtools._core.wording import counted, number, rounded
from ldtools.depth.level_sets import LevelSet, LevelSetFamily, level_set_family
from ldtools.distributions import Distribution
from ldtools.modes.level_map import level_map
from ldtools.modes.tree import ClusterTree, cluster_tree
from ldtools.plot import maps
from ldtools.plot.clusterings import stars
from ldtools.plot.grid import Grid
from ldtools.plot.level_sets import level_set
from ldtools.plot.style import COLORS, add_cross, add_knobs, add_line, add_marker, label_axes
from ldtools.plot.surfaces import contours
from ldtools.plot.views._shared import Rows, box_of, key_of, kind_options, rows_of
from ldtools.plot.views.stage import Stage, View

VIEWS = ("map", "modes")
SCALES = ("alpha", "probability")
_PLANE_GRID = 64


class _Ground:
    """All that stays the same, for one sample, while the cross moves."""

    def __init__(
        self, rows: Rows, options: dict[str, Any], law: Distribution | None, bounds: Table | None
    ) -> None:
        self.labels, self.map = rows.labels, level_map(rows.named(), **options)
        with silenced():  # The caption has its own words for a mode that is left out.
            self.best = self.map.best()
        self.n_modes = len(self.map.summary())
        self.top = maps.highest_level(self.map)
        self.grid = Grid(box_of(rows, bounds), _PLANE_GRID if rows.d == 2 else None)
        self.truth = law.pdf(self.grid.points) if law else None

    def frame(self, view: str, scale: str, figure: Figure) -> dict[str, Axes]:
        picture, side = figure.subplots(1, 2, width_ratios=[9, 10])
        self.grid.frame(picture)
        label_axes([*self.labels, "density"], ax=picture)
        picture.set_title("The level set" + ", and the truth (dashed)" * (self.truth is not None))
        if self.grid.d == 1:
            picture.set_ylim(0, self.top)
            if self.truth is not None:
                picture.plot(self.grid.points, self.truth, color="black", ls="--", lw=1.5)
        if view == "map":
            maps.level_map(self.map, scale=scale, ax=side).set_title("Every choice at once")
        else:
            maps.mode_tree(self.map, ax=side).set_title(r"Each peak, followed across $\tau$")
        return {"set": picture, view: side}


def map_view(
    data: Table,
    *,
    tau: float | None = None,
    alpha: float | None = None,
    scale: str = "alpha",
    view: str = "map",
    kind: str = "lens",
    beta: float = 3,
    truth: Distribution | None = None,
    bounds: Table | None = None,
    stage: Stage | None = None,
) -> View:
    """Draw a level set with its significant modes, beside the map of all tau and alpha.

    This is the picture of `ldwidgets.MapExplorer`.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 2)
        The sample.
    tau, alpha : float, optional
        The place of the cross. The defaults are those of `ldtools.LevelMap.best`.
    scale : {"alpha", "probability"}, default "alpha"
        Whether the map shows a level as a height, or as the share of new rows that its set holds.
    view : {"map", "modes"}, default "map"
        Whether the right panel is that of `level_map`, or that of `mode_tree`.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of local depth, as in `ldtools.local_depth`.
    beta : float, default 3
        The shape of the cells, at least 1. It is used only if `kind` is "skeleton".
    truth : Distribution, optional
        The law of the data, whose own level set is then dashed.
    bounds : array_like of shape (2, d), optional
        The lower and the upper corner of the left panel. The default has room round the data.
    stage : Stage, optional
        Where to draw. The default is a new pyplot figure.

    Returns
    -------
    View
        Its `result` is the `ldtools.LevelSet` at the cross. `extras["map"]` is the
        `ldtools.LevelMap`, and `extras["is_significant"]` has a value for each component.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> view = ld.plot.map_view(ld.standardize(ld.datasets.old_faithful()))
    >>> view.extras["is_significant"].tolist()
    [True, True]
    >>> plt.close()  # Leave this line out to see the picture.
    """
    stage, options = stage or Stage(), kind_options(kind, beta)
    view, scale = check_choice("view", view, VIEWS), check_choice("scale", scale, SCALES)
    rows, settled = rows_of(stage, data)
    key = (settled, *options.values(), truth, key_of(bounds))
    ground = stage.remember("ground", key, partial(_Ground, settled, options, truth, bounds))
    tau = ground.best.tau if tau is None else tau

    def fit() -> tuple[LevelSetFamily, Floats, ClusterTree, Bools]:
        with silenced():  # The map has given the same doubts.
            family = level_set_family(rows.values, tau=tau, **options)
            tree = cluster_tree(family)
            return family, family.density_at(ground.grid.points), tree, tree.is_significant()

    family, heights, tree, is_real = stage.remember("fit", (rows, ground, tau), fit)
    result = family.at(ground.best.alpha if alpha is None else alpha)
    branches = tree.alive(result.alpha)

    axes = stage.background(
        (ground, view, view == "map" and scale), partial(ground.frame, view, scale)
    )
    picture, side = axes.values()
    level_set(result, grid=ground.grid, values=heights, ax=picture)
    if ground.truth is not None:
        contours(ground.grid, ground.truth, result.alpha, ax=picture, linestyle="--")
    if is_real[branches].any():
        peaks = np.column_stack([tree.modes, tree.births])[:, :2]
        stars(peaks[branches[is_real[branches]]], ax=picture)
    wanted = np.array([tau, result.alpha if scale == "alpha" else result.probability])
    cross = np.clip(wanted, *np.sort([side.get_xlim(), side.get_ylim()]).T)
    if view == "map":
        _draw_cross(side, *cross)
    else:
        add_marker(side, cross[0])
        add_knobs(side, cross[0], 0.06, transform=side.get_xaxis_transform())

    is_off = bool((cross != wanted)[: 2 if view == "map" else 1].any())
    return View(
        result,
        _sentence(result, int(is_real[branches].sum())),
        axes,
        [
            _about_the_map(ground, view, result),
            ground.map.note,
            "This choice is off the map." * is_off,
        ],
        chosen={"tau": tau, "alpha": result.alpha},
        ranges={
            "tau": (rounded(ground.map.taus[0]), rounded(ground.map.taus[-1])),
            "alpha": (rounded(ground.top / 200), rounded(0.99 * ground.top)),
        },
        marks={"cross": cross},
        extras={"map": ground.map, "is_significant": is_real[branches]},
    )


def _draw_cross(ax: Axes, x: float, y: float) -> None:
    """Its lines run to both axes, so that tau and the level can be read off."""
    thin: dict[str, Any] = {"color": COLORS["marker"], "linewidth": 1.3, "zorder": 4}
    floor = 1 if ax.yaxis_inverted() else 0  # Past 1 stands the key.
    add_line(ax, [ax.get_xlim()[0], x, x], [y, y, floor], **thin)
    add_cross(ax, x, y)


def _sentence(result: LevelSet, n_real: int) -> str:
    where, count = f"τ = {number(result.tau)} and α = {number(result.alpha)}", result.n_components
    if not count:
        peak = number(result.family.density.max())
        return f"With {where}, no point is in the set: the peak is {peak}."
    verdict = ""
    if count > 1 and n_real == count:
        verdict = f", {'both' if count == 2 else 'all'} significant (★)"
    elif count > 1:
        verdict = f", but at this τ noise could explain all but {n_real} (★)"
    return (
        f"With {where}, the set has {counted(count, 'component')}{verdict}. It would hold about "
        f"{result.probability:.0%} of new points."
    )


def _about_the_map(ground: _Ground, view: str, shown: LevelSet) -> str:
    best, n = ground.best, len(ground.map.data)
    if ground.n_modes == 1:
        return f"Nowhere on the map do these {n:,} points show a significant second mode."
    found = f"These {n:,} points show {ground.n_modes} significant modes."
    if view != "map":
        return found
    where = f"The white star, at τ = {number(best.tau, 2)} and α = {number(best.alpha, 2)},"
    if (shown.tau, shown.alpha) == (best.tau, best.alpha):
        where = "The cross"
    some = f", which shows only {best.n_components}" * (best.n_components != ground.n_modes)
    return f"{found} {where} marks the best set{some}."
