"""Clumps of near-copies, which should not set a default scale."""

import math

import numpy as np
from scipy.spatial import KDTree

from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.types import Bools, Floats

_PROBES = 400
_CLUMP_SHARE, _CLUMP_TIGHTNESS = 0.05, 40


def is_in_clump(sites: Floats) -> Bools:
    """Which distinct rows have a twentieth of the others far nearer than the sparser rows do."""
    probes = sites[:: math.ceil(len(sites) / _PROBES)]
    k = max(4, round(_CLUMP_SHARE * len(probes))) + 1
    if len(probes) < 4 * k:
        return np.zeros(len(sites), dtype=bool)
    tree = KDTree(probes)
    radii = nearest_neighbours(tree, probes, k)[0][:, -1]
    tight = np.quantile(radii, 0.75) / _CLUMP_TIGHTNESS
    if not (radii < tight).any():
        return np.zeros(len(sites), dtype=bool)
    nearest = nearest_neighbours(KDTree(probes[radii < tight]), sites, 1)[0][:, 0]
    return np.asarray(nearest < tight)
