"""The data beside their mode diagram."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from typing import Any, ClassVar

import numpy as np
from traitlets import Bool, CFloat, CInt, Unicode

import ldtools as ld
from ldtools._core.types import Floats
from ldtools._core.wording import counted
from ldtools.plot.diagrams import (
    VIEWS,
    diagram_limits,
    diagram_places,
    frame_mode_diagram,
    m_through,
    threshold_places,
)
from ldtools.plot.style import COLORS, add_knobs, add_line
from ldwidgets._data.explorer import DataExplorer
from ldwidgets._framework.controls import Menu, checkbox
from ldwidgets._framework.grips import Grip
from ldwidgets._framework.messages import number, rounded
from ldwidgets._framework.presets import Preset

_SUMMIT: dict[str, Any] = {"marker": "s", "ms": 17, "mfc": "none", "mec": "black", "mew": 1.6}


def _times_usual(explorer: ModeDiagramExplorer, times: float) -> dict[str, float]:
    return {"bandwidth": rounded(times * ld.select_bandwidth(explorer._data().values))}


def _too_low(explorer: ModeDiagramExplorer) -> dict[str, float]:
    """An m of at most 1.5 that gives more modes than the usual one, if any does."""
    fit = partial(ld.mode_diagram, explorer._data().values)
    usual = fit().n_clusters
    return {"m": next((m for m in (1.5, 1.0) if fit(m=m).n_clusters > usual), 0.5)}


class ModeDiagramExplorer(DataExplorer):
    """Explore the mode diagram, in which modes are the points far from any higher point.

    The left panel shows each row's link to the nearest row of higher density, the clusters and
    their modes. The right panel shows delta, the length of that link, against the density. The
    modes lie above the solid line, which can be dragged. A click in either panel marks the nearest
    row in both.

    Parameters
    ----------
    data : DataFrame, array_like or Distribution, optional
        A table, or a distribution to sample. The default is `ldtools.datasets.broken_circle`.
        Incomplete rows are dropped, and a table of over 20,000 rows is thinned at random.
    dpi : float, default 100
        The resolution. A higher value gives a sharper picture of the same size.
    **traits
        Starting values for the traits, which are listed under Attributes. Assigning to a trait
        later redraws the picture.

    Attributes
    ----------
    bandwidth : float or None
        The bandwidth of the kernel estimate. None chooses it by `ldtools.select_bandwidth`.
    m : float, default 3
        How many scales above the fitted line a mode must lie. A larger m gives fewer modes.
    view : {"log-log", "linear", "residuals"}, default "log-log"
        The axes of the diagram, as in `ldtools.plot.mode_diagram`.
    selected : int or None
        The row that is ringed in both panels, as a position in `result.data`.
    mean_shift : bool, default True
        Whether to mark the modes that `ldtools.mean_shift` finds at the same bandwidth.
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
    result : ModeDiagram
        The diagram that is shown. It is not a trait.

    See Also
    --------
    ldtools.mode_diagram : The function behind this explorer.
    Explorer : The methods that every explorer has, such as `code`, `table` and `save`.

    Examples
    --------
    >>> explorer = ModeDiagramExplorer()
    >>> explorer.m = 20
    >>> explorer.result.n_clusters
    1
    """

    bandwidth = CFloat(None, allow_none=True)
    m = CFloat(3.0)
    view = Unicode("log-log")
    selected = CInt(None, allow_none=True)
    mean_shift = Bool(True)

    default_source = "Broken circle"
    most_rows = 20_000
    scaled_inputs = ("bandwidth", "selected")
    inputs = (*scaled_inputs, "m", "view", "mean_shift", *DataExplorer.data_inputs)
    _presets: ClassVar = {
        "clear modes": Preset("Each arc has one point that is far from any higher point."),
        "threshold too low": Preset(
            "A low threshold cuts links that are only a little long.", rule=_too_low
        ),
        "too rough": Preset(
            "A narrow kernel gives every chance clump a summit.",
            rule=lambda self: _times_usual(self, 0.2),
        ),
        "too smooth": Preset(
            "A wide kernel puts its summit where there are no rows.",
            rule=lambda self: _times_usual(self, 4),
        ),
        "crescents in noise": Preset(
            "The paper's comparison with mean shift.",
            {"source": "Four crescents"},
            needs_example=True,
        ),
    }

    def __init__(self, data: Any = None, *, dpi: float = 100, **traits: Any) -> None:
        super().__init__(data, dpi, traits)
        self._bandwidth_slider = self._add_slider("bandwidth", "bandwidth h", log=True)
        self._m_slider = self._add_slider("m", "threshold m", log=False)
        self._m_slider.set_range(0.5, 8)
        self.toolbar.add(Menu(self, "view", [(view, view) for view in VIEWS]))
        self.toolbar.add(checkbox(self, "mean_shift", "mean shift"))
        self._start(traits)

    def _changed(self, trait: str) -> None:
        super()._changed(trait)
        if trait in ("n", "edits"):
            self.selected = None

    def _usual_bandwidth(self) -> float:
        usual = ld.select_bandwidth(self._settled().values)
        self._bandwidth_slider.set_range(rounded(usual / 8), rounded(4 * usual))
        return usual

    def _compute(self) -> ld.ModeDiagram:
        data = self._data()
        usual = self._remember("scales", self._settled(), self._usual_bandwidth)
        width = self._fill("bandwidth", usual)
        if self.selected is not None and not 0 <= self.selected < len(data.values):
            raise ValueError(f"selected must be a row from 0 to {len(data.values) - 1}, or None.")
        diagram = partial(ld.mode_diagram, data.named_values(), bandwidth=width, m=self.m)
        result = self._remember("diagram", (data, width, self.m), diagram)
        self._summits = self._climbed(width) if self.mean_shift else None
        return result

    def _climbed(self, width: float) -> Floats:
        """Mean shift's modes, placed as the rows are in the left panel."""

        def climb() -> Floats:
            result = ld.mean_shift(data.values, bandwidth=width)
            return np.column_stack([result.modes, result.estimate.pdf(result.modes)])[:, :2]

        data = self._data()
        return self._remember("summits", (data, width), climb)

    def _places(self) -> tuple[Floats, Floats]:
        """Every row in each panel. On the left, data on a line stand at their density."""
        left = np.column_stack([self.result.data, self.result.density])[:, :2]
        return left, diagram_places(self.result, self.view)

    def _select(self, panel: int, where: Floats, _: int) -> None:
        to_pixels = self.figure.axes[panel].transData.transform
        offsets = to_pixels(self._places()[panel]) - to_pixels(where)
        self.selected = np.nanargmin(np.linalg.norm(offsets, axis=1))

    def _view_grips(self) -> list[Grip]:
        (picture, diagram), result, grips = self.figure.axes, self.result, []
        if result.rule != "theory":
            x, _, y = threshold_places(result, self.view, diagram)

            def lift(where: Floats, _: int) -> None:
                self._m_slider.drive(m_through(result, self.view, where))

            line = np.column_stack([x, y])[::3]
            grips.append(Grip("threshold", diagram, line, lift, "y", is_line=True))
        for panel, (name, ax) in enumerate(
            {"row": picture, "row, in the diagram": diagram}.items()
        ):
            ringed = [] if self.selected is None else [self._places()[panel][self.selected]]
            grips.append(Grip(name, ax, ringed, partial(self._select, panel), reach="panel"))
        return grips

    def _scene(self) -> Hashable:
        # New limits cost a whole new background, so they are changed only when they must be.
        frames: dict[str, Floats] = self._remember("frames", (self._settled(), self.view), dict)
        views = {self.view, "linear"} if self.result.data.shape[1] == 1 else {self.view}
        for view in views:
            frames[view] = diagram_limits(self.result, view, frames.get(view))
        self._frames = frames
        return self._settled(), self.view, *(frame.tobytes() for frame in frames.values())

    def _draw_background(self) -> None:
        data = self._data()
        picture, diagram = self.figure.subplots(1, 2)
        ld.plot.Grid(self._bounds(), 2).frame(picture)
        ld.plot.label_axes([*data.labels, "density"], ax=picture)
        picture.set_title("Each point's link to a higher one")
        if data.d == 1:
            picture.set_ylim(*self._frames["linear"][0])
        frame_mode_diagram(self._frames[self.view], self.view, diagram)
        diagram.set_title("Modes lie above the solid line")

    def _draw_foreground(self) -> None:
        (picture, diagram), result, places = self.figure.axes, self.result, self._places()
        ld.plot.links(result, ax=picture)
        ld.plot.points(places[0], labels=result.labels, ax=picture)
        if self._summits is not None:
            size = {"ms": 9, "mew": 1} if len(self._summits) > 12 else {}
            ld.plot.points(self._summits, ax=picture, zorder=5.5, **_SUMMIT | size)
        ld.plot.stars(places[0][result.is_mode], ax=picture)
        ld.plot.mode_diagram(result, view=self.view, ax=diagram)
        if result.rule != "theory":
            x, _, y = threshold_places(result, self.view, diagram)
            shown = np.flatnonzero(y < diagram.get_ylim()[1])
            add_knobs(diagram, x[shown[len(shown) // 3 :][:1]], y[shown[len(shown) // 3 :][:1]])
        if self.selected is not None:
            for ax, spots in zip(self.figure.axes, places, strict=True):
                add_knobs(ax, *spots[self.selected], ms=20, mfc="none", mew=3)
            link = places[0][[self.selected, result.parent[self.selected]]]
            add_line(picture, *link.T, color=COLORS["marker"], linewidth=3, zorder=5)

    def _describe(self) -> str:
        result, count, chosen = self.result, self.result.n_clusters, self.selected
        sentences = [
            f"With bandwidth h = {number(result.bandwidth)} and m = {number(result.m)} there "
            f"{'is' if count == 1 else 'are'} {counted(count, 'mode')} (★)."
        ]
        if chosen is not None:
            verdict = "a mode" if result.is_mode[chosen] else "not a mode"
            sentences.append(
                f"The ringed point has density {number(result.density[chosen])} and δ = "
                f"{number(result.delta[chosen])}: {verdict}."
            )
        elif not (result.delta > result.threshold(result.density))[result.is_mode].all():
            sentences.append("The highest point counts as one, even below the line.")
        if self._summits is not None:
            n_summits = len(self._summits)
            sentences.append(f"Mean shift finds {n_summits:,} (□) at this h.")
            if count > n_summits and chosen is None:
                sentences.append(
                    "A star with no square is far from any higher point, but it is not a peak."
                )
            elif count < n_summits and result.resolves_rounding and chosen is None:
                sentences.append("So small an h can make a peak of each rounded value.")
        return " ".join(sentences)

    def _notes(self) -> list[str]:
        result = self.result
        line = "The points are too few or too tied for a fit, so the line is theory's, without m."
        if result.rule != "theory":
            if not result.line_fits:
                return super()._notes()  # The warning gives the slope.
            own, theory = (number(round(x, 2)) for x in (result.slope, -1 / result.data.shape[1]))
            line = f"The fitted line (dashed) has slope {own} (theory: {theory})."
            if self._is_line_below_the_rows():
                line = (
                    f"The dashed fit (slope {own}, theory {theory}) undoes the rounding, so it is "
                    "below the points and may be out of view. The solid line allows for rounding."
                )
        return [line, result.note, *super()._notes()]

    def _is_line_below_the_rows(self) -> bool:
        residuals = self.result.residuals[self.result.delta > 0]
        return bool(self.result.resolution > 0 and (residuals > 0).all())

    def _hint(self) -> str:
        can_drag = self.result.rule != "theory"
        return "Drag the solid line, or click a point." if can_drag else "Click a point."

    def _row_results(self) -> dict[str, Any]:
        found = {name: getattr(self.result, name) for name in ("density", "delta", "is_mode")}
        return found | {"cluster": self.result.labels}

    def _view_code(self) -> str:
        marks = "\n"
        if self.mean_shift:
            marks = """
climbed = ld.mean_shift(data, bandwidth=result.bandwidth)
ld.plot.points(climbed.modes, marker="s", ms=17, mfc="none", mec="black", ax=picture)
"""
        return f"""\
result = ld.mode_diagram(data, bandwidth={self.bandwidth!r}, m={self.m!r})

figure, (picture, diagram) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
ld.plot.links(result, ax=picture){marks}ld.plot.clusters(result, ax=picture)
ld.plot.label_axes({self._data().labels!r}, ax=picture)
ld.plot.mode_diagram(result, view={self.view!r}, ax=diagram)
plt.show()
"""
