"""The map of tau and alpha: every level set at once, and which of their components to believe."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ldtools._core.arguments import check_positive, check_positives, check_share
from ldtools._core.cells import sample_and_cell
from ldtools._core.cloud import Cloud
from ldtools._core.input import Sample
from ldtools._core.ties import ModeWarning
from ldtools._core.types import Bools, Floats, Ints, Table
from ldtools._core.volumes import needs_volume
from ldtools._core.warn import silenced, warn
from ldtools._core.work_limit import guarded
from ldtools.depth._ladder import default_taus, families_of, refuse_if_too_long
from ldtools.depth.level_sets import LevelSet, LevelSetFamily, family_of
from ldtools.modes._regions import count_alive, follow_modes, middle_of_best
from ldtools.modes.cluster import cluster
from ldtools.modes.tree import ClusterTree, Untied, tree_of_family, untied_rows

if TYPE_CHECKING:
    import pandas as pd

_MANY_COLUMNS = 7  # As in `cluster`.


@guarded
@dataclass(frozen=True, eq=False)
class LevelMap:
    """The level sets at every tau and alpha, as returned by `level_map`.

    Attributes
    ----------
    taus : ndarray of shape (t,)
        The values of tau, rising.
    n_modes : ndarray of int, shape (t,)
        The number of significant modes at each tau. The highest peak always counts.
    level : float
        The accepted chance of a false mode anywhere on the map.
    families : tuple of LevelSetFamily
        The level sets at each tau.
    trees : tuple of ClusterTree
        The cluster tree at each tau.
    note : str
        Empty, unless the recording calls for a word: categories, a cap, heaps or a likely code.
    """

    taus: Floats
    n_modes: Ints
    level: float
    families: tuple[LevelSetFamily, ...]
    trees: tuple[ClusterTree, ...]
    note: str
    _kept: tuple[Bools, ...]

    @property
    def data(self) -> Floats:
        """The sample, as an array of shape (n, d)."""
        return self.families[0].data

    def count_components(
        self,
        alpha: ArrayLike | None = None,
        *,
        significant: bool = False,
        probability: ArrayLike | None = None,
    ) -> Ints:
        """Count the components of the level set at each tau and level.

        Parameters
        ----------
        alpha : float or sequence of float, optional
            The levels, as positive heights on the scale of the density.
        significant : bool, default False
            If True, only the components that hold a significant mode are counted.
        probability : float or sequence of float, optional
            The levels as shares of new rows, in place of `alpha`. Each tau has its own alpha for a
            share, from `LevelSetFamily.alpha_for`. The count is 0 where no set holds the share.

        Returns
        -------
        ndarray of int, shape (t,) or (t, n_levels)
            A row for each tau.
        """
        if not isinstance(significant, bool | np.bool_):
            raise ValueError(f"significant must be True or False, not {significant!r}.")
        if (alpha is None) == (probability is None):
            raise ValueError("Give the levels either as alpha or as probability.")
        if probability is None:
            levels = [check_positives("alpha", alpha)] * len(self.taus)
        else:
            levels = [family.alpha_for(probability) for family in self.families]
        return np.array(
            [
                count_alive(tree, kept if significant else slice(None), each)
                for tree, kept, each in zip(self.trees, self._kept, levels, strict=True)
            ]
        )

    def family_at(self, tau: float) -> LevelSetFamily:
        """Give all the level sets at one tau.

        Parameters
        ----------
        tau : float
            Any positive value. One that is not among `taus` is counted afresh.

        Returns
        -------
        LevelSetFamily
            The same as `level_set_family` gives.
        """
        tau, first = check_positive("tau", tau), self.families[0]
        if tau in self.taus:
            return self.families[self.taus.searchsorted(tau)]
        return family_of(first._sample, first._cell, tau)

    def tree_at(self, tau: float) -> ClusterTree:
        """Give the cluster tree at one tau.

        Parameters
        ----------
        tau : float
            Any positive value. One that is not among `taus` is counted afresh.

        Returns
        -------
        ClusterTree
            The same as `cluster_tree` gives. Its method `significant`, at the map's `level`, gives
            every row a cluster.
        """
        if (tau := check_positive("tau", tau)) in self.taus:
            return self.trees[self.taus.searchsorted(tau)]
        return tree_of_family(self.family_at(tau), self.trees[0]._cloud)

    def at(self, tau: float, alpha: float) -> LevelSet:
        """Give the level set at one point of the map.

        Parameters
        ----------
        tau : float
            Any positive value. One that is not among `taus` is counted afresh.
        alpha : float
            The level, a positive height on the scale of the density.

        Returns
        -------
        LevelSet
            The set {f_tau ≥ alpha} with all its components, significant or not.
        """
        return self.family_at(tau).at(alpha)

    def best(self) -> LevelSet:
        """Give the level set in the middle of the most stable significant region.

        The region is that of the sets with the most components, among those whose components are
        all significant. The point chosen is the centre of the largest rectangle in that region.
        Its sides are a run of the map's taus and a run of the rows' heights, and each set in it
        counts by the number of rows that it holds.

        Returns
        -------
        LevelSet
            The set, with its `tau` and `alpha`. Its `note` says if a mode is left out.

        Warns
        -----
        ModeWarning
            If no one level set shows all the significant modes, as when one group's peak is lower
            than the saddle between two others.
        """
        result, n_modes = self.at(*self._best_point), len(self._tracks)
        if result.n_components in (0, n_modes):  # An empty set has a note of its own.
            return result
        note = (
            "No one level set has the significant modes, and no others, as its components: they "
            "differ too much in height or in width. The map's summary() lists them all, and "
            "tree_at(tau).significant() gives every row a cluster."
        )
        warn(note, ModeWarning)
        return replace(result, note=f"The map has {n_modes} significant modes. {note}")

    def summary(self) -> pd.DataFrame:
        """List the significant modes.

        Each mode is described at one tau: of those at which it is significant along with the most
        others, the nearest to the tau of `best`.

        Returns
        -------
        pandas.DataFrame
            A row for each mode, highest first. The first columns give its place, under the names of
            the data's columns or x1, x2 and so on. Then come its `height`, the `n_rows` in its
            cluster and the `tau` at which those were read. `tau_min` and `tau_max` are the least
            and greatest taus at which it is significant.
        """
        import pandas as pd

        places, facts = [], []
        for track, step in zip(self._tracks, self._shown_at(self._tracks), strict=True):
            tree, branch, taus = self.trees[step], track[step], self.taus[track >= 0]
            sizes = np.bincount(tree.significant(self.level).labels)
            n_rows = sizes[self._kept[step][:branch].sum()]
            places.append(tree.modes[branch])
            facts.append((tree.births[branch], n_rows, self.taus[step], taus[0], taus[-1]))
        where = pd.DataFrame(np.array(places), columns=self._names)
        what = pd.DataFrame(facts, columns=["height", "n_rows", "tau", "tau_min", "tau_max"])
        return pd.concat([where, what], axis=1).rename_axis("mode")

    @property
    def _names(self) -> list[object]:
        sample = self.families[0]._sample
        return list(sample.names or (f"x{column + 1}" for column in range(sample.d)))

    @cached_property
    def _best_point(self) -> tuple[float, float]:
        step, alpha = middle_of_best(self.trees, self._kept)
        return float(self.taus[step]), alpha

    @cached_property
    def _tracks(self) -> Ints:
        """For each mode, highest first, its branch at each tau or −1."""
        tracks = follow_modes(self.trees, self.level)
        shown = zip(tracks, self._shown_at(tracks), strict=True)
        depths = [(-self.trees[step].births[track[step]], track[step]) for track, step in shown]
        return tracks[sorted(range(len(tracks)), key=depths.__getitem__)]

    def _shown_at(self, tracks: Ints) -> Ints:
        """The number of the tau at which each mode is described."""
        away = np.abs(np.arange(len(self.taus)) - self.taus.searchsorted(self._best_point[0]))
        return np.asarray(np.where(tracks < 0, -1, self.n_modes * len(away) - away).argmax(axis=1))

    def __repr__(self) -> str:
        return (
            f"LevelMap({len(self.taus)} taus from {self.taus[0]:.3g} to {self.taus[-1]:.3g}, "
            f"significant modes: {len(self._tracks)})\n{self.note}"
        ).strip()


@guarded
@needs_volume
def level_map(
    data: Table,
    *,
    taus: ArrayLike | None = None,
    kind: str = "lens",
    beta: float | None = None,
    level: float = 0.05,
) -> LevelMap:
    """Map the level sets over all tau and alpha, and tell which of their components are real.

    At each tau, the cluster tree gives the components of {x : f_tau(x) ≥ alpha} for every alpha.
    A component is significant if its peak stands clear of its saddle, with both heights read as
    counts of the rows in a window:

        (peak − saddle) / √(peak + saddle) > z

    Here z allows for all the pairs of windows that chance could have chosen, as explained in
    `ClusterTree.noise_floor`. The rule is the same at every tau, and holds for them together.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    taus : sequence of float, optional
        The values of tau, in the data's units. They are sorted, and repeats are dropped. By default
        40 are evenly spaced in log tau, from the 0.02 to the 0.5 quantile of the distances between
        rows. In a large sample those ends are lowered to 10 and 1,000 neighbours a row. Within
        that limit the upper end is raised until 95% of the rows have 50 neighbours.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of cell, as defined in `local_depth`.
    beta : float, optional
        The shape of the cell for `kind="skeleton"`, at least 1.
    level : float, default 0.05
        The accepted chance of a false mode anywhere on the map. It is approximate: a long, flat
        ridge can pass it, and most densities stay far below it.

    Returns
    -------
    LevelMap
        Its method `best` chooses a level set, and `summary` lists the significant modes.
        `ldtools.plot.level_map` and `ldtools.plot.mode_tree` draw it.

    Raises
    ------
    TooMuchWorkError
        If the work would pass the limit in `settings`.

    Warns
    -----
    ScaleWarning
        If one column spreads over ten times as widely as another.
    ModeWarning
        If one mode is found, and the windows hold too few rows to show another half as high, or
        there are seven or more columns. Also if over a tenth of the rows lie at a cap, which may
        hide a group.

    See Also
    --------
    cluster_tree : The tree at one tau.
    level_set : The set at one tau and level.
    cluster : Clusters from windows that adapt to the density, with no map.

    Notes
    -----
    Tied values are spread over their cells before they are judged, so that rounding makes no
    significant mode. The heights and the raw counts are those of the data as given.

    References
    ----------
    Chaudhuri, P. and Marron, J. S. (1999). SiZer for exploration of structures in curves. Journal
    of the American Statistical Association 94(447), 807–823.

    Minnotte, M. C. and Scott, D. W. (1993). The mode tree: a tool for visualization of
    nonparametric density features. Journal of Computational and Graphical Statistics 2(1), 51–68.

    Scoccola, L. and Rolle, A. (2023). Persistable: persistent and stable clustering. Journal of
    Open Source Software 8(83), 5022.

    Examples
    --------
    >>> import ldtools as ld
    >>> result = ld.level_map(ld.standardize(ld.datasets.old_faithful()))
    >>> result.best().n_components
    2
    >>> result.summary()["n_rows"].tolist()
    [175, 97]
    """
    level = check_share("level", level)
    given = None if taus is None else np.unique(check_positives("taus", taus))
    sample, cell = sample_and_cell(data, kind, beta)
    cloud = Cloud(sample)
    ladder = default_taus(cloud) if given is None else given
    untied = untied_rows(cloud, cell)
    refuse_if_too_long(cloud.frame, cell, ladder, times=1 if untied is None else 2)
    families = families_of(sample, cloud.frame, cell, ladder)
    judged = trees = [tree_of_family(family, cloud) for family in families]
    if untied is None:
        note = sample.codes_note()
    else:
        spread, note = Cloud(untied[0]), untied[1]
        others = families_of(spread.sample, spread.frame, cell, ladder * cloud.unit)
        judged = [tree_of_family(family, spread) for family in others]
        pairs = zip(trees, judged, strict=True)
        trees = [replace(tree, _known_untied=Untied(other, note)) for tree, other in pairs]
    kept = tuple(tree.is_significant(level) for tree in trees)
    n_modes = np.array([each.sum() for each in kept])
    if n_modes.max() == 1:
        _warn_if_blind(sample, judged, level)
    return LevelMap(ladder, n_modes, level, tuple(families), tuple(trees), note, kept)


def _warn_if_blind(sample: Sample, trees: list[ClusterTree], level: float) -> None:
    """One mode is no finding where a second could hardly have been seen."""
    # The highest peak has no saddle, so its floor is that of a peak beyond a gap.
    if all(tree.births[0] / 2 <= tree.noise_floor(level)[0] for tree in trees):
        cause = "At every tau the windows hold too few rows to show a second mode half as high."
    elif trees[0].modes.shape[1] >= _MANY_COLUMNS:
        cause = "In so many columns close groups show little dip."
    else:
        with silenced():
            count = cluster(sample.values).n_clusters
        if count == 1:
            return
        cause = (
            f"ldtools.cluster finds {count}, with windows that adapt to the density and to the "
            "columns' spreads. Standardize the columns, or pass larger taus."
        )
    warn(f"One mode is significant, but there may be more. {cause}", ModeWarning)
