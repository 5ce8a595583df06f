"""The widget that shows the frames, and reports drags."""

from collections.abc import Callable
from typing import Any

from ipywidgets import Widget, widget_serialization
from traitlets import Bytes, List, Unicode

from ldwidgets._framework.browser import BrowserWidget, script, web_file


class Picture(BrowserWidget):
    """`value` is a PNG file, and `state` is "current", "drawing" or "stale".

    A dot travels along `trail`, whose places are evenly spaced shares of the picture.
    """

    _esm = script("keys.js", "notice.js", "repair.js", "stored.js", "picture.js")
    _css = web_file("style.css")
    format = "png"
    value = Bytes().tag(sync=True)
    alt = Unicode().tag(sync=True)
    state = Unicode("current").tag(sync=True)
    grips: Any = List().tag(sync=True)
    trail: Any = List().tag(sync=True)

    def __init__(self, on_drag: Callable[[dict[str, Any]], None]) -> None:
        super().__init__()
        self._on_drag = on_drag

    def receive(self, message: dict[str, Any]) -> None:
        if "grip" in message:
            self._on_drag(message)
        for model_id in message.get("restate", ()):
            widget = widget_serialization["from_json"](f"IPY_MODEL_{model_id}", None)
            if isinstance(widget, Widget):  # It may have been closed meanwhile.
                _restate(widget)


def _restate(widget: Any) -> None:
    """Send a widget's state again, but not its script, its count of views or an uploaded file."""
    names = [name for name in widget.keys if not name.startswith("_") or name == "_options_labels"]
    widget.send_state([name for name in names if widget.trait_metadata(name, "echo_update", True)])
