"""The entries of one explorer's data menu."""

from collections.abc import Hashable, Mapping
from typing import Any

from ldtools._core.arguments import check_choice
from ldtools.distributions import Distribution
from ldwidgets._data import sources
from ldwidgets._data.sources import SKETCH, Source

_OWN_DATA = "Your data"


class Catalogue:
    """An entry is a `Source`, a law to sample, or the name of a data set or of an example."""

    def __init__(self, extra: Mapping[str, Source], has_heavy_tails: bool) -> None:
        self.entries: dict[str, Any] = {**extra, SKETCH: sources.typed_source([])}
        self.entries |= sources.DATASETS | sources.EXAMPLES
        self.entries |= {law.name: law for law in sources.built_in_laws()}
        self.entries |= sources.heavy_tailed_laws() if has_heavy_tails else {}
        self.own = {SKETCH}

    def add(self, data: Any, name: str = _OWN_DATA) -> str:
        """Put the user's own data or law in the menu, and give the entry's name."""
        if isinstance(data, Distribution):
            self.entries[name := data.name] = data
        else:
            source = data if isinstance(data, Source) else sources.own_source(data)
            self.entries = {name: source, **self.entries}
        self.own.add(name)
        return name

    def remove(self, name: str) -> None:
        del self.entries[name]
        self.own.remove(name)

    def __getitem__(self, name: str) -> Any:
        return self.entries[check_choice("source", name, self.entries)]

    def load(self, name: str, n: int, seed: int) -> Source:
        entry = self[name]
        if isinstance(entry, Distribution):
            return sources.law_source(entry, n, seed)
        if name in sources.EXAMPLES:
            return sources.example_source(entry, seed)
        return sources.dataset_source(entry) if isinstance(entry, str) else entry

    def idle_controls(self, name: str, source: Source) -> set[str]:
        """Those of the data panel that would do nothing for this entry."""
        is_law = isinstance(self[name], Distribution)
        suits = {"n": is_law, "seed": is_law or name in sources.EXAMPLES}
        suits |= {"standardize": name != SKETCH, "y": len(source.numeric_columns) > 1}
        return {trait for trait, is_apt in suits.items() if not is_apt}


def usual_traits(name: str, source: Source) -> dict[str, Any]:
    x, y = [*source.measurements, None][:2]
    standardize = y is not None and name in sources.DATASETS
    return {"x": x, "y": y, "standardize": standardize, "tool": usual_tool(name)}


def usual_tool(name: str) -> str:
    return "add" if name == SKETCH else "explore"


def other_columns(source: Source) -> list[tuple[Hashable, Hashable]]:
    """What to try if the first two measurements cannot be drawn together."""
    first, *rest = source.measurements
    return [(first, other) for other in (*rest[1:], None)] if rest else []
