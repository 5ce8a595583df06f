"""The lessons in real JupyterLab."""

import os
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from scripts.lab_driver import (
    ERRORS,
    drag,
    explorers,
    find_chromium,
    open_notebook,
    run_all,
    slider,
)

LESSONS = Path(__file__).parents[2] / "notebooks"
PROJECTED = ["Localization", "LevelSet", "Flow", "ModeDiagram", "ExcessMass", "CubeRoot", "Tail"]


@pytest.fixture(autouse=True, scope="module")
def _needs_chromium():
    if find_chromium() is None:
        reason = "Chromium is not on PATH; install it, or set CHROMIUM to its path"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def assert_changes_picture(box, action):
    picture = box.locator("img.widget-image")
    before = picture.screenshot()
    source = picture.get_attribute("src")
    action()
    expect(picture).not_to_have_attribute("src", source)
    picture.evaluate("image => image.decode().catch(() => null)")
    assert picture.screenshot() != before


def test_the_first_lesson_shows_pictures_and_then_comes_alive():
    with open_notebook(LESSONS / "00-start-here.ipynb") as page:
        expect(page.locator(".jp-OutputArea img").first).to_be_visible()
        expect(page.get_by_text("model not found")).to_have_count(0)
        run_all(page)
        box = explorers(page).first
        caption = box.locator(".ld-caption")
        expect(caption).to_contain_text("2 components")
        readout = slider(box, "tau").locator(".widget-readout")
        readout.fill("0.6")
        readout.press("Enter")
        expect(caption).to_contain_text("tau = 0.6,")

        assert_changes_picture(box, lambda: drag(box, "alpha", 1))
        expect(caption).to_contain_text("no point reaches")
        assert_changes_picture(box, lambda: drag(box, "tau", 0.5))
        picture = box.locator("img.widget-image")
        size = picture.bounding_box()
        picture.click(position={"x": 0.38 * size["width"], "y": 0.35 * size["height"]})
        expect(caption).to_contain_text("lenses over the cross")
        assert page.locator(ERRORS).count() == 0


@pytest.fixture(scope="module")
def projector():
    with open_notebook(LESSONS / "projector.ipynb", width=1024) as page:
        run_all(page)
        yield page


def explorer_of(page, kind):
    return explorers(page).nth(PROJECTED.index(kind))


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        ("Localization", "tau"),
        ("LevelSet", "alpha"),
        ("Flow", "tau"),
        ("ModeDiagram", "bandwidth"),
        ("ExcessMass", "alpha"),
        ("CubeRoot", "exponent"),
        ("Tail", "level"),
    ],
)
def test_each_explorer_follows_its_slider_and_fits_a_narrow_window(projector, kind, name):
    box = explorer_of(projector, kind)
    assert_changes_picture(box, lambda: drag(box, name, 0.35 + 0.05 * PROJECTED.index(kind)))
    assert box.evaluate("box => box.scrollWidth <= box.clientWidth")
    assert projector.locator(ERRORS).count() == 0


def test_tau_and_alpha_are_linked_across_the_explorers(projector):
    for name, value, follower in (("tau", "0.9", "Flow"), ("alpha", "0.02", "ExcessMass")):
        readout = slider(explorer_of(projector, "LevelSet"), name).locator(".widget-readout")
        readout.fill(value)
        readout.press("Enter")
        caption = explorer_of(projector, follower).locator(".ld-caption")
        expect(caption).to_contain_text(f"{name} = {value}")


def test_play_sets_the_points_climbing(projector):
    box = explorer_of(projector, "Flow")
    assert_changes_picture(box, box.locator(".widget-play button").first.click)
    box.locator(".widget-play button").nth(1).click()


def test_the_cube_root_simulation_runs_from_its_button_and_stops(projector):
    box = explorer_of(projector, "CubeRoot")
    caption = box.locator(".ld-caption")
    box.get_by_role("button", name="Simulate").click()
    expect(caption).to_contain_text(re.compile(r"In [1-9]\d samples"))
    box.get_by_role("button", name="Stop").click()
    expect(box.get_by_role("button", name="Simulate")).to_be_visible()
    samples = caption.inner_text().split(" of ")[0]
    assert_changes_picture(box, lambda: drag(box, "exponent", 0.46))
    expect(caption).to_contain_text(f"{samples} of")


def test_a_real_file_is_uploaded_shown_and_saved(projector, tmp_path):
    box, file = explorer_of(projector, "ModeDiagram"), tmp_path / "&lt;i&gt;$a$.csv"

    def upload(contents):
        file.write_bytes(contents)
        with projector.expect_file_chooser() as chooser:
            box.get_by_role("button", name="Upload").click()
        expect(box.locator(".ld-note").first).to_contain_text("Choose a CSV")
        chooser.value.set_files(file)

    upload(b"no;numbers\nat;all\n")
    expect(box.locator(".ld-error")).to_contain_text("&lt;i&gt;$a$.csv was not loaded")
    sheet = (LESSONS / "penguins-field-sheet.csv").read_text("utf-8-sig").replace("bird", "<b>x")
    assert_changes_picture(box, lambda: upload(sheet.encode("utf-16")))
    expect(box.locator(".ld-note").first).to_contain_text(
        "344 rows and 5 columns from &lt;i&gt;$a$.csv"
    )
    expect(box.locator(".ld-caption")).to_contain_text("Dropped 2 incomplete rows")
    expect(box.locator("option:text-is('<b>x')")).to_have_count(2)
    box.get_by_role("button", name="Save SVG").click()
    expect(box.locator(".ld-note").last).to_contain_text("Saved ModeDiagram.svg")
    assert projector.locator(ERRORS).count() == 0
