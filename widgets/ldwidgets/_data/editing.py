"""The grips with which the mouse or the keyboard edits an explorer's data."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ldtools._core.types import Floats
from ldwidgets._data.prepared import Prepared
from ldwidgets._framework.grips import Grip, tidy_point

TOOLS = {
    "explore": ("explores", ""),
    "move": ("moves points", "Drag a point."),
    "add": ("adds points", "Click to add a point, or drag to lay a trail."),
    "remove": ("removes points", "Click a point to remove it, or rub over several."),
}
_ERASER_INCHES = 0.13
_RUG_HEIGHT = 0.025


class Editor:
    """`edit(row, point)` records a change. A row of None is a new one; a point of None, removed."""

    def __init__(
        self, ax: Axes, data: Callable[[], Prepared], edit: Callable[[int | None, Any], None]
    ) -> None:
        self._ax, self._data, self._edit = ax, data, edit

    def grip(self, tool: str) -> Grip:
        ax, d = self._ax, self._data().d
        if tool == "add":
            return Grip("add a point", ax, [], self._add, reach="panel", is_brush=True)
        if tool == "remove":
            places = self._places()
            return Grip("remove a point", ax, places, self._remove, reach="panel", is_brush=True)
        return Grip("data point", ax, self._places(), self._move, "xy" if d == 2 else "x")

    def _places(self) -> Floats:
        values = self._data().values
        rug = (self._ax.transAxes - self._ax.transData).transform((0, _RUG_HEIGHT))[1]
        return np.column_stack([values, np.full(len(values), rug)])[:, :2]

    def _in_table(self, where: Floats) -> tuple[float, ...]:
        data = self._data()
        return data.in_own_units(tidy_point(self._ax, where)[: data.d])

    def _add(self, where: Floats, _: int) -> None:
        self._edit(None, self._in_table(where))

    def _move(self, where: Floats, index: int) -> None:
        if index < len(rows := self._data().rows):
            self._edit(int(rows[index]), self._in_table(where))

    def _remove(self, where: Floats, _: int) -> None:
        data, to_pixels = self._data(), self._ax.transData.transform
        if len(data.rows):
            offsets = (to_pixels(self._places()) - to_pixels(where))[:, : data.d]
            inches = np.linalg.norm(offsets, axis=1) / self._ax.figure.dpi
            if inches.min() < _ERASER_INCHES:
                self._edit(int(data.rows[inches.argmin()]), None)
