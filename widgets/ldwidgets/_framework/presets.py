"""Named cases for an explorer to start from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Preset:
    """`about` says what the case shows, and `traits` sets it up.

    `example` picks the data, unless the user's own are showing. `rule` then works out, from the
    explorer, the traits that depend on the data. A case that `needs_example` does not show
    its idea on other data.
    """

    about: str
    example: Mapping[str, Any] = field(default_factory=dict)
    traits: Mapping[str, Any] = field(default_factory=dict)
    rule: Callable[[Any], Mapping[str, Any]] = lambda _: {}
    needs_example: bool = False
