"""Watch points climb to the modes."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any, ClassVar

import numpy as np

import ldtools as ld
from ldtools._core.wording import rounded
from ldtools.plot import View
from ldtools.plot.views.flow import METHODS, SYMBOLS
from ldtools.studies.smoothing import WIDTH_OF
from ldwidgets._framework.controls import Dropdown
from ldwidgets._framework.grips import Grip, on_screen
from ldwidgets._framework.presets import Preset
from ldwidgets.data_explorer import DataExplorer
from ldwidgets.movables import Checkbox, Menu, Point, Slider, VLine

_FRAMES = 24
_THREE_PEAKS = {"source": "Wand–Jones trimodal"}


def _on_a_border(explorer: FlowExplorer, **traits: Any) -> dict[str, Any]:
    """A particle that runs along a border to its saddle, and turns off at the last moment."""
    portrait = explorer.preview(**traits).extras["portrait"]
    if not portrait.separatrices:
        return traits
    border = max(portrait.separatrices, key=len)
    is_among_rows = portrait.pdf(border) > 0.15 * portrait.pdf(border).max()
    point = border[is_among_rows][-1] + 0.012 * np.ptp(portrait.bounds, axis=0)
    return traits | {"point": tuple(map(rounded, point))}


def _on_a_true_border(explorer: FlowExplorer) -> dict[str, Any]:
    return _on_a_border(explorer, **({"method": "true"} if explorer._data().truth else {}))


def _times_usual(explorer: FlowExplorer, times: float) -> dict[str, float]:
    return {"tau": rounded(times * explorer.preview(tau=None).chosen["tau"])}


def _too_smooth(explorer: FlowExplorer) -> dict[str, float]:
    """At least twice the usual tau, and enough to lose a mode if there is one to lose."""
    usual = explorer.preview(tau=None).chosen["tau"]
    for times in 2 * 1.3 ** np.arange(10):
        case = {"tau": rounded(times * usual)}
        found = explorer.preview(method="depth", **case).extras
        if len(found["portrait"].modes) < max(2, found["n_right"]):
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
    source, x, y, standardize, n, seed, tool, edits
        The data that are shown, and the changes made to them, as in `DataExplorer`.
    preset, controls
        The case to start from, and the controls to show, as in `Explorer`.
    result : DepthClustering, MeanShift or Flow
        What the chosen algorithm finds, which is drawn if `steps` is set, in place of the smooth
        `portrait`. It is not a trait.

    See Also
    --------
    ldtools.plot.flow_view : The function that draws this picture.
    ldtools.depth_clustering : The method "depth".
    ldtools.mean_shift : The method "mean_shift".
    ldtools.gradient_flow : The method "true".
    ldtools.phase_portrait : The smooth flow, for any of the three.
    Explorer : The methods that every explorer has, such as `code`, `table` and `save`.

    Notes
    -----
    `table` and a saved CSV file add each row's `cluster` in `result`, and its `basin` in
    `portrait`.

    Examples
    --------
    >>> explorer = FlowExplorer(method="true")
    >>> len(explorer.result.modes)
    4
    """

    draw = staticmethod(ld.plot.flow_view)
    method = Menu({label: name for name, label in METHODS.items()}, label="climb")
    tau = VLine(slider=Slider(label="window τ", log=True))
    bandwidth = VLine(slider=Slider(label="bandwidth h", log=True))
    steps = Checkbox(label="show the steps", place="sliders")
    point = Point(label="particle")
    progress = Slider(0, 1, value=0)

    default_source = "Quadrimodal"
    scaled_inputs = ("tau", "bandwidth", "point")
    cases: ClassVar = {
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

    @property
    def portrait(self) -> Any:
        """The smooth flow. The caption says so if it has another number of modes than `result`."""
        return self.shown and self.shown.extras.get("portrait")

    def add_controls(self) -> None:
        self.play = self.add_player(
            lambda at: setattr(self, "progress", at / _FRAMES), _FRAMES, 120
        )

    def changed(self, trait: str) -> None:
        if trait in self.data_inputs:
            self._stop_playing()
            self.progress = 0
            if self.method == "true" and self._data().truth is None:
                self.method = "depth"

    def hidden(self) -> Collection[str]:
        idle = [name for method, name in WIDTH_OF.items() if method != self.method]
        return ["progress", *idle, *["steps"] * (self.method == "true")]

    def grips(self, view: View) -> list[Grip]:
        picture, trail = view.axes["flow"], np.asarray(view.marks["trail"])
        self.canvas.image.trail = on_screen(picture, trail).tolist()
        grips = [self.grip("point", picture, place=trail[:1])]
        if "truth" in view.axes:
            grips.append(self.grip("point", view.axes["truth"], name="particle, in the true flow"))
        if self.method in WIDTH_OF:
            grips.append(
                self.grip(WIDTH_OF[self.method], view.axes["side"], name=SYMBOLS[self.method])
            )
        return grips

    def hint(self, view: View) -> str:
        act = "Click to drop a particle, and drag it" if self.point is None else "Drag the particle"
        return f"{act} across a border."

    def row_results(self, view: View) -> Mapping[str, Any]:
        return {"cluster": view.result.labels, "basin": view.extras["portrait"].labels}

    def _view(self) -> View:
        menu, is_known = self.toolbar.by_trait["method"], self._data().truth is not None
        assert isinstance(menu, Dropdown)
        menu.set_options([(words, n) for n, words in METHODS.items() if is_known or n != "true"])
        self.canvas.image.trail = []
        return super()._view()

    def _note_on_preset(self) -> str:
        is_unknown = self.preset == "true flow" and self._data().truth is None
        return "The true flow of these data is not known." if is_unknown else ""
