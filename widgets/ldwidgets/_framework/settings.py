"""An explorer's traits: how a change reaches the picture, and the cases to start from."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, ClassVar

from traitlets import Bunch, HasTraits, Unicode

from ldwidgets._framework.lock import LOCK
from ldwidgets._framework.presets import Preset


class Settings(HasTraits):
    """Changes are made under the lock, and end in one redraw.

    Controls, links and other observers hear of them only after it, and only of the final values. So
    they never see a None that the redraw replaces, or a half-made case.
    """

    preset = Unicode(None, allow_none=True)

    inputs: ClassVar[tuple[str, ...]] = ()
    data_inputs: ClassVar[tuple[str, ...]] = ()
    _presets: ClassVar[Mapping[str, Preset]] = {}

    _holds = 0
    _is_assigning = False
    _before: dict[str, Any]
    _opening: Mapping[str, Any] = {}
    _displaced: tuple[Mapping[str, Any], Mapping[str, Any]] = {}, {}

    def __setattr__(self, name: str, value: Any) -> None:
        if name != "preset" and name not in self.inputs:
            super().__setattr__(name, value)
            return
        with LOCK:
            is_same_preset = name == "preset" and value is not None and value == self.preset
            super().__setattr__(name, value)
            if is_same_preset and not self._is_assigning:
                self.reset()

    def _take_change(self, change: Bunch) -> None:
        with self.hold_redraw():
            self._before.setdefault(change["name"], change["old"])
            if self._is_assigning:
                return
            with suppress(ValueError):  # The redraw meets it again, and shows it.
                if change["name"] != "preset":
                    self._changed(change["name"])
                elif self.preset in self._presets:
                    self._open_on(self.preset, {})

    def _changed(self, trait: str) -> None:
        """Adjust other traits after one has changed, before the redraw."""

    def _announce(self, change: Bunch) -> None:
        raise NotImplementedError

    def _render(self) -> None:
        raise NotImplementedError

    @contextmanager
    def hold_redraw(self) -> Iterator[None]:
        """Set several traits in a `with` block, and redraw once at its end.

        Write ``with explorer.hold_redraw():`` and assign to the traits inside the block.
        """
        with self._holding():
            try:
                yield
            finally:
                if self._holds == 1:
                    self._render()

    @contextmanager
    def _holding(self) -> Iterator[None]:
        with LOCK:
            if not self._holds:
                self._before = {}
            self._holds += 1
            try:
                yield
            finally:
                self._holds -= 1
                for name, old in () if self._holds else list(self._before.items()):
                    new = getattr(self, name)
                    self._announce(Bunch(name=name, old=old, new=new, owner=self, type="change"))

    def _values(self, names: tuple[str, ...]) -> dict[str, Any]:
        return {name: getattr(self, name) for name in names}

    @contextmanager
    def _assigning(self) -> Iterator[None]:
        """Traits are set exactly as given, with none of the adjustments of `_changed`."""
        was_assigning, self._is_assigning = self._is_assigning, True
        try:
            yield
        finally:
            self._is_assigning = was_assigning

    def _assign(self, values: Mapping[str, Any]) -> None:
        with self._assigning():
            for name, value in values.items():
                setattr(self, name, value)

    def _own_data(self) -> Mapping[str, Any] | None:
        """The traits that pick the user's own data, if those are showing."""
        return None

    def _choose_data(self, wanted: Mapping[str, Any]) -> None:
        """Set the `data_inputs`: as wanted, or else to their defaults."""

    def _set_all(self, wanted: Mapping[str, Any]) -> None:
        self._choose_data(wanted)
        others = [name for name in (*self.inputs, "preset") if name not in self.data_inputs]
        self._assign({name: wanted.get(name, self.trait_defaults(name)) for name in others})

    def _open_on(self, preset: str | None, traits: Mapping[str, Any]) -> None:
        """Start afresh from a preset, if one is named, with these traits in place of its own."""
        case = Preset("") if preset is None else self._presets[preset]
        data = dict(self._own_data() or case.example)
        # A case may show fewer of the user's columns. The next one gets them back.
        earlier, displaced = self._displaced
        if all(data.get(name) == value for name, value in earlier.items()):
            data |= displaced
        own = {name: data[name] for name in case.traits if name in data}
        self._displaced = {"source": data.get("source"), **{n: case.traits[n] for n in own}}, own
        self._set_all({**data, **case.traits, **traits, "preset": preset})
        try:
            self._assign({**self._worked_out(case), **traits})
        finally:
            self._opening = self._values((*self.inputs, "preset"))

    def _worked_out(self, case: Preset) -> Mapping[str, Any]:
        raise NotImplementedError

    @property
    def presets(self) -> dict[str, str]:
        """The names that `preset` can take, each with a sentence on what it shows."""
        return {name: case.about for name, case in self._presets.items()}

    def reset(self) -> None:
        """Go back to the preset that was last chosen, or else to how the explorer opened."""
        with self.hold_redraw():
            self._set_all(self._opening)
