"""The sizes of all cells, or of random ones."""

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.depth.elimination import Tableau, new_tableau
from ldtools._kernels.depth.simplex_geometry import diameter, volume
from ldtools._kernels.depth.subsets import draw_subset, first_subset, next_subset
from ldtools._kernels.jit import kernel, stopped


@kernel
def _volume(
    data: Floats, slack: Floats, corners: Ints, offsets: Floats, order: Ints, tableau: Tableau
) -> float:
    # Seen from one corner, so that a large offset of the data adds nothing to the error bound.
    for position in range(len(corners)):
        for column in range(data.shape[1]):
            offsets[column, position] = data[corners[position], column] - data[corners[0], column]
    return volume(offsets, slack[corners[0]], order, tableau)[0]


@kernel
def cell_sizes(
    data: Floats, slack: Floats, by_volume: bool, uniforms: Floats, sizes: Floats, stop: Ints
) -> None:
    """Fill `sizes`, for cells with as many corners as `uniforms` has columns.

    Each row of `uniforms` draws a cell. If it has no rows, every cell is taken in turn.
    """
    n, d = data.shape
    k = uniforms.shape[1]
    corners, order = np.empty(k, np.int64), np.empty(k, np.int64)
    first_subset(corners, k)
    first_subset(order, k)
    offsets, tableau, columns = np.empty((d, k)), new_tableau(d if by_volume else 0), data.T
    for cell in range(len(sizes)):
        if stopped(stop):
            break
        if len(uniforms):
            draw_subset(corners, n, uniforms, cell)
        elif cell:
            next_subset(corners, k, n)
        if by_volume:
            sizes[cell] = _volume(data, slack, corners, offsets, order, tableau)
        else:
            sizes[cell] = diameter(columns, corners)
