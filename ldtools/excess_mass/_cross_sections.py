"""Whether the cross-sections of a cloud are alike along a view, and where they differ most."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import null_space
from scipy.spatial import KDTree
from scipy.special import chdtrc, ndtr

from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.types import Floats, Ints
from ldtools.excess_mass._projections import View, drawn_in, flattest_direction

# A small sample hides a bend more easily, so less evidence of one is asked of it.
_SIZES, _LEVELS = (30, 100, 200, 400), (0.2, 0.08, 0.01, 0.005)
_MAX_SLICES = 8
_CROWDING_ROWS, _CROWDING_NEIGHBOURS, _SHUFFLES = 500, 4, 200
_WAVE_STARTS, _WAVE_STEPS = 500, 4
# In units of √n rows. The nested sets are worth about four separate tries.
_NECK_SIZES, _MIN_IN_NECK, _NECK_TRIES = np.array([0.35, 0.5, 0.7, 1, 1.4, 2]), 4, 4
_HINT_OF_A_NECK = 0.1


class Sections(NamedTuple):
    """`axis` lies across the view, and `neck` holds the valley's rows if they bunch along it."""

    are_alike: bool
    axis: Floats
    neck: Ints | None


def compare_sections(view: View, valley: float) -> Sections:
    """Compare them along several axes, and keep the axis that depends most on the view."""
    along = view.points @ view.direction
    n_slices = int(np.clip(math.sqrt(len(along) / 6), 3, _MAX_SLICES))
    slices, few = _slices(along, n_slices), evenly_spaced(along, _CROWDING_ROWS)
    axes = _axes(view, slices).T
    nearest, coordinates = np.argsort(np.abs(along - valley)), axes @ view.points.T
    necks = [_narrowest_neck(_ranks(across)[nearest]) for across in coordinates]
    pvalues = [
        min(
            _independence_pvalue(slices, _slices(across, n_slices)),
            _crowding_pvalue(_ranks(across[few])),
            of_neck,
        )
        for across, (of_neck, _) in zip(coordinates, necks, strict=True)
    ]
    best, level = int(np.argmin(pvalues)), np.interp(len(along), _SIZES, _LEVELS)
    of_neck, size = necks[best]
    neck = nearest[:size] if of_neck * len(axes) <= _HINT_OF_A_NECK else None
    return Sections(bool(pvalues[best] * len(axes) > level), axes[best], neck)


def evenly_spaced(values: Floats, most: int) -> Ints:
    """The indices of at most so many values, in rising order and at even steps of rank."""
    steps = np.linspace(0, len(values) - 1, min(len(values), most))
    return np.asarray(np.argsort(values)[steps.round().astype(int)])


def _ranks(values: Floats) -> Ints:
    return np.argsort(np.argsort(values))


def _slices(values: Floats, n_slices: int) -> Ints:
    return _ranks(values) * n_slices // len(values)


def _axes(view: View, slices: Ints) -> Floats:
    """Axes across the view that single out changes of mean and spread from slice to slice.

    A ridge that winds to and fro changes neither, so the flattest axis is added, and that of
    any plain wave.
    """
    basis = null_space(view.direction[None])
    across = drawn_in(view.points) @ basis
    whole, change = np.atleast_2d(np.cov(across.T, bias=True)), np.zeros((basis.shape[1],) * 2)
    for part in (across[slices == each] for each in np.unique(slices)):
        mean, excess = part.mean(axis=0), np.cov(part.T, bias=True) - whole
        change += np.outer(mean, mean) + excess @ excess / 2
    axes = np.linalg.eigh(change)[1]
    if len(axes) > 1:
        along = view.points @ view.direction
        few = evenly_spaced(along, _CROWDING_ROWS)
        waves = _wave_axes(view.points[few] @ basis)
        axes = np.column_stack([axes, flattest_direction(across), *waves])
    return np.asarray(basis @ axes)


def _wave_axes(across: Floats) -> list[Floats]:
    """The axis, if there is one, along which the rows' order rises and falls like a sine.

    The periodogram is climbed from differences between rows, which keeps it affine equivariant.
    """
    n, d = across.shape
    scores = (np.arange(n) - (n - 1) / 2) / math.sqrt(n * (n**2 - 1) / 12)
    pairs = np.random.default_rng(0).integers(n, size=(2, _WAVE_STARTS // 2))
    # With their mirror images, so that the sign of the view does not matter.
    first, second = np.hstack([pairs, n - 1 - pairs])
    waves = across[first] - across[second]
    for _ in range(_WAVE_STEPS + 1):
        terms = scores * np.exp(1j * (waves @ across.T))
        sums = terms.sum(axis=1)
        powers = np.abs(sums) ** 2
        waves = waves - (sums.conj()[:, None] * (terms @ across)).imag / (powers[:, None] + 4)
        waves = waves[np.argsort(-powers)[: _WAVE_STARTS // 10]]
    # By chance a power is exponential with mean 1, and the climb gains about 3 for each column.
    return [waves[0] / np.linalg.norm(waves[0])] if powers.max() > 10 + 3 * d else []


def _independence_pvalue(rows: Ints, columns: Ints) -> float:
    """Pearson's test on the table of two labellings."""
    table = np.zeros((rows.max() + 1, columns.max() + 1))
    np.add.at(table, (rows, columns), 1)
    expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / len(rows)
    return float(chdtrc((len(table) - 1) ** 2, np.sum((table - expected) ** 2 / expected)))


def _narrowest_neck(ranks: Ints) -> tuple[float, int]:
    """The p-value and size of the set of first ranks whose range is most unusually short.

    A narrow bridge holds too few rows to change a whole slice, so it is looked for by itself.
    """
    n = len(ranks)
    sizes = np.maximum(np.round(_NECK_SIZES * math.sqrt(n)), _MIN_IN_NECK).astype(int)
    spans = np.array([np.ptp(ranks[:size]) + 1 for size in sizes]) / n
    # The law of the range of uniform values.
    pvalues = sizes * spans ** (sizes - 1) - (sizes - 1) * spans**sizes
    return _NECK_TRIES * float(pvalues.min()), int(sizes[pvalues.argmin()])


def _crowding_pvalue(ranks: Ints) -> float:
    """Whether the points (i, ranks[i]) lie closer than shuffled ones, as they do on a curve."""
    mean, deviation = _shuffled_spacing(len(ranks))
    return float(ndtr((_spacing(ranks) - mean) / deviation))


@lru_cache
def _shuffled_spacing(n: int) -> tuple[float, float]:
    random = np.random.default_rng(0)
    spacings = [_spacing(random.permutation(n)) for _ in range(_SHUFFLES)]
    return float(np.mean(spacings)), float(np.std(spacings))


def _spacing(ranks: Ints) -> float:
    points = np.column_stack([np.arange(len(ranks)), ranks]).astype(float)
    distances = nearest_neighbours(KDTree(points), points, _CROWDING_NEIGHBOURS + 1)[0]
    return float(np.log(distances[:, 1:]).mean())
