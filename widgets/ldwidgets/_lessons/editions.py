"""What a copy of a notebook holds, and how its edition is told after a student has worked in it.

Each copy is stamped, as it is written, with a checksum of its cells' sources. Jupyter keeps the
stamp through any running, editing and saving.
"""

import hashlib
import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

_SOLUTION = re.compile(
    r"<details>\s*<summary>(?:Solution|Model answer)</summary>.*?</details>\s*", re.S
)
# A cell in which the student is to write.
_BLANK = re.compile(
    r"\A(?!.*<summary>).*(?:\bcheck\(|(?:=|return) \.\.\.|# Your |Your answer)", re.S
)


def _source(cell: dict[str, Any]) -> str:
    return "".join(cell["source"])


@dataclass(frozen=True)
class Notebook:
    contents: dict[str, Any]
    sources: list[str]
    stamp: dict[str, Any]

    @classmethod
    def of(cls, contents: dict[str, Any]) -> Self:
        sources = [_source(cell) for cell in contents["cells"]]
        return cls(contents, sources, dict(contents["metadata"].get("ldtools", {})))

    @classmethod
    def read(cls, path: Path) -> Self | None:
        """The notebook, or None if the file is not one."""
        try:
            return cls.of(json.loads(path.read_bytes())) if path.is_file() else None
        except (ValueError, LookupError, TypeError, AttributeError):
            return None

    @property
    def is_handout(self) -> bool:
        return self.stamp.get("solutions") is False

    @property
    def has_solutions(self) -> bool:
        return any(map(_SOLUTION.search, self.sources))

    def copy(self, *, handout: bool) -> Self:
        """A stamped copy of this shipped notebook."""
        cells = self.contents["cells"]
        if handout:
            cells = [cell for cell in map(_without_solutions, cells) if _source(cell)]
        checksum = hashlib.sha256(json.dumps(list(map(_source, cells))).encode())
        stamp = {"edition": checksum.hexdigest()[:12], "solutions": not handout}
        metadata = self.contents["metadata"] | {"ldtools": stamp}
        return self.of(self.contents | {"cells": cells, "metadata": metadata})

    def is_edition_of(self, shipped: Self) -> bool:
        """Whether this copy began as the shipped notebook, whatever was done in it since."""
        if self.stamp:
            return self.stamp == shipped.copy(handout=self.is_handout).stamp
        # A copy that the command did not stamp must show it, by holding all the fixed cells.
        return all(source in self.sources or _BLANK.search(source) for source in shipped.sources)

    def to_bytes(self) -> bytes:
        text = json.dumps(self.contents, indent=1, sort_keys=True, ensure_ascii=False)
        return f"{text}\n".encode()


def _without_solutions(cell: dict[str, Any]) -> dict[str, Any]:
    text, n_folds = _SOLUTION.subn("", _source(cell))
    return cell | {"source": text.strip().splitlines(keepends=True)} if n_folds else cell
