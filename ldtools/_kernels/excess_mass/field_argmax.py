"""The summit of a sum of Brownian paths less a paraboloid, by simulated annealing."""

import math

import numpy as np

from ldtools._kernels.arrays import Floats
from ldtools._kernels.excess_mass.uniform import uniform
from ldtools._kernels.jit import kernel

_RUNS = 12
_STEPS_PER_PARAMETER = 600
_HOT, _COLD = 0.35, 0.02


@kernel
def _height(loadings: Floats, paths: Floats, v: Floats, places: Floats) -> float:
    n_paths, length = paths.shape
    total = 0.0
    for k in range(n_paths):
        places[k] = length / 2
    for a in range(len(v)):
        total -= v[a] * v[a]
        for k in range(n_paths):
            places[k] += loadings[a, k] * v[a]
    for k in range(n_paths):
        if not 0 <= places[k] < length:
            return -math.inf
        total += paths[k, int(places[k])]
    return total


@kernel
def field_argmax(loadings: Floats, paths: Floats, seed: int) -> Floats:
    """The v that maximises Σ paths[k, middle + v · loadings[:, k]] − |v|²."""
    p, state, places = len(loadings), np.full(1, seed), np.empty(len(paths))
    best, best_height, trial = np.zeros(p), -math.inf, np.empty(p)
    steps = _STEPS_PER_PARAMETER * p
    for _ in range(_RUNS):
        here, height = np.zeros(p), -math.inf
        for step in range(steps):
            temperature = _HOT * (_COLD / _HOT) ** (step / steps) / math.sqrt(p / 2)
            stride = 4 * math.sqrt(temperature) * 0.05 ** uniform(state)
            for a in range(p):
                trial[a] = here[a] + stride * (2 * uniform(state) - 1)
            tried = _height(loadings, paths, trial, places)
            if tried > height + temperature * math.log(uniform(state)):
                here, trial, height = trial, here, tried
                if height > best_height:
                    best, best_height = here.copy(), height
    return best
