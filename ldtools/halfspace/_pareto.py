"""The generalised Pareto law, averaged over what a sample leaves open about it.

The law's survival function is (1 + gamma · y / scale)^(−1/gamma). One fitted law may end, but the
posterior gives some weight to laws that do not, so the average over it is never 0. The posterior
lives on a grid of laws, and excesses y are counted in bins.
"""

from collections.abc import Iterable
from functools import cache

import numpy as np

from ldtools._core.types import Floats, Ints

GAMMA, SCALE = (
    each.ravel()
    for each in np.meshgrid(np.arange(-1.2, 2.2, 0.07) + 1e-3, np.geomspace(0.015, 12, 68))
)
_BIN_EDGES = np.geomspace(0.01, 1e4, 64)
# Curves are kept at nodes that are evenly spaced in log(1 + y / _BEND), and straight between them.
_BEND, _NODE_STEP, _N_NODES = 0.05, 0.09, 140
MIN_LOG = -300.0


def log_survivals(excesses: Floats, laws: Ints | slice = slice(None)) -> Floats:
    """A row for each law of the grid, and a column for each excess."""
    gamma = GAMMA[laws, None]
    steps = gamma / SCALE[laws, None] * np.maximum(excesses, 0)
    with np.errstate(divide="ignore"):
        return np.maximum(-np.log1p(np.maximum(steps, -1)) / gamma, MIN_LOG)


def excesses_at(survival: float, laws: Ints) -> Floats:
    """Where each of these laws falls to this survival."""
    growth = np.expm1(np.minimum(-GAMMA[laws] * np.log(survival), 200))
    return np.asarray(SCALE[laws] * growth / GAMMA[laws])


@cache
def _log_bin_chances() -> Floats:
    survivals = np.pad(np.exp(log_survivals(np.append(0, _BIN_EDGES))), ((0, 0), (0, 1)))
    return np.ascontiguousarray(np.log(np.maximum(-np.diff(survivals), 1e-100)).T)


@cache
def _node_survivals() -> Floats:
    return np.exp(log_survivals(_BEND * np.expm1(_NODE_STEP * np.arange(_N_NODES))))


def normal_prior(mean: float, deviation: float) -> Floats:
    """Weights that are normal in gamma, and flat in the logarithm of the scale."""
    weights = np.exp(-0.5 * ((GAMMA - mean) / deviation) ** 2)
    return np.asarray(weights / weights.sum())


def histograms(excesses: Floats) -> Floats:
    """For each row of excesses, their number in each bin."""
    n_rows, n_bins = len(excesses), len(_BIN_EDGES) + 1
    bins = np.searchsorted(_BIN_EDGES, excesses) + n_bins * np.arange(n_rows)[:, None]
    return np.bincount(bins.ravel(), minlength=n_rows * n_bins).reshape(n_rows, -1).astype(float)


def likelihoods(counts: Floats) -> Floats:
    """Each law's likelihood, as a share of the greatest, for each row of `counts` in the bins."""
    logs = counts @ _log_bin_chances()
    logs -= logs.max(axis=-1, keepdims=True)
    return np.asarray(np.exp(np.maximum(logs, MIN_LOG, out=logs), out=logs))


def posterior(counts: Floats, prior: Floats) -> Floats:
    """The weight of each law of the grid, for each row of `counts` in the bins."""
    weights = likelihoods(counts) * prior
    return np.asarray(weights / weights.sum(axis=-1, keepdims=True))


def likeliest_without_end(counts: Floats) -> tuple[float, float]:
    """Gamma and the scale of the law that best fits one histogram, with gamma kept above 0."""
    gammas = np.unique(GAMMA)
    is_open = gammas[np.abs(gammas).argmin()] <= GAMMA
    law = np.argmax(np.where(is_open, counts @ _log_bin_chances(), -np.inf))
    return float(abs(GAMMA[law])), float(SCALE[law])


class Curves:
    """Averaged survival functions, `copies` for each row in some batches of posterior weights."""

    def __init__(self, batches: Iterable[Floats], copies: int = 1) -> None:
        survivals = np.vstack([weights @ _node_survivals() for weights in batches])
        falls = np.minimum(np.diff(np.log(survivals)), -1e-9).repeat(copies, axis=0)
        self._logs, self._falls = np.cumsum(falls, axis=1) - falls, falls

    def log_survival(self, excesses: Floats) -> Floats:
        """`excesses` has a column for each curve. Past the last node a curve keeps its slope."""
        places = np.log1p(np.maximum(excesses, 0) / _BEND) / _NODE_STEP
        nodes = np.minimum(places.astype(np.int64), _N_NODES - 2)
        flat = nodes + (_N_NODES - 1) * np.arange(len(self._logs))
        return np.asarray(self._logs.take(flat) + (places - nodes) * self._falls.take(flat))

    def excess_at(self, log_survival: float) -> Floats:
        """Where each curve falls to this height."""
        nodes = np.maximum(np.sum(self._logs > log_survival, axis=1) - 1, 0)
        curves = np.arange(len(nodes))
        places = nodes + (log_survival - self._logs[curves, nodes]) / self._falls[curves, nodes]
        return np.asarray(_BEND * np.expm1(np.minimum(_NODE_STEP * places, 200)))
