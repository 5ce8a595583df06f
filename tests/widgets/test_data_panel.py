"""Uploading and saving, in every explorer."""

from xml.etree import ElementTree

import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

import ldtools as ld
import ldwidgets
from controls import control, pixels, run_code, upload, widgets_in
from ldwidgets._data.measurements import opening_columns

NAMES = ["<b>x", "cost in $_{ $", "=1+1"]
TABLE = pd.DataFrame(ld.distributions.normal(3).sample(60, rng=0).round(2), columns=NAMES)
FILE = TABLE.mask(TABLE.eq(TABLE.iloc[3, 0])).to_csv(sep=";", decimal=",", index=False)
KINDS = ["Depth", "LevelSet", "Flow", "ModeDiagram", "ExcessMass", "Tail"]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_an_upload_is_drawn_coded_and_saved_with_its_names_as_text(kind, tmp_path):
    explorer = getattr(ldwidgets, f"{kind}Explorer")(n=60)
    name = "<i>it's.csv"
    message = upload(explorer, FILE, name)
    assert "Read 60 rows and 3 columns from &lt;i&gt;" in message
    assert "Dropped 1 incomplete row." in explorer.caption
    assert explorer.figure.axes[0].get_ylabel() == NAMES[1]
    (tmp_path / name).write_text("another,file\n1,2\n3,5\n")
    assert run_code(explorer).axes[next(iter(explorer.shown.axes))].get_ylabel() == NAMES[1]
    assert explorer.data.equals(TABLE[NAMES[:2]].drop(3))

    before = pixels(explorer)
    for label in ("CSV", "CSV", "PNG", "SVG"):
        control(explorer, f"Save {label}").click()
    saved = pd.read_csv(f"{kind}-2.csv")
    assert list(saved)[:4] == ["row", *NAMES[:2], "'=1+1"]
    assert_array_equal(saved[NAMES[1]], TABLE[NAMES[1]][saved.row])
    assert saved.shape[0] == 59 and saved.shape[1] > 4  # noqa: PT018
    assert Image.open(f"{kind}.png").width == 2000
    assert ElementTree.parse(f"{kind}.svg").getroot().tag.endswith("svg")
    explorer.redraw()
    assert_array_equal(pixels(explorer), before)


@pytest.mark.parametrize("kind", ["Localization", "CubeRoot"])
def test_the_explorers_of_laws_save_their_numbers(kind):
    explorer = getattr(ldwidgets, f"{kind}Explorer")(ld.distributions.normal())
    saved = ld.read_table(explorer.save("numbers.csv"))
    expected = explorer.result.errors.center if kind == "CubeRoot" else explorer.result.estimate
    assert_array_equal(saved["center" if kind == "CubeRoot" else "estimate"], expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("", "empty"), ("a,b\nc,d\n", "no column of numbers"), ("x,y\n1,1\n1,1\n", "equal")],
)
def test_a_failed_upload_leaves_everything_as_it_was(text, cause):
    explorer = ldwidgets.LevelSetExplorer(source="Iris", y="petal_width", tau=0.7, alpha=0.1)
    before, code, menu = pixels(explorer), explorer.code(), control(explorer, "data").options
    assert cause in upload(explorer, text)
    assert explorer.error is None
    assert (explorer.code(), control(explorer, "data").options) == (code, menu)
    assert_array_equal(pixels(explorer), before)


def test_an_ambiguous_upload_asks_and_a_second_of_that_name_keeps_the_first():
    explorer = ldwidgets.LevelSetExplorer()
    for answer, largest in (
        ("Decimal comma, as in 3,5", 4100),
        ("Decimal point, as in 3.5", 4.1),
    ):
        assert "more than one way" in upload(explorer, "x;y\n1.250;1\n2.500;3\n4.100;2\n", "a.csv")
        control(explorer, answer).click()
        assert explorer.table()["x"].max() == largest
    assert "ld.read_table('a.csv', decimal='.')" in explorer.code()
    assert [label for label, _ in control(explorer, "data").options[:2]] == ["a.csv (2)", "a.csv"]


def test_n_and_seed_are_offered_for_a_distribution_alone():
    explorer = ldwidgets.LevelSetExplorer()
    assert "seed" not in [getattr(each, "description", "") for each in widgets_in(explorer)]
    explorer.source = "Bimodal"
    control(explorer, "n").value, control(explorer, "seed").value = 80, 3
    assert_array_equal(explorer.result.family.data, ld.distributions.bimodal().sample(80, rng=3))
    control(explorer, "n").value = 10**9
    assert "n must be at most" in str(explorer.error)


def test_saved_results_stay_with_their_rows_through_thinning_and_clashing_names():
    table = pd.DataFrame({"row": range(6000), "component": [0, 0.1, 50, 50.1] * 1500})
    explorer = ldwidgets.LevelSetExplorer(table.rename(index=str), x="component", y=None, tau=1)
    saved = explorer.table()
    assert list(saved) == ["row (2)", "name", "row", "component", "density", "component (2)"]
    assert len(saved) == 5000
    assert saved.groupby("component")["component (2)"].nunique().max() == 1


def test_a_save_that_fails_says_why():
    explorer = ldwidgets.LevelSetExplorer()
    with pytest.raises(ValueError, match=r"'\.csv', '\.png', '\.svg', not '\.pdf'"):
        explorer.save("figure.pdf")
    explorer.tau = -1
    control(explorer, "Save PNG").click()
    assert "Nothing was saved" in explorer.save_buttons.message.value


HEAT, RAIN = ld.distributions.normal(2).sample(24, rng=1).round(2).T
LABELS = {
    "rownames": range(1, 25),
    "PlotID": [7, 3, 9, 4] * 6,
    "Year": [1990, 2005, 1995] * 8,
    "mm": [3, 6, 9, 12] * 6,
    "visit": [*range(12)] * 2,
    "height": 2.5,
    "treated": [0, 1] * 12,
    "snow": [1.5, 2.5, 0.5, *[None] * 21],
}


@pytest.mark.parametrize(
    ("columns", "opening"),
    [
        (LABELS | {"heat": HEAT, "rain": RAIN}, ["heat", "rain"]),
        (LABELS | {"heat": HEAT}, ["heat"]),
        ({"mm": LABELS["mm"], "rain per year": RAIN, "heat": HEAT}, ["mm", "rain per year"]),
        ({0: sorted(LABELS["Year"]), 1: HEAT, 2: RAIN}, [1, 2]),
        ({name: LABELS[name] for name in ("height", "rownames", "Year")}, ["rownames", "Year"]),
    ],
)
def test_the_opening_columns_are_measurements_if_there_are_any(columns, opening):
    table = pd.DataFrame(columns)
    assert opening_columns(table, list(table)) == opening


def test_a_column_that_is_passed_over_can_still_be_chosen():
    table = pd.DataFrame({"rownames": LABELS["rownames"], "heat": HEAT})
    explorer = ldwidgets.LevelSetExplorer(table)
    assert (explorer.x, explorer.y) == ("heat", None)
    explorer = ldwidgets.LevelSetExplorer(table, y="heat")
    assert (explorer.x, explorer.y) == ("rownames", "heat")


def test_units_reach_the_axes_as_text_and_wide_spreads_bring_an_offer(tmp_path):
    unit = "($_{<b>'$)"
    rows = "".join(
        f"{i},{x},{y * 100:.0f}\n" for i, (x, y) in enumerate(zip(HEAT, RAIN, strict=True))
    )
    text = f"record,heat,rain\n,degC,{unit}\n{rows}"
    (tmp_path / "a.csv").write_text(text)
    explorer = ldwidgets.LevelSetExplorer()
    assert "<b>" not in upload(explorer, text, "a.csv")
    with pytest.warns(ld.TableWarning, match="as the columns' units"):
        table = ld.read_table("a.csv")
    for each in (explorer, ldwidgets.LevelSetExplorer(table)):
        axes = each.figure.axes[0]
        assert (axes.get_xlabel(), axes.get_ylabel()) == ("heat (degC)", f"rain {unit}")
    assert run_code(explorer).axes["set"].get_ylabel() == f"rain {unit}"
    assert "times as widely as 'heat' and rules the distances." in explorer.caption
    explorer.standardize = True
    assert explorer.figure.axes[0].get_xlabel() == "heat (standardized)"
    assert "tick standardize" not in explorer.caption
