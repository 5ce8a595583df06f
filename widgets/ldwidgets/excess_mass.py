"""Charge for size, and see which set still pays."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from functools import partial
from typing import Any, ClassVar

from traitlets import Any as AnyTrait
from traitlets import CInt

import ldtools as ld
from ldtools._core.wording import counted
from ldtools.plot import View
from ldwidgets._framework.grips import Grip
from ldwidgets._framework.presets import Preset
from ldwidgets._trial_grips import ellipse_grip, interval_grip, opening_trial
from ldwidgets.data_explorer import DataExplorer
from ldwidgets.movables import HLine, Menu, Slider

_METHODS = {
    **{f"ellipse: {name}": name for name in ("search", "exact", "subsets", "whitened")},
    "circle": "sphere",
    "convex polygon": "convex",
}
_COUNTS = {counted(count, "interval"): count for count in range(1, 7)}
_CONFIDENCES = {"not shown": None, "80%": 0.8, "95%": 0.95, "99%": 0.99}


def _with_a_trial(explorer: ExcessMassExplorer) -> dict[str, Any]:
    return {"trial": opening_trial(explorer.data.to_numpy(), explorer.n_intervals)}


class ExcessMassExplorer(DataExplorer):
    """Explore the set that maximises its share of the rows less alpha times its size.

    The left panel shows the best intervals, ellipse, circle or polygon, and the true level set
    dashed if the distribution is known. On the line, the excess above alpha is shaded. The right
    panel shows, for each k, the excess mass of the smallest set that holds k rows; in the plane
    this is the smallest that was found. Drag a set of your own by its rings, and try to beat the
    best. On the line, alpha's line can be dragged too.

    Parameters
    ----------
    data : DataFrame, array_like or Distribution, optional
        A table, or a distribution to sample. The default is a sample from
        `ldtools.distributions.tilted_normal()`. Incomplete rows are dropped, and a table of over
        2,000 rows is thinned at random. A sample has 100 rows.
    dpi : float, default 100
        The resolution. A higher value gives a sharper picture of the same size.
    **traits
        Starting values for the traits, which are listed under Attributes. Assigning to a trait
        later redraws the picture.

    Attributes
    ----------
    alpha : float or None
        The level, which is the price of a unit of length or area. A higher level gives a smaller
        set. None chooses a level to suit the data.
    method : {"search", "exact", "subsets", "whitened", "sphere", "convex"}, default "search"
        The set that is fitted in the plane. The first four are the methods of
        `ldtools.excess_mass_ellipsoid`; "sphere" fits a circle, and "convex" a convex polygon.
    n_intervals : int, default 2
        The most intervals that the set may consist of, for data on a line.
    trial : array_like or None
        A set of your own, as `ldtools.trial_set` takes it: the ends of intervals, or an ellipse as
        (x, y, a, b, angle). The button "Your set" puts one in the picture, or takes it away.
    confidence : float or None
        If set, such as to 0.95, confidence intervals for the centre and the boundary are drawn.
        The menu "how sure" sets it. In the plane they take about half a second for each fit.
    source, x, y, standardize, n, seed, tool, edits
        The data that are shown, and the changes made to them, as in `DataExplorer`.
    preset, controls
        The case to start from, and the controls to show, as in `Explorer`.
    result : object
        The fitted set, as returned by the function under See Also that fits it. It is not a trait.

    See Also
    --------
    ldtools.plot.excess_mass_view : The function that draws this picture.
    ldtools.excess_mass_intervals : The best intervals on the line.
    ldtools.excess_mass_ellipsoid : The best ellipse.
    ldtools.excess_mass_sphere : The best circle.
    ldtools.excess_mass_convex : The best convex polygon.
    Explorer : The methods that every explorer has, such as `code`, `table` and `save`.

    Notes
    -----
    `table` and a saved CSV file add whether each row is `inside` the best set.

    Examples
    --------
    >>> ExcessMassExplorer(source="Two bumps", n_intervals=3).result.intervals.shape
    (3, 2)
    """

    draw = staticmethod(ld.plot.excess_mass_view)
    alpha = HLine(slider=Slider(label="level α"))
    n_intervals = Menu(_COUNTS, value=2, label="at most", place="sliders")
    method = Menu(_METHODS, label="best", place="sliders")
    confidence = Menu(_CONFIDENCES, label="how sure")
    trial: Any = AnyTrait()
    n = CInt(100)

    default_source = "Tilted normal"
    scaled_inputs = ("alpha", "trial")
    advice_when_slow = "Choose the search, or fewer rows."
    cases: ClassVar = {
        "beat the ellipse": Preset(
            "Move, turn and stretch an ellipse until it earns as much as the best.",
            rule=_with_a_trial,
        ),
        "beat the interval": Preset(
            "Move the ends of an interval until it earns as much as the best.",
            {"source": "Skewed", "n": 200},
            {"y": None, "n_intervals": 1},
            _with_a_trial,
        ),
        "two intervals": Preset(
            "Above the dip between two modes, a second interval pays.",
            {"source": "Two bumps", "n": 300},
            {"y": None},
        ),
        "how sure": Preset(
            "The centre of the long eruptions is known far better than their boundary.",
            {"source": "Old Faithful"},
            {"confidence": 0.95},
        ),
        "above the peak": Preset(
            "When area costs too much, a sliver through a few rows wins by chance.",
            rule=lambda self: {"alpha": self.preview().ranges["alpha"][1]},
        ),
    }

    def add_controls(self) -> None:
        own = self.add_button("Your set", self._toggle_trial, "trial", place="sliders")
        own.tooltip = "Add a set of your own, or take it away"

    def _toggle_trial(self) -> None:
        if self.result is not None:
            self.trial = _with_a_trial(self)["trial"] if self.trial is None else None

    def changed(self, trait: str) -> None:
        if trait == "n_intervals" and self.trial is not None and self._dimension() == 1:
            self.trial = _with_a_trial(self)["trial"]

    def hidden(self) -> Collection[str]:
        return ["method" if self._dimension() == 1 else "n_intervals"]

    def grips(self, view: View) -> list[Grip]:
        picture, is_line, grips = view.axes["set"], self._dimension() == 1, []
        if "trial" in view.marks:
            make, put = interval_grip if is_line else ellipse_grip, partial(setattr, self, "trial")
            grips.append(make(picture, view.marks["trial"], self.trial, put))
        if is_line:
            grips.append(self.grip("alpha", picture, reach="near" if grips else "panel"))
        return grips

    def hint(self, view: View) -> str:
        if "trial" in view.marks:
            aim = "match" if view.result.is_optimal else "beat"
            return f"Drag the rings, and try to {aim} the best."
        return "Drag the line at α." if self._dimension() == 1 else ""

    def row_results(self, view: View) -> Mapping[str, Any]:
        return {"inside": view.result.contains(self._data().values)}
