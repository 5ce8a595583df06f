"""What the solvers for ellipsoids and spheres maximise, and the best size for a given shape."""

import math
from typing import NamedTuple

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.jit import kernel

TOUCH = 1e-8
"""A point this near the boundary, as a share of the squared radius, is on it."""
MARGIN = 1e-7
"""A gain must pass another by this many rows to count as greater, so rounding decides nothing."""
FLAT = 1e-8
"""Points this near a hyperplane, as a share of their extent, lie in it."""


class Objective(NamedTuple):
    """Rows held less `price` times size; or, if some rows are `needed`, the least size."""

    price: float
    needed: int


@kernel
def score(count: int, size: float, objective: Objective) -> float:
    if objective.needed == 0:
        return count - objective.price * size
    return -objective.needed * math.log(size) if count >= objective.needed else -math.inf


@kernel
def first_spanning(points: Floats, order: Ints, rank: int) -> int:
    """The first place in `order` by which the points span `rank` dimensions, or its length."""
    d = points.shape[1]
    basis, found = np.empty((d, d)), 0
    for place in range(1, len(order)):
        length, rest = 0.0, 0.0
        for a in range(d):
            basis[found, a] = points[order[place], a] - points[order[0], a]
            length += basis[found, a] ** 2
        for earlier in range(found):
            shared = 0.0
            for a in range(d):
                shared += basis[found, a] * basis[earlier, a]
            for a in range(d):
                basis[found, a] -= shared * basis[earlier, a]
        for a in range(d):
            rest += basis[found, a] ** 2
        if rest > FLAT**2 * length:
            for a in range(d):
                basis[found, a] /= math.sqrt(rest)
            found += 1
            if found == rank:
                return place
    return len(order)


@kernel
def best_scale(
    forms: Floats, counts: Ints, first: int, size: float, d: int, objective: Objective
) -> tuple[float, float]:
    """The best gain from magnifying a set, and the square of the factor.

    `forms` are the points' squared radii in order, and `counts` the rows up to each.
    The set must reach place `first`.
    """
    best, factor = -math.inf, 1.0
    for place in range(first, len(forms)):
        form = forms[place]
        if place + 1 == len(forms) or forms[place + 1] > form * (1 + TOUCH):
            gain = score(counts[place], size * math.sqrt(form) ** d, objective)
            if gain > best + MARGIN:
                best, factor = gain, form
    return best, factor
