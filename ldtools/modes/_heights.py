"""The heights that a method ranks the rows by: a kernel estimate, or the user's own."""

import numpy as np

from ldtools._core.cloud import Cloud
from ldtools._core.input import as_floats
from ldtools._core.landscape import Landscape
from ldtools._core.types import Floats, Table


def heights_of_sites(cloud: Cloud, density: Table | Landscape) -> Floats:
    """One height for each distinct row; where copies were given several, the greatest."""
    sample = cloud.sample
    if isinstance(density, Landscape):
        if density.d != sample.d:
            raise ValueError(
                f"density is in {density.d} dimension(s), and data has shape "
                f"{sample.values.shape}; rows are points."
            )
        return density._pdf(density._in_own_order(sample)[cloud.row_of])
    given = np.ma.filled(np.ma.array(density).astype(object), np.nan)
    if np.squeeze(given).shape != (sample.n,):
        raise ValueError(
            f"density must hold one value for each of the {sample.n} rows, or be a distribution "
            f"or an estimate; it has shape {given.shape}."
        )
    values = as_floats(given.ravel())
    bad = np.flatnonzero(~(np.isfinite(values) & (values >= 0)))
    if len(bad):
        raise ValueError(
            f"density must be finite and not negative, but row {bad[0]} holds "
            f"{given.ravel()[bad[0]]!r}. Pass densities, not their logarithms."
        )
    heights = np.zeros(len(cloud.sites))
    np.maximum.at(heights, cloud.site_of, values)
    return heights
