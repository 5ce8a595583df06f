"""How ldtools uses the machine: threads, progress bars and the limit on exact work."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cache

from ldtools._core.arguments import check_integer, check_positive


@dataclass(frozen=True)
class Settings:
    threads: int
    progress: bool
    work_limit: float


_chosen: ContextVar[Settings | None] = ContextVar("ldtools_settings", default=None)


@cache
def _usable_cores() -> int:
    from joblib import cpu_count  # Knows about affinity and containers' CPU quotas.

    return int(cpu_count())


def _default_threads() -> int:
    # The workers of joblib and Dask, and batch schedulers, set these to each worker's share.
    for name in ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS"):
        if os.environ.get(name, "").isdigit():
            return max(1, int(os.environ[name]))
    return _usable_cores()


def current() -> Settings:
    chosen = _chosen.get()
    if chosen is not None:
        return chosen
    return Settings(
        threads=_default_threads(),
        progress=os.environ.get("LDTOOLS_PROGRESS") != "0",
        work_limit=600.0,
    )


@contextmanager
def settings(
    *, threads: int | None = None, progress: bool | None = None, work_limit: float | None = None
) -> Iterator[None]:
    """Change how ldtools runs inside a `with` block.

    No setting changes a result. A setting that is left out keeps its current value.

    Parameters
    ----------
    threads : int, optional
        The number of threads. It starts as `NUMBA_NUM_THREADS` or else `OMP_NUM_THREADS`, if
        one is set, and otherwise as the number of cores that the process may use.
    progress : bool, optional
        Whether long calls show a progress bar. They do unless `LDTOOLS_PROGRESS` is 0.
    work_limit : float, optional
        Work is refused if it would take more than this many seconds on one core. The limit
        starts at 600, and may be `inf`. Where it can be, the time is estimated from a count of
        operations, which is the same on every machine. Any call is stopped once it is seen to
        need over three times the limit on this machine.

    Yields
    ------
    None
        The earlier settings are restored when the block ends.

    See Also
    --------
    TooMuchWorkError : The error raised when work is refused.

    Examples
    --------
    >>> import ldtools as ld
    >>> with ld.settings(threads=1):
    ...     ld.local_depth([0, 1, 2], [1], tau=1)
    array([0.66666667])
    """
    chosen = current()
    if threads is not None:
        chosen = replace(chosen, threads=check_integer("threads", threads))
    if progress is not None:
        chosen = replace(chosen, progress=bool(progress))
    if work_limit is not None:
        chosen = replace(
            chosen, work_limit=check_positive("work_limit", work_limit, allow_inf=True)
        )
    token = _chosen.set(chosen)
    try:
        yield
    finally:
        _chosen.reset(token)
