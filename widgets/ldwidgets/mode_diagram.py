"""The data beside their mode diagram."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any, ClassVar

import numpy as np
from traitlets import CInt

import ldtools as ld
from ldtools._core.types import Floats
from ldtools._core.wording import rounded
from ldtools.plot import View
from ldtools.plot.diagrams import VIEWS, m_through
from ldwidgets._framework.grips import Grip
from ldwidgets._framework.presets import Preset
from ldwidgets.data_explorer import DataExplorer
from ldwidgets.movables import Checkbox, Menu, Slider


def _times_usual(explorer: ModeDiagramExplorer, times: float) -> dict[str, float]:
    return {"bandwidth": rounded(times * ld.select_bandwidth(explorer.data))}


def _too_low(explorer: ModeDiagramExplorer) -> dict[str, float]:
    """An m of at most 1.5 that gives more modes than the usual one, if any does."""
    fit = partial(ld.mode_diagram, explorer.data)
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
    source, x, y, standardize, n, seed, tool, edits
        The data that are shown, and the changes made to them, as in `DataExplorer`.
    preset, controls
        The case to start from, and the controls to show, as in `Explorer`.
    result : ModeDiagram
        The diagram that is shown. It is not a trait.

    See Also
    --------
    ldtools.plot.mode_diagram_view : The function that draws this picture.
    ldtools.mode_diagram : The function behind this explorer.
    Explorer : The methods that every explorer has, such as `code`, `table` and `save`.

    Notes
    -----
    `table` and a saved CSV file add each row's `density`, `delta`, `is_mode` and `cluster`.

    Examples
    --------
    >>> explorer = ModeDiagramExplorer()
    >>> explorer.m = 20
    >>> explorer.result.n_clusters
    1
    """

    draw = staticmethod(ld.plot.mode_diagram_view)
    bandwidth = Slider(label="bandwidth h", log=True)
    m = Slider(0.5, 8, value=3, label="threshold m")
    view = Menu(VIEWS)
    mean_shift = Checkbox(True, label="mean shift")
    selected = CInt(None, allow_none=True)

    default_source = "Broken circle"
    most_rows = 20_000
    scaled_inputs = ("bandwidth", "selected")
    cases: ClassVar = {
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

    def changed(self, trait: str) -> None:
        if trait in ("n", "edits"):
            self.selected = None

    def grips(self, view: View) -> list[Grip]:
        def lift(where: Floats, _: int) -> None:
            self.drive("m", m_through(view.result, self.view, where))

        def select(panel: str, where: Floats, _: int) -> None:
            to_pixels = view.axes[panel].transData.transform
            offsets = to_pixels(view.marks[panel]) - to_pixels(where)
            self.selected = np.nanargmin(np.linalg.norm(offsets, axis=1))

        grips = []
        if "threshold" in view.marks:
            line = np.asarray(view.marks["threshold"])[::3]
            grips.append(Grip("threshold", view.axes["diagram"], line, lift, "y", is_line=True))
        for name, panel in {"row": "links", "row, in the diagram": "diagram"}.items():
            ringed = np.asarray(view.marks[panel])[[] if self.selected is None else [self.selected]]
            grips.append(
                Grip(name, view.axes[panel], ringed, partial(select, panel), reach="panel")
            )
        return grips

    def hint(self, view: View) -> str:
        can_drag = "threshold" in view.marks
        return "Drag the solid line, or click a point." if can_drag else "Click a point."

    def row_results(self, view: View) -> Mapping[str, Any]:
        found = {name: getattr(view.result, name) for name in ("density", "delta", "is_mode")}
        return found | {"cluster": view.result.labels}
