"""A drift against a noise, and the rate at which the place where they meet moves in."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ldtools._core.arguments import check_integer
from ldtools._core.types import Floats
from ldtools._core.wording import number
from ldtools.asymptotics import PowerLimit, rate
from ldtools.plot.style import COLORS, add_knobs, add_line, add_marker
from ldtools.plot.views.stage import Stage, View

SIZES = tuple(10**power for power in range(1, 7))
_MOVES = (5e-4, 1.0)
# The moves at which the rings stand. There they stay in view for all the usual powers.
_DRIFT_RING, _NOISE_RING = 0.06, 0.002


def rate_view(
    *,
    drift_power: float = 2,
    variance_power: float = 1,
    n: int = 1000,
    stage: Stage | None = None,
) -> View:
    """Draw a drift and a noise as two powers, and the move at which they meet against n.

    This is the picture of `ldwidgets.RateExplorer`. A move of size s away from the truth loses s^a
    on average, and its noise is √(s^b / n). All constant factors are 1, and nothing is simulated.

    Parameters
    ----------
    drift_power : float, default 2
        The power a, which must be positive.
    variance_power : float, default 1
        The power b, at least 0 and below 2a.
    n : int, default 1000
        The size of the sample.
    stage : Stage, optional
        Where to draw. The default is a new pyplot figure.

    Returns
    -------
    View
        Its `result` is a `ldtools.asymptotics.PowerLimit`, whose `rate` is the exponent and whose
        `scale` is the s at which they meet. `extras["errors"]` is the table of that s against n.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> ld.plot.rate_view(drift_power=3, variance_power=2).result.rate
    0.25
    >>> plt.close()  # Leave this line out to see the picture.
    """
    a, b, n = drift_power, variance_power, check_integer("n", n)
    if b >= 2 * a > 0:
        raise ValueError(
            "The drift outgrows the noise only if the noise's power b is below twice the "
            "drift's power a. Raise a (drift_power) or lower b (variance_power)."
        )
    rate(a, b)  # It checks the powers.
    result, sizes = PowerLimit(1, a, 1 / n, b), sorted({*SIZES, n})
    table = pd.DataFrame({"n": sizes, "error": [PowerLimit(1, a, 1 / m, b).scale for m in sizes]})

    def drift(moves: ArrayLike) -> Floats:
        return np.asarray(np.power(moves, a), dtype=float)

    def noise(moves: ArrayLike) -> Floats:
        return np.asarray(np.sqrt(np.power(moves, b) / n), dtype=float)

    axes = (stage or Stage()).background("rates", _frame)
    (contest, errors), meeting = axes.values(), result.scale
    add_line(contest, _MOVES, drift(_MOVES), color=COLORS["truth"], linestyle="--")
    add_line(contest, _MOVES, noise(_MOVES), color=COLORS["sample"])
    blue: dict[str, Any] = {"color": COLORS["population"], "marker": "o", "markersize": 10}
    heights = [float(drift(meeting)), contest.get_ylim()[0]]
    add_line(contest, [meeting, meeting], heights, linestyle=":", markevery=[0], **blue)
    rings = {
        "drift": (_DRIFT_RING, float(drift(_DRIFT_RING))),
        "noise": (_NOISE_RING, float(noise(_NOISE_RING))),
    }
    add_knobs(contest, *np.transpose(list(rings.values())))
    beside: dict[str, Any] = {"textcoords": "offset points", "color": COLORS["marker"]}
    beside["bbox"] = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    contest.annotate(f"a = {number(a)}", rings["drift"], (8, -19), **beside)
    contest.annotate(f"b = {number(b)}", rings["noise"], (-22, 13), **beside)
    add_line(errors, table["n"], table["error"], color=COLORS["population"])
    add_marker(errors, n)
    add_line(errors, n, meeting, **blue)

    sentence = (
        f"With a = {number(a)} and b = {number(b)}, drift meets noise at s = {number(meeting)} "
        f"when n = {n:,}. The rate is {_as_fraction(result.rate)}, so half the error takes "
        f"{number(np.exp2(1 / result.rate))} times the data."
    )
    notes = ["They meet to the left of the picture." * bool(meeting < _MOVES[0])]
    return View(result, sentence, axes, notes, marks=rings, extras={"errors": table})


def _frame(figure: Figure) -> dict[str, Axes]:
    contest, errors = figure.subplots(1, 2)
    contest.set(xscale="log", yscale="log", xlim=_MOVES, ylim=(5e-7, 1))
    contest.set(title="Drift against noise", xlabel="move $s$", ylabel="size")
    errors.set(xscale="log", yscale="log", xlim=(SIZES[0] / 1.5, SIZES[-1] * 1.5))
    errors.set(ylim=_MOVES, title="Where they meet", xlabel="sample size $n$")
    errors.set_ylabel("error $s$")
    cube_root = [PowerLimit(1, 2, 1 / n, 1).scale for n in SIZES]
    # It is broad, so that it still shows when the blue line lies on it.
    errors.plot(SIZES, cube_root, color="lightgrey", linewidth=7, label="rate 1/3")
    errors.plot([], [], color=COLORS["population"], label="yours")
    errors.legend(loc="lower left", frameon=False)
    keys = [("drift $s^a$", "truth", "--"), (r"noise $\sqrt{s^b / n}$", "sample", "-")]
    for label, color, style in keys:
        contest.plot([], [], style, color=COLORS[color], label=label)
    contest.legend(loc="upper left", frameon=False)
    return {"contest": contest, "errors": errors}


def _as_fraction(value: float) -> str:
    fraction = Fraction(value).limit_denominator(40)
    return str(fraction) if math.isclose(fraction, value) else number(value)
