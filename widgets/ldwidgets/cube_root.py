"""Fit sample after sample, and watch how slowly the errors shrink."""

from __future__ import annotations

import time
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import ipywidgets
import pandas as pd
from traitlets import Any as AnyTrait
from traitlets import CFloat, CInt

import ldtools as ld
from ldtools._core.arguments import check_integer, check_positive
from ldtools._core.types import Floats
from ldtools.asymptotics import PopulationEllipsoid
from ldtools.asymptotics.population import elliptical_form
from ldtools.distributions import Distribution
from ldtools.plot.grid import check_drawable
from ldtools.plot.rates import frame_cloud, frame_rates
from ldtools.studies import CubeRootSimulation
from ldtools.studies.rates import rms
from ldwidgets._framework.controls import Menu, Slider, row
from ldwidgets.base import Explorer

_SIZES = (100, 400, 1600, 6400)
_MAX_ROWS = 50_000
_EFFORT = 0.05
_FIRST_ROUNDS, _FIRST_CLOUD, _FIRST_DRAWS = 3, 8, 30
_MAX_ROUNDS = 150


@dataclass(frozen=True, eq=False)
class CubeRootView:
    """What a `CubeRootExplorer` shows.

    Attributes
    ----------
    truth : PopulationEllipsoid
        The distribution's own ellipsoid of greatest excess mass.
    errors : DataFrame
        One row for each fit so far, with the columns of `ldtools.studies.ellipsoid_errors`.
    limit : ndarray
        Draws from the limit law of n^(1/3) times the errors, one in each row. The columns are t1
        and u11 on the line, and t1, t2, u11, u22 and u12 in the plane.
    """

    truth: PopulationEllipsoid
    errors: pd.DataFrame
    limit: Floats

    def __repr__(self) -> str:
        return f"CubeRootView({len(self.errors)} fits, {len(self.limit)} draws from the limit)"


class CubeRootExplorer(Explorer):
    """Explore the cube-root rate at which the excess-mass ellipsoid approaches the true one.

    The four panels show fitted sets round the true one, the error of their centre against n, the
    rescaled errors over their limit law, and a path of Brownian motion less a parabola. The button
    "Simulate" keeps adding samples until it is stopped, or for at most 150 rounds.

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
    result : CubeRootView
        The true set, the errors of the fits and the draws from the limit. It is not a trait.

    See Also
    --------
    ldtools.studies.CubeRootSimulation : The simulation behind this explorer.
    Explorer : The methods that every explorer has, such as `code`, `table` and `save`.

    Examples
    --------
    >>> CubeRootExplorer(n=100).result
    CubeRootView(17 fits, 30 draws from the limit)
    """

    distribution: Any = AnyTrait()
    n = CInt(100)
    alpha = CFloat(None, allow_none=True)
    exponent = CFloat(0.5)
    seed = CInt(0)
    rounds = CInt(_FIRST_ROUNDS)

    inputs = ("distribution", "n", "alpha", "exponent", "seed", "rounds")
    inches = (10, 6.2)
    advice_when_slow = "Lower n."

    def __init__(
        self, distribution: Distribution | None = None, *, dpi: float = 100, **traits: Any
    ) -> None:
        super().__init__(dpi=dpi)
        laws = ld.distributions
        menu = {"Round normal": laws.normal(2), "Tilted normal": laws.tilted_normal()}
        menu["Normal on the line"] = laws.normal()
        options: list[tuple[str, Distribution]] = list(menu.items())
        if distribution is not None:
            elliptical_form(distribution)
            options.insert(0, (f"Yours: {distribution.name}", distribution))
        self.distribution = options[0][1]
        self._set_inputs(traits)
        self._behind = 0

        n_slider = Slider(self, "n", log=True, readout=",.0f")
        n_slider.set_range(30, 16_000)
        self._alpha_slider = Slider(self, "alpha", log=False)
        # Each new level starts the simulation again.
        self._alpha_slider.widget.continuous_update = False
        exponent_slider = Slider(self, "exponent", log=False, readout=".2f")
        exponent_slider.set_range(0.1, 0.6)
        law_menu = Menu(self, "distribution", options, "density")
        self._start(
            [
                row(n_slider.widget, law_menu.widget, *self._simulation_controls()),
                row(exponent_slider.widget, self._alpha_slider.widget),
            ]
        )

    def _simulation_controls(self) -> list[Any]:
        # The browser's clock asks for each round, so sliders and other cells run in between.
        self.clock = ipywidgets.Play(max=10**6, interval=100, layout={"display": "none"})
        self.clock.observe(self._tick, "value")
        self._rested_at = 0.0
        self.button = ipywidgets.Button(description="Simulate", layout={"width": "90px"})
        self.button.on_click(lambda _: self._run(not self.clock.playing))
        self._bar = ipywidgets.IntProgress(max=_MAX_ROUNDS, layout={"width": "80px"})
        return [self.button, self._bar, self.clock]

    def _run(self, is_running: bool) -> None:
        self.clock.playing = is_running
        self.button.description = "Stop" if is_running else "Simulate"

    def _tick(self, _change: object) -> None:
        # Ticks that queued up during a round are dropped, or a click on Stop would wait for them.
        if self.clock.playing and time.monotonic() > self._rested_at:
            self.rounds += 1
            self._rested_at = time.monotonic() + 0.03
            if self.error is not None or self.rounds % _MAX_ROUNDS == 0:
                self._run(False)

    def _changed(self, trait: str) -> None:
        if trait == "distribution":
            self.alpha = None
        if trait in ("distribution", "alpha", "seed"):
            self.rounds = _FIRST_ROUNDS
        if trait == "n":
            # The fits at a new n start from few again, so that its slider stays live.
            self._behind = self.rounds - _FIRST_ROUNDS

    def _counts(self) -> dict[int, int]:
        rounds, n = (
            check_integer("rounds", self.rounds, least=2),
            check_integer("n", self.n, least=10),
        )
        if n > _MAX_ROWS:
            raise ValueError(f"n must be at most {_MAX_ROWS:,} to stay live, not {n:,}.")
        self._behind = min(self._behind, max(0, rounds - _FIRST_ROUNDS))
        own = _FIRST_CLOUD + max(0, rounds - _FIRST_ROUNDS) - self._behind
        return dict.fromkeys(_SIZES, rounds) | {n: max(own, rounds * (n in _SIZES))}

    def _compute(self) -> CubeRootView:
        law, seed = self.distribution, check_integer("seed", self.seed, least=0)
        center, _ = elliptical_form(law)
        check_drawable(law.d)
        check_positive("exponent", self.exponent)
        peak = float(law.pdf(center)[0])
        self._alpha_slider.set_range(0.05 * peak, 0.9 * peak)
        if self.alpha is None:
            self.alpha = ld.asymptotics.unit_level(law)
        setting = (law, check_positive("alpha", self.alpha), seed)
        self._simulation = simulation = self._remember(
            "simulation", setting, lambda: CubeRootSimulation(*setting, effort=_EFFORT)
        )
        errors = pd.concat([simulation.errors(*pair) for pair in self._counts().items()])
        self._bar.value = self.rounds
        limit = simulation.limit_draws(_FIRST_DRAWS + 3 * max(0, self.rounds - _FIRST_ROUNDS))
        return CubeRootView(simulation.limit.truth, errors.reset_index(drop=True), limit)

    def _scene(self) -> Hashable:
        return self.distribution, self.alpha, self.seed

    def _draw_background(self) -> None:
        (cloud, rates), (histogram, path) = self.figure.subplots(2, 2)
        truth = self.result.truth
        frame_cloud(truth, cloud)
        cloud.set_title("Fitted sets, and the true one")
        frame_rates(_SIZES, rates)
        typical = self._simulation.typical_shift(_FIRST_DRAWS)
        rates.set(ylim=(typical / 80, typical / 2), xlabel="$n$", title="RMS error of the centre")
        spread = rms(self._simulation.rescaled_limit(_FIRST_DRAWS))
        histogram.set(xlim=(-5 * spread, 5 * spread), ylim=(0, 0.8 / spread), yticks=[])
        histogram.set(
            title="Rescaled errors", xlabel=r"$n^\mathrm{exponent} \times$ error, in radii"
        )
        ld.plot.parabola_path(*ld.asymptotics.chernoff().path(self.seed), ax=path)
        path.set_title("Brownian motion less a parabola")

    def _compared(self) -> list[int]:
        return [self.n, _SIZES[-1] if self.n < 1000 else _SIZES[0]]

    def _rescaled(self) -> dict[str, Floats]:
        counts = self._counts()
        return {
            f"n = {n:,}": self._simulation.rescaled_errors(n, counts[n], self.exponent)
            for n in self._compared()
        }

    def _limit_in_radii(self) -> Floats:
        return self._simulation.rescaled_limit(len(self.result.limit))

    def _draw_foreground(self) -> None:
        (cloud, rates, histogram, _), errors = self.figure.axes, self.result.errors
        ld.plot.ellipse_cloud(errors[errors.n == self.n], self.result.truth, ax=cloud)
        ld.plot.rates(errors[errors.n.isin(_SIZES)], "center", ax=rates)
        ld.plot.rescaled_errors(self._rescaled(), self._limit_in_radii(), ax=histogram)

    def _describe(self) -> str:
        errors, limit = self.result.errors, self._limit_in_radii()
        own = errors[errors.n == self.n]["center"]
        widths = [rms(x) / rms(limit) for x in self._rescaled().values()]
        more = " Press Simulate for more samples." if self.rounds < 20 else ""
        return (
            f"In {len(own)} samples of {self.n:,} the centre is typically off by "
            f"{rms(own):.2g}. Multiplied by n to the power {self.exponent:.2f}, "
            f"the errors are {widths[0]:.2g} times as wide as the limit, and {widths[1]:.2g} times "
            f"at n = {self._compared()[1]:,}.{more}"
        )

    def table(self) -> pd.DataFrame:
        """Give the errors of all the fits so far.

        Returns
        -------
        DataFrame
            One row for each fit, with the columns of `ldtools.studies.ellipsoid_errors`.
        """
        return pd.DataFrame(self.result.errors, copy=True)

    def code(self) -> str:
        d = self.distribution.d
        shifts = ["t1", "t2"][:d]
        return f"""\
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import ldtools as ld

law = ld.distributions.{self.distribution.source}
alpha, exponent, seed = {self.alpha!r}, {self.exponent!r}, {self.seed}
options = {{"methods": ["search"], "effort": {_EFFORT}}}
tables = {{
    n: ld.studies.ellipsoid_errors(law, alpha, n=n, replicates=count, rng=seed + n, **options)
    for n, count in {self._counts()}.items()
}}
errors = pd.concat(tables.values(), ignore_index=True)
limit = ld.asymptotics.ellipsoid_limit(law, alpha)
draws = limit.sample({len(self.result.limit)}, rng=seed)
to_radii = np.linalg.inv(limit.truth.root)
rescaled = {{
    f"n = {{n:,}}": n**exponent * tables[n][{shifts}].to_numpy() @ to_radii
    for n in {self._compared()}
}}

figure, axes = plt.subplots(2, 2, figsize=(10, 6), layout="constrained")
cloud, rates, histogram, path = axes.ravel()
ld.plot.ellipse_cloud(tables[{self.n}], limit.truth, ax=cloud)
ld.plot.rates(errors[errors.n.isin({list(_SIZES)})], "center", ax=rates)
ld.plot.rescaled_errors(rescaled, draws[:, :{d}] @ to_radii, ax=histogram)
ld.plot.parabola_path(*ld.asymptotics.chernoff().path(seed), ax=path)
plt.show()
"""
