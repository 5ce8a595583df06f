"""The one definition of a stray: a row whose outlyingness lies beyond a void."""

import numpy as np
from scipy.special import fdtrc

from ldtools._core.order_statistics import at_rank, median
from ldtools._core.ties import spread_ties
from ldtools._core.types import Floats, Ints

_NORMAL_MAD = 0.6745
_N_DIRECTIONS, _STEPS = 200, 4
_MAX_FOR_OWN_MAD, _MAX_FITTED = 2000, 10_000  # Rows. They keep the time linear in n.
_ROUNDING = 1e-6  # A spread below this share of the columns' own is no spread.
_VALUES_AT_ONCE = 2**17
_MAX_SHARE, _MIN_ROWS = 0.2, 10
_LEVEL, _MIN_JUMP = 0.01, 1.5
_MAX_CENSORED = 3
_LEAST_SCALE = 0.05  # A pile of scores would give 0, and make any jump a void.


def outlyingness(rows: Floats, points: Floats | None = None) -> Floats:
    """Stahel and Donoho's greatest |u·x − median| / MAD, of the points or else of the rows.

    The directions u are the columns and, once the bulk of the rows is made round, the point's own
    direction from the centre and those between some pairs of rows.
    """
    middles, spreads, grains = np.transpose([_column_scale(column) for column in rows.T])
    scores = _in_mads(rows, middles, spreads)
    query = scores if points is None else _in_mads(points, middles, spreads)
    n, d = rows.shape
    if d == 1:
        return np.asarray(np.abs(query[:, 0]))
    if n > _MAX_FITTED:
        ranks = np.linspace(0, n - 1, _MAX_FITTED).astype(int)
        scores = scores[np.argsort(_lengths(scores))[ranks]]
    centre, whitening = _bulk(scores, grains)
    whitened = (scores - centre) @ whitening
    # Pairs are picked by their ranks in distance, which no affine map or shuffle changes.
    ranks = np.random.default_rng(0).integers(len(scores), size=(2, _N_DIRECTIONS))
    first, second = whitened[np.argsort(_lengths(whitened))[ranks]]
    shared = _unit(first - second)
    medians, mads = _median_and_mad(shared @ whitening.T, scores - centre, grains)

    def greatest(x: Floats) -> Floats:
        z = (x - centre) @ whitening
        scaled = (shared / mads[:, None]) @ z.T
        scaled -= (medians / mads)[:, None]
        by_pairs = np.abs(scaled, out=scaled).max(axis=0)
        if d > 2 and n <= _MAX_FOR_OWN_MAD:
            middle, mad = _median_and_mad(_unit(z) @ whitening.T, scores - centre, grains)
            by_own = np.abs(_lengths(z) - middle) / mad
        else:
            # In the plane, or among many rows, the worst shared direction can stand in for it.
            by_own = (_lengths(z) - np.abs(medians).max()) / mads.max()
        return np.asarray(np.max([np.abs(x.T, order="C").max(axis=0), by_pairs, by_own], axis=0))

    step = _VALUES_AT_ONCE // _N_DIRECTIONS
    return np.concatenate([greatest(x) for x in np.split(query, range(step, len(query), step))])


def _in_mads(rows: Floats, middles: Floats, spreads: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return np.asarray(np.clip((rows - middles) / spreads, -1e100, 1e100))


def _column_scale(column: Floats) -> tuple[float, float, float]:
    """The median, the MAD, and in MADs the grain: how far the rows tied at the median may lie."""
    middle = median(column)
    deviations = np.abs(column - middle)
    others = deviations[deviations > 0]
    if not len(others):
        return middle, _ROUNDING * (abs(middle) or 1.0), _ROUNDING
    # A value that most rows share leaves no MAD, so then only the others count.
    mad, n_tied = median(deviations) or median(others), len(column) - len(others)
    reach = at_rank(others, min(n_tied, len(others)) - 1) if n_tied > 1 else 0.0
    return middle, mad, max(min(reach, mad) / mad / 2, _ROUNDING)


def _bulk(scores: Floats, grains: Floats) -> tuple[Floats, Floats]:
    """A robust centre, and the matrix that makes the rows about it round.

    Concentration steps fit the nearer half of the rows. Then all within twice its reach join in.
    """
    n, d = scores.shape
    centre, whitening = np.zeros(d), np.eye(d)
    # Too few rows cannot show a shape.
    for reach in [1] * _STEPS + [2] * _STEPS if n >= 4 * d else []:
        distances = _lengths((scores - centre) @ whitening)
        inner = scores[distances <= reach * at_rank(distances, n // 2) * (1 + 1e-9)]
        centre = inner.mean(axis=0)
        covariance = (inner - centre).T @ (inner - centre) / len(inner) + np.diag(grains**2)
        variances, axes = np.linalg.eigh(covariance)
        whitening = axes / np.sqrt(np.maximum(variances, _ROUNDING**2 * variances[-1]))
    return centre, whitening


def _median_and_mad(directions: Floats, scores: Floats, grains: Floats) -> tuple[Floats, Floats]:
    """Of each projection. Ties can shrink a MAD to nothing, so it is at least the grain."""
    middle = [(len(scores) - 1) // 2, len(scores) // 2]
    values = directions @ scores.T
    values.sort()
    medians = values[:, middle].mean(axis=1)
    values -= medians[:, None]
    np.abs(values, out=values).sort()
    mads = values[:, middle].mean(axis=1)
    # A direction of length 0 measures nothing, whatever its MAD is taken to be.
    least = np.abs(directions * grains).max(axis=1)
    return medians, np.maximum(mads, np.where(least > 0, least, _ROUNDING))


def _lengths(vectors: Floats) -> Floats:
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", vectors, vectors)))


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(_lengths(vectors), 1e-300)[:, None])


def stray_rows(rows: Floats) -> Ints:
    """The rows beyond a void in outlyingness, or at one end of a column.

    The ends are looked at apart, since a heavy tail on one side would hide a stray on the other.
    Ties are spread first, or the step from one count to the next would pass for a void.
    """
    rows = rows[:, [len(np.unique(column)) > 2 for column in rows.T]]  # Categories have no tail.
    if len(rows) < _MIN_ROWS or not rows.size:
        return np.empty(0, dtype=np.int64)
    middles, spreads, _ = np.transpose([_column_scale(column) for column in rows.T])
    scores = spread_ties(_NORMAL_MAD * _in_mads(rows, middles, spreads), np.random.default_rng(0))
    ends = np.vstack([scores.T, -scores.T])
    found = [_beyond_a_void(end, _LEVEL / len(ends) / 2) for end in ends]
    found.append(_beyond_a_void(_NORMAL_MAD * outlyingness(scores), _LEVEL))
    return np.unique(np.concatenate(found))


def _beyond_a_void(scores: Floats, level: float) -> Ints:
    """The rows, a fifth at most, beyond a jump in the scores that the tail below cannot explain.

    On the scale that makes a tail exponential, j times the gap below the j-th score is exponential
    too, with mean 1 for every j (Rényi). That scale comes from the moment estimator of Dekkers,
    Einmahl and de Haan, on the k scores below the gap. No tail is taken to end.
    """
    order = np.argsort(-scores, kind="stable")[: len(scores) // 2 + 1]
    top = np.maximum(scores[order], 1e-9)
    j = np.arange(1, int(_MAX_SHARE * len(scores)) + 1)
    k = np.minimum(np.maximum(3 * int(len(scores) ** 0.5), j), len(scores) // 4)
    # Summed from below, so that no wild score rounds the others away.
    sums = (np.log(top[::-1]) ** [[1], [2]]).cumsum(axis=1)[:, ::-1]
    mean, square = (sums[:, j] - sums[:, j + k]) / k
    # Scores above the gap count only as lying beyond the next one, as a power law's would. A few
    # may be the tail's own, but a whole group would make it heavy enough to hide them.
    above = np.minimum(j, _MAX_CENSORED)
    base, last = np.log(top[j + k]), np.log(top[j] / top[j + k])
    hill = mean - base + above * last / k
    second = k * (square - 2 * mean * base + base**2) + above * ((last + hill) ** 2 + hill**2)
    variance = np.maximum(second / (k + above) - hill**2, 1e-12)
    light = np.minimum(0.5 - hill**2 / variance / 2, 0)
    gamma = np.maximum(hill + light, 1e-6)
    scale = top[j + k] * hill * (1 - light) + gamma * (top[j] - top[j + k])
    scale = np.maximum(scale, _LEAST_SCALE * top[j])
    gaps = np.log1p(gamma * (top[j - 1] - top[j]) / scale) / gamma
    # The level is shared among the places for a jump, with most of it for the first few.
    is_void = fdtrc(2, 2 * k, j * gaps) < level / (j * (j + 1))
    count = j[is_void & (top[j - 1] > _MIN_JUMP * np.maximum(top[j], 1))].max(initial=0)
    return order[:count]
