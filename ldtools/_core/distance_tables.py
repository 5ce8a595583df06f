"""Notices a table of distances that was given in place of points."""

import numpy as np

from ldtools._core.input import Sample
from ldtools._core.warn import warn

# A flaw below this share of a typical distance is rounding, even in single precision.
ROUNDING_FLAW = 1e-6


def warn_if_distances(sample: Sample) -> None:
    """Warn of points that look like a table of distances. Two points can do so by chance."""
    table = sample.values
    if sample.n != sample.d or sample.n < 3 or not table.any():
        return
    rounding = ROUNDING_FLAW * table.max()
    if max(np.abs(table.diagonal()).max(), -table.min(), np.abs(table - table.T).max()) <= rounding:
        warn(
            "data is square and symmetric with a zero diagonal, like a table of distances, but its "
            "rows are being taken as points. local_depth, tau_quantile and depth_clustering take "
            "distances with metric='precomputed'.",
            UserWarning,
        )
