"""Takes the README's pictures: its films, and each explorer as it opens in JupyterLab."""

from base64 import b64decode, b64encode
from pathlib import Path

import numpy as np

import ldwidgets
from scripts.lab_driver import explorers, open_cells, run_all
from scripts.run_lessons import shrink

GALLERY = Path(__file__).parent.parent / "docs/gallery"
KINDS = [
    name.removesuffix("Explorer")
    for name in ldwidgets.__all__
    if name[1:].endswith("Explorer") and name != "DataExplorer"
]


def film_the_map(path: Path) -> None:
    explorer = ldwidgets.MapExplorer(preset="four peaks", dpi=80)
    wider = [float(f"{tau:.2g}") for tau in explorer.map.taus[6:-1:3]]
    start = int(np.searchsorted(wider, explorer.tau))
    there_and_back = [*wider[start:], *wider[-2:0:-1], *wider[:start]]
    path.unlink(missing_ok=True)
    explorer.animate("tau", path, values=there_and_back, seconds=9)


def film_the_water(path: Path) -> None:
    explorer = ldwidgets.LevelSetExplorer(preset="in relief", dpi=80)
    rising = np.linspace(0.25, 1.02, 16) * explorer.tree.births.max()
    path.unlink(missing_ok=True)
    explorer.animate("alpha", path, values=[*rising, *rising[-2:0:-1]], seconds=6)


if __name__ == "__main__":
    GALLERY.mkdir(exist_ok=True)
    film_the_map(GALLERY / "map.gif")
    film_the_water(GALLERY / "rising-water.gif")
    cells = [f"ldwidgets.{kind}Explorer()" for kind in KINDS]
    with open_cells(["import ldwidgets", *cells], width=1180, height=1100) as page:
        run_all(page)
        for place, kind in enumerate(KINDS):
            explorers(page).nth(place).locator(".ld-picture img").wait_for()
            picture = b64encode(explorers(page).nth(place).screenshot()).decode()
            (GALLERY / f"{kind}.png").write_bytes(b64decode(shrink(picture)))
