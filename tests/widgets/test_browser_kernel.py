"""What an explorer shows when its kernel has gone, is only busy, or cannot be reached."""

import os
import signal

import nbformat
import pytest
from playwright.sync_api import expect

from scripts.lab_driver import (
    KERNEL,
    SESSION,
    explorers,
    readout,
    run_all,
    slider,
    start_code,
    start_lab,
    type_in,
    wait_for_code,
    wait_until_idle,
)

CELL = """
import os, pathlib, ldwidgets
pathlib.Path("pid").write_text(str(os.getpid()))
ldwidgets.RateExplorer()
"""
STOPPED = "The kernel has stopped. Run this cell again."
LOST = "The connection to the kernel is lost."
NOTE_NOTICES = """notice => {
    window.notices = [];
    new MutationObserver(() => notices.push(notice.textContent)).observe(notice, {childList: true});
}"""
# A call through PyDLL keeps the GIL, so no thread of the kernel can answer.
BUSY = "import ctypes, time; ctypes.PyDLL(None).sleep(11); time.sleep(2)"


def shown(page):
    run_all(page)
    box = explorers(page).last
    box.locator(".ld-grip").first.wait_for()
    return box


def assert_alive(box, n="800"):
    type_in(box, "n", n)
    expect(readout(box, "n")).to_have_value(n)
    expect(box.locator(".ld-notice")).to_be_empty()
    expect(box.locator(".ld-picture img")).to_have_css("opacity", "1")


def assert_dead(box, words):
    expect(box.locator(".ld-notice")).to_contain_text(words)
    expect(box.locator(".ld-notice")).to_be_visible()
    expect(box.locator(".ld-picture img")).to_have_css("filter", "grayscale(1)")


def ask_server(page, method, action=""):
    """As another tab would, or the server itself when a kernel has long been idle."""
    url = f"/api/kernels/{page.evaluate(f'{KERNEL}.id')}{action}"
    token = page.evaluate(f"{KERNEL}.serverSettings.token")
    request = (
        "([url, method, token]) => fetch(url, {method, headers: {Authorization: `token ${token}`}})"
        ".then(reply => reply.ok)"
    )
    assert page.evaluate(request, [url, method, token])


def kill(lab, page):
    os.kill(int(lab.file_of(page).with_name("pid").read_text()), signal.SIGKILL)


ENDINGS = {
    "restarted": lambda _, page: page.evaluate(f"{SESSION}.restartKernel()"),
    "killed": kill,
    "restarted elsewhere": lambda _, page: ask_server(page, "POST", "/restart"),
    "shut down": lambda _, page: page.evaluate(f"{SESSION}.shutdown()"),
    "culled": lambda _, page: ask_server(page, "DELETE"),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_an_explorer_says_that_its_kernel_has_stopped(lab, ending):
    with lab.open([CELL]) as page:
        box = shown(page)
        ENDINGS[ending](lab, page)
        assert_dead(box, STOPPED)
        if ending == "killed":
            page.locator(".jp-Dialog .jp-mod-accept").click()
        if ending in ("restarted", "killed"):
            wait_until_idle(page)
            assert_dead(box, STOPPED)
            assert_alive(shown(page))


@pytest.mark.parametrize("subshells", [True, False])
def test_a_busy_kernel_is_not_taken_for_a_dead_one(lab, subshells):
    with lab.open([CELL], subshells=subshells) as page:
        box = shown(page)
        box.locator(".ld-notice").evaluate(NOTE_NOTICES)
        start_code(page, BUSY)
        page.wait_for_function(f"{KERNEL}.status == 'busy'")
        slider(box, "n").locator(".ld-handle").press("Home")
        wait_for_code(page)
        assert_alive(box)
        assert page.evaluate("notices") == []


@pytest.mark.firefox
def test_a_lost_connection_is_named_and_the_notice_goes_when_it_returns(browser):
    with start_lab(browser) as lab, lab.open([CELL], app="notebook") as page:
        box = shown(page)
        settings = f"{KERNEL}.serverSettings"
        page.evaluate(f"""() => {{
            window.realSocket = {settings}.WebSocket;
            {settings}.WebSocket = class {{ close() {{}} }};  // It never opens.
            void {KERNEL}.reconnect();
        }}""")
        assert_dead(box, LOST)
        page.evaluate(f"() => {{ {settings}.WebSocket = realSocket; return {KERNEL}.reconnect() }}")
        assert_alive(box)
        pid = int(lab.file_of(page).with_name("pid").read_text())
        lab.server.kill()
        lab.server.wait()
        os.kill(pid, signal.SIGKILL)
        assert_dead(box, LOST)


def save(page):
    page.evaluate("jupyterapp.shell.currentWidget.context.save()")


def reload(page):
    page.reload()
    wait_until_idle(page)


def assert_only_the_stored_picture(page):
    expect(page.locator(".jp-RenderedImage img")).to_be_visible()
    expect(page.locator(".jp-OutputArea-output")).to_have_count(1)
    expect(explorers(page)).to_have_count(0)


@pytest.mark.parametrize("app", ["jupyterlab", "notebook"])
def test_a_saved_notebook_reopens_alive_if_it_can_and_else_with_its_picture(lab, app):
    with lab.open([CELL], app=app) as page:
        box = shown(page)
        save(page)
        assert_alive(box)
        saved = nbformat.read(lab.file_of(page), as_version=4)
        nbformat.validate(saved)
        [output] = saved.cells[0].outputs
        assert set(output.data) == {"image/png", "text/plain"}

        reload(page)
        assert_alive(box, "400")
        expect(page.locator(".jp-OutputArea img")).to_have_count(1)
        page.evaluate(f"{SESSION}.restartKernel()")
        save(page)
        reload(page)
        assert page.evaluate("jupyterapp.shell.currentWidget.model.cells.get(0).trusted")
        assert_only_the_stored_picture(page)

        saved.cells[0].source += "# Another's notebook is not trusted."
        nbformat.write(saved, lab.file_of(page))
        reload(page)
        assert not page.evaluate("jupyterapp.shell.currentWidget.model.cells.get(0).trusted")
        assert_only_the_stored_picture(page)
