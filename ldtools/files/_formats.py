"""Knows a file by its first bytes: unpacks it, hands it to pandas, or names its format."""

import bz2
import gzip
import lzma
import re
from collections.abc import Callable
from importlib.util import find_spec
from io import BytesIO
from typing import Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

import pandas as pd

from ldtools._core.wording import abridged, counted, quoted
from ldtools.files.problems import (
    MAX_BYTES,
    RefusedError,
    check_cell_count,
    check_file_size,
    naming_damage,
)

ZIP = b"PK\x03\x04"
_STREAMS: dict[bytes, tuple[str, Callable[[BytesIO], Any]]] = {
    rb"\x1f\x8b": ("gzip", gzip.open),
    rb"BZh[1-9](1AY&SY|\x17rE8P)": ("bzip2", bz2.open),
    rb"\xfd7zXZ\0": ("xz", lzma.open),
}
_SAVE = "Save the table as CSV or xlsx"
_UNREAD = {
    b"|".join([*_STREAMS, rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a|.{257}ustar[\0 ]"]): (
        "a tar, zstd, 7z or rar archive, or is packed twice. Unpack it first"
    ),
    rb"\xd0\xcf\x11\xe0": f"an old .xls workbook, or one with a password. {_SAVE}",
    rb"PK\x03\x04.{26}mimetype": f"an OpenDocument file. {_SAVE}",
    rb"%PDF": f"a PDF document. {_SAVE}",
    rb"\$FL[23]@": "in SPSS format. Read it with pandas.read_spss",
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}": "in SAS format. Read it with pandas.read_sas",
    rb"(RD[AX][23]\n)?(X\n\0\0\0|A\n[23]\n\d{6}\n)": "in R's format. Save it there with write.csv",
    rb"MATLAB \d\.\d MAT": "in MATLAB format. Read it with scipy.io.loadmat",
    rb"\x89HDF|CDF[\1\2\5]": "in HDF5 or NetCDF format. Read it with pandas.read_hdf or xarray",
    rb"ARROW1\0|FEA1\0": "in Feather (Arrow) format. Read it with pandas.read_feather",
    rb"\x93NUMPY": "in NumPy's npy format. Read it with numpy.load",
    rb"SQLite format 3\0": "an SQLite database. Read it with pandas.read_sql",
    rb"\x80[\2-\5]|c[\w.]+\n\w+\n(p0\n|q\0)": f"a pickle, which could run code. {_SAVE}",
}
_UNREAD_TEXT = {
    r"\s*(<\?xml|<!doctype|<html|<table|[\[{]\s*[\[{\"])": f"HTML, XML or JSON. {_SAVE}",
    r"\s*+(%.*\s*+)*+@relation\s": "in ARFF format. Read it with scipy.io.arff.loadarff",
}


def unpacked(raw: bytes) -> bytes:
    """The file inside a compressed one. Any other file, a workbook too, is left as it is."""
    for mark, (name, unpack) in _STREAMS.items():
        if re.match(mark, raw):
            with naming_damage(f"{name} file"), unpack(BytesIO(raw)) as file:
                raw = file.read(MAX_BYTES + 1)
            check_file_size(len(raw), "Unpacked, this file")
            break
    _refuse(raw, _UNREAD)
    if not raw.startswith(ZIP):
        return raw
    with naming_damage("zip archive or xlsx workbook"), ZipFile(BytesIO(raw)) as archive:
        members = archive.infolist()
        check_file_size(sum(member.file_size for member in members), "Unpacked, this file")
        # zipfile holds only these two methods to the size that the archive states.
        if any(member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for member in members):
            raise RefusedError("This zip archive is packed by an unusual method. Unpack it first.")
        names = [x for x in archive.namelist() if not re.search(r"/$|^__MACOSX|\.DS_Store$", x)]
        if "[Content_Types].xml" in names:
            return raw
        if len(names) != 1:
            raise RefusedError(
                f"This zip archive holds {counted(len(names), 'file')}, "
                f"{abridged(list(map(quoted, names)), 5)}. Unpack it, and read the one you want."
            )
        with archive.open(names[0]) as file:
            inner = file.read(MAX_BYTES)
    _refuse(inner, _UNREAD)
    return inner


def check_is_table(text: str) -> None:
    _refuse(text, _UNREAD_TEXT, re.IGNORECASE)


def _refuse(contents: Any, formats: dict[Any, str], flags: int = re.DOTALL) -> None:
    for mark, name in formats.items():
        if re.match(mark, contents, flags):
            raise ValueError(f"This file is {name}.")


def read_typed(raw: bytes) -> pd.DataFrame | None:
    """The table in a Parquet or Stata file, which states its own names and types."""
    if re.match(rb"<stata_dta>|[f-s][\1\2]\x01", raw):
        with naming_damage("Stata file"):
            table = pd.read_stata(BytesIO(raw))
        check_cell_count(*table.shape)
        return table
    if not raw.startswith(b"PAR1\x15"):
        return None
    if find_spec("pyarrow") is None:
        raise ValueError(
            "This is a Parquet file, which needs the extra 'parquet'. Run: pip install pyarrow."
        )
    with naming_damage("Parquet file"):
        _check_parquet_size(raw)
        return pd.read_parquet(BytesIO(raw))


def _check_parquet_size(raw: bytes) -> None:
    from pyarrow import compute, parquet, types

    about = parquet.read_metadata(BytesIO(raw))
    check_cell_count(about.num_rows, about.num_columns)
    size = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
    check_file_size(size, "Unpacked, this file")
    # That size counts a repeated text once, and pandas will write it out in every row.
    texts = [column.path for column in about.schema if column.physical_type == "BYTE_ARRAY"]
    columns = parquet.ParquetFile(BytesIO(raw), read_dictionary=texts).read(texts).columns
    chunks = (x for column in columns if types.is_dictionary(column.type) for x in column.chunks)
    lengths = (compute.binary_length(x.dictionary).take(x.indices) for x in chunks)
    check_file_size(sum(compute.sum(x).as_py() or 0 for x in lengths), "Unpacked, this file")
