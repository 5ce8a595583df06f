"""A component of a level set in the plane."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ldtools._core.polygons import signed_area
from ldtools._core.types import Floats
from ldtools._core.work_limit import guarded


@guarded
@dataclass(frozen=True, eq=False)
class Polygon:
    """A polygon with holes, as returned by `LevelSet.polygons`.

    `shapely.geometry.shape` reads it, through its `__geo_interface__`.

    Attributes
    ----------
    exterior : ndarray of shape (m, 2)
        The outer boundary, anticlockwise. Its last point repeats the first.
    holes : list of ndarray
        The boundary of each hole, clockwise, and closed in the same way.
    component : int
        The label of the rows inside.
    """

    exterior: Floats
    holes: list[Floats]
    component: int

    @property
    def area(self) -> float:
        """The area, without that of the holes."""
        return sum(signed_area(ring) for ring in (self.exterior, *self.holes))

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """The polygon as GeoJSON."""
        rings = [ring.tolist() for ring in (self.exterior, *self.holes)]
        return {"type": "Polygon", "coordinates": rings}

    def __repr__(self) -> str:
        return f"Polygon(component={self.component}, area={self.area:.3g}, holes={len(self.holes)})"
