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
    """Evenly spaced points over a box, at which to evaluate a function for drawing.

    Parameters
    ----------
    bounds : array_like of shape (2,) or (2, 2)
        The two ends of an interval, or the lower and then the upper corner of a box in the plane.
    size : int, optional
        The number of points along each side, at least 2. The default is 600 on the line and 80 in
        the plane.

    Attributes
    ----------
    points : ndarray
        The points, of shape (size,) on the line and (size * size, 2) in the plane, where the first
        coordinate varies fastest.
    ticks : ndarray of shape (d, size)
        The coordinates along each axis.
    bounds : ndarray of shape (2, d)
        The lower and the upper corner.
    size : int
        The number of points along each side.
    d : int
        The dimension, 1 or 2.

    See Also
    --------
    surface : A plot of values at the grid's points.
    contours : The level lines of such values.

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
        """Make a grid that covers the data, with a margin of at least 8% on each side.

        Parameters
        ----------
        data : array_like of shape (n,) or (n, 2)
            The points to cover.
        size : int, optional
            The number of points along each side. The default is 600 on the line and 80 in the
            plane.

        Returns
        -------
        Grid
            The new grid.
        """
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
        """Arrange values at the grid's points as a curve or an image.

        Parameters
        ----------
        values : array_like
            One number for each of `points`.

        Returns
        -------
        ndarray of shape (size,) or (size, size)
            The values. In the plane, entry [i, j] belongs to the point (ticks[0][j], ticks[1][i]),
            which is the layout that matplotlib's `contour` expects.
        """
        heights = np.asarray(values, dtype=float)
        if heights.size != len(self.points):
            raise ValueError(
                f"values must hold one number for each of the grid's {len(self.points)} points, "
                f"but it has shape {heights.shape}."
            )
        return heights.reshape((self.size,) * self.d)

    def labels(self, predict: Callable[[Floats], Ints]) -> Ints:
        """Label the grid's points by cluster, calling `predict` on only some of them.

        In the plane, every second point along each axis is predicted first. A point between them
        takes their label if they agree, and is predicted itself if they do not. A very narrow
        cluster can therefore be missed. On the line every point is predicted.

        Parameters
        ----------
        predict : callable
            A function from an array of points to their integer labels, such as the `predict` method
            of a clustering.

        Returns
        -------
        ndarray of int
            One label for each of `points`.
        """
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
        """Set the limits of an Axes to the grid's box.

        In the plane both axes get the same scale, unless one side of the box is three or more times
        as long as the other. On the line only the horizontal limits are set.

        Parameters
        ----------
        ax : matplotlib.axes.Axes
            The Axes whose limits are set.
        """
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
