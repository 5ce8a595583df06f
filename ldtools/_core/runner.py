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
        return list(with_progress(map(_outcome, futures), n_chunks, label))
    finally:
        stop[0] = 1
        pool.shutdown(wait=False, cancel_futures=True)


def _outcome(future: Future[T]) -> T:
    # On Windows a wait with no timeout is deaf to Ctrl-C.
    while not future.done():
        wait([future], timeout=0.2)
    return future.result()


def with_progress(items: Iterable[T], total: int | None, label: str) -> Iterator[T]:
    """The same items, under a bar that appears only if they are slow to come."""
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
