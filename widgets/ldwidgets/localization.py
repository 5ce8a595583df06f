"""Shrink tau, and watch depth turn into density and then into noise."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
import pandas as pd

import ldtools as ld
from ldtools._core.types import Floats
from ldtools._core.wording import rounded
from ldtools.distributions import Distribution
from ldtools.plot import View
from ldtools.plot.views.localization import MAX_N
from ldtools.plot.views.localization import Localization as Localization
from ldwidgets._framework.controls import Dropdown
from ldwidgets._framework.grips import Grip
from ldwidgets._framework.presets import Preset
from ldwidgets._kinds import KindExplorer
from ldwidgets.movables import Menu, Point, Slider, VLine

_FRAMES = 40


def _times_best(explorer: LocalizationExplorer, times: float) -> dict[str, float]:
    return {"tau": rounded(times * explorer.preview().extras["best_tau"])}


def _at_an_edge(explorer: LocalizationExplorer) -> dict[str, Any]:
    rows = explorer.data.to_numpy()
    digits = 2 - int(np.ceil(np.log10(np.ptp(rows, axis=0).min())))
    point = tuple(round(x, digits) for x in rows[rows[:, 0].argmin()].tolist())
    return _times_best(explorer, 4) | {"point": point}


class LocalizationExplorer(KindExplorer):
    """Explore how local depth turns into a density, and then into noise, as tau shrinks.

    The picture shows the tau-approximation of a sample, over the rows and a window of width tau.
    If the law is known, the density and the population's approximation are drawn too, and the
    right panel shows the bias, the noise and the total error against tau. For your own data it
    shows the cross-validated risk. A diamond marks the tau of `ldtools.select_tau`. Drag the
    window, its ring, or tau's marker. The play button runs tau down from global depth to noise.

    Parameters
    ----------
    distribution : Distribution, DataFrame or array_like, optional
        A law from `ldtools.distributions`, on the line or in the plane, or a table of your own,
        which may also be given as `data=`. The default is `two_bumps()`. A table of over 2,000 rows
        is thinned at random.
    dpi : float, default 100
        The resolution. A higher value gives a sharper picture of the same size.
    **traits
        Starting values for the traits, which are listed under Attributes. Assigning to a trait
        later redraws the picture.

    Attributes
    ----------
    distribution : Distribution or None
        The law that is shown, or None for a table. Changing it resets `tau` and `point`, and lowers
        `n` to 2,000 if it is greater and the law is in the plane.
    tau : float or None
        The largest size of a cell. None sets it to twice the tau of least error.
    point : array_like or None
        The centre of the window. None sets it to the density's highest point.
    n : int, default 500
        The size of the sample.
    seed : int, default 0
        The seed of the sample. The button "New sample" adds 1 to it.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of local depth, as in `ldtools.local_depth`.
    beta : float, default 3
        The shape of the cells, at least 1. It is used only if `kind` is "skeleton".
    source, x, y, standardize, tool, edits
        The data that are shown, and the changes made to them, as in `DataExplorer`.
    preset, controls
        The case to start from, and the controls to show, as in `Explorer`.
    result : Localization
        The three curves or surfaces, the sample and the errors. It is not a trait.

    See Also
    --------
    ldtools.plot.localization_view : The function that draws this picture.
    ldtools.depth_density : The sample tau-approximation.
    ldtools.tau_risk : The cross-validated risk.
    ldtools.studies.localization_error : The study behind the error curves.
    Explorer : The methods that every explorer has, such as `code`, `table` and `save`.

    Examples
    --------
    >>> explorer = LocalizationExplorer(tau=0.1)
    >>> bool(abs(explorer.result.population - explorer.result.truth).max() < 0.001)
    True
    """

    draw = staticmethod(ld.plot.localization_view)
    distribution = Menu({"": None}, label="density")
    tau = VLine(slider=Slider(label="window τ", log=True))
    n = Slider(value=500, label="sample size n", log=True, whole=True)
    point = Point(label="window")

    default_source = "Two bumps"
    _place_of_tool = "data"
    scaled_inputs = ("tau", "point")
    data_inputs = (*KindExplorer.data_inputs, "distribution")
    cases: ClassVar = {
        "too smooth": Preset(
            "A wide window blurs the peaks.", rule=lambda self: _times_best(self, 2)
        ),
        "about right": Preset(
            "Bias and noise are in balance.", rule=lambda self: _times_best(self, 1)
        ),
        "too rough": Preset(
            "A narrow window holds few points, and noise takes over.",
            rule=lambda self: _times_best(self, 0.1),
        ),
        "global depth": Preset(
            "With a window as wide as the data, only one centre is left.",
            rule=lambda self: {"tau": rounded(0.99 * self.preview().ranges["tau"][1])},
        ),
        "at an edge": Preset(
            "Where the density jumps, no window is small enough to remove the bias.",
            {"source": "Uniform"},
            rule=_at_an_edge,
            needs_example=True,
        ),
        "in the plane": Preset(
            "A disc holds fewer points than an interval, so noise comes sooner.",
            {"source": "Bimodal"},
            needs_example=True,
            rule=lambda self: _times_best(self, 1),
        ),
    }

    def __init__(self, distribution: Any = None, *, dpi: float = 100, **traits: Any) -> None:
        super().__init__(traits.pop("data", distribution), dpi=dpi, **traits)

    def add_controls(self) -> None:
        self.resample = self.add_button(
            "New sample", lambda: setattr(self, "seed", self.seed + 1), "seed", place="sliders"
        )
        self.play = self.add_player(self._step_down, _FRAMES, 250)

    def _step_down(self, frame: int) -> None:
        # The player rewinds to 0 when it ends or is stopped; the picture should stay.
        if frame and self.shown and "tau" in self.shown.ranges:
            low, high = self.shown.ranges["tau"]
            self.tau = np.geomspace(high, low, _FRAMES)[frame - 1]

    def changed(self, trait: str) -> None:
        if trait == "distribution" and self.distribution is not None:
            if not isinstance(self.distribution, Distribution):
                return  # The redraw says what is wrong.
            self.source = self._name_of(self.distribution)
        if trait in ("source", "distribution"):
            entry = self._catalogue[self.source]
            self._assign({"distribution": entry if isinstance(entry, Distribution) else None})
            self.n = min(self.n, MAX_N[self._dimension()])

    def grips(self, view: View) -> list[Grip]:
        (picture, errors), center = view.axes.values(), np.array(view.chosen["point"])

        def widen(where: Floats, _: int) -> None:
            self.drive("tau", 2 * float(np.linalg.norm(where[: len(center)] - center)))

        return [
            self.grip("point", picture, place=view.marks["window"]),
            Grip("window's width", picture, np.reshape(view.marks["width"], (1, 2)), widen, "x"),
            self.grip("tau", errors, name="τ"),
        ]

    def hint(self, view: View) -> str:
        return (
            f"Drag the {'strip' if self._dimension() == 1 else 'disc'}, its ring, or the line at τ."
        )

    def table(self) -> pd.DataFrame:
        """Give the density and its approximations at the points of the grid.

        Returns
        -------
        DataFrame
            One row for each point, with its coordinates `x1` and (in the plane) `x2`, and the
            heights `truth` and `population`, if the law is known, and `estimate`.
        """
        if self.result is None:
            return super().table()
        places = {f"x{axis + 1}": values for axis, values in enumerate(self.result.points.T)}
        heights = {name: getattr(self.result, name) for name in ("truth", "population", "estimate")}
        return pd.DataFrame(places | {name: x for name, x in heights.items() if x is not None})

    def _name_of(self, law: Distribution) -> str:
        if self._catalogue.entries.get(law.name) is not law:
            self._catalogue.entries[law.name] = law
            self.panel.set_sources(list(self._catalogue.entries))
        return law.name

    def _choose_data(self, wanted: Mapping[str, Any]) -> None:
        super()._choose_data(wanted)
        entry = self._catalogue[self.source]
        self._assign({"distribution": entry if isinstance(entry, Distribution) else None})

    def _max_rows(self) -> int:
        return max(self.n, self.most_rows) if self.distribution else self.most_rows

    def _view(self) -> View:
        if not isinstance(self.distribution, Distribution | None):
            raise ValueError("distribution must come from ldtools.distributions.")
        menu, entries = self.toolbar.by_trait["distribution"], self._catalogue.entries.items()
        assert isinstance(menu, Dropdown)
        menu.set_options([(name, law) for name, law in entries if isinstance(law, Distribution)])
        return super()._view()
