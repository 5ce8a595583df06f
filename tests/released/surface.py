"""Describes the public surface, in the form in which a release records it."""

import dataclasses
import inspect
import re
from importlib import import_module
from pathlib import Path

import nbformat
import pytest

FOLDER = Path(__file__).parent
RELEASES = sorted(path.parent for path in FOLDER.glob("*/surface.json"))
LESSONS = FOLDER.parents[1] / "notebooks"
PACKAGES = (
    "ldtools",
    *("ldtools.asymptotics", "ldtools.datasets", "ldtools.distributions"),
    *("ldtools.estimators", "ldtools.plot", "ldtools.studies"),
    "ldwidgets",
)
# Results that users receive, but that no `__all__` lists.
RETURNED = (
    "ldtools.excess_mass.modal_intervals.Interval",
    "ldtools.modes.huber.Line",
    "ldwidgets.cube_root.CubeRootView",
    "ldwidgets.depth.DepthView",
    "ldwidgets.exercises.Verdict",
    "ldwidgets.localization.Localization",
    "ldwidgets.tail.TailView",
)
SOLUTION = re.compile(r"<summary>Solution.*?```python\n(.*?)```", re.S)


def recorded(*patterns):
    return sorted(path for each in RELEASES for pattern in patterns for path in each.glob(pattern))


def label(path):
    return path.relative_to(FOLDER).as_posix()


def each_file(*patterns):
    """Parametrise a test over the matching files of every release."""
    return pytest.mark.parametrize("path", recorded(*patterns), ids=label)


def resolve(path):
    module, _, name = path.rpartition(".")
    return getattr(import_module(module), name)


def public_paths():
    listed = (f"{package}.{name}" for package in PACKAGES for name in resolve(f"{package}.__all__"))
    return [*listed, *RETURNED]


def is_ours(thing):
    return str(getattr(thing, "__module__", "")).startswith(("ldtools", "ldwidgets"))


def arguments(function):
    """The signature without its annotations, as a list."""
    return [
        f"{each.kind.name.lower()} {each.name}"
        + ("" if each.default is each.empty else f"={each.default!r}")
        for each in inspect.signature(function).parameters.values()
    ]


def members(cls):
    """Each public member that the project defines, with its arguments if it is a method."""
    names = set(getattr(cls, "_fields", ()))
    for base in filter(is_ours, cls.__mro__):
        names |= {*vars(base), *inspect.get_annotations(base)}
        if inspect.isfunction(vars(base).get("__init__")) and not dataclasses.is_dataclass(base):
            names |= set(re.findall(r"self\.(\w+)(?=[:,]| =)", inspect.getsource(base.__init__)))
    found = {name: getattr(cls, name, None) for name in sorted(names)}
    return {
        name: arguments(member) if inspect.isfunction(member) and is_ours(member) else None
        for name, member in found.items()
        if not re.match(r"_(?!_call__)|set_\w+_request", name)  # scikit-learn adds the latter.
    }


def describe(thing):
    if not (inspect.isclass(thing) or inspect.isfunction(thing)):
        return {}
    entry = {} if "._" in thing.__module__ else {"module": thing.__module__}
    if inspect.isfunction(thing):
        return entry | {"arguments": arguments(thing)}
    entry["members"] = members(thing)
    if hasattr(thing, "inputs"):
        entry["traits"] = list(thing.inputs)
    # A result is made by its function, from private parts; only users' own classes are called.
    parts = getattr(thing.__init__, "__annotations__", {})
    is_result = any(name in ("cloud", "space", "sample") for name in parts)
    is_result |= dataclasses.is_dataclass(thing) and any(
        each.name[0] == "_" and each.default is dataclasses.MISSING
        for each in dataclasses.fields(thing)
    )
    if not is_result and (is_ours(thing.__init__) or hasattr(thing, "_fields")):
        entry["arguments"] = arguments(thing)
    return entry


def lesson_code(path):
    """A lesson's code cells and folded solutions, in order, as [kind, source]."""
    steps = []
    for cell in nbformat.read(path, as_version=4).cells:
        steps += [["cell", cell.source]] if cell.cell_type == "code" else []
        steps += [["solution", source] for source in SOLUTION.findall(cell.source)]
    return steps
