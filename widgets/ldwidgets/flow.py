"""Watch points climb to the modes."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, NamedTuple

import ipywidgets
import numpy as np
from matplotlib.axes import Axes
from traitlets import Any as AnyTrait
from traitlets import CFloat, Unicode

import ldtools as ld
from ldtools._core.arguments import check_choice, check_share
from ldtools._core.types import Floats, Ints
from ldtools._core.wording import counted
from ldtools.plot.clusterings import lengths_along
from ldtools.plot.style import add_line
from ldwidgets._data.explorer import DataExplorer
from ldwidgets._framework.controls import Menu, Slider, row, show_if

_METHODS = {"depth": "local depth", "mean_shift": "mean shift", "true": "true flow"}
_TAU_STEPS = 1.2 ** np.arange(11)
_WIDTH_OF = {"depth": "tau", "mean_shift": "bandwidth"}
_FRAMES = 24
_N_WIDTHS = 14
_PLANE_GRID = 56


class _Fit(NamedTuple):
    result: Any
    heights: Floats
    basins: Ints


class FlowExplorer(DataExplorer):
    """Explore how points climb a density to its modes.

    The left panel shows the density, its modes, their basins and the paths that lead to them. The
    right panel shows the number of modes against tau or the bandwidth; for the true flow it shows
    the density along each path. A click on the left drops a particle, and a click on the right sets
    tau or the bandwidth. The play button makes all the points climb.

    Parameters
    ----------
    data : DataFrame, array_like or Distribution, optional
        A table, or a distribution to sample. The default is a sample from
        `ldtools.distributions.quadrimodal()`. Incomplete rows are dropped, and a table of over
        2,000 rows is thinned at random.
    dpi : float, default 100
        The resolution. A higher value gives a sharper picture of the same size.
    **traits
        Starting values for the traits, which are listed under Attributes. Assigning to a trait
        later redraws the picture.

    Attributes
    ----------
    method : {"depth", "mean_shift", "true"}, default "depth"
        Whether the points climb local depth, a kernel estimate or the true density. "true" needs a
        sample from a distribution, with all its columns in order and not standardized.
    tau : float or None
        The largest size of a cell, for "depth". None sets it to the default of
        `ldtools.depth_clustering`.
    bandwidth : float or None
        The kernel's bandwidth, for "mean_shift". None chooses it from the data.
    point : array_like or None
        The start of a particle whose path is picked out.
    progress : float, default 0
        How far along their paths the points are drawn, from 0 (the start) to 1 (the mode).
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
    result : DepthClustering, MeanShift or Flow
        The result of the chosen method. It is not a trait.

    See Also
    --------
    ldtools.depth_clustering : The method "depth".
    ldtools.mean_shift : The method "mean_shift".
    ldtools.gradient_flow : The method "true".
    Explorer : The methods that every explorer has, such as `code`, `table` and `save`.

    Examples
    --------
    >>> explorer = FlowExplorer(method="true")
    >>> len(explorer.result.modes)
    4
    """

    method = Unicode("depth")
    tau = CFloat(None, allow_none=True)
    bandwidth = CFloat(None, allow_none=True)
    point: Any = AnyTrait()
    progress = CFloat(0.0)

    default_source = "Quadrimodal"
    scaled_inputs = ("tau", "bandwidth", "point")
    inputs = (*scaled_inputs, "method", "progress", *DataExplorer.data_inputs)

    def __init__(self, data: Any = None, *, dpi: float = 100, **traits: Any) -> None:
        super().__init__(data, dpi, traits)
        self._method_menu = Menu(self, "method")
        self._sliders = {name: Slider(self, name, log=True) for name in _WIDTH_OF.values()}
        self.play = ipywidgets.Play(max=_FRAMES, interval=120, show_repeat=False)
        self.play.observe(
            lambda change: setattr(self, "progress", change["new"] / _FRAMES), "value"
        )
        self.canvas.on_click(self._clicked)
        sliders = [slider.widget for slider in self._sliders.values()]
        self._start([self.panel.widget, row(self._method_menu.widget, *sliders, self.play)])

    def _changed(self, trait: str) -> None:
        super()._changed(trait)
        if trait in self.data_inputs and self.method == "true" and self._data().truth is None:
            self.method = "depth"

    def _measure_scales(self) -> tuple[ld.plot.Grid, dict[str, float]]:
        data = self._data()
        usual = {
            "tau": self._opening_tau(),
            "bandwidth": ld.select_bandwidth(data.values, "gradient"),
        }
        widest = ld.tau_quantile(data.values, 0.6)
        self._ranges = {
            "tau": (self._merged().tau / 4, max(widest, 2 * usual["tau"])),
            "bandwidth": (usual["bandwidth"] / 4, 4 * usual["bandwidth"]),
        }
        for name, slider in self._sliders.items():
            slider.set_range(*self._ranges[name])
        offered = [
            (label, name) for name, label in _METHODS.items() if data.truth or name != "true"
        ]
        self._method_menu.set_options(offered)
        size = _PLANE_GRID if data.values.shape[1] == 2 else None
        return ld.plot.Grid.around(data.values, size), usual

    def _merged(self) -> ld.DepthClustering:
        data = self._data()
        return self._remember("merged", data, lambda: ld.depth_clustering(data.values))

    def _opening_tau(self) -> float:
        """The least tau, from the default up, at which the raw climb has no false mode."""
        values, merged = self._data().values, self._merged()
        for tau in merged.tau * _TAU_STEPS:
            if ld.depth_clustering(values, tau=tau).n_clusters <= merged.n_clusters:
                break
        return float(tau)

    def _cluster(self, width: float) -> Any:
        if self.method == "depth":
            return ld.depth_clustering(self._data().values, tau=width)
        return ld.mean_shift(self._data().values, bandwidth=width)

    def _fit(self) -> _Fit:
        data, points = self._data(), self._grid.points
        if self.method == "true":
            if data.truth is None:
                raise ValueError("The true flow needs a sample from a distribution, left as drawn.")
            flow = ld.gradient_flow(data.truth, data.values)
            return _Fit(flow, data.truth.pdf(points), ld.basins(data.truth, points))
        result = self._cluster(self._width())
        if self.method == "depth":
            heights = ld.depth_density(data.values, points, tau=result.tau)
        else:
            heights = result.estimate.pdf(points)
        return _Fit(result, heights, self._grid.labels(result.predict))

    def _width(self) -> Any:
        return getattr(self, _WIDTH_OF[self.method]) if self.method in _WIDTH_OF else None

    def _compute(self) -> Any:
        data = self._data()
        self._grid, self._usual = self._remember("scales", data, self._measure_scales)
        check_choice("method", self.method, _METHODS)
        check_share("progress", self.progress, closed=True)
        for name, slider in self._sliders.items():
            show_if(slider.widget, name == _WIDTH_OF.get(self.method))
            if getattr(self, name) is None:
                setattr(self, name, self._usual[name])
        self._shown = self._remember("fit", (data, self.method, self._width()), self._fit)
        self._route = None if self.point is None else self._drop(self._shown.result)
        return self._shown.result

    def _drop(self, result: Any) -> Floats:
        truth = self._data().truth
        if truth and self.method == "true":
            return ld.gradient_flow(truth, self.point).paths[0]
        return np.asarray(result.paths_from(self.point)[0])

    def _clicked(self, ax: Axes, where: Floats) -> None:
        if ax is self.figure.axes[0]:
            self.point = tuple(where[: self._grid.d].tolist())
        elif self.method in _WIDTH_OF:
            setattr(self, _WIDTH_OF[self.method], where[0])

    def _top(self) -> float | None:
        """On the line, the top of the height axis: a power of two, so that it seldom moves."""
        peak = 1.1 * self._shown.heights.max() or 1
        return float(2 ** np.ceil(np.log2(peak))) if self._grid.d == 1 else None

    def _scene(self) -> Hashable:
        return self._data(), self.method, self._top()

    def _widths(self) -> Floats:
        name = _WIDTH_OF[self.method]
        # With the opening width among them, the marker starts on the curve.
        return np.union1d(np.geomspace(*self._ranges[name], _N_WIDTHS), self._usual[name])

    def _draw_background(self) -> None:
        data = self._data()
        picture, side = self.figure.subplots(1, 2, width_ratios=[3, 2])
        self._grid.frame(picture)
        ld.plot.label_axes([*data.labels, "density"], ax=picture)
        picture.set_title(f"Paths and basins: {_METHODS[self.method]}")
        if self._grid.d == 1:
            picture.set_ylim(0, self._top())
        if data.truth and self.method == "true":
            every = 1 + len(data.values) // 60
            routes = self.result.paths[::every]
            climbs = [np.column_stack([lengths_along(r), data.truth.pdf(r)]) for r in routes]
            ld.plot.paths(climbs, self.result.labels[::every], ax=side).autoscale_view()
            side.set(title="Every path climbs", xlabel="distance travelled", ylabel="density")
            return
        widths = self._widths()
        counts = self._remember(
            self.method, data, lambda: [self._cluster(width).n_clusters for width in widths]
        )
        n_true = len(data.truth.modes) if data.truth else None
        ld.plot.mode_counts(widths, counts, truth=n_true, ax=side)
        title = "Modes merge (truth dashed)" if n_true else "Modes merge"
        side.set(title=title, xlabel=_WIDTH_OF[self.method])

    def _draw_foreground(self) -> None:
        (picture, side), (result, heights, basins) = self.figure.axes, self._shown
        climbs = (result.paths, result.labels, result.modes)
        ld.plot.flow(self._grid, heights, basins, *climbs, progress=self.progress, ax=picture)
        if self._route is not None:
            ld.plot.particle(self._grid, heights, self._route, ax=picture)
        if self.method in _WIDTH_OF:
            color, upright = ld.plot.COLORS["marker"], side.get_xaxis_transform()
            add_line(side, [self._width()] * 2, [0, 1], color=color, lw=2, transform=upright)
            add_line(side, self._width(), len(result.modes), color=color, marker="o", ms=9)

    def _describe(self) -> str:
        data, count = self._data(), len(self.result.modes)
        how = "Up the true density"
        if self.method in _WIDTH_OF:
            how = f"By {_METHODS[self.method]} with {_WIDTH_OF[self.method]} = {self._width():.3g}"
        sentence = f"{how}, the {len(data.values):,} points reach {counted(count, 'mode')}."
        if self.method in _WIDTH_OF and count > (n_real := self._merged().n_clusters):
            sentence += f" The data support only {n_real}; the rest may be noise."
        particle = "Click to drop a particle, or press ▶."
        if self._route is not None:
            digits = 2 - int(np.floor(np.log10(np.ptp(self._grid.bounds, axis=0).min())))
            end = ", ".join(f"{round(x, digits):.15g}" for x in self._route[-1].tolist())
            particle = f"The particle ends at {end}."
        return " ".join([sentence, particle, *data.notes])

    def _row_results(self) -> dict[str, Any]:
        return {"cluster": self.result.labels}

    def code(self) -> str:
        call = {"depth": "ld.depth_clustering", "mean_shift": "ld.mean_shift"}.get(self.method)
        name, point = _WIDTH_OF.get(self.method), np.ravel(self.point).tolist()
        fit, heights, basins, route = (
            "ld.gradient_flow(law, data)",
            "law.pdf(grid.points)",
            "ld.basins(law, grid.points)",
            f"ld.gradient_flow(law, {point}).paths[0]",
        )
        if call:
            estimator = "ld.kde" if self.method == "mean_shift" else "ld.depth_density"
            fit = f"{call}(data, {name}={self._width()!r})"
            heights = f"{estimator}(data, grid.points, {name}=result.{name})"
            basins, route = "grid.labels(result.predict)", f"result.paths_from({point})[0]"
        lines = [
            self._code_header(),
            f"result = {fit}",
            f"grid = ld.plot.Grid.around(data, {self._grid.size})",
            f"heights, basins = {heights}, {basins}",
        ]
        if call:
            lines += [
                f"widths = {[float(f'{width:.4g}') for width in self._widths()]}",
                f"counts = [{call}(data, {name}=width).n_clusters for width in widths]",
            ]
        lines += [
            "",
            "figure, (picture, side) = plt.subplots(1, 2, figsize=(10, 4), layout='constrained')",
            "climbs = (result.paths, result.labels, result.modes)",
            f"ld.plot.flow(grid, heights, basins, *climbs, progress={self.progress}, ax=picture)",
            f"ld.plot.label_axes({self._data().labels!r}, ax=picture)",
            "ld.plot.mode_counts(widths, counts, ax=side)" if call else "side.remove()",
        ]
        if self.point is not None:
            lines.append(f"ld.plot.particle(grid, heights, {route}, ax=picture)")
        return "\n".join([*lines, "plt.show()", ""])
