"""Drawings for lesson 15: the bootstrap's false world, and a geyser's confidence regions."""

from collections.abc import Callable, Mapping

import numpy as np
from matplotlib.patches import Patch

import ldtools as ld
from ldtools._core.types import Floats
from ldtools._core.warn import silenced
from ldtools.plot import COLORS
from ldwidgets.drawings._registry import drawing

_HUES = COLORS["sample"], COLORS["population"]


@drawing("15.halves")
def _halves(fits: Mapping[str, ld.Ellipsoid], confidence: float | None = None) -> None:
    title = "The centres, close up" if confidence is None else f"Their {confidence:.0%} regions"
    whole, close = ld.plot.panels("The best ellipse of each half", title, height=3.5)
    for fit, color, marker in zip(fits.values(), _HUES, "o^", strict=True):
        whole.plot(*fit.data.T, marker, color=color, markersize=3, alpha=0.6)
        whole.plot(*fit.outline().T, color=color, linewidth=2.5)
        close.plot(*fit.center, marker, color=color, markersize=10)
        if confidence is not None:
            with silenced():  # The lesson comes to the rival next.
                close.fill(*fit.center_region(confidence).outline().T, color=color, alpha=0.25)
    keys = [Patch(color=color, label=name) for name, color in zip(fits, _HUES, strict=True)]
    whole.legend(handles=keys, frameon=False, loc="upper left")
    close.set(xlim=(3.9, 4.8), ylim=(74, 86))
    for ax in (whole, close):
        ax.set(xlabel="eruption (minutes)", ylabel="wait (minutes)")


@drawing("15.worlds")
def _worlds(sample: Floats, alpha: float) -> None:
    """The profit of each right end, from the true one at 1, under a law and in its samples."""
    ends, n, random = np.linspace(0.35, 1.65, 600), len(sample), np.random.default_rng(0)

    def profit(rows: Floats) -> Floats:
        below = np.searchsorted(np.sort(rows), [1, *ends], side="right") / len(rows)
        return np.asarray(below[1:] - below[0] - alpha * (ends - 1))

    law = ld.distributions.normal()
    smooth = np.cumsum(law.pdf(ends) - alpha) * (ends[1] - ends[0])
    worlds = [
        (smooth - smooth.max(), COLORS["truth"], random.normal(size=(6, n))),
        (profit(sample), COLORS["sample"], random.choice(sample, (6, n))),
    ]
    titles = "Samples scatter round a parabola", "Resamples scatter round a jagged path"
    for ax, (own, color, draws) in zip(ld.plot.panels(*titles), worlds, strict=True):
        for heights in map(profit, draws):
            ax.plot(ends, heights, color=COLORS["population"], linewidth=0.8, alpha=0.45)
            ax.plot(ends[heights.argmax()], heights.max(), "o", color=COLORS["population"])
        ax.plot(ends, own, color=color, linewidth=2.5)
        ax.axvline(ends[own.argmax()], color=color, linestyle="--")
        ax.set(xlabel="right end", ylabel="change in profit", ylim=(-0.06, 0.045))


@drawing("15.errors")
def _errors(
    samples: Floats, real: Floats, errors_of: Callable[[Floats], tuple[float, Floats]]
) -> None:
    """`errors_of` gives a sample's own error, and the errors that resampling it suggests."""
    found, bins = [errors_of(sample) for sample in samples], np.linspace(-0.65, 0.65, 27)
    titles = [f"This estimate is off by {own:+.2f}".replace("-", "−") for own, _ in found]
    panels = ld.plot.panels(*titles, height=2.7)
    for ax, (_, errors) in zip(panels, found, strict=True):
        ax.hist(errors, list(bins), density=True, color=COLORS["sample"], label="resampled")
        ax.hist(real, list(bins), density=True, histtype="step", color="black", lw=2, label="real")
        ax.set(xlabel="error", yticks=[], ylim=(0, 8))
    panels[0].legend(frameon=False, loc="upper left")
