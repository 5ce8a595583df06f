"""Real key presses: a control keeps the keys that it uses, and shortcuts reach the notebook."""

import pytest
from playwright.sync_api import expect

from scripts.lab_driver import (
    explorers,
    grip_place,
    menu,
    readout,
    run_all,
    run_code,
    settle,
    slider,
    type_in,
    wait_until_idle,
)

pytestmark = pytest.mark.firefox

# The last row stands for what a lecturer adds.
CELL = """
import ipywidgets, traitlets, ldwidgets
from ldwidgets._framework.slider import Slider

class Own(traitlets.HasTraits):
    count, size = traitlets.Int(2), traitlets.Int(100)

own, presses = Own(), []
count, size = Slider(own, "count", "count", log=False), Slider(own, "size", "size", log=True)
count.set_range(-3, 3)
size.stops = [100, 200, 10_000]
size.set_range(100, 10_000)
button, tick = ipywidgets.Button(description="Press"), ipywidgets.Checkbox(description="tick")
button.on_click(presses.append)
whole, plain = ipywidgets.IntText(description="whole"), ipywidgets.IntSlider()
explorer = ldwidgets.LevelSetExplorer(tau=0.5, alpha=0.1)
explorer.children += (count, size, ipywidgets.HBox([button, tick, whole, plain]))
explorer
"""
CONTROLS = {
    "menu": lambda box: menu(box, "cells"),
    "checkbox": lambda box: box.get_by_label("tick"),
    "button": lambda box: box.get_by_role("button", name="Press"),
    "slider": lambda box: slider(box, "count").locator(".ld-handle"),
    "readout": lambda box: readout(box, "count"),
    "number box": lambda box: box.get_by_label("whole"),
    "ipywidgets' slider": lambda box: box.locator(".noUi-handle"),
    "grip": lambda box: box.locator(".ld-grip[data-grip='level α']"),
}
# Whatever runs or saves the notebook is noted, with any other command that it is given.
NOTE_COMMANDS = """() => {
    window.commands = [];
    jupyterapp.commands.commandExecuted.connect((_, {id}) => commands.push(id));
}"""


@pytest.fixture(scope="module", params=["jupyterlab", "notebook"])
def page(lab, request):
    with lab.open([CELL, "pass"], app=request.param) as page:
        page.evaluate(NOTE_COMMANDS)
        yield page


@pytest.fixture
def box(page):
    run_all(page)
    box = explorers(page).first
    for find in CONTROLS.values():
        find(box).wait_for()
    page.evaluate("commands.length = 0")
    return box


def press(box, *keys):
    for key in keys:
        box.page.keyboard.press(key)
    settle(box)


def cell_types(page):
    cells = "[...jupyterapp.shell.currentWidget.model.cells]"
    return page.evaluate(f"{cells}.map(cell => cell.type)")


def test_no_plain_key_is_a_command_until_escape_leaves_the_control(page, box):
    keys = [*"rxmddab1z", "Shift+M", "ArrowDown", "Shift+ArrowDown"]
    for name, find in CONTROLS.items():
        find(box).focus()
        press(box, *keys)
        expect(find(box)).to_be_focused()
        press(box, "Escape")
        expect(page.locator(".jp-Cell").first).to_be_focused()
        assert not page.evaluate("commands.filter(id => id.startsWith('notebook:'))"), name
    page.mouse.click(*grip_place(box, "level α"))
    press(box, *keys)
    assert cell_types(page) == ["code", "code"]
    press(box, "Escape", "ArrowDown")
    expect(page.locator(".jp-Cell").last).to_be_focused()


def test_every_control_lets_the_notebook_be_saved_and_the_cell_be_run(lab, page, box):
    for name, find in CONTROLS.items():
        find(box).focus()
        page.evaluate("commands.length = 0")
        press(box, "ArrowLeft", "ControlOrMeta+s")
        page.wait_for_function("commands.includes('docmanager:save')")
        page.wait_for_function("!jupyterapp.shell.currentWidget.model.dirty")
        expect(find(box), name).to_be_focused()
        before = box.element_handle()
        page.keyboard.press("Shift+Enter")
        page.wait_for_function("box => !box.isConnected", arg=before)
        CONTROLS["grip"](box).wait_for()
        wait_until_idle(page)
    assert "image/png" in lab.file_of(page).read_text("utf-8")


def test_keys_work_each_control(page, box):
    steps = {
        "count": [("ArrowRight", "3"), ("Home", "−3"), ("PageUp", "−2"), ("ArrowUp", "−1")],
        "size": [("ArrowRight", "200"), ("End", "10,000"), ("PageDown", "200")],
    }
    for trait, moves in steps.items():
        handle = slider(box, trait).locator(".ld-handle")
        for key, text in moves:
            handle.press(key)
            expect(readout(box, trait)).to_have_value(text)
    assert float(handle.input_value()) == pytest.approx(0.1505, abs=1e-4)  # log 2 / log 100.
    slider(box, "tau").locator(".ld-handle").focus()
    press(box, *["ArrowRight"] * 5)
    presses = {
        "menu": ["ArrowDown"],
        "checkbox": ["Space"],
        "button": ["Space", "Enter"],
        "number box": ["ArrowUp", "ArrowUp", "Tab"],
        "ipywidgets' slider": ["ArrowRight"],
    }
    for name, keys in presses.items():
        CONTROLS[name](box).focus()
        press(box, *keys)
    type_in(box, "count", "0")  # Once it is answered, so is all that went before.
    run_code(
        page,
        "found = own.count, tick.value, len(presses), whole.value, plain.value, explorer.kind\n"
        "assert found == (0, True, 2, 2, 1, 'spherical'), found\n"
        "assert 0.55 < explorer.tau < 0.7, explorer.tau",
    )


def test_tab_commits_what_was_typed_and_escape_drops_it(page, box):
    slider(box, "count").locator(".ld-handle").focus()
    press(box, "Tab", *"1,500", "Tab")
    expect(slider(box, "size").locator(".ld-handle")).to_be_focused()
    expect(readout(box, "count")).to_have_value("1,500")
    press(box, "Shift+Tab", "7", "Escape")
    box.get_by_label("whole").focus()
    press(box, "7", "Escape")
    type_in(box, "count", "1,5")
    expect(slider(box, "count")).to_contain_text("“1,5” is not a whole number.")
    expect(readout(box, "count")).to_have_value("1,500")
    run_code(page, "assert (own.count, whole.value) == (1500, 0), (own.count, whole.value)")
