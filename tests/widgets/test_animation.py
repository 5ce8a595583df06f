import json
import re

import ipywidgets
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

import ldtools as ld
from controls import pixels
from ldwidgets import FlowExplorer, LevelSetExplorer, LocalizationExplorer


def frames_of(path):
    return json.loads(re.search(r"const pictures = (.*);", path.read_text("utf-8"))[1])


def test_a_gif_is_written_beside_any_other_and_the_explorer_ends_as_it_began(tmp_path):
    explorer, linked = LevelSetExplorer(), LocalizationExplorer()
    ipywidgets.link((explorer, "tau"), (linked, "tau"))
    heard, before = [], pixels(explorer)
    linked.observe(heard.append, "tau")
    (tmp_path / "a.gif").write_text("mine")
    path = explorer.animate("tau", tmp_path / "a.gif", frames=4)
    assert (path.name, (tmp_path / "a.gif").read_text()) == ("a-2.gif", "mine")
    assert Image.open(path).n_frames == 4
    assert (explorer.preset, heard) == ("about to split", [])
    assert_array_equal(pixels(explorer), before)


def test_a_page_holds_each_frame_with_its_caption_and_names_stay_text(tmp_path):
    table = pd.DataFrame(ld.distributions.bimodal().sample(200, rng=0), columns=["</script>", "y"])
    path = LevelSetExplorer(table).animate("x", tmp_path / "a.html", values=["</script>", "y"])
    frames = frames_of(path)
    assert [frame["value"] for frame in frames] == ["</script>", "y"]
    assert frames[0]["source"] != frames[1]["source"]
    assert path.read_text("utf-8").count("</script>") == 1


def test_menus_and_the_climb_can_be_swept_too(tmp_path):
    explorer = FlowExplorer(ld.distributions.two_bumps(), n=80)
    methods = frames_of(explorer.animate("method", tmp_path / "a.html"))
    assert [frame["value"] for frame in methods] == ["depth", "mean_shift", "true"]
    climb = frames_of(explorer.animate("progress", tmp_path / "b.html", frames=3))
    assert len({frame["source"] for frame in climb}) == 3


@pytest.mark.parametrize(
    ("trait", "name", "values", "reason"),
    [
        ("taw", "a.gif", None, "trait must be one of"),
        ("tau", "a.mp4", None, "'.gif', '.html'"),
        ("point", "a.gif", None, "give its values"),
        ("tau", "a.gif", [], "empty"),
        ("tau", "a.gif", [1, -1], "tau = −1 cannot be drawn"),
    ],
)
def test_a_film_that_cannot_be_made_says_why_and_writes_nothing(
    trait, name, values, reason, tmp_path
):
    explorer = LevelSetExplorer(tau=0.5)
    with pytest.raises(ValueError, match=reason):
        explorer.animate(trait, tmp_path / name, values=values)
    assert (explorer.tau, explorer.error, list(tmp_path.iterdir())) == (0.5, None, [])
