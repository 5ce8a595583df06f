"""Watch points climb to the modes."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from typing import Any, ClassVar

import numpy as np
from traitlets import Any as AnyTrait
from traitlets import Bool, CFloat, Unicode

import ldtools as ld
from ldtools._core.arguments import check_choice, check_share
from ldtools._core.types import Floats
from ldtools._core.wording import counted
from ldtools.plot.clusterings import along, lengths_along, on_surface
from ldtools.plot.counts import frame_mode_counts
from ldtools.plot.portraits import climbs, hues_like
from ldtools.plot.style import COLORS, add_knobs, add_line, add_marker
from ldwidgets._data.explorer import DataExplorer
from ldwidgets._flow_fits import METHODS, SPECK, WIDTH_OF, Climbing, count_main_modes
from ldwidgets._framework.controls import Menu, Player, checkbox
from ldwidgets._framework.grips import Grip, marker_grip, on_screen, point_grip
from ldwidgets._framework.messages import number, place, rounded
from ldwidgets._framework.presets import Preset

_FRAMES = 24
_SYMBOLS = {"tau": "τ", "bandwidth": "h"}
_THREE_PEAKS = {"source": "Wand–Jones trimodal"}


def _on_a_border(explorer: FlowExplorer) -> dict[str, Any]:
    """A particle that runs along a border to its saddle, and turns off at the last moment."""
    explorer._compute()
    portrait = explorer.portrait
    if not portrait.separatrices:
        return {}
    border = max(portrait.separatrices, key=len)
    is_among_rows = portrait.pdf(border) > 0.15 * portrait.pdf(border).max()
    point = border[is_among_rows][-1] + 0.012 * np.ptp(portrait.bounds, axis=0)
    return {"point": tuple(map(rounded, point))}


def _on_a_true_border(explorer: FlowExplorer) -> dict[str, Any]:
    if explorer._data().truth:
        explorer._assign({"method": "true"})
    return _on_a_border(explorer)


def _times_usual(explorer: FlowExplorer, times: float) -> dict[str, float]:
    return {"tau": rounded(times * explorer._climbing().opening("depth"))}


def _too_smooth(explorer: FlowExplorer) -> dict[str, float]:
    """At least twice the usual tau, and enough to lose a mode if there is one to lose."""
    climbing, values = explorer._climbing(), explorer._data().values
    for times in 2 * 1.3 ** np.arange(10):
        case = _times_usual(explorer, times)
        if len(climbing.fit(values, "depth", case["tau"])[1].modes) < max(2, climbing.n_right):
            break
    return case


class FlowExplorer(DataExplorer):
    """Explore how points climb a density to its modes.

    The left panel shows the curves of x′ = ∇f(x) on an estimate of the density, with its modes, its
    saddles and the borders of its basins. If the distribution is known, its own flow stands beside
    that. The last panel shows the number of modes against tau or the bandwidth. Drag a particle
    across a border, or drag tau's marker. The play button makes all the points climb.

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
        The largest size of a cell, for "depth". None chooses one that gives the right number of
        modes, if any does: the true number if it is known, or else that of `ldtools.cluster`.
    bandwidth : float or None
        The kernel's bandwidth, for "mean_shift". None chooses it in the same way.
    steps : bool, default False
        Whether to draw the steps that the algorithm takes in place of the smooth flow. For "depth"
        they go from row to row.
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
    tool : {"explore", "move", "add", "remove"}, default "explore"
        What the mouse does to the data. The source "Sketch" starts with none, and with "add".
    edits : dict
        The new point of each row that was moved or added, by row number, or None if it was removed.
        Your own table is never changed.
    preset, controls
        The case to start from, and the controls to show, as in `Explorer`.
    result : DepthClustering, MeanShift or Flow
        What the chosen algorithm finds, which is drawn if `steps` is set. It is not a trait.
    portrait : PhasePortrait
        The smooth flow, which is drawn otherwise. The caption says so if it has another number of
        modes than `result`. It is not a trait.

    See Also
    --------
    ldtools.depth_clustering : The method "depth".
    ldtools.mean_shift : The method "mean_shift".
    ldtools.gradient_flow : The method "true".
    ldtools.phase_portrait : The smooth flow, for any of the three.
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
    steps = Bool(False)

    default_source = "Quadrimodal"
    scaled_inputs = ("tau", "bandwidth", "point")
    inputs = (*scaled_inputs, "method", "progress", "steps", *DataExplorer.data_inputs)
    _presets: ClassVar = {
        "on the border": Preset(
            "A particle starts beside a border: a nudge sends it to another mode.",
            rule=_on_a_border,
        ),
        "too rough": Preset(
            "With a small window, every chance clump has a basin.",
            _THREE_PEAKS,
            rule=lambda self: _times_usual(self, 0.4),
        ),
        "too smooth": Preset(
            "With a large window, real basins merge.",
            _THREE_PEAKS,
            rule=_too_smooth,
        ),
        "steps between rows": Preset(
            "The algorithm needs no gradient: each row steps to a higher one.",
            _THREE_PEAKS,
            {"steps": True},
        ),
        "mean shift": Preset(
            "The same flow, on a kernel estimate.",
            _THREE_PEAKS,
            {"method": "mean_shift"},
            _on_a_border,
        ),
        "true flow": Preset(
            "The flow of the density itself, where that is known.",
            _THREE_PEAKS,
            rule=_on_a_true_border,
        ),
    }

    def __init__(self, data: Any = None, *, dpi: float = 100, **traits: Any) -> None:
        super().__init__(data, dpi, traits)
        self._method_menu = Menu(self, "method", label="climb")
        self.toolbar.add(self._method_menu)
        labels = {"tau": "window τ", "bandwidth": "bandwidth h"}
        self._sliders = {name: self._add_slider(name, labels[name], log=True) for name in labels}
        self.toolbar.add(checkbox(self, "steps", "show the steps"), place="sliders")
        self._player = Player(lambda at: setattr(self, "progress", at / _FRAMES), _FRAMES, 120)
        self.play = self._player.widget
        self.toolbar.add(self.play, "play", "sliders")
        self._start(traits)

    def _choose_data(self, wanted: Mapping[str, Any]) -> None:
        self._player.stop()
        super()._choose_data(wanted)

    def _note_on_preset(self) -> str:
        is_unknown = self.preset == "true flow" and self._data().truth is None
        return "The true flow of these data is not known." if is_unknown else ""

    def _changed(self, trait: str) -> None:
        super()._changed(trait)
        if trait in self.data_inputs:
            self._player.stop()
            self.progress = 0
            if self.method == "true" and self._data().truth is None:
                self.method = "depth"

    def _sweep_of(self, trait: str, frames: int) -> Sequence[Any]:
        is_progress = trait == "progress"
        return (
            np.linspace(0, 1, frames).tolist() if is_progress else super()._sweep_of(trait, frames)
        )

    def _climbing(self) -> Climbing:
        data = self._settled()
        return self._remember("climbing", data, lambda: Climbing(data, self._bounds()))

    def _width(self) -> Any:
        return getattr(self, WIDTH_OF[self.method]) if self.method in WIDTH_OF else None

    def _compute(self) -> Any:
        data, climbing = self._data(), self._climbing()
        method = check_choice("method", self.method, METHODS)
        check_share("progress", self.progress, closed=True)
        offered = [(label, name) for name, label in METHODS.items() if data.truth or name != "true"]
        self._method_menu.set_options(offered)
        self.toolbar.offer("steps", method in WIDTH_OF)
        for each, name in WIDTH_OF.items():
            self.toolbar.offer(name, each == method)
            if getattr(self, name) is None:
                self._fill(name, climbing.opening(each))
            self._sliders[name].set_range(*climbing.widths(each)[[0, -1]])
        key = (data, climbing, method, self._width())
        result, self.portrait = self._remember(
            "fit", key, lambda: climbing.fit(data.values, method, self._width())
        )
        self._grid = climbing.grid
        self._is_stepping = self.steps and method in WIDTH_OF
        self._shown = result if self._is_stepping else self.portrait
        self._route = None if self.point is None else self._shown.paths_from(self.point)[0]
        return result

    def _heights(self) -> Floats:
        return self._remember(
            "heights", self.portrait, lambda: self.portrait.pdf(self._grid.points)
        )

    def _top(self) -> float | None:
        """On the line, the top of the height axis, which grows in steps so that it seldom moves."""
        truth = self._climbing().truth
        if self._grid.d == 2:
            return None
        peak = max(self._heights().max(), truth.pdf(self._grid.points).max() if truth else 0)
        return float(1.5 ** np.ceil(np.log(1.12 * peak or 1) / np.log(1.5)))

    def _scene(self) -> Hashable:
        return self._climbing(), self.method, self._is_stepping, self._top()

    def _has_true_panel(self) -> bool:
        return self._grid.d == 2 and self._climbing().truth is not None and self.method != "true"

    def _draw_background(self) -> None:
        data, truth, grid = self._data(), self._climbing().truth, self._grid
        ratios = [10, 10, 4.6] if self._has_true_panel() else [2, 1]
        slots = self.figure.add_gridspec(1, len(ratios), width_ratios=ratios)
        picture, side = self.figure.add_subplot(slots[0]), self.figure.add_subplot(slots[-1])
        grid.frame(picture)
        ld.plot.label_axes([*data.labels, "density"], ax=picture)
        title = "Steps of" if self._is_stepping else "Flow of"
        picture.set_title(
            "True flow" if self.method == "true" else f"{title} {METHODS[self.method]}"
        )
        if grid.d == 1:
            picture.set_ylim(0, self._top())
        if self.method == "true":
            side.set(title="Every path climbs", xlabel="distance travelled", ylabel="density")
            climbs(self.portrait, side)
            return
        if truth and self._has_true_panel():
            beside = self.figure.add_subplot(slots[1], title="True flow", yticklabels=[])
            grid.frame(ld.plot.label_axes(data.labels[:1], ax=beside))
            ld.plot.phase_portrait(truth, show_starts=False, ax=beside)
        elif truth:
            ld.plot.surface(grid, truth.pdf(grid.points), ax=picture, color="k", ls=":", lw=1.5)
            picture.set_title(picture.get_title() + "; the truth is dotted")
        widths, counts = self._counts()
        frame_mode_counts(widths, max(counts), len(truth.modes) if truth else None, side)
        side.set(title="Modes", xlabel=rf"${_SYMBOLS[WIDTH_OF[self.method]]}$", ylabel="")

    def _counts(self) -> tuple[Floats, list[int]]:
        climbing = self._climbing()
        return climbing.widths(self.method), climbing.counts(self.method, self._is_stepping)

    def _draw_foreground(self) -> None:
        (picture, side, *beside), grid, shown = self.figure.axes, self._grid, self._shown
        anchors = self._climbing().anchors
        if self._is_stepping:
            basins = self._remember("basins", shown, lambda: grid.labels(shown.predict))
            hues = np.append(hues_like(shown.modes, anchors), -1)
            steps = (hues[basins], shown.paths, hues[shown.labels], shown.modes)
            ld.plot.flow(grid, self._heights(), *steps, progress=self.progress, ax=picture)
        else:
            ld.plot.phase_portrait(shown, progress=self.progress, like=anchors, ax=picture)
        if self._route is not None:
            ld.plot.particle(grid, self._heights(), self._route, ax=picture)
            if beside and (truth := self._climbing().truth):
                (route,) = truth.paths_from(self.point)
                ld.plot.particle(grid, self._heights(), route, ax=beside[0])
            if self.method == "true":
                climb = lengths_along(self._route), self.portrait.pdf(self._route)
                add_line(side, *climb, color=COLORS["marker"], linewidth=4, zorder=5)
        if self.method in WIDTH_OF:
            width, count = self._width(), len(shown.modes)
            # The curve takes in the present width, so the marker is always on it.
            curve = sorted((dict(zip(*self._counts(), strict=True)) | {width: count}).items())
            add_line(side, *np.maximum(curve, [0, 0.85]).T, color=COLORS["sample"], linewidth=2.5)
            add_marker(side, width)
            add_knobs(side, width, max(count, 0.85))

    def _view_grips(self) -> list[Grip]:
        (picture, side, *beside), d = self.figure.axes, self._grid.d
        put, route = partial(setattr, self, "point"), np.zeros((0, 2))
        if self._route is not None:
            evenly = along(self._route, np.linspace(0, 1, 30))
            route = on_surface(self._grid, self._heights(), evenly)
        self.canvas.image.trail = on_screen(picture, route).tolist()
        grips = [point_grip("particle", picture, self.point, d, put, route[:1, 1].sum())]
        grips += [point_grip("particle, in the true flow", ax, self.point, d, put) for ax in beside]
        if name := WIDTH_OF.get(self.method):
            grips.append(
                marker_grip(_SYMBOLS[name], side, self._width(), self._sliders[name].drive)
            )
        return grips

    def _describe(self) -> str:
        count, n = len(self._shown.modes), len(self._data().values)
        how = "Up the true density"
        if name := WIDTH_OF.get(self.method):
            how = f"By {METHODS[self.method]} with {_SYMBOLS[name]} = {number(self._width())}"
        if not count:
            return f"{how}, no point reaches a mode: the ground is flat wherever there are data."
        n_reaching = np.sum(self._shown.labels >= 0)
        points = f"the {n:,} points" if n_reaching == n else f"{n_reaching:,} of the {n:,} points"
        sentences = [f"{how}, {points} reach {counted(count, 'mode')}."]
        if name:
            sentences.append(self._verdict(count))
        if self._route is not None:
            end = place(self._route[-1], np.ptp(self._grid.bounds, axis=0).min())
            has_moved = (self._route[-1] != self._route[0]).any()
            sentences.append(f"The particle {'ends' if has_moved else 'stays'} at {end}.")
        return " ".join(filter(None, sentences))

    def _verdict(self, count: int) -> str:
        climbing = self._climbing()
        right = climbing.n_right
        if climbing.truth and not len(climbing.truth.modes):
            return "The true density is flat, and has none."
        if count == right:
            return ""
        if count > right == count_main_modes(self._shown.labels):
            specks = "One is a speck" if count == right + 1 else f"{count - right} are specks"
            return f"{specks}, reached by under {SPECK:.0%} of the points."
        if climbing.truth:
            return f"The truth has {right}: this is too {'rough' if count > right else 'smooth'}."
        if count > right:
            return f"The data support only {right}; the rest may be noise."
        return f"The data support {right}, so this is too smooth."

    def _hint(self) -> str:
        count, other = len(self.result.modes), ""
        if self.method in WIDTH_OF and count != len(self._shown.modes):
            other = f"The algorithm's own steps find {counted(count, 'mode')}. "
        key = "Stars are modes, diamonds are saddles, and black lines are borders. "
        act = "Click to drop a particle, and drag it" if self.point is None else "Drag the particle"
        return f"{other}{'' if self._is_stepping else key}{act} across a border."

    def _row_results(self) -> dict[str, Any]:
        return {"cluster": self.result.labels, "basin": self.portrait.labels}

    def _view_code(self) -> str:
        climbing, is_stepping = self._climbing(), self._is_stepping
        shown = "result" if is_stepping else "portrait"
        lines = [
            f"grid = ld.plot.{self._grid!r}",
            *climbing.code(self.method, self._width(), is_stepping),
            "",
            "figure, (picture, side) = plt.subplots(1, 2, figsize=(10, 4), layout='constrained')",
            "heights = portrait.pdf(grid.points)",
        ]
        if is_stepping:
            lines += [
                "steps = (grid.labels(result.predict), result.paths, result.labels, result.modes)",
                f"ld.plot.flow(grid, heights, *steps, progress={self.progress}, ax=picture)",
            ]
        else:
            lines.append(f"ld.plot.phase_portrait(portrait, progress={self.progress}, ax=picture)")
        if self.point is not None:
            route = f"{shown}.paths_from({np.ravel(self.point).tolist()})[0]"
            lines.append(f"ld.plot.particle(grid, heights, {route}, ax=picture)")
        lines += [
            f"ld.plot.label_axes({self._data().labels!r}, ax=picture)",
            "ld.plot.mode_counts(widths, counts, ax=side)" if self._width() else "side.remove()",
        ]
        return "\n".join([*lines, "plt.show()", ""])
