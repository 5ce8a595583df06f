"""A browser and a JupyterLab server, which the tests of one file share."""

import os

import pytest
from playwright.sync_api import sync_playwright

from scripts.lab_driver import find_chromium, find_firefox, launch, start_lab

FINDERS = {"chromium": find_chromium, "firefox": find_firefox}


def pytest_generate_tests(metafunc):
    """Firefox is the slower to drive, so it runs only the tests that are marked for it."""
    if "browser" in metafunc.fixturenames:
        in_all = metafunc.definition.get_closest_marker("firefox") or os.getenv("EVERY_BROWSER")
        metafunc.parametrize("browser", list(FINDERS) if in_all else ["chromium"], indirect=True)


# Playwright holds the thread's event loop, which other files' tests need. So it ends with the file.
@pytest.fixture(scope="module")
def browser(request):
    name = request.param
    if FINDERS[name]() is None:
        reason = f"{name.title()} is not on PATH; install it, or set {name.upper()} to its path"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with sync_playwright() as playwright, launch(playwright, name) as browser:
        yield browser


@pytest.fixture(scope="module")
def lab(browser):
    with start_lab(browser) as lab:
        yield lab
