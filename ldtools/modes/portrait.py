"""The whole gradient flow at a glance: its modes, its saddles and the borders of its basins."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import gaussian_filter
from scipy.spatial import KDTree

from ldtools._core.arguments import check_integer
from ldtools._core.input import as_points, as_sample
from ldtools._core.landscape import Landscape
from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.types import Floats, Ints, Table
from ldtools._core.work_limit import guarded
from ldtools.modes._terrains import LineTerrain, Pass, PlaneTerrain, distinct

_BLUR_IN_TAUS = 0.2
_LEAST_BLUR_IN_CELLS = 0.6


@guarded
@dataclass(frozen=True, eq=False)
class PhasePortrait:
    """The flow x′ = ∇f(x) in a box, as returned by `phase_portrait`.

    Attributes
    ----------
    starts : ndarray of shape (m, d)
        The starting points.
    labels : ndarray of int, shape (m,)
        The index in `modes` that each start flows to, or −1 on flat ground.
    modes : ndarray of shape (n_modes, d)
        The modes that a start reaches, highest first.
    bounds : ndarray of shape (2, d)
        The lower and the upper corner of the box.
    """

    starts: Floats
    labels: Ints
    modes: Floats
    bounds: Floats
    _cell: Floats
    _terrain: LineTerrain | PlaneTerrain

    def _in_cells(self, points: Table) -> Floats:
        inside = as_points(points, len(self._cell)).clip(*self.bounds)
        return np.asarray((inside - self.bounds[0]) / self._cell)

    def _in_units(self, cells: Floats) -> Floats:
        return np.asarray(self.bounds[0] + cells * self._cell)

    def pdf(self, points: Table) -> Floats:
        """Evaluate the smooth surface that the flow climbs.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points. One outside the box is moved to its edge, here and in the other methods.

        Returns
        -------
        ndarray of shape (m,)
            The height at each point.
        """
        return self._terrain.height(self._in_cells(points))

    @cached_property
    def paths(self) -> list[Floats]:
        """For each start, the curve that it follows, of shape (steps, d)."""
        return self.paths_from(self.starts)

    def paths_from(self, points: Table) -> list[Floats]:
        """Follow the flow from new points.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.

        Returns
        -------
        list of ndarray of shape (steps, d)
            The curve from each point to where it comes to rest.
        """
        return [self._in_units(self._terrain.path(start)) for start in self._in_cells(points)]

    def predict(self, points: Table) -> Ints:
        """Give the basin that each point lies in.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.

        Returns
        -------
        ndarray of int, shape (m,)
            The index in `modes` that each point flows to, or −1 if it reaches none of them.
        """
        return self._basins(self._in_cells(points))

    def _basins(self, cells: Floats) -> Ints:
        if not len(self.modes):
            return np.full(len(cells), -1)
        modes = KDTree(self._in_cells(self.modes))
        distances, nearest = nearest_neighbours(modes, self._terrain.ends(cells), 1)
        return np.where(distances < 1.5, nearest, -1)[:, 0]

    @cached_property
    def _passes(self) -> list[Pass]:
        passes = self._terrain.passes() if len(self.modes) > 1 else []
        if not passes:
            return []
        sides = self._basins(np.vstack([each.uphill for each in passes])).reshape(-1, 2)
        is_border = (sides >= 0).all(axis=1) & (sides[:, 0] != sides[:, 1])
        return [passes[place] for place in np.flatnonzero(is_border)]

    @property
    def saddles(self) -> Floats:
        """The saddles between the modes, of shape (m, d). On the line they are the minima."""
        places = [each.place for each in self._passes]
        return self._in_units(np.reshape(places, (-1, len(self._cell))))

    @cached_property
    def separatrices(self) -> list[Floats]:
        """For each saddle, the curve that flows into it and so divides two basins."""
        curves = []
        for each in self._passes:
            first, second = (self._terrain.path(start, downhill=True) for start in each.downhill)
            curves.append(self._in_units(np.vstack([first[::-1], each.place, second])))
        return curves

    def __repr__(self) -> str:
        return f"PhasePortrait(n_modes={len(self.modes)}, n_saddles={len(self.saddles)})"


@guarded
def phase_portrait(
    density: Landscape, starts: Table, bounds: Table, *, size: int | None = None
) -> PhasePortrait:
    """Trace the gradient flow of a density on the line or in the plane, fast enough to draw live.

    The density is evaluated on a grid, and the flow x′ = ∇f(x) is followed on a smooth surface
    through those heights. A sample's tau-approximation is a step function, which has no gradient,
    so it is first blurred by a normal kernel with a standard deviation of tau/5.

    Parameters
    ----------
    density : Distribution, KernelDensity or TauApproximation
        The density to climb, in one or two dimensions.
    starts : array_like of shape (m, d)
        The starting points, such as the sample. Only the modes that they reach are listed.
    bounds : array_like of shape (2,) or (2, 2)
        The ends of an interval, or the lower and then the upper corner of a box round the starts.
    size : int, optional
        The number of nodes along each side. The default is 600 on the line and 64 in the plane.
        Features narrower than about two cells are lost.

    Returns
    -------
    PhasePortrait
        The `modes`, `saddles` and `separatrices`, and the `labels` and `paths` of the starts.

    See Also
    --------
    gradient_flow : Paths on the density itself, with no grid, in any dimension.
    ldtools.plot.phase_portrait : A picture of the result.

    References
    ----------
    Verdinelli, I. and Wasserman, L. (2018). Analysis of a mode clustering diagram. Electronic
    Journal of Statistics 12, 4288–4312.

    Examples
    --------
    >>> import ldtools as ld
    >>> law = ld.distributions.bimodal()
    >>> ld.phase_portrait(law, law.sample(50, rng=0), law.bounds)
    PhasePortrait(n_modes=2, n_saddles=1)
    """
    if not isinstance(density, Landscape) or density.d > 2:
        raise ValueError(
            "density must be a distribution, ldtools.kernel_density(data) or "
            "ldtools.tau_approximation(data), in one or two dimensions."
        )
    d, box = density.d, as_sample(bounds).values
    if box.shape != (2, d) or not (box[0] < box[1]).all():
        raise ValueError(f"bounds must be a lower and an upper corner, not {bounds!r}.")
    size = (600 if d == 1 else 64) if size is None else check_integer("size", size, least=4)
    cell, points = (box[1] - box[0]) / (size - 1), density._query(starts)
    nodes = np.stack(np.meshgrid(*np.linspace(box[0], box[1], size).T), axis=-1).reshape(-1, d)
    heights = density._pdf(nodes).reshape((size,) * d)
    if not density._is_smooth:
        blur = np.clip(_BLUR_IN_TAUS * density.detail / cell, _LEAST_BLUR_IN_CELLS, size / 8)
        heights = gaussian_filter(heights, blur[::-1], mode="nearest")
    terrain = LineTerrain(heights) if d == 1 else PlaneTerrain(heights, cell)

    ends = terrain.ends((points.clip(*box) - box[0]) / cell)
    is_top = terrain.is_summit(ends)
    labels, tops = np.full(len(points), -1), ends[is_top]
    labels[is_top], highest = distinct(tops, terrain.height(tops))
    return PhasePortrait(points, labels, box[0] + tops[highest] * cell, box, cell, terrain)
