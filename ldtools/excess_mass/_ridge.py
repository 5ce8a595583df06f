"""Whether the two sides of a projection's dip are joined, as the arms of a horseshoe are."""

import numpy as np

from ldtools._core.input import Sample
from ldtools._core.types import Floats, Ints
from ldtools._core.warn import silenced
from ldtools.excess_mass._gain import line_gain, valleys
from ldtools.excess_mass._projections import View, drawn_in
from ldtools.modes.cluster import cluster

_SLICES = 10
_CLEAR_EVIDENCE = 1.1  # Less than this is a close call for `cluster` itself.


def may_be_one_ridge(rows: Floats, view: View) -> bool:
    """Whether `cluster` joins the two sides, in all the columns or in the plane of the bend.

    Among columns of noise it too goes by projections, but in a plane it follows the ridge.
    """
    along = view.points @ view.direction
    is_left = along < valleys(along, line_gain(along, 1)[1], 2)[0]
    # The test takes columns in any units, and `cluster` does not.
    scales = rows.std(axis=0) if Sample(rows, None).spreads_note() else np.ones(rows.shape[1])
    tables = [rows / scales]
    if rows.shape[1] > 2:
        normals = np.array([view.direction, _bend(view, along)]) @ view.whitening * scales
        tables.append(tables[0] @ np.linalg.qr(normals.T)[0])
    with silenced():
        labellings = (cluster(each, min_evidence=_CLEAR_EVIDENCE).labels for each in tables)
        return any(_commonest(each[is_left]) == _commonest(each[~is_left]) for each in labellings)


def _bend(view: View, along: Floats) -> Floats:
    """The direction in which slices of the cloud have moved most (sliced inverse regression)."""
    slices = np.array_split(drawn_in(view.points)[np.argsort(along)], min(_SLICES, len(along)))
    means = np.array([each.mean(axis=0) for each in slices])
    means -= np.outer(means @ view.direction, view.direction)
    return np.asarray(np.linalg.svd(means, full_matrices=False)[2][0])


def _commonest(labels: Ints) -> int:
    return int(np.bincount(labels, minlength=1).argmax())
