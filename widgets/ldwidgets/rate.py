"""Tilt a drift against a noise, and see how fast the point where they meet moves in."""

from __future__ import annotations

import math
from collections.abc import Hashable
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from traitlets import CFloat, CInt

import ldtools as ld
from ldtools._core.arguments import check_integer
from ldtools._core.types import Floats
from ldtools.asymptotics import PowerLimit
from ldtools.plot.style import COLORS, add_knobs, add_line, add_marker
from ldwidgets._framework.grips import Grip, marker_grip
from ldwidgets._framework.messages import number
from ldwidgets._framework.presets import Preset
from ldwidgets._framework.slider import Slider
from ldwidgets.base import Explorer

_SIZES = tuple(10**power for power in range(1, 7))
_MOVES = (5e-4, 1.0)
# The moves at which the rings stand. There they stay in view over the sliders' whole ranges.
_DRIFT_RING, _NOISE_RING = 0.06, 0.002
_STEP = 0.25  # Powers in quarters give rates that are plain fractions.


def _case(about: str, drift_power: float, variance_power: float) -> Preset:
    return Preset(about, traits={"drift_power": drift_power, "variance_power": variance_power})


def _as_fraction(rate: float) -> str:
    fraction = Fraction(rate).limit_denominator(40)
    return str(fraction) if math.isclose(fraction, rate) else number(rate)


class RateExplorer(Explorer):
    """Explore how the powers of a drift and of a noise set a rate of convergence.

    A move of size s away from the truth loses s^a on average, and its noise is √(s^b / n). The left
    panel shows both on logarithmic axes, where they are straight lines that can be tilted by their
    rings. The error is about the s at which they meet. The right panel shows that s against n, with
    a marker that can be dragged. All constant factors are 1, and nothing is simulated.

    Parameters
    ----------
    dpi : float, default 100
        The resolution. A higher value gives a sharper picture of the same size.
    **traits
        Starting values for the traits, which are listed under Attributes. Assigning to a trait
        later redraws the picture.

    Attributes
    ----------
    drift_power : float, default 2
        The power a, which must be positive.
    variance_power : float, default 1
        The power b, at least 0 and below 2a.
    n : int, default 1000
        The size of the sample.
    preset, controls
        The case to start from, and the controls to show, as in `Explorer`.
    result : ldtools.asymptotics.PowerLimit
        The drift and the noise at this n. Its `rate` is the exponent, and its `scale` is the s at
        which they meet. It is not a trait.

    See Also
    --------
    ldtools.asymptotics.rate : The rule that gives the exponent.
    Explorer : The methods that every explorer has, such as `code`, `table` and `save`.

    Examples
    --------
    >>> RateExplorer(preset="the tangent ball").result.rate
    0.25
    """

    drift_power = CFloat(2)
    variance_power = CFloat(1)
    n = CInt(1000)

    inputs = ("drift_power", "variance_power", "n")
    _presets: ClassVar = {
        "the cube root": _case("The end of an interval, on an ordinary slope.", 2, 1),
        "the tangent ball": _case("A small ball that touches a level set in the plane.", 3, 2),
        "the cap": _case("One point of a level set's boundary, pulled outward.", 2.5, 1.5),
        "a mean": _case("A smooth criterion has little noise near its summit.", 2, 2),
    }

    def __init__(self, *, dpi: float = 100, **traits: Any) -> None:
        super().__init__(dpi=dpi)
        self._drift_slider = self._add_power("drift_power", "drift's power a", 1, 5)
        self._noise_slider = self._add_power("variance_power", "noise's power b", 0.5, 2)
        self._n_slider = self._add_slider("n", "sample size n", log=True)
        self._n_slider.set_range(_SIZES[0], _SIZES[-1])
        self._n_slider.stops = [*(k * n for n in _SIZES[:-1] for k in (1, 2, 4, 8)), _SIZES[-1]]
        self._start(traits)

    def _add_power(self, trait: str, label: str, low: float, high: float) -> Slider:
        slider = self._add_slider(trait, label, log=False)
        slider.set_range(low, high)
        slider.stops = np.arange(low, high + _STEP / 2, _STEP).tolist()
        return slider

    def _contest(self, n: int) -> PowerLimit:
        return PowerLimit(1, self.drift_power, 1 / n, self.variance_power)

    def _compute(self) -> PowerLimit:
        if self.variance_power >= 2 * self.drift_power > 0:
            raise ValueError(
                "The drift outgrows the noise only if the noise's power b is below twice the "
                "drift's power a. Raise a (drift_power) or lower b (variance_power)."
            )
        ld.asymptotics.rate(self.drift_power, self.variance_power)  # It checks the powers.
        return self._contest(check_integer("n", self.n))

    def _drift(self, moves: ArrayLike) -> Floats:
        return np.asarray(np.power(moves, self.drift_power), dtype=float)

    def _noise(self, moves: ArrayLike) -> Floats:
        return np.asarray(np.sqrt(np.power(moves, self.variance_power) / self.n), dtype=float)

    def _scene(self) -> Hashable:
        return ()

    def _draw_background(self) -> None:
        contest, errors = self.figure.subplots(1, 2)
        contest.set(xscale="log", yscale="log", xlim=_MOVES, ylim=(5e-7, 1))
        contest.set(title="Drift against noise", xlabel="move $s$", ylabel="size")
        errors.set(xscale="log", yscale="log", xlim=(_SIZES[0] / 1.5, _SIZES[-1] * 1.5))
        errors.set(ylim=_MOVES, title="Where they meet", xlabel="sample size $n$")
        errors.set_ylabel("error $s$")
        cube_root = [PowerLimit(1, 2, 1 / n, 1).scale for n in _SIZES]
        # It is broad, so that it still shows when the blue line lies on it.
        errors.plot(_SIZES, cube_root, color="lightgrey", linewidth=7, label="rate 1/3")
        errors.plot([], [], color=COLORS["population"], label="yours")
        errors.legend(loc="lower left", frameon=False)
        keys = [("drift $s^a$", "truth", "--"), (r"noise $\sqrt{s^b / n}$", "sample", "-")]
        for label, color, style in keys:
            contest.plot([], [], style, color=COLORS[color], label=label)
        contest.legend(loc="upper left", frameon=False)

    def _draw_foreground(self) -> None:
        (contest, errors), meeting, table = self.figure.axes, self.result.scale, self.table()
        add_line(contest, _MOVES, self._drift(_MOVES), color=COLORS["truth"], linestyle="--")
        add_line(contest, _MOVES, self._noise(_MOVES), color=COLORS["sample"])
        blue: dict[str, Any] = {"color": COLORS["population"], "marker": "o", "markersize": 10}
        heights = [float(self._drift(meeting)), contest.get_ylim()[0]]
        add_line(contest, [meeting, meeting], heights, linestyle=":", markevery=[0], **blue)
        rings = self._rings()
        add_knobs(contest, *np.transpose(rings))
        beside: dict[str, Any] = {"textcoords": "offset points", "color": COLORS["marker"]}
        beside["bbox"] = {"facecolor": "white", "edgecolor": "none", "pad": 1}
        contest.annotate(f"a = {number(self.drift_power)}", rings[0], (8, -19), **beside)
        contest.annotate(f"b = {number(self.variance_power)}", rings[1], (-22, 13), **beside)
        add_line(errors, table["n"], table["error"], color=COLORS["population"])
        add_marker(errors, self.n)
        add_line(errors, self.n, meeting, **blue)

    def _rings(self) -> list[tuple[float, float]]:
        drift, noise = float(self._drift(_DRIFT_RING)), float(self._noise(_NOISE_RING))
        return [(_DRIFT_RING, drift), (_NOISE_RING, noise)]

    def _grips(self) -> list[Grip]:
        (contest, errors), (drift_ring, noise_ring) = self.figure.axes, self._rings()

        # A drag stops short of b = 2a, where the lines are parallel and never meet.
        def tilt_drift(where: Floats, _: int) -> None:
            power = math.log(where[1], _DRIFT_RING)
            self._drift_slider.drive(max(power, self.variance_power / 2 + _STEP))

        def tilt_noise(where: Floats, _: int) -> None:
            power = math.log(self.n * where[1] ** 2, _NOISE_RING)
            self._noise_slider.drive(min(power, 2 * self.drift_power - _STEP))

        return [
            Grip("drift", contest, [drift_ring], tilt_drift, "y"),
            Grip("noise", contest, [noise_ring], tilt_noise, "y"),
            marker_grip("n", errors, self.n, self._n_slider.drive),
        ]

    def _describe(self) -> str:
        rate = self.result.rate
        return (
            f"With a = {number(self.drift_power)} and b = {number(self.variance_power)}, drift "
            f"meets noise at s = {number(self.result.scale)} when n = {self.n:,}. The rate is "
            f"{_as_fraction(rate)}, so half the error takes {number(np.exp2(1 / rate))} times the "
            "data."
        )

    def _notes(self) -> list[str]:
        is_hidden = self.result.scale < _MOVES[0]
        return [
            "They meet to the left of the picture." if is_hidden else "",
            "Drag a ring up or down to tilt its line, or drag the line at n.",
        ]

    def table(self) -> pd.DataFrame:
        """Give the size of the error at each power of ten, and at the chosen n.

        Returns
        -------
        DataFrame
            The columns are `n`, and `error`, which is the s at which drift and noise meet.
        """
        sizes = sorted({*_SIZES, self.n})
        return pd.DataFrame({"n": sizes, "error": [self._contest(n).scale for n in sizes]})

    def code(self) -> str:
        return f"""\
import matplotlib.pyplot as plt
import numpy as np

import ldtools as ld

a, b, n = {self.drift_power!r}, {self.variance_power!r}, {self.n}
result = ld.asymptotics.PowerLimit(1, a, 1 / n, b)
s, sizes = np.array({_MOVES}), np.array({self.table()["n"].tolist()})

contest, errors = ld.plot.panels("Drift against noise", "Where they meet")
contest.loglog(s, s**a, "k--", label="drift")
contest.loglog(s, np.sqrt(s**b / n), label="noise")
contest.plot(result.scale, result.scale**a, "o")
contest.set(xlabel="move s", ylabel="size")
contest.legend()
errors.loglog(sizes, sizes**-result.rate)
errors.plot(n, result.scale, "o")
errors.set(xlabel="sample size n", ylabel="error s")
plt.show()
"""
