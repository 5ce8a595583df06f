"""Where an explorer's controls stand, and which of them show."""

from collections.abc import Collection, Iterator
from typing import Any

import ipywidgets

from ldwidgets._framework.controls import Control, close_all, row, show_if
from ldwidgets._framework.slider import Slider

_FOLDS = ("data", "save")


class Toolbar:
    """A row of menus, the folds "data" and "save", and a row of sliders.

    A control shows if it suits the current view and the explorer's `controls` asks for it.
    """

    def __init__(self) -> None:
        self.by_trait: dict[str, Control | Slider] = {}
        self._rows = {name: row() for name in ("menus", *_FOLDS, "sliders")}
        self._entries: list[tuple[str, str, Any]] = []
        self.withheld: set[str] = set()
        self._wanted: Collection[str] | None = None
        self.toggles = {name: ipywidgets.ToggleButton(layout={"width": "auto"}) for name in _FOLDS}
        for toggle in self.toggles.values():
            toggle.observe(lambda _: self._arrange(), "value")
        self.widget = ipywidgets.VBox(list(self._rows.values()), layout={"flex": "none"})

    def add(self, control: Any, name: str = "", place: str = "") -> None:
        """Add a slider or a control under its trait's name, or any widget under `name`."""
        if isinstance(control, Control | Slider):
            self.by_trait[control.trait], name = control, name or control.trait
        place = place or ("sliders" if isinstance(control, Slider) else "menus")
        widget = control.widget if isinstance(control, Control) else control
        self._entries.append((name, place, widget))

    def names(self) -> list[str]:
        return list(dict.fromkeys(name for name, _, _ in self._entries))

    def sliders(self) -> list[Slider]:
        """Those in view, from left to right."""
        return [widget for widget in self._shown("sliders") if isinstance(widget, Slider)]

    def is_wanted(self, name: str) -> bool:
        return self._wanted is None or name in self._wanted

    def withhold(self, names: Collection[str]) -> None:
        """Hide the controls that do not suit the current view, and show the rest again."""
        if set(names) != self.withheld:
            self.withheld = set(names)
            self._arrange()

    def choose(self, names: Collection[str] | None) -> None:
        self._wanted = names
        self._arrange()

    def close(self) -> None:
        hidden = [widget for _, _, widget in self._entries]
        close_all([self.widget, *self.toggles.values(), *hidden])

    def _shown(self, place: str) -> Iterator[Any]:
        wanted = self._wanted
        for name, home, widget in self._entries:
            # A control that is asked for by its own name comes out of its fold.
            is_named = wanted is not None and name in wanted
            stands = "menus" if is_named and name != home and home in _FOLDS else home
            is_wanted = wanted is None or is_named or home in wanted
            if stands == place and is_wanted and name not in self.withheld:
                yield widget

    def _arrange(self) -> None:
        shown = {place: list(self._shown(place)) for place in self._rows}
        for name, toggle in self.toggles.items():
            toggle.description = f"{name.title()} {'▾' if toggle.value else '▸'}"
            show_if(self._rows[name], toggle.value)
            shown["menus"] += [toggle] if shown[name] else []
        for place, widgets in shown.items():
            self._rows[place].children = widgets
