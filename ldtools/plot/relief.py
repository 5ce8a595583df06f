"""A level set as islands in a landscape, with the water at alpha."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from numpy.typing import ArrayLike, NDArray
from scipy.ndimage import gaussian_filter, map_coordinates

from ldtools._core.types import Floats
from ldtools.depth.level_sets import LevelSet
from ldtools.plot._islands import Islands, islands
from ldtools.plot.grid import Grid
from ldtools.plot.style import COLORS, add_line, axes_or_current, component_colors

# The ground is the square [−1, 1]², turned by this angle and seen from above the front.
_TURN = math.radians(20)
_COS, _SIN = math.cos(_TURN), math.sin(_TURN)
_REACH = _COS + _SIN
_TILT = 0.42
_WIDTH, _HEIGHT, _DEPTH = 520, 330, 260
_SHALLOW, _DEEP = np.array([0.86, 0.94, 0.97]), np.array([0.62, 0.78, 0.87])
_EARTH = np.array([0.55, 0.52, 0.48])
_SUN = np.array([-0.55, -0.45, 0.7])


def relief(
    result: LevelSet,
    *,
    grid: Grid | None = None,
    values: ArrayLike | None = None,
    top: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the estimate as a landscape that is flooded up to alpha. Each component is an island.

    The first column runs from left to right, and the second from front to back.

    Parameters
    ----------
    result : LevelSet
        A result of `ldtools.level_set`, for data in the plane.
    grid : Grid, optional
        The points at which the estimate is drawn. The default is `Grid.around` the data.
    values : array_like, optional
        The estimate at `grid.points`, if you have it already.
    top : float, optional
        The height that the picture has room for. The default is the peak or alpha, if higher.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. By default it is pyplot's current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that was drawn on.

    See Also
    --------
    level_set : The same islands, seen from straight above.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> ax = ld.plot.relief(ld.level_set(ld.standardize(ld.datasets.old_faithful()), 0.15))
    >>> plt.close()  # Leave this line out to see the picture.
    """
    ax, family = axes_or_current(ax), result.family
    if family.data.shape[1] != 2:
        raise ValueError("A relief needs data in the plane; on the line, use level_set.")
    grid = Grid.around(family.data) if grid is None else grid
    heights = grid.reshape(family.density_at(grid.points) if values is None else values)
    if ax.get_autoscalex_on():
        frame_relief(ax)
    top = max(float(heights.max()), result.alpha) if top is None else top
    draw_relief(result, grid, heights, top, ax)
    return ax


def draw_relief(result: LevelSet, grid: Grid, heights: Floats, top: float, ax: Axes) -> int:
    """Returns how many islands can be seen. Others are off the grid, or behind a hill."""
    (left, right), (low, high) = ax.get_xlim(), ax.get_ylim()
    pixels, n_seen = _painted(islands(result, grid, heights), result.alpha, top, low, high)
    image = AxesImage(ax, origin="lower", interpolation="nearest", extent=(left, right, low, high))
    image.set_data(pixels)
    ax.add_artist(image)
    x, y = water_corners(result.alpha, top).T
    knob = {"marker": "o", "markevery": [1], "markersize": 10, "markeredgecolor": "white"}
    add_line(ax, x, y, color=COLORS["marker"], linewidth=3, zorder=5, **knob)
    return n_seen


def frame_relief(ax: Axes) -> None:
    ax.set(xlim=(-1.02 * _REACH, 1.02 * _REACH), ylim=(-_TILT * _REACH - 0.03, 1 + _TILT * 0.8))
    ax.set_axis_off()


def water_corners(alpha: float, top: float) -> Floats:
    """The left, the front and the right corner of the water's surface, in the Axes."""
    x, y = np.array([[-1, -1, 1], [1, -1, -1]])
    return np.column_stack([_COS * x - _SIN * y, _TILT * (_SIN * x + _COS * y) + alpha / top])


def _painted(
    land: Islands, alpha: float, top: float, low: float, high: float
) -> tuple[NDArray[np.uint8], int]:
    """Each column of pixels shows, from the front, whatever rises above all that is before it."""
    across = np.linspace(-1.02 * _REACH, 1.02 * _REACH, _WIDTH, dtype=np.float32)[:, None]
    front = np.maximum((_SIN * across - 1) / _COS, (-_COS * across - 1) / _SIN)
    back = np.minimum((_SIN * across + 1) / _COS, (1 - _COS * across) / _SIN)
    away = front + np.maximum(back - front, 0) * np.linspace(0, 1, _DEPTH, dtype=np.float32)
    x, y = _COS * across + _SIN * away, _COS * away - _SIN * across
    nodes = (np.array([y, x]).clip(-1, 1) + 1) * ((land.grid.size - 1) / 2)
    ground = map_coordinates(land.heights / top, nodes, order=1, output=np.float32)
    skyline = np.maximum.accumulate(_TILT * away + np.maximum(ground, alpha / top), axis=1)

    pixel_heights = np.linspace(low, high, _HEIGHT)
    seen = np.array([np.searchsorted(column, pixel_heights) for column in skyline])
    above_base = pixel_heights - _TILT * front
    is_sky = (seen == _DEPTH) | (above_base < 0) | (back < front)
    node_of = np.ravel_multi_index(tuple(nodes.round().astype(int)), land.heights.shape)
    seen_at = seen.clip(max=_DEPTH - 1) + _DEPTH * np.arange(_WIDTH)[:, None]
    is_land = ground.ravel()[seen_at] >= alpha / top
    water, hills = _colors(land, alpha, top)
    walls = np.array([_EARTH, _DEEP, 0.85 * _EARTH, 0.9 * _DEEP, np.ones(3)])
    palette = np.vstack([water, hills, walls])
    # The two walls that face the viewer are lit differently, so that the corner shows.
    wall = 2 * len(water) + (above_base > ground[:, :1]) + 2 * (across < _SIN - _COS)
    codes = np.where(seen == 0, wall, node_of.ravel()[seen_at] + len(water) * is_land)
    codes[is_sky] = len(palette) - 1
    is_seen = np.bincount(codes.ravel(), minlength=len(palette))[len(water) : 2 * len(water)] > 0
    n_seen = len(np.unique(land.owner.ravel()[is_seen]))
    return np.asarray((255 * palette).astype(np.uint8)[codes.T]), n_seen


def _colors(land: Islands, alpha: float, top: float) -> tuple[Floats, Floats]:
    """The colour of each node if it is under water, and if it is not."""
    northward, eastward = np.gradient(gaussian_filter(land.heights / top, 1.2), 2 / land.grid.size)
    facing = (_SUN[2] - _SUN[0] * eastward - _SUN[1] * northward) / np.sqrt(
        1 + eastward**2 + northward**2
    )
    light = facing.clip(0, 1).reshape(-1, 1)
    hues = component_colors(land.owner.ravel())[:, :3]
    hills = hues * (0.5 + 0.5 * light) + (1 - hues) * 0.35 * light**3
    depths = (1 - land.heights / alpha).clip(0, 1).reshape(-1, 1)
    return _SHALLOW + depths * (_DEEP - _SHALLOW) * 0.75, hills
