"""Slow twins of the kernels, straight from the definitions, in exact arithmetic.

They take lists of tuples of integers or fractions, and share no code with ldtools.
"""

from fractions import Fraction
from functools import cache
from itertools import combinations, permutations
from math import factorial, inf, prod


def minus(a, b):
    return tuple(p - q for p, q in zip(a, b, strict=True))


def dot(a, b):
    return sum(p * q for p, q in zip(a, b, strict=True))


def squared_distance(a, b):
    return dot(minus(a, b), minus(a, b))


def determinant(rows):
    def sign(order):
        return (-1) ** sum(a > b for a, b in combinations(order, 2))

    orders = permutations(range(len(rows)))
    return sum(sign(o) * prod(row[c] for row, c in zip(rows, o, strict=True)) for o in orders)


def in_lens(a, b, x):
    return max(squared_distance(x, a), squared_distance(x, b)) <= squared_distance(a, b)


def in_sphere(a, b, x):
    return dot(minus(a, x), minus(b, x)) <= 0


def in_skeleton(a, b, x, beta):
    c = 2 / Fraction(beta)
    sides = [
        [p + (c - 1) * q - c * z for p, q, z in zip(u, v, x, strict=True)]
        for u, v in [(a, b), (b, a)]
    ]
    return all(dot(side, side) <= squared_distance(a, b) for side in sides)


@cache
def in_hull(corners, x):
    """By Cramer's rule on the normal equations; a flat simplex is the union of its faces."""
    if len(corners) == 1:
        return corners[0] == x
    edges, target = [minus(c, corners[0]) for c in corners[1:]], minus(x, corners[0])
    gram = [[dot(a, b) for b in edges] for a in edges]
    whole = determinant(gram)
    if whole == 0:
        return any(in_hull(face, x) for face in combinations(corners, len(corners) - 1))
    right = [dot(edge, target) for edge in edges]
    weights = [determinant([*gram[:i], right, *gram[i + 1 :]]) for i in range(len(edges))]
    reached = [dot(weights, column) for column in zip(*edges, strict=True)]
    return reached == [whole * t for t in target] and min(weights) >= 0 and sum(weights) <= whole


@cache
def volume(corners):
    edges = [minus(corner, corners[0]) for corner in corners[1:]]
    return Fraction(abs(determinant(edges))) / factorial(len(edges))


@cache
def is_short(corners, tau):
    return tau == inf or all(squared_distance(a, b) <= tau**2 for a, b in combinations(corners, 2))


def covering_pairs(data, x, tau, kind="lens", beta=None):
    holds = {"lens": in_lens, "spherical": in_sphere}.get(kind, lambda *p: in_skeleton(*p, beta))
    pairs = combinations(enumerate(data), 2)
    return [[i, j] for (i, a), (j, b) in pairs if holds(a, b, x) and is_short((a, b), tau)]


def count(data, x, tau, kind="lens", beta=None, size="diameter"):
    """The number of cells that local depth counts at x."""
    if kind == "half-region":
        offsets = [minus(row, x) for row in data]
        return min(sum(all(0 <= side * v <= tau for v in o) for o in offsets) for side in (-1, 1))
    if kind != "simplicial":
        return len(covering_pairs(data, x, tau, kind, beta))
    return sum(
        (volume(corners) <= tau if size == "volume" else is_short(corners, tau))
        and in_hull(corners, x)
        for corners in combinations(data, len(x) + 1)
    )


def components(data, is_inside, tau):
    """The components of a level set, as a set of frozensets of row numbers."""

    def linked(a, b):
        if 4 * squared_distance(a, b) <= tau**2:
            return True
        return is_short((a, b), tau) and all(dot(minus(a, c), minus(b, c)) >= 0 for c in data)

    found = set()
    for row in (row for row in range(len(data)) if is_inside[row]):
        touching = {part for part in found if any(linked(data[row], data[other]) for other in part)}
        found = found - touching | {frozenset([row]).union(*touching)}
    return found


def metric_count(data, x, tau, distance, kind="lens"):
    """The number of pairs that lens or spherical depth counts at x, under any distance."""
    sides = [(distance(x, a), distance(x, b), distance(a, b)) for a, b in combinations(data, 2)]
    if kind == "lens":
        return sum(max(a, b) <= length <= tau for a, b, length in sides)
    return sum(a * a + b * b <= length * length and length <= tau for a, b, length in sides)
