"""Keeps the panel of the data still while points are edited, and tells of rows outside it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import ldtools as ld
from ldtools._core.types import Floats
from ldtools._core.wording import counted, rounded
from ldtools.plot import Stage, View
from ldwidgets._data.prepared import Prepared

SKETCH_BOX = np.array([[0.0, 0.0], [10.0, 7.0]])
_SKETCH_PANEL = (0.06, 0.15, 0.41, 0.72)


def grown(box: Floats, usual: Floats, values: Floats, is_adding: bool) -> Floats:
    """The box, with room made wherever a point has been dragged to its edge."""
    room = 0.15 * np.ptp(usual, axis=0)
    edge = 0 if is_adding else room / 8  # The next click must land where it is aimed.
    low, high = values.min(axis=0, initial=np.inf), values.max(axis=0, initial=-np.inf)
    is_near = np.array([low < box[0] + edge, high > box[1] - edge])
    return np.where(is_near, [low - room, high + room], box)


def centre_and_spread(values: Floats) -> Floats:
    """As two rows. A sketch has no rows of its own, and goes by its box."""
    if not len(values):
        return np.array([SKETCH_BOX.mean(axis=0), np.ptp(SKETCH_BOX, axis=0) / 6])
    return np.array([values.mean(axis=0), values.std(axis=0)])


def carried(value: Any, axes: tuple[int, ...], old: Floats, new: Floats) -> Any:
    """A place, moved so that it lies as many spreads from the centre as before."""
    place = np.array(value, dtype=float).ravel()
    for at, axis in enumerate(axes):
        if axis < min(old.shape[1], new.shape[1]) and (old[:, axis] != new[:, axis]).any():
            away = (place[at] - old[0, axis]) / (old[1, axis] or 1)
            place[at] = rounded(new[0, axis] + away * new[1, axis], 6)
    return tuple(place.tolist()) if np.ndim(value) else float(place[0])


def pin_sketch(ax: Axes) -> None:
    """The panel must not move under the mouse when the other panels come or go."""
    ax.set_position(_SKETCH_PANEL)
    ax.set_anchor("C")


def points_alone(data: Prepared, bounds: Floats, stage: Stage, reason: str) -> View:
    """For edits that leave too little to work on. They must stay in view, to be added to."""

    def background(figure: Figure) -> dict[str, Axes]:
        ax = figure.subplots()
        ld.plot.Grid(bounds, 2).frame(ax)
        bare: dict[str, Any] = {"yticks": []} if data.d == 1 else {}
        ld.plot.label_axes(data.labels, ax=ax).set(**bare)
        return {"points": ax}

    axes, n = (
        stage.background((data.picked, bounds.tobytes(), *data.labels), background),
        len(data.rows),
    )
    if not n:
        return View(None, "Draw some data.", axes)
    ld.plot.points(data.values, ax=axes["points"], markersize=8)
    sentence = f"With {counted(n, 'point')}, there is too little to go on: add more."
    return View(None, sentence, axes, [reason if n > 2 and not stage.is_dragging else ""])


def note_on_outside(ax: Axes, values: Floats, shows: Callable[[int], bool]) -> str:
    """`shows(axis)` tells whether the Axes has that column along that axis."""
    low, high = np.sort([ax.get_xlim(), ax.get_ylim()]).T[:, : values.shape[1]]
    is_beyond = (values < low) | (values > high)
    axes = [axis for axis, column in enumerate(is_beyond.T) if column.any() and shows(axis)]
    count = int(is_beyond[:, axes].any(axis=1).sum())
    return f"{counted(count, 'point lies', 'points lie')} outside the picture." if count else ""
