"""Each point's own direction, S⁻¹(x − m), which a fixed set misses in many columns.

Along it the point lies at its Mahalanobis distance. A tail fitted to that one direction would be
too noisy so far out, so it gets the law that best fits the excesses of all the fixed directions.
That law may not end, since in many columns every row lies beyond the reach of the projections.
"""

from collections.abc import Sequence

import numpy as np

from ldtools._core.types import Floats
from ldtools._core.whitening import INNER_SHARE, covariance_root
from ldtools.halfspace import _pareto


class OwnDirection:
    """The survival beyond a point in its own direction, as a share of k/n."""

    def __init__(
        self, rows: Floats, whitening: Floats, threshold: float, unit: float, counts: Floats
    ) -> None:
        self._rows, self._whitening, self._threshold = rows, whitening, threshold
        self._gamma, scale = _pareto.likeliest_without_end(counts)
        self._scale = scale * unit
        # The rows are offsets from a deep point. A mean is less noisy, once far rows are drawn in.
        radii = np.linalg.norm(rows @ whitening.T, axis=1) + 1e-150
        shares = np.minimum(1, np.quantile(radii, INNER_SHARE) / radii)
        self._center = shares @ rows / len(rows)

    def distances(self, offsets: Floats) -> Floats:
        return np.asarray(np.hypot.reduce((offsets - self._center) @ self._whitening.T, axis=1))

    def left_out_distances(self) -> Floats:
        """Each row's distance from the others alone, by Sherman and Morrison's formula."""
        distances, n = self.distances(self._rows), len(self._rows)
        drawn_in = np.minimum(distances, np.quantile(distances, INNER_SHARE))
        return np.asarray(distances * np.sqrt(n / np.maximum(n - 1 - drawn_in**2, 1)))

    def log_survival(self, distances: Floats) -> Floats:
        excesses = np.maximum(distances - self._threshold, 0) / self._scale
        return np.asarray(-np.log1p(self._gamma * excesses) / self._gamma)


def shrunk_whitenings(whitenings: Sequence[Floats], sizes: Sequence[int]) -> list[Floats]:
    """Move each class's shape towards the pooled one, as far as noise explains their difference.

    The share is the oracle approximating shrinkage of Chen, Wiesel, Eldar and Hero (2010), taken
    where the pooled covariance is the identity. Each class keeps its size.
    """
    roots, d = [np.linalg.inv(each) for each in whitenings], len(whitenings[0])
    stacked = np.hstack([root * size**0.5 for root, size in zip(roots, sizes, strict=True)])
    pooled, shrunk = covariance_root(stacked.T), []
    for root, size in zip(roots, sizes, strict=True):
        axes, spreads, _ = np.linalg.svd(np.linalg.solve(pooled, root))
        variances = spreads**2 / np.mean(spreads**2)
        noise = (np.sum(variances**2) + d**2) / size
        share = noise / max(d * variances.var(), noise)
        spreads = np.sqrt((variances + share * (1 - variances)) * np.mean(spreads**2))
        # Triangular, like any whitening, so that the directions do not depend on the axes' signs.
        shrunk.append(np.linalg.inv(covariance_root((pooled @ axes * spreads).T) * d**0.5))
    return shrunk
