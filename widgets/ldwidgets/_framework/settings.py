"""An explorer's traits, and how a change of one reaches the picture."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, ClassVar

from traitlets import Bunch, HasTraits, Unicode

from ldwidgets._framework.lock import LOCK


class Settings(HasTraits):
    """Changes are made under the lock, and end in one redraw.

    Controls, links and other observers hear of them only after it, and only of the final values. So
    they never see a None that the redraw replaces, or a half-made case.
    """

    preset = Unicode(None, allow_none=True)

    inputs: ClassVar[tuple[str, ...]] = ()

    _holds = 0
    _is_assigning = False
    _before: dict[str, Any]

    def __setattr__(self, name: str, value: Any) -> None:
        if name != "preset" and name not in self.inputs:
            super().__setattr__(name, value)
            return
        with LOCK:
            is_same_preset = name == "preset" and value is not None and value == self.preset
            super().__setattr__(name, value)
            if is_same_preset:  # traitlets tells of no change, but the case must start again.
                self._take_change(Bunch(name=name, old=value))

    def _take_change(self, change: Bunch) -> None:
        with self.hold_redraw():
            self._before.setdefault(change["name"], change["old"])
            if not self._is_assigning:
                with suppress(ValueError):  # The redraw meets it again, and shows it.
                    self._adjust(change["name"])

    def _adjust(self, trait: str) -> None:
        raise NotImplementedError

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

    def _values(self, names: Iterable[str]) -> dict[str, Any]:
        return {name: getattr(self, name) for name in names}

    def _assign(self, values: Mapping[str, Any]) -> None:
        """Set traits exactly as given, with none of the adjustments that a user's change brings."""
        was_assigning, self._is_assigning = self._is_assigning, True
        try:
            for name, value in values.items():
                setattr(self, name, value)
        finally:
            self._is_assigning = was_assigning
