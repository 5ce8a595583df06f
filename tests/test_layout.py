"""A file without an underscore in its path is public, and all else lives behind one."""

import ast
import tomllib
from pathlib import Path

import pytest

from released.surface import public_paths, resolve

ROOT = Path(__file__).parents[1]
SOURCES = {
    ".".join(path.relative_to(top).with_suffix("").parts): path
    for top, package in ((ROOT, "ldtools"), (ROOT / "widgets", "ldwidgets"))
    for path in sorted((top / package).rglob("*.py"))
}


def is_private(module):
    return "._" in module


def test_every_public_file_defines_a_public_name():
    defining = {getattr(resolve(path), "__module__", None) for path in public_paths()}
    assert {module for module in SOURCES if not is_private(module)} - defining == {"ldwidgets.cli"}


def test_the_top_of_the_library_holds_four_files():
    files = {path.name for path in (ROOT / "ldtools").iterdir() if path.is_file()}
    assert files == {"__init__.py", "_warm.py", "py.typed", "scaling.py"}


def test_every_package_is_shipped():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    packages = {module.rpartition(".")[0] for module in SOURCES}
    assert set(project["tool"]["setuptools"]["packages"]) == packages | {"ldwidgets.notebooks"}


@pytest.mark.parametrize("module", [name for name in SOURCES if name.startswith("ldwidgets")])
def test_the_widgets_use_nothing_private_of_the_library_but_its_core(module):
    nodes = ast.walk(ast.parse(SOURCES[module].read_text(encoding="utf-8")))
    imported = [
        f"{node.module}.{alias.name}"
        for node in nodes
        if isinstance(node, ast.ImportFrom) and node.module.startswith("ldtools")
        for alias in node.names
    ]
    assert not [name for name in imported if is_private(name) and "._core." not in name]
