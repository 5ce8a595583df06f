"""Whether a ridge goes round the dip of a view, as it does between the arms of a horseshoe.

If every cross-section of the cloud is alike, the density is that of the view times a fixed one,
and a dip in the view is a dip in the density. Otherwise the density itself must be looked at.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.linalg import null_space
from scipy.spatial import KDTree
from scipy.special import digamma, pdtr

from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.types import Floats
from ldtools.excess_mass._cross_sections import compare_sections, evenly_spaced
from ldtools.excess_mass._gain import line_gain, valleys
from ldtools.excess_mass._projections import View

# Times d + 1, since each column is one more direction in which a bend can hide.
_ROWS_TO_SEE_A_BEND = 50
# A sharp turn puts two stretches of a thin ridge, and the turn itself, into one disc.
_SHALLOW = 1 / 4
# A disc wider than a ridge counts rows per length, which turns and slopes change though the
# density is the same. So a thin cloud's crossing is compared with its sparser stretches.
_THIN, _THICK = 1.6, 1.85
_THIN_QUANTILE, _THICK_QUANTILE = 0.3, 0.85
# On one thread, the longest gap is seldom over twice the next.
_CHANCE_GAP = 2
_PROBES = 400
_MIN_IN_DISC = 4
_FITTED_ROWS, _FITTING_STEPS = 1000, 12


class Crossing(NamedTuple):
    """The p-value of a ridge across a valley, and whether one could be there despite it."""

    pvalue: float
    is_in_doubt: bool


def best_crossing(view: View) -> Crossing:
    """The densest way across the view's valley. Its p-value is 0 if the cross-sections are alike.

    There is doubt if the valley has a neck, or if a bend is not ruled out and the valley is shallow
    or, in a small sample, bridged.
    """
    (n, d), along = view.points.shape, view.points @ view.direction
    valley = valleys(along, line_gain(along, 1)[1], 2)[0]
    are_alike, axis, neck = compare_sections(view, valley)
    if are_alike and n >= _ROWS_TO_SEE_A_BEND * (d + 1):
        return Crossing(0.0, neck is not None)
    axes = np.array([view.direction, axis])
    plane = view.points @ axes.T - [valley, 0]
    if not are_alike and d > 2:
        tilted = _tilted_to_the_ridge(plane, view.points @ null_space(axes))
        if _dimension(tilted) < _THICK and tilted[:, 0].min() < 0 < tilted[:, 0].max():
            plane = tilted
    pvalue, share = _saddle(plane)
    if neck is not None:
        # A disc overhangs a long, narrow neck, so it is also tried with the neck made square.
        length, width = np.ptp(plane[neck], axis=0)
        pvalue = max(pvalue, _saddle(plane * [width / length if length > width else 1, 1])[0])
    is_in_doubt = neck is not None or share > _SHALLOW
    if n < _ROWS_TO_SEE_A_BEND * (d + 1):
        is_in_doubt = is_in_doubt or _is_chained(plane)
    return Crossing(0.0 if are_alike else pvalue, is_in_doubt)


def _is_chained(plane: Floats) -> bool:
    """Whether the step across x = 0 is not much longer than those that hold each side together.

    A bend with fewer rows than a disc shows in no other way.
    """
    left, right = plane[plane[:, 0] < 0], plane[plane[:, 0] >= 0]
    if min(len(left), len(right)) < 2:
        return True
    longest = max(_longest_inner_step(side, _rows_in_disc(len(plane))) for side in (left, right))
    return bool(np.min(KDTree(left).query(right)[0]) <= _CHANCE_GAP * longest)


def _longest_inner_step(points: Floats, least: int) -> float:
    """Of the steps in a shortest spanning tree, bar those that only reach a few stray points."""
    merges = np.asarray(linkage(points, "single"), dtype=float)
    sizes = np.append(np.ones(len(points)), merges[:, 3])[merges[:, :2].astype(int)].min(axis=1)
    return float(merges[sizes >= min(least, sizes.max()), 2].max())


def _rows_in_disc(n: int) -> int:
    return max(_MIN_IN_DISC, round(math.sqrt(n) / 2))


def _tilted_to_the_ridge(plane: Floats, others: Floats) -> Floats:
    """The plane, tilted until the other coordinates say nothing of a row's offset from the ridge.

    A slight tilt mixes their noise into a thin ridge, and blurs its turns into true modes.
    """
    few = evenly_spaced(plane[:, 0], _FITTED_ROWS)
    k, noise = min(max(6, round(0.7 * math.sqrt(len(few)))), len(few) - 1), others[few]
    for _ in range(_FITTING_STEPS):
        points = plane[few]
        near = nearest_neighbours(KDTree(points), points, k + 1)[1][:, 1:]
        centres = points[near].mean(axis=1)
        spokes = points[near] - centres[:, None]
        normals = np.linalg.eigh(spokes.transpose(0, 2, 1) @ spokes)[1][:, :, 0]
        effects = normals[:, :, None] * (noise - noise[near].mean(axis=1))[:, None]
        offsets = np.sum(normals * (points - centres), axis=1)
        tilt = np.linalg.lstsq(effects.reshape(len(few), -1), offsets, rcond=None)[0]
        plane = plane - others @ tilt.reshape(2, -1).T
    return plane


def _dimension(plane: Floats) -> float:
    """From the growth of the distances to neighbours: 1 for a thread, and 2 for a patch."""
    k = min(2 * _rows_in_disc(len(plane)), len(plane) - 1)
    few = plane[evenly_spaced(plane[:, 0], _FITTED_ROWS)]
    logs = np.log(nearest_neighbours(KDTree(plane), few, k + 1)[0] + 1e-150)
    return float((digamma(k) - digamma(2)) / max(np.mean(logs[:, k] - logs[:, 2]), 1e-9))


def _saddle(plane: Floats) -> tuple[float, float]:
    """Compare the fullest disc on the line x = 0 with like discs in the dense part of each side.

    Every path from side to side crosses that line. So with one mode, one of the sides is no
    denser than the best crossing, whose count is then at least Poisson with that side's mean.
    This gives the p-value, and the crossing's density as a share of that side's.
    """
    tree, k = KDTree(plane), _rows_in_disc(len(plane))
    crossings = np.quantile(plane[:, 1], np.linspace(0, 1, _PROBES))[:, None] * [0, 1]
    radius = nearest_neighbours(tree, crossings, k)[0][:, -1].min()
    others = tree.query_ball_point(plane, radius, return_length=True) - 1
    is_left = plane[:, 0] < 0
    quantile = np.interp(_dimension(plane), (_THIN, _THICK), (_THIN_QUANTILE, _THICK_QUANTILE))
    peak = min(np.quantile(others[side], quantile) for side in (is_left, ~is_left))
    return float(pdtr(k - 1, peak)), (k - 1) / max(float(peak), 1)
