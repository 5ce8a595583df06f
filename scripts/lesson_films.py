"""Runs a lesson, and turns each explorer in it into a page with a slider that needs no kernel."""

import ast
import io
import shutil
import warnings
from contextlib import chdir, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import matplotlib.pyplot as plt
import nbformat

import ldtools as ld

FRAMES = 16


def shows_an_explorer(cell: nbformat.NotebookNode) -> bool:
    texts = (output.get("data", {}).get("text/plain", "") for output in cell.get("outputs", ()))
    return any("Explorer: run this cell" in text for text in texts)


def _run(source: str, scope: dict[str, Any]) -> Any:
    """Run a cell, and return what it would show."""
    statements = ast.parse(source).body
    last = statements.pop().value if statements and isinstance(statements[-1], ast.Expr) else None
    exec(compile(ast.Module(statements, []), "cell", "exec"), scope)
    return last and eval(compile(ast.Expression(last), "cell", "eval"), scope)


def make_films(lesson: Path, folder: Path) -> dict[int, Path]:
    """Sweep each explorer's first slider. Returns the page of each, by the number of its cell."""
    cells, folder = nbformat.read(lesson, as_version=4).cells, folder.resolve()
    places = [place for place, cell in enumerate(cells) if shows_an_explorer(cell)]
    films, scope = {}, {"display": print}
    folder.mkdir(parents=True, exist_ok=True)
    plt.switch_backend("Agg")
    with TemporaryDirectory() as work, redirect_stdout(io.StringIO()), ld.settings(progress=False):
        for file in lesson.parent.glob("*.csv"):
            shutil.copy(file, work)
        with chdir(work), warnings.catch_warnings(action="ignore"):
            for place, cell in enumerate(cells[: max(places, default=-1) + 1]):
                shown = _run(cell.source, scope) if cell.cell_type == "code" else None
                plt.close("all")
                if place in places and (sliders := shown.toolbar.sliders()):
                    path = folder / f"{lesson.stem}-{place}.html"
                    path.unlink(missing_ok=True)
                    films[place] = shown.animate(sliders[0].trait, path, frames=FRAMES)
    return films
