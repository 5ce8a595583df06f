"""What the gradient flow can climb: a known density, or an estimate of one."""

from __future__ import annotations

from abc import ABC, abstractmethod

from ldtools._core.input import Sample, as_points, match_columns
from ldtools._core.types import Floats, Table


class Landscape(ABC):
    """A density in `d` dimensions, whose narrowest feature is `detail` wide.

    On the line, gradients and samples have no column axis.
    """

    d: int
    detail: float
    _is_smooth = True
    _data: Sample | None = None

    @abstractmethod
    def _pdf(self, points: Floats) -> Floats: ...

    @abstractmethod
    def _gradient(self, points: Floats) -> Floats: ...

    def _uphill(self, points: Floats) -> Floats:
        """Any positive multiple of the gradient: a chance to avoid underflow far out."""
        return self._gradient(points)

    def pdf(self, points: Table) -> Floats:
        """Evaluate the density.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.

        Returns
        -------
        ndarray of shape (m,)
            The density at each point.
        """
        return self._pdf(self._query(points))

    def gradient(self, points: Table) -> Floats:
        """Evaluate the gradient of the density, which points up the steepest slope.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.

        Returns
        -------
        ndarray of shape (m, d)
            The gradient at each point. On the line the shape is (m,).
        """
        return self._as_rows(self._gradient(self._query(points)))

    def _query(self, points: Table) -> Floats:
        return as_points(points, self.d) if self._data is None else self._data.query(points)

    def _in_own_order(self, sample: Sample) -> Floats:
        own_names = None if self._data is None else self._data.names
        return (
            match_columns(sample.values, sample.names, own_names) if self.d > 1 else sample.values
        )

    def _as_rows(self, points: Floats) -> Floats:
        return points[:, 0] if self.d == 1 else points
