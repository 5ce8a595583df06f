"""The arguments that every study of a known distribution takes."""

import numpy as np
from numpy.typing import ArrayLike

from ldtools._core.arguments import check_integer
from ldtools.distributions import Distribution


def check_sizes(distribution: Distribution, n: ArrayLike, least: int = 2) -> list[int]:
    """The sample sizes as a list, once it is clear that the truth is known."""
    if not isinstance(distribution, Distribution):
        raise ValueError(
            "distribution must come from ldtools.distributions, so that its density is known; "
            f"it is a {type(distribution).__name__}."
        )
    return [check_integer("n", size, least=least) for size in np.ravel(n).tolist() or [None]]
