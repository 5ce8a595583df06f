"""The marker's part in a student's kernel. It reports to a file, which outlasts a crash."""

import ast
import builtins
import json
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any

import numpy as np

from ldwidgets import exercises
from ldwidgets.exercises._judging import Blank, check_answered

_MAX_NUMBERS = 1000


def load_judges(files: Sequence[str]) -> None:
    """Import a lecturer's modules, under the names by which the notebooks import them."""
    for path in map(Path, files):
        spec = spec_from_file_location(path.stem, path)
        if spec is None or spec.loader is None:
            raise ValueError(f"{path} is not a Python file.")
        sys.path.append(str(path.parent))
        sys.modules[path.stem] = module = module_from_spec(spec)
        spec.loader.exec_module(module)


class _Redirect(ast.NodeTransformer):
    """Sends each `check("id", ...)` to the marker, whatever `check` has come to mean."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names

    def visit_Call(self, node: ast.Call) -> ast.AST:
        called = getattr(node.func, "id", getattr(node.func, "attr", None))
        first = node.args[0] if node.args else None
        if called == "check" and isinstance(first, ast.Constant) and first.value in self.names:
            node.func = ast.Name("_ldtools_check", ast.Load())
        return self.generic_visit(node)


def _plain(answer: Any) -> Any:
    """An answer as numbers, as None if it is blank, or else as the name of its type."""
    try:
        check_answered(answer)
        numbers = np.asarray(sorted(answer) if isinstance(answer, set) else answer, dtype=float)
    except Blank:
        return None
    except Exception:
        return type(answer).__name__
    return numbers.tolist() if numbers.size <= _MAX_NUMBERS else "long array"


def _limit_memory(gigabytes: float) -> None:
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # The limit is lower already.
            resource.setrlimit(resource.RLIMIT_DATA, (int(gigabytes * 1e9),) * 2)


def watch(shell: Any, log: str, judges: list[str], variables: list[str], memory: float) -> None:
    """Log the verdict of every check, and after each cell the values of these variables."""
    import matplotlib.pyplot as plt

    load_judges(judges)
    trusted = dict(exercises.all_judges())  # A student can define an id again, too.
    file = Path(log).open("a", encoding="utf-8")  # noqa: SIM115

    def report(*entry: Any) -> None:
        print(json.dumps(entry), file=file, flush=True)

    def check(exercise: str, answer: Any) -> exercises.Verdict:
        verdict = exercises.judged(trusted[exercise], answer)
        report("verdict", exercise, [verdict.status, verdict.message])
        return verdict

    def after_cell(_: object) -> None:
        plt.close("all")
        for name in variables:
            if name in shell.user_ns:
                report("value", name, _plain(shell.user_ns[name]))

    package = vars(sys.modules["ldwidgets"])
    vars(builtins)["_ldtools_check"] = package["check"] = vars(exercises)["check"] = check
    shell.ast_transformers.append(_Redirect(list(trusted)))
    shell.events.register("post_run_cell", after_cell)
    shell.ask_exit = lambda: None  # After exit() a kernel can hang, neither working nor dead.
    # Nobody sees the outputs, so they need cost no time.
    package["draw"] = shell.display_pub.publish = lambda *_, **__: None
    shell.display_formatter.format = lambda *_, **__: ({}, {})
    sys.stdout = sys.stderr = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
    _limit_memory(memory)
