"""Frames as a GIF file, or as a web page with a slider that needs no kernel."""

import json
import textwrap
from base64 import b64encode
from collections.abc import Sequence
from html import escape
from io import BytesIO
from string import Template
from typing import NamedTuple

from matplotlib.font_manager import findfont
from PIL import Image, ImageDraw, ImageFont

from ldwidgets._framework.browser import web_file

_CAPTION_COLUMNS = 104
_END_PAUSE = 5


class Frame(NamedTuple):
    png: bytes
    value: str
    caption: str


class Film(NamedTuple):
    """`label` names what is swept, and a page opens on the frame `start`."""

    frames: Sequence[Frame]
    label: str
    seconds: float
    start: int


def _in_palette(picture: Image.Image) -> Image.Image:
    return picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE)


def _opened(frame: Frame) -> Image.Image:
    return Image.open(BytesIO(frame.png)).convert("RGB")


def gif_bytes(film: Film) -> bytes:
    """Each frame has its caption under it, and the film rests at both ends."""
    frames, seconds = film.frames, film.seconds
    captions = [textwrap.wrap(frame.caption, _CAPTION_COLUMNS) for frame in frames]
    width, height = _opened(frames[0]).size
    size = width // 58
    font, leading = ImageFont.truetype(findfont("DejaVu Sans"), size), round(1.35 * size)
    pages = []
    for frame, lines in zip(frames, captions, strict=True):
        page = Image.new("RGB", (width, height + leading * max(map(len, captions)) + size), "white")
        page.paste(_opened(frame))
        for row, line in enumerate(lines):
            ImageDraw.Draw(page).text(
                (size, height + size // 2 + row * leading), line, "black", font
            )
        pages.append(_in_palette(page))
    durations = [max(20, round(1000 * seconds / len(frames)))] * len(frames)
    durations[0] = durations[-1] = _END_PAUSE * durations[0]
    file = BytesIO()
    pages[0].save(file, "gif", save_all=True, append_images=pages[1:], duration=durations, loop=0)
    return file.getvalue()


def html_bytes(film: Film) -> bytes:
    frames, label, seconds, start = film
    entries = []
    for frame in frames:
        file = BytesIO()
        _in_palette(_opened(frame)).save(file, "png")
        source = "data:image/png;base64," + b64encode(file.getvalue()).decode("ascii")
        entries.append({"source": source, "value": frame.value, "caption": frame.caption})
    page = Template(web_file("animation.html")).substitute(
        label=escape(label),
        last=len(frames) - 1,
        start=start,
        milliseconds=round(1000 * seconds / len(frames)),
        # A caption may hold a column's name, which must not end the script.
        frames=json.dumps(entries).replace("<", r"\u003c"),
    )
    return page.encode("utf-8")


WRITERS = {".gif": gif_bytes, ".html": html_bytes}
