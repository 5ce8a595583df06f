"""Order statistics of values with no NaN. NumPy's own also look for one, and take far longer."""

import numpy as np

from ldtools._core.types import Floats


def at_rank(values: Floats, rank: int) -> float:
    """The value that would stand at this place if they were sorted."""
    return float(np.partition(values, rank)[rank])


def median(values: Floats) -> float:
    half, is_odd = divmod(len(values), 2)
    parted = np.partition(values, half)
    return float(parted[half] if is_odd else (parted[:half].max() + parted[half]) / 2)
