"""Drawings for lesson 13: choosing a level, and finding a stray."""

import numpy as np
import pandas as pd

import ldtools as ld
from ldtools._core.types import Floats
from ldtools.plot import COLORS
from ldwidgets.drawings._registry import drawing
from ldwidgets.drawings._tail_marks import cross


@drawing("13.level")
def _level(sizes: pd.DataFrame, share: float) -> None:
    heights = ld.level_set_family(sizes).density
    alpha, ordered = np.quantile(heights, 1 - share), np.sort(heights)
    left, right = ld.plot.panels("Line the birds up by density", "The same birds")
    places = 100 * np.arange(1, len(ordered) + 1) / len(ordered)
    is_kept = ordered >= alpha
    left.plot(places[~is_kept], ordered[~is_kept], ".", color=COLORS["data"])
    left.plot(places[is_kept], ordered[is_kept], ".", color=COLORS["sample"])
    left.axhline(alpha, color=COLORS["marker"])
    left.text(100, 1.15 * alpha, "alpha", color=COLORS["marker"], fontsize=11, ha="right")
    words = f"about {share:.0%} of the birds\nreach the line"
    left.text(3, 0.8 * ordered[-1], words, color=COLORS["sample"], fontsize=11)
    left.set(xlabel="place in the line (%)", ylabel="density at the bird (per mm²)")
    ld.plot.points(sizes[heights < alpha], ax=right)
    ld.plot.points(sizes[heights >= alpha], ax=right, color=COLORS["sample"])


@drawing("13.bulk_and_strays")
def _bulk_and_strays(ellipse: ld.ExcessMassEllipsoid, birds: pd.DataFrame, depth: Floats) -> None:
    left, right = ld.plot.panels("The excess-mass ellipse", "Refined depth")
    sizes, oddest = birds[["bill (mm)", "flipper (mm)"]], int(depth.argmin())
    ld.plot.label_axes(list(sizes), ax=ld.plot.fitted_set(ellipse, ax=left))
    right.semilogy(birds["bird"], depth, ".", color=COLORS["data"])
    right.set(xlabel="bird", ylabel="depth")
    number = birds["bird"].iloc[oddest]
    cross(left, sizes.iloc[oddest], str(number))
    cross(right, [number, depth[oddest]], str(number))
