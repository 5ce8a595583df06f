"""Where an explorer's data come from, and how its columns are made ready."""

import warnings
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

import ldtools as ld
from ldtools._core.arguments import check_integer
from ldtools._core.input import WIDE_SPREAD_RATIO, as_floats, as_sample, spread
from ldtools._core.types import Floats, Ints
from ldtools._core.wording import counted, quoted
from ldtools.distributions import Distribution

DATASETS = {
    "Old Faithful": "old_faithful",
    "Galaxies": "galaxies",
    "Penguins": "penguins",
    "Iris": "iris",
    "Exchange rates": "exchange_rates",
}

EXAMPLES = {"Broken circle": "broken_circle", "Four crescents": "four_crescents"}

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
        return [name for name, column in self.table.items() if _is_numeric(column)]


def dataset_source(name: str) -> Source:
    return Source(getattr(ld.datasets, name)(), f"table = ld.datasets.{name}()")


def example_source(name: str, seed: int) -> Source:
    names, seed = ["x1", "x2"], check_integer("seed", seed, least=0)
    code = f"table = pd.DataFrame(ld.datasets.{name}(rng={seed}).data, columns={names})"
    return Source(pd.DataFrame(getattr(ld.datasets, name)(rng=seed).data, columns=names), code)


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
    table.attrs = {"units": _units(data)}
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


def _units(table: Any) -> dict[Hashable, str]:
    """`attrs` may hold anything, since any program can write there."""
    units = getattr(table, "attrs", {}).get("units")
    return (
        {name: str(unit) for name, unit in units.items() if unit} if isinstance(units, dict) else {}
    )


def _is_numeric(column: "pd.Series[Any]") -> bool:
    present = column.dropna().to_numpy()
    return len(present) > 0 and not np.isnan(as_floats(present)).any()


@dataclass(frozen=True, eq=False)
class Prepared:
    """The rows that an explorer works on, with all that was done to get them."""

    values: Floats
    rows: Ints
    labels: list[str]
    notes: list[str]
    code: str
    truth: Distribution | None


def prepare(
    source: Source, columns: tuple[Hashable, ...], standardize: bool, most_rows: int
) -> Prepared:
    """Pick columns, drop incomplete rows, thin a large table and, if asked, standardize."""
    available = source.numeric_columns()
    if not columns or len(set(columns)) < len(columns) or not set(columns) <= set(available):
        raise ValueError(f"columns must be different ones of {available}, not {list(columns)}.")
    steps = [source.code, f"data = table[{_as_literals(columns)!r}]"]
    data, notes = source.table[list(columns)].reset_index(drop=True), _spoilt_columns(source.table)

    numbers = np.column_stack([as_floats(data[name].to_numpy()) for name in columns])
    is_complete = np.isfinite(numbers).all(axis=1)
    if not is_complete.all():
        data, n_dropped = data.iloc[np.flatnonzero(is_complete)], np.sum(~is_complete)
        steps.append("data = data.replace([np.inf, -np.inf], np.nan).dropna()")
        notes.append(f"Dropped {counted(int(n_dropped), 'incomplete row')}.")
    if len(data) > most_rows:
        notes.append(f"Showing a random {most_rows:,} of {len(data):,} rows.")
        data = data.sample(most_rows, random_state=0)
        steps.append(f"data = data.sample({most_rows}, random_state=0)")
    if standardize:
        data = ld.standardize(data)
        steps.append("data = ld.standardize(data)")

    sample = as_sample(data)
    names = [f"column {name}" if isinstance(name, int) else str(name) for name in columns]
    notes += _offer_to_standardize(sample.values, names)
    units = dict.fromkeys(columns, "standardized") if standardize else _units(source.table)
    keeps_truth = not standardize and list(columns) == available
    return Prepared(
        values=sample.values,
        rows=data.index.to_numpy(),
        labels=[
            f"{name} ({units[column]})" if column in units else name
            for name, column in zip(names, columns, strict=True)
        ],
        notes=notes,
        code="\n".join(steps),
        truth=source.truth if keeps_truth else None,
    )


def _offer_to_standardize(values: Floats, names: list[str]) -> list[str]:
    if not (np.ptp(values, axis=0) > 0).all():
        return []
    spreads = spread(values)
    if spreads.max() <= WIDE_SPREAD_RATIO * spreads.min():
        return []
    wide, narrow = names[spreads.argmax()], names[spreads.argmin()]
    return [
        f"{quoted(wide)} spreads {spreads.max() / spreads.min():,.0f} times as widely as "
        f"{quoted(narrow)} and rules the distances. Tick standardize to even them out."
    ]


def _spoilt_columns(table: pd.DataFrame) -> list[str]:
    """A note for each column that is mostly numbers, but that some text keeps out of the menus."""
    notes = []
    for name, column in table.select_dtypes(include=["object", "string"]).items():
        is_number = pd.to_numeric(column, errors="coerce").notna().to_numpy()
        if is_number.mean() > 0.5 and not _is_numeric(column):
            row = int(np.argmax(~is_number & column.notna().to_numpy()))
            text = str(column.iloc[row])[:20]
            notes.append(f"Column {name!r} is left out: row {row} holds the text {text!r}.")
    return notes


def _as_literals(names: tuple[Hashable, ...]) -> list[Any]:
    return [name.item() if isinstance(name, np.generic) else name for name in names]
