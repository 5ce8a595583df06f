"""A slider whose scale lives in the kernel. The browser knows only a position from 0 to 1."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from traitlets import Bool, Float, HasTraits, Int, Unicode

from ldwidgets._framework.browser import BrowserWidget, script
from ldwidgets._framework.messages import number, rounded


class Slider(BrowserWidget):
    """Follows a positive trait, and drives it. Its range stretches to take in any value set."""

    _esm = script("slider.js")
    trait = Unicode().tag(sync=True)
    description = Unicode().tag(sync=True)
    position = Float(0).tag(sync=True)
    text = Unicode().tag(sync=True)
    is_live = Bool(True).tag(sync=True)

    def __init__(
        self, owner: HasTraits, trait: str, label: str, *, log: bool, is_live: bool = True
    ) -> None:
        layout = {"flex": "1 1 270px", "max_width": "500px"}
        super().__init__(trait=trait, description=label, is_live=is_live, layout=layout)
        self._owner, self._is_log = owner, log
        self._is_whole = isinstance(owner.traits()[trait], Int)
        self._usual: tuple[float, float] | None = None
        self.low, self.high = 1.0, 10.0
        self.stops: Sequence[float] = ()
        owner.observe(lambda _: self.follow(), trait)

    def set_range(self, low: float, high: float) -> None:
        if (low, high) != self._usual:
            self._usual = self.low, self.high = float(low), float(high)
        self.follow()

    def follow(self) -> None:
        value = getattr(self._owner, self.trait)
        with self.hold_sync():
            self.text = "" if value is None else number(value)
            if value is not None and value > 0:
                if value < math.inf:
                    self.low, self.high = min(self.low, value), max(self.high, value)
                ends = np.array([value, self.low, self.high])
                here, low, high = np.log(ends) if self._is_log else ends
                self.position = min(float((here - low) / ((high - low) or 1)), 1.0)

    def value_at(self, position: float) -> float:
        if self._is_log:
            return self.tidy(self.low * (self.high / self.low) ** position)
        return self.tidy(self.low + (self.high - self.low) * position)

    def tidy(self, value: float) -> float:
        """The nearest value in range with three figures, so that a caption can give it exactly."""
        if self.stops:
            return min(self.stops, key=lambda stop: abs(math.log(stop / max(value, self.low))))
        if self._is_whole:
            return min(max(round(value), math.ceil(self.low)), math.floor(self.high))
        return min(max(rounded(value), self.low), self.high)

    def drive(self, value: float) -> None:
        """Set the trait as the handle would, as for a drag in the picture."""
        setattr(self._owner, self.trait, self.tidy(value))

    def receive(self, message: dict[str, Any]) -> None:
        if "position" in message:
            setattr(self._owner, self.trait, self.value_at(message["position"]))
            return
        text = message["typed"].replace("−", "-").replace("∞", "inf")
        with suppress(ValueError, ArithmeticError):  # The readout then goes back to the value.
            above, _, below = text.replace(" in ", "/").partition("/")
            value = float(above.replace(",", "" if self._is_whole else "."))
            value /= float(below.replace(",", "") or 1)
            setattr(self._owner, self.trait, round(value) if self._is_whole else value)
