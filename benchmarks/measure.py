"""Clocks, a memory gauge and a way to call R."""

import shutil
import subprocess
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

import ldtools as ld

AS_ON_BINDER = ["taskset", "--cpu-list", "0", "prlimit", "--data=2000000000"]


class Timing(NamedTuple):
    seconds: float
    result: Any


def timed(function: Callable[[], Any], *, repeats: int = 5, threads: int = 1) -> Timing:
    """The median time of several calls. The median discards the call that loads the kernels.

    On one thread it is processor time, which other work on the machine hardly changes.
    """
    seconds, clock = [], time.process_time if threads == 1 else time.perf_counter
    with ld.settings(threads=threads, progress=False):
        for _ in range(repeats):
            start = clock()
            result = function()
            seconds.append(clock() - start)
    return Timing(median(seconds), result)


def peak_megabytes(function: Callable[[], Any]) -> float:
    """The most memory that NumPy and numba held at once during the call."""
    tracemalloc.start()
    timed(function, repeats=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def timed_in_r(package: str, expression: str, **tables: np.ndarray) -> Timing | None:
    """The processor time of an R expression, with each table as a matrix. None if R lacks it."""
    loads = f"suppressMessages(library({package}))"
    if (
        not shutil.which("Rscript")
        or subprocess.run(["Rscript", "-e", loads], capture_output=True).returncode
    ):
        return None
    with TemporaryDirectory() as folder:
        lines = [loads]
        for name, table in tables.items():
            np.savetxt(Path(folder) / name, table)
            lines.append(f"{name} <- unname(as.matrix(read.table('{name}')))")
        lines.append(f"seconds <- sum(system.time(result <- {expression})[1:2])")
        lines.append("write(format(c(seconds, result), digits=17), 'out', 1)")
        subprocess.run(
            ["Rscript", "-e", "; ".join(lines)], cwd=folder, check=True, capture_output=True
        )
        numbers = np.loadtxt(Path(folder) / "out")
    return Timing(numbers[0], numbers[1:])


def report(work: str, ours: Timing, peer_name: str, peer: Timing | None, note: str = "") -> None:
    against = f"{peer_name} is not installed"
    if peer is not None:
        against = f"{peer_name} {peer.seconds:.3g} s, ratio {peer.seconds / ours.seconds:.3g}"
    print(f"{work}: {ours.seconds:.3g} s; {against}{'; ' if note else ''}{note}", flush=True)


def mean_and_error(rows, digits: int = 2) -> str:
    """Each column's mean, with its standard error."""
    table = np.array(rows, dtype=float)
    pairs = zip(table.mean(axis=0), table.std(axis=0, ddof=1) / len(table) ** 0.5, strict=True)
    return ", ".join(f"{mean:.{digits}f} ± {error:.{digits}f}" for mean, error in pairs)


def over_samples(measure, samples: int, digits: int = 2) -> str:
    """The mean of `measure(rng)` over independent samples."""
    return mean_and_error(
        [measure(rng) for rng in np.random.default_rng(2026).spawn(samples)], digits
    )
