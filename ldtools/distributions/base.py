"""What every distribution offers."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from ldtools._core.arguments import (
    check_choice,
    check_integer,
    check_positives,
    check_rng,
    check_share,
)
from ldtools._core.cells import Cell, as_cell
from ldtools._core.landscape import Landscape
from ldtools._core.types import Floats, Seed, Table
from ldtools._core.wording import counted
from ldtools.depth.density import density_from_depth
from ldtools.distributions._quadrature import population_depth
from ldtools.distributions._true_depth import least_mass, true_region


class Distribution(Landscape):
    """A law in `d` dimensions. On the line, samples, gradients and modes have no column axis.

    Attributes
    ----------
    name
        A title for plots.
    source
        The call that makes this law, as found under `ldtools.distributions`.
    bounds
        The lower and upper corner, shape (2, d), of a box that holds nearly all the mass.
    """

    name: str
    source: str
    bounds: Floats

    @abstractmethod
    def _sample(self, n: int, random: np.random.Generator) -> Floats: ...

    @abstractmethod
    def _modes(self) -> Floats: ...

    def _cdf(self, x: Floats) -> Floats:
        """On the line only; elementwise."""
        raise NotImplementedError

    def _knots(self) -> Floats:
        """On the line only: points between which the density is smooth and varies little."""
        raise NotImplementedError

    def _beyond(self, normals: Floats, offsets: Floats) -> Floats:
        """P(normal · X ≥ offset) for each unit normal. A law in the plane must supply its own."""
        below = self._cdf(normals[:, 0] * offsets)
        return np.asarray(np.where(normals[:, 0] < 0, below, 1 - below))

    def _depth(self, points: Floats) -> Floats:
        if self.d > 2:
            raise ValueError("Beyond the plane, only an elliptical law's depth is known.")
        if self.d == 2:
            return least_mass(self._beyond, points)
        up = np.ones_like(points)
        return np.minimum(self._beyond(up, points[:, 0]), self._beyond(-up, -points[:, 0]))

    def _elliptical(self) -> tuple[Floats, Floats] | None:
        """A centre c and a symmetric L, if the density at c + L z falls with |z| alone."""
        return None

    def _pdf_around(self, points: Floats, offsets: Floats) -> Floats:
        """The density at every point plus every offset."""
        return self._pdf((points[:, None] + offsets).reshape(-1, self.d)).reshape(len(points), -1)

    def sample(self, n: int, rng: Seed = None) -> Floats:
        """Draw n independent points."""
        return self._as_rows(self._sample(check_integer("n", n), check_rng(rng)))

    @property
    def modes(self) -> Floats:
        """The strict local maxima of the density, highest first."""
        return self._as_rows(self._modes().copy())

    @property
    def saddles(self) -> Floats:
        """The passes between modes, highest first. On the line, the floors of the valleys."""
        return self._as_rows(self._saddles())

    def _saddles(self) -> Floats:
        return np.empty((0, self.d))

    def depth(self, points: Table) -> Floats:
        """The halfspace depth: the least probability of a closed halfspace that holds each point.

        Examples
        --------
        >>> import ldtools as ld
        >>> ld.distributions.cauchy(2).depth([[0, 0], [0, 1]])
        array([0.5 , 0.25])
        """
        return self._depth(self._query(points))

    def depth_region(self, level: float) -> Floats:
        """The vertices of {depth ≥ level}, as for `ldtools.halfspace_region`."""
        if self.d > 2:
            raise ValueError(
                f"Regions are found on the line and in the plane, not for d = {self.d}."
            )
        return true_region(self._beyond, self.d, check_share("level", level))

    def local_depth(
        self,
        points: Table,
        *,
        tau: ArrayLike,
        kind: str = "lens",
        beta: float | None = None,
        precision: str = "fine",
    ) -> Floats:
        """The population value of `ldtools.local_depth`, by quadrature on the line or plane.

        `precision="picture"` takes fewer nodes: enough to draw with.
        """
        taus = check_positives("tau", tau, allow_inf=True)
        return self._local_depth(points, as_cell(kind, self.d, beta), taus, precision)

    def depth_density(
        self,
        points: Table,
        *,
        tau: ArrayLike,
        kind: str = "lens",
        beta: float | None = None,
        precision: str = "fine",
    ) -> Floats:
        """The population tau-approximation: what `ldtools.depth_density` gives as n → ∞.

        Examples
        --------
        >>> import ldtools as ld
        >>> ld.distributions.normal().depth_density([0], tau=[2, 0.5, 0.01]).round(4)
        array([[0.2979],
               [0.3908],
               [0.3989]])
        """
        taus, cell = check_positives("tau", tau), as_cell(kind, self.d, beta)
        return density_from_depth(self._local_depth(points, cell, taus, precision), cell, taus)

    def _local_depth(self, points: Table, cell: Cell, taus: Floats, precision: str) -> Floats:
        is_fine = check_choice("precision", precision, ("fine", "picture")) == "fine"
        query = self._query(points)
        depths = [population_depth(self, query, cell, float(tau), is_fine) for tau in taus.ravel()]
        return np.reshape(depths, (*taus.shape, len(query)))

    def __repr__(self) -> str:
        return f"<{self.name}: a distribution in {counted(self.d, 'dimension')}>"
