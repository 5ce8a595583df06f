"""Passing news for a user who waits. It lies this low because compiling is one such wait.

A notebook keeps whatever is printed, and paints stderr red. So there the news goes into one
display for each run of a cell, which is rewritten in place and left empty.
"""

import multiprocessing
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import Any
from uuid import uuid4


def is_worker() -> bool:
    """Whether this is a pool's process. All that it says would reach a notebook as an error."""
    return multiprocessing.parent_process() is not None


def notebook_publisher() -> Any:
    """What sends a Jupyter kernel's displays, or None in any other process, or outside any cell."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None or not hasattr(shell, "kernel"):
        return None
    try:
        getattr(shell.display_pub, "parent_header", None)
    except LookupError:  # ipykernel 7.0 cannot display from a thread that the user started.
        return None
    return shell.display_pub


class _Board:
    """A display and its lines, such as a bar and the notice that its kernel is compiling."""

    def __init__(self, publisher: Any) -> None:
        self._publisher, self._lock = publisher, threading.RLock()
        self._lines: dict[object, str] = {}
        self._display: dict[str, str] = {}

    def post(self, owner: object, text: str) -> None:
        with self._lock:
            if self._lines.get(owner, "") == text:
                return
            if not self._display:
                # It opens empty, so a front end that cannot rewrite it has nothing to keep.
                self._display = {"display_id": uuid4().hex}
                self._publisher.publish({}, transient=self._display)
            self._lines = {key: line for key, line in (self._lines | {owner: text}).items() if line}
            shown = {"text/plain": "\n".join(self._lines.values())} if self._lines else {}
            self._publisher.publish(shown, transient=self._display, update=True)


@lru_cache(maxsize=4)
def _board_of(publisher: Any, _request: str | None) -> _Board:
    return _Board(publisher)


@contextmanager
def passing_line(publisher: Any) -> Iterator[Callable[[str], None]]:
    """A function that sets a line of text in the running cell. The line goes with the block."""
    board = _board_of(publisher, getattr(publisher, "parent_header", {}).get("msg_id"))
    show = partial(board.post, object())
    try:
        yield show
    finally:
        show("")
