"""Where an explorer's data come from."""

import warnings
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

import ldtools as ld
from ldtools._core.arguments import check_integer
from ldtools._core.input import as_floats, as_sample
from ldtools.distributions import Distribution

DATASETS = {
    "Old Faithful": "old_faithful",
    "Galaxies": "galaxies",
    "Penguins": "penguins",
    "Iris": "iris",
    "Exchange rates": "exchange_rates",
}

EXAMPLES = {"Broken circle": "broken_circle", "Four crescents": "four_crescents"}

SKETCH = "Sketch"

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
    """A table of the explorer's own, and the code that loads it as `table`."""

    table: pd.DataFrame
    code: str
    truth: Distribution | None = None

    def numeric_columns(self) -> list[Hashable]:
        return [name for name, column in self.table.items() if is_numeric(column) or column.empty]


def dataset_source(name: str) -> Source:
    return Source(getattr(ld.datasets, name)(), f"table = ld.datasets.{name}()")


def example_source(name: str, seed: int) -> Source:
    names, seed = ["x1", "x2"], check_integer("seed", seed, least=0)
    code = f"table = pd.DataFrame(ld.datasets.{name}(rng={seed}).data, columns={names})"
    return Source(pd.DataFrame(getattr(ld.datasets, name)(rng=seed).data, columns=names), code)


def typed_source(rows: Sequence[Sequence[float]]) -> Source:
    """A few points in the plane, or none, which the code spells out."""
    names = ["x1", "x2"]
    code = f"table = pd.DataFrame({rows}, columns={names}, dtype=float)"
    return Source(pd.DataFrame(rows, columns=names, dtype=float), code)


def law_source(law: Distribution, n: int, seed: int) -> Source:
    if check_integer("n", n, least=2) > _MAX_DRAWS:
        raise ValueError(f"n must be at most {_MAX_DRAWS:,}, not {n:,}.")
    names, seed = (
        [f"x{column + 1}" for column in range(law.d)],
        check_integer("seed", seed, least=0),
    )
    code = (
        f"law = ld.distributions.{law.source}\n"
        f"table = pd.DataFrame(law.sample({n}, rng={seed}), columns={names})"
    )
    return Source(pd.DataFrame(law.sample(n, rng=seed), columns=names), code, law)


def own_source(data: Any) -> Source:
    """A copy, so that nothing a later cell does to `data` reaches the explorer."""
    if not isinstance(data, pd.DataFrame | pd.Series | np.ndarray):
        data = np.asarray(data, dtype=object)
    if data.ndim not in (1, 2) or len(data) < 2:
        as_sample(data)
    table = pd.DataFrame(data).copy(deep=True)
    if table.columns.has_duplicates:
        repeated = table.columns[table.columns.duplicated()][0]
        raise ValueError(f"data has two columns called {repeated!r}; rename one.")
    table.attrs = {"units": units_of(data)}
    for name in DATASETS.values():
        built_in = dataset_source(name)
        if table.equals(built_in.table):
            return built_in
    source = Source(table, "table = pd.DataFrame(data)  # data: what you gave the explorer")
    if not source.numeric_columns():
        as_sample(data)
        raise ValueError("data has no column of numbers.")
    return source


def file_source(name: str, contents: bytes, options: dict[str, Any]) -> Source:
    with warnings.catch_warnings(action="ignore", category=ld.TableWarning):
        table = ld.read_table(contents, **options)
    arguments = "".join(f", {argument}={value!r}" for argument, value in options.items())
    source = Source(table, f"table = ld.read_table({name!r}{arguments})  # beside the notebook")
    if not source.numeric_columns():
        raise ValueError(" ".join(["It has no column of numbers.", *table.attrs["notes"]]))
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
