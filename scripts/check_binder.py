"""Runs lesson 00 in the browser as Binder would serve it: before `postBuild`, and after."""

import os
import subprocess
import sys
import time
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import expect

from benchmarks.measure import AS_ON_BINDER
from scripts.check_install import LESSON, ROOT, require
from scripts.lab_driver import ERRORS, drag, explorers, open_notebook, run_all

PINNED = ("jupyterlab", "ipywidgets", "ipykernel", "jupyter_server")


def take_lesson(state: str) -> None:
    launcher = [*AS_ON_BINDER, str(ROOT / "binder" / "start")]
    with open_notebook(ROOT / "notebooks" / LESSON, launcher=launcher) as page:
        start = time.perf_counter()
        run_all(page)
        print(f"{state}: Run All took {time.perf_counter() - start:.0f} s", flush=True)
        errors = page.locator(ERRORS).all_inner_texts()
        require(not errors, f"{state}, the lesson runs with no error {errors or ''}")
        require(explorers(page).count(), f"{state}, it shows its explorers")
        for box in explorers(page).all():
            picture = box.locator(".ld-picture img")
            before = picture.get_attribute("src")
            drag(box, "tau", 0.9)
            expect(picture).not_to_have_attribute("src", before)
        require(not page.locator(ERRORS).count(), f"{state}, each follows its slider")
        require(not page.get_by_text("is compiling").count(), f"{state}, no notice is left")


def check(cache: Path) -> None:
    def compiled() -> dict[Path, int]:
        return {file: file.stat().st_mtime_ns for file in cache.rglob("*.nbc")}

    print(", ".join(f"{name} {version(name)}" for name in PINNED))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    os.environ.update(NUMBA_CACHE_DIR=str(cache), LDTOOLS_PROGRESS="1", PATH=path)
    take_lesson("cold")
    require(compiled(), "the cold lesson compiled its kernels")
    subprocess.run([ROOT / "binder" / "postBuild"], check=True)
    built = compiled()
    take_lesson("warm")
    require(compiled() == built, "the warm lesson compiled nothing")


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        check(Path(folder))
