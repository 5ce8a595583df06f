"""Runs a student's code cells in a fresh kernel and a temporary folder, within limits."""

import json
import os
import shutil
import signal
import subprocess
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event, Thread
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbformat import NotebookNode, from_dict

INTERRUPTED = "Marking was interrupted before this."
# One notebook runs on each core.
_ENVIRONMENT = {"MPLBACKEND": "agg", "LDTOOLS_PROGRESS": "0"} | {
    f"{name}_NUM_THREADS": "1" for name in ("NUMBA", "OMP", "OPENBLAS", "MKL")
}


@dataclass(frozen=True)
class Conditions:
    """What every notebook is run with. `stop`, once it is set, ends them all."""

    seconds: float = 300
    gigabytes: float = 4
    judges: Sequence[str] = ()
    files: Sequence[Path] = ()
    stop: Event = field(default_factory=Event)


@dataclass
class Run:
    """The verdicts by exercise, the variables' values, and why a cell or the run ended early."""

    verdicts: dict[str, tuple[str, str]] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    failures: dict[int, str] = field(default_factory=dict)
    ending: str = ""


class _Client(NotebookClient):
    error = ""

    def process_message(self, msg: dict[str, Any], cell: NotebookNode, cell_index: int) -> None:
        """Keep no output, since a student's loop can make any amount."""
        if msg["msg_type"] == "status":
            super().process_message(msg, cell, cell_index)
        elif msg["msg_type"] == "error":
            self.error = f"{msg['content']['ename']}: {msg['content']['evalue']}".rstrip(": ")

    def run_code(self, source: str) -> str:
        """The error that the code raised, if any."""
        self.error = ""
        self.nb.cells = [from_dict({"cell_type": "code", "source": source, "metadata": {}})]  # type: ignore[no-untyped-call]
        self.execute_cell(self.nb.cells[0], 0)
        return self.error


class _Watchdog(Thread):
    """Interrupts a cell at half the time limit, and kills the kernel at the whole of it."""

    def __init__(self, kernel: subprocess.Popen[bytes], conditions: Conditions) -> None:
        super().__init__(daemon=True)
        self.kernel, self.conditions, self.done = kernel, conditions, Event()
        self.deadline = self.cell_deadline = float("inf")
        self.is_late = False

    def start_cell(self) -> None:
        now, seconds = time.monotonic(), self.conditions.seconds
        self.deadline, self.cell_deadline = min(self.deadline, now + seconds), now + seconds / 2
        self.is_late = False

    def run(self) -> None:
        while not self.done.wait(0.05):
            if self.conditions.stop.is_set() or time.monotonic() > self.deadline:
                break
            if time.monotonic() > self.cell_deadline and not self.is_late and os.name == "posix":
                self.is_late = True
                self.kernel.send_signal(signal.SIGINT)
        if os.name == "posix":  # The kernel leads a group, which holds the processes it started.
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.kernel.pid, signal.SIGKILL)
        self.kernel.kill()

    def cause_of_death(self, number: int) -> str:
        if self.conditions.stop.is_set():
            return INTERRUPTED
        if time.monotonic() > self.deadline:
            return f"The limit of {self.conditions.seconds:g} s ran out in cell {number}."
        return f"The kernel died in cell {number}."


def run(cells: Mapping[int, str], variables: Sequence[str], conditions: Conditions) -> Run:
    """Run the cells, which are keyed by their numbers. One that fails does not stop the rest."""
    if conditions.stop.is_set():
        return Run(ending=INTERRUPTED)
    with TemporaryDirectory(prefix="ldtools-", ignore_cleanup_errors=True) as name:
        scratch = Path(name)
        (scratch / "work").mkdir()
        for file in conditions.files:
            shutil.copyfile(file, scratch / "work" / file.name)
        log = scratch / "log"
        arguments = (str(log), list(conditions.judges), list(variables), conditions.gigabytes)
        module = "__import__('importlib').import_module('ldwidgets._course.inside')"
        result = _execute(
            f"{module}.watch(get_ipython(), *{arguments!r})", cells, scratch, conditions
        )
        _read_log(log, result)
    return result


def _client(scratch: Path) -> _Client:
    # With no folder to look in, the kernel is this Python, whatever the notebook names.
    specs = KernelSpecManager(kernel_dirs=[])
    manager = AsyncKernelManager(kernel_spec_manager=specs, connection_file=str(scratch / "k.json"))
    if os.name == "posix":  # Kernels that start together could choose the same port.
        manager.transport, manager.ip = "ipc", str(scratch / "k")
    book = from_dict({"cells": [], "metadata": {}})  # type: ignore[no-untyped-call]
    return _Client(book, manager, allow_errors=True, record_timing=False, startup_timeout=300)


def _execute(set_up: str, cells: Mapping[int, str], scratch: Path, conditions: Conditions) -> Run:
    client, result, number = _client(scratch), Run(), 0
    own = {name: str(scratch) for name in ("IPYTHONDIR", "TMPDIR")}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    client.start_new_kernel(cwd=scratch / "work", env=os.environ | _ENVIRONMENT | own, **quiet)
    watchdog = _Watchdog(client.km.provisioner.process, conditions)  # type: ignore[union-attr]
    watchdog.start()
    client.log.disabled = True  # What it would say of a dead kernel goes into the marks.
    try:
        with client.setup_kernel(cleanup_kc=True):
            try:
                if error := client.run_code(set_up):
                    return Run(ending=f"The marker could not start in the kernel: {error}")
                for number, source in cells.items():
                    watchdog.start_cell()
                    if (error := client.run_code(source)) and watchdog.is_late:
                        limit = conditions.seconds / 2
                        result.failures[number] = f"Cell {number} was stopped after {limit:g} s."
                    elif error:
                        result.failures[number] = f"Cell {number} raised {error}"
            finally:
                watchdog.done.set()
                watchdog.join()
    except RuntimeError:  # The kernel is dead.
        result.ending = watchdog.cause_of_death(number)
    finally:
        watchdog.done.set()
    return result


def _read_log(log: Path, result: Run) -> None:
    lines = log.read_bytes().splitlines() if log.is_file() else []
    for line in lines:
        with suppress(ValueError, TypeError):  # A kill can cut the last line short.
            kind, name, content = json.loads(line)
            if kind == "value":
                result.values[name] = content
                continue
            status, message = map(str, content)
            # An answer in a cell of the student's own stands, though the given cell stays blank.
            if status in ("right", "wrong") or (status == "blank" and name not in result.verdicts):
                result.verdicts[name] = (status, message)
