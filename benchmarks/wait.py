"""What a student waits for in JupyterLab, on Binder's one core and 2 GB."""

import os
import subprocess
import sys
import time
from argparse import Namespace
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import psutil

import ldtools as ld
from benchmarks.measure import AS_ON_BINDER
from scripts.lab_driver import ERRORS, explorers, find_chromium, open_notebook

LESSONS = sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb"))
IMPORT = "import time; t = time.perf_counter(); import ldtools; print(time.perf_counter() - t)"
RUN_ALL = "() => { window.running = jupyterapp.commands.execute('notebook:run-all-cells') }"


def kernel_megabytes() -> float:
    children = psutil.Process().children(recursive=True)
    kernel = next(each for each in children if "ipykernel_launcher" in each.cmdline())
    status = Path(f"/proc/{kernel.pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1e3


def run_all(lesson: Path, *environment: str) -> str:
    with open_notebook(lesson, launcher=[*AS_ON_BINDER, "env", *environment]) as page:
        start, first = time.perf_counter(), ""
        page.evaluate(RUN_ALL)
        if lesson == LESSONS[0]:
            explorers(page).first.locator(".ld-picture img").wait_for()
            first = f"first picture {time.perf_counter() - start:.1f} s, "
        page.evaluate("running.then(() => null)")
        seconds = time.perf_counter() - start
        assert page.locator(ERRORS).count() == 0, page.locator(ERRORS).first.inner_text()
        said = ", with a line on compiling" if page.get_by_text("is compiling").count() else ""
        return f"{first}all {seconds:.1f} s, {kernel_megabytes():.0f} MB{said}"


def run(_: Namespace) -> None:
    ld.warm()
    command = [*AS_ON_BINDER, sys.executable, "-c", IMPORT]
    seconds = median(float(subprocess.check_output(command)) for _ in range(5))
    print(f"import ldtools: {seconds:.2f} s")
    if find_chromium() is None:
        print("Chromium is not installed")
        return
    for lesson in LESSONS:
        print(f"{lesson.stem}: {run_all(lesson, 'LDTOOLS_PROGRESS=0')}", flush=True)
    with TemporaryDirectory() as empty:
        cold = run_all(LESSONS[0], "LDTOOLS_PROGRESS=1", f"NUMBA_CACHE_DIR={empty}{os.sep}cache")
    print(f"{LESSONS[0].stem}, with nothing compiled: {cold}")
