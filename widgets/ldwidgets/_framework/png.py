"""Writes a frame as a PNG. Pillow tries five filters on each row, which takes most of a frame."""

import struct
import zlib

import numpy as np
from numpy.typing import NDArray

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_RGBA_8_BITS = (8, 6, 0, 0, 0)


def encode_png(rgba: NDArray[np.uint8]) -> bytes:
    height, width, _ = rgba.shape
    # Each row opens with a zero, which says that it is not filtered.
    rows = np.zeros((height, 1 + 4 * width), dtype=np.uint8)
    rows[:, 1:] = rgba.reshape(height, -1)
    header = _chunk(b"IHDR", struct.pack(">2I5B", width, height, *_RGBA_8_BITS))
    return _SIGNATURE + header + _chunk(b"IDAT", zlib.compress(rows.data, 1)) + _chunk(b"IEND", b"")


def _chunk(name: bytes, body: bytes) -> bytes:
    return struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))
