"""A matplotlib figure in a widget, redrawn fast."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import lru_cache
from io import BytesIO
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure

from ldtools._core.types import Floats
from ldtools.plot import Stage
from ldwidgets._framework.grips import Grip, in_data
from ldwidgets._framework.picture import Picture
from ldwidgets._framework.png import encode_png

_PRINT_DPI = 200
_BLACK = ("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color")
_WHITE = ("axes.facecolor", "figure.facecolor", "legend.facecolor", "savefig.facecolor")
_STYLE: dict[Any, Any] = {
    "font.size": 13,
    "axes.titlesize": 14,
    "axes.labelsize": 14,
    "axes.linewidth": 1.1,
    "axes.grid": False,
    "lines.linewidth": 2,
    "savefig.bbox": None,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    **dict.fromkeys(_BLACK, "black"),
    **dict.fromkeys(_WHITE, "white"),
}
_NOT_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")


@contextmanager
def own_style() -> Iterator[None]:
    """`rc_context` would put every setting back, even one that a cell has changed meanwhile."""
    before = {name: matplotlib.rcParams[name] for name in _STYLE}
    matplotlib.rcParams.update(_STYLE)
    try:
        yield
    finally:
        matplotlib.rcParams.update(before)


@lru_cache(maxsize=3)
def _shared_renderer(width: int, height: int, dpi: float) -> Any:
    """Frames are drawn one at a time, under the lock, so one buffer serves all of a size."""
    return RendererAgg(width, height, dpi)  # type: ignore[no-untyped-call]


class Canvas:
    """Text and axes are slow to draw and seldom change, so their pixels are kept.

    Each frame pastes the stage's background, and draws over it only what the controls move.
    """

    def __init__(
        self,
        inches: tuple[float, float],
        dpi: float,
        hold_redraw: Callable[[], AbstractContextManager[None]],
    ) -> None:
        self.image = Picture(self._dragged)
        self.dragged_panel: int | None = None
        self._inches, self._dpi, self._hold_redraw = inches, dpi, hold_redraw
        self._on_click: Callable[[Axes, Floats], None] | None = None
        self.empty()

    def empty(self) -> None:
        """Let go of the figure and of all that was computed. The browser keeps the last frame."""
        self.stage = Stage(Figure(figsize=self._inches, dpi=self._dpi, facecolor="white"))
        self._grips: dict[str, Grip] = {}
        self._background = 0
        self._pixels: Any = None
        self._is_empty = True

    def _wake(self) -> None:
        if self._is_empty:
            self._is_empty = False
            with self._hold_redraw():
                pass

    @property
    def figure(self) -> Figure:
        self._wake()
        return self.stage.figure

    @property
    def grips(self) -> dict[str, Grip]:
        self._wake()
        return self._grips

    @property
    def is_dragging(self) -> bool:
        return self.stage.is_dragging

    def show(self) -> None:
        """Send what is on the stage to the browser."""
        self._is_empty, moving = False, self.stage.foreground()
        width, height = (int(round(side, 6)) for side in self.figure.bbox.size)
        renderer = _shared_renderer(width, height, self._dpi)
        with own_style():
            if self._pixels is None or self._background != self.stage.n_backgrounds:
                self._pixels = None
                self._paint_background(renderer, [each for each in moving if each.get_visible()])
            renderer.restore_region(self._pixels)
            for artist in moving:
                artist.draw(renderer)
        self.image.value = encode_png(np.asarray(renderer.buffer_rgba()))

    def _paint_background(self, renderer: Any, moving: list[Any]) -> None:
        for artist in moving:
            artist.set_visible(False)
        try:
            renderer.clear()
            self.figure.draw(renderer)
        finally:
            for artist in moving:
                artist.set_visible(True)
        FigureCanvasAgg(self.figure)  # The last one made a buffer of its own, to measure the text.
        self._pixels = renderer.copy_from_bbox(self.figure.bbox)
        self._background = self.stage.n_backgrounds

    def export(self, kind: str) -> bytes:
        """The figure as "png", fine enough to print, or "svg"."""
        file = BytesIO()
        with own_style():
            self.figure.savefig(file, format=kind, dpi=max(_PRINT_DPI, self.figure.dpi))
        for ax in self.figure.axes:
            ax.apply_aspect()  # Saving placed them for another resolution.
        return _NOT_XML.sub(b"", file.getvalue()) if kind == "svg" else file.getvalue()

    def set_grips(self, grips: Sequence[Grip]) -> None:
        if (clicked := self._on_click) is not None:
            grips = [
                Grip(f"panel {n}", ax, [], lambda at, _, ax=ax: clicked(ax, at), reach="panel")  # type: ignore[misc]
                for n, ax in enumerate(self.figure.axes, 1)
            ]
        self._grips = {grip.name: grip for grip in grips}
        self.image.grips = [grip.for_browser() for grip in grips]

    def on_click(self, callback: Callable[[Axes, Floats], None]) -> None:
        """Call back with the Axes under a press and its place there, in place of all dragging."""
        self._on_click = callback
        self.set_grips([])

    def _dragged(self, message: dict[str, Any]) -> None:
        # The picture may have changed while the message was on its way.
        if (grip := self.grips.get(message["grip"])) is None:
            return
        self.stage.is_dragging = not message["is_last"]
        if self.is_dragging and grip.ax in self.figure.axes:
            self.dragged_panel = self.figure.axes.index(grip.ax)
        try:
            with self._hold_redraw():
                for place in message["places"]:
                    grip.move(in_data(grip.ax, place), message["index"])
        finally:
            self.stage.is_dragging, self.dragged_panel = False, None
