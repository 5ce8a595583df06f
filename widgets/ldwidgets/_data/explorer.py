"""The base of the explorers that take data: which rows and columns they show."""

from __future__ import annotations

import math
from collections.abc import Container, Hashable
from itertools import chain, count
from typing import Any, ClassVar

import pandas as pd
from traitlets import Any as AnyTrait
from traitlets import Bool, CInt, Unicode

from ldtools._core.arguments import check_choice
from ldtools.distributions import Distribution
from ldwidgets._data import sources
from ldwidgets._data.measurements import opening_columns
from ldwidgets._data.panel import DataPanel
from ldwidgets.base import Explorer

_OWN_DATA = "Your data"


def first_free(name: str, taken: Container[Hashable]) -> str:
    names = chain([name], (f"{name} ({number})" for number in count(2)))
    return next(each for each in names if each not in taken)


def level_axis_top(usual: float, alpha: float) -> float:
    """The top of an axis of levels. It doubles as needed, so that it seldom moves."""
    return float(usual * 2.0 ** max(0, math.ceil(math.log2(alpha) - math.log2(usual) - 1e-9)))


class DataExplorer(Explorer):
    """Takes a table, an array, a distribution to sample, or nothing for `default_source`.

    Traits: `source` (an entry of the menu), the columns `x` and `y` (None for data on a
    line), `standardize`, and `n` and `seed` for a distribution. Data that are passed in
    are standardized only if asked.
    """

    source = Unicode()
    x: Any = AnyTrait()
    y: Any = AnyTrait()
    standardize = Bool(False)
    n = CInt(500)
    seed = CInt(0)

    default_source: ClassVar[str] = "Old Faithful"
    has_heavy_tails: ClassVar[bool] = False
    most_rows: ClassVar[int] = 2000
    data_inputs: ClassVar[tuple[str, ...]] = ("source", "x", "y", "standardize", "n", "seed")
    scaled_inputs: ClassVar[tuple[str, ...]] = ()
    """Traits in the data's units. New data set them to None, for `_compute` to choose afresh."""

    def __init__(self, data: Any, dpi: float, traits: dict[str, Any]) -> None:
        super().__init__(dpi=dpi)
        self._choices: dict[str, Any] = sources.DATASETS | sources.EXAMPLES
        self._choices |= {law.name: law for law in sources.built_in_laws()}
        self._choices |= sources.heavy_tailed_laws() if self.has_heavy_tails else {}
        if isinstance(data, Distribution):
            self._choices[data.name], self.source = data, data.name
        elif data is not None:
            self._choices = {_OWN_DATA: sources.own_source(data), **self._choices}
            self.source = _OWN_DATA
        else:
            self.source = self.default_source

        self.panel = DataPanel(self, list(self._choices), self._load)
        self._set_inputs({name: traits[name] for name in ("source", "n", "seed") if name in traits})
        self._pick_default_columns()
        first, second = self.x, self.y
        self._set_inputs(traits)
        if "x" in traits and "y" not in traits and self.x == self.y:
            self.y = None
        elif "x" not in traits and self.y == first:
            # The y that was asked for needs another column beside it, if one stands before it.
            columns = self._source().numeric_columns()
            self.x = columns[0] if second is None or columns[0] == first else second

    def _source(self) -> sources.Source:
        choice = self._choices[check_choice("source", self.source, self._choices)]

        def load() -> sources.Source:
            if isinstance(choice, Distribution):
                return sources.law_source(choice, self.n, self.seed)
            if self.source in sources.EXAMPLES:
                return sources.example_source(choice, self.seed)
            return sources.dataset_source(choice) if isinstance(choice, str) else choice

        return self._remember("source", (choice, self.n, self.seed), load)

    def _data(self) -> sources.Prepared:
        source = self._source()
        columns: tuple[Hashable, ...] = (self.x,) if self.y in (None, self.x) else (self.x, self.y)
        return self._remember(
            "data",
            (source, columns, self.standardize),
            lambda: sources.prepare(source, columns, self.standardize, self.most_rows),
        )

    def _pick_default_columns(self) -> None:
        columns, choice = self._source().numeric_columns(), self._choices[self.source]
        is_law = isinstance(choice, Distribution)
        self.panel.offer(columns, has_n=is_law, has_seed=is_law or self.source in sources.EXAMPLES)
        self.x, self.y = [*opening_columns(self._source().table, columns), None][:2]
        self.standardize = self.y is not None and self.source in sources.DATASETS

    def _changed(self, trait: str) -> None:
        if trait == "source":
            self._pick_default_columns()
        if trait in ("source", "x", "y", "standardize"):
            for name in self.scaled_inputs:
                setattr(self, name, None)

    def _load(self, name: str, source: sources.Source) -> None:
        """Show an uploaded table; or, if it cannot be shown, go back to the last and raise."""
        before = {trait: getattr(self, trait) for trait in (*self.data_inputs, *self.inputs)}
        label = first_free(name, self._choices)
        self._choices = {label: source, **self._choices}
        self.panel.set_sources(list(self._choices))
        self.source = label
        if (error := self.error) is not None:
            with self.hold_redraw():
                self._set_inputs(before)
            del self._choices[label]
            self.panel.set_sources(list(self._choices))
            raise ValueError(self._explain(error))

    def _row_results(self) -> dict[str, Any]:
        """Columns of results, with a value for each row that is shown."""
        raise NotImplementedError

    def table(self) -> pd.DataFrame:
        """Give the rows that are shown, with the explorer's results for each.

        Returns
        -------
        DataFrame
            The column `row` numbers each row from 0 as in its own table, and `name` holds the
            table's index unless that is of integers. All the table's own columns follow, and then
            the results:

            - `LevelSetExplorer`: `density` and `component`, which is −1 outside the set.
            - `FlowExplorer`: `cluster`.
            - `ModeDiagramExplorer`: `density`, `delta`, `is_mode` and `cluster`.
            - `ExcessMassExplorer`: `inside`.
            - `TailExplorer`: `refined depth`, `empirical depth` and, if known, `true depth`.

            If the table already has one of these names, the added column gains " (2)".
        """
        rows = self._data().rows
        table = self._source().table.iloc[rows].copy()
        if not pd.api.types.is_integer_dtype(table.index):
            table.insert(0, first_free("name", table), table.index.to_numpy())
        table.insert(0, first_free("row", table), rows)
        for name, values in self._row_results().items():
            table[first_free(name, table)] = values
        return table.sort_values(table.columns[0], ignore_index=True)

    def _code_header(self) -> str:
        data = self._data().code
        imports = ["import matplotlib.pyplot as plt"]
        imports += ["import numpy as np"] if "np." in data else []
        imports += ["import pandas as pd"] if "pd." in data else []
        return "\n".join([*imports, "", "import ldtools as ld", "", data])
