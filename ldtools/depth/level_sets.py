"""Level sets of the tau-approximation, and their connected components."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ldtools._core.arguments import check_positive, check_positives
from ldtools._core.cells import Cell, sample_and_cell
from ldtools._core.frame import Frame
from ldtools._core.input import Sample
from ldtools._core.runner import run_chunks
from ldtools._core.types import Bools, Floats, Ints, Table
from ldtools._kernels.depth.level_forest import level_forest
from ldtools.depth.density import density_in_frame
from ldtools.depth.quantile import default_tau

# A level copied from a density keeps that point when the data are rescaled.
LEVEL_ROUNDING = 1 - 1e-13


@dataclass(frozen=True, eq=False)
class LevelSetFamily:
    """Every level set at one tau. `density` is the tau-approximation at the rows of the data."""

    tau: float
    density: Floats
    _sample: Sample
    _cell: Cell
    _frame: Frame
    _order: Ints
    _links: Ints

    @property
    def data(self) -> Floats:
        return self._sample.values

    def density_at(self, points: Table) -> Floats:
        query = self._sample.query(points)
        return density_in_frame(self._frame, query, self._cell, np.array(self.tau))

    def count_components(self, alpha: ArrayLike) -> Ints:
        """The number of components at each level: rows above it, less the links among them."""
        levels = check_positives("alpha", alpha) * LEVEL_ROUNDING
        births, merges = np.sort(self.density), np.sort(self.density[self._links[:, 0]])
        n_rows = len(births) - np.searchsorted(births, levels)
        return np.asarray(n_rows - (len(merges) - np.searchsorted(merges, levels)), dtype=np.int64)

    def at(self, alpha: float) -> LevelSet:
        alpha = check_positive("alpha", alpha)
        n = len(self.density)
        is_inside = self.density >= alpha * LEVEL_ROUNDING
        links = self._links[is_inside[self._links[:, 0]]]
        graph = coo_array((np.ones(len(links)), (links[:, 0], links[:, 1])), shape=(n, n))
        pieces = connected_components(graph, directed=False)[1]
        from_the_top = self._order[: is_inside.sum()]
        _, peaks, piece = np.unique(pieces[from_the_top], return_index=True, return_inverse=True)
        labels = np.full(n, -1)
        labels[from_the_top] = np.argsort(np.argsort(peaks))[piece]
        return LevelSet(alpha, self.tau, len(peaks), float(is_inside.mean()), labels, self)

    def __repr__(self) -> str:
        return f"LevelSetFamily(tau={self.tau:.3g}, highest level {self.density.max():.3g})"


@dataclass(frozen=True, eq=False)
class LevelSet:
    """The set {f_tau ≥ alpha}.

    `labels` gives each row's component, 0 for the one with the highest peak and −1 outside.
    `mass` is the share of the rows inside.
    """

    alpha: float
    tau: float
    n_components: int
    mass: float
    labels: Ints
    family: LevelSetFamily = field(repr=False)

    def contains(self, points: Table) -> Bools:
        return self.family.density_at(points) >= self.alpha * LEVEL_ROUNDING

    def nearest_component(self, points: Table) -> Ints:
        """The label of the nearest row inside the set; −1 if there is none."""
        frame, query = self.family._frame, self.family._sample.query(points)
        labels = self.labels[frame.rows]
        if self.n_components < 2:
            return np.full(len(query), self.n_components - 1)
        nearest = KDTree(frame.data[labels >= 0]).query(frame.place(query).points)[1]
        return np.asarray(labels[labels >= 0][nearest], dtype=np.int64)

    def predict(self, points: Table) -> Ints:
        """The component of each point, or −1 outside the set."""
        return np.where(self.contains(points), self.nearest_component(points), -1)

    def __repr__(self) -> str:
        return (
            f"LevelSet(alpha={self.alpha:.3g}, tau={self.tau:.3g}, "
            f"n_components={self.n_components}, mass={self.mass:.2f})"
        )


def level_set_family(
    data: Table, *, tau: float | None = None, kind: str = "lens", beta: float | None = None
) -> LevelSetFamily:
    """Do the work of `level_set` once, for all levels.

    Examples
    --------
    >>> import ldtools as ld
    >>> family = ld.level_set_family([0, 1, 2, 10, 11, 12, 13], tau=2)
    >>> family.count_components([0.1, 0.2, 0.3])
    array([2, 1, 0])
    """
    tau = None if tau is None else check_positive("tau", tau)
    sample, cell = sample_and_cell(data, kind, beta)
    frame = Frame(sample.values)
    tau = tau or default_tau(frame)
    density = density_in_frame(frame, sample.values, cell, np.array(tau))
    # Equal heights go by position, so that the labels do not depend on the order of the rows.
    order = np.lexsort((*sample.values[frame.rows].T[::-1], -density[frame.rows]))
    sweep = partial(level_forest, *frame.place_data(), order, frame.length(tau))
    (links,) = run_chunks(
        lambda _, stop: sweep(stop), 1, "components", 1e-8 * sample.d * sample.n**2
    )
    return LevelSetFamily(tau, density, sample, cell, frame, frame.rows[order], frame.rows[links])


def level_set(
    data: Table,
    alpha: float,
    *,
    tau: float | None = None,
    kind: str = "lens",
    beta: float | None = None,
) -> LevelSet:
    """The set where the tau-approximation is at least alpha, with its connected components.

    Components are found among the rows inside the set, in any dimension. Two rows are joined
    when they lie within tau/2 of each other, or within tau with no row between them. So a gap
    narrower than tau/2, which is finer than the estimate can resolve, separates nothing.

    Parameters
    ----------
    alpha
        A height on the scale of the density. Above the peak, the set has no component.
    tau
        By default the 0.1 quantile of the distances between rows (0.2 on the line), or the
        quantile 500/n if that is lower.

    Examples
    --------
    >>> import ldtools as ld
    >>> faithful = ld.standardize(ld.datasets.old_faithful())
    >>> ld.level_set(faithful, 0.15)
    LevelSet(alpha=0.15, tau=0.327, n_components=2, mass=0.84)
    """
    alpha = check_positive("alpha", alpha)
    return level_set_family(data, tau=tau, kind=kind, beta=beta).at(alpha)
