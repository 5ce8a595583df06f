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
from ldtools._core.work_limit import guarded
from ldtools.depth.density import density_from_depth
from ldtools.distributions._quadrature import population_depth
from ldtools.distributions._true_depth import least_mass, true_region


@guarded
class Distribution(Landscape):
    """A probability law whose density, modes and depths are known.

    The functions of `ldtools.distributions` make them. On the line, samples, gradients and
    modes are flat arrays.

    Attributes
    ----------
    name : str
        A title for plots.
    source : str
        The call that makes this law, as found under `ldtools.distributions`.
    bounds : ndarray of shape (2, d)
        The lower and upper corners of a box that holds most of the mass, for plots.
    d : int
        The number of dimensions.
    detail : float
        The width of the narrowest feature, which sets the steps of `gradient_flow`.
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
        """Draw independent points from the law.

        Parameters
        ----------
        n : int
            The number of points.
        rng : int or numpy.random.Generator, optional
            The seed of the random numbers. Without one, every call gives new draws.

        Returns
        -------
        ndarray of shape (n, d)
            The points. On the line the shape is (n,).
        """
        return self._as_rows(self._sample(check_integer("n", n), check_rng(rng)))

    @property
    def modes(self) -> Floats:
        """The strict local maxima of the density, highest first."""
        return self._as_rows(self._modes().copy())

    @property
    def saddles(self) -> Floats:
        """The saddle points between modes, highest first. On the line, they are the minima."""
        return self._as_rows(self._saddles())

    def _saddles(self) -> Floats:
        return np.empty((0, self.d))

    def depth(self, points: Table) -> Floats:
        """Evaluate the true halfspace depth.

            D(x) = inf {P(H) : H is a closed halfspace that holds x}

        In more than two dimensions it is available only for a single normal or t law.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.

        Returns
        -------
        ndarray of shape (m,)
            The depth of each point, from 0 to 1/2.

        See Also
        --------
        ldtools.halfspace_depth : The depth in a sample.

        Examples
        --------
        >>> import ldtools as ld
        >>> ld.distributions.cauchy(2).depth([[0, 0], [0, 1]])
        array([0.5 , 0.25])
        """
        return self._depth(self._query(points))

    def depth_region(self, level: float) -> Floats:
        """Find the region where the true halfspace depth reaches a level.

        The law must be on the line or in the plane. In the plane, the region is approximated by
        a polygon bounded in 360 directions.

        Parameters
        ----------
        level : float
            The least depth, strictly between 0 and 1.

        Returns
        -------
        ndarray of shape (n_vertices, d)
            The vertices of {depth ≥ level}, or its two ends on the line. There are none if no
            point is that deep.

        See Also
        --------
        ldtools.halfspace_region : The region in a sample.
        """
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
        """Evaluate the true local depth, on the line or in the plane.

        For k independent draws from the law,

            LD(x, tau) = P(their cell holds x and has size ≤ tau)

        It is computed by quadrature. Simplices are measured by their longest edge.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.
        tau : float or sequence of float
            The largest size of a cell. `inf` gives global depth. A sequence of t values adds a
            leading axis to the result.
        kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
            The kind of cell, as defined in `ldtools.local_depth`.
        beta : float, optional
            The shape of the cell for `kind="skeleton"`, at least 1.
        precision : {"fine", "picture"}, default "fine"
            The accuracy of the quadrature. "picture" is faster, and is accurate enough for a
            plot.

        Returns
        -------
        ndarray of shape (m,) or (t, m)
            The depth of each point.

        See Also
        --------
        ldtools.local_depth : The depth in a sample, and the kinds of cell.

        Examples
        --------
        >>> import ldtools as ld
        >>> ld.distributions.normal().local_depth([0], tau=float("inf")).round(4)
        array([0.5])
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
        """Evaluate the true tau-approximation, on the line or in the plane.

            f_tau(x) = (LD(x, tau) / (Λ tau^(k d)))^(1/k)

        This is what `ldtools.depth_density` tends to as n → ∞ at a fixed tau. Its difference
        from `pdf` is the bias due to tau.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.
        tau : float or sequence of float
            The largest size of a cell. It must be finite. A sequence of t values adds a leading
            axis to the result.
        kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
            The kind of cell, as defined in `ldtools.local_depth`.
        beta : float, optional
            The shape of the cell for `kind="skeleton"`, at least 1.
        precision : {"fine", "picture"}, default "fine"
            The accuracy of the quadrature. "picture" is faster, and is accurate enough for a
            plot.

        Returns
        -------
        ndarray of shape (m,) or (t, m)
            The tau-approximation at each point.

        See Also
        --------
        ldtools.depth_density : The estimate from a sample.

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
