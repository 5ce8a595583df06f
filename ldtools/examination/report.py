"""How a table departs from an independent sample of a density."""

from __future__ import annotations

from functools import cached_property
from html import escape
from typing import NamedTuple

import numpy as np

from ldtools._core.arguments import check_rng
from ldtools._core.cloud import Cloud
from ldtools._core.codes import likely_codes
from ldtools._core.input import Sample, as_sample
from ldtools._core.strays import stray_rows
from ldtools._core.ties import ModeWarning, spread_ties
from ldtools._core.types import Bools, Floats, Ints, Seed, Table
from ldtools._core.warn import warn
from ldtools._core.wording import counted
from ldtools._core.work_limit import guarded
from ldtools.examination._dependence import DETERMINED, autocorrelation, unexplained_shares
from ldtools.examination._findings import SENTENCES
from ldtools.examination._piles import cap_of, end_spikes, falling_tail, rounded_to_heaps
from ldtools.examination._repeats import credible_copies

_MIN_INDEPENDENT_SHARE = 0.75
_TIED_SHARE = 0.25
_IDLE_SHARE, _REDUNDANT_SHARE = 0.9, 1e-3
_LARGE_SHARE, _MAX_CUT_SHARE = 0.1, 0.9
_OF_MODES = ("categories", "heaps", "repeats", "caps", "floors", "codes")


class Pile(NamedTuple):
    """A value of one column, and how many rows have it.

    Attributes
    ----------
    column : int
        The column's position.
    value : float
        The value, in the data's units.
    rows : int
        The number of rows that have it.
    """

    column: int
    value: float
    rows: int


@guarded
class Examination:
    """How a table departs from an independent sample of a density, as returned by `examine`.

    It prints as a sentence or two for each departure, with what to do about it. Each check is
    made when it is first asked for. Columns are given by their positions.
    """

    def __init__(self, cloud: Cloud) -> None:
        self._cloud = cloud
        self._sample: Sample = cloud.sample
        # Working coordinates have no offset or unit, and hold decimals exactly.
        self._rows = cloud.frame.in_data_order(cloud.sites)[cloud.site_of]

    @cached_property
    def rounded(self) -> tuple[int, ...]:
        """The columns whose equal values come of rounding or counting, and not of repeated rows."""
        copies = (np.unique(column, return_counts=True)[1] for column in self._observations.T)
        return tuple(index for index, each in enumerate(copies) if np.mean(each > 1) > _TIED_SHARE)

    @cached_property
    def heaps(self) -> dict[int, float]:
        """For each column that is heaped on round values, as ages are, the heaps' spacing."""
        steps = (step / self._cloud.unit for _, step in self._heaped)
        return {index: float(f"{step:.10g}") for index, step in enumerate(steps) if step}

    @property
    def n_repeats(self) -> int:
        """The number of rows that repeat another more often than rounding can explain."""
        return self._sample.n - len(self._observations)

    @property
    def caps(self) -> tuple[Pile, ...]:
        """The piles at the top of a column, where greater values were cut off."""
        return self._piles(1)

    @property
    def floors(self) -> tuple[Pile, ...]:
        """The piles at the bottom of a column, where lesser values were cut off."""
        return self._piles(-1)

    @cached_property
    def codes(self) -> tuple[Pile, ...]:
        """Values such as −9999, so far beyond their columns that they may mean "missing"."""
        return tuple(
            Pile(index, code, int(np.sum(column == code)))
            for index, column in enumerate(self._sample.values.T)
            for code in likely_codes(column)
        )

    @cached_property
    def spikes(self) -> tuple[Pile, ...]:
        """Piles at the end of a column that stand apart from its other values, as zeros may."""
        known = {(pile.column, pile.value) for pile in (*self.caps, *self.floors, *self.codes)}
        piles = (
            Pile(index, value, count)
            for index, column in enumerate(self._sample.values.T)
            for value, count in end_spikes(column)
        )
        return tuple(pile for pile in piles if pile[:2] not in known and pile[0] not in self.idle)

    @cached_property
    def strays(self) -> Ints:
        """The rows that share a code, or lie further out than the tail of the rest can explain."""
        cloud, values = self._cloud, self._sample.values
        is_stray = np.zeros(len(values), dtype=bool)
        is_stray[stray_rows(self._rows[cloud.frame.rows])] = True
        is_stray[cloud.frame.rows] = is_stray.copy()
        for code in self.codes:
            if code.rows > 1:  # One far value may come of a heavy tail, so its void decides.
                is_stray |= values[:, code.column] == code.value
        return np.flatnonzero(is_stray)

    @cached_property
    def idle(self) -> tuple[int, ...]:
        """The columns that have one value in nine rows of ten, or more."""
        most = (np.unique(column, return_counts=True)[1].max() for column in self._rows.T)
        least = _IDLE_SHARE * self._sample.n
        return tuple(index for index, copies in enumerate(most) if copies >= least)

    @cached_property
    def redundant(self) -> tuple[int, ...]:
        """The columns of which those before them explain 99.9% of the variance, or more."""
        shares = unexplained_shares(np.delete(self._rows, self.strays, axis=0))
        return tuple(np.flatnonzero(shares < _REDUNDANT_SHARE).tolist())

    @cached_property
    def autocorrelation(self) -> float:
        """The greatest lag-one rank correlation of a column, or 0 if the rows are not in series."""
        return autocorrelation(self._rows)

    @property
    def effective_size(self) -> float:
        """About how many independent rows the table is worth.

        Repeats count once. Rows in series, with autocorrelation r, are worth (1 − r)/(1 + r) each,
        as they are for the mean of an autoregression.
        """
        return max(len(self._observations) * self._series_share, 1.0)

    @property
    def findings(self) -> dict[str, str]:
        """What was found and what to do, by the name of each check that found something."""
        return {name: text for name, word in SENTENCES.items() if (text := word(self))}

    def as_if_exact(self, rng: Seed = 0) -> Floats:
        """Undo the recording, as the methods that judge modes do.

        Heaped columns are rounded to their heaps, and repeats are dropped. Then the copies of each
        value are spread at random over its cell, and those at a cap or floor over a tail beyond it.

        Parameters
        ----------
        rng : int or numpy.random.Generator, default 0
            The seed of the random numbers.

        Returns
        -------
        ndarray of shape (n − n_repeats, d)
            Rows such as a sample from the density might have had, in no particular order.
        """
        return self._cloud.restore(self._exact(check_rng(rng), evenly=False))

    def __repr__(self) -> str:
        return "\n".join(self._lines())

    def _repr_html_(self) -> str:
        head, *rest = map(escape, self._lines())
        return f"<p>{head}</p><ul>{''.join(f'<li>{line}</li>' for line in rest)}</ul>"

    def _lines(self) -> list[str]:
        (n, d), findings = self._sample.values.shape, self.findings
        head = f"{counted(n, 'row')} and {counted(d, 'column')}"
        if self.effective_size < (1 - _LARGE_SHARE) * n:
            head += f", worth about {counted(round(self.effective_size), 'independent row')}"
        rest = findings.values() or ["Nothing tells them from an independent sample of a density."]
        return [f"{head}.", *rest]

    @property
    def _series_share(self) -> float:
        return (1 - self.autocorrelation) / (1 + self.autocorrelation)

    @cached_property
    def _has_ties(self) -> bool:
        return any(len(np.unique(column)) < self._sample.n for column in self._rows.T)

    @cached_property
    def _heaped(self) -> list[tuple[Floats, float]]:
        return [rounded_to_heaps(column) for column in self._rows.T]

    @cached_property
    def _ends(self) -> dict[tuple[int, int], float]:
        """By column and sign, the value of each cap (1) and floor (−1)."""
        found = {
            (index, sign): cap_of(sign * column)
            for index, (column, _) in enumerate(self._heaped)
            for sign in (1, -1)
        }
        return {key: key[1] * cap for key, cap in found.items() if cap is not None}

    @cached_property
    def _keeps_piles(self) -> bool:
        """Ends that nearly every row reaches are the points of a scale, as black is for a pixel."""
        at_ends = [self._heaped[index][0] == end for (index, _), end in self._ends.items()]
        return bool(np.mean(np.any(at_ends, axis=0)) > _MAX_CUT_SHARE)

    def _piles(self, sign: int) -> tuple[Pile, ...]:
        piles = []
        for (index, side), end in self._ends.items():
            recorded = self._sample.values[self._heaped[index][0] == end, index]
            values, copies = np.unique(recorded, return_counts=True)
            if side == sign:
                piles.append(Pile(index, float(values[copies.argmax()]), int(copies.max())))
        return tuple(piles)

    @cached_property
    def _observations(self) -> Floats:
        """The rows, rounded to their heaps, without their repeats, and sorted."""
        coarse = np.column_stack([column for column, _ in self._heaped])
        sites, copies = np.unique(coarse, axis=0, return_counts=True)
        if len(sites) == len(coarse):
            return sites
        is_at_end = np.zeros(sites.shape, dtype=bool)
        for (index, _), end in self._ends.items():
            is_at_end[:, index] |= sites[:, index] == end
        credible = credible_copies(sites, copies, np.asarray(is_at_end.all(axis=1)))
        return np.repeat(sites, credible, axis=0)

    @cached_property
    def _is_coarse(self) -> bool:
        """Whether rounding makes whole rows equal."""
        return len(self._cloud.sites) < self._sample.n and len(self.rounded) == self._sample.d

    def _exact(self, random: np.random.Generator, *, evenly: bool) -> Floats:
        """`as_if_exact` in the cloud's coordinates. Spread `evenly`, ties add no noise."""
        rows = spread_ties(self._observations, random, evenly=evenly)
        for (index, sign), end in () if self._keeps_piles else self._ends.items():
            offsets = sign * (self._observations[:, index] - end)
            tail = falling_tail(sign * rows[offsets < 0, index], int(np.sum(offsets == 0)))
            rows[offsets == 0, index] = sign * random.permutation(tail)
        # A column that the others determine must move with them.
        if (is_bound := unexplained_shares(self._rows) <= DETERMINED).any():
            centre = self._rows.mean(axis=0)
            old, new = self._rows - centre, rows - centre
            slopes = np.linalg.lstsq(old[:, ~is_bound], old[:, is_bound])[0]
            rows[:, is_bound] = centre[is_bound] + new[:, ~is_bound] @ slopes
        return self._cloud.frame.in_working_order(rows)

    @property
    def _note(self) -> str:
        """What a result on modes should say of the recording."""
        names = _OF_MODES if self._has_ties else ("codes",)
        return " ".join(filter(None, (SENTENCES[name](self) for name in names)))

    def _doubt_of_error_bars(self, is_held: Bools) -> str:
        """Why error bars for a set that holds these rows would be wrong, if they would."""
        if self.effective_size < _MIN_INDEPENDENT_SHARE * self._sample.n:
            cause = "are in series" if self.autocorrelation else "repeat, or are weighted or heaped"
            return (
                f"The rows {cause}, so the {self._sample.n:,} are worth about "
                f"{self.effective_size:,.0f} and the error bars are too narrow (ldtools.examine)."
            )
        for pile in (*self.caps, *self.floors):
            if (self._sample.values[is_held, pile.column] == pile.value).any():
                return (
                    f"The set reaches the {pile.rows:,} rows that are cut off at {pile.value:g} in "
                    f"column {self._sample.column_name(pile.column)}. They pull it towards them, "
                    "which the error bars leave out."
                )
        return ""

    def _warn_of_large_piles(self) -> None:
        """The data cannot tell whether a cap hides a tail or a whole group."""
        taken = "taken for a capped tail, but may be a group"
        if self._keeps_piles:
            taken = "kept as they are, since most rows lie at some such end, and may make a mode"
        for end, piles in (("greatest", self.caps), ("least", self.floors)):
            pile = max(piles, key=lambda pile: pile.rows, default=None)
            if pile and (share := pile.rows / self._sample.n) > _LARGE_SHARE:
                warn(
                    f"{share:.0%} of the rows have the {end} value of column "
                    f"{self._sample.column_name(pile.column)}. They were {taken}. If you know the "
                    "number of groups, give it to ldtools.cluster as n_clusters.",
                    ModeWarning,
                )


@guarded
def examine(data: Table) -> Examination:
    """Say how a table departs from an independent sample of a density, and what to do.

    Every method that judges modes or fits a tail assumes such a sample, and reads this one
    result to allow for what it can. The checks are for rounding, heaps on round values, repeated
    rows, caps and floors, codes for missing values, stray rows, idle or redundant columns, unlike
    scales, and rows in series.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.

    Returns
    -------
    Examination
        It prints as a few sentences. It has the `findings`, the `effective_size`, and an
        attribute for each check.

    See Also
    --------
    standardize : Put the columns on a common scale.
    cluster : Cluster the rows, with their recording undone.

    Notes
    -----
    Heaps are found by Whipple's index, and repeats by how far the counts of neighbouring values
    scatter beyond Poisson's law. A stray's outlyingness lies beyond a jump that the tail below
    it, light or heavy, would not make. Only the check for series depends on the order of the rows.

    References
    ----------
    Heitjan, D. F. and Rubin, D. B. (1991). Ignorability and coarse data. The Annals of Statistics
    19(4), 2244–2253.

    Maronna, R. A. and Yohai, V. J. (1995). The behavior of the Stahel–Donoho robust multivariate
    estimator. Journal of the American Statistical Association 90(429), 330–341.

    Examples
    --------
    >>> import numpy as np, ldtools as ld
    >>> ages = np.random.default_rng(0).normal(60, 15, 500).round().clip(max=80)
    >>> found = ld.examine(ages)
    >>> list(found.findings), found.caps
    (['rounding', 'caps'], (Pile(column=0, value=80.0, rows=50),))
    >>> ld.examine(np.repeat(np.random.default_rng(0).normal(size=100), 3)).effective_size
    100.0
    """
    return Examination(Cloud(as_sample(data)))
