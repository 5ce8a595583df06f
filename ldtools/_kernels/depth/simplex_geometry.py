"""Whether a simplex, flat or not, holds the origin, and how large it is. Any dimension.

Corners are columns of `offsets`. By Carathéodory's theorem the hull holds the origin exactly
when some corner, negated, is a non-negative combination of independent others. Those others
can always be taken to be a basis for the span of the first d corners, the base; so one
elimination serves every last corner, and a base of full rank has only one basis.
"""

import math

from ldtools._kernels.arrays import Bools, Floats, Ints
from ldtools._kernels.depth.elimination import Tableau, eliminate
from ldtools._kernels.depth.subsets import first_subset, next_subset
from ldtools._kernels.jit import kernel
from ldtools._kernels.neighbours import ROUNDING, is_origin, squared_distance


@kernel
def _invert(
    offsets: Floats, slack: Floats, corners: Ints, basis: Ints, size: int, tableau: Tableau
) -> int:
    """Reduce [basis | identity], leaving the map to coordinates in the basis; return the rank."""
    d = len(offsets)
    for row in range(d):
        for column in range(size):
            offset = offsets[row, corners[basis[column]]]
            tableau.value[row, column] = offset
            tableau.error[row, column] = slack[row] + ROUNDING * abs(offset)
        for column in range(d):
            tableau.value[row, size + column] = row == column
            tableau.error[row, size + column] = 0.0
    return eliminate(tableau, size, size + d)[0]


@kernel
def _opposes(offsets: Floats, slack: Floats, corner: int, rank: int, tableau: Tableau) -> bool:
    """Whether the corner lies in the span of the basis, with no positive coordinate."""
    d = len(offsets)
    opposes = True
    for row in range(d):
        coordinate = error = 0.0
        for column in range(d):
            offset, weight = offsets[column, corner], tableau.value[row, rank + column]
            coordinate += weight * offset
            error += abs(weight) * (slack[column] + ROUNDING * abs(offset))
            error += tableau.error[row, rank + column] * abs(offset)
        opposes &= (coordinate if row < rank else abs(coordinate)) <= error
    return opposes


@kernel
def mark_holding(
    offsets: Floats,
    slack: Floats,
    corners: Ints,
    lasts: Ints,
    holds: Bools,
    basis: Ints,
    tableau: Tableau,
) -> None:
    """Set `holds[i]` for the simplex of `corners[:d]` and `lasts[i]`. The rest is scratch."""
    d = len(offsets)
    base_holds = False
    for position in range(d):
        base_holds |= is_origin(offsets, corners[position], slack)
    for i in range(len(lasts)):
        holds[i] = False
    if not base_holds:
        first_subset(basis, d)
        rank = _invert(offsets, slack, corners, basis, d, tableau)
        has_basis = True
        while has_basis and not base_holds:
            if rank == d or _invert(offsets, slack, corners, basis, rank, tableau) == rank:
                for i in range(len(lasts)):
                    holds[i] |= _opposes(offsets, slack, lasts[i], rank, tableau)
                for position in range(d if rank < d else 0):
                    base_holds |= _opposes(offsets, slack, corners[position], rank, tableau)
            has_basis = next_subset(basis, rank, d)
    for i in range(len(lasts)):
        holds[i] |= base_holds


@kernel
def volume(offsets: Floats, slack: Floats, corners: Ints, tableau: Tableau) -> tuple[float, float]:
    """The volume of the simplex and its relative error; exactly 0 for a flat one."""
    d = len(offsets)
    for row in range(d):
        apex = offsets[row, corners[d]]
        for column in range(d):
            offset = offsets[row, corners[column]]
            tableau.value[row, column] = offset - apex
            tableau.error[row, column] = slack[row] + ROUNDING * max(abs(offset), abs(apex))
    rank, determinant, relative_error = eliminate(tableau, d, d)
    if rank < d:
        return 0.0, 0.0
    for factor in range(2, d + 1):
        determinant /= factor
    return determinant, relative_error


@kernel
def has_volume_within(
    offsets: Floats, slack: Floats, corners: Ints, tau: float, tableau: Tableau
) -> bool:
    size, relative_error = volume(offsets, slack, corners, tableau)
    return size * (1 - relative_error) <= tau * (1 + ROUNDING)


@kernel
def diameter(offsets: Floats, corners: Ints) -> float:
    longest = 0.0
    for i in range(len(corners)):
        for j in range(i):
            longest = max(longest, squared_distance(offsets, corners[i], corners[j]))
    return math.sqrt(longest)
