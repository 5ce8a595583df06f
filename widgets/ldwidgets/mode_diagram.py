"""The data beside their mode diagram."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from traitlets import CFloat, CInt, Unicode

import ldtools as ld
from ldtools._core.types import Floats
from ldtools.plot.diagrams import VIEWS, diagram_limits, diagram_places, frame_mode_diagram
from ldtools.plot.style import add_line
from ldwidgets._data.explorer import DataExplorer
from ldwidgets._framework.controls import Menu, Slider, row


class ModeDiagramExplorer(DataExplorer):
    """Explore the mode diagram, in which modes are the points far from any higher point.

    The left panel shows the clusters and their modes. The right panel shows delta, each row's
    distance to the nearest row of higher density, against its density. The modes lie above the
    solid line. A click in either panel marks the nearest row in both.

    Parameters
    ----------
    data : DataFrame, array_like or Distribution, optional
        A table, or a distribution to sample. The default is `ldtools.datasets.broken_circle`.
        Incomplete rows are dropped, and a table of over 2,000 rows is thinned at random.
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

    default_source = "Broken circle"
    scaled_inputs = ("bandwidth", "selected")
    inputs = (*scaled_inputs, "m", "view", *DataExplorer.data_inputs)

    def __init__(self, data: Any = None, *, dpi: float = 100, **traits: Any) -> None:
        super().__init__(data, dpi, traits)
        self._bandwidth_slider = Slider(self, "bandwidth", log=True)
        m_slider = Slider(self, "m", log=False)
        m_slider.set_range(1, 8)
        self.panel.add(Menu(self, "view", [(view, view) for view in VIEWS]).widget)
        self.canvas.on_click(self._clicked)
        self._start([self.panel.widget, row(self._bandwidth_slider.widget, m_slider.widget)])

    def _changed(self, trait: str) -> None:
        super()._changed(trait)
        if trait == "n":
            self.selected = None

    def _usual_bandwidth(self) -> float:
        usual = ld.select_bandwidth(self._data().values)
        self._bandwidth_slider.set_range(usual / 8, 4 * usual)
        return usual

    def _compute(self) -> ld.ModeDiagram:
        data = self._data()
        usual = self._remember("scales", data, self._usual_bandwidth)
        if self.bandwidth is None:
            self.bandwidth = usual
        if self.selected is not None and not 0 <= self.selected < len(data.values):
            raise ValueError(f"selected must be a row from 0 to {len(data.values) - 1}, or None.")
        return ld.mode_diagram(data.values, bandwidth=self.bandwidth, m=self.m)

    def _places(self) -> tuple[Floats, Floats]:
        """Every row in each panel. On the left, data on a line stand at their density."""
        left = np.column_stack([self.result.data, self.result.density])[:, :2]
        return left, diagram_places(self.result, self.view)

    def _clicked(self, ax: Axes, where: Floats) -> None:
        places = self._places()[self.figure.axes.index(ax)]
        pixels = ax.transData.transform(places) - ax.transData.transform(where)
        self.selected = np.nanargmin(np.linalg.norm(pixels, axis=1))

    def _scene(self) -> Hashable:
        # New limits cost a whole new background, so they are changed only when they must be.
        frames: dict[str, Floats] = self._remember("frames", (self._data(), self.view), dict)
        views = {self.view, "linear"} if self.result.data.shape[1] == 1 else {self.view}
        for view in views:
            frames[view] = diagram_limits(self.result, view, frames.get(view))
        self._frames = frames
        return self._data(), self.view, *(frame.tobytes() for frame in frames.values())

    def _draw_background(self) -> None:
        data = self._data()
        picture, diagram = self.figure.subplots(1, 2)
        ld.plot.Grid.around(data.values).frame(picture)
        ld.plot.label_axes([*data.labels, "density"], ax=picture)
        picture.set_title("Clusters and their modes")
        if data.values.shape[1] == 1:
            picture.set_ylim(*self._frames["linear"][0])
        frame_mode_diagram(self._frames[self.view], self.view, diagram)
        diagram.set_title("Modes lie above the solid line")

    def _draw_foreground(self) -> None:
        (picture, diagram), result, places = self.figure.axes, self.result, self._places()
        ld.plot.points(places[0], labels=result.labels, ax=picture)
        ld.plot.stars(places[0][result.is_mode], ax=picture)
        ld.plot.mode_diagram(result, view=self.view, ax=diagram)
        if self.selected is not None:
            color = ld.plot.COLORS["marker"]
            ring = {"marker": "o", "ms": 20, "mfc": "none", "mew": 3, "color": color, "zorder": 7}
            for ax, spots in zip(self.figure.axes, places, strict=True):
                x, y = spots[self.selected]
                add_line(ax, x, y, **ring)
            link = places[0][[self.selected, result.parent[self.selected]]]
            add_line(picture, *link.T, color=color, linewidth=2, zorder=5)

    def _describe(self) -> str:
        result, count = self.result, self.result.n_clusters
        line = f"the line has slope {result.slope:.2f} (theory: {-1 / result.data.shape[1]:.2f})"
        if result.rule == "theory":
            line = "the rows are too few or too tied for a fit, so the line is theory's, without m"
        sentence = (
            f"With bandwidth = {result.bandwidth:.3g} and m = {result.m:.3g} there "
            f"{'is 1 mode' if count == 1 else f'are {count} modes'}; {line}."
        )
        chosen, about = self.selected, "Click a point in either panel."
        if chosen is not None:
            about = (
                f"The ringed point has density {result.density[chosen]:.3g} and delta "
                f"{result.delta[chosen]:.3g}: {'a' if result.is_mode[chosen] else 'not a'} mode."
            )
        return " ".join([sentence, about, *self._data().notes])

    def _row_results(self) -> dict[str, Any]:
        found = {name: getattr(self.result, name) for name in ("density", "delta", "is_mode")}
        return found | {"cluster": self.result.labels}

    def code(self) -> str:
        return f"""\
{self._code_header()}
result = ld.mode_diagram(data, bandwidth={self.bandwidth!r}, m={self.m!r})

figure, (picture, diagram) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
ld.plot.clusters(result, ax=picture)
ld.plot.label_axes({self._data().labels!r}, ax=picture)
ld.plot.mode_diagram(result, view={self.view!r}, ax=diagram)
plt.show()
"""
