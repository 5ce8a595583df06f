"""Makes a view of a plain function, which draws on Axes and returns a caption."""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from numbers import Number
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ldtools._core.types import Floats
from ldtools.plot import Stage, View

# A layout engine would double the time of a frame, and shift the panels under the mouse.
_MARGINS = {"left": 0.09, "right": 0.95, "bottom": 0.16, "top": 0.9, "wspace": 0.27}


def plain_view(
    draw: Callable[[Any], object], mark: Callable[[list[Axes]], None], n_panels: int, stage: Stage
) -> View:
    """`draw` may do anything to its Axes, so every frame is a new background."""
    returned: list[object] = []

    def background(figure: Figure) -> dict[str, Axes]:
        figure.set_layout_engine(None)
        figure.subplots_adjust(**_MARGINS)
        axes = figure.subplots(1, n_panels, squeeze=False)[0]
        returned.append(draw(axes[0] if n_panels == 1 else axes))
        mark(list(axes))
        return {f"panel {place}": ax for place, ax in enumerate(axes)}

    axes = stage.background(None, background)
    (result,) = returned
    return View(result, str(result) if isinstance(result, str | Number) else "", axes)


def hold_limits(view: View, panels: Iterable[int | None], stage: Stage, key: Hashable) -> None:
    """Give these panels the limits of the last frame, or what is dragged would run away."""
    earlier, held = stage.history("limits", key), set(panels)
    for place, (name, ax) in enumerate(view.axes.items()):
        if place in held and name in earlier:
            ax.set(**earlier[name])
        earlier[name] = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}


def shows_column(ax: Axes, axis: int, values: Floats) -> bool:
    """Whether each of a column's values is drawn, or something that spans just their range."""
    spanned = ax.dataLim.get_points()[:, axis]
    if len(values) and np.allclose(spanned, [values.min(), values.max()], rtol=1e-9, atol=0):
        return True
    drawn = [line.get_xydata() for line in ax.lines]
    drawn += [collection.get_offsets() for collection in ax.collections]
    places = np.vstack([np.zeros((0, 2)), *(np.reshape(each, (-1, 2)) for each in drawn)])
    return bool(np.isin(values, places[:, axis]).all())


@contextmanager
def no_pyplot_figures() -> Iterator[None]:
    """What goes to pyplot never reaches the explorer. Cells run on, so only a first frame asks."""
    before = _open_figures()
    yield
    if strays := _open_figures() - before:
        for number in strays:
            sys.modules["matplotlib.pyplot"].close(number)
        raise ValueError(
            "draw opened a pyplot figure, which the explorer cannot show. Draw on the Axes that "
            "it is given: write ax.plot for plt.plot, ax.figure.colorbar for plt.colorbar, and "
            "pass ax=ax to the functions of ld.plot."
        )


def _open_figures() -> set[int]:
    pyplot = sys.modules.get("matplotlib.pyplot")
    return set(pyplot.get_fignums()) if pyplot else set()
