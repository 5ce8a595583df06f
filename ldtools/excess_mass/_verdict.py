"""Says in words when the winning set is no estimate of a level set."""

import math

import numpy as np

from ldtools._core.types import Floats

_SLIVER_RATIO = 6


def _thinness(held: Floats, root: Floats) -> float:
    """Length over width, measured against the sample's shape or in its units, whichever is less."""
    centred = held - held.mean(axis=0)
    return float(min(np.linalg.cond(centred), np.linalg.cond(centred @ root.T)))


def sliver_note(held: Floats, root: Floats) -> str:
    """`held` are the distinct points in the set, and `root` maps them to the data's units."""
    n, d = held.shape
    if d == 1:
        return ""
    lifted = np.column_stack([held - held.mean(axis=0), np.ones(n)])
    # A leverage of 1 means that without this point the rest are flat.
    leverage = (np.linalg.qr(lifted)[0] ** 2).sum(axis=1).max()
    if n > d + 1 and leverage > 1 - 1e-9:
        return "The winner is a sliver along a row of tied values, which rounding alone can cause."
    ratio = _thinness(held, root)
    if ratio > _SLIVER_RATIO:
        return (
            f"The winner is a sliver, {ratio:,.0f} times as long as it is wide: chance or rounding "
            "has lined up some rows, and alpha may be above the density's peak."
        )
    return ""


def gain_note(gain: float, free_rows: int, held: int, shape: tuple[int, ...], sliver: str) -> str:
    """`free_rows` is what a flat set, with no volume to pay for, is sure to hold."""
    n, d = shape
    if gain <= free_rows and held < n:
        return "No set gains more than a flat one would: alpha is above the density's peak."
    if gain <= 0:
        return "No set gains anything: alpha is above the density's peak."
    # Among the ellipsoids that n rows allow, chance fills some with about log n rows a parameter.
    if not sliver and held <= d + d * (d + 3) / 4 * math.log(n) and 4 * held < n:
        return (
            f"The winner holds only {held} rows, as chance alone can arrange: "
            "alpha may be above the density's peak."
        )
    return sliver
