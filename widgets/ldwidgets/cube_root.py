"""Fit sample after sample, and watch how slowly the errors shrink."""

from __future__ import annotations

import time
from collections.abc import Collection, Hashable, Mapping
from typing import Any, ClassVar

import ipywidgets
import pandas as pd
from traitlets import CInt

import ldtools as ld
from ldtools.asymptotics.population import elliptical_form
from ldtools.distributions import Distribution
from ldtools.plot import View
from ldtools.plot.views.cube_root import FIRST_ROUNDS, SIZES, VIEWS, stored_rounds
from ldtools.plot.views.cube_root import CubeRootView as CubeRootView
from ldwidgets._framework.controls import Dropdown, button, row
from ldwidgets._framework.grips import Grip
from ldwidgets._framework.presets import Preset
from ldwidgets.base import Explorer
from ldwidgets.movables import Menu, Slider, VLine

_MAX_ROUNDS = 150
_LAWS = {
    "Round normal": ld.distributions.normal(2),
    "Tilted normal": ld.distributions.tilted_normal(),
    "Normal on the line": ld.distributions.normal(),
}


def _convincing(explorer: CubeRootExplorer) -> dict[str, int]:
    """All the stored rounds, if there are any for this law."""
    rounds = max(FIRST_ROUNDS, stored_rounds(explorer.distribution, explorer.alpha, explorer.seed))
    explorer._behind = rounds - FIRST_ROUNDS
    return {"rounds": rounds}


class CubeRootExplorer(Explorer):
    """Explore the cube-root rate at which the excess-mass ellipsoid approaches the true one.

    It shows one idea at a time, by `view`. The presets open on a stored run of 100 rounds, which is
    just what "Simulate" would give. That button keeps adding samples until it is stopped, or until
    the rounds reach a multiple of 150.

    Parameters
    ----------
    distribution : Distribution, optional
        A law on the line or in the plane with elliptical contours round a single mode. The default
        is `ldtools.distributions.normal(2)`.
    dpi : float, default 100
        The resolution. A higher value gives a sharper picture of the same size.
    **traits
        Starting values for the traits, which are listed under Attributes. Assigning to a trait
        later redraws the picture.

    Attributes
    ----------
    distribution : Distribution
        The law that is sampled. Changing it resets `alpha`.
    view : {"rate", "fits", "rescaled", "parabola", "coverage"}, default "rate"
        The error of the fitted centre against n, with a marker that can be dragged; the fitted sets
        round the true one, at two sizes; the rescaled errors over their limit law; a path of
        Brownian motion less a parabola; or confidence intervals for the centre, by four methods,
        with their misses in colour. Setting `exponent` turns to "rescaled".
    n : int, default 100
        The size of the samples whose fitted sets are drawn, from 10 to 50,000.
    alpha : float or None
        The level, as a height of the density. None sets it to the density at Mahalanobis distance 1
        from the centre.
    exponent : float, default 0.5
        The errors in the histograms are multiplied by n to this power. They approach the limit law
        only if it is 1/3.
    seed : int, default 0
        The seed of the samples and of the draws from the limit.
    rounds : int, default 3
        The number of samples, at least 2, at each of the sizes 100, 400, 1,600 and 6,400.
        "Simulate" raises it, and a change of `distribution`, `alpha` or `seed` sets it back to 3.
    path : int, default 0
        Which Brownian path is drawn. The button "New path" adds 1 to it.
    samples : int, default 1
        The number of samples of size `n` in the view "coverage", where "Simulate" raises it in
        place of `rounds`. A change of `distribution`, `n`, `alpha` or `seed` sets it back to 1.
    preset, controls
        The case to start from, and the controls to show, as in `Explorer`.
    result : CubeRootView
        The true set, the errors of the fits and the draws from the limit. It is not a trait.

    See Also
    --------
    ldtools.plot.cube_root_view : The function that draws this picture.
    ldtools.studies.CubeRootSimulation : The simulation behind this explorer.
    Explorer : The methods that every explorer has, such as `code`, `table` and `save`.

    Examples
    --------
    >>> CubeRootExplorer(n=100).result
    CubeRootView(17 fits, 30 draws from the limit)
    """

    draw = staticmethod(ld.plot.cube_root_view)
    view = Menu(VIEWS)
    distribution = Menu(_LAWS, label="density", place="data")
    n = VLine(
        100,
        slider=Slider(SIZES[0], SIZES[-1], log=True, whole=True, stops=SIZES),
        label="sample size n",
    )
    exponent = Slider(0.1, 0.6, value=0.5)
    # Each new level starts the simulation again, so it waits until the handle is let go.
    alpha = Slider(label="level α", live=False, place="data")
    seed = CInt(0)
    rounds = CInt(FIRST_ROUNDS)
    path = CInt(0)
    samples = CInt(1)

    data_inputs = ("distribution",)
    scaled_inputs = ("alpha", "rounds")
    advice_when_slow = "Lower n."
    cases: ClassVar = {
        "the rate": Preset("The error falls like n to the power −1/3.", rule=_convincing),
        "the fits": Preset(
            "With 64 times the data, the fits are only 4 times as close.",
            traits={"view": "fits"},
            rule=_convincing,
        ),
        "wrong exponent": Preset(
            "Multiplied by the square root of n, the errors keep spreading.",
            traits={"view": "rescaled"},
            rule=_convincing,
        ),
        "right exponent": Preset(
            "Multiplied by the cube root of n, they settle on one law.",
            traits={"view": "rescaled", "exponent": 1 / 3},
            rule=_convincing,
        ),
        "the parabola": Preset(
            "Noise against a parabola is where the cube root comes from.",
            traits={"view": "parabola"},
            rule=_convincing,
        ),
        "coverage": Preset(
            "The textbook bootstrap's 95% interval misses far more often than once in twenty.",
            {"distribution": _LAWS["Normal on the line"]},
            {"view": "coverage", "n": 200},
            lambda _: {"samples": 30},
        ),
    }

    def __init__(
        self, distribution: Distribution | None = None, *, dpi: float = 100, **traits: Any
    ) -> None:
        if distribution is not None:
            elliptical_form(distribution)
        # The fits at n lag this many rounds behind, so that its slider stays live.
        self._given, self._behind = distribution, 0
        super().__init__(
            dpi=dpi, **{"view": "rescaled"} | traits if "exponent" in traits else traits
        )

    def add_controls(self) -> None:
        menu = self.toolbar.by_trait["distribution"]
        if self._given is not None and isinstance(menu, Dropdown):
            menu.set_options([(f"Yours: {self._given.name}", self._given), *menu.options])
        # The browser's clock asks for each round, so sliders and other cells run in between.
        self.clock = ipywidgets.Play(max=10**6, interval=100, layout={"display": "none"})
        self.clock.observe(self._tick, "value")
        self._rested_at = 0.0
        self.button = button("Simulate", lambda: self._run(not self.clock.playing))
        self._bar = ipywidgets.IntProgress(max=_MAX_ROUNDS, layout={"width": "80px"})
        self.observe(self._show_progress, ["rounds", "samples", "view"])
        self.add_widget(row(self.button, self._bar, self.clock), "rounds")
        self.add_button("New path", lambda: setattr(self, "path", self.path + 1), "seed")

    @property
    def _counter(self) -> str:
        """The trait that Simulate raises."""
        return "samples" if self.view == "coverage" else "rounds"

    def _show_progress(self, _change: object) -> None:
        self._bar.value = getattr(self, self._counter)

    def _run(self, is_running: bool) -> None:
        self.clock.playing = is_running
        self.button.description = "Stop" if is_running else "Simulate"

    def _tick(self, _change: object) -> None:
        # Ticks that queued up during a round are dropped, or a click on Stop would wait for them.
        if self.clock.playing and time.monotonic() > self._rested_at:
            setattr(self, self._counter, count := getattr(self, self._counter) + 1)
            self._rested_at = time.monotonic() + 0.03
            if self.error is not None or count % _MAX_ROUNDS == 0:
                self._run(False)

    def arguments(self) -> dict[str, Any]:
        self._behind = min(self._behind, max(0, self.rounds - FIRST_ROUNDS))
        return super().arguments() | {"fits": self.rounds - self._behind}

    def changed(self, trait: str) -> None:
        if trait == "distribution":
            self.alpha = self.preset = None
        if trait == "exponent":
            self.view = "rescaled"
        if trait in ("distribution", "alpha", "seed"):
            self.rounds = FIRST_ROUNDS
        if trait in ("distribution", "alpha", "seed", "n"):
            self.samples = 1
        if trait == "n":
            self._behind = self.rounds - FIRST_ROUNDS
        if trait == "view" and self.view == "parabola":
            self._run(False)  # That view shows no samples, and has no Stop.

    def hidden(self) -> Collection[str]:
        idle = ["n", "rounds"] if self.view == "parabola" else ["seed"]
        return [*idle, *["exponent"] * (self.view != "rescaled")]

    def grips(self, view: View) -> list[Grip]:
        return [self.grip("n", view.axes["rate"], name="n")] if "rate" in view.axes else []

    def hint(self, view: View) -> str:
        can_simulate = "path" not in view.axes and self.toolbar.is_wanted("rounds")
        hints = ["Simulate adds more samples."] * can_simulate
        return " ".join(hints + ["Drag the line at n."] * ("rate" in view.axes))

    def table(self) -> pd.DataFrame:
        """Give the errors of all the fits so far.

        Returns
        -------
        DataFrame
            One row for each fit, with the columns of `ldtools.studies.ellipsoid_errors`. In the
            view "coverage", one for each interval, as from `ldtools.studies.interval_coverage`.
        """
        if self.shown is not None and "coverage" in self.shown.extras:
            return pd.DataFrame(self.shown.extras["coverage"], copy=True)
        return pd.DataFrame(self.result.errors, copy=True)

    def _own_data(self) -> Mapping[str, Any] | None:
        is_own = not self._opening.values or self.distribution is self._given
        return {"distribution": self._given} if is_own and self._given is not None else None

    def _choose_data(self, wanted: Mapping[str, Any]) -> None:
        self._behind = 0
        self._run(False)
        self._assign({"distribution": wanted.get("distribution", _LAWS["Round normal"])})

    def _units(self) -> Hashable:
        return str(self.distribution.source)
