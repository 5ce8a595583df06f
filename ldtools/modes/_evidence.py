"""The evidence that two touching clusters are separate: the clearest of three dips between them.

Each dip is given as a multiple of what chance would make, so above 1 it is taken for real.
"""

import math

import numpy as np

from ldtools._core.order_statistics import at_rank, median
from ldtools._core.types import Floats, Ints
from ldtools._kernels.modes.graph_distance import distances_across
from ldtools.modes._neighbour_graph import count_borders
from ldtools.modes._neighbourhoods import Neighbourhoods
from ldtools.modes._projected_dip import projected_dip
from ldtools.modes._valley import Side, chance_depth, valley_evidence

_MIN_STRIP = 1.5
_DENSER_THAN_RIVALS = 4
_MIN_DIMENSION_TO_PROJECT = 2.3
_WORTH_COUNTING = 0.8
_THIN_RATIOS, _SPREAD_RATIOS = (2.5, 8), (1.6, 3)


class Pair:
    """Two clusters that touch, named by their peaks, with each point's distance from the border."""

    def __init__(self, local: Neighbourhoods, labels: Ints, high: int, low: int) -> None:
        self.local, self.labels, self.high, self.low = local, labels, high, low
        self.across, self.sources = np.empty(len(labels)), np.empty(len(labels), dtype=np.int64)
        groups = [np.flatnonzero(labels == label) for label in (high, low)]
        for members, other in zip(groups, (low, high), strict=True):
            distances_across(local.touching, labels, members, other, self.across, self.sources)
        # A cluster that was made by cuts may have pieces with no path to the border.
        self.groups = [members[np.isfinite(self.across[members])] for members in groups]
        self.members = np.concatenate(self.groups)
        self.log_radii = local.log_radii[self.members]
        self.dimension = 1 / max(median(local.errors[self.members]) * math.sqrt(local.k), 1e-9)


def evidence(pair: Pair, saddle: int) -> float:
    """The rule of `cluster`."""
    d, thin = pair.local.d, thinness(pair)
    # A path can go round a chance dip in a round cluster, so there the standard is eased. In many
    # dimensions the noise of the neighbours' distances is understated, so it is not.
    leeway = (1 - thin) * float(np.interp(pair.dimension, (2.5, 4), (1, 0))) if d > 1 else 0
    # On a thread the saddle too is the lowest of many.
    best = max(peak_dip(pair, saddle, leeway) / (1 + thin), valley_dip(pair, leeway))
    # Two chance dips pooled, as the halves of a ring have, reach √2 times as many standard errors.
    if (
        best > _WORTH_COUNTING
        and count_borders(pair.local.touching, pair.labels, pair.high, pair.low) > 1
    ):
        best /= math.sqrt(2)
    # A thin or flat shape that curves shows a dip in projection where it has none.
    if d == 1 or (d > 2 and pair.dimension > _MIN_DIMENSION_TO_PROJECT and not thin):
        best = max(best, projected_dip(*(pair.local.points[each] for each in pair.groups)))
    return best


def thinness(pair: Pair) -> float:
    """From 0, for two clusters that are together as wide as long, to 1 for a thread."""
    window = 2 * math.sqrt(2) * math.exp(median(pair.log_radii))
    depths = [at_rank(pair.across[each], int(0.9 * (len(each) - 1))) for each in pair.groups]
    length = sum(depths) / window
    width = len(pair.members) / pair.local.k / max(length, 1e-9)
    by_length = np.interp(length / width, _THIN_RATIOS, (0, 1))
    by_dimension = np.interp(pair.dimension, (1, 2), (1, 0))
    # In few rows or many columns a window is so wide that a bar is short, but its spread shows it.
    by_spread = np.interp(_elongation(pair), _SPREAD_RATIOS, (0, 1)) if pair.local.d > 1 else 0
    return float(max(by_length, by_dimension, by_spread))


def _elongation(pair: Pair) -> float:
    """The clusters' spread along the line between their means, over their greatest across it."""
    first, second = (pair.local.points[each] for each in pair.groups)
    one, other = first.mean(axis=0), second.mean(axis=0)
    step = (other - one) / max(float(np.linalg.norm(other - one)), 1e-300)
    offsets = np.vstack([first - one, second - other])
    along = offsets @ step
    across = float(np.linalg.norm(offsets - along[:, None] * step, ord=2))
    return float(np.linalg.norm(along) / max(across, 1e-300))


def peak_dip(pair: Pair, saddle: int, leeway: float) -> float:
    """From the lower peak down to the saddle: the persistence of the log density."""
    local = pair.local
    n_chances = np.count_nonzero(local.ranks[pair.members] <= local.ranks[saddle]) / local.k
    error = math.hypot(local.errors[pair.low], local.errors[saddle])
    persistence = local.log_radii[saddle] - local.log_radii[pair.low]
    return float(persistence / max(error * chance_depth(n_chances, local.d, leeway), 1e-9))


def valley_dip(pair: Pair, leeway: float) -> float:
    """The shortfall of rows in a strip along the whole border."""
    local = pair.local
    # Chance cannot dig so low a valley among rows that are far denser than the lower peak.
    least = local.log_radii[pair.low] - math.log(_DENSER_THAN_RIVALS) / pair.dimension
    n_rivals = int(np.count_nonzero(pair.log_radii >= least))
    least_width = _MIN_STRIP * min(_radius_at_border(pair, each) for each in pair.groups)
    one, other = (Side(_depths(pair, each), local.spacings[each]) for each in pair.groups)
    return valley_evidence(one, other, least_width, n_rivals, local.d, leeway) / local.noise


def _depths(pair: Pair, members: Ints) -> Floats:
    """The border lies halfway across a gap, and no nearer to the other side than one spacing."""
    half_gaps = pair.across[pair.sources[members]] / 2
    return pair.across[members] - np.maximum(half_gaps, pair.local.spacings[members])


def _radius_at_border(pair: Pair, members: Ints) -> float:
    count = min(10, len(members))
    nearest = members[np.argpartition(pair.across[members], count - 1)[:count]]
    return float(pair.local.radii[nearest].mean())
