"""One message is lost, in either direction. Nothing is left dead, stale or done twice."""

import pytest
from playwright.sync_api import expect

from scripts.lab_driver import (
    KERNEL,
    explorers,
    grip_place,
    menu,
    readout,
    run_all,
    run_code,
    settle,
    slider,
    type_in,
)

CELL = "import ldwidgets\nexplorer = ldwidgets.LevelSetExplorer(tau=0.5, alpha=0.1)\nexplorer"
# Drops the first message on the kernel's socket that matches `loss`. Counts those that go up.
TAP = f"""() => {{
    const socket = {KERNEL}._ws;
    const [send, receive] = [socket.send.bind(socket), socket.onmessage];
    const isLost = (way, data) => {{
        if (window.loss?.way !== way) return false;
        const text = typeof data === "string" ? data : new TextDecoder().decode(data);
        if (!new RegExp(loss.pattern, "s").test(text)) return false;
        window.loss = null;
        return true;
    }};
    window.sent = 0;
    socket.send = data => {{ sent += 1; isLost("up", data) || send(data) }};
    socket.onmessage = event => isLost("down", event.data) || receive(event);
}}"""
ANSWER = ("down", '"is_done"')


@pytest.fixture(scope="module")
def page(lab):
    with lab.open([CELL]) as page:
        page.evaluate(TAP)
        yield page


@pytest.fixture
def box(page):
    run_all(page)
    box = explorers(page).first
    box.locator(".ld-grip").first.wait_for()
    yield box
    assert page.evaluate("window.loss") is None, "No message was lost, so nothing was tested."


def lose(page, way, pattern):
    page.evaluate("loss => { window.loss = loss }", {"way": way, "pattern": pattern})


@pytest.mark.parametrize(
    "loss",
    [("up", '"typed"'), ANSWER, ("down", '"text"'), ("down", "ld-caption"), ("down", "IHDR")],
    ids=["move", "answer", "readout", "caption", "frame"],
)
def test_a_slider_its_caption_and_its_picture_catch_up(page, box, loss):
    picture = box.locator(".ld-picture img")
    before = picture.get_attribute("src")
    lose(page, *loss)
    type_in(box, "alpha", "0.05")
    expect(readout(box, "alpha")).to_have_value("0.05")
    expect(box.locator(".ld-caption")).to_contain_text("α = 0.05 ")
    expect(picture).not_to_have_attribute("src", before)
    type_in(box, "alpha", "0.07")
    expect(box.locator(".ld-caption")).to_contain_text("α = 0.07 ")


@pytest.mark.parametrize("loss", [("up", '"index"'), ("down", 'comm_msg.*"idle"')], ids=str)
def test_a_menu_works_again(page, box, loss):
    lose(page, *loss)
    menu(box, "cells").select_option("spherical")
    page.wait_for_function("!loss")
    menu(box, "cells").select_option(index=2)
    expect(slider(box, "beta")).to_be_visible()
    expect(menu(box, "cells")).to_have_js_property("selectedIndex", 2)


@pytest.mark.parametrize("loss", [("up", '"grip"'), ANSWER], ids=["move", "answer"])
def test_a_point_is_added_once(page, box, loss):
    run_code(page, "explorer.source = 'Sketch'")
    place = grip_place(box, "add a point")
    lose(page, *loss)
    page.mouse.click(*place)
    settle(box)
    run_code(page, "assert len(explorer.edits) == 1, explorer.edits")


@pytest.mark.parametrize("loss", [("up", '"is_first":false'), ANSWER], ids=["part", "answer"])
def test_an_upload_arrives_whole(page, box, loss, tmp_path):
    file = tmp_path / "long.csv"
    file.write_bytes(b"x,y\n" + b"".join(b"%d.5,%0900d\n" % (n % 97, n % 89) for n in range(2500)))
    box.get_by_role("button", name="Data").click()
    settle(box)
    lose(page, *loss)
    box.locator("input[type=file]").set_input_files(file)
    expect(box).to_contain_text("Read 2,500 rows")


def test_nothing_is_sent_by_an_explorer_at_rest_or_one_that_was_removed(page, box):
    def assert_falls_silent():
        # The quiet is longer than the wait before a first or a second query.
        page.wait_for_function("""() => {
            if (window.counted !== sent) [window.counted, window.since] = [sent, Date.now()];
            return Date.now() - since > 4500;
        }""")

    type_in(box, "alpha", "0.05")
    assert_falls_silent()
    lose(page, "up", '"steps"')
    page.evaluate(
        "() => { addEventListener('keydown', clear, {once: true});"
        " function clear() { jupyterapp.commands.execute('notebook:clear-all-cell-outputs') } }"
    )
    slider(box, "alpha").locator(".ld-handle").press("ArrowRight")
    expect(box).to_have_count(0)
    lose(page, "up", '"is_query"')
    page.wait_for_timeout(3000)
    assert page.evaluate("loss") is not None
    page.evaluate("loss = null")
