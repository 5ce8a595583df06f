"""Made-up tables, laid out as weather services, statistics offices, loggers and R lay them out."""

import warnings

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import ldtools as ld
from files.test_reading import read, workbook

TABLE = pd.DataFrame(
    {"year": [1990, 1991, 1993, 1994], "heat": [1.5, -2.25, 3.0, 4.5], "rain": [7.5, 8.0, 9.5, 6.0]}
)
SPACED = "1990   1.50   7.5\n1991  -2.25   8.0\n1993   3.00   9.5\n1994   4.50   6.0\n"
COMMAS = TABLE.to_csv(header=False, index=False)
UNITS = {"heat": "degC", "rain": "mm"}


def read_warned(text, doubt, **options):
    with pytest.warns(ld.TableWarning) as caught:
        table = read(text, **options)
    assert any(doubt in str(warning.message) for warning in caught)
    return table


@pytest.mark.parametrize(
    "text",
    [
        "# year heat rain\n" + SPACED,
        "% year heat rain\n" + SPACED,
        "% Made up, for a test\n%\n%     Monthly\n% year, heat,  rain\n \n" + SPACED,
        '% An "open quotation\n% year,heat,rain\n' + COMMAS,
        "! made up\n! year heat rain\n" + SPACED,
        "# year heat rain\n# --------------\n#\n" + SPACED,
        "% a long, long, long, long story\n" * 700 + "year,heat,rain\n" + COMMAS,
    ],
)
def test_names_are_found_in_comments_and_under_them(text):
    assert_frame_equal(read(text), TABLE)


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("Rain of 1990\nyear heat rain\n" + SPACED, "Rain of 1990"),
        ("Rain 1990 1994\nyear heat rain\n" + SPACED, "Rain 1990 1994"),
        ("Hill station data\nyear heat rain\n" + SPACED, "Hill station data"),
        ("a,b,c\n\nyear,heat,rain\n" + COMMAS, "a,b,c"),
        ("year,heat,rain\n4s,8n,8n\n" + COMMAS, "4s,8n,8n"),
        ("year,heat,rain\nyr,degC,mm\n" + COMMAS, "yr,degC,mm"),
        ("year,heat,rain\n" + COMMAS + "year,heat,rain\n", "year,heat,rain"),
    ],
)
def test_a_full_row_is_never_removed_without_a_warning_that_quotes_it(text, row):
    assert_frame_equal(read_warned(text, repr(row)), TABLE)


def test_names_that_stand_apart_from_the_data_are_pointed_out():
    text = "Hill station data\n\n" + SPACED
    assert read_warned(text, "If it is a title, pass skip_rows=1").columns[0] == "Hill"
    assert read(text, skip_rows=1).columns[0] == "column 1"


@pytest.mark.parametrize(
    "above",
    [
        "#      mean   total\n#      heat   rain\n",
        "% see the notes\n",
        "# made by hand\n",
        "# Source: weather office\n",
        "# heat (K) rain\n",
        "% made up\n% see notes\n%\n",
        "Rain and heat\n",
    ],
)
@pytest.mark.filterwarnings("ignore::ldtools.TableWarning")
def test_words_that_do_not_plainly_fit_name_nothing(above):
    table = read(above + SPACED)
    assert_frame_equal(table, TABLE.set_axis(["column 1", "column 2", "column 3"], axis=1))
    assert table.attrs["preamble"] == above.rstrip()


@pytest.mark.parametrize(
    "above",
    [
        "# Year Heat Rain\n",
        "#      mean   total\n#      heat   rain fall\n",
        "# Monthly mean values\n#\n",
        "# several coastal stations\n",
    ],
)
def test_a_comment_that_may_be_a_title_is_pointed_out(above):
    table = read_warned(above + SPACED, "If it is a title, pass header=False")
    assert list(table) == above.rstrip("#\n").split()[-3:]
    np.testing.assert_array_equal(table, TABLE)
    with warnings.catch_warnings(action="ignore"):
        assert read(above + SPACED, header=False).columns[0] == "column 1"


def test_a_comment_one_name_short_is_pointed_out():
    assert read_warned("# x y\n1 2.5 3\n2 4.5 5\n", "'# x y'").shape == (2, 3)


@pytest.mark.parametrize("name", ["MM", "Na"])
def test_a_name_that_could_be_a_missing_value_is_asked_about(name):
    with pytest.raises(ld.AmbiguousTableError, match="header="):
        read(f"site,{name}\na,1\nb,2\n")
    assert list(read(f"site,{name}\na,1\nb,2\n", header=True)) == ["site", name]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("# t (s) x (m)\n1 2.5\n3 4.5\n", ["t (s)", "x (m)"]),
        ("# from to weight\n1 2 0.5\n2 3 0.7\n", ["from", "to", "weight"]),
        ("% fat,age\n1.5,20\n2.5,30\n", ["% fat", "age"]),
        ("%fat age\n1.5 20\n2.5 30\n", ["%fat", "age"]),
        ("# days hours\n1 2.5\n2 4.5\n", ["days", "hours"]),
        ("model,(1),(2)\na,1.5,2\nb,2.5,3\n", ["model", "(1)", "(2)"]),
        ("Survey, second round\nSpecies,mass\nAdelie,3\nGentoo,5\n", ["Species", "mass"]),
    ],
)
@pytest.mark.filterwarnings("ignore:Passed over 1 row above", "ignore:Took the columns' names")
def test_odd_names_are_still_names(text, names):
    assert list(read(text)) == names


def test_a_row_that_opens_with_a_percent_sign_is_data():
    table = read("item,x\ntotal,5\n% of total,1.5\n% of last year,\nrest,2\n")
    assert table["item"].tolist() == ["total", "% of total", "% of last year", "rest"]


@pytest.mark.parametrize(
    ("file", "units"),
    [
        *((f"year,heat,rain\n{gap},degC,mm\n{COMMAS}", UNITS) for gap in ("", "-", "None")),
        ("year,heat,rain\n,(degC),[mm]\n" + COMMAS, UNITS),
        ("year,heat,rain\n#,degC,mm\n" + COMMAS, UNITS),
        ("year heat rain\n     degC   mm\n" + SPACED, UNITS),
        ("year   heat  rain\n       degC\n" + SPACED, {"heat": "degC"}),
        ("year   heat  rain\n      deg C    mm\n" + SPACED, UNITS | {"heat": "deg C"}),
        ("year heat rain\n- degC mm\n---- ---- ----\n" + SPACED, UNITS),
        ("#year heat rain\n#yr   degC   mm\n" + SPACED, UNITS | {"year": "yr"}),
        (workbook([list(TABLE), [None, "degC", "mm"], *TABLE.to_numpy(object).tolist()]), UNITS),
    ],
)
def test_a_row_of_units_goes_into_attrs(file, units):
    table = read(file)
    assert_frame_equal(table, TABLE)
    assert table.attrs["units"] == units


@pytest.mark.parametrize(
    ("text", "doubt", "units"),
    [
        ("year,heat,rain\nAD,glow,mm\n" + COMMAS, "as the columns' units", ["AD", "glow", "mm"]),
        ("year,heat,rain\n,glow,cups\n" + COMMAS, "as the columns' units", ["glow", "cups"]),
        (
            "year,heat,rain\n,degree_C,1e-3\n" + COMMAS,
            "as the columns' units",
            ["degree_C", "1e-3"],
        ),
        (
            "TOA5,hill,CR1,7,v2,CPU:a,9,day\nyear,heat,rain\nRN,Deg C,mm\n,Avg,Tot\n" + COMMAS,
            "2 rows under the header",
            ["RN", "Deg C", "mm"],
        ),
        (
            "year,heat,rain\nCDID,AB1,AB2\nUnit,degC,mm\nNext release,May,May\nNotes,,\n" + COMMAS,
            "4 rows under the header",
            ["degC", "mm"],
        ),
        ("year    heat    rain\ndegC mm\n" + SPACED, "do not line up", []),
    ],
)
def test_doubtful_units_are_pointed_out(text, doubt, units):
    table = read_warned(text, doubt)
    assert_frame_equal(table, TABLE)
    assert list(table.attrs["units"].values()) == units


def test_a_station_file_keeps_its_flags_and_remarks():
    text = "Hill\nA * marks a guess.\nyear heat rain\n     degC   mm\n" + SPACED
    text = text.replace("3.00", "3.00*").replace("6.0\n", "6.0#  Not yet checked\n")
    table = read_warned(text + "Site closed\n", "Moved flags such as '*'")
    assert_frame_equal(table[list(TABLE)], TABLE)
    assert table.iloc[2:, 3:].fillna("").to_dict("list") == {
        "column 4": ["", "Not yet checked"],
        "heat flag": ["*", ""],
        "rain flag": ["", "#"],
    }


def test_remarks_may_follow_a_column_that_is_empty_at_first():
    rows = "1990 1.5 ---\n" * 700 + "1991 2.5 7.5 Provisional\n"
    table = read_warned("year heat sun\n" + rows, "'Provisional'")
    assert table.iloc[-1].tolist() == [1991, 2.5, 7.5, "Provisional"]


@pytest.mark.parametrize("years", [("2019", "2020"), ("2021", "2020"), ("1990", "2015")])
@pytest.mark.parametrize("title", ["", "People\n", '"Source","Made up",\n\n"Updated","May",\n\n'])
def test_names_followed_by_years_are_a_header(title, years):
    table = read(f"{title}land,code,{','.join(years)},\nUp,U,51234,52345,\nDown,D,,7.5,\n")
    assert list(table) == ["land", "code", *years]
    assert table[years[1]].tolist() == [52345, 7.5]


def test_the_names_may_follow_the_years():
    assert list(read("2021,2020,land\n1.5,7,Up\n2.5,8,Down\n")) == ["2021", "2020", "land"]


def test_years_that_are_data_stay_data():
    assert read("Kings\nAnn,1901,1902\nBob,1902,1950\nCy,1950,1990\n").shape == (3, 3)
    assert list(read_warned("n,a,b\nAnn,2019,2020\nBob,5,6\n", "skip_rows=1")) == ["n", "a", "b"]
    with pytest.raises(ld.AmbiguousTableError, match="header="):
        read("Birds\nAnn,1950,2010\nBob,3500,4100\n")


@pytest.mark.parametrize(
    "rows",
    [
        ["mood,age,place", *["Yes,18 - 29,North", "No,30 - 44,South"] * 3, *["No,60,North"] * 9],
        ["age,mood", "18 - 29,Yes", "30 - 44,No", "over 60,No", "18 - 29,Not at all"],
        ["name,,town", "Ann,red,Rome", "Bob,blue,Oslo"],
        ["name,score", "Ann,absent", "Bob,3", "Cy,4", "Di,5"],
        ["day,heat,rain", "2001-01-01,M,T", "2001-01-02,1,2", "2001-01-03,3,4"],
        ["name,score", "Ann,(withheld)", "Bob,3", "Cy,4", "Di,5"],
        ["name,ratio,mass", "ann,pos/neg,(lost)", "bob,1.2,3", "cy,1.4,5", "di,2,6"],
        ["name,score", "Ann,", "Bob,absent", "Cy,4", "Di,5", "Ed,6"],
        ["day,x", "Jan 1 2000,39", "Feb 1 2000,36", "Mar 1 2000,43"],
        ["firm,day,x", "A,Jan 1 2000,39.8", "A,Feb 1 2000,36.3", "A,Mar 1 2000,43.2"],
        ["item,count", "Units,120", "Price,3", "Notes,"],
        ["a,b", "-,-", "x,y"],
        ["age,mood,x", "20,Yes,1", "30,No,2", "40,No,3", "50,No,3", "over 60,Yes,"],
    ],
)
def test_no_row_of_the_tables_width_is_passed_over(rows):
    with warnings.catch_warnings(action="ignore", category=ld.TableWarning):
        table = read("\n".join(rows))
    assert (table.columns[0], len(table)) == (rows[0].split(",")[0], len(rows) - 1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('"","a","b"\n"1","x","y"\n"2","z","w"\n', {"a": ["x", "z"], "b": ["y", "w"]}),
        ('"","a"\n"4","x"\n"9","z"\n', {"a": ["x", "z"]}),
        ('"a" "b"\n"1" "x" "y"\n"2" "z" "w"\n', {"a": ["x", "z"], "b": ["y", "w"]}),
        ('"a" "b"\n"x" "y"\n"z" "w"\n', {"a": ["x", "z"], "b": ["y", "w"]}),
        (
            '"","1.5","2.5"\n"9.4",0,1\n"9.5",2,3\n',
            {"column 1": [9.4, 9.5], "1.5": [0, 2], "2.5": [1, 3]},
        ),
        ('"year" "x"\n"1947" 47 1.5\n"1950" 50 2.5\n', {"year": [47, 50], "x": [1.5, 2.5]}),
    ],
)
def test_what_r_writes_keeps_its_header(text, expected):
    assert read(text).to_dict("list") == expected


def test_a_header_one_name_short_is_pointed_out():
    rows = "2001-01,1.5,7\n2001-02,2.5,8\n"
    assert read_warned("heat,rain\n" + rows, "one name short").loc["2001-02", "rain"] == 8
    stale = "date,heat\n" + rows
    assert list(read_warned(stale, "one column too far right")) == ["date", "heat"]
    assert read_warned(stale, "'date,heat'", header=False).shape == (2, 3)
    assert read(stale, header=True).loc["2001-02", "heat"] == 8


@pytest.mark.parametrize(
    ("cells", "values", "note"),
    [
        (["(3.25)", "1,200.50", "(1,000.00)"], [-3.25, 1200.5, -1000], "'(3.25)' as negative"),
        (["3,25-", "1.200,50", "7-"], [-3.25, 1200.5, -7], "'3,25-' as negative"),
        (["(3)", "-", "4"], [-3, np.nan, 4], "'(3)' as negative"),
        (["***", "-.5", "*****"], [np.nan, -0.5, np.nan], "'***' as missing"),
        (["MM", "1.5", "MM"], [np.nan, 1.5, np.nan], "'MM' as missing"),
        ([":", "1.5", ": c"], [np.nan, 1.5, np.nan], "':' as missing"),
    ],
)
def test_negatives_and_placeholders_are_read_with_a_note(cells, values, note):
    table = read("n\tx\n" + "".join(f"a\t{cell}\n" for cell in cells))
    np.testing.assert_array_equal(table["x"], values)
    assert any(note in each for each in table.attrs["notes"])


@pytest.mark.parametrize("cells", [["(1.5)", "(2.5)"], ["-1.5", "(0.2)"]])
def test_brackets_that_may_not_be_negatives_are_pointed_out(cells):
    assert read_warned("x\n" + "\n".join(cells), "standard errors")["x"].max() < 0


@pytest.mark.parametrize(
    "cells", [["***", "*"], ["(1)", "(2)"], ["1990-", "1995-"], ["5 d", "7 d"]]
)
@pytest.mark.filterwarnings("ignore::ldtools.TableWarning")
def test_labels_that_look_like_dressed_numbers_stay_text(cells):
    assert read("x,label\n" + "".join(f"1.5,{cell}\n" for cell in cells))["label"].tolist() == cells


def test_a_column_with_no_plain_number_is_missing_or_is_pointed_out():
    table = read_warned("a,b,c,d\n(120),5,MM,MM\n(45),(3),MM,1\n", "'a' was kept as text")
    assert table["a"].tolist() == ["(120)", "(45)"]
    assert table["b"].tolist() == [5, -3]
    assert table["c"].isna().all()


def test_stars_stay_text_if_only_an_empty_cell_is_missing():
    assert read_warned("x\n1\n2\n***\n3\n", "kept as text", missing=[])["x"][2] == "***"


def test_a_word_taken_for_missing_among_text_is_reported_and_can_be_kept():
    elements = b"element,mass\nNa,22.99\nK,39.1\nLi,6.94\n"
    with pytest.warns(ld.TableWarning, match="took 'Na' for a missing value"):
        ld.read_table(elements)
    assert ld.read_table(elements, missing=[])["element"].tolist() == ["Na", "K", "Li"]
    notes = ld.read_table(elements.replace(b"Na", b"NA")).attrs["notes"]
    assert any("took 'NA'" in note for note in notes)
