"""Real JupyterLab on loopback, in a headless browser: for tests, benchmarks and screenshots."""

import json
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
from playwright.sync_api import Browser, Locator, Page, Playwright, expect, sync_playwright

PATIENCE_MS = 120_000
ERRORS = ".ld-error, .jp-RenderedText[data-mime-type='application/vnd.jupyter.stderr']"
SESSION = "jupyterapp.shell.currentWidget.sessionContext"
KERNEL = f"{SESSION}.session.kernel"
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
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


def find_chromium() -> str | None:
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


def find_firefox() -> str | None:
    names = [os.environ.get("FIREFOX", "firefox-esr"), "firefox"]
    return next(filter(None, map(shutil.which, names)), None)


def launch(playwright: Playwright, name: str = "chromium") -> Browser:
    if name == "firefox":  # This channel drives an ordinary Firefox, through WebDriver BiDi.
        return playwright.firefox.launch(channel="moz-firefox", executable_path=find_firefox())
    return playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET_BROWSER)


@dataclass
class Lab:
    """A server and a browser, in which to open one notebook after another."""

    home: Path
    url: str
    server: subprocess.Popen[bytes]
    browser: Browser

    @contextmanager
    def open(
        self,
        notebook: Path | Sequence[str],
        *,
        width: int = 1280,
        height: int = 900,
        app: str = "jupyterlab",
        subshells: bool = True,
    ) -> Iterator[Page]:
        """A page that shows a copy of a notebook, or a list of code cells, with its kernel idle.

        `app` may be "notebook", for Notebook 7. With `subshells`, as on Binder, widgets' callbacks
        run on a second thread.
        """
        threads = {"commsOverSubshells": "perCommTarget" if subshells else "disabled"}
        _write_settings(self.home, {"apputils-extension/kernels-settings": threads})
        path = self._put(notebook)
        page = self.browser.new_page(viewport={"width": width, "height": height})
        page.set_default_timeout(PATIENCE_MS)
        expect.set_options(timeout=PATIENCE_MS)
        # A workspace of its own keeps JupyterLab from opening the earlier notebooks too.
        route = f"lab/workspaces/{path.parent.name}/tree" if app == "jupyterlab" else "notebooks"
        try:
            page.goto(self.url.replace("?", f"{route}/{path.parent.name}/{path.name}?"))
            wait_until_idle(page)
            page.evaluate("jupyterapp.shell.collapseLeft()")
            yield page
        finally:
            if self.server.poll() is None:
                page.evaluate(f"{SESSION}.shutdown()")
            page.close()

    def _put(self, notebook: Path | Sequence[str]) -> Path:
        folder = self.home / "work" / secrets.token_hex(4)
        folder.mkdir()
        if isinstance(notebook, Path):
            for file in (notebook, *notebook.parent.glob("*.csv")):
                shutil.copy(file, folder)
            return folder / notebook.name
        cells = [nbformat.v4.new_code_cell(source) for source in notebook]
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), folder / "a.ipynb")
        return folder / "a.ipynb"

    def file_of(self, page: Page) -> Path:
        return self.home / "work" / page.evaluate("jupyterapp.shell.currentWidget.context.path")


@contextmanager
def start_lab(browser: Browser, launcher: Sequence[str] = ()) -> Iterator[Lab]:
    """`launcher` is a command, such as `taskset`, through which to start the server."""
    with TemporaryDirectory() as home, _server(Path(home), launcher) as (url, server):
        yield Lab(Path(home), url, server, browser)


@contextmanager
def open_notebook(
    notebook: Path | Sequence[str], *, launcher: Sequence[str] = (), **options: Any
) -> Iterator[Page]:
    """`Lab.open`, with a server and a Chromium of its own."""
    with (
        sync_playwright() as playwright,
        launch(playwright) as browser,
        start_lab(browser, launcher) as lab,
        lab.open(notebook, **options) as page,
    ):
        yield page


open_cells = open_notebook


def _write_settings(home: Path, settings: dict[str, Any]) -> None:
    for name, values in settings.items():
        path = home / "config/lab/user-settings/@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))


@contextmanager
def _server(home: Path, launcher: Sequence[str]) -> Iterator[tuple[str, subprocess.Popen[bytes]]]:
    (home / "work").mkdir()
    _write_settings(home, _LAB_SETTINGS)
    token = secrets.token_hex()
    folders = {
        f"JUPYTER_{name.upper()}_DIR": str(home / name) for name in ("config", "runtime", "data")
    }
    command = [*launcher, sys.executable, "-m", "jupyterlab"]
    # Given port 0, jupyter_server 2.17 never tells which it got. If this one is taken, it moves on.
    with socket.create_server(("127.0.0.1", 0)) as probe:
        command += ["--no-browser", "--ip=127.0.0.1", f"--port={probe.getsockname()[1]}"]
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
        yield f"http://127.0.0.1:{_wait_for_port(server, home / 'log')}/?token={token}", server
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


def wait_until_idle(page: Page) -> None:
    page.wait_for_function(_IS_IDLE)


def run_all(page: Page) -> None:
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => null)")
    wait_until_idle(page)


def start_code(page: Page, code: str) -> None:
    """Have the kernel run code that is in no cell."""
    page.evaluate(f"code => {{ window.running = {KERNEL}.requestExecute({{code}}) }}", code)


def wait_for_code(page: Page) -> None:
    reply = page.evaluate("running.done.then(reply => reply.content)")
    if reply["status"] != "ok":
        raise AssertionError(f"{reply.get('ename')} in the kernel: {reply.get('evalue')}")


def run_code(page: Page, code: str) -> None:
    start_code(page, code)
    wait_for_code(page)


def explorers(page: Page) -> Locator:
    return page.locator(".ld-explorer")


def slider(box: Locator, trait: str) -> Locator:
    return box.locator(f".ld-slider[data-trait='{trait}']")


def readout(box: Locator, trait: str) -> Locator:
    return slider(box, trait).locator(".ld-readout")


def type_in(box: Locator, trait: str, text: str) -> None:
    readout(box, trait).fill(text)
    readout(box, trait).press("Enter")
    settle(box)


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
