"""Orders planar offsets by angle, so that all later questions are about integers."""

from typing import NamedTuple

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.depth.sorting import order_of_slopes
from ldtools._kernels.jit import kernel
from ldtools._kernels.neighbours import ROUNDING, is_origin


class Wheel(NamedTuple):
    """Offsets other than the origin, by angle from 0 up to a full turn.

    Those at an angle of exactly half a turn more than number i are `opposite[i]:beyond[i]`.
    In the second half of the turn there are none, and both bounds are len(xs).
    """

    xs: Floats
    ys: Floats
    opposite: Ints
    beyond: Ints


@kernel
def cross_and_error(
    ax: float, ay: float, bx: float, by: float, x_slack: float, y_slack: float
) -> tuple[float, float]:
    error = x_slack * (abs(ay) + abs(by)) + y_slack * (abs(ax) + abs(bx))
    return ax * by - ay * bx, error + ROUNDING * (abs(ax * by) + abs(ay * bx))


@kernel
def order_by_angle(offsets: Floats, n_gathered: int, slack: Floats) -> Wheel:
    """Sort the lines through the origin, then deal each offset to one of its line's two rays."""
    xs, ys, slopes = np.empty(n_gathered), np.empty(n_gathered), np.empty(n_gathered)
    is_upper = np.empty(n_gathered, np.bool_)
    m = n_upper = 0
    for i in range(n_gathered):
        if not is_origin(offsets, i, slack):
            x, y = offsets[0, i], offsets[1, i]
            is_level = abs(y) <= slack[1]
            xs[m], ys[m] = x, 0.0 if is_level else y
            slopes[m] = -np.inf if is_level else -x / y
            is_upper[m] = x > 0 if is_level else y > 0
            n_upper += is_upper[m]
            m += 1
    order = order_of_slopes(slopes[:m])

    wheel = Wheel(np.empty(m), np.empty(m), np.full(m, m), np.full(m, m))
    upper, lower = 0, n_upper
    line_upper, line_lower = upper, lower
    for position in range(m):
        i = order[position]
        slot = upper if is_upper[i] else lower
        wheel.xs[slot], wheel.ys[slot] = xs[i], ys[i]
        upper += is_upper[i]
        lower += not is_upper[i]
        if position + 1 < m:
            j = order[position + 1]
            cross, error = cross_and_error(xs[i], ys[i], xs[j], ys[j], slack[0], slack[1])
            if abs(cross) <= error:
                continue
        for slot in range(line_upper, upper):
            wheel.opposite[slot], wheel.beyond[slot] = line_lower, lower
        line_upper, line_lower = upper, lower
    return wheel
