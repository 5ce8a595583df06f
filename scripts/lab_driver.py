"""Real JupyterLab on loopback, in headless Chromium: for tests, benchmarks and screenshots."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
from playwright.sync_api import Locator, Page, expect, sync_playwright

PATIENCE_MS = 60_000
ERRORS = ".ld-error, .jp-RenderedText[data-mime-type='application/vnd.jupyter.stderr']"
_IS_IDLE = (
    "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
)
_QUIET_BROWSER = [
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
_LAB_SETTINGS = {
    # Cells out of view must exist in the page to be searched for errors.
    "notebook-extension/tracker": {"windowingMode": "none"},
    # As on Binder, widgets' callbacks run on a second thread.
    "apputils-extension/kernels-settings": {"commsOverSubshells": "perCommTarget"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


def find_chromium() -> str | None:
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def open_notebook(
    notebook: Path,
    *,
    width: int = 1280,
    height: int = 900,
    launcher: Sequence[str] = (),
    app: str = "jupyterlab",
) -> Iterator[Page]:
    """A page that shows a copy of the notebook, with its kernel idle.

    `launcher` is a command, such as `taskset`, through which to start the server. `app` may be
    "notebook", for Notebook 7.
    """
    with (
        TemporaryDirectory() as name,
        _server(Path(name), launcher, app) as url,
        sync_playwright() as playwright,
    ):
        for file in (notebook, *notebook.parent.glob("*.csv")):
            shutil.copy(file, Path(name) / "work")
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET_BROWSER)
        page = browser.new_page(viewport={"width": width, "height": height})
        page.set_default_timeout(PATIENCE_MS)
        expect.set_options(timeout=PATIENCE_MS)
        route = "lab/tree" if app == "jupyterlab" else "notebooks"
        page.goto(url.replace("?", f"{route}/{notebook.name}?"))
        page.wait_for_function(_IS_IDLE)
        page.evaluate("jupyterapp.shell.collapseLeft()")
        yield page
        browser.close()


@contextmanager
def open_cells(sources: Sequence[str], **options: Any) -> Iterator[Page]:
    """`open_notebook` for a notebook of just these code cells."""
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    with TemporaryDirectory() as folder:
        path = Path(folder) / "cells.ipynb"
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), path)
        with open_notebook(path, **options) as page:
            yield page


@contextmanager
def _server(home: Path, launcher: Sequence[str], app: str) -> Iterator[str]:
    (home / "work").mkdir()
    for name, values in _LAB_SETTINGS.items():
        path = home / "config/lab/user-settings/@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    token = secrets.token_hex()
    folders = {
        f"JUPYTER_{name.upper()}_DIR": str(home / name) for name in ("config", "runtime", "data")
    }
    command = [*launcher, sys.executable, "-m", app]
    command += ["--no-browser", "--ip=127.0.0.1", "--port=0"]
    command += ["--LabApp.extension_manager=readonly"]
    command += [f"--{name}.expose_app_in_browser=True" for name in ("LabApp", "JupyterNotebookApp")]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")
    environment = os.environ | folders | {"JUPYTER_TOKEN": token}
    with (home / "log").open("w") as log:
        server = subprocess.Popen(
            command, cwd=home / "work", env=environment, stdout=log, stderr=log
        )
    try:
        yield f"http://127.0.0.1:{_wait_for_port(server, home / 'log')}/?token={token}"
    finally:
        server.terminate()
        try:
            server.wait(30)
        except subprocess.TimeoutExpired:
            server.kill()


def _wait_for_port(server: subprocess.Popen[bytes], log: Path) -> int:
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while server.poll() is None and time.monotonic() < deadline:
        if found := re.search(r"is running at:.*?127\.0\.0\.1:(\d+)/", log.read_text(), re.S):
            return int(found[1])
        time.sleep(0.1)
    raise RuntimeError("JupyterLab did not start:\n" + log.read_text())


def run_all(page: Page) -> None:
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => null)")
    page.wait_for_function(_IS_IDLE)


def explorers(page: Page) -> Locator:
    return page.locator(".ld-explorer")


def slider(box: Locator, trait: str) -> Locator:
    return box.locator(f".ld-slider[data-trait='{trait}']")


def menu(box: Locator, label: str) -> Locator:
    return box.locator(f".widget-dropdown:has(> label:text-is('{label}')) select")


def settle(box: Locator) -> None:
    """Wait until the kernel has answered all that this explorer sent."""
    box.page.wait_for_timeout(30)
    expect(box.locator(".ld-waiting, [data-state='drawing']")).to_have_count(0)


def drag(box: Locator, trait: str, share: float) -> None:
    """Drag a slider's handle, with the mouse, to a share of its track."""
    handle, mouse = slider(box, trait).locator(".ld-handle"), box.page.mouse
    handle.scroll_into_view_if_needed()
    track = handle.bounding_box()
    left, length, y = track["x"] + 8, track["width"] - 16, track["y"] + track["height"] / 2
    mouse.move(left + float(handle.input_value()) * length, y)
    mouse.down()
    mouse.move(left + share * length, y, steps=8)
    mouse.up()
    settle(box)


def grip_place(box: Locator, name: str) -> tuple[float, float]:
    """Where on the page a grip of the picture is. Its name is the one that Tab reads out."""
    box.locator(".ld-picture img").scroll_into_view_if_needed()
    ring = box.locator(f".ld-grip[data-grip='{name}']").bounding_box()
    return ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2


def drag_grip(box: Locator, name: str, right: float, down: float, steps: int = 8) -> None:
    """Drag a grip of the picture, with the mouse, by so many pixels."""
    (x, y), mouse = grip_place(box, name), box.page.mouse
    mouse.move(x, y)
    mouse.down()
    mouse.move(x + right, y + down, steps=steps)
    mouse.up()
    settle(box)
