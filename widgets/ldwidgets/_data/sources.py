"""Where an explorer's data come from."""

import warnings
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any
from weakref import WeakSet

import numpy as np
import pandas as pd

import ldtools as ld
from ldtools._core.arguments import check_integer
from ldtools._core.input import as_floats, as_sample
from ldtools.distributions import Distribution
from ldwidgets._data.measurements import opening_columns

DATASETS = {
    "Old Faithful": "old_faithful",
    "Galaxies": "galaxies",
    "Penguins": "penguins",
    "Iris": "iris",
    "Exchange rates": "exchange_rates",
}

EXAMPLES = {"Broken circle": "broken_circle", "Four crescents": "four_crescents"}

SKETCH = "Sketch"
GIVEN = "ld.as_dataframe(data)"

_COPIES_ON_WRITE = int(pd.__version__.partition(".")[0]) >= 3
_MAX_DRAWS = 100_000


def built_in_laws() -> list[Distribution]:
    laws = ld.distributions
    on_the_line = [laws.two_bumps, laws.normal, laws.claw, laws.skewed, laws.exponential]
    on_the_line += [laws.triangular, laws.uniform]
    in_the_plane = [laws.bimodal, laws.quadrimodal, laws.fountain, laws.tilted_normal]
    in_the_plane += [laws.wand_jones_bimodal, laws.wand_jones_trimodal]
    return [make() for make in (*on_the_line, *in_the_plane)]


def heavy_tailed_laws() -> dict[str, Distribution]:
    laws = ld.distributions
    return {
        "Elliptical": laws.elliptical(),
        "Clover": laws.clover(),
        "Cauchy": laws.cauchy(2),
        "Normal in the plane": laws.normal(2),
        "Cauchy on the line": laws.cauchy(),
        "Student's t(2)": laws.student(2),
        "Burr": laws.burr(),
    }


@dataclass(frozen=True, eq=False)
class Source:
    """A table that nothing changes, and the expression that makes it.

    In `code`, `data` is what the user gave. An upload is not on the kernel's disk, so its `code`
    only tells how it was read, and `read_text` gives its cells as the file has them.
    """

    table: pd.DataFrame
    code: str
    truth: Distribution | None = None
    read_text: Callable[[], pd.DataFrame] | None = None

    @cached_property
    def measurements(self) -> list[Hashable]:
        """The first four columns that are worth opening on."""
        return opening_columns(self.table, self.numeric_columns, 4)

    @cached_property
    def numeric_columns(self) -> list[Hashable]:
        return [name for name, column in self.table.items() if is_numeric(column) or column.empty]


# Running a cell again must not cost another copy of its table.
_copies: WeakSet[Source] = WeakSet()


@cache
def dataset_source(name: str) -> Source:
    return Source(getattr(ld.datasets, name)(), f"ld.datasets.{name}()")


def example_source(name: str, seed: int) -> Source:
    names, seed = ["x1", "x2"], check_integer("seed", seed, least=0)
    code = f"pd.DataFrame(ld.datasets.{name}(rng={seed}).data, columns={names})"
    return Source(pd.DataFrame(getattr(ld.datasets, name)(rng=seed).data, columns=names), code)


def typed_source(rows: Sequence[Sequence[float]]) -> Source:
    """A few points in the plane, or none, which the code spells out."""
    names = ["x1", "x2"]
    code = f"pd.DataFrame({rows}, columns={names}, dtype=float)"
    return Source(pd.DataFrame(rows, columns=names, dtype=float), code)


def law_source(law: Distribution, n: int, seed: int) -> Source:
    if check_integer("n", n, least=2) > _MAX_DRAWS:
        raise ValueError(f"n must be at most {_MAX_DRAWS:,}, not {n:,}.")
    names, seed = (
        [f"x{column + 1}" for column in range(law.d)],
        check_integer("seed", seed, least=0),
    )
    code = f"pd.DataFrame(ld.distributions.{law.source}.sample({n}, rng={seed}), columns={names})"
    return Source(pd.DataFrame(law.sample(n, rng=seed), columns=names), code, law)


def own_source(data: Any) -> Source:
    """A copy, so that nothing a later cell does to `data` reaches the explorer."""
    table = ld.as_dataframe(data)
    if len(table) < 2:
        as_sample(table)
    if table.columns.has_duplicates:
        repeated = table.columns[table.columns.duplicated()][0]
        raise ValueError(f"data has two columns called {repeated!r}; rename one.")
    for known in (*map(dataset_source, DATASETS.values()), *_copies):
        if _is_same(table, known.table) and units_of(data) == units_of(known.table):
            return known
    is_safe = _COPIES_ON_WRITE and isinstance(data, pd.DataFrame)
    source = Source(table.copy(deep=not is_safe), GIVEN)
    source.table.attrs = {"units": units_of(data)}
    if not source.numeric_columns:
        as_sample(table)
        raise ValueError("data has no column of numbers.")
    _copies.add(source)
    return source


def _is_same(first: pd.DataFrame, second: pd.DataFrame) -> bool:
    return all(map(pd.Index.identical, first.axes, second.axes)) and first.equals(second)


def file_source(name: str, contents: bytes, options: dict[str, Any]) -> Source:
    def read(as_text: bool = False) -> pd.DataFrame:
        with warnings.catch_warnings(action="ignore", category=ld.TableWarning):
            return ld.read_table(contents, as_text=as_text, **options)

    arguments = "".join(f", {argument}={value!r}" for argument, value in options.items())
    source = Source(read(), f"ld.read_table({name!r}{arguments})", None, lambda: read(True))
    if not source.numeric_columns:
        raise ValueError(" ".join(["It has no column of numbers.", *source.table.attrs["notes"]]))
    return source


def units_of(table: Any) -> dict[Hashable, str]:
    """`attrs` may hold anything, since any program can write there."""
    units = getattr(table, "attrs", {}).get("units")
    return (
        {name: str(unit) for name, unit in units.items() if unit} if isinstance(units, dict) else {}
    )


def is_numeric(column: "pd.Series[Any]") -> bool:
    present = column.dropna().to_numpy()
    return len(present) > 0 and not np.isnan(as_floats(present)).any()
