"""Drives serial kernels in chunks: threads, a progress bar and interrupts in one place."""

import io
import math
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import copy_context
from itertools import pairwise
from typing import TypeVar

import numpy as np
from tqdm import tqdm

from ldtools._core.budget import forecaster
from ldtools._core.settings import current
from ldtools._core.types import Ints
from ldtools._kernels.status import is_worker, notebook_publisher, passing_line

T = TypeVar("T")

_CHUNKS_PER_THREAD = 8
_BRIEF_SECONDS = 0.02
_QUIET_SECONDS = 2.0


def run_chunks(
    work: Callable[[slice, Ints], T], n_items: int, label: str, seconds: float = math.inf
) -> list[T]:
    """Call `work(rows, stop)` on consecutive slices of range(n_items); results come in order.

    The work runs off the calling thread, which stays free to hear an interrupt. It then
    sets `stop`, and a kernel that polls `stopped(stop)` returns without finishing its chunk.
    Work that is known to take few `seconds` runs on the spot: waking threads would cost more.
    """
    stop = np.zeros(1, dtype=np.int64)
    if seconds < _BRIEF_SECONDS:
        return [work(slice(0, n_items), stop)]
    threads = current().threads
    n_chunks = max(1, min(n_items, threads * _CHUNKS_PER_THREAD))
    edges = [n_items * chunk // n_chunks for chunk in range(n_chunks + 1)]
    pool = ThreadPoolExecutor(threads, thread_name_prefix="ldtools")
    try:
        # A pool's thread starts with an empty context: no settings, and no running cell.
        futures = [
            pool.submit(copy_context().run, work, slice(*ends), stop) for ends in pairwise(edges)
        ]
        return list(_with_bar(_outcomes(futures), n_chunks, label))
    finally:
        stop[0] = 1
        pool.shutdown(wait=False, cancel_futures=True)


def _outcomes(futures: list[Future[T]]) -> Iterator[T]:
    forecast = forecaster()
    for future in futures:
        # On Windows a wait with no timeout is deaf to Ctrl-C.
        while not future.done():
            wait([future], timeout=0.2)
            begun = sum(each.running() or each.done() for each in futures)
            forecast(max(begun, 1) / len(futures))
        yield future.result()


def with_progress(items: Iterable[T], total: int | None, label: str) -> Iterator[T]:
    """The same items, under a bar if they are slow to come. Hopelessly slow ones stop the call."""
    forecast = forecaster()
    for done, item in enumerate(_with_bar(items, total, label)):
        # Making the item may have been the work, so it counts as done.
        forecast((done + 1) / total if total else 1)
        yield item


def _with_bar(items: Iterable[T], total: int | None, label: str) -> Iterator[T]:
    if not current().progress or is_worker():
        yield from items
    elif (publisher := notebook_publisher()) is None:
        yield from tqdm(items, label, total, leave=False, delay=_QUIET_SECONDS)
    else:
        with passing_line(publisher) as show:
            file = _BarText(show)
            yield from tqdm(items, label, total, False, file, position=0, delay=_QUIET_SECONDS)


class _BarText(io.StringIO):
    """A file that passes on each state of the bar, without the characters that rub it out."""

    encoding = "utf-8"

    def __init__(self, show: Callable[[str], None]) -> None:
        super().__init__()
        self._show = show

    def write(self, text: str) -> int:
        if text.strip():
            self._show(text.strip())
        return len(text)
