"""Warnings that point at the user's own line."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_is_silenced = ContextVar("ldtools_is_silenced", default=False)
_collector: ContextVar[list[Warning] | None] = ContextVar("ldtools_collector", default=None)


@contextmanager
def silenced() -> Iterator[None]:
    """Give no warnings on this thread, as for data that ldtools has simulated itself."""
    token = _is_silenced.set(True)
    try:
        yield
    finally:
        _is_silenced.reset(token)


@contextmanager
def collected() -> Iterator[list[Warning]]:
    """Gather this thread's warnings in a list. `catch_warnings` would take other threads' too."""
    found: list[Warning] = []
    token = _collector.set(found)
    try:
        yield found
    finally:
        _collector.reset(token)


def warn(message: str, category: type[Warning]) -> None:
    if _is_silenced.get():
        return
    if (found := _collector.get()) is not None:
        found.append(category(message))
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and _PACKAGE in Path(frame.f_code.co_filename).parents:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
