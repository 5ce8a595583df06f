"""The lessons' drawings by name. Each lesson's module adds its own."""

from collections.abc import Callable
from typing import TypeVar

Drawing = TypeVar("Drawing", bound=Callable[..., None])
DRAWINGS: dict[str, Callable[..., None]] = {}


def drawing(name: str) -> Callable[[Drawing], Drawing]:
    """Register a function that opens a pyplot figure and draws on it."""

    def register(function: Drawing) -> Drawing:
        DRAWINGS[name] = function
        return function

    return register
