"""A matplotlib figure in a widget, redrawn fast."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from io import BytesIO
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ldtools._core.types import Floats
from ldwidgets._framework.grips import Grip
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
    **dict.fromkeys(_BLACK, "black"),
    **dict.fromkeys(_WHITE, "white"),
}


@contextmanager
def _own_style() -> Iterator[None]:
    """`rc_context` would put every setting back, even one that a cell has changed meanwhile."""
    before = {name: matplotlib.rcParams[name] for name in _STYLE}
    matplotlib.rcParams.update(_STYLE)
    try:
        yield
    finally:
        matplotlib.rcParams.update(before)


class Canvas:
    """Text and axes are slow to draw and seldom change, so their pixels are kept.

    Each frame pastes that background and draws over it only what the controls move.
    """

    def __init__(
        self,
        inches: tuple[float, float],
        dpi: float,
        hold_redraw: Callable[[], AbstractContextManager[None]],
    ) -> None:
        self.figure = Figure(figsize=inches, dpi=dpi, facecolor="white")
        self._agg: Any = FigureCanvasAgg(self.figure)
        self.image = Picture(self._dragged)
        self.grips: dict[str, Grip] = {}
        self.is_dragging = False
        self._hold_redraw = hold_redraw
        self._on_click: Callable[[Axes, Floats], None] | None = None
        self._scene: Hashable = None
        self._pixels: Any = None
        self._fixed: set[Artist] = set()

    def draw(
        self, scene: Hashable, background: Callable[[], None], foreground: Callable[[], None]
    ) -> None:
        """Draw a frame. `background` is called, on an empty figure, only when `scene` changes."""
        with _own_style():
            if self._pixels is None or scene != self._scene:
                self._draw_background(background)
                self._scene = scene
            for artist in self._moving():
                artist.remove()
            foreground()
            self._agg.restore_region(self._pixels)
            for artist in sorted(self._moving(), key=lambda artist: artist.get_zorder()):
                self.figure.draw_artist(artist)
        self.image.value = encode_png(np.asarray(self._agg.buffer_rgba()))

    def _draw_background(self, background: Callable[[], None]) -> None:
        self._pixels = None
        self.figure.clear()
        self.figure.set_layout_engine("constrained")
        background()
        self._agg.draw()
        self.figure.set_layout_engine("none")
        for ax in self.figure.axes:
            ax.set_autoscale_on(False)
        self._fixed = {artist for ax in self.figure.axes for artist in ax.get_children()}
        self._pixels = self._agg.copy_from_bbox(self.figure.bbox)

    def export(self, kind: str) -> bytes:
        """The figure as "png", fine enough to print, or "svg"."""
        file = BytesIO()
        with _own_style():
            self.figure.savefig(file, format=kind, dpi=max(_PRINT_DPI, self.figure.dpi))
        for ax in self.figure.axes:
            ax.apply_aspect()  # Saving placed them for another resolution.
        return file.getvalue()

    def _moving(self) -> list[Artist]:
        artists = (artist for ax in self.figure.axes for artist in ax.get_children())
        return [artist for artist in artists if artist not in self._fixed]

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
        self.is_dragging = not message["is_last"]
        try:
            with self._hold_redraw():
                for place in message["places"]:
                    grip.move(grip.in_data(place), message["index"])
        finally:
            self.is_dragging = False
