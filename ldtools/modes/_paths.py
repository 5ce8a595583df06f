"""What the methods that move points step by step share."""

from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from ldtools._core.types import Floats, Ints


class PathRecorder:
    """Collects the positions of particles that stop at different times."""

    def __init__(self, starts: Floats) -> None:
        self._owners, self._positions = [np.arange(len(starts))], [starts.copy()]

    def add(self, particles: Ints, positions: Floats) -> None:
        self._owners.append(particles)
        self._positions.append(positions.copy())

    def joined(self) -> tuple[Floats, Ints]:
        """All positions, particle by particle, and the indices at which to split them."""
        owners = np.concatenate(self._owners)
        positions = np.concatenate(self._positions)[np.argsort(owners, kind="stable")]
        return positions, np.cumsum(np.bincount(owners))[:-1]


def group_ends(ends: Floats, order: Ints, radius: float) -> tuple[Ints, Ints]:
    """In `order`, each end not yet taken claims those within `radius`. Gives labels and leaders."""
    labels, tree = np.full(len(ends), -1), KDTree(ends)
    leaders: list[int] = []
    for end in order.tolist():
        if labels[end] < 0:
            near = np.array(tree.query_ball_point(ends[end], radius))
            labels[near[labels[near] < 0]] = len(leaders)
            leaders.append(end)
    return labels, np.array(leaders, dtype=np.int64)


def nudge(d: int) -> Floats:
    """A unit vector along no axis or diagonal, to tip a point off a saddle of symmetric data."""
    direction = np.sqrt(np.arange(2, d + 2) + np.pi)
    return np.asarray(direction / np.linalg.norm(direction))


def chains(data: Floats, parents: Ints, starts: Ints | None = None) -> list[Floats]:
    """The rows met by following parents from each start up to a root, which is its own parent."""
    rows, ends, parent_of = [], [0], parents.tolist()
    for row in range(len(data)) if starts is None else starts.tolist():
        rows.append(row)
        while parent_of[rows[-1]] != rows[-1]:
            rows.append(parent_of[rows[-1]])
        ends.append(len(rows))
    places = data[np.array(rows, dtype=np.int64)]
    return [places[first:last] for first, last in pairwise(ends)]
