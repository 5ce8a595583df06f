"""What all the explorers share: sliders, links, threads, errors, presets and controls."""

import threading

import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import ldtools as ld
import ldwidgets
from controls import control, drag, pixels, slide, widgets_in, words
from ldtools._core.wording import number
from ldwidgets import LevelSetExplorer, LocalizationExplorer
from ldwidgets._framework.slider import Slider

MAIN_TRAITS = {
    "Depth": "tau",
    "Localization": "tau",
    "LevelSet": "tau",
    "Map": "tau",
    "Flow": "tau",
    "ModeDiagram": "bandwidth",
    "ExcessMass": "alpha",
    "CubeRoot": "exponent",
    "Rate": "drift_power",
    "Tail": "level",
}


@pytest.fixture(scope="module", params=MAIN_TRAITS)
def shared(request):
    return getattr(ldwidgets, f"{request.param}Explorer")()


@pytest.fixture
def explorer(shared):
    """Each explorer, on a preset in which its main slider matters."""
    kind = type(shared).__name__.removesuffix("Explorer")
    shared.preset = "wrong exponent" if kind == "CubeRoot" else next(iter(shared.presets))
    shared.main = MAIN_TRAITS[kind]
    return shared


def sliders_of(explorer):
    return [each.trait for each in widgets_in(explorer) if isinstance(each, Slider)]


def test_a_trait_redraws_and_leaves_no_trace_of_the_last_frame(explorer):
    value = getattr(explorer, explorer.main)
    for each in (value * 0.8, value):  # An axis that has had to grow is kept.
        setattr(explorer, explorer.main, each)
    before, caption = pixels(explorer), explorer.caption
    setattr(explorer, explorer.main, value * 0.8)
    assert (pixels(explorer) != before).any()
    assert explorer.canvas.image.alt == explorer.caption != caption
    assert explorer.toolbar.by_trait[explorer.main].text == number(value * 0.8)
    setattr(explorer, explorer.main, value)
    assert_array_equal(pixels(explorer), before)


@pytest.mark.slow
def test_every_slider_works_at_both_ends(explorer):
    for trait in sliders_of(explorer):
        home = explorer.toolbar.by_trait[trait].position
        for position in (0, 1, home):
            slide(explorer, trait, position)
            assert explorer.error is None, (trait, position)


def test_every_grip_can_be_dragged_to_the_corners_of_its_panel(explorer):
    opening = pixels(explorer)
    for name, grip in list(explorer.canvas.grips.items()):
        left, top, right, bottom = grip.for_browser()["box"]
        for place in ([left, top], [right, bottom]):
            message = {"grip": name, "index": 0, "places": [place], "is_last": True}
            explorer.canvas.image.receive(message)
            assert explorer.error is None, (name, place)
        assert (pixels(explorer) != opening).any() or not len(grip.places), name
        explorer.reset()


@pytest.mark.slow
def test_every_preset_is_its_own_picture_and_reset_goes_back_to_the_last(explorer):
    seen = set()
    for name in explorer.presets:
        control(explorer, "case").value = name
        assert (explorer.preset, explorer.error) == (name, None)
        seen.add(explorer.canvas.image.value)
    assert len(seen) == len(explorer.presets) >= 3
    caption = explorer.caption
    slide(explorer, explorer.main, 0.3)
    control(explorer, "Reset").click()
    assert explorer.caption == caption


@pytest.mark.parametrize("value", [-1, np.nan])
def test_an_error_dims_the_picture_and_the_explorer_recovers(explorer, value):
    before, good = pixels(explorer), getattr(explorer, explorer.main)
    setattr(explorer, explorer.main, value)
    assert isinstance(explorer.error, ValueError)
    assert f"{explorer.main} must" in words(explorer)
    assert explorer.canvas.image.state == "stale"
    setattr(explorer, explorer.main, good)
    assert (explorer.error, explorer.canvas.image.state) == (None, "current")
    assert_array_equal(pixels(explorer), before)


@pytest.mark.slow
def test_a_dark_style_leaves_the_picture_legible(explorer):
    with plt.style.context("dark_background"):
        explorer.canvas.stage._scene = None
        explorer.redraw()
    dark, explorer.canvas.stage._scene = pixels(explorer), None
    explorer.redraw()
    assert_array_equal(dark, pixels(explorer))


def test_bad_keywords_are_raised_and_bad_text_stays_text():
    for traits, reason in [
        ({"tau": 0}, "tau must"),
        ({"preset": "nice"}, "preset must be one of 'about to split'"),
        ({"controls": ["taw"]}, "Each of controls must"),
    ]:
        with pytest.raises(ValueError, match=reason):
            LevelSetExplorer(**traits)
    with pytest.raises(TypeError, match="'taw'"):
        LevelSetExplorer(taw=1)
    explorer = LevelSetExplorer()
    explorer.kind = "<b>"
    assert "kind must" in words(explorer)
    assert "<b>" not in words(explorer)


def test_a_saved_notebook_gets_a_picture_and_fixed_text():
    explorer, sharp = LevelSetExplorer(), LevelSetExplorer(dpi=200, tau=0.5)
    bundle, _ = explorer._repr_mimebundle_()
    assert bundle["image/png"].startswith("iVBOR")
    assert bundle["text/plain"] == sharp._repr_mimebundle_()[0]["text/plain"]
    assert pixels(sharp).shape[1] == 2 * pixels(explorer).shape[1]


def test_only_the_controls_that_are_named_show():
    explorer = LevelSetExplorer(controls=["alpha"])
    assert [each.trait for each in widgets_in(explorer.toolbar.widget)] == ["alpha"]
    explorer.controls = ["tau", "source"]
    assert [each.description for each in widgets_in(explorer.toolbar.widget)] == [
        "data",
        "window τ",
    ]
    drag(explorer, "level α", 0.5, 0.1)
    assert explorer.alpha == pytest.approx(0.1, rel=0.01)


def test_a_preset_is_worked_out_for_the_users_own_data():
    data = 50 * ld.distributions.bimodal().sample(300, rng=0)
    explorer = LevelSetExplorer(data, preset="about to split")
    assert explorer.result.n_components == 1
    explorer.preset = "just split"
    assert explorer.result.n_components == 2
    assert_array_equal(explorer.result.family.data, data)


def test_on_own_data_a_case_lives_up_to_its_name_or_says_why_not():
    data = ld.distributions.normal(2).sample(120, rng=0) + np.repeat([[0, 0], [12, 0]], 60, axis=0)
    assert LevelSetExplorer(data, preset="too smooth").result.n_components == 1
    flow = ldwidgets.FlowExplorer(data, preset="too smooth")
    assert len(flow.portrait.modes) == 1
    flow.preset = "true flow"
    assert "not known" in flow.caption
    diagram = ldwidgets.ModeDiagramExplorer(data, preset="threshold too low")
    assert diagram.result.n_clusters > 2
    diagram.preset = "crescents in noise"
    assert "needs its own example" in diagram.caption


def test_a_column_that_one_case_leaves_out_comes_back_with_the_next():
    explorer = ldwidgets.ExcessMassExplorer(ld.datasets.iris()[::4], y="petal_width")
    for name in ("beat the interval", "two intervals"):
        explorer.preset = name
        assert explorer.y is None
    explorer.preset = "beat the ellipse"
    assert explorer.y == "petal_width"


def test_choosing_a_case_stops_the_play_button():
    explorer = LocalizationExplorer()
    explorer.play.playing, explorer.play.value = True, 5
    explorer.preset = "about right"
    explorer.play.value = 6
    assert (explorer.play.playing, "about right" in explorer.caption) == (False, True)
    explorer.play.playing, explorer.play.value = True, 7
    assert "too smooth" in explorer.caption


def test_a_sliders_state_from_the_browser_never_reaches_the_trait():
    explorer = LevelSetExplorer(source="Galaxies")
    explorer.source = "Old Faithful"
    explorer.toolbar.by_trait["tau"].set_state({"position": 0.99})
    assert explorer.tau == pytest.approx(0.327, abs=0.001)


@pytest.mark.parametrize(
    ("typed", "tau"), [("0,6", 0.6), ("1/4", 0.25), ("1/0", 0.5), ("wide", 0.5)]
)
def test_a_number_can_be_typed(typed, tau):
    explorer = LevelSetExplorer(tau=0.5)
    explorer.toolbar.by_trait["tau"].receive({"typed": typed})
    assert explorer.tau == tau


def test_linked_traits_pass_unclipped_and_new_data_pass_on_their_own_value():
    first, second = LevelSetExplorer(), LocalizationExplorer()
    ipywidgets.link((first, "tau"), (second, "tau"))
    second.tau = 1e-4
    assert first.result.tau == 1e-4
    first.source = "Galaxies"
    assert second.tau == first.result.tau == ld.level_set_family(ld.datasets.galaxies()).tau


def test_a_cell_and_a_callback_at_once_end_in_the_picture_of_both():
    explorer = LevelSetExplorer(tau=0.5, alpha=0.1)

    def sweep(trait, values):
        for value in values:
            setattr(explorer, trait, value)

    other = threading.Thread(target=sweep, args=("tau", np.linspace(0.5, 0.9, 12)))
    other.start()
    sweep("alpha", np.linspace(0.1, 0.05, 12))
    other.join()
    assert (explorer.error, explorer.result.tau, explorer.result.alpha) == (None, 0.9, 0.05)
    assert explorer.caption == LevelSetExplorer(tau=0.9, alpha=0.05).caption


@pytest.mark.parametrize(
    ("value", "text"), [(-0.0, "0"), (-0.25, "−0.25"), (1234.5, "1230"), (5000, "5,000")]
)
def test_numbers_are_written_as_people_write_them(value, text):
    assert number(value) == text
