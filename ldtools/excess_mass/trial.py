"""The excess mass of a set of one's own choosing."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ldtools._core.arguments import check_positive
from ldtools._core.input import as_sample
from ldtools._core.types import Bools, Floats, Table
from ldtools._core.work_limit import guarded
from ldtools.excess_mass._solvers.oval import outline


@dataclass(frozen=True, eq=False)
class TrialSet:
    """Some intervals or an ellipse with its score, as returned by `trial_set`.

    Attributes
    ----------
    mass : float
        The share of the rows in the set.
    volume : float
        Its length or area.
    excess_mass : float
        The score, mass − alpha · volume.
    is_inside : ndarray of bool, shape (n,)
        Whether each row lies in the set.
    boundary : ndarray of shape (m, 2)
        On the line, the ends of each interval. In the plane, a closed path round the ellipse.
    d : int
        The dimension, 1 or 2.
    """

    mass: float
    volume: float
    excess_mass: float
    is_inside: Bools = field(repr=False)
    boundary: Floats = field(repr=False)
    d: int = field(repr=False)


@guarded
def trial_set(data: Table, alpha: float, shape: ArrayLike) -> TrialSet:
    """Score a set of your own by its excess mass, to compare it with the best.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 2)
        The sample, on the line or in the plane.
    alpha : float
        The level, which is the price of a unit of length or area.
    shape : array_like
        On the line, the two ends of each of one or more intervals, which may overlap. In the plane,
        an ellipse as (x, y, a, b, angle): its centre, its two semi-axes, and the angle of the first
        in degrees, anticlockwise from the first column's axis.

    Returns
    -------
    TrialSet
        The set's `mass`, `volume` and `excess_mass`.

    See Also
    --------
    excess_mass_intervals : The best intervals.
    excess_mass_ellipsoid : The best ellipse.

    References
    ----------
    Nolan, D. (1990). The excess-mass ellipsoid. Technical Report 216, Department of Statistics,
    University of California, Berkeley.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.trial_set([1, 2, 3, 9], 0.125, (1, 3))
    TrialSet(mass=0.75, volume=2.0, excess_mass=0.5)
    """
    rows, alpha = as_sample(data).values, check_positive("alpha", alpha)
    try:
        numbers = np.asarray(shape, dtype=float).ravel()
    except (TypeError, ValueError):
        numbers = np.empty(0)
    is_sound = len(numbers) > 0 and np.isfinite(numbers).all()
    if is_sound and rows.shape[1] == 1 and len(numbers) % 2 == 0:
        boundary = np.sort(numbers.reshape(-1, 2), axis=1)
        is_inside = np.asarray(((boundary[:, 0] <= rows) & (rows <= boundary[:, 1])).any(axis=1))
        lows, highs = np.sort(boundary, axis=0).T
        volume = float(np.sum(highs - np.maximum(lows, np.append(-np.inf, highs[:-1]))))
    elif is_sound and rows.shape[1] == 2 and len(numbers) == 5 and numbers[2:4].min() > 0:
        center, root = numbers[:2], ellipse_root(*numbers[2:])
        is_inside = np.linalg.norm(np.linalg.solve(root, (rows - center).T), axis=0) <= 1
        boundary, volume = outline(center, root), math.pi * float(numbers[2] * numbers[3])
    else:
        raise ValueError(
            "A trial set must be the ends of intervals for data on a line, or (x, y, a, b, angle) "
            f"with positive a and b for data in the plane. It is {shape!r}, and the data have "
            f"shape {rows.shape}."
        )
    mass = float(is_inside.mean())
    return TrialSet(mass, volume, mass - alpha * volume, is_inside, boundary, rows.shape[1])


def ellipse_root(a: float, b: float, degrees: float) -> Floats:
    """The matrix whose columns are the ellipse's two semi-axes."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return np.array([[a * cos, -b * sin], [a * sin, b * cos]])
