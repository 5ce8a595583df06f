"""A study of the cube-root rate that grows as more samples are asked for."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ldtools._core.types import Floats
from ldtools.asymptotics.cube_root import ellipsoid_limit
from ldtools.distributions import Distribution
from ldtools.studies.cube_root import ellipsoid_errors
from ldtools.studies.rates import rms


class CubeRootSimulation:
    """Fits and draws that grow on demand. Each n has its own stream, so order changes nothing."""

    def __init__(
        self, distribution: Distribution, alpha: float, seed: int = 0, *, effort: float = 0.1
    ) -> None:
        self.limit = ellipsoid_limit(distribution, alpha)
        self._law, self._alpha, self._seed, self._effort = distribution, alpha, seed, effort
        self._draws = np.empty((0, len(self.limit.names)))
        self._limit_stream = np.random.default_rng(seed)
        self._streams: dict[int, np.random.Generator] = {}
        self._tables: dict[int, pd.DataFrame] = {}

    def errors(self, n: int, count: int) -> pd.DataFrame:
        """The first `count` rows of `ellipsoid_errors` for samples of n."""
        missing = count - len(self._tables.get(n, ()))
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
        """The first `count` draws from the limit law."""
        if count > len(self._draws):
            new = self.limit.sample(count - len(self._draws), self._limit_stream)
            self._draws = np.vstack([self._draws, new])
        return self._draws[:count]

    def typical_shift(self, count: int) -> float:
        """The root mean square length of the centre's error in `count` draws from the limit."""
        return rms(np.linalg.norm(self.limit_draws(count)[:, : self._law.d], axis=1))

    def rescaled_errors(self, n: int, count: int, exponent: float) -> Floats:
        """The centre's errors along the true axes, in radii, times n to the power `exponent`."""
        shifts = self.errors(n, count)[list(self.limit.names[: self._law.d])].to_numpy()
        return np.asarray(n**exponent * self._in_radii(shifts))

    def rescaled_limit(self, count: int) -> Floats:
        """The draws that `rescaled_errors` come to resemble when the exponent is 1/3."""
        return self._in_radii(self.limit_draws(count)[:, : self._law.d])

    def _in_radii(self, shifts: Floats) -> Floats:
        # Along the true axes, all coordinates have the same law, so they are pooled.
        return np.asarray(np.linalg.solve(self.limit.truth.root, shifts.T), dtype=float).ravel()
