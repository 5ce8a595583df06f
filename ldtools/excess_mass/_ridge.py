"""Whether the two sides of a projection's dip are joined, as the arms of a horseshoe are."""

import numpy as np

from ldtools._core.input import Sample
from ldtools._core.types import Floats
from ldtools._core.warn import silenced
from ldtools.excess_mass._gain import line_gain, valleys
from ldtools.excess_mass._projections import View
from ldtools.modes.cluster import cluster

_CLEAR_EVIDENCE = 1.1  # Less than this is a close call for `cluster` itself.


def may_be_one_ridge(rows: Floats, view: View) -> bool:
    """Whether `cluster` puts most of each side of the view's dip in the same cluster."""
    along = view.points @ view.direction
    is_left = along < valleys(along, line_gain(along, 1)[1], 2)[0]
    # The test takes columns in any units, and `cluster` does not.
    scales = rows.std(axis=0) if Sample(rows, None).spreads_note() else 1
    with silenced():
        labels = cluster(rows / scales, min_evidence=_CLEAR_EVIDENCE).labels
    return bool(np.bincount(labels[is_left]).argmax() == np.bincount(labels[~is_left]).argmax())
