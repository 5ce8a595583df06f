"""Type names shared by the whole package."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ldtools._kernels.arrays import Bools, Floats, Ints

__all__ = ["Bools", "Floats", "Ints", "Seed", "Table"]

Table: TypeAlias = ArrayLike
"""Rows of numbers: an array, nested lists, a DataFrame or a Series."""
Seed: TypeAlias = int | np.integer[Any] | np.random.Generator | np.random.SeedSequence | None
