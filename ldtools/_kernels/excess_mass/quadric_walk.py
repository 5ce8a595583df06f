"""Simulated annealing over ellipsoids or spheres, by line searches in their coefficients.

A quadric is {z : coefficients · features(z) ≤ 0}. The features are 1, then z, then either the
products z_a z_b for a ≤ b or, for spheres, |z|² alone. Along a line of coefficients each point
enters or leaves once, so one pass gives the count at many places on it.
"""

import math
from typing import NamedTuple

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.excess_mass.objective import MARGIN, TOUCH, Objective, score
from ldtools._kernels.excess_mass.uniform import uniform
from ldtools._kernels.jit import kernel, summing_kernel

_BUCKETS = 16
_MAX_PINS = 40
_GUMBEL = -np.log(-np.log((np.arange(256) + 0.5) / 256))


class Schedule(NamedTuple):
    """The temperature, in rows, falls from `hot` to `cold`. No step is longer than `reach`."""

    steps: int
    hot: float
    cold: float
    reach: float


@kernel
def _size(start: Floats, direction: Floats, t: float, factor: Floats) -> float:
    """The volume, in unit balls, of the quadric start + t · direction; inf if no ellipsoid."""
    d = len(factor) - 1
    is_round, square, root = len(start) == d + 2, -(start[0] + t * direction[0]), 1.0
    entry = d + 1
    # Cholesky's factor of the quadratic part, with the linear part as one more row.
    for a in range(d):
        for b in range(a, d + 1):
            if b == d:
                value = (start[a + 1] + t * direction[a + 1]) / 2
            elif is_round:
                value = (start[entry] + t * direction[entry]) * (a == b)
            else:
                value = (start[entry] + t * direction[entry]) * (1.0 if a == b else 0.5)
                entry += 1
            for c in range(a):
                value -= factor[a, c] * factor[b, c]
            if a == b and not value > 0:
                return math.inf
            factor[b, a] = math.sqrt(value) if a == b else value / factor[a, a]
        root *= factor[a, a]
        square += factor[d, a] ** 2
    return math.sqrt(square) ** d / root if square > 0 else math.inf


@kernel
def _area(start: Floats, direction: Floats, t: float) -> float:
    """`_size` for an ellipse, written out."""
    x, y = (start[1] + t * direction[1]) / 2, (start[2] + t * direction[2]) / 2
    xx, yy = start[3] + t * direction[3], start[5] + t * direction[5]
    xy = (start[4] + t * direction[4]) / 2
    determinant = xx * yy - xy * xy
    square = yy * x * x - 2 * xy * x * y + xx * y * y - (start[0] + t * direction[0]) * determinant
    is_ellipse = xx > 0 and determinant > 0 and square > 0
    return square / (determinant * math.sqrt(determinant)) if is_ellipse else math.inf


@summing_kernel
def _orthonormalise(basis: Floats, row: int) -> bool:
    """Make one row a unit vector at right angles to those above it, unless it depends on them."""
    m = basis.shape[1]
    for earlier in range(row):
        shared = 0.0
        for a in range(m):
            shared += basis[row, a] * basis[earlier, a]
        for a in range(m):
            basis[row, a] -= shared * basis[earlier, a]
    square = 0.0
    for a in range(m):
        square += basis[row, a] ** 2
    if square < 1e-10:
        return False
    for a in range(m):
        basis[row, a] *= 1 / math.sqrt(square)
    return True


@kernel
def _choose_direction(features: Floats, pins: Ints, n_pins: int, basis: Floats, state: Ints) -> int:
    """A random direction that keeps most boundary points on the boundary: its row of `basis`.

    Row 0 holds the quadric. Returns 0 if the pins leave no freedom.
    """
    m = len(features)
    kept = min(n_pins - (uniform(state) < 0.3), len(basis) - 2)
    if uniform(state) < 0.15:
        kept = int(uniform(state) * kept)
    row = 1
    for place in range(kept):
        other = place + int(uniform(state) * (n_pins - place))
        pins[place], pins[other] = pins[other], pins[place]
        for a in range(m):
            basis[row, a] = features[a, pins[place]]
        row += _orthonormalise(basis, row)
    for a in range(m):
        basis[row, a] = uniform(state) - 0.5
    return row if _orthonormalise(basis, row) else 0


@kernel
def _evaluate(features: Floats, coefficients: Floats, values: Floats) -> None:
    for i in range(len(values)):
        values[i] = coefficients[0]
    for a in range(1, len(coefficients)):
        weight = coefficients[a]
        for i in range(len(values)):
            values[i] += weight * features[a, i]


@kernel
def walk(
    features: Floats, weights: Ints, d: int, objective: Objective, plan: Schedule, seed: int
) -> Floats:
    """The coefficients of the best quadric met on a walk from the unit ball."""
    m, n = features.shape
    state, factor = np.full(1, seed), np.empty((d + 1, d + 1))
    basis = np.zeros((min(m, _MAX_PINS + 2), m))
    here, entry = basis[0], d + 1
    here[0] = -1.0
    for a in range(1 if m == d + 2 else d):
        here[entry] = 1.0
        entry += d - a
    best: Floats = here.copy()
    best_gain = -math.inf
    values, slopes, places, pins = np.empty(n), np.empty(n), np.empty(n), np.empty(n, np.int64)
    change, last = np.empty(2 * _BUCKETS, np.int64), np.empty(2 * _BUCKETS, np.int64)
    farthest = np.empty(2 * _BUCKETS)

    for step in range(plan.steps):
        temperature = plan.hot * (plan.cold / plan.hot) ** (step / plan.steps)
        _orthonormalise(basis, 0)
        _evaluate(features, here, values)
        count, n_pins = 0, 0
        for i in range(n):
            count += weights[i] * (values[i] <= TOUCH)
        for i in range(n):
            if abs(values[i]) <= TOUCH:
                pins[n_pins] = i
                n_pins += 1
        row = _choose_direction(features, pins, n_pins, basis, state)
        if row == 0:
            continue
        direction = basis[row]
        _evaluate(features, direction, slopes)

        # Crossings are binned, not sorted: the count is exact at the farthest one in each bucket.
        width = plan.reach / _BUCKETS * 0.05 ** (uniform(state) ** 2)
        for bucket in range(2 * _BUCKETS):
            change[bucket], last[bucket], farthest[bucket] = 0, -1, -1.0
        for i in range(n):
            places[i] = (TOUCH - values[i]) / (slopes[i] * width)
        for i in range(n):
            distance = abs(places[i])
            if distance < _BUCKETS:
                bucket = int(distance) + _BUCKETS * (places[i] < 0)
                change[bucket] += weights[i] if values[i] > TOUCH else -weights[i]
                is_farther = distance > farthest[bucket]
                last[bucket] = i if is_farther else last[bucket]
                farthest[bucket] = max(distance, farthest[bucket])

        chosen, chosen_luck = 0.0, -math.inf
        for side in range(2):
            held = count
            for offset in range(side - 1, _BUCKETS):
                t, touching = 0.0, 0
                if offset >= 0:
                    bucket = offset + side * _BUCKETS
                    held, i = held + change[bucket], last[bucket]
                    if i >= 0:
                        t, touching = -values[i] / slopes[i], weights[i] * (values[i] <= TOUCH)
                    else:
                        t = (1 - 2 * side) * (offset + 0.5) * width
                is_ellipse = d == 2 and m == 6
                size = (
                    _area(here, direction, t) if is_ellipse else _size(here, direction, t, factor)
                )
                if size == math.inf:
                    break
                gain = score(held + touching, size, objective)
                if gain > best_gain + MARGIN:
                    best_gain = gain
                    for a in range(m):
                        best[a] = here[a] + t * direction[a]
                luck = gain + temperature * _GUMBEL[int(256 * uniform(state))]
                if luck > chosen_luck + MARGIN:
                    chosen, chosen_luck = t, luck
        for a in range(m):
            here[a] += chosen * direction[a]
    return best
