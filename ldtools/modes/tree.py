"""The cluster tree: how the components of the level sets appear and merge as the level falls."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from operator import methodcaller
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ldtools._core.arguments import as_number, check_integer, check_positive, check_share
from ldtools._core.cells import Cell
from ldtools._core.cloud import Cloud, as_cloud
from ldtools._core.input import Sample, as_sample
from ldtools._core.landscape import Landscape
from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.types import Bools, Floats, Ints, Table
from ldtools._core.volumes import needs_volume
from ldtools._core.wording import abridged
from ldtools._core.work_limit import guarded
from ldtools.depth._left_out import left_out_density
from ldtools.depth.level_sets import LEVEL_ROUNDING, LevelSetFamily, family_of, level_set_family
from ldtools.examination import Examination
from ldtools.modes._heights import heights_of_sites
from ldtools.modes._neighbour_graph import climb, neighbour_graph, saddles
from ldtools.modes._noise import (
    beside_a_gap,
    depth_row,
    kernel_row,
    kernel_saddles,
    noise_floor,
    windows_above,
)
from ldtools.modes._peaks import highest_of_each, ranks_from_the_top, roots_of
from ldtools.modes._stability import Refit
from ldtools.modes.clustering import Clustering
from ldtools.modes.kernel_density import KernelDensity


class Untied(NamedTuple):
    """The tree that is judged in place of one with tied rows, and what was assumed of the ties."""

    tree: ClusterTree
    note: str


@guarded
@dataclass(frozen=True, eq=False)
class ClusterTree:
    """The tree of the components of the level sets, as returned by `cluster_tree`.

    It has one branch for each peak, and the highest comes first.

    Attributes
    ----------
    births : ndarray of shape (n_branches,)
        The height of each peak, which is the level at which its branch appears.
    merges : ndarray of shape (n_branches,)
        The level at which each branch joins a higher one, or 0 if it never does.
    parents : ndarray of int, shape (n_branches,)
        The higher branch that each branch joins, or −1 if there is none.
    modes : ndarray of shape (n_branches, d)
        The row at the peak of each branch.
    density : ndarray of shape (n,)
        The height of each row.
    branch_of : ndarray of int, shape (n,)
        The branch whose peak each row climbs to.
    """

    births: Floats
    merges: Floats
    parents: Ints
    modes: Floats
    density: Floats
    branch_of: Ints
    _cloud: Cloud
    _touches: Ints
    _peaks: Ints
    _family: LevelSetFamily | None = None
    _one_row: float | None = None
    _estimate: KernelDensity | None = None
    _known_untied: Untied | None = None
    _refit: Refit | None = None

    @property
    def persistence(self) -> Floats:
        """The height of each peak above the saddle at which it merges: births − merges."""
        return self.births - self.merges

    def alive(self, alpha: float) -> Ints:
        """List the branches that are separate components at a level.

        Parameters
        ----------
        alpha : float
            The level, a positive height on the scale of the density.

        Returns
        -------
        ndarray of int
            The branches with merges < alpha ≤ births. Entry i is the branch that `cut` labels
            i.
        """
        level = check_positive("alpha", alpha) * LEVEL_ROUNDING
        return np.flatnonzero((self.births >= level) & (self.merges < level))

    def cut(self, alpha: float) -> Ints:
        """Label the rows by their component in the level set at a level.

        Parameters
        ----------
        alpha : float
            The level, a positive height on the scale of the density.

        Returns
        -------
        ndarray of int, shape (n,)
            The component of each row, or −1 for a row below the level.
        """
        labels = self._labels(self.alive(alpha))
        return np.where(self.density >= alpha * LEVEL_ROUNDING, labels, -1)

    def prune(self, persistence: float) -> Clustering:
        """Cluster all the rows, keeping only the peaks that stand well above their saddles.

        Every other branch is merged with the one across its saddle. If it has no saddle, each
        of its rows goes to the nearest cluster. The highest peak is always kept.

        Parameters
        ----------
        persistence : float
            A peak is kept if it stands more than this above its saddle, on the scale of the
            density.

        Returns
        -------
        Clustering
            One cluster for each peak that is kept.
        """
        if not as_number(persistence) >= 0:
            raise ValueError(f"persistence must be a number from 0 up, not {persistence!r}.")
        result = self._keep(self.persistence > persistence)
        return replace(result, _refit=self._refit_then("prune", as_number(persistence)))

    def _refit_then(self, method: str, argument: float) -> Refit | None:
        return self._refit and replace(self._refit, then=methodcaller(method, argument))

    def _keep(self, is_kept: Bools) -> Clustering:
        kept, cloud = np.union1d([0], np.flatnonzero(is_kept)), self._cloud
        labels = self._labels(kept)[cloud.row_of]
        is_stray = labels < 0
        nearest = nearest_neighbours(KDTree(cloud.sites[~is_stray]), cloud.sites[is_stray], 1)[1]
        labels[is_stray] = labels[~is_stray][nearest[:, 0]]
        return Clustering(labels[cloud.site_of], self.modes[kept], cloud)

    def noise_floor(self, level: float = 0.05) -> Floats:
        """Give the height that each peak must pass to be more than noise.

        Heights are read as counts of the rows in a window, and compared by the sign test:

            floor − saddle = z √(floor + saddle)

        If the rows that are at least as high as the saddle fill M windows, chance had about
        M²/2 pairs of them to choose from. So z is the normal quantile with level / (M²/2) above it.
        A gap is not taken for a height of 0, but for that of a row at its edge: one that has the
        peak's own cells on one side, and no others. For a kernel estimate it is the least height
        on the straight way to the nearest higher peak.

        Parameters
        ----------
        level : float, default 0.05
            The accepted chance of any false peak, at this tau or at any other. It is approximate:
            a long, flat ridge can pass it, and most densities stay far below it.

        Returns
        -------
        ndarray of shape (n_branches,)
            A height for each branch, to compare with `births`.

        Raises
        ------
        ValueError
            If the heights are neither the tau-approximation nor a kernel estimate of these data.
        """
        level, one_row = check_share("level", level), self._one_row
        if one_row is None:
            raise ValueError(
                "The noise of these heights is not known. Leave out density, or pass "
                "ldtools.kernel_density(data); for other heights, use prune."
            )
        saddles = np.maximum(self.merges, self._least_saddles) / one_row
        n_windows = windows_above(self.density / one_row, self.merges / one_row)
        return one_row * noise_floor(saddles, n_windows, level)

    @cached_property
    def _least_saddles(self) -> Floats:
        """Rows are joined only to their neighbours, so a branch that never merges may hide one."""
        if (family := self._family) is None:
            assert self._estimate is not None
            return kernel_saddles(self._estimate, self.modes, self.parents < 0)
        n, cell = len(self.density), family._cell
        others = left_out_density(family._frame, cell, family.tau, self.density, self._peaks)
        return beside_a_gap(self.births, others * (1 - cell.k / n) ** (1 / cell.k), cell.k)

    def is_significant(self, level: float = 0.05) -> Bools:
        """Tell which branches `significant` keeps.

        With no tied values, they are the highest and those that rise above their `noise_floor`.

        Parameters
        ----------
        level : float, default 0.05
            The accepted chance of any false peak, as in `noise_floor`.

        Returns
        -------
        ndarray of bool, shape (n_branches,)
            True for the branch at the mode of each cluster.
        """
        if self._untied is None:
            return np.append(True, (self.births > self.noise_floor(level))[1:])
        return np.asarray(self._leaders(self._untied, level) == np.arange(len(self.births)))

    def significant(self, level: float = 0.05) -> Clustering:
        """Keep the peaks that rise above their `noise_floor`, and merge the rest.

        Tied values are first spread over their cells, and the tree of those rows is judged, so
        that rounding makes no cluster.

        Parameters
        ----------
        level : float, default 0.05
            The accepted chance of any false peak, as in `noise_floor`.

        Returns
        -------
        Clustering
            A cluster for each significant peak. Every row gets one.

        See Also
        --------
        prune : Merge by a persistence of your own.
        level_map : Apply the same rule at every tau.

        Examples
        --------
        >>> import ldtools as ld
        >>> tree = ld.cluster_tree(ld.standardize(ld.datasets.old_faithful()))
        >>> len(tree.births) > 2, tree.significant().n_clusters
        (True, 2)
        """
        refit = self._refit_then("significant", check_share("level", level))
        if self._untied is None:
            result = self._keep(self.is_significant(level))
            return replace(result, note=self._cloud.sample.codes_note(), _refit=refit)
        kept, labels = np.unique(self._leaders(self._untied, level), return_inverse=True)
        labels, note = labels[self.branch_of], self._untied.note
        return Clustering(labels, self.modes[kept], self._cloud, note=note, _refit=refit)

    @cached_property
    def _untied(self) -> Untied | None:
        if self._known_untied is not None or self._family is None:
            return self._known_untied
        if (rows := untied_rows(self._cloud, self._family._cell)) is None:
            return None
        sample, note = rows
        family = family_of(sample, self._family._cell, self._family.tau * self._cloud.unit)
        return Untied(tree_of_family(family, Cloud(sample)), note)

    def _leaders(self, untied: Untied, level: float) -> Ints:
        """For each branch, the highest one in the same significant cluster of the untied rows."""
        is_kept = untied.tree.births > untied.tree.noise_floor(level)
        if not is_kept[1:].any():
            return np.zeros(len(self.births), dtype=np.int64)
        peaks = self._cloud.sites[self._cloud.site_of[self._peaks]]
        return highest_of_each(untied.tree._keep(is_kept).predict(peaks), np.arange(len(peaks)))

    def _labels(self, kept: Ints) -> Ints:
        # Rows go to the branch just across their saddle; the parent's peak may be far off.
        onward = self._touches.copy()
        onward[kept] = kept
        numbers = np.full(len(onward), -1)
        numbers[kept] = np.arange(len(kept))
        return numbers[roots_of(onward)][self.branch_of]

    def __repr__(self) -> str:
        longest = abridged([f"{value:.2g}" for value in np.sort(self.persistence)[::-1]], 5)
        return f"ClusterTree({len(self.births)} branches, persistence=[{longest}])"


@guarded
@needs_volume
def cluster_tree(
    data: Table | LevelSetFamily,
    *,
    tau: float | None = None,
    kind: str = "lens",
    beta: float | None = None,
    density: Table | Landscape | None = None,
    neighbors: int = 10,
) -> ClusterTree:
    """Trace how the components of the level sets appear and merge as the level falls.

    As alpha falls, a new component of {x : f(x) ≥ alpha} appears at each peak of f. Where two
    components meet at a saddle, the one with the lower peak ends. The length of its branch is

        persistence = (height of the peak) − (height of the saddle)

    Long branches are clusters, and short ones are usually noise. By default f is the
    tau-approximation, and cutting the tree gives the labels of `level_set`.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,), or LevelSetFamily
        The sample, with one point in each row, or a result of `level_set_family`.
    tau : float, optional
        The largest size of a cell, in the data's units. The default is as in `level_set`.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of cell, as defined in `local_depth`.
    beta : float, optional
        The shape of the cell for `kind="skeleton"`, at least 1.
    density : array_like of shape (n,), distribution or estimate, optional
        The heights to use in place of the tau-approximation. Leave out `tau` with it.
    neighbors : int, default 10
        With `density`, each row is connected to this many of its nearest rows.

    Returns
    -------
    ClusterTree
        The tree. Its method `cut` gives the components at a level. `significant` and `prune`
        give clusterings.

    Warns
    -----
    ScaleWarning
        If one column spreads over ten times as widely as another.

    See Also
    --------
    level_set : The components at one level.
    level_map : The trees at all taus together.
    cluster : Decide by a test which branches to keep.

    References
    ----------
    Hartigan, J. A. (1975). Clustering Algorithms. Wiley, New York.

    Chazal, F., Guibas, L. J., Oudot, S. Y. and Skraba, P. (2013). Persistence-based clustering
    in Riemannian manifolds. Journal of the ACM 60(6), article 41.

    Examples
    --------
    >>> import ldtools as ld
    >>> tree = ld.cluster_tree(ld.standardize(ld.datasets.old_faithful()))
    >>> tree.prune(0.1)
    Clustering(n_clusters=2, sizes=[175, 97])
    """
    if isinstance(data, LevelSetFamily):
        if tau is not None or density is not None:
            raise ValueError("A level set family has its own tau and density; leave those out.")
        return tree_of_family(data, Cloud(data._sample))
    if density is None:
        return cluster_tree(level_set_family(data, tau=tau, kind=kind, beta=beta))
    if tau is not None:
        raise ValueError("tau is for the tau-approximation; leave it out, or leave out density.")
    cloud = as_cloud(data)
    heights = heights_of_sites(cloud, density)
    ranks = ranks_from_the_top(heights)
    query = nearest_neighbours(cloud.tree, cloud.sites, check_integer("neighbors", neighbors) + 1)
    graph = neighbour_graph(*query)
    basins = roots_of(climb(graph, ranks))
    site, row = cloud.site_of, cloud.row_of
    links = row[saddles(graph, ranks, basins)]
    tree = _grow(cloud, heights[site], ranks[site], row[basins][site], links)
    refit = Refit(cluster_tree, {"neighbors": neighbors})
    tree = replace(tree, _refit=refit.with_density(density, cloud, tree.density))
    if isinstance(density, KernelDensity) and density._cloud.sample.n == cloud.sample.n:
        one_row = kernel_row(density.bandwidth, cloud.sample.n, density.d)
        return replace(tree, _one_row=one_row, _estimate=density)
    return tree


def untied_rows(cloud: Cloud, cell: Cell) -> tuple[Sample, str] | None:
    """The rows `as_if_exact` in the cloud's coordinates, with its note. None if they are so."""
    found = Examination(cloud)
    if not found._has_ties or len(cloud.sites) < max(2, cell.k):
        return None
    found._warn_of_large_piles()
    return Sample(found._exact(np.random.default_rng(0), evenly=True), None), found._note


def tree_of_family(family: LevelSetFamily, cloud: Cloud) -> ClusterTree:
    # A row's first link attaches it. Any further one merges two components.
    links, ranks = family._links, np.argsort(family._order)
    rows, first = np.unique(links[:, 0], return_index=True)
    parents = np.arange(len(ranks))
    parents[rows] = links[first, 1]
    merging = np.delete(links, first, axis=0)
    tree = _grow(cloud, family.density, ranks, roots_of(parents), merging)
    one_row = depth_row(family._cell, family.tau, len(ranks))
    refit = Refit(_tree_of_rows, {"cell": family._cell, "tau": family.tau})
    return replace(tree, _family=family, _one_row=one_row, _refit=refit)


def _tree_of_rows(rows: Floats, cell: Cell, tau: float) -> ClusterTree:
    return cluster_tree(family_of(as_sample(rows, least=cell.k), cell, tau))


def _grow(cloud: Cloud, heights: Floats, ranks: Ints, peak_of: Ints, links: Ints) -> ClusterTree:
    """Where two components meet, the one with the lower peak ends. Links come highest first."""
    _, first, branch_of = np.unique(ranks[peak_of], return_index=True, return_inverse=True)
    peaks = peak_of[first]
    merges, parents = np.zeros(len(peaks)), np.full(len(peaks), -1)
    touches = np.arange(len(peaks))
    for level, sides in zip(heights[links[:, 0]], branch_of[links].tolist(), strict=True):
        ends = sides.copy()
        for side in (0, 1):
            while parents[ends[side]] >= 0:
                ends[side] = parents[ends[side]]
        if ends[0] != ends[1]:
            merges[max(ends)], parents[max(ends)] = level, min(ends)
            touches[max(ends)] = sides[ends.index(min(ends))]
    modes = cloud.sample.values[peaks]
    births = heights[peaks]
    return ClusterTree(births, merges, parents, modes, heights, branch_of, cloud, touches, peaks)
