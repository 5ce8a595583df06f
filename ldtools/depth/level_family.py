"""The level sets at one tau, and what can be asked of each."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ldtools._core.arguments import check_level, check_positives, check_rows_for, check_share
from ldtools._core.cells import Cell
from ldtools._core.cloud import Cloud
from ldtools._core.frame import Frame
from ldtools._core.input import Sample
from ldtools._core.ties import ModeWarning, spread_ties
from ldtools._core.types import Bools, Floats, Ints, Table
from ldtools._core.warn import warn
from ldtools._core.work_limit import guarded
from ldtools.depth._integrals import Estimate, volume_above
from ldtools.depth._left_out import left_out_density, level_holding, share_reaching
from ldtools.depth._level_margin import Probes, margin, probe
from ldtools.depth._outlines import outlines
from ldtools.depth.density import density_in_frame
from ldtools.depth.level_bounds import LevelSetBounds
from ldtools.depth.polygon import Polygon
from ldtools.examination import Examination

# A level copied from a density keeps that point when the data are rescaled.
LEVEL_ROUNDING = 1 - 1e-13
_MAX_LOSS_TO_ROUNDING = 0.05
_MAX_CONFIDENCE = 0.99


@guarded
@dataclass(frozen=True, eq=False)
class LevelSetFamily:
    """All the level sets at one tau, as returned by `level_set_family`.

    Attributes
    ----------
    tau : float
        The largest size of a cell.
    density : ndarray of shape (n,)
        The tau-approximation at the rows of the data.
    """

    tau: float
    density: Floats
    _sample: Sample
    _cell: Cell
    _frame: Frame
    _order: Ints
    _links: Ints

    @property
    def data(self) -> Floats:
        """The sample, as an array of shape (n, d)."""
        return self._sample.values

    @cached_property
    def left_out_density(self) -> Floats:
        """At each row, the tau-approximation of the other rows: the height of a new row there."""
        rows = np.arange(len(self.density))
        return left_out_density(self._frame, self._cell, self.tau, self.density, rows)

    @cached_property
    def _probes(self) -> Probes:
        return probe(self._frame, self._cell, self.tau)

    def probability_at(self, alpha: ArrayLike) -> Floats:
        """Estimate the share of new rows that the level set at each level holds.

        Parameters
        ----------
        alpha : float or sequence of float
            The levels, as positive heights on the scale of the density.

        Returns
        -------
        ndarray
            The share of the rows whose `left_out_density` reaches the level, in the shape of
            `alpha`.
        """
        levels = check_positives("alpha", alpha) * LEVEL_ROUNDING
        return share_reaching(self.left_out_density, levels)

    def alpha_for(self, probability: ArrayLike) -> Floats:
        """Find the level whose set holds a given share of new rows.

        Parameters
        ----------
        probability : float or sequence of float
            The shares p, strictly between 0 and 1.

        Returns
        -------
        ndarray
            The ⌊(1 − p)(n + 1)⌋-th least `left_out_density`, in the shape of `probability`. It is
            0 where no positive level holds that share, because tau or the sample is too small.
        """
        shares = check_positives("probability", probability)
        check_share("probability", shares.max())
        return level_holding(self.left_out_density, shares)

    def density_at(self, points: Table) -> Floats:
        """Evaluate the tau-approximation at other points.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.

        Returns
        -------
        ndarray of shape (m,)
            The tau-approximation at each point.
        """
        query = self._sample.query(points)
        return density_in_frame(self._frame, query, self._cell, np.array(self.tau))

    def count_components(self, alpha: ArrayLike) -> Ints:
        """Count the connected components of the level set at each level.

        Parameters
        ----------
        alpha : float or sequence of float
            The levels, as positive heights on the scale of the density.

        Returns
        -------
        ndarray of int
            The number of components, in the shape of `alpha`.
        """
        levels = check_positives("alpha", alpha) * LEVEL_ROUNDING
        births, merges = np.sort(self.density), np.sort(self.density[self._links[:, 0]])
        n_rows = len(births) - np.searchsorted(births, levels)
        return np.asarray(n_rows - (len(merges) - np.searchsorted(merges, levels)), dtype=np.int64)

    def at(self, alpha: float | None = None, *, probability: float | None = None) -> LevelSet:
        """Cut the tau-approximation at one level.

        Parameters
        ----------
        alpha : float, optional
            The level, a positive height on the scale of the density.
        probability : float, optional
            In place of `alpha`, the share of new rows to hold. The level is then `alpha_for` it.

        Returns
        -------
        LevelSet
            The set {f_tau ≥ alpha} and its components. If it holds no row, its `note` says why.

        Raises
        ------
        ValueError
            If no positive level holds that probability at this tau.
        """
        alpha = check_level(alpha, probability)
        if probability is not None and not (alpha := float(self.alpha_for(probability))):
            raise ValueError(self._why_out_of_reach(probability))
        n = len(self.density)
        is_inside = self.density >= alpha * LEVEL_ROUNDING
        links = self._links[is_inside[self._links[:, 0]]]
        graph = coo_array((np.ones(len(links)), (links[:, 0], links[:, 1])), shape=(n, n))
        pieces = connected_components(graph, directed=False)[1]
        from_the_top = self._order[: is_inside.sum()]
        _, peaks, piece = np.unique(pieces[from_the_top], return_index=True, return_inverse=True)
        labels = np.full(n, -1)
        labels[from_the_top] = np.argsort(np.argsort(peaks))[piece]
        note = (
            f"The set holds no row: alpha is above every height, and the greatest is "
            f"{self.density.max():.3g}. In place of alpha, probability=0.5 gives the set that "
            "holds half of new rows."
        ) * (not len(peaks))
        mass = float(is_inside.mean())
        return LevelSet(alpha, self.tau, len(peaks), mass, labels, self, note=note)

    def _why_out_of_reach(self, probability: float) -> str:
        check_rows_for(probability, len(self.density))
        return (
            f"No level set holds probability={probability:g} at tau={self.tau:.3g}: "
            f"{np.sum(self.left_out_density == 0):,} of the {len(self.density):,} rows get a "
            "height of 0 from the others. Ask for less, or leave tau out of ldtools.level_set, "
            "which then looks for a larger one."
        )

    def __repr__(self) -> str:
        return f"LevelSetFamily(tau={self.tau:.3g}, highest level {self.density.max():.3g})"


@guarded
@dataclass(frozen=True, eq=False)
class LevelSet:
    """The set {f_tau ≥ alpha} and its components, as returned by `level_set`.

    Attributes
    ----------
    alpha : float
        The level.
    tau : float
        The largest size of a cell.
    n_components : int
        The number of connected components. It is 0 if no row reaches the level.
    mass : float
        The share of the rows that lie in the set. A row lifts its own height, so the share of
        new rows is less: that is `probability`.
    labels : ndarray of int, shape (n,)
        The component of each row, or −1 outside the set. Component 0 has the highest peak.
    family : LevelSetFamily
        The sets at all levels for this tau, from which this one was cut.
    note : str
        Empty, unless the set alone would mislead. Then it says why, and is printed with the set.
    """

    alpha: float
    tau: float
    n_components: int
    mass: float
    labels: Ints
    family: LevelSetFamily = field(repr=False)
    note: str = field(default="", kw_only=True)

    @property
    def probability(self) -> float:
        """The share of new rows that the set holds, estimated by leaving out each row in turn."""
        return float(self.family.probability_at(self.alpha)) if self.alpha else 1.0

    @property
    def volume(self) -> float:
        """The size of the set: an exact length on the line, and otherwise a Monte Carlo volume."""
        return self._volume.value

    @property
    def volume_error(self) -> float:
        """The Monte Carlo standard error of `volume`, which is 0 on the line."""
        return self._volume.error

    @cached_property
    def _volume(self) -> Estimate:
        if not self.alpha:
            return Estimate(np.inf, 0.0)
        self._warn_if_rounding_shows()
        frame, level = self.family._frame, self.alpha * LEVEL_ROUNDING
        return volume_above(frame, self.family._cell, self.tau, level, self.labels[frame.rows] >= 0)

    def _warn_if_rounding_shows(self) -> None:
        """Tied rows lift the estimate at just their own values, which takes up no volume."""
        rows = self.family.data
        if not Examination(Cloud(self.family._sample))._is_coarse:
            return
        held = np.mean(self.contains(spread_ties(rows, np.random.default_rng(0))))
        error = np.sqrt(self.probability * (1 - self.probability) / len(rows))
        if self.probability - held > max(_MAX_LOSS_TO_ROUNDING, 2 * error):
            warn(
                f"The data are rounded coarsely for this tau, so the set's size is too small. It "
                f"holds {self.probability:.0%} of new rounded rows, but would hold only about "
                f"{held:.0%} of exact ones. A larger tau narrows the gap.",
                ModeWarning,
            )

    def polygons(self) -> list[Polygon]:
        """Trace each component of a set in the plane as a polygon, with its holes.

        The exact set has a fringe of specks and pinholes. So it is traced on a lattice of step
        tau/32, and tidied as the components are defined: a speck with no row in it is dropped, a
        small hole with no row in it is filled, and a thin neck joins the pieces of one component.

        Returns
        -------
        list of Polygon
            One for each component, in the order of the labels. No two touch. In the rare case
            that a neck cannot pass another component, two polygons have the same `component`.

        Raises
        ------
        ValueError
            If the data do not have two columns.

        Examples
        --------
        >>> import ldtools as ld
        >>> home = ld.level_set(ld.standardize(ld.datasets.old_faithful()), probability=0.8)
        >>> [round(polygon.area, 1) for polygon in home.polygons()]
        [1.5, 0.9]
        """
        family = self.family
        if family._sample.d != 2:
            raise ValueError(f"Polygons need data with two columns, not {family._sample.d}.")
        if not self.alpha:
            raise ValueError("This set is the whole plane, so it has no polygons.")
        return outlines(
            family.data, self.labels, family._links, self.contains, family._cell, self.tau
        )

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """The `polygons` as a GeoJSON MultiPolygon, which shapely and GeoPandas read."""
        if self.family._sample.d != 2 or not self.alpha:  # So that hasattr answers False.
            raise AttributeError("Only a bounded set in the plane has a __geo_interface__.")
        rings = [polygon.__geo_interface__["coordinates"] for polygon in self.polygons()]
        return {"type": "MultiPolygon", "coordinates": rings}

    def contains(self, points: Table) -> Bools:
        """Tell whether each point lies in the set.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.

        Returns
        -------
        ndarray of bool, shape (m,)
            True where the tau-approximation is at least alpha.
        """
        return self.family.density_at(points) >= self.alpha * LEVEL_ROUNDING

    def bounds(self, confidence: float = 0.95) -> LevelSetBounds:
        """Find an inner and an outer set, between which the population's level set lies.

        They are the estimate's own sets at two other levels. With the given confidence,

            {estimate ≥ alpha + b} ⊆ {population's f_tau ≥ alpha} ⊆ {estimate ≥ alpha − b}

        The margin b is a quantile of the greatest error of the estimate, over the places where it
        is within b of alpha. The errors are those of 128 random halves of the rows.

        Parameters
        ----------
        confidence : float, default 0.95
            The probability that both bounds hold, everywhere at once. It is at most 0.99.

        Returns
        -------
        LevelSetBounds
            The sets `inner` and `outer`, each a `LevelSet`. Every call gives the same ones.

        Raises
        ------
        ValueError
            If there are fewer than 20 rows, or the estimate is 0 almost everywhere.
        TooMuchWorkError
            If the work would pass the limit in `settings`. Other levels of the family reuse it.

        Warns
        -----
        ModeWarning
            If the margin reaches alpha, so that the outer set is the whole space. Also if the
            rows are repeated or in series, or the set reaches a cap.

        See Also
        --------
        depth_density_band : Limits for the height at given points.
        ldtools.plot.level_set_bounds : Draw the bounds.

        Notes
        -----
        The bounds allow for the noise of independent rows, and not for the bias of smoothing. If
        the set was asked for by `probability`, they are for the population's set at the number
        `alpha` that this gave, which holds only about that probability.

        References
        ----------
        Mammen, E. and Polonik, W. (2013). Confidence regions for level sets. Journal of
        Multivariate Analysis 122, 202–214.

        Examples
        --------
        >>> import ldtools as ld
        >>> data = ld.distributions.normal().sample(1000, rng=0)
        >>> inner, outer = ld.level_set(data, 0.2, tau=1).bounds()
        >>> inner.contains([0, 1.2, 3]), outer.contains([0, 1.2, 3])
        (array([ True, False, False]), array([ True,  True, False]))
        """
        if (confidence := check_share("confidence", confidence)) > _MAX_CONFIDENCE:
            raise ValueError(
                f"confidence must be at most {_MAX_CONFIDENCE}, not {confidence}: the halves of "
                "the data are too few to show rarer errors."
            )
        family = self.family
        note = Examination(Cloud(family._sample))._doubt_of_error_bars(self.labels >= 0)
        size = margin(family._probes, self.alpha, confidence)
        if size < self.alpha:
            outer = family.at(self.alpha - size)
        else:
            outer = LevelSet(0.0, self.tau, 1, 1.0, np.zeros_like(self.labels), family)
            note = (
                "The outer set is the whole space: so few rows lie within tau of the set's edge "
                "that noise can move the estimate by more than alpha. Raise tau or alpha."
            )
        if note:
            warn(note, ModeWarning)
        inner = family.at(self.alpha + size)
        return LevelSetBounds(inner, outer, self, size, confidence, note=note)

    def nearest_component(self, points: Table) -> Ints:
        """Give each point the nearest component, even if it lies outside the set.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.

        Returns
        -------
        ndarray of int, shape (m,)
            The label of the nearest row inside the set, or −1 if the set holds no row.
        """
        frame, query = self.family._frame, self.family._sample.query(points)
        labels = self.labels[frame.rows]
        if self.n_components < 2:
            return np.full(len(query), self.n_components - 1)
        nearest = KDTree(frame.data[labels >= 0]).query(frame.place(query).points)[1]
        return np.asarray(labels[labels >= 0][nearest], dtype=np.int64)

    def predict(self, points: Table) -> Ints:
        """Give the component that each point lies in.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.

        Returns
        -------
        ndarray of int, shape (m,)
            The label of the nearest row inside the set, or −1 for a point outside the set.
        """
        return np.where(self.contains(points), self.nearest_component(points), -1)

    def __repr__(self) -> str:
        return (
            f"LevelSet(alpha={self.alpha:.3g}, tau={self.tau:.3g}, "
            f"n_components={self.n_components}, mass={self.mass:.2f}, "
            f"probability={self.probability:.2f})\n{self.note}"
        ).strip()
