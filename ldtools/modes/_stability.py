"""How a clustering is made again from half of its rows, and how much of each cluster returns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from ldtools._core.cloud import Cloud
from ldtools._core.landscape import Landscape
from ldtools._core.runner import with_progress
from ldtools._core.settings import settings
from ldtools._core.types import Floats, Ints
from ldtools._core.warn import silenced
from ldtools.modes.kernel_density import KernelDensity, kernel_density
from ldtools.modes.tau_approximation import TauApproximation, tau_approximation

MIN_ROWS = 20


@dataclass(frozen=True, eq=False)
class Refit:
    """A call to repeat on half of the rows. It holds no closure, so that it pickles.

    `options` are passed as they are, and `counts`, which are numbers of rows, are halved.
    `density` is the rows' own heights, or else makes an estimate from the half. `then` turns a
    tree into clusters. `source` holds the rows if the result describes draws in their place.
    """

    method: Callable[..., Any]
    options: dict[str, Any] = field(default_factory=dict)
    counts: dict[str, int | None] = field(default_factory=dict)
    density: Floats | Callable[[Floats], Landscape] | None = None
    then: Callable[[Any], Any] | None = None
    source: Cloud | None = None

    def with_density(self, density: object, cloud: Cloud, heights: Floats) -> Refit:
        """An estimate from these same rows is made again. Any other heights stay with the rows."""
        if isinstance(density, KernelDensity) and _is_of(density, cloud):
            return replace(self, density=partial(kernel_density, bandwidth=density.bandwidth))
        if isinstance(density, TauApproximation) and _is_of(density, cloud):
            return replace(self, density=partial(tau_approximation, **density._options))
        return replace(self, density=heights.copy())

    def labels(self, data: Floats, half: Ints) -> Ints:
        rows, options = data[half], dict(self.options)
        options |= {name: max(1, int(count) // 2) for name, count in self.counts.items() if count}
        if self.density is not None:
            options["density"] = (
                self.density(rows) if callable(self.density) else self.density[half]
            )
        with silenced(), settings(progress=False):
            result = self.method(rows, **options)
            result = result if self.then is None else self.then(result)
        return np.asarray(result.labels if self.source is None else result.predict(rows))


def _is_of(estimate: Landscape, cloud: Cloud) -> bool:
    return estimate._data is not None and np.array_equal(
        Cloud(estimate._data).frame.data, cloud.frame.data
    )


def mean_overlaps(
    refit: Refit,
    cloud: Cloud,
    labels: Ints,
    n_clusters: int,
    subsamples: int,
    random: np.random.Generator,
) -> Floats:
    """Each cluster's best Jaccard overlap, averaged over the halves that hold any of its rows."""
    if cloud.sample.n < MIN_ROWS:
        raise ValueError(
            f"Stability clusters halves of the data, so it needs at least {MIN_ROWS} rows, but "
            f"there are {cloud.sample.n}."
        )
    totals, counts = np.zeros(n_clusters), np.zeros(n_clusters)
    halves: list[Ints] = []
    for _ in with_progress(range(subsamples), subsamples, "stability"):
        # Both halves of a shuffle are used, so that no cluster goes unseen. Shuffling the sorted
        # rows makes the answer the same for any order of the data.
        halves = halves or np.array_split(random.permutation(cloud.frame.rows), 2)
        half = halves.pop()
        try:
            again = refit.labels(cloud.sample.values, half)
        except ValueError as error:
            error.add_note(f"This came from clustering half of the data, {len(half):,} rows.")
            raise
        overlaps = best_overlaps(labels[half], again, n_clusters)
        totals, counts = totals + overlaps, counts + (overlaps > 0)
    return totals / np.where(counts > 0, counts, np.nan)


def best_overlaps(labels: Ints, others: Ints, n_clusters: int) -> Floats:
    """For each cluster C, the greatest |C ∩ D| / |C ∪ D| over the other clusters D."""
    table = coo_array((np.ones(len(labels)), (labels, others)))
    table.sum_duplicates()
    unions = np.bincount(labels)[table.row] + np.bincount(others)[table.col] - table.data
    best = np.zeros(n_clusters)
    np.maximum.at(best, table.row, table.data / unions)
    return best
