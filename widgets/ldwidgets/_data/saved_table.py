"""The rows that an explorer shows, with all their own columns and the explorer's results."""

from collections.abc import Container, Hashable, Mapping
from itertools import chain, count
from typing import Any

import numpy as np
import pandas as pd

from ldtools._core.types import Ints
from ldwidgets._data.prepared import Prepared
from ldwidgets._data.sources import Source


def first_free(name: str, taken: Container[Hashable]) -> str:
    names = chain([name], (f"{name} ({number})" for number in count(2)))
    return next(each for each in names if each not in taken)


def shown_rows(data: Prepared, results: Mapping[str, Any], *, as_text: bool) -> pd.DataFrame:
    """With `as_text`, the table's own cells are the text that they should be saved as."""
    source, rows = data.picked.source, data.rows
    own = rows[rows < len(source.table)]
    table, index = source.table.iloc[own], source.table.index[own]
    table = (_as_written(source, own) if as_text else table).set_axis(own)
    # An index of whole numbers comes last, and not at all if it only counts the rows.
    labels = {}
    for place, name in enumerate("name" if name is None else str(name) for name in index.names):
        level = pd.Series(index.get_level_values(place), own)
        if not pd.api.types.is_integer_dtype(index):
            table.insert(place, first_free(name, table), level.astype(str) if as_text else level)
        elif index.name is not None or not np.array_equal(index, own):
            labels[name] = level.convert_dtypes().reindex(rows).array
    if len(own) < len(rows):
        # An added row has empty cells, which must not make floats of the rest.
        exact = table.select_dtypes(["integer", "bool"]).convert_dtypes().dtypes
        table = table.astype(exact.to_dict())
    table = table.reindex(rows)

    placed = {row: point for row, point in data.edits.items() if point is not None}
    for axis, name in enumerate(data.picked.data.columns if placed else ()):
        table[name] = table[name].astype(object if as_text else float)
        table.loc[list(placed), name] = [point[axis] for point in placed.values()]
    table.insert(0, first_free("row", table), rows)
    marks = {"edited": np.isin(rows, list(placed))} if placed else {}
    for name, values in chain(results.items(), marks.items(), labels.items()):
        table[first_free(name, table)] = values
    return table.sort_index().reset_index(drop=True)


def _as_written(source: Source, rows: Ints) -> pd.DataFrame:
    """An upload's own cells, but for numbers that it writes in a way that a plain CSV cannot."""
    table = source.table.iloc[rows]
    cells = table.astype(str).astype(object).where(table.notna().to_numpy(), "")
    if source.read_text is None:
        return cells
    for name, text in source.read_text().iloc[rows].items():
        if name not in table:
            continue
        numbers = pd.to_numeric(text.astype(object), errors="coerce").to_numpy(dtype=float)
        is_number = table[name].dtype.kind in "iuf"
        if not is_number or np.allclose(numbers, table[name], rtol=1e-12, atol=0, equal_nan=True):
            cells[name] = text.to_numpy(dtype=object)
    return cells
