"""Heights on a grid as a surface to climb, on the line and in the plane. Positions are in cells."""

from typing import NamedTuple

import numpy as np

from ldtools._core.types import Bools, Floats, Ints
from ldtools._kernels.modes.spline_flow import MAX_STEPS, spline_derivative, trace, trace_ends
from ldtools.modes._paths import group_ends

_NEWTON_STEPS = 8
_PATHS_AT_ONCE = 2000
_NUDGE = 0.05
_FLAT = 1e-12


class Pass(NamedTuple):
    """A saddle, with a point just uphill of it on each side, and two on the way down."""

    place: Floats
    uphill: Floats
    downhill: Floats


class LineTerrain:
    """The nodes joined by straight lines."""

    def __init__(self, heights: Floats) -> None:
        self.heights, self._nodes = heights, np.arange(len(heights))
        rises = np.diff(heights)
        self._rises = np.where(np.abs(rises) > _FLAT * heights.max(), rises, 0)

    def height(self, points: Floats) -> Floats:
        return np.asarray(np.interp(points[:, 0], self._nodes, self.heights))

    def ends(self, starts: Floats) -> Floats:
        cells = np.minimum(starts[:, 0].astype(int), len(self._rises) - 1)
        rightward = np.flatnonzero(np.append(self._rises, 0) <= 0)
        leftward = np.flatnonzero(np.append(0, self._rises) >= 0)
        right = rightward[np.searchsorted(rightward, cells)]
        left = leftward[np.searchsorted(leftward, cells, side="right") - 1]
        slopes = self._rises[cells]
        ends: Floats = np.select([slopes > 0, slopes < 0], [right, left], starts[:, 0])
        return ends[:, None]

    def path(self, start: Floats, downhill: bool = False) -> Floats:
        return start[None] if downhill else np.linspace(start, self.ends(start[None])[0], 40)

    def is_summit(self, points: Floats) -> Bools:
        # Two nodes can stand level, one on each side of a symmetric peak.
        margin = 1 + _FLAT
        lower = [margin * self.height(points + side) < self.height(points) for side in (-1.5, 1.5)]
        return np.asarray(lower[0] & lower[1])

    def passes(self) -> list[Pass]:
        sloping = np.flatnonzero(self._rises)
        turns = np.flatnonzero(np.diff(np.sign(self._rises[sloping])) > 0)
        sides = np.column_stack([sloping[turns], sloping[turns + 1]])[..., None] + 0.5
        return [Pass(each.mean(axis=0), each, np.tile(each.mean(), (2, 1))) for each in sides]


class PlaneTerrain:
    """The B-spline of the nodes. It never rings, so it has no peak that the nodes lack."""

    def __init__(self, heights: Floats, cell: Floats) -> None:
        self.heights, self._metric = np.ascontiguousarray(heights), (cell.min() / cell) ** 2

    def _derivatives(self, points: Floats, *orders: tuple[int, int]) -> Floats:
        rows = np.ascontiguousarray(points)
        return np.array([spline_derivative(self.heights, rows, *order) for order in orders])

    def height(self, points: Floats) -> Floats:
        return np.asarray(self._derivatives(points, (0, 0))[0])

    def ends(self, starts: Floats) -> Floats:
        # Python hears an interrupt between batches.
        batches = np.array_split(np.ascontiguousarray(starts), 1 + len(starts) // _PATHS_AT_ONCE)
        return np.concatenate([trace_ends(self.heights, each, self._metric) for each in batches])

    def path(self, start: Floats, downhill: bool = False) -> Floats:
        path, metric = np.empty((MAX_STEPS, 2)), -self._metric if downhill else self._metric
        return path[: trace(self.heights, start[0], start[1], metric, path)].copy()

    def _curvatures(self, points: Floats) -> Floats:
        return self._derivatives(points, (2, 0), (1, 1), (0, 2))

    def is_summit(self, points: Floats) -> Bools:
        xx, xy, yy = self._curvatures(points)
        return np.asarray((xx < 0) & (xx * yy > xy**2))

    def passes(self) -> list[Pass]:
        places = self._saddles()
        xx, xy, yy = self._curvatures(places)
        # The flow's own axes at a saddle are those of the curvature in the data's units.
        sides = np.sqrt(self._metric)
        hessians = np.array([[xx, xy], [xy, yy]]).transpose(2, 0, 1) * np.outer(sides, sides)
        axes = np.linalg.eigh(hessians)[1].transpose(0, 2, 1) * sides
        steps = _NUDGE * axes / np.linalg.norm(axes, axis=2, keepdims=True)
        both_ways = np.array([[-1], [1]])
        return [
            Pass(place, place + both_ways * up, place + both_ways * down)
            for place, (down, up) in zip(places, steps, strict=True)
        ]

    def _saddles(self) -> Floats:
        """By Newton's method, from each cell across which both slopes change sign."""
        rows, columns = np.indices(self.heights.shape)
        nodes = np.column_stack([columns.ravel(), rows.ravel()]).astype(float)
        signs = np.sign(self._derivatives(nodes, (1, 0), (0, 1))).reshape(2, *rows.shape)
        corners = [signs[:, 1:, 1:], signs[:, :-1, 1:], signs[:, 1:, :-1], signs[:, :-1, :-1]]
        cells = np.argwhere((np.ptp(corners, axis=0) > 0).all(axis=0))
        places: Floats = cells[:, ::-1].astype(np.float64) + 0.5
        for _ in range(_NEWTON_STEPS):
            (x, y), (xx, xy, yy) = (
                self._derivatives(places, (1, 0), (0, 1)),
                self._curvatures(places),
            )
            determinants = xx * yy - xy**2
            divisors = np.where(np.abs(determinants) > 1e-200, determinants, np.inf)
            steps = (np.array([yy * x - xy * y, xx * y - xy * x]) / divisors).T.clip(-0.5, 0.5)
            places -= steps
        is_found = (determinants < -1e-200) & (np.abs(steps).max(axis=1, initial=0) < 1e-3)
        places = places[is_found]
        return np.asarray(places[distinct(places, self.height(places))[1]])


def distinct(places: Floats, heights: Floats) -> tuple[Ints, Ints]:
    """The group of each place, and each group's highest member. The highest group comes first."""
    if not len(places):
        return np.empty(0, dtype=np.int64), np.empty(0, dtype=np.int64)
    return group_ends(places, np.argsort(-heights, kind="stable"), 1.1)
