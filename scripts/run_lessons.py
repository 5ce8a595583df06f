"""Runs lessons and saves them with their outputs: all of them, or those named as arguments."""

import os
import sys
from base64 import b64decode, b64encode
from io import BytesIO
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image

from scripts import prepare_lessons

LESSONS = Path(__file__).parent.parent / "notebooks"
SECONDS_PER_CELL = 180
METADATA = {
    "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
    "language_info": {"name": "python"},
}


def shrink(png: str) -> str:
    """The same picture in 256 colours, at about a third of the size."""
    picture, small = Image.open(BytesIO(b64decode(png))).convert("RGB"), BytesIO()
    palette = picture.quantize(
        method=Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE
    )
    palette.save(small, format="png", optimize=True)
    return b64encode(small.getvalue()).decode("ascii")


def run(path: Path) -> None:
    book = nbformat.read(path, as_version=4)
    book.metadata = nbformat.from_dict(METADATA)
    options = {"record_timing": False, "store_widget_state": False, "coalesce_streams": True}
    NotebookClient(book, timeout=SECONDS_PER_CELL, **options).execute(cwd=LESSONS)
    book.metadata = nbformat.from_dict(METADATA)
    for cell in book.cells:
        for output in cell.get("outputs", []):
            # A view of a widget that no kernel holds would hide the saved picture.
            data = output.get("data", {})
            data.pop("application/vnd.jupyter.widget-view+json", None)
            if "image/png" in data:
                data["image/png"] = shrink(data["image/png"])
    nbformat.write(book, path)
    print(f"{path.name}: {path.stat().st_size / 1000:.0f} KB")


if __name__ == "__main__":
    os.environ["LDTOOLS_PROGRESS"] = "0"
    for lesson in map(Path, sys.argv[1:] or sorted(LESSONS.glob("*.ipynb"))):
        run(lesson)
    prepare_lessons.main()
