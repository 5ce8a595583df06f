"""Brings the library's warnings into a caption, since a callback's warnings go to a hidden log."""

from collections.abc import Sequence

import ldtools as ld
from ldtools._core.warn import warn

# The data panel says what a ScaleWarning would, in its own words.
_SHOWN = (ld.TailWarning, ld.ModeWarning)


def repeat(doubts: Sequence[Warning]) -> None:
    for doubt in doubts:
        warn(str(doubt), type(doubt))


def in_words(doubts: Sequence[Warning]) -> list[str]:
    return list(dict.fromkeys(f"⚠ {doubt}" for doubt in doubts if isinstance(doubt, _SHOWN)))
