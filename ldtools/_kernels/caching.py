"""Spares the wait for compiled code where it can, and explains it where it cannot.

Everything here acts on ldtools' own kernels, one by one. Other people's numba code is untouched.
The cache only ever saves time: whatever goes wrong with it, the kernel is compiled and runs.
"""

import os
import re
import sys
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any
from uuid import uuid4

from ldtools._kernels.status import is_worker, notebook_publisher, passing_line

_KERNELS = Path(__file__).parent
_IMPORT = re.compile(rb"^from ldtools\._kernels\.([\w.]+) import", re.MULTILINE)
# This file generates no code, so any fixed number can stand for it. A new one discards every cache.
_OWN_FINGERPRINT = 103_438_840_209


@cache
def fingerprint(source: Path) -> int:
    """A checksum of a file of kernels, and of every file that it imports, however indirectly.

    numba looks only at a kernel's own file, so it would keep stale code after a change to a
    constant or a kernel that comes from another.
    """
    if source == Path(__file__):
        return _OWN_FINGERPRINT
    text = source.read_bytes()
    imported = [
        _KERNELS / f"{name.decode().replace('.', '/')}.py" for name in _IMPORT.findall(text)
    ]
    return zlib.crc32(text + str([fingerprint(path) for path in imported]).encode())


class _Notice:
    """Says that a kernel is not in the cache: in a notebook while it compiles, elsewhere once."""

    is_due = True
    _is_up = False  # numba compiles on one thread at a time, and a kernel's callees within it.
    _TEXT = (
        "ldtools is compiling: each method takes some seconds on its first use. "
        "The command `ldtools warm` does them all ahead."
    )

    @contextmanager
    def given(self) -> Iterator[None]:
        with ExitStack() as stack:
            if not (self._is_up or is_worker() or os.environ.get("LDTOOLS_PROGRESS") == "0"):
                if (publisher := notebook_publisher()) is not None:
                    stack.enter_context(passing_line(publisher))(self._TEXT)
                    stack.callback(setattr, self, "_is_up", False)
                    self._is_up = True
                elif self.is_due:
                    self.is_due = False
                    print(self._TEXT, file=sys.stderr, flush=True)
            yield


class _WorkingClock:
    """The processor time of the process, which stands still while a kernel compiles or loads."""

    _state: tuple[float, float | None] = (0.0, None)  # The seconds left out, and the held reading.

    def __call__(self) -> float:
        left_out, held = self._state
        return time.process_time() - left_out if held is None else held

    @contextmanager
    def held(self) -> Iterator[None]:
        (left_out, outer), reading = self._state, self()
        self._state = left_out, reading
        try:
            yield
        finally:
            self._state = time.process_time() - reading, outer


notice, working_clock = _Notice(), _WorkingClock()


def with_cache(jit: Callable[..., Any], function: Any) -> Any:
    """`jit(function)`, which is cached on disk if any folder is writable, and tells of a miss."""
    compiled = jit(function)
    try:
        _attach_cache(compiled)
        compile_anew = notice.given()(compiled._compiler.compile)
        compiled._compiler.compile = working_clock.held()(compile_anew)
    except (AttributeError, ImportError, TypeError):  # numba's private parts have changed.
        with suppress(RuntimeError):  # No folder is writable.
            return jit(function, cache=True)
        return jit(function)
    return compiled


def _attach_cache(compiled: Any) -> None:
    """Load what the installation's owner compiled, or else the user's own, and save the latter."""
    from numba.core import caching

    function = compiled.py_func
    installed = Path(function.__code__.co_filename).parent / "__pycache__"
    sources = []
    if installed.is_dir() and not _is_writable(installed):
        # Before numba 0.62 its name was private.
        in_tree = getattr(caching, "InTreeCacheLocator", None) or caching._InTreeCacheLocator
        sources.append(_cache_class((in_tree,), must_write=False)(function))
    if not hasattr(compiled._cache, "load_overload"):
        raise AttributeError("load_overload")
    with suppress(RuntimeError):  # No folder is writable.
        usual = tuple(caching.CompileResultCacheImpl._locator_classes)
        compiled._cache = _cache_class(usual, must_write=True)(function)
    loaders = [source.load_overload for source in (*sources, compiled._cache)]

    @working_clock.held()
    def load(*arguments: Any) -> Any:
        found = (loader(*arguments) for loader in loaders)
        return next((code for code in found if code is not None), None)

    compiled._cache.load_overload = load


@cache
def _cache_class(locators: tuple[Any, ...], *, must_write: bool) -> Any:
    """numba's cache, in the first folder that a locator offers, with every failure a miss."""
    from numba.core import caching

    class Probed:
        def ensure_cache_path(self: Any) -> None:
            if must_write and not _is_writable(Path(self.get_cache_path())):
                raise PermissionError(self.get_cache_path())

    class Implementation(caching.CompileResultCacheImpl):
        _locator_classes = tuple(type(each.__name__, (Probed, each), {}) for each in locators)

    class Cache(caching.Cache):
        _impl_class = Implementation

        def load_overload(self, *arguments: Any) -> Any:
            return self._attempt(super().load_overload, *arguments)

        def save_overload(self, *arguments: Any) -> None:
            self._attempt(super().save_overload, *arguments)

        def _attempt(self, step: Callable[..., Any], *arguments: Any) -> Any:
            try:
                return step(*arguments)
            except Exception:  # Unpickling a damaged file can raise anything.
                # The index is damaged, or names code that is. Without it, the next save is fresh.
                with suppress(OSError, AttributeError):
                    Path(self._cache_file._index_path).unlink()
                return None

    return Cache


@cache
def _is_writable(folder: Path) -> bool:
    """Try once. On Windows `os.access` ignores access lists, so `tempfile` tries on and on."""
    probe = folder / f"probe-{uuid4().hex[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.open("xb").close()
        probe.unlink()
    except OSError:
        return False
    return True
