"""Contours of depth out to the edge of the data and beyond, beside the tail index."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ldtools._core.arguments import check_positive, check_share
from ldtools._core.types import Floats, Table
from ldtools._core.warn import silenced
from ldtools._core.wording import number, rounded
from ldtools.distributions import Distribution
from ldtools.halfspace.empirical import halfspace_depth
from ldtools.halfspace.refined import RefinedDepth, fit_refined_depth
from ldtools.halfspace.regions import halfspace_region
from ldtools.plot import style, tails
from ldtools.plot.grid import Grid
from ldtools.plot.style import COLORS
from ldtools.plot.surfaces import points
from ldtools.plot.views._shared import Rows, box_of, key_of, one_point, rows_of
from ldtools.plot.views.stage import Stage, View

_FRAMED_ROWS = 0.1
# How far the picture reaches for that contour, and for a row, in multiples of the bulk's reach.
_CONTOUR_ROOM, _ROW_ROOM = 2.4, 8
_N_KS = 12
_VERDICTS = {
    "heavy": "the tail looks heavy",
    "light": "a light tail could give that",
    "short": "the tail looks short, perhaps bounded",
}


@dataclass(frozen=True, eq=False)
class TailView:
    """The result of `tail_view` and of a `TailExplorer`.

    Attributes
    ----------
    fit : ldtools.RefinedDepth
        The refined depth, fitted with the given `k` and `tail`.
    contours : dict of str to ndarray
        The "refined" and "empirical" contours at the given `level`, and the "true" one if the
        distribution is known. Each holds a polygon's corners or an interval's two ends, and is
        empty if no point is that deep.
    depths : dict of str to float
        The depths at the given `point`, under the same names. It is empty if there is no point.
    interval : tuple of float or None
        The 95% interval for the true depth at that point.
    """

    fit: RefinedDepth
    contours: dict[str, Floats]
    depths: dict[str, float]
    interval: tuple[float, float] | None = None

    def __repr__(self) -> str:
        return f"TailView({self.fit!r}, contours={list(self.contours)})"


class _Ground:
    """All that stays the same, for one sample and one model of its tail, while the rest moves."""

    def __init__(self, rows: Rows, tail: str) -> None:
        self.rows, n = rows, len(rows.values)
        with silenced():  # Only the doubts of the fit that is shown belong in the caption.
            self.automatic = fit = fit_refined_depth(rows.values, tail=tail)
        self.ks = min(5, fit.k), max(fit.k + 1, min(fit.most_k, n // 3))
        self.floor = 0.01 / n

    @cached_property
    def gammas(self) -> dict[int, float]:
        """The default tail's index at some values of k."""
        usual, ks = self.automatic, np.geomspace(*self.ks, _N_KS).round().astype(int).tolist()
        fit = partial(fit_refined_depth, self.rows.values, center=usual.center)
        with silenced():
            return {k: fit(k=k).gamma for k in ks if k <= usual.most_k} | {usual.k: usual.gamma}

    def grid(self, zoom: float, bounds: Table | None) -> Grid:
        """A box round the rows and a contour well beyond them, whatever the level.

        Each side has its own reach, since a tail may be one-sided. A wild row is left out, or it
        would squeeze all the rest into a dot.
        """
        center, values = self.automatic.center, self.rows.values
        if bounds is not None:
            return Grid(center + (box_of(self.rows, bounds) - center) / zoom)
        sides = np.array([-1, 1])[:, None, None]
        bulk = 1.3 * np.quantile(np.abs(values - center), 0.995, axis=0, method="lower")
        bulk = np.where(bulk > 0, bulk, np.ptp(values, axis=0))
        contour = np.vstack([center, self.automatic.contour(_FRAMED_ROWS / len(values))])
        to_rows, to_contour = ((sides * (each - center)).max(axis=1) for each in (values, contour))
        reach = np.maximum(
            to_rows.clip(max=_ROW_ROOM * bulk), to_contour.clip(max=_CONTOUR_ROOM * bulk)
        )
        size = reach.sum(axis=0)
        room = 1.1 * size
        if len(size) == 2 and 1 / 3 < bulk[0] / bulk[1] < 3:  # Keep a shape that fills the panel.
            room = np.maximum(room, [1.4 * room[1], room[0] / 1.8])
        return Grid(center + sides[:, 0] * (reach + (room - size) / 2) / zoom)


def tail_view(
    data: Table,
    *,
    level: float | None = None,
    k: int | None = None,
    tail: str = "auto",
    point: Table | None = None,
    zoom: float = 1,
    band: bool = True,
    truth: Distribution | None = None,
    bounds: Table | None = None,
    stage: Stage | None = None,
) -> View:
    """Draw the empirical and refined contours at one depth, and the tail index against k.

    This is the picture of `ldwidgets.TailExplorer`. On the line it draws the depths as curves.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 2)
        The sample.
    level : float, optional
        The depth at which the contours are drawn, between 0 and 1. The default is 1/n.
    k : int, optional
        The number of rows that the tail is estimated from. By default it is chosen automatically.
    tail : {"auto", "heavy", "general"}, default "auto"
        The model of the tail, as in `ldtools.fit_refined_depth`.
    point : array_like, optional
        A point to mark, whose depths the caption gives.
    zoom : float, default 1
        How far the left panel is magnified. Below 1 it takes in more.
    band : bool, default True
        Whether the 95% interval is shown, as a band and in the caption.
    truth : Distribution, optional
        The law of the data, whose own contour is then drawn too.
    bounds : array_like of shape (2, d), optional
        The lower and the upper corner of the picture at a zoom of 1. The default has room for a
        contour well beyond the data.
    stage : Stage, optional
        Where to draw. The default is a new pyplot figure.

    Returns
    -------
    View
        Its `result` holds the `fit`, the `contours`, and the point's `depths` and `interval`.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> data = ld.distributions.elliptical().sample(500, rng=0)
    >>> depths = ld.plot.tail_view(data, point=(30, 0)).result.depths
    >>> depths["empirical"] == 0 < depths["refined"]
    True
    >>> plt.close()  # Leave this line out to see the picture.
    """
    stage = stage or Stage()
    rows, settled = rows_of(stage, data)
    ground = stage.remember("ground", (settled, tail), partial(_Ground, settled, tail))
    key = (ground, check_positive("zoom", zoom), key_of(bounds))
    grid = stage.remember("grid", key, partial(ground.grid, zoom, bounds))
    n, usual = len(rows.values), ground.automatic
    k, level = usual.k if k is None else k, check_share("level", 1 / n if level is None else level)
    fit = stage.remember(
        "fit",
        (rows, ground, k),
        lambda: fit_refined_depth(rows.named(), k=k, tail=tail, center=usual.center),
    )
    count = math.ceil(level * n * (1 - 1e-12))
    empirical = stage.remember(
        "region", (rows, count), lambda: halfspace_region(rows.values, level)
    )
    contours = {"refined": fit.contour(level), "empirical": empirical}
    contours |= {"true": truth.depth_region(level)} if truth else {}
    depths_at = partial(all_depths, fit, rows.values, truth)
    result, cross = TailView(fit, contours, {}), []
    if point is not None:
        spot = one_point(point, rows.d)[None]
        depths = {name: float(each[0]) for name, each in depths_at(spot).items()}
        (low,), (high,) = fit.interval(spot)
        result = TailView(fit, contours, depths, (float(low), float(high)))
        cross = [*spot[0], max(depths["refined"], ground.floor)][:2]

    lowest = min(level / 2, ground.floor) if rows.d == 1 else 0
    ks = stage.history("k axis", ground)  # It stretches to take in any k, as a slider does.
    ks.update(low=min(k, ks.get("low", ground.ks[0])), high=max(k, ks.get("high", ground.ks[1])))
    scene = (grid, lowest, *ks.values(), band, *contours)
    axes = stage.background(scene, partial(_frame, ground, grid, result, lowest, band, **ks))
    picture, index = axes.values()
    points(rows.values, ax=picture)
    if band:
        tails.depth_band(fit, lowest or level, ax=picture)
    if rows.d == 2:
        tails.depth_contours(contours, ax=picture)
    else:
        tails.depth_curves(grid.points, depths_at(grid.points), ax=picture)
        style.add_level(picture, level)
    if cross:
        style.add_cross(picture, *cross)
    _draw_index(index, ground, fit)

    return View(
        result,
        _sentence(result, level, n, band),
        axes,
        _notes(result, usual.k, grid, band),
        chosen={"level": level, "k": k},
        ranges={"level": (rounded(2 * ground.floor), 0.3), "k": ground.ks},
        marks={"point": cross},
    )


def all_depths(
    fit: RefinedDepth, values: Floats, truth: Distribution | None, places: Floats
) -> dict[str, Floats]:
    depths = {"refined": fit.depth(places), "empirical": halfspace_depth(values, places)}
    return depths | ({"true": truth.depth(places)} if truth else {})


def _frame(
    ground: _Ground,
    grid: Grid,
    result: TailView,
    lowest: float,
    band: bool,
    figure: Figure,
    *,
    low: int,
    high: int,
) -> dict[str, Axes]:
    picture, index = figure.subplots(1, 2, width_ratios=[3, 2])
    if grid.d == 1:
        picture.set(yscale="log", ylim=(lowest, 0.7))
    grid.frame(picture)
    style.label_axes([*ground.rows.labels, "depth"], ax=picture)
    keys: dict[str, Artist] = {
        name: Line2D([], [], **tails.DEPTH_STYLES[name]) for name in reversed(result.contours)
    }
    keys |= {"95% interval": Patch(**tails.BAND_STYLE)} if band else {}
    style.legend_above(picture, list(keys.values()), list(keys), ncols=4)
    picture.locator_params(axis="x", nbins=5)
    picture.ticklabel_format(axis="x" if grid.d == 1 else "both", useOffset=False)
    if result.fit.tail == "auto":
        _frame_gammas(index, ground)
    else:
        tails.tail_index(*result.fit.indices, mark=False, ax=index)
        index.set_title("Tail index; stable where grey")
    index.set_xlim(0.9 * low, 1.1 * high)
    return {"contours": picture, "index": index}


def _frame_gammas(ax: Axes, ground: _Ground) -> None:
    gammas, k = [0, *ground.gammas.values()], ground.automatic.k
    ax.set(xscale="log", xlabel="$k$", ylabel=r"$\gamma$", title="Index of the heaviest tail")
    ax.set_ylim(min(gammas) - 0.2, max(gammas) + 0.2)
    style.plain_log_ticks(ax)
    ax.axhline(0, color=COLORS["guide"], linewidth=1)
    ax.axvline(k, color=COLORS["guide"], linestyle=":")
    place: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "ha": "right"}
    ax.text(k, 0.02, "automatic k ", color=COLORS["data"], **place)


def _draw_index(ax: Axes, ground: _Ground, fit: RefinedDepth) -> None:
    if fit.tail != "auto":
        tails.mark_k(*fit.indices, ax=ax)
        return
    curve = sorted((ground.gammas | {fit.k: fit.gamma}).items())
    style.add_line(ax, *np.transpose(curve), color=COLORS["sample"], linewidth=2.5)
    style.add_marker(ax, fit.k)
    style.add_knobs(ax, fit.k, fit.gamma)


def _sentence(result: TailView, level: float, n: int, band: bool) -> str:
    if not len(result.contours["empirical"]):
        where = "no point is that deep"
    elif level * n > result.fit.k:
        where = "refined and empirical depth are the same"
    elif level * n > 1 + 1e-9:
        where = "the empirical contour rests on few points"
    else:
        where = "the empirical contour cannot grow past the data"
    sentence = f"At depth {_odds(level)}, {where}."
    if result.interval is None:
        return f"{sentence} {_about_the_tail(result.fit, band)}"
    depths = ", ".join(f"{name} {_odds(depth)}" for name, depth in result.depths.items())
    low, high = map(_odds, result.interval)
    interval = f" The 95% interval runs from {low} to {high}." if band else ""
    return f"{sentence} At the cross: {depths}.{interval}"


def _notes(result: TailView, usual_k: int, grid: Grid, band: bool) -> list[str]:
    fit, corners, (low, high) = result.fit, result.contours["refined"], grid.bounds
    is_wide = fit.tail == "auto" and fit.k > 1.5 * usual_k
    runs_off = bool(((corners < low) | (corners > high)).any())
    return [
        "⚠ At so large a k, the bulk may bias the tail and its interval." * is_wide,
        "" if result.interval is None else _about_the_tail(fit, band),
        "The contour runs off the picture; lower the zoom to follow it." * runs_off,
    ]


def _odds(depth: float) -> str:
    """Small depths read best as 1 in so many."""
    if not 0 < depth < 0.1:
        return number(depth, 2)
    return f"1 in {rounded(1 / depth, 2):,.0f}" if depth > 1e-9 else "under 1 in a billion"


def _about_the_tail(fit: RefinedDepth, has_band: bool) -> str:
    if fit.tail != "auto":
        gammas = " and ".join(number(round(index.gamma, 2)) for index in fit.indices)
        band = " The band is from the default model, so the two can disagree." if has_band else ""
        return f"The paper's {fit.tail} tail has γ = {gammas} at k = {fit.k}.{band}"
    gamma = number(round(fit.gamma, 1))
    return f"At k = {fit.k} the heaviest direction has γ near {gamma}: {_VERDICTS[fit.tail_type]}."
