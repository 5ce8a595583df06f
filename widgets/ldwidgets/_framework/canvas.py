"""A matplotlib figure in an Image widget, redrawn fast."""

from collections.abc import Callable, Hashable
from io import BytesIO
from typing import Any

import ipywidgets
import matplotlib
import numpy as np
from ipyevents import Event
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ldtools._core.types import Floats
from ldwidgets._framework.png import encode_png

_SCREEN_DPI, _PRINT_DPI = 100, 200
_STYLE: dict[Any, Any] = {
    "font.size": 13,
    "axes.titlesize": 13,
    "axes.facecolor": "white",
    "figure.facecolor": "white",
    "text.color": "black",
    "axes.labelcolor": "black",
    "axes.edgecolor": "black",
    "xtick.color": "black",
    "ytick.color": "black",
}


class Canvas:
    """Text and axes are slow to draw and seldom change, so their pixels are kept.

    Each frame pastes that background and draws over it only what the controls move.
    """

    def __init__(self, inches: tuple[float, float], dpi: float) -> None:
        self.figure = Figure(figsize=inches, dpi=dpi, facecolor="white")
        self._agg: Any = FigureCanvasAgg(self.figure)
        layout = {
            "width": "100%",
            "margin": "2px 0",
            "max_width": f"{inches[0] * _SCREEN_DPI:.0f}px",
        }
        self.image = ipywidgets.Image(format="png", layout=layout)
        self._scene: Hashable = None
        self._pixels: Any = None
        self._fixed: set[Artist] = set()

    def draw(
        self, scene: Hashable, background: Callable[[], None], foreground: Callable[[], None]
    ) -> None:
        """Draw a frame. `background` is called, on an empty figure, only when `scene` changes."""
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
        with matplotlib.rc_context(_STYLE):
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
        with matplotlib.rc_context(_STYLE):
            self.figure.savefig(file, format=kind, dpi=max(_PRINT_DPI, self.figure.dpi))
        for ax in self.figure.axes:
            ax.apply_aspect()  # Saving placed them for another resolution.
        return file.getvalue()

    def _moving(self) -> list[Artist]:
        artists = (artist for ax in self.figure.axes for artist in ax.get_children())
        return [artist for artist in artists if artist not in self._fixed]

    def on_click(self, callback: Callable[[Axes, Floats], None]) -> None:
        """Call back with the Axes under a click, and the click in its data coordinates."""

        def locate(event: dict[str, Any]) -> None:
            x, y = event["dataX"], self.figure.bbox.height - event["dataY"]
            for ax in self.figure.axes:
                if ax.bbox.contains(x, y):
                    callback(ax, ax.transData.inverted().transform((x, y)))
                    return

        self.clicks = Event(source=self.image, watched_events=["click"])
        self.clicks.on_dom_event(locate)
