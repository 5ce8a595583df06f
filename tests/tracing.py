"""Switches tracemalloc safely. It crashes if another thread allocates meanwhile."""

import threading
import tracemalloc


def _wait_for_workers():
    """Those of a refused or interrupted call wind down after it has ended."""
    for thread in threading.enumerate():
        if thread.name.startswith("ldtools_"):
            thread.join()


def start_tracing():
    _wait_for_workers()
    tracemalloc.start()


def stop_tracing():
    _wait_for_workers()
    tracemalloc.stop()
