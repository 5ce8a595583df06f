"""What several views need: their rows, their box, and the words for their cells."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ldtools._core.input import as_points, as_sample
from ldtools._core.types import Floats, Table
from ldtools._core.wording import counted
from ldtools.plot.grid import Grid, check_drawable
from ldtools.plot.views.stage import Stage

_CELLS = {"lens": ("lens", "lenses"), "spherical": ("disc", ""), "simplicial": ("triangle", "")}


@dataclass(frozen=True, eq=False)
class Rows:
    """Checked data. Equal data give the same object, so it can be a key for `Stage.remember`."""

    values: Floats
    labels: list[str]

    @property
    def d(self) -> int:
        return int(self.values.shape[1])

    def named(self) -> pd.DataFrame:
        """The rows under their columns' names, for a warning to use."""
        return pd.DataFrame(self.values, columns=self.labels)


def rows_of(stage: Stage, data: Table) -> tuple[Rows, Rows]:
    """The rows, and the rows as they were when the present drag began. Axes go by the second."""
    sample = as_sample(data)
    check_drawable(sample.d)
    labels = [str(name) for name in sample.names or ("x1", "x2")[: sample.d]]
    key = (sample.values.tobytes(), *labels)
    rows = stage.remember("rows", key, lambda: Rows(sample.values, labels))
    earlier = stage.history("settled rows", sample.d)
    if not (stage.is_dragging and earlier):
        earlier["rows"] = rows
    return rows, earlier["rows"]


def box_of(rows: Rows, bounds: Table | None) -> Floats:
    box = (Grid.around(rows.values, 2) if bounds is None else Grid(bounds, 2)).bounds
    if box.shape[1] != rows.d:
        raise ValueError(f"bounds must have {counted(rows.d, 'column')}, as the data have.")
    return box


def key_of(values: Any) -> Hashable:
    return None if values is None else np.asarray(values, dtype=float).tobytes()


def one_point(point: Table, d: int) -> Floats:
    if len(points := as_points(point, d)) != 1:
        raise ValueError(f"point must be one point, but it holds {len(points)}.")
    return np.asarray(points[0])


def kind_options(kind: str, beta: float) -> dict[str, Any]:
    """A view's beta has a value whatever the kind, but only skeleton depth takes one."""
    return {"kind": kind} | ({"beta": beta} if kind == "skeleton" else {})


def cells_in_words(kind: str, d: int, count: int | None = None) -> str:
    """Such as "21 lenses", or with no count just "lenses"."""
    one, many = ("interval", "") if d == 1 else _CELLS.get(kind, ("cell", ""))
    return (many or f"{one}s") if count is None else counted(count, one, many)


def level_axis_top(usual: float, alpha: float) -> float:
    """The top of an axis of levels. It doubles as needed, so that it seldom moves."""
    return float(usual * 2.0 ** max(0, math.ceil(math.log2(alpha) - math.log2(usual) - 1e-9)))
