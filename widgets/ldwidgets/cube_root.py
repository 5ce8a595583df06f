"""Fit sample after sample, and watch how slowly the errors shrink."""

from __future__ import annotations

import time
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import ipywidgets
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from traitlets import Any as AnyTrait
from traitlets import CFloat, CInt, Unicode

import ldtools as ld
from ldtools._core.arguments import check_choice, check_integer, check_positive
from ldtools._core.types import Floats
from ldtools.asymptotics import PopulationEllipsoid
from ldtools.asymptotics.population import elliptical_form
from ldtools.distributions import Distribution
from ldtools.plot.grid import check_drawable
from ldtools.plot.rates import frame_cloud, frame_rates
from ldtools.plot.style import add_knobs, add_marker
from ldtools.studies.rates import rms
from ldwidgets._framework.controls import Menu, button, row
from ldwidgets._framework.grips import Grip, marker_grip
from ldwidgets._framework.messages import number
from ldwidgets._framework.presets import Preset
from ldwidgets._framework.slider import Slider
from ldwidgets._stored_run import EFFORT, RATE_SIZES, ROUNDS, SIZES, simulation_of, stored_counts
from ldwidgets.base import Explorer

_REACH = 7  # How far the histograms' axis runs, in spreads of the limit law.
_VIEWS = ("rate", "fits", "rescaled", "parabola")
_MAX_ROWS = 50_000
_FIRST_ROUNDS, _FIRST_CLOUD, _FIRST_DRAWS = 3, 8, 30
_MAX_ROUNDS = 150


def _convincing(explorer: CubeRootExplorer) -> dict[str, int]:
    """All the stored rounds, if there are any for this law."""
    return {"rounds": ROUNDS} if stored_counts(*explorer._setting()) else {}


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
    view : {"rate", "fits", "rescaled", "parabola"}, default "rate"
        The error of the fitted centre against n, with a marker that can be dragged; the fitted sets
        round the true one, at two sizes; the rescaled errors over their limit law; or a path of
        Brownian motion less a parabola. Setting `exponent` turns to "rescaled".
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
    preset, controls
        The case to start from, and the controls to show, as in `Explorer`.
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
    view = Unicode("rate")

    inputs = ("distribution", "n", "alpha", "exponent", "seed", "rounds", "view")
    data_inputs = ("distribution",)
    advice_when_slow = "Lower n."
    _presets: ClassVar = {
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
    }

    def __init__(
        self, distribution: Distribution | None = None, *, dpi: float = 100, **traits: Any
    ) -> None:
        super().__init__(dpi=dpi)
        laws, self._given, self._behind = ld.distributions, distribution, 0
        menu = {"Round normal": laws.normal(2), "Tilted normal": laws.tilted_normal()}
        menu["Normal on the line"] = laws.normal()
        options: list[tuple[str, Distribution]] = list(menu.items())
        self._usual_law = options[0][1]
        if distribution is not None:
            elliptical_form(distribution)
            options.insert(0, (f"Yours: {distribution.name}", distribution))
        self.toolbar.add(Menu(self, "view", [(view, view) for view in _VIEWS]))
        self.toolbar.add(Menu(self, "distribution", options, "density"), place="data")
        self._n_slider = self._add_slider("n", "sample size n", log=True)
        self._n_slider.stops = SIZES
        self._n_slider.set_range(SIZES[0], SIZES[-1])
        self._add_slider("exponent", "exponent", log=False).set_range(0.1, 0.6)
        # Each new level starts the simulation again, so it waits until the handle is let go.
        self._alpha_slider = Slider(self, "alpha", "level α", log=False, is_live=False)
        self.toolbar.add(self._alpha_slider, place="data")
        self.toolbar.add(row(*self._simulation_controls()), "rounds")
        self.toolbar.add(button("New path", lambda: setattr(self, "seed", self.seed + 1)), "seed")
        self._start({"view": "rescaled"} | traits if "exponent" in traits else traits)

    def _own_data(self) -> Mapping[str, Any] | None:
        is_own = self.distribution is None or self.distribution is self._given
        return {"distribution": self._given} if is_own and self._given is not None else None

    def _choose_data(self, wanted: Mapping[str, Any]) -> None:
        self._behind = 0
        self._assign({"distribution": wanted.get("distribution", self._usual_law)})

    def _simulation_controls(self) -> list[Any]:
        # The browser's clock asks for each round, so sliders and other cells run in between.
        self.clock = ipywidgets.Play(max=10**6, interval=100, layout={"display": "none"})
        self.clock.observe(self._tick, "value")
        self._rested_at = 0.0
        self.button = button("Simulate", lambda: self._run(not self.clock.playing))
        self._bar = ipywidgets.IntProgress(max=_MAX_ROUNDS, layout={"width": "80px"})
        return [self.button, self._bar, self.clock]

    def _run(self, is_running: bool) -> None:
        self.clock.playing = is_running
        self.button.description = "Stop" if is_running else "Simulate"

    def _tick(self, _change: object) -> None:
        # Ticks that queued up during a round are dropped, or a click on Stop would wait for them.
        if self.clock.playing and time.monotonic() > self._rested_at:
            with self.hold_redraw():
                self.rounds += 1
            self._rested_at = time.monotonic() + 0.03
            if self.error is not None or self.rounds % _MAX_ROUNDS == 0:
                self._run(False)

    def _changed(self, trait: str) -> None:
        if trait == "distribution":
            self._assign({"alpha": None, "preset": None})
        if trait == "exponent":
            self.view = "rescaled"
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
        # The rounds that a preset takes from the store are not made afresh at another size.
        stored = ROUNDS - _FIRST_ROUNDS if self.preset and stored_counts(*self._setting()) else 0
        own = max(_FIRST_CLOUD, rounds - max(self._behind, stored))
        own = max(own, min(rounds, stored_counts(*self._setting()).get(n, 0)))
        return dict.fromkeys(RATE_SIZES, rounds) | {n: max(own, rounds * (n in RATE_SIZES))}

    def _setting(self) -> tuple[Distribution, float, int]:
        law = self.distribution
        alpha = ld.asymptotics.unit_level(law) if self.alpha is None else self.alpha
        return law, check_positive("alpha", alpha), check_integer("seed", self.seed, least=0)

    def _compute(self) -> CubeRootView:
        law, view = self.distribution, check_choice("view", self.view, _VIEWS)
        center, _ = elliptical_form(law)
        check_drawable(law.d)
        check_positive("exponent", self.exponent)
        peak = float(law.pdf(center)[0])
        self._alpha_slider.set_range(0.05 * peak, 0.9 * peak)
        is_path = view == "parabola"
        suits = {"n": not is_path, "rounds": not is_path, "seed": is_path}
        for name, is_offered in (suits | {"exponent": view == "rescaled"}).items():
            self.toolbar.offer(name, is_offered)
        setting = self._setting()
        self.alpha = setting[1]
        self._simulation = simulation = self._remember(
            "simulation", setting, lambda: simulation_of(*setting)
        )
        errors = pd.concat([simulation.errors(*pair) for pair in self._counts().items()])
        self._bar.value = self.rounds
        limit = simulation.limit_draws(_FIRST_DRAWS + 3 * max(0, self.rounds - _FIRST_ROUNDS))
        return CubeRootView(simulation.limit.truth, errors.reset_index(drop=True), limit)

    def _scene(self) -> Hashable:
        return self.distribution, self.alpha, self.seed, self.view

    def _draw_background(self) -> None:
        if self.view == "parabola":
            path = self.figure.subplots()
            ld.plot.parabola_path(*ld.asymptotics.chernoff().path(self.seed), ax=path)
            path.set(title="Brownian motion less a parabola", ylabel="$W(t) - t^2$")
        elif self.view == "rescaled":
            histogram = self.figure.subplots()
            reach = _REACH * self._spread()
            histogram.set(xlim=(-reach, reach), yticks=[])
            histogram.set_title("Rescaled errors of the centre, over their limit law")
            histogram.set_xlabel(r"$n^\mathrm{exponent} \times$ error, in radii")
        else:
            ratios = [3, 2] if self.view == "rate" else [1, 1]
            left, right = self.figure.subplots(1, 2, width_ratios=ratios)
            (self._frame_rates if self.view == "rate" else self._frame_fits)(left)
            self._frame_fits(right)

    def _spread(self) -> float:
        return rms(self._simulation.rescaled_limit(_FIRST_DRAWS))

    def _frame_rates(self, ax: Axes) -> None:
        frame_rates(RATE_SIZES, ax)
        typical = self._simulation.typical_shift(_FIRST_DRAWS)
        ax.set(xlim=(SIZES[0] / 1.2, SIZES[-1] * 1.4), ylim=(typical / 55, typical / 2.4))
        ax.set(xlabel="sample size $n$", ylabel="root mean square", title="Error of the centre")

    def _frame_fits(self, ax: Axes) -> None:
        frame_cloud(self.result.truth, ax)
        ax.set_title("Fits, and the truth (dashed)")

    def _compared(self) -> list[int]:
        return [self.n, RATE_SIZES[-1] if self.n < 1000 else RATE_SIZES[0]]

    def _rescaled(self) -> dict[str, Floats]:
        counts = self._counts()
        return {
            f"n = {n:,}": self._simulation.rescaled_errors(n, counts[n], self.exponent)
            for n in self._compared()
        }

    def _limit_in_radii(self) -> Floats:
        return self._simulation.rescaled_limit(len(self.result.limit))

    def _fits_of(self, *sizes: int) -> pd.DataFrame:
        errors: pd.DataFrame = self.result.errors
        return errors[errors["n"].isin(sizes)]

    def _error_at(self, n: int) -> float:
        return rms(self._fits_of(n)["center"])

    def _draw_foreground(self) -> None:
        axes, clouds = self.figure.axes, {}
        if self.view == "rescaled":
            ld.plot.rescaled_errors(self._rescaled(), self._limit_in_radii(), ax=axes[0])
            # The vertical axis has no ticks, so it can stretch without a new background.
            tallest = max(np.max(line.get_ydata()) for line in axes[0].lines)
            axes[0].set_ylim(0, max(0.7 / self._spread(), 1.05 * tallest))
        elif self.view == "rate":
            ld.plot.rates(self._fits_of(*RATE_SIZES), "center", ax=axes[0])
            axes[0].legend(loc="upper right", framealpha=1, edgecolor="white").set_zorder(6)
            add_marker(axes[0], self.n)
            add_knobs(axes[0], self.n, self._error_at(self.n))
            clouds = {self.n: axes[1]}
        elif self.view == "fits":
            clouds = dict(zip(self._compared(), axes, strict=True))
        for n, ax in clouds.items():
            ld.plot.ellipse_cloud(self._fits_of(n), self.result.truth, ax=ax)
            ax.text(0.03, 0.97, f"n = {n:,}", va="top", fontsize=15, transform=ax.transAxes)

    def _grips(self) -> list[Grip]:
        if self.view != "rate":
            return []
        return [marker_grip("n", self.figure.axes[0], self.n, self._n_slider.drive)]

    def _describe(self) -> str:
        n, other = self._compared()
        if self.view == "parabola":
            t, heights = ld.asymptotics.chernoff().path(self.seed)
            return (
                f"This path is highest at t = {number(round(t[heights.argmax()], 2))}. Near 0 the "
                "noise, of size √|t|, outweighs the parabola; far out the parabola wins. The top "
                "falls where they are about even."
            )
        if self.view == "rescaled":
            limit = rms(self._limit_in_radii())
            first, second = (rms(errors) / limit for errors in self._rescaled().values())
            growth = second / first if other > n else first / second
            trend = "They hardly change with n."
            if not 0.8 < growth < 1.25:
                trend = f"They {'spread' if growth > 1 else 'shrink'} as n grows."
            return (
                f"Multiplied by n to the power {number(self.exponent)}, the errors have "
                f"{first:.0%} of the limit's width at n = {n:,}, and {second:.0%} at "
                f"n = {other:,}. {trend}"
            )
        sentence = (
            f"In {len(self._fits_of(n))} samples of {n:,} the centre is typically off by "
            f"{number(self._error_at(n), 2)}."
        )
        if self.view == "fits":
            off_by = number(self._error_at(other), 2)
            return f"{sentence} In samples of {other:,} it is off by {off_by}."
        slope, error = ld.studies.fitted_slopes(self._fits_of(*RATE_SIZES), "center").iloc[0]
        verdict = "too few samples to tell −1/3 from −1/2"
        if error < 0.03:
            verdict = "near −1/3, so half the error takes 8 times the data"
            if abs(slope + 1 / 3) > abs(slope + 1 / 2):
                verdict = "steeper than the limit of −1/3"
        return f"{sentence} The slope is {number(round(slope, 2))} ± {error:.2f}: {verdict}."

    def _notes(self) -> list[str]:
        if self.view == "parabola":
            return []
        is_stored = bool(stored_counts(*self._setting()))
        return [
            self._about_the_histograms() if self.view == "rescaled" else "",
            "The samples that it opens on come from a stored run." if is_stored else "",
            "Simulate adds more samples." if self.toolbar.is_wanted("rounds") else "",
            "Drag the line at n." if self.view == "rate" else "",
        ]

    def _about_the_histograms(self) -> str:
        sizes = " and ".join(f"{self._counts()[n]:,}" for n in self._compared())
        note = f"The histograms are of {sizes} samples."
        name, share = max(
            (
                (name, float(np.mean(np.abs(errors) > _REACH * self._spread())))
                for name, errors in self._rescaled().items()
            ),
            key=lambda pair: pair[1],
        )
        off = f" At {name}, {share:.0%} of the errors lie off the axis." if share > 0.05 else ""
        return note + off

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
alpha, seed = {self.alpha!r}, {self.seed}
exponent = {self.exponent!r}
options = {{"methods": ["search"], "effort": {EFFORT}}}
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

{self._drawing_code(d)}
plt.show()
"""

    def _drawing_code(self, d: int) -> str:
        left, right = (f"ld.plot.ellipse_cloud(tables[{n}], limit.truth" for n in self._compared())
        rates = f'ld.plot.rates(errors[errors.n.isin({list(RATE_SIZES)})], "center"'
        calls = {
            "rate": [rates, left],
            "fits": [left, right],
            "rescaled": [f"ld.plot.rescaled_errors(rescaled, draws[:, :{d}] @ to_radii"],
            "parabola": ["ld.plot.parabola_path(*ld.asymptotics.chernoff().path(seed)"],
        }[self.view]
        lines = [f"axes = ld.plot.panels(*{[''] * len(calls)}, height=4)"]
        return "\n".join([*lines, *(f"{call}, ax=axes[{n}])" for n, call in enumerate(calls))])
