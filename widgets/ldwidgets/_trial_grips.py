"""The handles of the set with which a user tries to beat the best."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ldtools._core.types import Floats
from ldtools._core.wording import rounded
from ldwidgets._framework.grips import Grip, tidy_point

Put = Callable[[tuple[float, ...]], object]


def opening_trial(values: Floats, n_intervals: int) -> tuple[float, ...]:
    """A fair first guess that leaves room to do better."""
    if values.shape[1] == 1:
        shares = np.linspace(0.2, 0.9, 2 * n_intervals)
        return tuple(rounded(x, 6) for x in np.quantile(values, shares))
    center, spreads = np.median(values, axis=0), values.std(axis=0)
    x, y = center + spreads * [-0.5, 0.3]
    return (rounded(x, 6), rounded(y, 6), *map(rounded, spreads * [1, 0.8]), 0.0)


def interval_grip(ax: Axes, places: ArrayLike, trial: Any, put: Put) -> Grip:
    """Both ends of each interval, and then each middle."""
    ends = np.asarray(trial, dtype=float).ravel()
    middles = ends.reshape(-1, 2).mean(axis=1)

    def move(where: Floats, index: int) -> None:
        moved, x, interval = ends.copy(), where[0], index - len(ends)
        if interval < 0:
            moved[index] = x
        else:
            moved[2 * interval : 2 * interval + 2] += x - middles[interval]
        put(tuple(tidy_point(ax, np.array([end, 0]))[0] for end in moved))

    return Grip("your interval", ax, places, move, "x")


def ellipse_grip(ax: Axes, places: ArrayLike, trial: Any, put: Put) -> Grip:
    """The centre, and the tip of each axis. A tip turns the ellipse as well as stretching it."""
    ellipse = np.asarray(trial, dtype=float).ravel()

    def move(where: Floats, index: int) -> None:
        moved, (across, up) = ellipse.copy(), where - ellipse[:2]
        if index == 0:
            moved[:2] = tidy_point(ax, where)
        elif across or up:
            moved[1 + index] = rounded(np.hypot(across, up))
            moved[4] = rounded(np.degrees(np.arctan2(up, across)) - 90 * (index - 1), 4)
        put(tuple(moved.tolist()))

    return Grip("your ellipse", ax, places, move)
