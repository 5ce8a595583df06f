"""Settles most planar pairs in single precision, when none is too long to count.

Each pair gets the margin by which its cell misses the point. If no margin in a row is within
rounding of 0, their signs are those of exact arithmetic. Other rows are left to the caller.
"""

import numpy as np
from numpy.typing import NDArray

from ldtools._kernels.arrays import Floats
from ldtools._kernels.jit import kernel, summing_kernel

Singles = NDArray[np.float32]

# Offsets are scaled to length at most 1, so a margin is a sum of terms that total at most 2,
# and suffers fewer than 8 roundings of 2^−24 each, in whatever order it is summed.
SINGLE_ERROR = 16 * 2.0**-24


@kernel
def fill_screen(
    offsets: Floats, squares: Floats, m: int, end: int, gamma: float, scale: float, screen: Singles
) -> None:
    """Rows of `screen`: x, y and gamma · square. Padding up to `end` misses by far."""
    for i in range(m):
        screen[0, i], screen[1, i] = offsets[0, i] * scale, offsets[1, i] * scale
        screen[2, i] = gamma * squares[i] * scale * scale
    for i in range(m, end):
        screen[0, i], screen[1, i], screen[2, i] = 0, 0, -9


@summing_kernel
def screened_count(screen: Singles, i: int, first: np.uint64, last: np.uint64, doubt: float) -> int:
    """The pairs (i, j) that hold the point, for j from `first` to `last`; −1 if one is in doubt."""
    x, y, limit, above = screen[0, i], screen[1, i], screen[2, i], np.float32(doubt)
    sure, possible = np.int32(0), np.int32(0)
    for j in range(first, last):
        least = limit if limit < screen[2, j] else screen[2, j]
        margin = x * screen[0, j] + (y * screen[1, j] - least)
        sure = np.int32(sure + np.int32(margin < -above))
        possible = np.int32(possible + np.int32(margin <= above))
    return int(sure) if sure == possible else -1
