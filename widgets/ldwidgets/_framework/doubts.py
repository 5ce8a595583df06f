"""Brings the library's warnings into a caption, since a callback's warnings go to a hidden log."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import ldtools as ld

_SHOWN = (ld.TailWarning, ld.ModeWarning)


@contextmanager
def doubts_caught() -> Iterator[list[warnings.WarningMessage]]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore", ld.ScaleWarning)  # The data panel says it in its own words.
        for category in _SHOWN:
            warnings.simplefilter("always", category)
        yield caught


def repeat(doubts: list[warnings.WarningMessage]) -> None:
    for doubt in doubts:
        if issubclass(doubt.category, _SHOWN):
            warnings.warn(doubt.message, stacklevel=1)


def in_words(doubts: list[warnings.WarningMessage]) -> list[str]:
    shown = (f"⚠ {doubt.message}" for doubt in doubts if issubclass(doubt.category, _SHOWN))
    return list(dict.fromkeys(shown))
