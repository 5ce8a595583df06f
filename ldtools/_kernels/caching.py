"""Spares the wait for compiled code where it can, and explains it where it cannot.

Everything here acts on ldtools' own kernels, one by one. Other people's numba code is untouched.
"""

import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import caching

from ldtools._kernels.status import is_worker, notebook_publisher, passing_line

_KERNELS = Path(__file__).parent
_IMPORT = re.compile(rb"^from ldtools\._kernels\.([\w.]+) import", re.MULTILINE)

# Before numba 0.62 its name was private.
_Locator: Any = getattr(caching, "InTreeCacheLocator", None) or caching._InTreeCacheLocator


@cache
def fingerprint(source: Path) -> int:
    """A checksum of a file of kernels, and of every file that it imports, however indirectly.

    numba looks only at a kernel's own file, so it would keep stale code after a change to a
    constant or a kernel that comes from another.
    """
    text = source.read_bytes()
    imported = [
        _KERNELS / f"{name.decode().replace('.', '/')}.py" for name in _IMPORT.findall(text)
    ]
    return zlib.crc32(text + str([fingerprint(path) for path in imported]).encode())


class _InstalledLocator(_Locator):
    def ensure_cache_path(self) -> None:
        """numba would pass over a folder that it cannot write to."""


class _InstalledImplementation(caching.CompileResultCacheImpl):
    _locator_classes = (_InstalledLocator,)


class _InstalledCache(caching.Cache):
    _impl_class = _InstalledImplementation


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


notice = _Notice()


def watch_cache(compiled: Any, source: Path) -> None:
    """Give the notice on a miss, and let all users load what an installation's owner compiled."""
    folder, load_own = source.parent / "__pycache__", compiled._cache.load_overload
    is_shared = folder.is_dir() and not os.access(folder, os.W_OK)

    def load(*arguments: Any) -> Any:
        found = None
        if is_shared:
            with suppress(OSError):
                found = _InstalledCache(compiled.py_func).load_overload(*arguments)
        return load_own(*arguments) if found is None else found

    compiled._cache.load_overload = load
    compiled._compiler.compile = notice.given()(compiled._compiler.compile)
