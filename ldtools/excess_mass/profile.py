"""The least volume that holds k rows, as far as some fitted sets show it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ldtools._core.arguments import check_rng
from ldtools._core.input import as_sample
from ldtools._core.types import Floats, Seed, Table
from ldtools._core.work_limit import guarded
from ldtools.excess_mass._solvers.ladder import ladder
from ldtools.excess_mass._solvers.workspace import Workspace
from ldtools.excess_mass.convex import ExcessMassPolygon
from ldtools.excess_mass.ellipsoid import Ellipsoid

_ALL_COUNTS_UP_TO = 20
_MAX_FURTHER_COUNTS = 80


@guarded
def least_ellipses(data: Table, *, circles: bool = False, rng: Seed = 0) -> list[Ellipsoid]:
    """Search for the least ellipse that holds k rows, for up to 100 values of k at once.

    Each search starts from the sets for the counts beside it, so all of them together cost about as
    much as a few single searches. At any level, one of the sets is at or near the greatest excess
    mass.

    Parameters
    ----------
    data : array_like of shape (n, 2)
        The sample, in the plane.
    circles : bool, default False
        Whether to fit circles instead.
    rng : int or numpy.random.Generator, default 0
        The seed of the random numbers. With the default, every call gives the same result.

    Returns
    -------
    list of Ellipsoid
        The sets, from the one that holds 3 rows to the one that holds all. None is proved least.

    Raises
    ------
    TooMuchWorkError
        If the work would pass the limit in `ldtools.settings`.

    See Also
    --------
    least_volumes : Their areas, as a curve against k.
    min_volume_ellipsoid : A harder search, or an exact one, for a single k.

    References
    ----------
    Nolan, D. (1990). The excess-mass ellipsoid. Technical Report 216, Department of Statistics,
    University of California, Berkeley.

    Examples
    --------
    >>> import ldtools as ld
    >>> sets = ld.least_ellipses(ld.distributions.normal(2).sample(12, rng=0))
    >>> [round(12 * each.mass) for each in sets]
    [3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
    """
    sample = as_sample(data)
    if sample.d != 2:
        raise ValueError(f"Ellipses need data in the plane, not of shape {sample.values.shape}.")
    space, n = Workspace(sample, "euclidean" if circles else "robust"), sample.n
    further = np.linspace(min(_ALL_COUNTS_UP_TO, n), n, _MAX_FURTHER_COUNTS + 1).round()
    counts = sorted({*range(3, min(_ALL_COUNTS_UP_TO, n)), *further.astype(int).tolist()})
    return [
        Ellipsoid("search", False, space, oval) for oval in ladder(space, counts, check_rng(rng))
    ]


@guarded
def least_volumes(sets: Sequence[Ellipsoid | ExcessMassPolygon], *, magnify: bool = True) -> Floats:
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
    magnify : bool, default True
        Whether to magnify the sets at all. If not, each bounds its own count alone, and the other
        entries are NaN. A few sets, magnified, give a curve with a false tooth at each of them.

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
    if not magnify:
        volumes = np.append(0.0, np.full(len(fits[0].data), np.nan))
        counts = [round(fit.mass * len(fit.data)) for fit in fits]
        np.fmin.at(volumes, counts, [fit.volume for fit in fits])
        return volumes
    return np.append(0.0, np.min([fit._volumes_by_count for fit in fits], axis=0))
