"""Follow a depth contour out past the last data point."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from traitlets import Any as AnyTrait
from traitlets import Bool, CFloat, CInt, Unicode

import ldtools as ld
from ldtools._core.arguments import check_positive, check_share
from ldtools._core.types import Floats
from ldtools._core.warn import silenced
from ldtools.plot.style import (
    COLORS,
    add_cross,
    add_knobs,
    add_level,
    add_line,
    add_marker,
    legend_above,
    plain_log_ticks,
)
from ldtools.plot.tails import BAND_STYLE, DEPTH_STYLES, mark_k
from ldwidgets._data.explorer import DataExplorer
from ldwidgets._framework.controls import Menu, button
from ldwidgets._framework.grips import Grip, level_grip, marker_grip, point_grip
from ldwidgets._framework.messages import number, rounded
from ldwidgets._framework.presets import Preset

_TAILS = [("averaged", "auto"), ("paper's heavy", "heavy"), ("paper's general", "general")]
_FRAMED_ROWS = 0.1
_MAX_ROOM = 2.4
_N_KS = 12


@dataclass(frozen=True, eq=False)
class TailView:
    """What a `TailExplorer` shows.

    Attributes
    ----------
    fit : ldtools.RefinedDepth
        The refined depth, fitted with the explorer's `k` and `tail`.
    contours : dict of str to ndarray
        The "refined" and "empirical" contours at the explorer's `level`, and the "true" one if the
        distribution is known. Each holds a polygon's corners or an interval's two ends, and is
        empty if no point is that deep.
    depths : dict of str to float
        The depths at the explorer's `point`, under the same names. It is empty if there is no
        point.
    interval : tuple of float or None
        The 95% interval for the true depth at that point.
    """

    fit: ld.RefinedDepth
    contours: dict[str, Floats]
    depths: dict[str, float]
    interval: tuple[float, float] | None = None

    def __repr__(self) -> str:
        return f"TailView({self.fit!r}, contours={list(self.contours)})"


def _usual_ks(fit: ld.RefinedDepth, n: int) -> tuple[int, int]:
    return min(5, fit.k), max(fit.k + 1, min(fit.most_k, n // 3))


def _at_rows(explorer: TailExplorer, rows: float) -> dict[str, Any]:
    """The level of so many rows, and a point on its refined contour."""
    level = rounded(rows / len(explorer._data().values))
    corners = explorer._automatic().contour(level)
    if not len(corners):
        return {"level": level}
    values = explorer._data().values
    upper_right = (corners / np.ptp(values, axis=0)).sum(axis=1)
    outermost = np.lexsort([-upper_right, ld.halfspace_depth(values, corners)])[0]
    return {"level": level, "point": tuple(rounded(x, 4) for x in corners[outermost])}


class TailExplorer(DataExplorer):
    """Explore halfspace depth out to the edge of the data and beyond it.

    The left panel shows the empirical and refined contours at one level of depth, and the true
    contour if the distribution is known. A pale band shows the 95% interval. For data on a line it
    shows the depths as curves. The right panel shows the tail index against k; for the default tail
    it is that of the heaviest direction. Drag a point to read its depths, the refined contour to
    set the level, or k's marker. The axes stand still while the contour grows.

    Parameters
    ----------
    data : DataFrame, array_like or Distribution, optional
        A table, or a distribution to sample. The default is a sample from
        `ldtools.distributions.elliptical()`. Incomplete rows are dropped, and a table of over
        10,000 rows is thinned at random.
    dpi : float, default 100
        The resolution. A higher value gives a sharper picture of the same size.
    **traits
        Starting values for the traits, which are listed under Attributes. Assigning to a trait
        later redraws the picture.

    Attributes
    ----------
    level : float or None
        The depth at which the contours are drawn, between 0 and 1. None sets it to 1/n.
    k : int or None
        The number of rows that the tail is estimated from. None chooses it automatically, as does a
        change of `n` or `tail`.
    tail : {"auto", "heavy", "general"}, default "auto"
        The model of the tail, as in `ldtools.fit_refined_depth`.
    point : array_like or None
        The point, marked by a cross, whose depths the caption gives.
    zoom : float, default 1
        How far the left panel is magnified. Below 1 it takes in more.
    band : bool, default True
        Whether the 95% interval is shown, as a band and in the caption.
    source : str
        The entry of the data menu that is shown: a data set, an example, a distribution or an
        upload. New data reset the traits that are in the data's units.
    x, y : column label
        The columns that are shown, by default the first two that hold numbers. Set `y` to None for
        data on a line.
    standardize : bool
        Whether the columns are standardized first. It starts as True only for the menu's real data
        sets of several columns.
    seed : int, default 0
        The seed of the sample, if the source is a distribution or a simulated example.
    n : int, default 500
        The size of the sample, if the source is a distribution.
    tool : {"explore", "move", "add", "remove"}, default "explore"
        What the mouse does to the data. The source "Sketch" starts with none, and with "add".
    edits : dict
        The new point of each row that was moved or added, by row number, or None if it was removed.
        Your own table is never changed.
    preset, controls
        The case to start from, and the controls to show, as in `Explorer`.
    result : TailView
        The `fit`, the `contours` and the `depths` that are shown. It is not a trait.

    See Also
    --------
    ldtools.fit_refined_depth : The estimate that this explorer shows.
    Explorer : The methods that every explorer has, such as `code`, `table` and `save`.

    Examples
    --------
    >>> depths = TailExplorer(point=(30, 0)).result.depths
    >>> depths["empirical"] == 0 < depths["refined"]
    True
    """

    level = CFloat(None, allow_none=True)
    k = CInt(None, allow_none=True)
    tail = Unicode("auto")
    point: Any = AnyTrait()
    zoom = CFloat(1.0)
    band = Bool(True)

    default_source = "Elliptical"
    has_heavy_tails = True
    most_rows = 10_000
    scaled_inputs = ("k", "point")
    inputs = (*scaled_inputs, "level", "tail", "zoom", "band", *DataExplorer.data_inputs)
    _presets: ClassVar = {
        "beyond the data": Preset(
            "Outside the hull empirical depth is 0, but refined depth still ranks points.",
            rule=lambda self: _at_rows(self, 0.25),
        ),
        "at the hull": Preset(
            "At 1/n the empirical contour is the hull, and can grow no further.",
            rule=lambda self: _at_rows(self, 1),
        ),
        "among the data": Preset(
            "Where rows are plenty, all the contours agree.",
            traits={"zoom": 2.5},
            rule=lambda self: _at_rows(self, 15),
        ),
        "a light tail": Preset(
            "In a normal law the contours crowd together, so depth falls fast.",
            {"source": "Normal in the plane"},
            needs_example=True,
            rule=lambda self: _at_rows(self, 0.25),
        ),
    }

    def __init__(self, data: Any = None, *, dpi: float = 100, **traits: Any) -> None:
        super().__init__(data, dpi, traits)
        self._level_slider = self._add_slider("level", "depth level", log=True)
        self._k_slider = self._add_slider("k", "rows in the tail k", log=True)
        self._add_slider("zoom", "zoom", log=True).set_range(1 / 30, 30)
        self.choose_k = button("Choose k", lambda: setattr(self, "k", None))
        self.toolbar.add(Menu(self, "tail", _TAILS))
        self.toolbar.add(self.choose_k, "k")
        self._start(traits)

    def _changed(self, trait: str) -> None:
        super()._changed(trait)
        if trait in ("n", "tail"):
            self.k = None

    def _automatic_fit(self) -> ld.RefinedDepth:
        values = self._settled().values
        with silenced():  # Only those of the fit that is shown belong in the caption.
            fit = ld.fit_refined_depth(values, tail=self.tail)
        self._k_slider.set_range(*_usual_ks(fit, len(values)))
        self._level_slider.set_range(rounded(0.02 / len(values)), 0.3)
        return fit

    def _automatic(self) -> ld.RefinedDepth:
        return self._remember("automatic", (self._settled(), self.tail), self._automatic_fit)

    def _compute(self) -> TailView:
        data, automatic = self._data(), self._automatic()
        key = (automatic, check_positive("zoom", self.zoom))
        self._grid = self._remember("frame", key, lambda: ld.plot.Grid(self._frame()))
        self._fill("k", automatic.k)
        self._level = level = check_share("level", self._fill("level", 1 / len(data.values)))
        options: dict[str, Any] = {"k": self.k, "tail": self.tail, "center": automatic.center}
        fit = self._remember(
            "fit",
            (data, automatic, self.k),
            lambda: ld.fit_refined_depth(self._data().named_values(), **options),
        )
        rows = math.ceil(level * len(data.values) * (1 - 1e-12))
        empirical = self._remember(
            "region", (data, rows), lambda: ld.halfspace_region(data.values, level)
        )
        contours = {"refined": fit.contour(level), "empirical": empirical}
        if data.truth:
            contours["true"] = data.truth.depth_region(level)
        if self.point is None:
            return TailView(fit, contours, {})
        point = np.reshape(self.point, (1, -1))
        depths = {name: float(each[0]) for name, each in self._depths(fit, point).items()}
        (low,), (high,) = fit.interval(point)
        return TailView(fit, contours, depths, (float(low), float(high)))

    def _depths(self, fit: ld.RefinedDepth, points: Floats) -> dict[str, Floats]:
        data = self._data()
        depths = {
            "refined": fit.depth(points),
            "empirical": ld.halfspace_depth(data.values, points),
        }
        return depths | ({"true": data.truth.depth(points)} if data.truth else {})

    def _view_grips(self) -> list[Grip]:
        (picture, index), fit, d = self.figure.axes, self.result.fit, self._grid.d
        drive, put = self._level_slider.drive, partial(setattr, self, "point")
        if d == 1:
            contour = level_grip("depth level", picture, self._level, drive, "near")
        else:
            corners = self.result.contours["refined"]

            def pull(where: Floats, _: int) -> None:
                drive(float(fit.depth(where[None])[0]))

            outline = np.vstack([corners[:: 1 + len(corners) // 90], corners[:1]])
            contour = Grip("refined contour", picture, outline, pull, is_line=True)
        return [
            point_grip("point", picture, self.point, d, put, self._cross_height()),
            contour,
            marker_grip("k", index, fit.k, self._k_slider.drive),
        ]

    def _cross_height(self) -> float:
        return max(self.result.depths.get("refined", 0), self._floor())

    def _frame(self) -> Floats:
        """A box round the bulk of the rows and a contour well beyond them, whatever the level."""
        fit, values = self._automatic(), self._unedited().values
        if not len(values):
            return self._bounds()
        usual = 1.3 * np.quantile(np.abs(values - fit.center), 0.995, axis=0, method="lower")
        usual = np.where(usual > 0, usual, np.ptp(values, axis=0))
        far = np.vstack([fit.center, fit.contour(_FRAMED_ROWS / len(values))])
        half = np.clip(1.05 * np.abs(far - fit.center).max(axis=0), usual, _MAX_ROOM * usual)
        if len(half) == 2 and 1 / 3 < usual[0] / usual[1] < 3:
            half = np.maximum(half, [1.4 * half[1], half[0] / 1.8])
        return np.array([fit.center - half / self.zoom, fit.center + half / self.zoom])

    def _scene(self) -> Hashable:
        ks = self._k_slider.low, self._k_slider.high
        return self._grid, min(self._level, self._floor()), ks, self.band

    def _floor(self) -> float:
        return 0.01 / len(self._settled().values)

    def _draw_background(self) -> None:
        data = self._data()
        picture, index = self.figure.subplots(1, 2, width_ratios=[3, 2])
        if self._grid.d == 1:
            picture.set(yscale="log", ylim=(min(self._level / 2, self._floor()), 0.7))
        self._grid.frame(picture)
        ld.plot.label_axes([*data.labels, "depth"], ax=picture)
        keys: dict[str, Artist] = {
            name: Line2D([], [], **DEPTH_STYLES[name]) for name in reversed(self.result.contours)
        }
        if self.band:
            keys["95% interval"] = Patch(**BAND_STYLE)
        legend_above(picture, list(keys.values()), list(keys), ncols=4)
        picture.locator_params(axis="x", nbins=5)
        picture.ticklabel_format(axis="x" if self._grid.d == 1 else "both", useOffset=False)
        if self.tail == "auto":
            self._frame_gammas(index)
        else:
            ld.plot.tail_index(*self.result.fit.indices, mark=False, ax=index)
            index.set_title("Tail index; stable where grey")
        index.set_xlim(0.9 * self._k_slider.low, 1.1 * self._k_slider.high)

    def _gammas(self) -> dict[int, float]:
        """The default tail's index at some values of k."""
        automatic, values = self._automatic(), self._settled().values

        def fit_each() -> dict[int, float]:
            ks = np.geomspace(*_usual_ks(automatic, len(values)), _N_KS).round().astype(int)
            fit = partial(ld.fit_refined_depth, values, center=automatic.center)
            with silenced():
                return {k: fit(k=k).gamma for k in ks.tolist() if k <= automatic.most_k}

        return self._remember("gammas", automatic, fit_each) | {automatic.k: automatic.gamma}

    def _frame_gammas(self, ax: Axes) -> None:
        gammas = [0, *self._gammas().values()]
        ax.set(xscale="log", xlabel="$k$", ylabel=r"$\gamma$", title="Index of the heaviest tail")
        ax.set_ylim(min(gammas) - 0.2, max(gammas) + 0.2)
        plain_log_ticks(ax)
        ax.axhline(0, color=COLORS["guide"], linewidth=1)
        ax.axvline(self._automatic().k, color=COLORS["guide"], linestyle=":")
        place: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "ha": "right"}
        ax.text(self._automatic().k, 0.02, "automatic k ", color=COLORS["data"], **place)

    def _draw_foreground(self) -> None:
        (picture, index), fit = self.figure.axes, self.result.fit
        ld.plot.points(self._data().values, ax=picture)
        if self.band:
            level = self._level if self._grid.d == 2 else picture.get_ylim()[0]
            ld.plot.depth_band(fit, level, ax=picture)
        if self._grid.d == 2:
            ld.plot.depth_contours(self.result.contours, ax=picture)
        else:
            x = self._grid.points
            ld.plot.depth_curves(x, self._depths(fit, x), ax=picture)
            add_level(picture, self._level)
        if self.point is not None:
            add_cross(picture, *[*np.ravel(self.point), self._cross_height()][:2])
        if self.tail == "auto":
            curve = sorted((self._gammas() | {fit.k: fit.gamma}).items())
            add_line(index, *np.transpose(curve), color=COLORS["sample"], linewidth=2.5)
            add_marker(index, fit.k)
            add_knobs(index, fit.k, fit.gamma)
        else:
            mark_k(*fit.indices, ax=index)

    def _describe(self) -> str:
        fit, n = self.result.fit, len(self._data().values)
        if not len(self.result.contours["empirical"]):
            where = "no point is that deep"
        elif self._level * n > fit.k:
            where = "refined and empirical depth are the same"
        elif self._level * n > 1 + 1e-9:
            where = "the empirical contour rests on few points"
        else:
            where = "the empirical contour cannot grow past the data"
        sentence = f"At depth {_odds(self._level)}, {where}."
        if self.result.interval is None:
            return f"{sentence} {_describe_tail(fit, self.band)}"
        depths = ", ".join(f"{name} {_odds(depth)}" for name, depth in self.result.depths.items())
        low, high = map(_odds, self.result.interval)
        interval = f" The 95% interval runs from {low} to {high}." if self.band else ""
        return f"{sentence} At the cross: {depths}.{interval}"

    def _notes(self) -> list[str]:
        corners, (low, high) = self.result.contours["refined"], self._grid.bounds
        tail = _describe_tail(self.result.fit, self.band)
        sentences = [] if self.result.interval is None else [tail]
        if self.tail == "auto" and self.result.fit.k > 1.5 * self._automatic().k:
            sentences.insert(0, "⚠ At so large a k, the bulk may bias the tail and its interval.")
        if ((corners < low) | (corners > high)).any():
            sentences.append("The contour runs off the picture; lower the zoom to follow it.")
        return [*sentences, *super()._notes()]

    def _depends_on_units(self) -> bool:
        return bool(self.tail != "auto")

    def _hint(self) -> str:
        level = "the level's line" if self._grid.d == 1 else "the orange contour"
        return f"Drag a point, {level} or the line at k."

    def _row_results(self) -> dict[str, Any]:
        depths = self._depths(self.result.fit, self._data().values)
        return {f"{name} depth": values for name, values in depths.items()}

    def _view_code(self) -> str:
        data, is_line = self._data(), self._grid.d == 1
        names = {"refined": "fit.contour(level)", "empirical": "ld.halfspace_region(data, level)"}
        names |= {"true": "law.depth_region(level)"} if data.truth else {}
        if is_line:
            names = {"refined": "fit.depth(x)", "empirical": "ld.halfspace_depth(data, x)"}
            names |= {"true": "law.depth(x)"} if data.truth else {}
        shown = "{" + ", ".join(f'"{name}": {call}' for name, call in names.items()) + "}"
        draw = f"ld.plot.depth_contours({shown}, ax=picture)"
        band_level = f"{min(self._level / 2, self._floor())!r}" if is_line else "level"
        if is_line:
            draw = f"x = grid.points\nld.plot.depth_curves(x, {shown}, ax=picture).axhline(level)"
        if self.band:
            draw += f"\nld.plot.depth_band(fit, {band_level}, ax=picture)"
        gammas = "ld.plot.tail_index(*fit.indices, ax=index)"
        if self.tail == "auto":
            gammas = f"ks = {sorted(self._gammas())}\n"
            gammas += "gammas = [ld.fit_refined_depth(data, k=k).gamma for k in ks]\n"
            gammas += "index.semilogx(ks, gammas)\n"
            gammas += 'index.set(xlabel="k", ylabel="tail index")'
        return f"""\
fit = ld.fit_refined_depth(data, k={self.k}, tail={self.tail!r})
level = {self.level!r}
grid = ld.plot.Grid({self._grid.bounds.tolist()})

figure, (picture, index) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
ld.plot.points(data, ax=picture)
{draw}
grid.frame(picture)
ld.plot.label_axes({data.labels!r}, ax=picture).legend()
{gammas}
plt.show()
"""


def _odds(depth: float) -> str:
    """Small depths read best as 1 in so many."""
    if not 0 < depth < 0.1:
        return number(depth, 2)
    return f"1 in {rounded(1 / depth, 2):,.0f}" if depth > 1e-9 else "under 1 in a billion"


def _describe_tail(fit: ld.RefinedDepth, has_band: bool) -> str:
    if fit.tail != "auto":
        gammas = " and ".join(number(round(index.gamma, 2)) for index in fit.indices)
        band = " The band is from the default model, so the two can disagree." if has_band else ""
        return f"The paper's {fit.tail} tail has γ = {gammas} at k = {fit.k}.{band}"
    # From k rows of a light tail, γ has a standard error of 1/√k.
    verdict = "a light tail could give that"
    if abs(fit.gamma) > 2 / math.sqrt(fit.k):
        verdict = f"the tail looks {'heavy' if fit.gamma > 0 else 'short, perhaps bounded'}"
    gamma = number(round(fit.gamma, 1))
    return f"At k = {fit.k} the heaviest direction has γ near {gamma}: {verdict}."
