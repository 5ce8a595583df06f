"""The parts of a picture that can be dragged."""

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
    """Some points, or a line through them, at `places` in the data coordinates of `ax`.

    `move(where, index)` is told where point `index` has been dragged to. With the reach "panel", a
    press anywhere in the Axes brings the grip there; with "relative", it takes hold from there. A
    brush is told of every place along a stroke. `name` is read out, and is unique in a picture.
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
        (left, bottom), (right, top) = _as_shares(self.ax, self.ax.bbox.get_points()).tolist()
        shares = on_screen(self.ax, self.places)
        if self.is_line:
            is_in_view = (shares >= [left, top]) & (shares <= [right, bottom])
            shares = shares[is_in_view.all(axis=1)]
        # Just inside the edge, so that a drag to it never asks for longer axes.
        box = [left + 5e-4, top + 2e-3, right - 5e-4, bottom - 2e-3]
        about = {name: getattr(self, name) for name in ("name", "axis", "reach", "is_line")}
        return about | {"is_brush": self.is_brush, "places": shares.tolist(), "box": box}

    def in_data(self, share: ArrayLike) -> Floats:
        across, down = np.asarray(share, dtype=float)
        pixel = np.array([across, 1 - down]) * self.ax.figure.bbox.size
        return np.asarray(self.ax.transData.inverted().transform(pixel))


def _as_shares(ax: Axes, pixels: Floats) -> Floats:
    return np.asarray([0, 1] + pixels / ax.figure.bbox.size * [1, -1]).round(4)


def on_screen(ax: Axes, places: ArrayLike) -> Floats:
    """Points of an Axes as shares of the picture, from its top left corner."""
    pixels = ax.transData.transform(np.asarray(places, dtype=float).reshape(-1, 2))
    return _as_shares(ax, np.nan_to_num(pixels).clip(-1e6, 1e6))


def level_grip(
    name: str, ax: Axes, height: float, move: Callable[[float], object], reach: Reach = "panel"
) -> Grip:
    """A line right across the Axes, which slides up and down."""
    ends = [(x, height) for x in ax.get_xlim()]
    return Grip(name, ax, ends, lambda where, _: move(where[1]), "y", reach, is_line=True)


def marker_grip(
    name: str, ax: Axes, x: float, move: Callable[[float], object], reach: Reach = "panel"
) -> Grip:
    """An upright line, which slides from side to side."""
    ends = [(x, y) for y in ax.get_ylim()]
    return Grip(name, ax, ends, lambda where, _: move(where[0]), "x", reach, is_line=True)


def point_grip(
    name: str,
    ax: Axes,
    point: ArrayLike | None,
    d: int,
    move: Callable[[tuple[float, ...]], object],
    height: float = 0,
) -> Grip:
    """A point that comes to any press in the Axes. On the line it is drawn at `height`."""
    places = [] if point is None else [[*np.ravel(point), height][:2]]

    def put(where: Floats, _: int) -> None:
        move(tidy_point(ax, where)[:d])

    return Grip(name, ax, places, put, "xy" if d == 2 else "x", "panel")


def tidy_point(ax: Axes, where: Floats) -> tuple[float, ...]:
    """Without the digits that are finer than a pixel."""
    digits = 3 - np.floor(np.log10(np.abs(ax.viewLim.size))).astype(int)
    return tuple(round(x, n) + 0.0 for x, n in zip(where.tolist(), digits.tolist(), strict=True))
