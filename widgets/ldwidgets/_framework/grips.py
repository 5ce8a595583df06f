"""The parts of a picture that can be dragged."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ldtools._core.types import Floats

Reach = Literal["near", "panel", "relative"]


@dataclass(frozen=True, eq=False)
class Grip:
    """A part of the picture that the mouse and the keyboard can move, as `Explorer.grips` lists.

    A grip draws nothing. It says where something was drawn, and what moving it does.

    Attributes
    ----------
    name : str
        What it is, as Tab reads it out. No two grips of a picture have the same name.
    ax : matplotlib.axes.Axes
        The panel that it is in.
    places : array_like of shape (m, 2)
        Its points, in the panel's own coordinates.
    move : callable
        ``move(where, index)`` is told where point `index` has been dragged to, and sets traits.
    axis : {"xy", "x", "y"}
        The directions in which it moves.
    reach : {"near", "panel", "relative"}
        With "near", a press must be on it. With "panel", a press anywhere in the panel brings it
        there; with "relative", such a press takes hold of it from afar.
    is_line : bool
        Whether the line through the points is held, and not each point.
    is_brush : bool
        Whether `move` is told of every place along a stroke, and not just the latest.
    """

    name: str
    ax: Axes
    places: ArrayLike
    move: Callable[[Floats, int], object]
    axis: Literal["x", "y", "xy"] = "xy"
    reach: Reach = "near"
    is_line: bool = False
    is_brush: bool = False

    def for_browser(self) -> dict[str, Any]:
        """Describe the grip for the script that follows the mouse.

        Returns
        -------
        dict
            Its fields, with `places` and the panel's `box` as shares of the picture.
        """
        (left, bottom), (right, top) = _as_shares(self.ax, self.ax.bbox.get_points()).tolist()
        shares = on_screen(self.ax, self.places)
        if self.is_line:
            is_in_view = (shares >= [left, top]) & (shares <= [right, bottom])
            shares = shares[is_in_view.all(axis=1)]
        # Just inside the edge, so that a drag to it never asks for longer axes.
        box = [left + 5e-4, top + 2e-3, right - 5e-4, bottom - 2e-3]
        about = {name: getattr(self, name) for name in ("name", "axis", "reach", "is_line")}
        return about | {"is_brush": self.is_brush, "places": shares.tolist(), "box": box}


def _as_shares(ax: Axes, pixels: Floats) -> Floats:
    return np.asarray([0, 1] + pixels / ax.figure.bbox.size * [1, -1]).round(4)


def on_screen(ax: Axes, places: ArrayLike) -> Floats:
    """Points of an Axes as shares of the picture, from its top left corner."""
    pixels = ax.transData.transform(np.asarray(places, dtype=float).reshape(-1, 2))
    return _as_shares(ax, np.nan_to_num(pixels).clip(-1e6, 1e6))


def in_data(ax: Axes, share: ArrayLike) -> Floats:
    across, down = np.asarray(share, dtype=float)
    pixel = np.array([across, 1 - down]) * ax.figure.bbox.size
    return np.asarray(ax.transData.inverted().transform(pixel))


def tidy_point(ax: Axes, where: Floats) -> tuple[float, ...]:
    """Without the digits that are finer than a pixel."""
    is_log = [ax.get_xscale() == "log", ax.get_yscale() == "log"]
    sizes = np.abs(np.where(is_log, where, ax.viewLim.size))
    digits = 3 - np.floor(np.log10(sizes)).astype(int)
    return tuple(round(x, n) + 0.0 for x, n in zip(where.tolist(), digits.tolist(), strict=True))
