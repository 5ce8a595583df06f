"""The least volume that holds k rows, as far as some fitted sets show it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ldtools._core.types import Floats
from ldtools.excess_mass.convex import ExcessMassPolygon
from ldtools.excess_mass.ellipsoid import Ellipsoid


def least_volumes(sets: Sequence[Ellipsoid | ExcessMassPolygon]) -> Floats:
    """For k from 0 to n, the least volume that holds k rows among magnified copies of the sets.

    A polygon's copy is trimmed to the hull of its rows. The result bounds the true least
    volume from above, and meets it at each optimal set's own k.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.least_volumes([ld.excess_mass_sphere([0, 1, 2, 6], 0.1)]).round(6)
    array([ 0.,  2.,  2.,  2., 10.])
    """
    fits = sets if isinstance(sets, list | tuple) else []
    if not fits or not all(
        isinstance(fit, Ellipsoid | ExcessMassPolygon) and np.array_equal(fit.data, fits[0].data)
        for fit in fits
    ):
        raise ValueError("sets must be a list of ellipsoids or polygons fitted to the same data.")
    return np.append(0.0, np.min([fit._volumes_by_count for fit in fits], axis=0))
