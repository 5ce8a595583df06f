"""How every kernel is compiled, and the two machine instructions that numba lacks."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import intrinsic

from ldtools._kernels.arrays import Ints
from ldtools._kernels.caching import fingerprint, with_cache

F = TypeVar("F", bound=Callable[..., Any])

# With NUMBA_DISABLE_JIT=1 the kernels run as Python, and a debugger can step through them.
IS_INTERPRETED = bool(numba.config.DISABLE_JIT)


def kernel(function: F) -> F:
    """Compile on first use, free of the GIL, and cache on disk if any folder is writable."""
    return _compile(function, set())


def summing_kernel(function: F) -> F:
    """A kernel whose sums may be reordered and fused, so that they vectorise. Never for a
    count, unless it allows for the rounding.
    """
    return _compile(function, {"reassoc", "contract"})


def _compile(function: F, fastmath: set[str]) -> F:
    if IS_INTERPRETED:
        # Compiled code divides by zero and wraps integers round without a word.
        return np.errstate(all="ignore")(function)
    source = Path(function.__code__.co_filename)
    function.__qualname__ += f"_{fingerprint(source):08x}"  # The cache is filed by this name.
    jit = partial(numba.njit, nogil=True, error_model="numpy", fastmath=fastmath)
    return cast(F, with_cache(jit, function))


def _load_afresh(_context: Any, flag: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        array = context.make_array(flag)(context, builder, arguments[0])
        return builder.load_atomic(array.data, "monotonic", 8)

    return numba.int64(flag), generate


def _count_bits(_context: Any, word: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return numba.int64(word), generate


_atomic_load: Any = np.ndarray.item if IS_INTERPRETED else intrinsic(_load_afresh)
_population_count: Any = (
    (lambda word: (int(word) % 2**64).bit_count()) if IS_INTERPRETED else intrinsic(_count_bits)
)


@kernel
def stopped(stop: Ints) -> bool:
    """Whether the runner wants the kernel back. A plain read could be hoisted out of the loop."""
    return bool(_atomic_load(stop) != 0)


@kernel
def popcount(word: int) -> int:
    return int(_population_count(word))
