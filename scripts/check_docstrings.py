"""Checks the help of every public name, as Shift+Tab shows it.

`python -m scripts.check_docstrings ldtools.plot ldwidgets` checks only what starts with one of
the arguments. They are matched against the public path and against the defining module.
"""

import dataclasses
import inspect
import re
import sys
from functools import cached_property

from numpydoc.docscrape import NumpyDocString
from numpydoc.validate import validate

from tests.released.surface import describe, is_ours, members, public_paths, resolve

MAX_SIGNATURE = 450
# numpydoc's codes: https://numpydoc.readthedocs.io/en/latest/validation.html
CHECKS = {
    *("GL03", "GL05", "GL06", "GL07", "GL08"),  # There is a docstring, with its sections in order.
    *("SS01", "SS02", "SS03", "SS04", "SS06"),  # The summary is a sentence on one line.
    *("PR01", "PR02", "PR03", "PR04", "PR05", "PR07", "PR08", "PR09", "PR10"),  # Parameters
    *("RT01", "RT03", "RT04", "RT05"),  # Returns
    *("SA02", "SA03", "SA04"),  # Each entry of See Also has a sentence.
}
# Every other function at the top of ldtools is a statistical method.
UTILITIES = {"as_dataframe", "read_table", "settings", "standardize", "warm"}
# Results that the arguments of their constructors do not mark as such.
MADE_BY_FUNCTIONS = {"CubeRootLimit", "TauApproximation"}


def is_property(member):
    return isinstance(member, property | cached_property)


def documented(thing, *sections):
    """The names that have a description in these sections of a docstring."""
    doc = NumpyDocString(inspect.getdoc(thing) or "")
    entries = (entry for section in sections for entry in doc[section] if entry.desc)
    return {name.strip() for entry in entries for name in (entry.name or entry.type).split(",")}


def common_faults(path, thing, *, skip=()):
    if not (thing.__doc__ or "").strip():
        yield "It has no docstring."
        return
    for code, message in validate(path)["errors"]:
        if code in CHECKS and code not in skip:
            yield f"{code} {message}"
    try:
        length = len(str(inspect.signature(thing)))
    except ValueError:  # An exception's constructor is built in.
        return
    if length > MAX_SIGNATURE:
        yield f"Its signature prints as {length} characters, and {MAX_SIGNATURE} are allowed."


def function_faults(path, function):
    yield from common_faults(path, function)
    package, _, name = path.rpartition(".")
    if package == "ldtools" and name not in UTILITIES:
        doc = NumpyDocString(inspect.getdoc(function) or "")
        for section in ("See Also", "References", "Examples"):
            if not doc[section]:
                yield f"A statistical method needs the section {section}."


def class_faults(path, cls):
    # Users do not call the constructor of a result, and give an explorer its traits by keyword.
    is_record = dataclasses.is_dataclass(cls) or issubclass(cls, tuple)
    is_result = is_record or "arguments" not in describe(cls) or cls.__name__ in MADE_BY_FUNCTIONS
    is_explorer = hasattr(cls, "inputs")
    yield from common_faults(
        path, cls, skip=("PR01", "PR02", "PR03") if is_result or is_explorer else ()
    )
    if is_explorer:
        needed = {*cls.inputs, *inspect.signature(cls.__init__).parameters}
        needed -= {"self", *variadic(cls.__init__)}
    else:
        needed = {name for name in members(cls) if is_field(cls, name)}
    missing = needed - documented(cls, "Parameters", "Other Parameters", "Attributes")
    if missing:
        yield f"Neither Parameters nor Attributes describes {', '.join(sorted(missing))}."


def variadic(function):
    parameters = inspect.signature(function).parameters.values()
    return {
        each.name for each in parameters if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    }


def is_field(cls, name):
    member = inspect.getattr_static(cls, name, None)
    return not (is_property(member) or inspect.isroutine(getattr(cls, name, None)))


def own_members(cls):
    """The public methods and properties, each with the project's class that defines it."""
    for name in members(cls):
        owner = next((base for base in cls.__mro__ if name in vars(base)), None)
        if is_ours(owner) and not is_field(cls, name):
            yield owner, name


def member_faults(owner, name):
    member = vars(owner)[name]
    if is_property(member):
        if not re.match(r"\S.*\.(\s|$)", inspect.getdoc(member) or "", re.S):
            yield "A property needs a sentence."
        return
    # A method that overrides another may inherit its docstring.
    homes = (base for base in owner.__mro__ if is_ours(base) and name in vars(base))
    owner = next((base for base in homes if getattr(base, name).__doc__), owner)
    method = getattr(owner, name)
    if is_ours(method):
        yield from common_faults(f"{owner.__module__}.{owner.__qualname__}.{name}", method)


def checks():
    """Each thing to check, as (its public path, the module that defines it, its faults)."""
    seen = set()
    for path in public_paths():
        thing = resolve(path)
        if inspect.ismodule(thing):
            yield path, path, [] if thing.__doc__ else ["It has no docstring."]
        elif inspect.isfunction(thing):
            yield path, thing.__module__, function_faults(path, thing)
        elif inspect.isclass(thing):
            yield path, thing.__module__, class_faults(path, thing)
            for owner, name in own_members(thing):
                if (owner, name) not in seen:
                    seen.add((owner, name))
                    yield f"{path}.{name}", owner.__module__, member_faults(owner, name)


def main(prefixes):
    lines = [
        f"{path}: {fault}"
        for path, module, faults in checks()
        if path.startswith(prefixes) or module.startswith(prefixes)
        for fault in faults
    ]
    print("\n".join(lines) or "Every docstring passes.")
    return bool(lines)


if __name__ == "__main__":
    sys.exit(main(tuple(sys.argv[1:]) or ("",)))
