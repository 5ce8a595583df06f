"""Holds a call to a budget of processor time, wherever in the call the time goes.

A watching thread interrupts a call that has spent its budget, as Ctrl-C would. So no loop has to
look at the clock, and whatever hears Ctrl-C hears this.
"""

import ctypes
import os
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextvars import ContextVar
from types import FrameType
from typing import TypeVar

from ldtools._kernels.caching import working_clock

T = TypeVar("T")

_WATCH_SECONDS = 0.1
# A shorter stretch says little of the rest: it may be all imports and first calls.
_TELLING_SECONDS = 1.0


class OverBudget(BaseException):
    """Like an interrupt, it passes every fallback, so that no result depends on the clock."""


class Budget:
    """So many `seconds` from now, for a call on this thread that may use so many `threads`."""

    def __init__(self, seconds: float, threads: int) -> None:
        self.seconds, self.foreseen = max(seconds, _TELLING_SECONDS), 0.0
        self._threads, self._owner = threads, threading.get_ident()
        self._start, self._wall_start = working_clock(), time.monotonic()

    def spent(self) -> float:
        # The process's clock counts the user's other threads too. The second bound limits that.
        most = (time.monotonic() - self._wall_start) * self._threads
        return min(working_clock() - self._start, most)

    def run(self, call: Callable[[], T]) -> T:
        """The result, or `OverBudget`. Give it a context of its own."""
        running.set(self)
        try:
            _watcher.add(self, sys._getframe())
            return call()
        finally:
            _watcher.remove(self)

    def interrupt(self, entry: FrameType) -> bool:
        """Raise `OverBudget` in the call that began at `entry`. False means to try later."""
        innermost = sys._current_frames().get(self._owner)
        for frame, _ in traceback.walk_stack(innermost) if innermost else ():
            if frame is entry:
                thread, error = ctypes.c_ulong(self._owner), ctypes.py_object(OverBudget)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, error)
                break
            # An import or a compilation that is cut short can spoil later ones.
            if frame.f_globals.get("__name__", "").startswith(("importlib.", "numba.")):
                return False
        return True


running: ContextVar[Budget | None] = ContextVar("ldtools_budget", default=None)


def forecaster() -> Callable[[float], None]:
    """For a loop that begins now: told the share that is done, it stops a hopeless call early."""
    budget = running.get()
    before = budget.spent() if budget else 0.0

    def forecast(share: float) -> None:
        if budget is None or (so_far := budget.spent() - before) < _TELLING_SECONDS:
            return
        if (whole := before + so_far / share) > budget.seconds:
            budget.foreseen = whole
            raise OverBudget

    return forecast


class _Watcher:
    """One thread for all calls, which lives only while there are any."""

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self._calls: dict[Budget, FrameType] = {}
        self._lock, self._thread = threading.RLock(), threading.Thread()

    def add(self, budget: Budget, entry: FrameType) -> None:
        with self._lock:
            self._calls[budget] = entry
            if not self._thread.is_alive():
                self._thread = threading.Thread(target=self._watch, name="budget", daemon=True)
                self._thread.start()

    def remove(self, budget: Budget) -> None:
        with self._lock:  # So no interrupt can be sent after the call has ended.
            self._calls.pop(budget, None)

    def _watch(self) -> None:
        while True:
            time.sleep(_WATCH_SECONDS)
            with self._lock:
                self._calls = {
                    budget: entry
                    for budget, entry in self._calls.items()
                    if budget.spent() <= budget.seconds or not budget.interrupt(entry)
                }
                if not self._calls:
                    self._thread = threading.Thread()
                    return


_watcher = _Watcher()
if hasattr(os, "register_at_fork"):  # A child would inherit the lock, and no thread to free it.
    os.register_at_fork(after_in_child=_watcher.forget)
