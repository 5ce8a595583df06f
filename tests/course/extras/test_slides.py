"""Every slide fits 1280 × 720 with its folds open. `make test-extras` installs what this needs."""

import re
import shutil
import sys
from pathlib import Path

import pytest
from nbconvert import SlidesExporter
from playwright.sync_api import expect, sync_playwright

from released.surface import LESSONS
from scripts import lab_driver as driver

pytest.importorskip("jupyterlab_rise")
pytestmark = pytest.mark.slow
each_lesson = pytest.mark.parametrize(
    "path", sorted(LESSONS.glob("[0-9]*.ipynb")), ids=lambda path: path.stem
)
# What nbconvert's page would fetch, and where npm has put it.
ASSETS = {
    r"reveal\.js@[\d.]+/(.*)": r"reveal.js/\1",
    r"/require(\.min)?\.js": "requirejs/require.js",
    r"/jquery(\.min)?\.js": "jquery/dist/jquery.js",
    r"mathjax/[\d.]+/([^?]*)": r"mathjax/\1",
}
# A live explorer is up to 600 pixels high, where its saved picture is less.
MEASURE = """async live => {
  const slide = [...document.querySelectorAll("section.present")].pop();
  slide.querySelectorAll("details").forEach(fold => { fold.open = true });
  dispatchEvent(new Event("resize"));
  await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
  const parts = [...slide.querySelectorAll(".jp-Cell, .jp-OutputArea-output")];
  const shown = parts.map(part => part.getBoundingClientRect()).filter(box => box.height);
  const picture = live && /Explorer\\(/.test(slide.querySelector(".jp-CodeCell")?.innerText)
    && slide.querySelector(".jp-RenderedImage img");
  const bottom = Math.max(...shown.map(box => box.bottom), picture ? picture.y + 600 : 0);
  return [slide.innerText.trim().slice(0, 50), Math.round(shown[0].top), Math.round(bottom)];
}"""


def serve_from_disk(route):
    for pattern, place in ASSETS.items():
        if found := re.search(pattern, route.request.url):
            return route.fulfill(path=Path(sys.prefix, "node_modules", found.expand(place)))
    return route.abort()


@pytest.fixture(scope="module")
def lab():
    with (
        sync_playwright() as playwright,
        driver.launch(playwright) as browser,
        driver.start_lab(browser) as lab,
    ):
        yield lab


@pytest.fixture
def page(lab):
    page = lab.browser.new_page(viewport={"width": 1280, "height": 720})
    page.set_default_timeout(driver.PATIENCE_MS)
    page.route(re.compile("^https://"), serve_from_disk)
    yield page
    page.close()


def present(lab, page, path):
    shutil.copy(LESSONS / "rise.css", path.parent)
    page.goto(lab.url.replace("?", f"rise/{path.parent.name}/{path.name}?"))
    page.locator(".reveal.ready").wait_for(state="attached")
    expect(page.locator("section.present h1")).to_have_css("font-size", "48px", timeout=60_000)


def overflowing(page, path, *, live):
    slides = []
    for _ in range(path.read_text("utf-8").count('"slide_type": "slide"')):
        slides.append(tuple(page.evaluate(MEASURE, live)))
        page.keyboard.press("Space")
    assert len(set(slides)) > 0.9 * len(slides)  # The key did move them on.
    return [(text, top, bottom) for text, top, bottom in slides if top < 0 or bottom > 720]


@each_lesson
def test_the_slides_fit_in_rise(lab, page, path):
    (folder := lab.home / "work" / path.stem).mkdir()
    present(lab, page, Path(shutil.copy(path, folder)))
    assert overflowing(page, path, live=True) == []


@each_lesson
def test_the_slides_from_nbconvert_fit_and_hold_no_solution(page, path, tmp_path):
    html, _ = SlidesExporter(reveal_transition="none").from_filename(str(path))
    assert "<summary>Solution" not in html
    (tmp_path / "slides.html").write_text(html.replace("/latest.js", "/MathJax.js"), "utf-8")
    page.goto((tmp_path / "slides.html").as_uri())
    page.locator(".reveal.ready").wait_for(state="attached")
    page.evaluate("new Promise(done => MathJax.Hub.Queue(done))")
    assert page.evaluate("MathJax.Hub.getAllJax().length")
    assert overflowing(page, path, live=False) == []


def test_an_explorer_is_live_in_rise(lab, page):
    with lab.open(LESSONS / "00-start-here.ipynb") as notebook:
        driver.run_all(notebook)
        notebook.evaluate("jupyterapp.commands.execute('docmanager:save').then(() => null)")
        present(lab, page, lab.file_of(notebook))
        slide = page.locator("section.present").last
        while "Explorer(" not in slide.inner_text():
            page.keyboard.press("Space")
        slide.locator(".cm-content:visible").last.click()
        page.keyboard.press("Control+Enter")
        box = slide.locator(".ld-explorer")
        before = driver.readout(box, "alpha").input_value()
        box.locator(".ld-picture img").wait_for()
        driver.drag(box, "alpha", 0.8)
        assert driver.readout(box, "alpha").input_value() != before
        assert sum(box.bounding_box()[side] for side in ("y", "height")) <= 720
