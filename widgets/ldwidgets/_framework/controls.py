"""Menus, boxes and buttons that follow a trait of an explorer, and drive it."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import ipywidgets
from traitlets import HasTraits

from ldwidgets._framework.lock import LOCK

_NONE = object()  # For ipywidgets, a value of None means that no entry is chosen.
_SNUG = {"description_width": "initial"}


def row(*widgets: Any) -> Any:
    """Controls side by side, wrapping in a narrow window."""
    layout = {"flex_flow": "row wrap", "align_items": "center", "flex": "none"}
    return ipywidgets.HBox(widgets, layout=layout)


class Control:
    """Ties a widget's value to a trait. The trait rules: the widget never rounds or clips it."""

    def __init__(self, owner: HasTraits, trait: str, widget: Any) -> None:
        self.widget, self.trait, self._owner = widget, trait, owner
        self._is_following = False
        widget.observe(self._drive, "value")
        owner.observe(self.follow, trait)
        self.follow()

    def follow(self, _change: object = None) -> None:
        with LOCK, self.widget.hold_sync():
            self._is_following = True
            try:
                self._show(getattr(self._owner, self.trait))
            finally:
                self._is_following = False

    def _show(self, value: Any) -> None:
        self.widget.value = value

    def _drive(self, change: Any) -> None:
        with LOCK:
            if not self._is_following:
                setattr(self._owner, self.trait, None if change["new"] is _NONE else change["new"])


class Dropdown(Control):
    """A drop-down of (label, value) options."""

    def __init__(
        self, owner: HasTraits, trait: str, options: Sequence[tuple[str, Any]] = (), label: str = ""
    ) -> None:
        self.options = list(options)
        self._listed: list[tuple[str, Any]] | None = None
        layout = {"width": "auto", "max_width": "250px", "margin": "2px 8px 2px 2px"}
        widget = ipywidgets.Dropdown(description=label or trait, style=_SNUG, layout=layout)
        super().__init__(owner, trait, widget)

    def set_options(self, options: Sequence[tuple[str, Any]]) -> None:
        if list(options) != self.options:
            self.options = list(options)
            self.follow()

    def _show(self, value: Any) -> None:
        if self._listed is not self.options:
            self._listed = self.options
            self.widget.options = [(words, _NONE if x is None else x) for words, x in self.options]
        values = [option for _, option in self.options]
        self.widget.index = values.index(value) if value in values else None


def checkbox(owner: HasTraits, trait: str, label: str = "") -> Control:
    layout = {"width": "auto", "margin": "2px 8px 2px 2px"}
    widget = ipywidgets.Checkbox(description=label or trait, indent=False, layout=layout)
    return Control(owner, trait, widget)


def number_box(owner: HasTraits, trait: str) -> Control:
    widget = ipywidgets.IntText(description=trait, style=_SNUG, layout={"width": "108px"})
    return Control(owner, trait, widget)


def button(label: str, action: Callable[[], object], tooltip: str = "") -> Any:
    def press(_: object) -> None:
        with LOCK:
            action()

    widget = ipywidgets.Button(description=label, tooltip=tooltip, layout={"width": "auto"})
    widget.on_click(press)
    return widget


class Player:
    """A play button that calls `show(frame)`, and that the kernel can stop at once."""

    def __init__(self, show: Callable[[int], object], frames: int, milliseconds: int) -> None:
        self.widget = ipywidgets.Play(max=frames, interval=milliseconds, show_repeat=False)
        self._is_stopped = False
        self.widget.observe(lambda change: self._is_stopped or show(change["new"]), "value")
        self.widget.observe(self._started, "playing")

    def _started(self, change: Any) -> None:
        self._is_stopped &= not change["new"]

    def stop(self) -> None:
        if self.widget.playing:  # Frames that are already on their way are dropped.
            self._is_stopped, self.widget.playing = True, False


def show_if(widget: Any, is_shown: bool) -> None:
    widget.layout.display = None if is_shown else "none"


def close_all(widgets: Iterable[Any]) -> None:
    """ipywidgets holds every widget until it is closed, and a box does not close what is in it."""
    for widget in widgets:
        if isinstance(widget, ipywidgets.Widget) and widget.comm is not None:
            parts = [getattr(widget, name, None) for name in ("layout", "style")]
            close_all([*getattr(widget, "children", ()), *parts])
            ipywidgets.Widget.close(widget)
