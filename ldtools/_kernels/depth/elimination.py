"""Gauss–Jordan elimination that carries an error bound with every entry.

An entry no larger than its bound is zero as far as the inputs can tell.
"""

from typing import NamedTuple

import numpy as np

from ldtools._kernels.arrays import Floats
from ldtools._kernels.jit import kernel

_EPS = float(np.finfo(np.float64).eps)


class Tableau(NamedTuple):
    """Room for a d × 2d matrix, its error bounds and the sizes of its rows."""

    value: Floats
    error: Floats
    row_sizes: Floats


@kernel
def new_tableau(d: int) -> Tableau:
    return Tableau(np.empty((d, 2 * d)), np.empty((d, 2 * d)), np.empty(d))


@kernel
def eliminate(tableau: Tableau, n_pivots: int, width: int) -> tuple[int, float, float]:
    """Reduce the first `n_pivots` columns, applying each row operation up to column `width`.

    Returns their rank, the size of the product of the pivots and its relative error.
    """
    value, error, row_sizes = tableau
    d = len(value)
    for row in range(d):
        row_sizes[row] = 0.0
        for column in range(n_pivots):
            row_sizes[row] = max(row_sizes[row], abs(value[row, column]))
    rank, product, product_error = 0, 1.0, 0.0
    for pivot_column in range(n_pivots):
        best, best_size = -1, 0.0
        for row in range(rank, d):
            size = abs(value[row, pivot_column])
            if size > error[row, pivot_column] and size > best_size * row_sizes[row]:
                best, best_size = row, size / row_sizes[row]
        if best < 0:
            continue
        inverse = 1 / value[best, pivot_column]
        relative_error = error[best, pivot_column] * abs(inverse) + 2 * _EPS
        product, product_error = product / abs(inverse), product_error + relative_error
        row_sizes[best] = row_sizes[rank]
        for column in range(pivot_column, width):
            scaled = value[best, column] * inverse
            scaled_error = error[best, column] * abs(inverse) + abs(scaled) * relative_error
            value[best, column], error[best, column] = value[rank, column], error[rank, column]
            value[rank, column], error[rank, column] = scaled, scaled_error
        for row in range(d):
            if row != rank:
                factor = value[row, pivot_column]
                factor_error = error[row, pivot_column] + _EPS * abs(factor)
                for column in range(pivot_column + 1, width):
                    value[row, column] -= factor * value[rank, column]
                    error[row, column] += (
                        abs(factor) * error[rank, column]
                        + factor_error * abs(value[rank, column])
                        + _EPS * abs(value[row, column])
                    )
        rank += 1
    return rank, product, product_error
