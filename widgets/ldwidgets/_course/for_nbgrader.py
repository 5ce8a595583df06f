"""The lessons as nbgrader's source notebooks, from which it makes and grades hand-outs."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from ldtools._core.wording import counted
from ldwidgets._course.copying import chosen_lessons, create, read_untouched
from ldwidgets._course.editions import CHECK, PROMPT, Cell, Notebook, new_cell, source_of

_SOLUTION_CODE = re.compile(r"<summary>Solution</summary>.*?```python\n(.*?)```", re.S)


def _graded(cell: Cell, name: str, *, solution: bool, points: int = 0) -> Cell:
    role = {"solution": solution, "grade": points > 0, "locked": not solution, "task": False}
    role |= {"points": points} if points else {}  # type: ignore[dict-item]
    entry = {"schema_version": 3, "grade_id": re.sub(r"\W+", "_", name, flags=re.A), **role}
    return cell | {"metadata": cell["metadata"] | {"nbgrader": entry}}


def _cells(lesson: Notebook) -> Iterator[Cell]:
    codes = [code for text in lesson.sources for code in _SOLUTION_CODE.findall(text)]
    solutions = {name: code for code in codes for name, _ in CHECK.findall(code)}
    # nbgrader removes only what it is told of, so the folds go here.
    for place, cell in enumerate(lesson.copy(handout=True).cells):
        text = source_of(cell)
        if cell["cell_type"] == "code" and (check := CHECK.search(text)):
            name, solution = check[1], CHECK.sub("", solutions[check[1]]).strip()
            work = (
                f"{CHECK.sub('', text).strip()}\n### BEGIN SOLUTION\n{solution}\n### END SOLUTION"
            )
            test = f"from ldwidgets import check\n\nverdict = {check[0]}\nassert verdict, verdict"
            yield _graded(new_cell("code", cell["id"], work), f"work_{name}", solution=True)
            cell = new_cell("code", f"test-{name}", test)
            yield _graded(cell, f"check_{name}", solution=False, points=1)
        elif cell["cell_type"] == "code":
            yield cell | {"outputs": [], "execution_count": None}
        elif text == PROMPT:
            name = cell["metadata"].get("ldtools", {}).get("answer", place)
            yield _graded(cell, f"answer_{name}", solution=True, points=1)
        else:
            yield cell


def write_sources(folder: Path, only: Sequence[str] = ()) -> None:
    """Make an assignment of each lesson, under `source` in the course's folder."""
    files, kept = {}, 0
    for path in chosen_lessons(only):
        if path.suffix == ".ipynb" and (lesson := read_untouched(path)).exercises:
            home = folder / "source" / path.stem
            metadata = lesson.copy(handout=True).contents["metadata"]
            contents = lesson.contents | {"cells": list(_cells(lesson)), "metadata": metadata}
            files[home / path.name] = Notebook.of(contents).to_bytes()
            tables = [each for each in chosen_lessons([path.stem]) if each.suffix == ".csv"]
            files |= {home / each.name: each.read_bytes() for each in tables}
    for target, written in files.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        if os.path.lexists(target):
            kept += 1
        else:
            create(target, written)
    also = f", and kept {kept} that were there" if kept else ""
    print(f"Wrote {counted(len(files) - kept, 'file')} in {folder / 'source'}{also}.")
    print("They hold solutions. Hand out what `nbgrader generate_assignment` makes of them.")
