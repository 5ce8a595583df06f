"""The bagplot in the explorer of depth."""

import numpy as np

from controls import drag, run_code
from ldwidgets import DepthExplorer


def test_a_point_dragged_away_becomes_an_outlier_and_hardly_moves_the_median():
    explorer = DepthExplorer(preset="a bagplot", n=100)
    before, (name,) = explorer.result, explorer.canvas.grips
    drag(explorer, name, 3.5, -3.5)
    assert 0 in explorer.result.outliers
    assert 0 not in before.outliers
    assert np.linalg.norm(explorer.result.median - before.median) < 0.1
    assert explorer.table()["outlier"].tolist()[0]
    run_code(explorer)


def test_on_the_line_the_cells_come_back():
    explorer = DepthExplorer(preset="a bagplot")
    explorer.y = None
    assert explorer.error is None
    assert explorer.result.n_cells == 30 * 29 // 2
