"""Random numbers for annealing."""

from ldtools._kernels.arrays import Ints
from ldtools._kernels.jit import kernel


@kernel
def uniform(state: Ints) -> float:
    """Knuth's linear congruential generator: a NumPy Generator would cost more than a step."""
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return float((state[0] >> 11) & (2**53 - 1)) / 2.0**53
