"""Walks through, or draws from, the k-subsets of range(m)."""

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.jit import kernel


@kernel
def first_subset(subset: Ints, k: int) -> None:
    for position in range(k):
        subset[position] = position


@kernel
def next_subset(subset: Ints, k: int, m: int) -> bool:
    """Step `subset[:k]` on in lexicographic order; False when it was the last."""
    for position in range(k - 1, -1, -1):
        if subset[position] < m - k + position:
            subset[position] += 1
            for later in range(position + 1, k):
                subset[later] = subset[later - 1] + 1
            return True
    return False


@kernel
def draw_subset(subset: Ints, m: int, uniforms: Floats, draw: int) -> None:
    """A uniform subset from the numbers in [0, 1) of `uniforms[draw]`, by Floyd's method."""
    k = len(subset)
    for position in range(k):
        top = m - k + position
        pick = min(int(uniforms[draw, position] * (top + 1)), top)
        for earlier in range(position):
            if subset[earlier] == pick:
                pick = top
        subset[position] = pick
