"""Tells a table's measurements from the columns that only count, name or date its rows."""

import re
from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from ldtools._core.input import as_floats
from ldtools._core.types import Floats

_IDENTIFIER = re.compile(
    r"(.* )?(id|code|barcode|tag|key|index no|serial)( \d+)?|id .*|unnamed \d+|#"
    r"|row ?(names?|number)?"
    r"|(record|case|subject|sample|station|patient|serial|obs|observation)( no| nr| number)"
    r"|index|idx|no|nr|record|subject|patient|station|zip|zipcode|fips|postcode"
)
_YEAR = re.compile(r"(.* )?(year|yr|yyyy|yy|jahr|année|año)|(.* )?(date|timestamp)|time period")
_PART_OF_DATE = re.compile(r"month|mon|mo|mm|day|dd|dy|doy|hour|hh|hr|minute|mn|quarter|week")
# So few rows can count up, or take two values, by chance.
_FEW_ROWS = 4


def opening_columns(
    table: pd.DataFrame, numeric: Sequence[Hashable], count: int = 2
) -> list[Hashable]:
    """Up to `count` of the `numeric` columns, to show first.

    They are the first measurements or, failing those, the first columns that vary.
    """

    # Each column is read when it is needed, so that a large table is never copied whole.
    def values(name: Hashable) -> Floats:
        column = as_floats(table[name].dropna().to_numpy())
        return column[np.isfinite(column)]

    varying = [name for name in numeric if ((column := values(name)) != column[:1]).any()]
    is_dated = any(_is_year(_words(name), values(name)) for name in numeric)
    measured = [name for name in varying if not _is_label(_words(name), values(name), is_dated)]
    graded = [name for name in measured if not _is_indicator(values(name))] or measured
    sizes = {name: len(values(name)) for name in graded}
    filled = [name for name in graded if 2 * sizes[name] >= max(sizes.values())]
    return list(filled or varying or numeric)[:count]


def _words(name: Hashable) -> str:
    """Such as "plot id" for both PlotID and plot_id."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name))
    return " ".join(re.findall(r"[^\W_]+|#", spaced)).lower()


def _is_whole(values: Floats) -> bool:
    return bool((values == np.rint(values)).all())


def _is_year(words: str, values: Floats) -> bool:
    is_in_range = len(values) > 0 and values.min() >= 1700 and values.max() <= 2100
    is_nameless = re.fullmatch(r"(column )?\d+|time", words) is not None
    is_sorted = (np.diff(values) >= 0).all() or (np.diff(values) <= 0).all()
    if _YEAR.fullmatch(words):
        # Rain "per year" is a measurement.
        is_alone = " " not in words or words.endswith(("date", "timestamp", "period"))
        return is_alone or bool(is_in_range)
    return bool(is_in_range and is_nameless and is_sorted)


def _is_label(words: str, values: Floats, is_dated: bool) -> bool:
    if _is_year(words, values):
        return True
    if not _is_whole(values):
        return False
    is_part_of_date = words == "month" or (is_dated and _PART_OF_DATE.fullmatch(words))
    # A counter may start again, as months do, or skip the rows that were dropped.
    is_counter = len(values) > _FEW_ROWS and np.mean(np.diff(values) == 1) >= 0.75
    return bool(_IDENTIFIER.fullmatch(words) or is_part_of_date or is_counter or _are_dates(values))


def _are_dates(values: Floats) -> bool:
    """Whether whole numbers are all dates such as 20240131."""
    parts = (values // 10_000, values // 100 % 100, values % 100)
    ranges = ((1700, 2100), (1, 12), (1, 31))
    return all(
        ((low <= x) & (x <= high)).all() for x, (low, high) in zip(parts, ranges, strict=True)
    )


def _is_indicator(values: Floats) -> bool:
    return len(values) > _FEW_ROWS and _is_whole(values) and len(np.unique(values)) == 2
