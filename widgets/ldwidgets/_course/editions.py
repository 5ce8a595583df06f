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

Cell = dict[str, Any]
PROMPT = "*Your answer:*"
# The id and the answer, in a line of code that is no comment.
CHECK = re.compile(r"""^[^#\n]*?\bcheck\(\s*["']([\w.-]+)["']\s*,(.*)""", re.M)
HEADING = re.compile(r"^#+ (.*)", re.M)
QUESTION = re.compile(r"(?:Exercise|Milestone|Question) ([\w.-]*\w)")
_VERDICT = re.compile(r"[✓✗] (?:\S+: )?(?:Right|Not yet)\.")
_SOLUTION = re.compile(
    r"<details>\s*<summary>(?:Solution|Model answer)</summary>.*?</details>\s*", re.S
)
# A cell in which the student is to write.
_BLANK = re.compile(
    r"\A(?!.*<summary>).*(?:\bcheck\(|(?:=|return) \.\.\.|# Your |Your answer)", re.S
)


def source_of(cell: Cell) -> str:
    return "".join(cell["source"])


def new_cell(kind: str, name: str, source: str, **metadata: Any) -> Cell:
    cell = {"cell_type": kind, "id": re.sub(r"\W+", "-", name, flags=re.A), "metadata": metadata}
    outputs: Cell = {"outputs": [], "execution_count": None} if kind == "code" else {}
    return cell | outputs | {"source": source.splitlines(keepends=True)}


def answer_cell(label: str) -> Cell:
    """A cell to answer an open question in. The marker finds it even if the prompt is deleted."""
    return new_cell("markdown", f"answer-{label}", PROMPT, ldtools={"answer": label})


@dataclass(frozen=True)
class Notebook:
    contents: dict[str, Any]
    sources: list[str]
    stamp: dict[str, Any]

    @classmethod
    def of(cls, contents: dict[str, Any]) -> Self:
        sources = [source_of(cell) for cell in contents["cells"]]
        return cls(contents, sources, dict(contents["metadata"].get("ldtools", {})))

    @classmethod
    def read(cls, path: Path) -> Self | None:
        """The notebook, or None if the file is not one."""
        try:
            return cls.of(json.loads(path.read_bytes())) if path.is_file() else None
        except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
            return None

    @property
    def cells(self) -> list[Cell]:
        return list(self.contents["cells"])

    @property
    def code(self) -> dict[int, str]:
        """The code by the number of its cell, counting cells of every kind from 1."""
        numbered = enumerate(self.cells, 1)
        return {n: source_of(cell) for n, cell in numbered if cell.get("cell_type") == "code"}

    @property
    def title(self) -> str:
        return next((found[1] for text in self.sources if (found := HEADING.match(text))), "")

    @property
    def exercises(self) -> list[str]:
        return [name for code in self.code.values() for name, _ in CHECK.findall(code)]

    @property
    def checksum(self) -> str:
        return hashlib.sha256(json.dumps(self.sources).encode()).hexdigest()[:12]

    @property
    def is_handout(self) -> bool:
        if self.stamp:
            return self.stamp.get("solutions") is False
        return bool(self.exercises) and not self.has_solutions

    @property
    def has_answers(self) -> bool:
        """Whether a blank has been filled in, or an output holds a verdict on an answer."""
        for cell, text in zip(self.cells, self.sources, strict=True):
            is_filled = cell.get("cell_type") == "code" and CHECK.search(text) and "..." not in text
            is_written = "answer" in cell.get("metadata", {}).get("ldtools", {}) and text != PROMPT
            if is_filled or is_written or _VERDICT.search(str(cell.get("outputs"))):
                return True
        return False

    @property
    def has_solutions(self) -> bool:
        return any(map(_SOLUTION.search, self.sources))

    def copy(self, *, handout: bool) -> Self:
        """A stamped copy of this shipped notebook."""
        cells = self.contents["cells"]
        if handout:
            cells = [cell for cell in map(_without_solutions, cells) if source_of(cell)]
        edition = self.of(self.contents | {"cells": cells}).checksum
        stamp = {"edition": edition, "solutions": not handout}
        metadata = self.contents["metadata"] | {"ldtools": stamp}
        return self.of(self.contents | {"cells": cells, "metadata": metadata})

    def is_edition_of(self, shipped: Self) -> bool:
        """Whether this copy began as the shipped notebook, whatever was done in it since."""
        if self.stamp:
            return self.stamp == shipped.copy(handout=self.is_handout).stamp
        # A copy that the command did not stamp must show it, by holding all the fixed cells.
        fixed = shipped.copy(handout=self.is_handout).sources
        return all(source in self.sources or _BLANK.search(source) for source in fixed)

    def to_bytes(self) -> bytes:
        text = json.dumps(self.contents, indent=1, sort_keys=True, ensure_ascii=False)
        return f"{text}\n".encode()


def _without_solutions(cell: Cell) -> Cell:
    text, n_folds = _SOLUTION.subn("", source_of(cell))
    return cell | {"source": text.strip().splitlines(keepends=True)} if n_folds else cell
