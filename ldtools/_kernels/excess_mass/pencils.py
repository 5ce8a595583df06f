"""The best ellipse or circle in the plane, by trying every set of boundary points.

A least ellipse touches 3, 4 or 5 points, and a least circle 2 or 3. The ellipses through four
points, like the circles through two, form a pencil with one parameter h, and point i is inside
when base[i] + h · slope[i] ≤ 0. Each pencil is searched by branch and bound.

A winner is written as (gain, centre x, centre y, and the four entries of a root of its shape).
"""

import math
from typing import NamedTuple

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.excess_mass.objective import FLAT, MARGIN, TOUCH, Objective, score
from ldtools._kernels.jit import kernel, stopped

_DEPTH = 7


class _Pencil(NamedTuple):
    """Circles have size unit · (1 + h²). Ellipses are x² + y² + 2hxy + 2gx + 2fy = 1."""

    is_round: bool
    unit: float
    g: float
    f: float
    least: float
    limit: float


@kernel
def _size(pencil: _Pencil, h: float) -> float:
    if pencil.is_round:
        return pencil.unit * (1 + h * h)
    rest, g, f = 1 - h * h, pencil.g, pencil.f
    return pencil.unit * (rest + g * g + f * f - 2 * h * g * f) / (rest * math.sqrt(rest))


@kernel
def _held(base: Floats, slope: Floats, weights: Ints, low: float, high: float) -> int:
    """The rows inside any member from `low` to `high`."""
    count = 0
    for i in range(len(base)):
        first, second = low * slope[i], high * slope[i]
        count += weights[i] if base[i] + (first if first < second else second) <= TOUCH else 0
    return count


@kernel
def _search_pencil(
    pencil: _Pencil, base: Floats, slope: Floats, weights: Ints, objective: Objective, best: float
) -> tuple[float, float]:
    """The greatest gain and its h, or `best` and NaN if no member beats that."""
    winner = math.nan
    # The halves of the range form a binary tree, with the children of node k at 2k and 2k + 1.
    node, depth = 1, 0
    while True:
        width = 2 * pencil.limit / (1 << depth)
        low = (node - (1 << depth)) * width - pencil.limit
        high = low + width
        size = _size(pencil, min(max(pencil.least, low), high))
        if score(_held(base, slope, weights, low, high), size, objective) > best + MARGIN:
            if depth < _DEPTH:
                node, depth = 2 * node, depth + 1
                continue
            for i in range(-1, len(base)):
                h = pencil.least if i < 0 else -base[i] / slope[i]
                if low <= h <= high and (i < 0 or abs(slope[i]) > TOUCH):
                    gain = score(_held(base, slope, weights, h, h), _size(pencil, h), objective)
                    if gain > best + MARGIN:
                        best, winner = gain, h
        while node & 1:
            node, depth = node >> 1, depth - 1
        if node == 0:
            return best, winner
        node += 1


@kernel
def _record(winner: Floats, *values: float) -> None:
    for place, value in enumerate(values):
        winner[place] = value


@kernel
def best_circle(
    x: Floats,
    y: Floats,
    weights: Ints,
    anchors: Ints,
    objective: Objective,
    best: float,
    stop: Ints,
) -> Floats:
    """Of the circles whose first boundary point is an anchor, the best that gains over `best`."""
    n, winner = len(x), np.full(7, -math.inf)
    base, slope = np.empty(n), np.empty(n)
    whole = score(weights.sum(), 0.0, objective)
    for i in anchors:
        for j in range(i + 1, n):
            if stopped(stop):
                return winner
            mid_x, mid_y = (x[i] + x[j]) / 2, (y[i] + y[j]) / 2
            dx, dy = (x[j] - x[i]) / 2, (y[j] - y[i]) / 2
            unit = dx * dx + dy * dy
            room = (whole - best) / (objective.price * unit) - 1
            if room < 0:
                continue
            for k in range(n):
                u, v = x[k] - mid_x, y[k] - mid_y
                base[k] = (u * u + v * v) * (1 / unit) - 1
                slope[k] = (u * dy - v * dx) * (2 / unit)
            # Points of a least circle lie in no open half of it, so two are 120° or more apart.
            pencil = _Pencil(True, unit, 0.0, 0.0, 0.0, min(math.sqrt(room), 0.58))
            best, h = _search_pencil(pencil, base, slope, weights, objective, best)
            if not math.isnan(h):
                radius = math.sqrt(_size(pencil, h))
                _record(winner, best, mid_x - h * dy, mid_y + h * dx, radius, 0.0, 0.0, radius)
    return winner


@kernel
def _through_three(
    x: Floats, y: Floats, weights: Ints, i: int, j: int, k: int, objective: Objective
) -> tuple[float, float, float, float, float, float, float]:
    """Steiner's ellipse, the least through three points."""
    mid_x, mid_y = (x[i] + x[j] + x[k]) / 3, (y[i] + y[j] + y[k]) / 3
    a, c = x[k] - mid_x, y[k] - mid_y
    b, e = (x[j] - x[i]) / math.sqrt(3), (y[j] - y[i]) / math.sqrt(3)
    size, count = abs(a * e - b * c), 0
    for m in range(len(x)):
        u, v = x[m] - mid_x, y[m] - mid_y
        is_inside = (e * u - b * v) ** 2 + (a * v - c * u) ** 2 <= size * size * (1 + TOUCH)
        count += weights[m] if is_inside else 0
    return score(count, size, objective), mid_x, mid_y, a, b, c, e


@kernel
def _least_member(g: float, f: float) -> float:
    """Newton's method on the cubic that the area's derivative gives. Its root is within ±1/2."""
    product, rise, h = g * f, 1 + 3 * (g * g + f * f), 0.0
    for _ in range(6):
        h -= (((-h - 4 * product) * h + rise) * h - 2 * product) / (
            (-3 * h - 8 * product) * h + rise
        )
    return h


@kernel
def best_ellipse(
    x: Floats,
    y: Floats,
    weights: Ints,
    anchors: Ints,
    objective: Objective,
    best: float,
    stop: Ints,
) -> Floats:
    """Of the ellipses whose first boundary point is an anchor, the best that gains over `best`."""
    n, total, winner = len(x), weights.sum(), np.full(7, -math.inf)
    base, slope, side, along = np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    for i in anchors:
        for j in range(i + 1, n):
            if stopped(stop):
                return winner
            # Coordinates in which i is (0, 0) and j is (1, 0).
            dx, dy = x[j] - x[i], y[j] - y[i]
            square = dx * dx + dy * dy
            for m in range(n):
                along[m] = ((x[m] - x[i]) * dx + (y[m] - y[i]) * dy) / square
                side[m] = ((y[m] - y[i]) * dx - (x[m] - x[i]) * dy) / square
            for k in range(i + 1, n):
                if k > j and abs(side[k]) > FLAT:
                    steiner = _through_three(x, y, weights, i, j, k, objective)
                    if steiner[0] > best + MARGIN:
                        best = steiner[0]
                        _record(winner, *steiner)
                if side[k] <= FLAT:
                    continue
                for m in range(i + 1, n):
                    # The diagonals ij and km must cross; they become the axes.
                    height = side[k] - side[m]
                    if side[m] >= -FLAT or score(total, square * height / 4, objective) <= best:
                        continue
                    shear = (along[k] - along[m]) / height
                    cross = along[k] - shear * side[k]
                    if not FLAT < cross < 1 - FLAT:
                        continue
                    wide, tall = math.sqrt(cross * (1 - cross)), math.sqrt(-side[k] * side[m])
                    g, f = (cross - 0.5) / wide, -(side[k] + side[m]) / (2 * tall)
                    for p in range(n):
                        u = (along[p] - cross - shear * side[p]) * (1 / wide)
                        v = side[p] * (1 / tall)
                        base[p], slope[p] = u * (u + 2 * g) + v * (v + 2 * f) - 1, 2 * u * v
                    unit = square * wide * tall
                    pencil = _Pencil(False, unit, g, f, _least_member(g, f), 1 - 1e-12)
                    best, h = _search_pencil(pencil, base, slope, weights, objective, best)
                    if not math.isnan(h):
                        a, c = wide * dx, wide * dy
                        b, e = tall * (shear * dx - dy), tall * (shear * dy + dx)
                        rest = 1 - h * h
                        u, v = (h * f - g) / rest, (h * g - f) / rest
                        radius, lean = math.sqrt(1 - g * u - f * v), 1 / math.sqrt(rest)
                        _record(
                            winner,
                            best,
                            x[i] + cross * dx + a * u + b * v,
                            y[i] + cross * dy + c * u + e * v,
                            radius * a,
                            radius * lean * (b - h * a),
                            radius * c,
                            radius * lean * (e - h * c),
                        )
    return winner
