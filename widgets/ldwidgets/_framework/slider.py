"""A slider whose scale lives in the kernel. The browser knows only a position from 0 to 1."""

import math
import re
from collections.abc import Sequence
from typing import Any

from traitlets import Bool, Float, HasTraits, Int, TraitError, Unicode

from ldtools._core.wording import number, rounded
from ldwidgets._framework.browser import BrowserWidget, script

_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_DECIMAL = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?|inf)")


def read_number(text: str) -> float:
    """A number, or a fraction such as "1/4" or "1 in 1,000".

    Commas that mark off thousands, as in a caption, are read so. Any other is a decimal comma.
    """
    plain = text.lower().replace("−", "-").replace("∞", "inf").replace(" in ", "/")
    parts = [part.strip() for part in plain.split("/", 1)]
    parts = [part.replace(",", "" if _THOUSANDS.fullmatch(part) else ".") for part in parts]
    if all(map(_DECIMAL.fullmatch, parts)):
        above, below, *_ = *map(float, parts), 1.0
        if 0 < abs(below) < math.inf:
            return above / below
    raise ValueError(f"“{text}” cannot be read as a number.")


class Slider(BrowserWidget):
    """Follows a numeric trait, and drives it. Its range stretches to take in any value set.

    A logarithmic scale holds only positive values, so it is used only for a positive range.
    """

    _esm = script("slider.js")
    trait = Unicode().tag(sync=True)
    description = Unicode().tag(sync=True)
    position = Float(0).tag(sync=True)
    text = Unicode().tag(sync=True)
    complaint = Unicode().tag(sync=True)
    is_live = Bool(True).tag(sync=True)

    def __init__(
        self, owner: HasTraits, trait: str, label: str, *, log: bool, is_live: bool = True
    ) -> None:
        layout = {"flex": "1 1 270px", "max_width": "500px"}
        super().__init__(trait=trait, description=label, is_live=is_live, layout=layout)
        self._owner, self._wants_log = owner, log
        self._is_whole = isinstance(owner.traits()[trait], Int) or owner.trait_metadata(
            trait, "whole"
        )
        self._usual: tuple[float, float] | None = None
        self.low, self.high = 1.0, 10.0
        self.stops: Sequence[float] = ()
        owner.observe(lambda _: self.follow(), trait)

    @property
    def _is_log(self) -> bool:
        return self._wants_log and self.low > 0

    def set_range(self, low: float, high: float) -> None:
        ends = float(min(low, high)), float(max(low, high))
        if ends != self._usual:
            self._usual = self.low, self.high = ends
        self.follow()

    def unstretch(self) -> None:
        """Go back to the range last given to `set_range`, widened only for the present value."""
        if self._usual is not None:
            self.low, self.high = self._usual
        self.follow()

    def follow(self) -> None:
        value = getattr(self._owner, self.trait)
        with self.hold_sync():
            if value is not None and not math.isnan(value):
                if math.isfinite(value) and (value > 0 or not self._is_log):
                    self.low, self.high = min(self.low, value), max(self.high, value)
                self.position = self._position_of(value)
            self.text = "" if value is None else number(value, self._figures())
            self.complaint = ""

    def _position_of(self, value: float) -> float:
        scale = math.log if self._is_log else float
        here, low, high = map(scale, (self._within(value), self.low, self.high))
        return (here - low) / ((high - low) or 1)

    def _within(self, value: float) -> float:
        return min(max(value, self.low), self.high)

    def _figures(self) -> int:
        """Three, or as many as a narrow range needs to hold a hundred values."""
        size, span = max(-self.low, self.high), self.high - self.low
        return 3 + max(0, math.ceil(math.log10(size / span / 2))) if 0 < span < math.inf else 3

    def value_at(self, position: float) -> float:
        if self._is_log:
            return self.tidy(self.low * (self.high / self.low) ** position)
        return self.tidy(self.low + (self.high - self.low) * position)

    def tidy(self, value: float) -> float:
        """The nearest value in range with few figures, so that a caption can give it exactly."""
        value = self._within(value)
        if self.stops:
            scale = math.log if self._is_log else float
            return min(self.stops, key=lambda stop: abs(scale(stop) - scale(value)))
        if self._is_whole:
            return min(max(round(value), math.ceil(self.low)), math.floor(self.high))
        if value in (self.low, self.high):
            return float(value)
        value = rounded(value, self._figures())
        if not self._is_log:  # Figures alone would never round to zero.
            value = round(value, 3 - math.floor(math.log10(self.high - self.low))) + 0.0
        return self._within(value)

    def _stepped(self, value: float, share: float) -> float:
        """The value a share of the track further on, or else the next value in that direction."""
        position = self._position_of(value) + share
        while True:
            found = self.value_at(position)
            if (found - value) * share > 0:
                return found
            if not 0 < position < 1:
                return value
            position += math.copysign(0.001, share)

    def _read(self, text: str) -> float:
        value = read_number(text)
        if self._is_whole and not value.is_integer():
            raise ValueError(f"“{text}” is not a whole number.")
        return int(value) if self._is_whole else value

    def receive(self, message: dict[str, Any]) -> None:
        try:
            if "position" in message:
                value = self.value_at(message["position"])
            elif "typed" in message:
                value = self._read(message["typed"])
            else:
                value = getattr(self._owner, self.trait)
                if value is None or math.isnan(value):
                    value = self.value_at(self.position)
                for share in message["steps"]:
                    value = self._stepped(value, share)
            self.complaint = ""
            setattr(self._owner, self.trait, value)
        except (ValueError, TraitError) as error:  # The readout goes back to the value.
            self.complaint = str(error)
