"""The points at which a curve or a surface is evaluated for drawing."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ldtools._core.arguments import check_integer
from ldtools._core.input import as_sample
from ldtools._core.types import Floats, Ints, Table


class Grid:
    """Evenly spaced `points` over a box, on the line or in the plane.

    `bounds` is the lower corner, then the upper; `size` is the number of points along a side.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.plot.Grid([[0, 0], [1, 2]], size=50).points.shape
    (2500, 2)
    """

    def __init__(self, bounds: Table, size: int | None = None) -> None:
        self.bounds = as_sample(bounds).values
        self.d = self.bounds.shape[1]
        check_drawable(self.d)
        if len(self.bounds) != 2 or not (self.bounds[0] < self.bounds[1]).all():
            raise ValueError(f"bounds must be a lower and an upper corner, not {bounds!r}.")
        self.size = (
            (600 if self.d == 1 else 80) if size is None else check_integer("size", size, least=2)
        )
        self.ticks = np.linspace(self.bounds[0], self.bounds[1], self.size).T
        mesh = np.stack(np.meshgrid(*self.ticks), axis=-1)
        self.points: Floats = self.ticks[0] if self.d == 1 else mesh.reshape(-1, 2)

    @classmethod
    def around(cls, data: Table, size: int | None = None) -> Grid:
        """A grid over the data, with a margin."""
        values = as_sample(data).values
        low, high = values.min(axis=0), values.max(axis=0)
        fallback = (high - low).max() or np.abs(high).max() or 1.0
        margin = 0.08 * np.where(high > low, high - low, fallback)
        if len(margin) == 2:
            # Widen a tall box to the shape of a panel, which true scale would leave half empty.
            width, height = high - low + 2 * margin
            margin[0] += max(0.0, 1.3 * height - width) / 2 * (height < 2 * width)
        return cls([low - margin, high + margin], size)

    def reshape(self, values: ArrayLike) -> Floats:
        """Values at `points` as a curve, or as an image whose rows run along the first axis."""
        heights = np.asarray(values, dtype=float)
        if heights.size != len(self.points):
            raise ValueError(
                f"values must hold one number for each of the grid's {len(self.points)} points, "
                f"but it has shape {heights.shape}."
            )
        return heights.reshape((self.size,) * self.d)

    def labels(self, predict: Callable[[Floats], Ints]) -> Ints:
        """`predict(points)`, quickly: a point amid four that agree takes their label."""
        if self.d == 1:
            return predict(self.points)
        steps, points = np.arange(self.size), self.points.reshape(self.size, self.size, 2)
        ends = (steps - steps % 2, np.minimum(steps + steps % 2, self.size - 1))
        coarse, labels = np.ix_(*[np.union1d(*ends)] * 2), np.zeros(points.shape[:2], np.int64)
        labels[coarse] = predict(points[coarse].reshape(-1, 2)).reshape(labels[coarse].shape)
        corners = np.array([labels[np.ix_(rows, columns)] for rows in ends for columns in ends])
        labels, is_open = corners[0], np.ptp(corners, axis=0) > 0
        labels[is_open] = predict(points[is_open])
        return np.asarray(labels.ravel())

    def frame(self, ax: Axes) -> None:
        """Make the Axes show this box; true to scale in the plane, unless that leaves a sliver."""
        if np.array_equal(np.transpose([ax.get_xlim(), ax.get_ylim()])[:, : self.d], self.bounds):
            return
        ax.set_xlim(*self.bounds[:, 0])
        if self.d == 2:
            ax.set_ylim(*self.bounds[:, 1])
            width, height = np.ptp(self.bounds, axis=0)
            ax.set_aspect("equal" if 1 / 3 < width / height < 3 else "auto")

    def __repr__(self) -> str:
        return f"Grid({self.bounds.tolist()}, size={self.size})"


def check_drawable(d: int) -> None:
    if d > 2:
        raise ValueError(f"Only one or two columns can be drawn, not {d}; rows are points.")
