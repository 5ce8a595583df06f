"""Sliders and menus that follow a trait of an explorer, and drive it."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets
from traitlets import HasTraits, Int

_LABEL = {"description_width": "52px"}


def row(*widgets: Any) -> Any:
    """Controls side by side, wrapping in a narrow window."""
    return ipywidgets.HBox(widgets, layout={"flex_flow": "row wrap", "align_items": "center"})


class Control:
    """Ties a widget's value to a trait. The trait rules: the widget never rounds or clips it."""

    def __init__(self, owner: HasTraits, trait: str, widget: Any) -> None:
        self.widget = widget
        self._owner, self._trait = owner, trait
        self._is_following = False
        widget.observe(self._drive, "value")
        owner.observe(self.follow, trait)
        self.follow()

    def follow(self, _change: object = None) -> None:
        self._is_following = True
        try:
            with self.widget.hold_sync():
                self._show(getattr(self._owner, self._trait))
        finally:
            self._is_following = False

    def _show(self, value: Any) -> None:
        self.widget.value = value

    def _drive(self, change: Any) -> None:
        if not self._is_following:
            setattr(self._owner, self._trait, change["new"])


class Slider(Control):
    """A slider for a positive trait. Its range stretches to take in any value set from code."""

    def __init__(self, owner: HasTraits, trait: str, *, log: bool, readout: str = ".3g") -> None:
        self._is_log, self._range = log, (1.0, 10.0)
        self._is_whole = isinstance(owner.traits()[trait], Int)
        style = _LABEL if len(trait) < 7 else {"description_width": "initial"}
        widget = (ipywidgets.FloatLogSlider if log else ipywidgets.FloatSlider)(
            description=trait, readout_format=readout, style=style, layout={"width": "400px"}
        )
        widget.step = None  # A step would make the browser move a typed or linked value.
        super().__init__(owner, trait, widget)

    def set_range(self, low: float, high: float) -> None:
        self._range = (low, high)
        self.follow()

    def _show(self, value: Any) -> None:
        is_valid = value is not None and 0 < value < math.inf
        if is_valid:
            self._range = (min(self._range[0], value), max(self._range[1], value))
        low, high = (math.log10(end) if self._is_log else end for end in self._range)
        slider = self.widget
        # In this order min never passes max, which the widget would refuse.
        slider.max = max(slider.max, high)
        slider.min, slider.max = low, high
        # A rounded count is not sent back, or it would pull the handle out of a drag.
        if is_valid and not (self._is_whole and round(slider.value) == value):
            slider.value = value

    def _drive(self, change: Any) -> None:
        # The browser sends back each value that it is given, a little rounded.
        if not math.isclose(change["new"], change["old"], rel_tol=1e-6):
            super()._drive({"new": round(change["new"]) if self._is_whole else change["new"]})


class Menu(Control):
    """A drop-down of (label, value) options."""

    def __init__(
        self, owner: HasTraits, trait: str, options: Sequence[tuple[str, Any]] = (), label: str = ""
    ) -> None:
        self._options = list(options)
        label = label or trait
        is_brief = len(label) == 1
        widget = ipywidgets.Dropdown(
            description=label,
            style={"description_width": "14px"} if is_brief else _LABEL,
            layout={"width": "158px" if is_brief else "212px"},
        )
        super().__init__(owner, trait, widget)

    def set_options(self, options: Sequence[tuple[str, Any]]) -> None:
        self._options = list(options)
        self.follow()

    def _show(self, value: Any) -> None:
        if list(self.widget.options) != self._options:
            self.widget.options = self._options
        values = [option for _, option in self._options]
        self.widget.index = values.index(value) if value in values else None


def checkbox(owner: HasTraits, trait: str) -> Control:
    widget = ipywidgets.Checkbox(description=trait, indent=False, layout={"width": "110px"})
    return Control(owner, trait, widget)


def number_box(owner: HasTraits, trait: str) -> Control:
    style, layout = {"description_width": "initial"}, {"width": "98px"}
    return Control(owner, trait, ipywidgets.IntText(description=trait, style=style, layout=layout))


def button(label: str, action: Callable[[], object], tooltip: str = "") -> Any:
    widget = ipywidgets.Button(description=label, tooltip=tooltip, layout={"width": "auto"})
    widget.on_click(lambda _: action())
    return widget


def show_if(widget: Any, is_shown: bool) -> None:
    widget.layout.display = None if is_shown else "none"
