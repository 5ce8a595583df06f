"""The least volume that holds k rows, as far as some fitted sets show it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ldtools._core.types import Floats
from ldtools.excess_mass.convex import ExcessMassPolygon
from ldtools.excess_mass.ellipsoid import Ellipsoid


def least_volumes(sets: Sequence[Ellipsoid | ExcessMassPolygon]) -> Floats:
    """Bound the least volume that holds k rows, for every k, from sets already fitted.

    Each set is scaled about its centre until it holds k rows, and V(k) is the least of those
    volumes. A scaled polygon is trimmed to the hull of its rows. Then

        k/n − alpha · V(k)

    shows how the excess mass depends on k. V(k) is an upper bound on the true least volume, and
    equals it at the k of each set that is optimal.

    Parameters
    ----------
    sets : list of Ellipsoid or ExcessMassPolygon
        Sets fitted to the same data, for example at several levels.

    Returns
    -------
    ndarray of shape (n + 1,)
        V(k) for k from 0 to n.

    See Also
    --------
    least_lengths : The exact values on the line.
    min_volume_ellipsoid : The smallest ellipsoid for one k.

    References
    ----------
    Nolan, D. (1990). The excess-mass ellipsoid. Technical Report 216, Department of Statistics,
    University of California, Berkeley.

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
