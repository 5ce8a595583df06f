"""The kinds of local depth: which cells are formed, and how their size is measured."""

from dataclasses import dataclass

from ldtools._core.arguments import as_number, check_choice
from ldtools._core.distance_tables import warn_if_distances
from ldtools._core.frame import Frame
from ldtools._core.input import Sample, as_sample, check_rows
from ldtools._core.types import Table

KINDS = ("lens", "spherical", "skeleton", "simplicial", "half-region")
_FIXED_BETA = {"lens": 2.0, "spherical": 1.0}
_MAX_BETA = 1e6


@dataclass(frozen=True)
class Cell:
    """A kind of cell in d dimensions, reduced to one of three families.

    On the line every kind but the half-region is an interval, so it is a "pair" with β = 1.
    """

    family: str
    d: int
    beta: float = 1.0
    by_volume: bool = False

    @property
    def k(self) -> int:
        """The number of points that form a cell."""
        return {"pair": 2, "simplex": self.d + 1, "half-region": 1}[self.family]

    @property
    def gamma(self) -> float:
        return 1 - 1 / self.beta

    def size_unit(self, frame: Frame) -> float:
        """What a cell of size 1 measures in working coordinates."""
        try:
            unit = frame.unit ** (self.d if self.by_volume else 1)
        except OverflowError:
            unit = 0.0
        if unit == 0:
            raise ValueError(
                "Volumes at the scale of this data do not fit in a float. "
                "Rescale it, with ldtools.standardize for one."
            )
        return unit


def as_cell(kind: str, d: int, beta: float | None = None, size: str = "diameter") -> Cell:
    check_choice("kind", kind, KINDS)
    if check_choice("size", size, ("diameter", "volume")) == "volume" and kind != "simplicial":
        raise ValueError(f"size='volume' is for kind='simplicial'; {kind!r} takes 'diameter'.")
    if kind == "skeleton":
        if not 1 <= as_number(beta) <= _MAX_BETA:
            raise ValueError(
                f"beta must be a number from 1 (spherical; 2 is lens) to {_MAX_BETA:g} "
                f"for kind='skeleton', not {beta!r}."
            )
    elif beta is not None and beta != _FIXED_BETA.get(kind):
        raise ValueError(f"beta is for kind='skeleton'; leave it out with kind={kind!r}.")
    if kind == "half-region":
        return Cell("half-region", d)
    if d == 1:
        return Cell("pair", d)
    if kind == "simplicial":
        return Cell("simplex", d, by_volume=size == "volume")
    return Cell("pair", d, beta=_FIXED_BETA.get(kind) or as_number(beta))


def sample_and_cell(
    data: Table, kind: str, beta: float | None, size: str = "diameter", *, is_global: bool = False
) -> tuple[Sample, Cell]:
    """Check the data and the kind together, and warn if the columns' units will matter."""
    sample = as_sample(data, least=0)
    cell = as_cell(kind, sample.d, beta, size)
    check_rows(sample.values.shape, max(2, cell.k))
    warn_if_distances(sample)
    ignores_units = cell.by_volume or (is_global and cell.family != "pair")
    if not ignores_units:
        sample.warn_if_spreads_differ()
    return sample, cell
