"""A matplotlib figure in a widget, redrawn fast."""

import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import lru_cache
from io import BytesIO
from typing import Any
from weakref import ref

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
# A notebook holds on to every explorer that a cell has shown, so only the latest keep their pixels.
_MAX_AWAKE = 12
_awake: deque["ref[Canvas]"] = deque()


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
        self.figure = Figure(figsize=inches, dpi=dpi, facecolor="white")
        self._size = (*FigureCanvasAgg(self.figure).get_width_height(), dpi)
        self.stage = Stage(self.figure)
        self.image = Picture(self._dragged)
        self.grips: dict[str, Grip] = {}
        self.dragged_panel: int | None = None
        self._hold_redraw = hold_redraw
        self._on_click: Callable[[Axes, Floats], None] | None = None
        self._background = 0
        self._pixels: Any = None

    @property
    def is_dragging(self) -> bool:
        return self.stage.is_dragging

    def show(self) -> None:
        """Send what is on the stage to the browser."""
        renderer, moving = _shared_renderer(*self._size), self.stage.foreground()
        self._stay_awake()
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

    def _stay_awake(self) -> None:
        if ref(self) in _awake:
            _awake.remove(ref(self))
        _awake.append(ref(self))
        if len(_awake) > _MAX_AWAKE and (oldest := _awake.popleft()()) is not None:
            oldest.drop_pixels()

    def drop_pixels(self) -> None:
        self._pixels = None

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
        self.grips = {grip.name: grip for grip in grips}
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
