"""The explorers in real JupyterLab, where callbacks run on a second thread as on Binder."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from ldwidgets import LevelSetExplorer
from scripts.lab_driver import (
    ERRORS,
    drag,
    drag_grip,
    explorers,
    grip_place,
    menu,
    readout,
    run_all,
    run_code,
    settle,
    start_code,
    type_in,
    wait_for_code,
)

LESSONS = Path(__file__).parents[2] / "notebooks"
# In the projector's order: a slider, and a grip with how far right and down to drag it.
PROJECTED = {
    "Map": ("tau", "cross", -40, -20),
    "Depth": ("tau", "point", -60, 20),
    "Localization": ("tau", "window", 60, 0),
    "LevelSet": ("alpha", "level α", 0, -20),
    "Flow": ("tau", "τ", 15, 0),
    "ModeDiagram": ("bandwidth", "threshold", 0, 15),
    "ExcessMass": ("alpha", "your ellipse", 30, 10),
    "CubeRoot": ("n", "n", 110, 0),
    "Rate": ("n", "n", 60, 0),
    "Tail": ("level", "point", -40, 20),
}
SLOWED = """
import threading, time
import ldwidgets

class Slowed(ldwidgets.LevelSetExplorer):
    delay, frames, threads = 0.3, 0, set()

    def hint(self, view):
        time.sleep(self.delay)
        self.frames += 1
        self.threads.add(threading.get_ident())
        return f"Frame {self.frames} of {len(self.threads)} threads. {super().hint(view)}"

explorer = Slowed(tau=0.5, alpha=0.1)
explorer
"""


def assert_changes_picture(box, action):
    picture = box.locator(".ld-picture img")
    settle(box)
    before = picture.screenshot()
    source = picture.get_attribute("src")
    action()
    expect(picture).not_to_have_attribute("src", source)
    picture.evaluate("image => image.decode().catch(() => null)")
    assert picture.screenshot() != before


def test_in_notebook_7_the_first_lesson_shows_pictures_and_then_comes_alive(lab):
    with lab.open(LESSONS / "00-start-here.ipynb", app="notebook") as page:
        expect(page.locator(".jp-OutputArea img").first).to_be_visible()
        expect(page.get_by_text("model not found")).to_have_count(0)
        run_all(page)
        box = explorers(page).first
        assert_changes_picture(box, lambda: drag(box, "alpha", 1))
        expect(box.locator(".ld-caption")).to_contain_text("no point reaches")
        assert_changes_picture(box, lambda: drag_grip(box, "level α", 0, 200))
        expect(box.locator(".ld-caption")).to_contain_text("2 components")
        assert page.locator(ERRORS).count() == 0


def test_a_page_from_animate_has_a_working_slider(browser, tmp_path):
    path = LevelSetExplorer().animate("alpha", tmp_path / "a.html", values=[0.03, 0.06])
    with browser.new_page() as page:
        page.set_content(path.read_text("utf-8"))
        expect(page.locator("p")).to_contain_text("1 component")
        page.get_by_label("level α").press("ArrowRight")
        expect(page.locator("p")).to_contain_text("2 components")


class TestWithASlowKernel:
    @pytest.fixture(scope="class")
    @classmethod
    def box(cls, lab):
        with lab.open([SLOWED], height=720) as page:
            run_all(page)
            yield explorers(page).first

    @staticmethod
    def frames(box):
        return int(re.search(r"Frame (\d+)", box.locator(".ld-caption").inner_text())[1])

    def test_the_picture_follows_a_drag_and_no_backlog_builds(self, box):
        (x, y), mouse = grip_place(box, "level α"), box.page.mouse
        mouse.move(x, y)
        expect(box.locator(".ld-picture img")).to_have_css("cursor", "ns-resize")
        mouse.down()
        assert_changes_picture(box, lambda: mouse.move(x, y - 10))
        mouse.move(x, y - 90, steps=60)
        mouse.up()
        at_release = self.frames(box)
        settle(box)
        # The frame under way, and one for all the moves since.
        assert self.frames(box) <= at_release + 2
        assert grip_place(box, "level α")[1] == pytest.approx(y - 90, abs=1.5)

    def test_a_picture_dims_while_it_is_out_of_date(self, box):
        picture = box.locator(".ld-picture img")
        run_code(box.page, "explorer.delay = 2")
        menu(box, "cells").select_option("spherical")
        expect(picture).to_have_css("opacity", "0.45")
        expect(picture).to_have_css("opacity", "1")
        run_code(box.page, "explorer.delay = 0.1; explorer.tau = -1")
        expect(picture).to_have_css("opacity", "0.25")
        box.get_by_role("button", name="Reset").click()
        expect(picture).to_have_css("opacity", "1")

    def test_a_cell_and_a_slider_at_once_both_take_effect(self, box):
        start_code(box.page, "for tau in range(1, 9): explorer.tau = tau / 10")
        drag(box, "alpha", 0.2)
        wait_for_code(box.page)
        alpha = readout(box, "alpha").input_value()
        expect(box.locator(".ld-caption")).to_contain_text("of 2 threads.")
        sentence = f"With τ = 0.8, the set above α = {alpha} "
        expect(box.locator(".ld-sentence")).to_contain_text(sentence)
        assert alpha != "0.1"

    def test_no_control_overwrites_what_new_data_chose(self, box):
        box.get_by_role("button", name="Data").click()
        for source in ("Galaxies", "Old Faithful") * 2:
            menu(box, "data").select_option(source)
        settle(box)
        expect(readout(box, "tau")).to_have_value("0.327")
        run_code(box.page, "assert round(explorer.tau, 3) == 0.327")

    def test_points_are_sketched_by_mouse_and_by_keyboard(self, box):
        run_code(box.page, "explorer.delay = 0; explorer.source = 'Sketch'")
        expect(box.locator(".ld-sentence")).to_contain_text("Draw some data")
        box.page.mouse.click(*grip_place(box, "add a point"))
        settle(box)
        ring = box.locator(".ld-grip[data-grip='add a point']")
        for key in ("Shift+ArrowRight", "Enter"):
            ring.press(key)
        settle(box)
        run_code(box.page, "a, b = explorer.edits.values(); assert a[0] < b[0] and 4 < a[0] < 6")

    def test_an_explorer_works_though_its_scripts_took_too_long_to_load(self, box):
        # anywidget's time limit now runs out at once, as it would in a very busy browser.
        box.page.evaluate(
            "() => { const real = AbortSignal.timeout; AbortSignal.timeout = () => real(0) }"
        )
        run_all(box.page)
        expect(box.locator(".ld-caption")).to_contain_text("Frame 1 of")
        expect(box.locator(".ld-grip")).to_have_count(3)
        assert_changes_picture(box, lambda: type_in(box, "alpha", "0.2"))


@pytest.fixture(scope="module")
def projector(lab):
    with lab.open(LESSONS / "projector.ipynb", height=720) as page:
        run_all(page)
        yield page


def explorer_of(page, kind):
    return explorers(page).nth(list(PROJECTED).index(kind))


@pytest.mark.firefox
@pytest.mark.parametrize("kind", PROJECTED)
def test_each_explorer_fits_a_projector_and_follows_the_mouse_and_the_keys(projector, kind):
    box, (trait, *grip) = explorer_of(projector, kind), PROJECTED[kind]
    assert box.bounding_box()["height"] <= 600
    assert box.evaluate("box => box.scrollWidth <= box.clientWidth")
    if kind == "ExcessMass":
        assert_changes_picture(box, box.get_by_role("button", name="Your set").click)
    assert_changes_picture(box, lambda: drag_grip(box, *grip))
    key = "Shift+ArrowDown" if grip[1] == 0 else "Shift+ArrowLeft"
    ring = box.locator(f".ld-grip[data-grip='{grip[0]}']")
    assert_changes_picture(box, lambda: [ring.press(key) for _ in range(3)])
    assert_changes_picture(box, lambda: drag(box, trait, 0.3 + 0.03 * len(kind)))
    caption = " ".join(box.locator(".ld-caption").inner_text().split())
    expect(box.locator(".ld-picture img")).to_have_attribute("alt", caption)
    assert projector.locator(ERRORS).count() == 0


def test_tau_and_alpha_are_linked_across_the_explorers_that_show_the_same_data(projector):
    box = explorer_of(projector, "LevelSet")
    type_in(box, "tau", "1.1")
    box.get_by_role("button", name="Data").click()
    menu(box, "data").select_option("Old Faithful")
    expect(readout(box, "tau")).to_have_value("0.327")
    for kind in ("Flow", "Localization"):
        expect(readout(explorer_of(projector, kind), "tau")).to_have_value("1.1")
    menu(box, "data").select_option("Bimodal")
    settle(box)
    for name, value, follower in (("tau", "0.9", "Flow"), ("alpha", "0.02", "ExcessMass")):
        type_in(box, name, value)
        caption = explorer_of(projector, follower).locator(".ld-caption")
        expect(caption).to_contain_text(f" = {value}")


def test_play_sets_the_points_climbing(projector):
    box = explorer_of(projector, "Flow")
    assert_changes_picture(box, box.locator(".widget-play button").first.click)
    box.locator(".widget-play button").nth(1).click()


def test_the_cube_root_simulation_runs_from_its_button_and_stops(projector):
    box = explorer_of(projector, "CubeRoot")
    type_in(box, "n", "100")
    box.get_by_role("button", name="Simulate").click()
    expect(box.locator(".ld-caption")).to_contain_text(re.compile(r"In 10[1-9] samples"))
    box.get_by_role("button", name="Stop").click()
    expect(box.get_by_role("button", name="Simulate")).to_be_visible()
    assert_changes_picture(box, lambda: menu(box, "view").select_option("rescaled"))


@pytest.mark.firefox
def test_a_real_file_is_uploaded_shown_and_saved(projector, tmp_path):
    box, file = explorer_of(projector, "ModeDiagram"), tmp_path / "&lt;i&gt;$a$.csv"

    def upload(contents):
        file.write_bytes(contents)
        chooser.value.set_files(file)

    box.get_by_role("button", name="Data").click()
    with projector.expect_file_chooser() as chooser:  # Playwright sees only Firefox's first.
        box.get_by_role("button", name="Upload").click()
    upload(b"no;numbers\nat;all\n")
    expect(box.locator(".ld-error")).to_contain_text("&lt;i&gt;$a$.csv was not loaded")
    sheet = (LESSONS / "penguins-field-sheet.csv").read_text("utf-8-sig").replace("bird", "<b>x")
    assert_changes_picture(box, lambda: upload(sheet.encode("utf-16")))
    expect(box.locator(".ld-note").first).to_contain_text(
        "344 rows and 5 columns from &lt;i&gt;$a$.csv"
    )
    expect(box.locator(".ld-caption")).to_contain_text("Dropped 2 incomplete rows")
    expect(box.locator("option:text-is('<b>x')")).to_have_count(2)
    box.get_by_role("button", name="Save ▸").click()
    box.get_by_role("button", name="Save SVG").click()
    expect(box).to_contain_text("Saved ModeDiagram.svg")
    upload(b"x,y\n" + b"".join(b"%d.5,%060d\n" % (n % 97, n % 89) for n in range(170_000)))
    expect(box).to_contain_text("Read 170,000 rows")  # More than one message can carry.
    assert projector.locator(ERRORS).count() == 0
