"""Tilt a drift against a noise, and see how fast the point where they meet moves in."""

from __future__ import annotations

import math
from typing import ClassVar

import numpy as np
import pandas as pd

import ldtools as ld
from ldtools._core.types import Floats
from ldtools.plot import View
from ldtools.plot.views.rate import SIZES
from ldwidgets._framework.grips import Grip
from ldwidgets._framework.presets import Preset
from ldwidgets.base import Explorer
from ldwidgets.movables import Slider, VLine

_STEP = 0.25  # Powers in quarters give rates that are plain fractions.
_SIZE_STOPS = [*(times * n for n in SIZES[:-1] for times in (1, 2, 4, 8)), SIZES[-1]]


def _power(label: str, low: float, high: float, value: float) -> Slider:
    stops = np.arange(low, high + _STEP / 2, _STEP).tolist()
    return Slider(low, high, value=value, label=label, whole=False, stops=stops)


def _case(about: str, drift_power: float, variance_power: float) -> Preset:
    return Preset(about, traits={"drift_power": drift_power, "variance_power": variance_power})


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
    ldtools.plot.rate_view : The function that draws this picture.
    ldtools.asymptotics.rate : The rule that gives the exponent.
    Explorer : The methods that every explorer has, such as `code`, `table` and `save`.

    Examples
    --------
    >>> RateExplorer(preset="the tangent ball").result.rate
    0.25
    """

    draw = staticmethod(ld.plot.rate_view)
    drift_power = _power("drift's power a", 1, 5, 2)
    variance_power = _power("noise's power b", 0.5, 2, 1)
    n = VLine(
        1000,
        slider=Slider(SIZES[0], SIZES[-1], log=True, whole=True, stops=_SIZE_STOPS),
        label="sample size n",
    )

    cases: ClassVar = {
        "the cube root": _case("The end of an interval, on an ordinary slope.", 2, 1),
        "the tangent ball": _case("A small ball that touches a level set in the plane.", 3, 2),
        "the cap": _case("One point of a level set's boundary, pulled outward.", 2.5, 1.5),
        "a mean": _case("A smooth criterion has little noise near its summit.", 2, 2),
    }

    def grips(self, view: View) -> list[Grip]:
        contest, errors = view.axes.values()
        drift, noise = (np.asarray(view.marks[name]) for name in ("drift", "noise"))

        # A drag stops short of b = 2a, where the lines are parallel and never meet.
        def tilt_drift(where: Floats, _: int) -> None:
            power = math.log(where[1], drift[0])
            self.drive("drift_power", max(power, self.variance_power / 2 + _STEP))

        def tilt_noise(where: Floats, _: int) -> None:
            power = math.log(self.n * where[1] ** 2, noise[0])
            self.drive("variance_power", min(power, 2 * self.drift_power - _STEP))

        return [
            Grip("drift", contest, [drift], tilt_drift, "y"),
            Grip("noise", contest, [noise], tilt_noise, "y"),
            self.grip("n", errors, name="n"),
        ]

    def hint(self, view: View) -> str:
        return "Drag a ring up or down to tilt its line, or drag the line at n."

    def table(self) -> pd.DataFrame:
        """Give the size of the error at each power of ten, and at the chosen n.

        Returns
        -------
        DataFrame
            The columns are `n`, and `error`, which is the s at which drift and noise meet.
        """
        assert self.shown is not None
        return pd.DataFrame(self.shown.extras["errors"], copy=True)
