"""Settles most planar pairs in single precision.

Each pair gets the margin by which its cell misses the point or is too long. If no margin in a group
of rows is within rounding of 0, their signs are those of exact arithmetic. Other groups are left to
the caller.
"""

import numpy as np
from numpy.typing import NDArray

from ldtools._kernels.arrays import Floats
from ldtools._kernels.jit import kernel, summing_kernel

Singles = NDArray[np.float32]

# Offsets are scaled to length at most 1. The dot product then errs by under 4 roundings of 2^−24,
# and the terms that it is set against, which total at most 3 where it matters, by under 10.
SINGLE_ERROR = 16 * 2.0**-24
# No pair is longer than 2, so a limit on half the squared length that is past this never binds.
_NO_LIMIT = 2.001
# Rows are screened together, to share the loads and the adding up of the lanes.
GROUP = 4
_ALL_BUT_SIGN = 2**31 - 1


@kernel
def fill_screen(
    offsets: Floats, squares: Floats, m: int, end: int, gamma: float, scale: float, screen: Singles
) -> None:
    """Rows of `screen`: x, y, gamma · square, square / 2. Padding up to `end` misses by far."""
    for i in range(m):
        screen[0, i], screen[1, i] = offsets[0, i] * scale, offsets[1, i] * scale
        square = squares[i] * scale * scale
        screen[2, i], screen[3, i] = gamma * square, square / 2
    for i in range(m, end):
        screen[0, i], screen[1, i], screen[2, i], screen[3, i] = 0, 0, -9, 0


@summing_kernel
def screened_count(
    screen: Singles, i: int, first: np.uint64, last: np.uint64, half_square: float, doubt: float
) -> int:
    """The pairs that hold the point, of a GROUP of rows from i and a row from `first` to `last`.

    It is −1 if one is in doubt. `half_square` is half the square of the greatest length.
    """
    room = np.float32(min(half_square, _NO_LIMIT))
    count, least = np.int32(0), np.int32(_ALL_BUT_SIGN)
    for j in range(first, last):
        for member in range(GROUP):
            row = np.uint64(i + member)
            dot = screen[0, row] * screen[0, j] + screen[1, row] * screen[1, j]
            margin = dot - (screen[2, row] if screen[2, row] < screen[2, j] else screen[2, j])
            if half_square < _NO_LIMIT:
                excess = screen[3, j] - (room - screen[3, row]) - dot
                margin = margin if margin > excess else excess
            # The bits give the sign, and rise with the size. A least float would not vectorise.
            bits = np.float32(margin).view(np.int32)
            count = np.int32(count - np.int32(bits >> 31))
            least = min(least, np.int32(bits & _ALL_BUT_SIGN))
    return int(count) if least > np.float32(doubt).view(np.int32) else -1
