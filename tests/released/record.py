"""`PYTHONPATH=tests python -m released.record` records the commit that is checked out."""

import json
import subprocess
import tempfile
import warnings
from pathlib import Path

import ipywidgets
import nbformat

import ldtools as ld
import ldwidgets
from ldwidgets import cli
from released.surface import FOLDER, describe, public_paths, resolve

COMMANDS = [
    *("--help", "--version", "warm", "lessons", "lessons here", "lab"),
    *("lab here --port=9000", "lab --no-browser here"),
    *("lessons --no-solutions", "lessons here --update", "lessons --update --no-solutions here"),
    *("lab --no-solutions here", "lab --update --port 9000"),
]
HANDOUT = "03-level-sets.ipynb"
# Row 0 is moved, row 3 is removed and row 40 is added.
EDITS = {0: (2.5, 60.0), 3: None, 40: (4.0, 70.5)}


def _level_set():
    table = ld.datasets.old_faithful()[:40].rename(columns={"waiting": "=wait, in minutes"})
    return ldwidgets.LevelSetExplorer(ld.standardize(table), tau=0.8, alpha=0.1)


def _edited():
    table = ld.datasets.old_faithful()[:40].assign(observer=["Zoë", "Li, Na"] * 20)
    table.index = [f"eruption {number}" for number in range(40)]
    return ldwidgets.LevelSetExplorer(table, standardize=True, tau=0.8, alpha=0.1, edits=EDITS)


SAVED = {"level_set.csv": _level_set, "edited.csv": _edited}


def save(name, folder):
    """Save one of the recorded tables, as today's explorer writes it."""
    with warnings.catch_warnings(action="ignore"):
        return SAVED[name]().save(folder / name)


def describe_explorer(explorer):
    attributes = vars(explorer).keys() - vars(ipywidgets.VBox()).keys()
    return {
        "attributes": sorted(name for name in attributes if name[0] != "_"),
        "columns": list(explorer.table()),
        "presets": list(explorer.presets),
        "controls": list(explorer.toolbar.names()),
    }


def write_json(path, entries):
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def write_without_outputs(book, path):
    for cell in book.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    path.parent.mkdir(exist_ok=True)
    nbformat.write(book, path)


def _copy_lessons(folder, pattern, *flags):
    with tempfile.TemporaryDirectory() as copies:
        cli.main(["lessons", copies, *flags])
        for path in Path(copies).glob(pattern):
            write_without_outputs(nbformat.read(path, as_version=4), folder / path.name)


def record(folder):
    folder.mkdir()
    write_json(folder / "surface.json", {path: describe(resolve(path)) for path in public_paths()})
    names = [name for name in ldwidgets.__all__ if name[1:].endswith("Explorer")]
    names = [name for name in names if name != "DataExplorer"]
    explorers = {name: describe_explorer(getattr(ldwidgets, name)()) for name in names}
    write_json(folder / "explorers.json", explorers)
    (folder / "commands.txt").write_text("\n".join(COMMANDS) + "\n", encoding="utf-8")
    _copy_lessons(folder / "lessons", "*.ipynb")
    _copy_lessons(folder / "handout", HANDOUT, "--no-solutions")
    for name in SAVED:
        save(name, folder)


if __name__ == "__main__":
    commit = subprocess.check_output(["git", "rev-parse", "--short=7", "HEAD"], text=True)
    record(FOLDER / commit.strip())
