"""The bagplot of a sample, beside what the mean and the covariance make of it."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import chdtri

from ldtools._core.whitening import mean_and_root
from ldtools._core.wording import counted
from ldtools.halfspace.bagplot import bagplot
from ldtools.plot.depth_pictures import draw_bagplot
from ldtools.plot.grid import Grid
from ldtools.plot.style import COLORS, label_axes
from ldtools.plot.views._shared import Rows
from ldtools.plot.views.stage import Stage, View

# For a normal law the bag holds a half, and three times the bag leaves out 0.5⁹ of it.
_RADII = np.sqrt(chdtri(2, 0.5)) * np.array([1, 3])
_CIRCLE = np.array([f(np.linspace(0, 2 * np.pi, 120)) for f in (np.cos, np.sin)])


def bagplot_view(stage: Stage, rows: Rows, grid: Grid) -> View:
    result = bagplot(rows.values)
    axes = stage.background(("bagplot", grid), partial(_frame, grid, rows.labels))
    draw_bagplot(axes["bagplot"], result, has_fence=True)
    (mean, root), ax, blue = mean_and_root(rows.values), axes["normal"], COLORS["population"]
    bag, fence = (mean[:, None] + radius * root @ _CIRCLE for radius in _RADII)
    is_out = np.linalg.norm(np.linalg.solve(root, (rows.values - mean).T), axis=0) > _RADII[1]
    ax.fill(*bag, color=blue, alpha=0.45, linewidth=0)
    ax.plot(*fence, color=blue, linestyle="--", linewidth=1.5)
    ax.plot(*rows.values[~is_out].T, ".", color=COLORS["data"], markersize=5)
    ax.plot(*rows.values[is_out].T, "*", color=COLORS["sample"], markersize=12)
    ax.plot(*mean, "o", color="white", markeredgecolor="black", markersize=9)
    sentence = (
        f"The bag holds the deeper half of the {len(rows.values):,} points, and its fence leaves "
        f"out {counted(len(result.outliers), 'outlier')}. The ellipses leave out {is_out.sum()}."
    )
    return View(result, sentence, axes)


def _frame(grid: Grid, labels: list[str], figure: Figure) -> dict[str, Axes]:
    axes = dict(zip(("bagplot", "normal"), figure.subplots(1, 2), strict=True))
    for ax, title in zip(axes.values(), ("Bagplot", "Mean and covariance"), strict=True):
        grid.frame(ax)
        label_axes(labels if ax is axes["bagplot"] else labels[:1], ax=ax).set_title(title, pad=3)
    return axes
