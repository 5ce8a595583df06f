"""Drag a point over a small sample, and count the cells that cover it."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.patches import Circle
from scipy.spatial.distance import pdist
from traitlets import Any as AnyTrait
from traitlets import CFloat, CInt

import ldtools as ld
from ldtools._core.cells import as_cell
from ldtools._core.input import as_points
from ldtools._core.types import Floats
from ldtools._core.wording import counted
from ldtools.plot.style import COLORS, add_cross, add_knobs, add_line, add_marker
from ldtools.plot.surfaces import band_shades
from ldwidgets._data.explorer import DataExplorer
from ldwidgets._data.sources import typed_source
from ldwidgets._framework.grips import Grip, point_grip
from ldwidgets._framework.kinds import KindChoice
from ldwidgets._framework.messages import number, rounded
from ldwidgets._framework.presets import Preset

_MAX_CELLS_DRAWN = 40
_PLANE_GRID = 90
_LAYOUTS = {  # The first coordinates, and then the second.
    "Seven points": ([-2, -1.2, -0.5, 0.3, 0.7, 1.1, 2], [-1, 1.1, -0.3, -1.5, 0.4, 1.6, -0.6]),
    "Two clouds": (
        [-2.7, -2.2, -2.1, -1.9, -1.3, 1.3, 1.8, 2, 2.2, 2.7],
        [0.1, 0.8, -0.7, 0.1, -0.3, 0.4, -0.7, 0, 0.8, -0.2],
    ),
}
_TWO_CLOUDS = {"source": "Two clouds"}


@dataclass(frozen=True, eq=False)
class DepthView:
    """What a `DepthExplorer` shows.

    Attributes
    ----------
    depth : float
        The local depth of the point, which is `n_covering / n_cells`.
    n_covering : int
        The number of cells that cover the point and are no larger than tau. For half-region depth
        it is the number of rows in the emptier of the two half-regions.
    n_too_large : int
        How many more there would be if tau were infinite.
    n_cells : int
        The number of all cells, or for half-region depth of all rows.
    """

    depth: float
    n_covering: int
    n_too_large: int
    n_cells: int


def _global(explorer: DepthExplorer, lift: float = 0) -> dict[str, Any]:
    """No limit on the cells, and a point so many standard deviations right of the mean."""
    values = explorer._data().values
    point = values.mean(axis=0) + lift * values.std(axis=0) * (np.arange(values.shape[1]) == 0)
    return {"tau": rounded(1.01 * pdist(values).max()), "point": tuple(map(rounded, point))}


def _at_the_edge(explorer: DepthExplorer) -> dict[str, Any]:
    """Global depth, at a point that few enough cells cover to be counted by eye."""
    values, options = explorer._data().values, explorer._kind_options()
    for lift in np.arange(0.5, 2.1, 0.25):
        case = _global(explorer, lift)
        if ld.local_depth(values, [case["point"]], tau=case["tau"], **options)[0] <= 0.25:
            break
    return case


def _local(explorer: DepthExplorer) -> dict[str, Any]:
    tau = rounded(ld.tau_quantile(explorer._data().values, 0.42))
    return _global(explorer) | {"tau": tau}


class DepthExplorer(DataExplorer, KindChoice):
    """Explore local depth by counting the cells that cover a point.

    The left panel shows the sample, a point, and the cells that cover the point and are no larger
    than tau. The right panel shows that depth at every place. Drag the cross, any row of the data,
    or the ring on the dotted circle, whose radius is tau.

    Parameters
    ----------
    data : DataFrame, array_like or Distribution, optional
        A table, or a distribution to sample. The default is seven points. Incomplete rows are
        dropped, and a table of over 200 rows is thinned at random.
    dpi : float, default 100
        The resolution. A higher value gives a sharper picture of the same size.
    **traits
        Starting values for the traits, which are listed under Attributes. Assigning to a trait
        later redraws the picture.

    Attributes
    ----------
    tau : float or None
        The largest size of a cell. None sets it just above the greatest distance between two rows,
        which gives global depth.
    point : array_like or None
        The point whose depth is counted. None sets it to the mean of the rows.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of local depth, as in `ldtools.local_depth`.
    beta : float, default 3
        The shape of the cells, at least 1. It is used only if `kind` is "skeleton".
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
    n : int, default 30
        The size of the sample, if the source is a distribution.
    tool : {"explore", "move", "add", "remove"}, default "explore"
        What the mouse does to the data. The source "Sketch" starts with none, and with "add".
    edits : dict
        The new point of each row that was moved or added, by row number, or None if it was removed.
        Your own table is never changed.
    preset, controls
        The case to start from, and the controls to show, as in `Explorer`.
    result : DepthView
        The depth of the point, and the counts behind it. It is not a trait.

    See Also
    --------
    ldtools.local_depth : The function behind this explorer.
    Explorer : The methods that every explorer has, such as `code`, `table` and `save`.

    Examples
    --------
    >>> DepthExplorer([[0, 0], [2, 0], [9, 9]], point=(1, 0), tau=3).result
    DepthView(depth=0.3333333333333333, n_covering=1, n_too_large=1, n_cells=3)
    """

    tau = CFloat(None, allow_none=True)
    point: Any = AnyTrait()
    n = CInt(30)

    default_source = "Seven points"
    most_rows = 200
    scaled_inputs = ("tau", "point")
    inputs = (*scaled_inputs, "kind", "beta", *DataExplorer.data_inputs)
    _presets: ClassVar = {
        "one cloud": Preset(
            "Many lenses cover the middle of a cloud, and few cover its edge.",
            rule=_at_the_edge,
        ),
        "between two clouds": Preset(
            "Global depth is high in the gap, where there are no data.",
            _TWO_CLOUDS,
            rule=_global,
            needs_example=True,
        ),
        "a small window": Preset(
            "Once the long lenses are left out, the gap is shallow.", _TWO_CLOUDS, rule=_local
        ),
        "triangles": Preset(
            "Simplicial depth counts the triangles that hold the point.",
            traits={"kind": "simplicial"},
            rule=_at_the_edge,
        ),
        "half-regions": Preset(
            "Half-region depth counts the rows in the emptier of two squares.",
            {"source": "Tilted normal"},
            {"kind": "half-region"},
            _local,
        ),
    }

    def __init__(self, data: Any = None, *, dpi: float = 100, **traits: Any) -> None:
        super().__init__(data, dpi, traits)
        own = {name: typed_source(np.transpose(each).tolist()) for name, each in _LAYOUTS.items()}
        self._choices = own | self._choices
        self.panel.set_sources(list(self._choices))
        self._tau_slider = self._add_slider("tau", "window τ", log=True)
        self._add_kind_controls(self.toolbar)
        self._start(traits)

    def _measure_scales(self) -> tuple[ld.plot.Grid, float]:
        data = self._settled()
        ld.tau_quantile(data.values, 1)  # It names the cause if the rows have no spread.
        widest = rounded(1.01 * pdist(data.values).max())
        self._tau_slider.set_range(rounded(widest / 30), widest)
        is_slow = self.kind == "simplicial" and len(data.values) > 40
        size = None if data.d == 1 else _PLANE_GRID // 3 if is_slow else _PLANE_GRID
        return ld.plot.Grid(self._bounds(), size), widest

    def _usual_bounds(self, box: Floats) -> Floats:
        """Cells reach well beyond the rows, and the box should fill its panel."""
        half = 0.62 * np.ptp(box, axis=0)
        if len(half) == 2 and 1 / 10 < half[0] / half[1] < 10:
            half = np.maximum(half, half[::-1] * [1.3, 1 / 1.3])
        return np.asarray(box.mean(axis=0) + np.outer([-1, 1], half))

    def _compute(self) -> DepthView:
        data, options = self._data(), self._kind_options()
        self._grid, widest = self._remember(
            "scales", (self._settled(), self.kind), self._measure_scales
        )
        self._tau = tau = float(self._fill("tau", widest))
        point = self._fill("point", tuple(data.values.mean(axis=0).tolist()))
        if len(points := as_points(point, data.d)) != 1:
            raise ValueError(f"point must be one point, but it holds {len(points)}.")
        self._place = points[0]
        depth_at: Callable[..., Floats] = partial(ld.local_depth, data.values, **options)
        key = (data, self._grid, tau, *options.values())
        self._depths = self._remember("map", key, lambda: depth_at(self._grid.points, tau=tau))
        depth, unlimited = depth_at(points, tau=[tau, math.inf])[:, 0].tolist()
        n_cells = math.comb(len(data.values), as_cell(d=data.d, **options).k)
        return DepthView(
            depth, round(depth * n_cells), round((unlimited - depth) * n_cells), n_cells
        )

    def _top(self) -> float:
        """On the line, the top of the depth axis: a power of two, so that it seldom moves."""
        return float(2 ** np.ceil(np.log2(1.05 * self._depths.max() or 1)))

    def _scene(self) -> Hashable:
        return self._grid, self._grid.d == 1 and self._top()

    def _draw_background(self) -> None:
        labels, grid = self._data().labels, self._grid
        picture, everywhere = self.figure.subplots(1, 2)
        for ax, title in ((picture, "The cells that count"), (everywhere, "Depth everywhere")):
            grid.frame(ax)
            ld.plot.label_axes(labels if ax is picture else labels[:1], ax=ax).set_title(title)
        if grid.d == 1:
            picture.set(ylim=(0, 1), yticks=[])
            everywhere.set(ylim=(0, self._top()), ylabel="local depth")
            return
        everywhere.tick_params(labelleft=False)
        shades = ListedColormap([(1, 1, 1, 1), *band_shades("Blues")])
        scale = ScalarMappable(BoundaryNorm(np.linspace(0, 1, shades.N + 1), shades.N), shades)
        bar = self.figure.colorbar(scale, cax=everywhere.inset_axes((1.03, 0, 0.04, 1)))
        bar.set_ticks([0, 1], labels=["0", "peak"])

    def _draw_foreground(self) -> None:
        (picture, everywhere), values, grid = self.figure.axes, self._data().values, self._grid
        options: dict[str, Any] = {"tau": self._tau, "most": _MAX_CELLS_DRAWN}
        ld.plot.covering_cells(values, self._place, ax=picture, **options, **self._kind_options())
        size = {"markersize": 14 if grid.d == 1 else np.clip(40 / len(values) ** 0.5, 3.5, 7)}
        for ax in (picture, everywhere):
            ld.plot.points(values, ax=ax, **size)
        if grid.d == 1:
            ld.plot.surface(grid, self._depths, ax=everywhere, color=COLORS["population"])
            add_marker(everywhere, self._place[0])
            add_cross(picture, self._place[0], 0.92)
            add_cross(everywhere, self._place[0], self.result.depth)
        else:
            ld.plot.surface(grid, self._depths, ax=everywhere)
            add_cross(everywhere, *self._place)
            peak = f"peak ≈ {number(self._depths.max(), 2)}"
            label = everywhere.text(0.02, 0.97, peak, va="top", transform=everywhere.transAxes)
            label.set_bbox({"facecolor": "white", "linewidth": 0, "pad": 2})
        if (knob := self._knob()) is not None:
            dotted: dict[str, Any] = {"color": COLORS["marker"], "linestyle": ":", "linewidth": 2}
            if grid.d == 1:
                add_line(
                    picture, self._place[0] + self._tau * np.array([-1, 1]), [0.92] * 2, **dotted
                )
            elif self.kind != "half-region":
                picture.add_artist(Circle(tuple(self._place), self._tau, fill=False, **dotted))
            add_knobs(picture, *knob)

    def _knob(self) -> Floats | None:
        """The handle of tau, at that distance from the point on the side with more room."""
        (left, right), x = self._grid.bounds[:, 0], self._place[0]
        end = x + (self._tau if right - x >= x - left else -self._tau)
        return np.array([end, [*self._place, 0.92][1]]) if left < end < right else None

    def _view_grips(self) -> list[Grip]:
        (picture, everywhere), d, knob = self.figure.axes, self._grid.d, self._knob()
        put = partial(setattr, self, "point")

        def widen(where: Floats, _: int) -> None:
            self._tau_slider.drive(float(np.linalg.norm(where[:d] - self._place)))

        return [
            point_grip("point", picture, self._place, d, put, 0.92),
            Grip("window τ", picture, [] if knob is None else [knob], widen),
            self._edit_grip("move"),
            point_grip("point, by its depth", everywhere, self._place, d, put, self.result.depth),
        ]

    def _describe(self) -> str:
        result, d, tau = self.result, self._grid.d, f"τ = {number(self._tau)}"
        share = f"{result.n_covering:,}/{result.n_cells:,} = {number(result.depth)}"
        if self.kind == "half-region":
            regions = "stretches of length" if d == 1 else "squares of side"
            return (
                f"The emptier of the two {regions} {tau} holds "
                f"{counted(result.n_covering, 'point')}, so the depth at the cross is {share}."
            )
        covers = "covers" if result.n_covering == 1 else "cover"
        cells = f"Of the {result.n_cells:,} {self._cells_in_words(d)}"
        if not result.n_too_large:
            return (
                f"{cells}, {result.n_covering:,} {covers} the cross, so its depth is {share}. "
                f"None is left out by {tau}, so here local depth is global depth."
            )
        more = "covers it, but is" if result.n_too_large == 1 else "cover it, but are"
        return (
            f"{cells}, {result.n_covering:,} {covers} the cross with a size of at most {tau}, so "
            f"its local depth is {share}. Another {result.n_too_large:,} {more} too large."
        )

    def _hint(self) -> str:
        is_thinned = self.kind != "half-region" and self.result.n_covering > _MAX_CELLS_DRAWN
        ring = "" if self._knob() is None else ", the ring"
        return (
            f"{'Only some of the cells are drawn. ' * is_thinned}Drag the cross{ring} or a point."
        )

    def _row_results(self) -> dict[str, Any]:
        return {"depth": ld.local_depth(self._data().values, tau=self._tau, **self._kind_options())}

    def _view_code(self) -> str:
        tau = repr(self._tau) if math.isfinite(self._tau) else "np.inf"
        options = f"tau={tau}, {self._kind_code()}"
        return f"""\
point = {self._place.tolist()}
depth = ld.local_depth(data, [point], {options})[0]
grid = ld.plot.{self._grid!r}

figure, (picture, everywhere) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
grid.frame(picture)
ld.plot.covering_cells(data, point, {options}, ax=picture)
ld.plot.surface(grid, ld.local_depth(data, grid.points, {options}), ax=everywhere)
for ax in (picture, everywhere):
    ld.plot.label_axes({self._data().labels!r}, ax=ld.plot.points(data, ax=ax))
plt.show()
"""
