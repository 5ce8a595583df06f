"""Rows that the user has moved, added or removed, kept apart from the table itself."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from ldtools._core.wording import counted

Edits = Mapping[int, tuple[float, ...] | None]


def check_edits(edits: Mapping[Any, Any], d: int) -> Edits:
    checked: dict[int, tuple[float, ...] | None] = {}
    for row, point in edits.items():
        try:
            place = None if point is None else np.asarray(point, dtype=float).reshape(d)
        except (TypeError, ValueError):
            place = np.array([np.nan])
        is_row = isinstance(row, Integral) and int(row) >= 0
        if not is_row or (place is not None and not np.isfinite(place).all()):
            raise ValueError(
                f"edits must give each row number None, or a point of {counted(d, 'number')}; "
                f"it has {row!r}: {point!r}."
            )
        checked[int(row)] = None if place is None else tuple(place.tolist())
    return checked


def apply_edits(data: pd.DataFrame, edits: Edits) -> tuple[pd.DataFrame, str]:
    """The edited rows, and a note of what was done."""
    rows = dict(zip(data.index, data.to_numpy(dtype=float).tolist(), strict=True))
    placed = {row: list(point) for row, point in edits.items() if point is not None}
    removed = [row for row, point in edits.items() if point is None and row in rows]
    kept = {row: point for row, point in (rows | placed).items() if row not in removed}
    edited = pd.DataFrame(list(kept.values()), list(kept), data.columns, dtype=float)

    n_moved = len(placed.keys() & rows.keys())
    counts = {"moved": n_moved, "added": len(placed) - n_moved, "removed": len(removed)}
    done = [f"{counted(count, 'point')} {verb}" for verb, count in counts.items() if count]
    return edited, f"Edited: {', '.join(done)}." if done and rows else ""
