import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist

import ldtools as ld
from ldtools.estimators import DepthTransformer

TAUS = [2, 3, np.inf]
OPTIONS = [{"kind": kind} for kind in ("lens", "spherical", "simplicial", "half-region")]
OPTIONS += [{"kind": "skeleton", "beta": 3}, {"metric": "cityblock"}]
OPTIONS += [{"metric": "chebyshev", "kind": "spherical"}]


def tied_rows(d):
    return np.random.default_rng(0).integers(5, size=(14, d)).astype(float)


@pytest.mark.parametrize("d", [1, 2])
@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_each_row_gets_its_depth_among_the_others(options, d):
    rows = tied_rows(d)
    expected = [
        ld.local_depth(np.delete(rows, i, axis=0), rows[[i]], tau=TAUS, **options)[:, 0]
        for i in range(len(rows))
    ]
    assert_allclose(DepthTransformer(TAUS, leave_out=True, **options).fit_transform(rows), expected)


def test_a_table_of_distances_gives_the_same():
    rows = tied_rows(2)
    by_table = DepthTransformer(TAUS, leave_out=True, metric="precomputed")
    by_rows = DepthTransformer(TAUS, leave_out=True)
    assert_allclose(by_table.fit_transform(cdist(rows, rows)), by_rows.fit_transform(rows))
