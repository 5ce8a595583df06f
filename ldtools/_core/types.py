"""Type names shared by the whole package."""

from collections.abc import Mapping
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ldtools._kernels.arrays import Bools, Floats, Ints

__all__ = ["Bools", "Floats", "Ints", "Seed", "Table"]


class DataFrame(Protocol):
    """A data frame of any library, which may be lazy."""

    @property
    def columns(self) -> Any: ...


Table: TypeAlias = ArrayLike | DataFrame | Mapping[Any, Any]
"""Rows of numbers: an array, nested lists, any data frame or series, or a dict of columns."""
Seed: TypeAlias = int | np.integer[Any] | np.random.Generator | np.random.SeedSequence | None
