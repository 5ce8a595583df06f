"""Tests random cells among the rows within reach of each point.

Each kernel returns two columns: the draws that held the point, and the rows within reach.
"""

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.depth.elimination import new_tableau
from ldtools._kernels.depth.simplex_geometry import diameter, has_volume_within, mark_holding
from ldtools._kernels.depth.skeleton import new_neighbours, pair_holds, survey
from ldtools._kernels.depth.subsets import draw_subset
from ldtools._kernels.jit import kernel, stopped
from ldtools._kernels.neighbours import gather, widened


@kernel
def random_pair_hits(
    data: Floats,
    points: Floats,
    slack: Floats,
    tau: float,
    gamma: float,
    uniforms: Floats,
    stop: Ints,
) -> Ints:
    near, pair = new_neighbours(data), np.empty(2, np.int64)
    tally = np.zeros((len(points), 2), np.int64)
    for q in range(len(points)):
        if stopped(stop):
            break
        m, rule = survey(data, points[q], slack[q], tau, gamma, near)
        tally[q, 1] = m
        for draw in range(len(uniforms) if m >= 2 else 0):
            draw_subset(pair, m, uniforms, draw)
            tally[q, 0] += pair_holds(near, pair[0], pair[1], rule)
    return tally


@kernel
def random_simplex_hits(
    data: Floats,
    points: Floats,
    slack: Floats,
    tau: float,
    by_volume: bool,
    uniforms: Floats,
    stop: Ints,
) -> Ints:
    n, d = data.shape
    offsets, rows = np.empty((d, n)), np.empty(n, np.int64)
    tableau, basis, holds = new_tableau(d), np.empty(d, np.int64), np.empty(1, np.bool_)
    corners = np.empty(d + 1, np.int64)
    last = corners[d:]
    tally = np.zeros((len(points), 2), np.int64)
    for q in range(len(points)):
        own_slack = slack[q]
        longest = np.inf if by_volume else widened(tau, own_slack)
        m = tally[q, 1] = gather(data, points[q], longest, offsets, rows)
        for draw in range(len(uniforms) if m > d else 0):
            if stopped(stop):
                return tally
            draw_subset(corners, m, uniforms, draw)
            if diameter(offsets, corners) <= longest:
                mark_holding(offsets, own_slack, corners, last, holds, basis, tableau)
                tally[q, 0] += holds[0] and (
                    not by_volume or has_volume_within(offsets, own_slack, corners, tau, tableau)
                )
    return tally
