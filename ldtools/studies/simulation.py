"""A study of the cube-root rate that grows as more samples are asked for."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ldtools._core.arguments import check_integer
from ldtools._core.types import Floats
from ldtools.asymptotics.cube_root import ellipsoid_limit
from ldtools.distributions import Distribution
from ldtools.studies.cube_root import ellipsoid_errors
from ldtools.studies.rates import rms


class CubeRootSimulation:
    """A simulation of the excess-mass ellipsoid's errors that can be extended step by step.

    It keeps the fits and the draws from the limit law that it has made, so asking for more computes
    only the new ones. Each sample size has a random stream of its own, so the order of the calls
    changes no result.

    Parameters
    ----------
    distribution : Distribution
        A law with elliptical contours round a single mode, such as
        `ldtools.distributions.normal(2)`.
    alpha : float
        The level, as a height of the density below its peak.
    seed : int, default 0
        The seed of the draws from the limit. Samples of size n use `seed + n`.
    effort : float, default 0.1
        The effort of the search in `ldtools.excess_mass_ellipsoid`, which scales its time.

    Attributes
    ----------
    limit : CubeRootLimit
        The limit law of n^(1/3) times the errors. Its `truth` is the true ellipsoid.

    See Also
    --------
    ellipsoid_errors : The same study in one call, for several sizes and methods.

    Examples
    --------
    >>> import ldtools as ld
    >>> simulation = ld.studies.CubeRootSimulation(ld.distributions.normal(2), 0.1)
    >>> first = simulation.errors(n=50, count=2)
    >>> simulation.errors(n=50, count=3)[:2].equals(first)
    True
    """

    def __init__(
        self, distribution: Distribution, alpha: float, seed: int = 0, *, effort: float = 0.1
    ) -> None:
        self.limit = ellipsoid_limit(distribution, alpha)
        self._law, self._alpha, self._seed, self._effort = distribution, alpha, seed, effort
        self._draws = np.empty((0, len(self.limit.names)))
        self._limit_stream = np.random.default_rng(seed)
        self._streams: dict[int, np.random.Generator] = {}
        self._tables: dict[int, pd.DataFrame] = {}

    def resume(self, errors: pd.DataFrame, draws: Floats) -> None:
        """Go on from the results of an earlier simulation that had the same arguments.

        Parameters
        ----------
        errors : DataFrame
            Tables from its `errors`, for one or more sizes, one below another.
        draws : ndarray
            The result of its `limit_draws`.
        """
        for n in map(int, errors["n"].unique()):
            self._tables[n] = errors[errors["n"] == n].reset_index(drop=True)
            self._streams[n] = np.random.default_rng(self._seed + n)
            self._streams[n].spawn(len(self._tables[n]))
        self._draws, self._limit_stream = draws, np.random.default_rng(self._seed)
        self._limit_stream.spawn(len(draws))

    def errors(self, n: int, count: int) -> pd.DataFrame:
        """Give the errors of the fits to the first samples of one size.

        Parameters
        ----------
        n : int
            The sample size.
        count : int
            The number of samples, at least 1.

        Returns
        -------
        DataFrame
            One row for each sample, with the columns of `ellipsoid_errors`.
        """
        missing = check_integer("count", count) - len(self._tables.get(n, ()))
        if missing > 0:
            new = ellipsoid_errors(
                self._law,
                self._alpha,
                n=n,
                methods=["search"],
                effort=self._effort,
                replicates=missing,
                rng=self._streams.setdefault(n, np.random.default_rng(self._seed + n)),
            )
            table = pd.concat([self._tables.get(n), new], ignore_index=True)
            self._tables[n] = table.assign(replicate=table.index)
        return self._tables[n][:count]

    def limit_draws(self, count: int) -> Floats:
        """Give the first draws from the limit law.

        Parameters
        ----------
        count : int
            The number of draws.

        Returns
        -------
        ndarray
            One draw in each row, with a column for each of `limit.names`.
        """
        if count > len(self._draws):
            new = self.limit.sample(count - len(self._draws), self._limit_stream)
            self._draws = np.vstack([self._draws, new])
        return self._draws[:count]

    def typical_shift(self, count: int) -> float:
        """Estimate the size of the centre's error under the limit law.

        Parameters
        ----------
        count : int
            The number of draws from the limit to use.

        Returns
        -------
        float
            The root mean square length of the centre's part of the draws. For large n, the centre
            of a fit is off by about this times n^(−1/3).
        """
        return rms(np.linalg.norm(self.limit_draws(count)[:, : self._law.d], axis=1))

    def rescaled_errors(self, n: int, count: int, exponent: float) -> Floats:
        """Give the errors of the fitted centres, multiplied by a power of n.

        The errors are measured in radii, that is, in coordinates that make the true ellipsoid the
        unit ball. Every coordinate then has the same limit law, so they are pooled.

        Parameters
        ----------
        n : int
            The sample size.
        count : int
            The number of samples.
        exponent : float
            The power of n by which the errors are multiplied.

        Returns
        -------
        ndarray of shape (count * d,)
            The first coordinate of every error, then the second, and so on.
        """
        shifts = self.errors(n, count)[list(self.limit.names[: self._law.d])].to_numpy()
        return np.asarray(n**exponent * self._in_radii(shifts))

    def rescaled_limit(self, count: int) -> Floats:
        """Give draws from the law that `rescaled_errors` approaches when the exponent is 1/3.

        Parameters
        ----------
        count : int
            The number of draws from the limit to use.

        Returns
        -------
        ndarray of shape (count * d,)
            The centre's coordinates in those draws, in radii, pooled as in `rescaled_errors`.
        """
        return self._in_radii(self.limit_draws(count)[:, : self._law.d])

    def _in_radii(self, shifts: Floats) -> Floats:
        # Along the true axes, all coordinates have the same law, so they are pooled.
        return np.asarray(np.linalg.solve(self.limit.truth.root, shifts.T), dtype=float).ravel()
