import io
import pickle
import warnings
import zipfile
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

import ldtools as ld
from ldtools.files import problems
from ldwidgets._framework.saving import csv_bytes, write_new

TABLE = pd.DataFrame(
    {
        "größe": [-3.6, 1.85, 2.333, np.nan, 4.0],
        "mass": [1250, 22300, 980, 1_000_000, -7],
        "site": ["Zürich", "Málaga", "Köln", "Bern", np.nan],
    }
)
CLEAN = (
    "größe,mass,site\n-3.6,1250,Zürich\n1.85,22300,Málaga\n2.333,980,Köln\n,1000000,Bern\n4,-7,\n"
)
HEAD, BODY = CLEAN.split("\n", 1)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def read(text, **options):
    return ld.read_table(text.encode() if isinstance(text, str) else text, **options)


def each_line(change, text=CLEAN):
    return "".join(change(i, line) + "\n" for i, line in enumerate(text.splitlines()))


def grouped(text, gap):
    for number in (1250, 22300, 1_000_000):
        text = text.replace(str(number), f"{number:,}".replace(",", gap))
    return text


def workbook(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for number, rows in enumerate(sheets):
        page = book.create_sheet(f"S{number}")
        for row in rows:
            page.append(row)
    book.save(file)
    return file.getvalue()


ROWS = [list(TABLE), *TABLE.astype(object).where(TABLE.notna(), None).to_numpy().tolist()]
FILLED = CLEAN.replace("\n,", "\nNA,").replace(",\n", ",NA\n")
SAVED = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "windows lines": CLEAN.replace("\n", "\r\n") + "\x1a",
    "mac lines": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "gaps": each_line(lambda i, line: " " + line.replace(",", " \t"[i % 2] + " " * i), FILLED),
    "padded": CLEAN.replace(",", " , "),
    "quoted": each_line(lambda _, line: '"' + line.replace(",", '","') + '"'),
    "decimal commas": GERMAN,
    "decimal commas, gaps": FILLED.replace(",", " ").replace(".", ","),
    "decimal commas, quoted": each_line(
        lambda _, line: '"' + line.replace(";", '","') + '"', GERMAN
    ),
    "excel's sep line": "sep=;\n" + GERMAN,
    **{f"thousands {gap!r}": grouped(GERMAN, gap) for gap in ". '’\xa0\u202f"},
    "thousands ','": grouped(CLEAN.replace(",", "\t"), ","),
    "lakhs": CLEAN.replace("1000000", '"10,00,000"'),
    **{f"minus {sign}": CLEAN.replace("-", sign) for sign in "−–"},
    "wide digits": CLEAN.replace("-3.6", "－３．６"),
    "exponents": GERMAN.replace("1,85", "+1,85E+00"),
    "title": "Survey of 2024\n\n" + CLEAN,
    "padded title": "Survey;;\n;;\n" + GERMAN,
    "title with a comma": "Survey, second round\n" + CLEAN,
    "settings": "Device:,X1\nSamples:,5\n\n" + CLEAN,
    "comments": "# made by hand, in a hurry, at night\n# 5 rows\n" + CLEAN,
    "numpy's header": "# " + CLEAN,
    "numpy's header, gaps": "# " + FILLED.replace(",", " "),
    "units": f"{HEAD}\n(m),[g],\n{BODY}",
    "blank rows": "\n\n" + each_line(lambda i, line: line + ["\n", "\n,,", "\n  "][i % 3]),
    "blank columns": each_line(lambda _, line: "," + line.replace(",", ",,") + ",,"),
    "trailing separator": each_line(lambda i, line: line + "," * bool(i)),
    "R's write.csv": each_line(lambda i, line: f'"{i or ""}",{line}'),
    "R's write.table": each_line(
        lambda i, line: f'"{i}" ' * bool(i) + line.replace(",", " "), FILLED
    ),
    "pandas' index": TABLE.to_csv(),
    **{
        f"missing {word}": FILLED.replace("NA", word)
        for word in ("NA", "n/a", "#N/A", "NULL", "-", "?", ".", "NaN")
    },
    "xlsx": workbook(ROWS),
    "xlsx, moved and titled": workbook([["Survey"], [], *([None, *row] for row in ROWS)], []),
    "xlsx, numbers as text": workbook([line.split(";") for line in GERMAN.splitlines()]),
    "xlsx, after a sheet of notes": workbook([["Read me"]], ROWS),
}


@pytest.mark.parametrize("file", SAVED.values(), ids=SAVED)
def test_a_file_as_people_save_it_gives_the_clean_table(file):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Passed over 2 rows above")
        assert_frame_equal(read(file), TABLE, check_exact=True)


def test_paths_and_buffers_are_read_alike(tmp_path):
    path = tmp_path / "no extension"
    path.write_bytes(GERMAN.encode("utf-16"))
    with path.open("rb") as file:
        for source in (path, str(path), file, io.StringIO(GERMAN), memoryview(CLEAN.encode())):
            assert_frame_equal(ld.read_table(source), TABLE)


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", ["größe", "température °C", "año"]),
        ("cp1250", ["długość skrzydła", "ciężar ciała", "miejscowość"]),
        ("cp1251", ["длина крыла", "масса тела", "город"]),
        ("cp1253", ["μήκος πτέρυγας", "βάρος σώματος", "πόλη"]),
        ("cp932", ["翼の長さ", "体重のグラム", "ばしょ"]),
    ],
)
def test_a_code_page_is_guessed_aloud(page, names):
    file = (";".join(names) + "\n1,5;2;3\n").encode(page)
    with pytest.warns(ld.TableWarning, match="pass encoding="):
        assert list(read(file)) == names
    assert list(read(file, encoding=page)) == names


def test_a_wrong_guess_of_code_page_shows_itself():
    with pytest.warns(ld.TableWarning, match="If 'køídlo' is misspelt"):
        assert read("křídlo\n1\n".encode("cp1250")).iloc[0, 0] == 1


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("1.5,2\n3,4.25\n", {"column 1": [1.5, 3], "column 2": [2, 4.25]}),
        ("Title\n1.5 2\n3 4.25\n", {"column 1": [1.5, 3], "column 2": [2, 4.25]}),
        ("a,1.5\nb,2.5\n", {"column 1": ["a", "b"], "column 2": [1.5, 2.5]}),
        ("NA,2\n3,4.5\n5,6\n", {"column 1": [np.nan, 3, 5], "column 2": [2, 4.5, 6]}),
        ("2020-01-01\n-,2\n", {"column 1": [np.nan], "column 2": [2]}),
        ("body mass\n3.5\n4\n", {"body mass": [3.5, 4]}),
        ("x\n3,6\n4\n1,85\n", {"x": [3.6, 4, 1.85]}),
        ("3,05\n1,85\n", {"column 1": [3.05, 1.85]}),
        ("x\n1 200\n950\n", {"x": [1200, 950]}),
        ("x,y\n3,6\n1,8\n", {"x": [3, 1], "y": [6, 8]}),
        ("x,y\n1.250,2.500\n950,1.100\n", {"x": [1.25, 950], "y": [2.5, 1.1]}),
        ("x\ty\n1.250\t2.500\n3.000\t1.100\n", {"x": [1.25, 3], "y": [2.5, 1.1]}),
        ("x;y\n1.250;0,5\n", {"x": [1250], "y": [0.5]}),
        ("x;y\n1.250;0.5\n", {"x": [1.25], "y": [0.5]}),
        ("c,x\n#ff0000,1\n#00ff00,2\n", {"c": ["#ff0000", "#00ff00"], "x": [1, 2]}),
        ("#,x\n1,5.5\n2,6\n", {"#": [1, 2], "x": [5.5, 6]}),
        ("n,x\na,1\nb,2\nc,\n", {"n": ["a", "b", "c"], "x": [1, 2, np.nan]}),
        ('n,x\n"a,\n""b""",1\n5" c,2\n', {"n": ['a,\n"b"', '5" c'], "x": [1, 2]}),
        ("x,x,,x (2)\n1,2,3,4\n", {"x": [1], "x (3)": [2], "column 3": [3], "x (2)": [4]}),
        ("<b>x,=1+1\ninf,9007199254740993\n", {"<b>x": [np.inf], "=1+1": [9007199254740993]}),
        ('"x" "n"\n"1" 3 "Lee, A"\n"2" 4 "Li, B"\n', {"x": [3, 4], "n": ["Lee, A", "Li, B"]}),
        ("Field survey\nn, x\nAnn, 5\nBob, 6\n", {"n": ["Ann", "Bob"], "x": [5, 6]}),
        ("n m\n[0,1,2] 1.5\n", {"n": ["[0,1,2]"], "m": [1.5]}),
        ("#a\tb, c\nx\ty\nz\tw\n", {"#a": ["x", "z"], "b, c": ["y", "w"]}),
        ("a,b,c\n,,\n1,2,3\n4,5,6\n", {"a": [1, 4], "b": [2, 5], "c": [3, 6]}),
        ("a,b\nx,y\nz,w\n", {"a": ["x", "z"], "b": ["y", "w"]}),
        (workbook([["x", "y"], [1.234, "0,5"], [2, 7]]), {"x": [1.234, 2], "y": [0.5, 7]}),
        (workbook([["t", "y"], [datetime(2024, 3, 1), 1]]), {"t": ["2024-03-01"], "y": [1]}),
    ],
)
def test_the_values_are_those_meant(file, expected):
    assert_frame_equal(read(file), pd.DataFrame(expected), check_exact=True)


def test_row_names_that_say_something_are_the_index():
    table = read('"mpg" "cyl"\n"Mazda RX4" 21 6\n"Datsun 710" 22.8 4\n')
    assert table.loc["Datsun 710"].to_dict() == {"mpg": 22.8, "cyl": 4}


@pytest.mark.parametrize(
    ("file", "argument", "cause", "first_values"),
    [
        ("x;y\n1.250;3\n", "decimal", "'1.250' on line 2", [1.25, 1250]),
        ('x,y\n7,1\n"1,250",3\n', "decimal", "'1,250' on line 3", [1250, 1.25]),
        ("x\ty\n950\t1\n1.250\t3\n", "decimal", "'1.250' on line 3", [1.25, 1250]),
        ("2019,2020\n1.5,2.5\n", "header", "Line 1", [1.5, 1.5]),
        ("0,1\n7,2.5\n3,4.5\n", "header", "Line 1", [3, 3]),
        ("a,2000\nb,950\nc,800\n", "header", "Line 1", ["c", "c"]),
        ("a,0,1\nb,0.5,12\n", "header", "Line 1", ["b", "b"]),
        ("x,2\n1,3\n4,5\n6,7\n", "header", "Line 1", [6, "6"]),
        (workbook([[1.5]], [[2.5]]), "sheet", "2 sheets", [1.5, 2.5]),
    ],
)
def test_an_ambiguous_file_names_the_argument_that_settles_it(file, argument, cause, first_values):
    with pytest.raises(ld.AmbiguousTableError, match=f"{cause}.*{argument}=") as caught:
        read(file)
    choices = pickle.loads(pickle.dumps(caught.value)).choices
    with warnings.catch_warnings(action="ignore"):
        tables = [read(file, **{argument: choice}) for choice in choices]
    assert [table.iloc[-1, 0] for table in tables] == first_values
    assert not tables[0].equals(tables[1])


@pytest.mark.parametrize(
    ("file", "doubt", "shape"),
    [
        (CLEAN + "\nSource: us\n", "1 row of notes under the table, from line 8", (5, 3)),
        (CLEAN + "#9,9,x\n" + BODY, "comments.*line 7", (10, 3)),
        (CLEAN + CLEAN, "repeated headers.*line 7", (10, 3)),
        ("n,x\na,1\nb,2\nTotal,3\n", "'Total', was kept", (3, 2)),
        (CLEAN.replace("980", "<1000"), "'mass' was kept as text.*'<1000' on line 4", (5, 3)),
        ("x;y\n1,5;1\n2.5;2\n", "'x' was kept as text", (2, 2)),
        ("x,y\n1,2\nbad,worse\n3,4\n5,6\n", "kept as text", (4, 2)),
        ("x,y\n1e999,1\n2,1\n", "too long", (2, 2)),
        ("x,y\n9007199254740993,1\n,1\n", "too long", (2, 2)),
        (CLEAN.replace(",Köln", ""), "lacking in 1 row, first on line 4", (5, 3)),
        ("x\n3,6\n1,8\n", "read as one number.*separator=','", (2, 1)),
        ("3,6\n1,8\n", "read as separate numbers.*separator=';'", (2, 2)),
        ("body mass wing\n3.5 1\n4 2.5\n", "above the table", (2, 2)),
    ],
)
def test_nothing_doubtful_is_done_in_silence(file, doubt, shape):
    with pytest.warns(ld.TableWarning, match=doubt) as caught:
        table = read(file)
    assert table.shape == shape
    assert pd.Series(table.attrs["notes"]).str.contains(doubt).any()
    assert caught[0].filename == __file__


def archive(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, contents in members.items():
            packed.writestr(name, contents)
    return file.getvalue()


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("", "empty"),
        (" \n,,\n", "empty"),
        ("x,y\n", "no rows"),
        (CLEAN.replace("1.85", "1,85"), "Line 3 has 4 fields where the table has 3"),
        ("x,y\n1,5,2,5\n3,5,4,5\n", "has 2 fields, and the rows under it have 4.*skip_rows=1"),
        ("x y z\n1 2 3.5\n4 5\n6 7 8\n", "Line 3 has 2 fields"),
        (CLEAN.replace("Málaga", '"Málaga'), "Line 3 opens a quotation mark"),
        (CLEAN.replace("Málaga", '"Málaga').replace("Bern", '"Bern'), "Line 3 opens"),
        (CLEAN.encode().replace(b"Bern", b"B\x81rn"), "Line 5 is not valid utf-8"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "damaged"),
        (b"\xd0\xcf\x11\xe0 and so on", "xls"),
        ('[{"x": 1}]', "JSON"),
        (archive(**{"[Content_Types].xml": "1"}), "not a readable xlsx"),
        (workbook(ROWS)[:900], "not a readable zip archive or xlsx"),
        (workbook([["x"], [1], ["=A2+1"]]), "Cell A3 holds a formula"),
    ],
)
def test_what_cannot_be_read_is_refused_with_the_cause(file, cause):
    with pytest.raises(ValueError, match=cause):
        read(file)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("separator", ",,"),
        ("decimal", ";"),
        ("header", 0),
        ("encoding", "x"),
        ("skip_rows", -1),
        ("sheet", "x"),
    ],
)
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(ValueError, match=f"^{name} must"):
        read(workbook(ROWS) if name == "sheet" else CLEAN, **{name: value})


def test_arguments_overrule_what_the_file_suggests():
    assert read("x\n1\n-999\n-999.0\nNA\n", missing=[-999]).x.isna().sum() == 3
    assert read("land,x\nNA,1\n", missing=[]).land[0] == "NA"
    assert read("1,2\n3,4\nx,y\n5,6\n", skip_rows=2).to_dict("list") == {"x": [5], "y": [6]}
    assert read("a:b\n1:2\n", separator=":").shape == (1, 2)


def test_sizes_past_the_limits_are_refused(tmp_path):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(problems.MAX_BYTES + 1)
    for source in (tmp_path / "large", archive(sheet=bytes(problems.MAX_BYTES + 1))):
        with pytest.raises(ValueError, match="200 MB"):
            ld.read_table(source)
    for file in ("1\n" * 5000 + "1," * 5000, workbook([[1]] * 2000 + [{"XFD": 1}])):
        with pytest.raises(ValueError, match="20,000,000 cells"):
            read(file, separator=",")


@given(
    st.lists(st.tuples(*[st.floats(allow_nan=False)] * 2), min_size=1, max_size=8),
    st.sampled_from([(",", "."), (";", ","), ("\t", "."), ("\t", ","), (" ", "."), (" ", ",")]),
    st.booleans(),
)
def test_every_float_comes_back_exactly(rows, marks, index):
    table = pd.DataFrame([*rows, (0.5, 0.25)], columns=["x", "y"])
    file = table.to_csv(sep=marks[0], decimal=marks[1], index=index)
    assert_frame_equal(read(file), table, check_exact=True)


@given(st.binary(max_size=40) | st.text('0123,;. \t\n"#x-e', max_size=40).map(str.encode))
@pytest.mark.filterwarnings("ignore::ldtools.TableWarning")
def test_any_bytes_give_a_table_or_a_value_error(file):
    try:
        assert read(file).size > 0
    except ValueError as error:
        assert str(error).endswith("."), "a message of our own is a sentence"  # noqa: PT017


def test_saving_overwrites_nothing_and_formulas_stay_text(tmp_path):
    table = pd.DataFrame({"=1+1": [-1.5], "<b>x": ["@SUM(A1)"]})
    paths = [write_new(tmp_path / "a.csv", contents) for contents in (b"old", csv_bytes(table))]
    assert [path.name for path in paths] == ["a.csv", "a-2.csv"]
    assert paths[0].read_bytes() == b"old"
    assert ld.read_table(paths[1]).to_dict("list") == {"'=1+1": [-1.5], "<b>x": ["'@SUM(A1)"]}


def test_a_first_row_of_words_is_kept_under_its_header():
    with pytest.warns(ld.TableWarning, match="BDL|LOD"):
        table = ld.read_table(b"site,pb,cd\nA,BDL,LOD\nB,1.2,1.0\nC,1.5,2.0\nD,1.1,2.5\n")
    assert table["site"].tolist() == ["A", "B", "C", "D"]


def test_an_unfinished_last_year_between_spaces_is_read_with_a_warning():
    with pytest.warns(ld.TableWarning, match="lacking in 1 row"):
        table = ld.read_table(b"Year Jan Feb Mar\n2020 1.1 1.2 1.3\n2021 2.1 2.2 2.3\n2022 1.4\n")
    assert table.iloc[-1].fillna(0).tolist() == [2022, 1.4, 0, 0]
