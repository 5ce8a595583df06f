"""Follow a depth contour out past the last data point."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from traitlets import Any as AnyTrait
from traitlets import CFloat, CInt, Unicode

import ldtools as ld
from ldtools._core.arguments import check_share
from ldtools._core.types import Floats
from ldtools._core.warn import silenced
from ldtools.plot.style import COLORS, add_level, add_line, legend_above
from ldtools.plot.tails import BAND_STYLE, DEPTH_STYLES, mark_k
from ldwidgets._data.explorer import DataExplorer
from ldwidgets._framework.controls import Menu, Slider, button, row

_TAILS = [("averaged", "auto"), ("paper's heavy", "heavy"), ("paper's general", "general")]
_ZOOM = 1.5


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


class TailExplorer(DataExplorer):
    """Explore halfspace depth out to the edge of the data and beyond it.

    The left panel shows the empirical and refined contours at one level of depth, and the true
    contour if the distribution is known. A pale band shows the 95% interval. For data on a line it
    shows the depths as curves. The right panel shows a classical estimate of the tail index against
    k. A click on the left reads off the depths at that point, and a click on the right sets k.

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

    default_source = "Elliptical"
    has_heavy_tails = True
    most_rows = 10_000
    scaled_inputs = ("k", "point")
    inputs = (*scaled_inputs, "level", "tail", *DataExplorer.data_inputs)
    inches = (10, 4.4)

    def __init__(self, data: Any = None, *, dpi: float = 100, **traits: Any) -> None:
        super().__init__(data, dpi, traits)
        self._level_slider = Slider(self, "level", log=True, readout=".2g")
        self._k_slider = Slider(self, "k", log=True, readout=".0f")
        self.choose_k = button("Choose k", lambda: setattr(self, "k", None))
        self.canvas.on_click(self._clicked)
        self.panel.add(Menu(self, "tail", _TAILS).widget, self.choose_k)
        self._start([self.panel.widget, row(self._level_slider.widget, self._k_slider.widget)])

    def _changed(self, trait: str) -> None:
        super()._changed(trait)
        if trait in ("n", "tail"):
            self.k = None

    def _automatic_fit(self) -> ld.RefinedDepth:
        values = self._data().values
        with silenced():  # Only those of the fit that is shown belong in the caption.
            fit = ld.fit_refined_depth(values, tail=self.tail)
        self._k_slider.set_range(min(5, fit.k), max(fit.k + 1, min(fit.most_k, len(values) // 3)))
        self._level_slider.set_range(0.02 / len(values), 0.3)
        return fit

    def _named_values(self) -> pd.DataFrame:
        """The rows under their columns' names, for a warning to use."""
        return pd.DataFrame(self._data().values, columns=self._data().labels)

    def _compute(self) -> TailView:
        data = self._data()
        automatic = self._remember("automatic", (data, self.tail), self._automatic_fit)
        if self.k is None:
            self.k = automatic.k
        if self.level is None:
            self.level = 1 / len(data.values)
        self._level = level = check_share("level", self.level)
        options: dict[str, Any] = {"k": self.k, "tail": self.tail, "center": automatic.center}
        fit = self._remember(
            "fit",
            (automatic, self.k),
            lambda: ld.fit_refined_depth(self._named_values(), **options),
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

    def _clicked(self, ax: Axes, where: Floats) -> None:
        if ax is self.figure.axes[0]:
            self.point = tuple(where[: len(self.result.fit.center)].tolist())
        else:
            self.k = round(min(max(where[0], 2), self.result.fit.most_k))

    def _frame(self) -> ld.plot.Grid:
        """A new frame costs a whole new background, so the last is kept while it serves."""
        snug = self._snug_frame()
        kept = self._remember("frame", (self._data(), self.tail), lambda: [snug])
        slack = np.ptp(kept[0].bounds, axis=0) / np.ptp(snug.bounds, axis=0)
        if not 0.999 < slack.min() <= slack.max() < 1.01 * _ZOOM:
            kept[0] = snug
        return kept[0]

    def _snug_frame(self) -> ld.plot.Grid:
        """A box round the contours and the bulk, which grows in steps."""
        values, center = self._data().values, self.result.fit.center
        usual = 1.3 * np.quantile(np.abs(values - center), 0.995, axis=0, method="lower")
        usual = np.where(usual > 0, usual, np.ptp(values, axis=0))
        reach = np.abs(np.vstack([center, *self.result.contours.values()]) - center).max(axis=0)
        steps = np.ceil(np.log(np.maximum(1.05 * reach / usual, 1e-9)) / math.log(_ZOOM))
        # Very heavy tails leave the deep contours a speck, so there the view also closes in.
        is_speck = steps.max() <= -4 and (reach > 1e-9 * usual).all()
        half = usual * _ZOOM ** (steps.max() + 1 if is_speck else steps.clip(0))
        if len(half) == 2 and 1 / 3 < usual[0] / usual[1] < 3:
            half = np.maximum(half, [1.4 * half[1], half[0] / 1.6])
        return ld.plot.Grid([center - half, center + half])

    def _scene(self) -> Hashable:
        return (
            self._data(),
            self.tail,
            self._frame().bounds.tobytes(),
            min(self._level, self._floor()),
        )

    def _floor(self) -> float:
        return 0.01 / len(self._data().values)

    def _draw_background(self) -> None:
        data, self._grid = self._data(), self._frame()
        picture, index = self.figure.subplots(1, 2, width_ratios=[3, 2])
        ld.plot.points(data.values, ax=picture)
        if self._grid.d == 1:
            picture.set(yscale="log", ylim=(min(self._level / 2, self._floor()), 0.7))
        self._grid.frame(picture)
        ld.plot.label_axes([*data.labels, "depth"], ax=picture)
        names = list(self.result.contours)[::-1]
        keys = [*(Line2D([], [], **DEPTH_STYLES[name]) for name in names), Patch(**BAND_STYLE)]
        legend_above(picture, keys, [*names, "95% interval"], ncols=4)
        ld.plot.tail_index(*self.result.fit.indices, mark=False, ax=index)
        index.set_title("Tail index; stable where grey")

    def _draw_foreground(self) -> None:
        (picture, index), fit = self.figure.axes, self.result.fit
        if self._grid.d == 2:
            ld.plot.depth_band(fit, self._level, ax=picture)
            ld.plot.depth_contours(self.result.contours, ax=picture)
        else:
            x = self._grid.points
            ld.plot.depth_band(fit, picture.get_ylim()[0], ax=picture)
            ld.plot.depth_curves(x, self._depths(fit, x), ax=picture)
            add_level(picture, self._level)
        if self.point is not None:
            x, y = [*np.ravel(self.point), self.result.depths["refined"]][:2]
            add_line(picture, x, y, color=COLORS["marker"], marker="X", markersize=12, zorder=6)
        mark_k(*fit.indices, ax=index)

    def _describe(self) -> str:
        fit, n = self.result.fit, len(self._data().values)
        if not len(self.result.contours["empirical"]):
            where = "no point is that deep"
        elif self._level * n > fit.k:
            where = "above k/n, where refined and empirical depth are the same"
        elif self._level * n > 1 + 1e-9:
            where = "between 1/n and k/n, where the empirical contour rests on few points"
        else:
            where = "not above 1/n, where the empirical contour is stuck at the hull"
        sentences = [f"The level is 1 in {1 / self._level:,.0f}: {where}.", _describe_tail(fit)]
        if self.result.interval is not None:
            depths = ", ".join(f"{name} {depth:.2g}" for name, depth in self.result.depths.items())
            low, high = self.result.interval
            sentences.append(f"Depth at the cross: {depths}; 95% interval {low:.2g} to {high:.2g}.")
        return " ".join([*sentences, *self._data().notes])

    def _row_results(self) -> dict[str, Any]:
        depths = self._depths(self.result.fit, self._data().values)
        return {f"{name} depth": values for name, values in depths.items()}

    def code(self) -> str:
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
        return f"""\
{self._code_header()}
fit = ld.fit_refined_depth(data, k={self.k}, tail={self.tail!r})
level = {self.level!r}
grid = ld.plot.Grid({self._grid.bounds.tolist()})

figure, (picture, index) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
ld.plot.points(data, ax=picture)
{draw}
ld.plot.depth_band(fit, {band_level}, ax=picture)
grid.frame(picture)
ld.plot.label_axes({data.labels!r}, ax=picture).legend()
ld.plot.tail_index(*fit.indices, ax=index)
plt.show()
"""


def _describe_tail(fit: ld.RefinedDepth) -> str:
    if fit.tail != "auto":
        gammas = " and ".join(f"{round(index.gamma, 2) + 0:.2f}" for index in fit.indices)
        return (
            f"The paper's {fit.tail} tail has gamma = {gammas} at k = {fit.k}. The band comes from "
            "the averaged tail, so the two can disagree."
        )
    return (
        f"At k = {fit.k} the averaged tail has gamma near {round(fit.gamma, 1) + 0:.1f} in its "
        "heaviest direction; the right panel has the paper's estimate."
    )
