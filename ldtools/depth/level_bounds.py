"""The two sets between which a population's level set lies."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ldtools.depth.level_family import LevelSet


@dataclass(frozen=True, eq=False)
class LevelSetBounds:
    """An inner and an outer confidence set, as returned by `LevelSet.bounds`.

    It unpacks as `inner, outer`.

    Attributes
    ----------
    inner : LevelSet
        The estimate's set at alpha + margin, which lies within the population's. It may be empty.
    outer : LevelSet
        The estimate's set at alpha − margin, which holds the population's. If the margin reaches
        alpha, its level is 0 and it is the whole space.
    estimate : LevelSet
        The set at alpha itself.
    margin : float
        How far noise can move the estimate near alpha, on the scale of the density.
    confidence : float
        The nominal probability that both bounds hold, everywhere at once.
    note : str
        Empty, unless the outer set is the whole space. Then it says why.
    """

    inner: LevelSet
    outer: LevelSet
    estimate: LevelSet
    margin: float
    confidence: float
    note: str = field(default="", kw_only=True)

    def __iter__(self) -> Iterator[LevelSet]:
        return iter((self.inner, self.outer))

    def __repr__(self) -> str:
        return (
            f"LevelSetBounds(alpha={self.estimate.alpha:.3g} ± {self.margin:.2g}, "
            f"confidence={self.confidence:g}, probability from {self.inner.probability:.2f} to "
            f"{self.outer.probability:.2f})\n{self.note}"
        ).strip()
