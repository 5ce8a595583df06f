"""From a move of a slider or of a grip to new pixels, in JupyterLab, against `interact`.

Under `interact` the explorer's own view plots the same figure afresh, with everything that does
not depend on the slider worked out beforehand.
"""

from argparse import Namespace
from statistics import median

from benchmarks.measure import Timing, report
from scripts.lab_driver import explorers, find_chromium, open_cells, run_all, slider

# For each explorer: the trait of its main slider, and its main grip.
CASES = {
    "DepthExplorer()": ("tau", "point"),
    "LocalizationExplorer()": ("tau", "window"),
    "LevelSetExplorer()": ("tau", "level α"),
    "LevelSetExplorer(preset='in relief')": ("tau", "water"),
    "MapExplorer()": ("tau", "cross"),
    "FlowExplorer()": ("tau", "particle"),
    "ModeDiagramExplorer()": ("bandwidth", "threshold"),
    "ExcessMassExplorer()": ("alpha", "your ellipse"),
    "CubeRootExplorer(preset='wrong exponent')": ("exponent", None),
    "RateExplorer()": ("drift_power", "n"),
    "TailExplorer()": ("level", "point"),
}
MOVES = 16

UNDER_INTERACT = """
import matplotlib.pyplot as plt
from ipywidgets import FloatLogSlider, interact
from ldtools.plot import Stage

stage = Stage()


def show(value):
    stage._figure = stage._scene = None  # The results are kept, but not the figure.
    type(explorer).draw(*explorer._rows(), **explorer.arguments() | {trait: value}, stage=stage)
    plt.show()


step = FloatLogSlider(getattr(explorer, trait), min=-6, max=3, step=0.15, description=trait)
interact(show, value=step);
"""

# The clock stops at the first frame that has the new picture.
TIME_A_MOVE = """async (handle, isForward) => {
    const area = handle.closest('.jp-Cell-outputArea');
    const loaded = new Promise((done, fail) => {
        area.addEventListener('load', done, {capture: true});
        setTimeout(fail, 60000, new Error('The move brought no new picture.'));
    });
    const press = (key, shiftKey) =>
        handle.dispatchEvent(new KeyboardEvent('keydown', {key, shiftKey, bubbles: true}));
    const start = performance.now();
    if (handle.matches('.ld-handle')) {
        handle.value = handle.valueAsNumber + (isForward ? 0.06 : -0.06);
        handle.dispatchEvent(new Event('input'));
    } else if (handle.matches('.ld-grip')) {
        // A key sends the very message that the mouse would.
        const keys = handle.grip.axis === 'y' ? ['Down', 'Up'] : ['Right', 'Left'];
        press('Arrow' + keys[+isForward], true);
    } else press(isForward ? 'ArrowRight' : 'ArrowLeft', false);
    await loaded;
    await new Promise(requestAnimationFrame);
    return (performance.now() - start) / 1000;
}"""


def time_moves(page, handles) -> list[Timing]:
    """Move the handles by turns, so that a busy spell of the machine slows them all."""
    seconds = [[] for _ in handles]
    for move in range(MOVES):
        for handle, times in zip(handles, seconds, strict=True):
            handle.evaluate("each => each.closest('.jp-Cell-outputArea').scrollIntoView()")
            page.wait_for_timeout(200)
            times.append(handle.evaluate(TIME_A_MOVE, bool(move % 2)))
    return [Timing(median(times), None) for times in seconds]


def run(_: Namespace) -> None:
    if find_chromium() is None:
        print("Chromium is not installed")
        return
    for call, (trait, grip) in CASES.items():
        first = f"import ldwidgets\ntrait = {trait!r}\nexplorer = ldwidgets.{call}\nexplorer"
        with open_cells([first, UNDER_INTERACT]) as page:
            run_all(page)
            box = explorers(page).first
            handles = [slider(box, trait).locator(".ld-handle"), page.locator(".noUi-handle")]
            handles += [box.locator(f".ld-grip[data-grip='{grip}']")] if grip else []
            ours, peer, *drag = time_moves(page, handles)
        note = f"a drag of {grip!r} {drag[0].seconds:.3g} s" if drag else ""
        report(f"{call}, {trait} to pixels", ours, "interact", peer, note)
