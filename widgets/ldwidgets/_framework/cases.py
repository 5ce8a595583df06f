"""Starting an explorer from a named case, and going back to that start."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ldwidgets._framework.controls import Dropdown
from ldwidgets._framework.presets import Preset
from ldwidgets._framework.settings import Settings


class _Opening(NamedTuple):
    """What was asked for, and the values of all the traits that came of it."""

    preset: str | None
    traits: Mapping[str, Any]
    values: Mapping[str, Any]


class Cases(Settings):
    cases: ClassVar[Mapping[str, Preset]] = {}
    data_inputs: ClassVar[tuple[str, ...]] = ()
    scaled_inputs: ClassVar[tuple[str, ...]] = ()

    error: Exception | None = None
    _opening = _Opening(None, {}, {})
    _displaced: tuple[Mapping[str, Any], Mapping[str, Any]] = {}, {}

    @property
    def presets(self) -> dict[str, str]:
        """The names that `preset` can take, each with a sentence on what it shows."""
        return {name: case.about for name, case in self.cases.items()}

    def reset(self) -> None:
        """Show what a fresh explorer would show on the same data.

        That is the case that was last chosen, or else how the explorer opened. Edits are undone,
        except in a sketch. If other data have been chosen since, they stay, and the case and any
        starting values in the units of the earlier data are left out.
        """
        preset, traits, opening = self._opening
        with self._holding():
            # If the present data cannot be drawn at all, it goes back to those that it opened on.
            for values in (self._values(self.inputs), opening):
                case, own = preset, dict(traits)
                if self._data_choice(values) != self._data_choice(opening):
                    tied = (*self.data_inputs, *self.scaled_inputs)
                    case, own = None, {name: x for name, x in own.items() if name not in tied}
                asked = {**self.cases[case].traits, **own} if case else own
                with suppress(ValueError):  # The redraw meets it again, and shows it.
                    self._start_from(case, own | self._kept_by_reset(values, asked))
                self._render()
                if self.error is None:
                    return

    def _data_choice(self, values: Mapping[str, Any]) -> list[Any]:
        """The values that say which data are shown, and so what the units are."""
        return [values.get(name) for name in self.data_inputs]

    def _kept_by_reset(
        self, values: Mapping[str, Any], traits: Mapping[str, Any]
    ) -> dict[str, Any]:
        return {name: values[name] for name in self.data_inputs}

    def _own_data(self) -> Mapping[str, Any] | None:
        """The traits that pick the user's own data, if those are showing."""
        return None

    def _choose_data(self, wanted: Mapping[str, Any]) -> None:
        """Set the `data_inputs`: as wanted, or else to their defaults."""

    def _worked_out(self, case: Preset) -> Mapping[str, Any]:
        raise NotImplementedError

    def _set_all(self, wanted: Mapping[str, Any]) -> None:
        self._choose_data(wanted)
        others = [name for name in (*self.inputs, "preset") if name not in self.data_inputs]
        self._assign({name: wanted.get(name, self.trait_defaults(name)) for name in others})

    def _open_on(self, preset: str | None, traits: Mapping[str, Any]) -> None:
        try:
            self._start_from(preset, traits)
        finally:
            self._opening = _Opening(preset, traits, self._values(self.inputs))

    def _start_from(self, preset: str | None, traits: Mapping[str, Any]) -> None:
        """Start afresh from a preset, if one is named, with these traits in place of its own."""
        case = Preset("") if preset is None else self.cases[preset]
        data = dict(self._own_data() or case.example)
        # A case may show fewer of the user's columns. The next one gets them back.
        earlier, displaced = self._displaced
        if all(data.get(name) == value for name, value in earlier.items()):
            data |= displaced
        own = {name: data[name] for name in case.traits if name in data}
        self._displaced = {"source": data.get("source"), **{n: case.traits[n] for n in own}}, own
        self._set_all({**data, **case.traits, **traits, "preset": preset})
        self._assign({**self._worked_out(case), **traits})

    def _note_on_preset(self) -> str:
        case = self.cases.get(self.preset or "")
        if case is None or not case.needs_example or not self._own_data():
            return ""
        return f"The case “{self.preset}” needs its own example, and these are your data."


class CaseMenu(Dropdown):
    """Names the case only while the picture is that case's, so that it cannot belie the caption."""

    def __init__(self, owner: Cases) -> None:
        self._explorer = owner
        self._as_opened: dict[str, Any] | None = None
        options = [*((name, name) for name in owner.cases), ("custom", None)]
        super().__init__(owner, "preset", options, "case")

    def start_again(self) -> None:
        self._as_opened = None

    def catch_up(self) -> None:
        """After each frame. The first of a case fills in the values that the case left open."""
        if self._as_opened is None:
            moved = (name for name in self._explorer.inputs if name != "tool")
            self._as_opened = self._explorer._values(moved)
        self.follow()

    def _show(self, value: Any) -> None:
        then = self._as_opened or {}
        is_same = all(_is_same(getattr(self._explorer, name), old) for name, old in then.items())
        super()._show(value if is_same else None)


def _is_same(first: Any, second: Any) -> bool:
    if isinstance(first, dict) or isinstance(second, dict):
        return first is second or not (first or second)
    return first is second or np.array_equal(first, second)
