"""Compressed files, Parquet and Stata are read. Other formats are named."""

import bz2
import gzip
import io
import lzma
import pickle
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import scipy.io
from pandas.testing import assert_frame_equal
from pyarrow import parquet

import ldtools as ld
from files.test_reading import GERMAN, ROWS, TABLE, archive, read, workbook
from ldtools.files import _formats, problems
from ldwidgets._data.sources import file_source

PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lambda raw: lzma.compress(raw, preset=0),
    "zip": lambda raw: archive(**{"data/": "", "data/t.csv": raw, "__MACOSX/._t.csv": "\0"}),
}
each_packer = pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)
PLAIN = pd.DataFrame({"x": [1.5, np.nan, -999.0], "site": ["a", "NA", "c"]})


def written(write):
    write(file := io.BytesIO())
    return file.getvalue()


TYPED = {
    "Parquet": written(PLAIN.to_parquet),
    **{
        f"Stata {v}": written(lambda file, v=v: PLAIN.to_stata(file, write_index=False, version=v))
        for v in (114, 117, 118)
    },
}
each_typed = pytest.mark.parametrize("file", TYPED.values(), ids=TYPED)


@each_packer
@pytest.mark.parametrize("inner", [GERMAN.encode("utf-16"), workbook(ROWS)], ids=["text", "xlsx"])
def test_a_packed_file_is_read_as_the_file_inside(pack, inner):
    assert_frame_equal(read(pack(inner)), TABLE)


@each_typed
def test_parquet_and_stata_keep_their_own_names_and_types(file):
    assert_frame_equal(read(file), PLAIN)
    assert_frame_equal(read(gzip.compress(file)), PLAIN)
    assert read(file).attrs == {"units": {}, "preamble": "", "notes": []}
    assert_frame_equal(read(file, missing=[-999]), PLAIN.replace(-999, np.nan))
    assert read(file, as_text=True)["x"].tolist() == ["1.5", "", "-999.0"]
    with pytest.warns(ld.TableWarning, match="its own layout"):
        read(file, skip_rows=1)


@pytest.mark.parametrize("file", [*TYPED.values(), gzip.compress(PLAIN.to_csv().encode())])
def test_an_explorers_upload_takes_the_same_files(file):
    source = file_source("upload", file, {})
    assert source.numeric_columns == ["x"]
    assert source.read_text()["x"].tolist() == ["1.5", "", "-999.0"]


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setattr(_formats, "find_spec", lambda name: None)
    with pytest.raises(ValueError, match=r"Parquet.*extra 'parquet'.*pip install pyarrow"):
        read(TYPED["Parquet"])


@pytest.mark.parametrize(
    ("name", "file"),
    [(name, pack(GERMAN.encode())) for name, pack in PACKERS.items()] + list(TYPED.items()),
    ids=[*PACKERS, *TYPED],
)
def test_a_file_cut_short_is_called_damaged_under_its_own_name(name, file):
    with pytest.raises(ValueError, match=f"not a readable {name.split()[0]}"):
        read(file[: len(file) // 2])


def tarred(file):
    with tarfile.open(fileobj=file, mode="w:gz") as packed:
        packed.addfile(tarfile.TarInfo("t.csv"))


def zipped_with_bzip2(file):
    with zipfile.ZipFile(file, "w", zipfile.ZIP_BZIP2) as packed:
        packed.writestr("t.csv", GERMAN)


OTHERS = {
    "Feather": written(PLAIN.to_feather),
    "npy": written(lambda file: np.save(file, np.ones(3))),
    "npy format": written(lambda file: np.savez(file, np.ones(3))),
    "MATLAB": written(lambda file: scipy.io.savemat(file, {"x": np.ones(3)})),
    "pickle": pickle.dumps(PLAIN),
    "a tar": written(tarred),
    "packed twice": gzip.compress(gzip.compress(b"1")),
    "unusual method": written(zipped_with_bzip2),
    "2 files, 'a.csv', 'b.csv'": archive(**{"a.csv": "1", "b.csv": "2"}),
    "OpenDocument": archive(mimetype="application/vnd.oasis.opendocument.spreadsheet", x=""),
    "SPSS": b"$FL2@(#) SPSS DATA FILE\0",
    "SAS": bytes(12) + bytes.fromhex("c2ea8160b31411cf"),
    "SAS format": b"HEADER RECORD*******LIBRARY HEADER RECORD!!!!!!!",
    "R's format": gzip.compress(b"X\n\0\0\0\3\0\4"),
    "in R's": lzma.compress(b"RDX3\nX\n\0\0\0\3"),
    "HDF5": b"\x89HDF\r\n\x1a\n\0",
    "ARFF": b"% Notes\n%\n\n@RELATION iris\n@attribute x real\n@data\n1\n2\n",
}


@pytest.mark.parametrize(("name", "file"), OTHERS.items(), ids=OTHERS)
def test_another_format_is_named(name, file):
    with pytest.raises(ValueError, match=name):
        read(file)


def test_a_pickle_is_not_run(tmp_path):
    class Marker:
        def __reduce__(self):
            return (tmp_path / "ran").touch, ()

    for protocol in range(6):
        with pytest.raises(ValueError, match="pickle"):
            read(pickle.dumps(Marker(), protocol))
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("name", ["PAR1", "BZh9", "CDF", "RDX2", "FEA1", "X", "ARROW1"])
def test_a_column_may_be_named_like_a_formats_first_bytes(name):
    assert read(f"{name}\n1.5\n2.5\n").to_dict("list") == {name: [1.5, 2.5]}


@pytest.fixture
def small_limits(monkeypatch):
    for module in (problems, _formats):
        monkeypatch.setattr(module, "MAX_BYTES", 10**6)
    monkeypatch.setattr(problems, "MAX_CELLS", 10**4)


@each_packer
@pytest.mark.usefixtures("small_limits")
def test_the_limits_hold_after_unpacking(pack):
    with pytest.raises(ValueError, match=r"Unpacked.*1 MB"):
        read(pack(b"1.5\n" * 250_001))
    with pytest.raises(ValueError, match="10,000 cells"):
        read(pack(b"1.5,2\n" * 5001))


@pytest.mark.usefixtures("small_limits")
def test_the_limits_hold_for_parquet_and_stata():
    long = pd.DataFrame({"x": np.zeros(10_001)})
    for write in (long.to_parquet, long.to_stata):
        with pytest.raises(ValueError, match="10,000 cells"):
            read(written(write))
    wordy = pa.table({"x": ["a" * 2000] * 1000})
    for is_coded in (True, False):
        file = written(lambda to, c=is_coded: parquet.write_table(wordy, to, use_dictionary=c))
        assert len(file) < 10**6
        with pytest.raises(ValueError, match=r"Unpacked.*1 MB"):
            read(file)
