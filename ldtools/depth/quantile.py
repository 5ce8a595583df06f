"""Chooses tau as a quantile of the sizes of the cells."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial, reduce

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

from ldtools._core.arguments import check_rng, check_share
from ldtools._core.bands import Bands
from ldtools._core.bulk import is_in_clump
from ldtools._core.cells import Cell, sample_and_cell
from ldtools._core.frame import Frame
from ldtools._core.metrics import Metric, Space, is_euclidean
from ldtools._core.runner import run_chunks
from ldtools._core.types import Floats, Ints, Seed, Table
from ldtools._core.work_limit import check_work_limit, guarded
from ldtools._kernels.depth.cell_sizes import cell_sizes
from ldtools._kernels.depth.pair_histogram import Histogram, pair_histogram
from ldtools.depth._metric import space_for_pairs

_MAX_STORED_PAIRS = 2**17
_MAX_SCANNED_PAIRS = 2 * 10**10
_MAX_STORED_CELLS = 2**22
_MAX_STORED_DISTANCES, _DISTANCE_BINS = 2**20, 2**16
_USUAL_Q = 0.1
# The same share of neighbours makes a much narrower window on the line than in the plane.
_USUAL_Q_ON_THE_LINE = 0.2
_MAX_MEAN_NEIGHBOURS = 500


@guarded
def tau_quantile(
    data: Table,
    q: float,
    *,
    kind: str = "lens",
    beta: float | None = None,
    size: str = "diameter",
    metric: Metric = "euclidean",
    rng: Seed = 0,
) -> float:
    """Choose tau as a quantile of the sizes of the cells.

    With NumPy's default rule for quantiles, the result is the tau at which

        #{cells of size ≤ tau} / C(n, k) ≈ q

    so the same q suits data in any units. Sizes are the distances between pairs of rows, or for
    `kind="simplicial"` the diameters or volumes of the simplices.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    q : float
        The share of the cells to admit, from 0 to 1. Values from 0.05 to 0.1 are usual.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of cell, as defined in `local_depth`.
    beta : float, optional
        The shape of the cell for `kind="skeleton"`, at least 1.
    size : {"diameter", "volume"}, default "diameter"
        Whether a simplex is measured by its longest edge or by its volume.
    metric : str or callable, default "euclidean"
        The distance between two rows, as in `local_depth`.
    rng : int or numpy.random.Generator, default 0
        The seed of the random cells, which are used only in large samples.

    Returns
    -------
    float
        The value of tau. If duplicates make the quantile 0, it is half the least positive size,
        which admits exactly the same cells.

    Raises
    ------
    ValueError
        If all rows are equal, or if sizes are volumes and every simplex is flat.
    TooMuchWorkError
        If the distances of another metric would take longer than the limit in `settings`.

    Warns
    -----
    ScaleWarning
        If one column spreads over ten times as widely as another.

    See Also
    --------
    local_depth : The depth that tau localizes.

    Notes
    -----
    The quantile is exact up to 200,000 rows, or about 4 million simplices. Beyond that it is
    the quantile of about 4 million random cells. With another metric it is always exact. No
    n × n array is made.

    References
    ----------
    Agostinelli, C. and Romanazzi, M. (2011). Local depth. Journal of Statistical Planning and
    Inference 141(2), 817–830.

    Examples
    --------
    The six distances between these numbers are 1, 2, 3, 4, 6 and 7.

    >>> import ldtools as ld
    >>> ld.tau_quantile([0, 1, 3, 7], 0.2)
    2.0
    """
    q = check_share("q", q, closed=True)
    if not is_euclidean(metric):
        check_rng(rng)
        space = space_for_pairs(data, metric, kind, beta, size)
        return quantile_in_space(space, space.rows, q)
    sample, cell = sample_and_cell(data, kind, beta, size)
    return quantile_in_frame(Frame(sample.values), cell, q, check_rng(rng))


def default_tau(frame: Frame, share: float | None = None) -> float:
    """A quantile of distances: `share`, or the usual one lowered to 500 neighbours a row.

    Copies and clumps of near-copies would fill that share, and leave every other row on its own.
    So clumps are left out, and where ties are many the share is taken of the pairs that differ.
    """
    n, d = frame.data.shape
    is_new = np.append(True, (frame.data[1:] != frame.data[:-1]).any(axis=1))
    copies = np.diff(np.flatnonzero(is_new), append=n)
    q = share or min(_USUAL_Q if d > 1 else _USUAL_Q_ON_THE_LINE, _MAX_MEAN_NEIGHBOURS / n)
    if (is_clumped := is_in_clump(frame.data[is_new])).any():
        rest = frame.restore(frame.data[~np.repeat(is_clumped, copies)])
        return default_tau(Frame(rest), share)
    tied = float(copies @ (copies - 1)) / (n * (n - 1))
    if tied > q / 2 and len(copies) > 2:  # Two values alone are categories.
        q = tied + q * (1 - tied)
    return quantile_in_frame(frame, Cell("pair", d), q)


def default_tau_in_space(space: Space, site_of: Ints, layout: Floats) -> float:
    """`default_tau` for another metric. Row r is a copy of the site at `layout[site_of[r]]`."""
    rows = np.flatnonzero(~is_in_clump(layout)[site_of])
    n, copies = len(rows), np.bincount(site_of[rows])
    q = min(_USUAL_Q if layout.shape[1] > 1 else _USUAL_Q_ON_THE_LINE, _MAX_MEAN_NEIGHBOURS / n)
    tied = float(copies @ (copies - 1)) / (n * (n - 1))
    return quantile_in_space(space, rows, tied + q * (1 - tied) if len(layout) > 2 else q)


def quantile_in_space(space: Space, rows: Ints, q: float) -> float:
    """The quantile of the distances between these rows."""

    def distances() -> Iterator[Floats]:
        for _, strip in space.pair_strips(rows, "pair distances"):
            yield strip[np.arange(len(strip))[:, None] < np.arange(strip.shape[1])]

    n_pairs = math.comb(len(rows), 2)
    is_stored = n_pairs <= _MAX_STORED_DISTANCES
    work = f"A quantile of the distances between {len(rows):,} rows"
    seconds = n_pairs * space.seconds_each * (1 if is_stored else 3)
    check_work_limit(seconds, work, "A random subset of the rows gives nearly the same tau.")
    if is_stored:
        tau = float(np.quantile(np.concatenate(list(distances())), q))
    else:
        position = q * (n_pairs - 1)
        ranks = np.array([math.floor(position), math.ceil(position)])
        select = partial(_select, lambda low, high: _binned(distances(), low, high), ranks, 0.0)
        found = select(space.typical) if q < 0.5 else None
        found = found or select(max(float(each.max(initial=0)) for each in distances()))
        assert found is not None
        tau = float(found[0] + (found[1] - found[0]) * (position - ranks[0]))
    if tau <= space.slack:
        tau = min(float(d.min(where=d > space.slack, initial=np.inf)) for d in distances()) / 2
    if math.isinf(tau):
        raise ValueError(
            "All rows of data are equal under this metric, so no cell has a size to choose "
            "tau from."
        )
    return tau


def _binned(parts: Iterator[Floats], low: float, high: float) -> Histogram:
    n_below, counts = 0, np.zeros(_DISTANCE_BINS, dtype=np.int64)
    least, greatest = np.full(len(counts), np.inf), np.full(len(counts), -np.inf)
    for values in parts:
        n_below += int(np.count_nonzero(values < low))
        inside = values[(values >= low) & (values <= high)]
        bins = ((inside - low) / ((high - low) or 1) * (len(counts) - 1)).astype(np.int64)
        np.add.at(counts, bins, 1)
        np.minimum.at(least, bins, inside)
        np.maximum.at(greatest, bins, inside)
    return Histogram(n_below, counts, least, greatest)


def quantile_in_frame(frame: Frame, cell: Cell, q: float, rng: Seed = 0) -> float:
    if not np.ptp(frame.data, axis=0).any():
        raise ValueError("All rows of data are equal, so no cell has a size to choose tau from.")
    random = check_rng(rng)
    if cell.family != "simplex" and math.comb(len(frame.data), 2) <= _MAX_SCANNED_PAIRS:
        tau = _pair_quantile(frame.data, q)
    else:
        sizes = _stored_sizes(frame, max(2, cell.k), cell.by_volume, random)
        tau = float(np.quantile(sizes, q))
        if tau == 0 and cell.by_volume:
            if not sizes.any():
                raise ValueError(
                    "The data lie in a subspace (a constant column, for one), so every simplex "
                    "has volume 0. Use size='diameter'."
                )
            tau = float(sizes[sizes > 0].min()) / 2
    return (tau or _least_gap(frame.data) / 2) / cell.size_unit(frame)


def _least_gap(data: Floats) -> float:
    distinct = np.unique(data, axis=0)
    return float(np.asarray(KDTree(distinct).query(distinct, k=[2])[0]).min())


def _stored_sizes(frame: Frame, k: int, by_volume: bool, random: np.random.Generator) -> Floats:
    n_cells = math.comb(len(frame.data), k)
    sizes = np.empty(min(n_cells, _MAX_STORED_CELLS))
    measure = partial(cell_sizes, *frame.place_data(), by_volume)
    if n_cells <= _MAX_STORED_CELLS:
        run_chunks(lambda _, stop: measure(np.empty((0, k)), sizes, stop), 1, "cell sizes")
        return sizes
    batches = np.split(sizes, 32)
    streams = random.spawn(len(batches))

    def draw(chunk: slice, stop: Ints) -> None:
        for batch, stream in zip(batches[chunk], streams[chunk], strict=True):
            measure(stream.random((len(batch), k)), batch, stop)

    run_chunks(draw, len(batches), "cell sizes")
    return sizes


def _pair_quantile(data: Floats, q: float) -> float:
    n_pairs = math.comb(len(data), 2)
    if n_pairs <= _MAX_STORED_PAIRS:
        return float(np.quantile(pdist(data), q))
    position = q * (n_pairs - 1)
    ranks = np.array([math.floor(position), math.ceil(position)])
    everything = (0.0, 2 * float((np.ptp(data, axis=0) ** 2).sum()))
    select = partial(_select, partial(_binned_squares, data), ranks)
    squares = select(*_likely_window(data, q)) or select(*everything)
    assert squares is not None
    lower, upper = np.sqrt(squares)
    return float(lower + (upper - lower) * (position - ranks[0]))


def _likely_window(data: Floats, q: float) -> tuple[float, float]:
    """Bounds on the squared quantile, from random pairs. They save time; a miss is noticed."""
    random, draws = np.random.default_rng(0), _MAX_STORED_PAIRS
    first = random.integers(len(data), size=draws)
    second = (first + random.integers(1, len(data), size=draws)) % len(data)
    squares = np.zeros(draws)
    for column in data.T:
        squares += (column[first] - column[second]) ** 2
    margin = 5 * math.sqrt(q * (1 - q) / draws) + 5 / draws
    low, high = np.quantile(squares, np.clip([q - margin, q + margin], 0, 1))
    return float(low) if q > margin else 0.0, float(high)


def _select(
    binned: Callable[[float, float], Histogram], ranks: Ints, low: float, high: float
) -> tuple[float, float] | None:
    """The values of two adjacent ranks, if both lie in [low, high]."""
    while True:
        whole = binned(low, high)
        ranks_inside = ranks - whole.n_below
        ends = np.cumsum(whole.counts)
        if ranks_inside[0] < 0 or ranks_inside[1] >= ends[-1]:
            return None
        first, second = np.searchsorted(ends, ranks_inside, side="right")
        low, high = float(whole.least[second]), float(whole.greatest[first])
        if first != second or low == high:
            # The ranks are the last of one bin and the first of the next, or tied.
            return high, low


def _binned_squares(data: Floats, low: float, high: float) -> Histogram:
    bands = Bands(data, data, math.sqrt(high) * (1 + 1e-9) + 1e-150)
    work = partial(_histogram_of_chunk, data, bands, low, high)
    return reduce(_pooled, run_chunks(work, len(data), "pair distances"))


def _histogram_of_chunk(
    data: Floats, bands: Bands, low: float, high: float, chunk: slice, stop: Ints
) -> Histogram:
    parts = (
        pair_histogram(np.array(data[rows].T, order="C"), rows.searchsorted(own), low, high, stop)
        for own, rows in bands.pieces(chunk)
    )
    return reduce(_pooled, parts)


def _pooled(first: Histogram, second: Histogram) -> Histogram:
    return Histogram(
        first.n_below + second.n_below,
        first.counts + second.counts,
        np.minimum(first.least, second.least),
        np.maximum(first.greatest, second.greatest),
    )
