"""The families of level sets at a rising ladder of taus, with the counting shared among them."""

import math
from threading import Lock

import numpy as np
from scipy.spatial import KDTree

from ldtools._core.cells import Cell
from ldtools._core.cloud import Cloud
from ldtools._core.frame import Frame
from ldtools._core.input import Sample
from ldtools._core.runner import run_chunks, with_progress
from ldtools._core.types import Floats, Ints
from ldtools._core.work_limit import check_work_limit, is_affordable
from ldtools._kernels.depth.skeleton_ladder import MAX_GAMMA, ladder_counts
from ldtools.depth._work import likely_seconds, max_seconds, probe_neighbours
from ldtools.depth.constants import tuple_volume
from ldtools.depth.density import density_from_depth
from ldtools.depth.level_sets import LevelSetFamily, family_from_density
from ldtools.depth.local import cell_counts
from ldtools.depth.quantile import default_tau

_N_TAUS = 40
# Each end is a share of the pairs, lowered in a large sample to so many neighbours a row.
_ENDS = (0.02, 10), (0.5, 1000)
# A sparse group needs a wide window: the widest gives this share of the rows so many neighbours.
_SERVED, _ENOUGH_NEIGHBOURS = 0.95, 50
_SECONDS_A_NEIGHBOUR, _SECONDS_A_ROW = 1e-8, 1e-6


def default_taus(cloud: Cloud) -> Floats:
    """From windows too small to show a mode to windows that are well filled nearly everywhere."""
    frame, n = cloud.frame, cloud.sample.n
    low, high = (default_tau(frame, min(share, most / n)) for share, most in _ENDS)
    k = min(_ENOUGH_NEIGHBOURS, n // 4)
    reaches = KDTree(frame.data).query(frame.data[:: 1 + n // 500], [k + 1])[0]
    if (wide := float(np.quantile(reaches, _SERVED)) / cloud.unit) > high:
        share = _ENDS[1][1] / n
        high = min(wide, default_tau(frame, share)) if share < 1 else wide
    # In a handful of distinct rows, the two quantiles can be the same distance.
    return np.geomspace(low, high if high > low * (1 + 1e-9) else 2 * low, _N_TAUS)


def refuse_if_too_long(frame: Frame, cell: Cell, taus: Floats, times: int) -> None:
    """Refuse the work if `families_of`, called so many `times`, would pass the limit."""
    n, placed = len(frame.data), frame.place_data()
    lengths = np.array([frame.length(tau) for tau in taus])
    at_most = max_seconds(cell, n, lengths[-1]) + _SECONDS_A_NEIGHBOUR * n + _SECONDS_A_ROW
    if is_affordable(times * len(taus) * n * at_most):
        return
    near = sum(probe_neighbours(frame, placed, cell, length).mean() for length in lengths)
    seconds = n * (_SECONDS_A_NEIGHBOUR * near + _SECONDS_A_ROW * len(taus))
    if cell.d > 1:
        seconds += likely_seconds(frame, placed, cell, lengths[-1:] if _shares(cell) else lengths)
    check_work_limit(
        times * seconds,
        f"A map of {len(taus)} taus for {n:,} rows of {cell.d} columns",
        "Smaller or fewer taus, or a sample of the rows, take less."
        + " So does kind='lens'." * (cell.family != "pair"),
    )


def families_of(sample: Sample, frame: Frame, cell: Cell, taus: Floats) -> list[LevelSetFamily]:
    """The family at each of the rising `taus`."""
    tuple_volume(cell)  # Refuses what has no density before any counting is done.
    lengths = [frame.length(tau) for tau in taus]
    placed = frame.place_data()
    if _shares(cell):
        counts = _pair_counts(frame, cell, np.array(lengths))
    else:
        steps = with_progress(lengths, len(taus), "local depth")
        counts = np.array([cell_counts(frame, placed, cell, length) for length in steps])
    depth = counts[:, np.argsort(frame.rows)] / float(math.comb(sample.n, cell.k))
    families = (
        family_from_density(sample, cell, frame, tau, density_from_depth(row, cell, np.array(tau)))
        for tau, row in zip(taus.tolist(), depth, strict=True)
    )
    return list(with_progress(families, len(taus), "level map"))


def _shares(cell: Cell) -> bool:
    """Whether one pass over the pairs serves all taus. On the line each tau is quick already."""
    return cell.family == "pair" and cell.d > 1 and cell.gamma <= MAX_GAMMA


def _pair_counts(frame: Frame, cell: Cell, lengths: Floats) -> Ints:
    data, slack = frame.data, frame.place_data().slack
    total, lock = np.zeros((len(lengths), len(data)), dtype=np.int64), Lock()

    def count(chunk: slice, stop: Ints) -> None:
        counts = ladder_counts(data, slack, chunk.start, chunk.stop, lengths, cell.gamma, stop)
        with lock:
            np.add(total, counts, out=total)

    run_chunks(count, len(data), "local depth", len(data) * max_seconds(cell, len(data), math.inf))
    return total.cumsum(axis=0)
