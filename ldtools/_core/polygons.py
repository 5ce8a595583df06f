"""Convex polygons, as arrays of vertices in anticlockwise order."""

import numpy as np

from ldtools._core.frame import EPS
from ldtools._core.types import Bools, Floats
from ldtools._kernels.halfspace.regions import clip


def cross(first: Floats, second: Floats) -> Floats:
    return np.asarray(first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0])


def signed_area(vertices: Floats) -> float:
    shifted = vertices - vertices[0]
    return float(cross(shifted, np.roll(shifted, -1, axis=0)).sum() / 2)


def holds(vertices: Floats, points: Floats, slack: Floats) -> Bools:
    """Which points are in the closed polygon, if each coordinate may be off by `slack`."""
    is_inside = np.ones(len(points), dtype=bool)
    for start, edge in zip(vertices, np.roll(vertices, -1, axis=0) - vertices, strict=True):
        offsets = points - start
        doubt = (slack[..., ::-1] * (np.abs(offsets) + np.abs(edge))).sum(axis=1)
        doubt += 2 * EPS * (np.abs(offsets) @ np.abs(edge[::-1]))
        is_inside &= cross(edge, offsets) >= -doubt
    return is_inside


def gauge(vertices: Floats, points: Floats) -> Floats:
    """How much a polygon round the origin must be magnified to reach each point.

    A search by angle finds the edge that the point faces, in time log(vertices).
    """
    angles = np.arctan2(vertices[:, 1], vertices[:, 0])
    first = int(angles.argmin())
    vertices, angles = np.roll(vertices, -first, axis=0), np.roll(angles, -first)
    after = np.searchsorted(angles, np.arctan2(points[:, 1], points[:, 0])) % len(vertices)
    edges = vertices[after] - vertices[after - 1]
    return np.asarray(cross(points, edges) / cross(vertices[after], edges))


def centroid(vertices: Floats) -> Floats:
    if len(vertices) < 3:
        return np.asarray(vertices.mean(axis=0))
    shifted = vertices - vertices[0]
    following = np.roll(shifted, -1, axis=0)
    areas = cross(shifted, following)
    return np.asarray(vertices[0] + areas @ (shifted + following) / (3 * areas.sum()))


def cut_box(low: Floats, high: Floats, lines: Floats, slack: float = 0.0) -> Floats:
    """The part of a box to the left of all `lines`, as the kernel `clip` takes them."""
    error = 2 * slack + 64 * EPS * float(np.abs([low, high]).max())
    if (low > high + error).any():
        return np.empty((0, 2))
    box = [[*low, 1, 0, 0], [*high, 0, 1, 0], [*high, -1, 0, 0], [*low, 0, -1, 0]]
    # In order of angle, nearly every line would cut a little off.
    corners = clip(np.vstack([box, np.random.default_rng(0).permutation(lines)]), error)
    return without_idle_corners(corners, 64 * error)


def intersect_halfplanes(normals: Floats, offsets: Floats) -> Floats:
    """The polygon {x : normals @ x ≤ offsets}, for normals evenly spread round the circle."""
    feet = normals * (offsets / np.sum(normals**2, axis=1))[:, None]
    lines = np.column_stack([feet, -normals[:, 1], normals[:, 0], np.zeros(len(feet))])
    reach = np.full(2, 3 * np.abs(feet).max())
    return cut_box(-reach, reach, lines)


def without_idle_corners(corners: Floats, error: float) -> Floats:
    """Drop the corners that repeat the last one, or lie on the edge between their neighbours."""
    if not len(corners):
        return corners
    is_new = np.abs(corners - np.roll(corners, 1, axis=0)).max(axis=1) > error
    corners = corners[is_new] if is_new.any() else corners[:1]
    before, after = np.roll(corners, 1, axis=0) - corners, np.roll(corners, -1, axis=0) - corners
    is_straight = np.abs(cross(before, after)) <= error * np.abs(after - before).max(axis=1)
    return np.asarray(corners[~(is_straight & (np.sum(before * after, axis=1) < 0))])
