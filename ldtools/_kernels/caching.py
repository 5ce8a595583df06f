"""Spares the wait for compiled code where it can, and explains it where it cannot.

Everything here acts on ldtools' own kernels, one by one. Other people's numba code is untouched.
"""

import os
import re
import sys
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import caching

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
    """One line, the first time that a kernel is not in the cache."""

    is_due = True

    def give(self) -> None:
        if self.is_due and os.environ.get("LDTOOLS_PROGRESS") != "0":
            self.is_due = False
            # A notebook paints stderr red, as if something had failed.
            print(
                "ldtools is compiling: each method takes some seconds on its first use. "
                "The command `ldtools warm` does them all ahead.",
                file=sys.stdout if "ipykernel" in sys.modules else sys.stderr,
                flush=True,
            )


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
        if found is None:
            found = load_own(*arguments)
        if found is None:
            notice.give()
        return found

    compiled._cache.load_overload = load
