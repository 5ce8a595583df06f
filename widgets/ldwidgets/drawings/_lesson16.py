"""Drawings for lesson 16: distances between curves, their lenses, and places on the globe."""

from importlib.resources import files

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

import ldtools as ld
from ldtools._core.types import Floats
from ldtools.plot import COLORS
from ldwidgets.drawings._registry import drawing

_HALO = [withStroke(linewidth=3, foreground="white")]
_ENDS, _MARK = COLORS["population"], COLORS["sample"]


def _year(ax: Axes, year: int, color: str) -> None:
    curve = ld.datasets.sea_temperatures().loc[year].to_numpy()
    ax.plot(curve, color=color, linewidth=2.2)
    ax.text(11.15, curve[-1], str(year), color=color, va="center")


def _months(ax: Axes) -> None:
    ax.set_xticks(range(12), list("JFMAMJJASOND"))
    ax.set(xlim=(-0.3, 12.6), ylim=(18.5, 29.5), ylabel="°C")


@drawing("16.years")
def _years() -> None:
    (ax,) = ld.plot.panels("The sea off Peru: one curve for each year, 1950 to 2010")
    ax.plot(ld.datasets.sea_temperatures().to_numpy().T, color=COLORS["data"], lw=0.8, alpha=0.5)
    _months(ax)
    ax.set_xlim(0, 11)


@drawing("16.gaps")
def _gaps(first: int, second: int) -> None:
    one, other = ld.datasets.sea_temperatures().loc[[first, second]].to_numpy()
    gaps = np.abs(one - other)
    titles = f"The mean gap: {gaps.mean():.1f} °C", f"The widest gap: {gaps.max():.1f} °C"
    shown = np.arange(12), gaps.argmax(keepdims=True)
    for ax, months in zip(ld.plot.panels(*titles, height=3), shown, strict=True):
        ax.vlines(months, one[months], other[months], color=_MARK, linewidth=3)
        _year(ax, first, _ENDS)
        _year(ax, second, _ENDS)
        _months(ax)


@drawing("16.lenses")
def _lenses() -> None:
    ends, side = np.array([[-1, -0.4], [1, 0.4]]), np.linspace(-2.3, 2.3, 231)
    grid = np.stack(np.meshgrid(side, side), axis=-1)
    names = {
        "euclidean": "Straight line",
        "cityblock": "Sum of the gaps",
        "chebyshev": "Widest gap",
    }
    titles = [f'{words}: "{name}"' for name, words in names.items()]
    for ax, name in zip(ld.plot.panels(*titles, height=3), names, strict=True):
        inside = ld.local_depth(ends, grid.reshape(-1, 2), tau=np.inf, metric=name)
        ax.contourf(side, side, inside.reshape(len(side), -1), [0.5, 2], colors=_MARK, alpha=0.35)
        ax.plot(*ends.T, "o", color=_ENDS, markersize=8)
        for letter, end in zip("ab", ends, strict=True):
            ax.text(1.3 * end[0], end[1], letter, ha="center", va="center", color=_ENDS, size=13)
        ax.set(aspect="equal", xticks=[], yticks=[])
        ax.title.set_fontsize(11)


@drawing("16.between")
def _between(year: int, *pairs: tuple[int, int]) -> None:
    years = ld.datasets.sea_temperatures()
    for ax, (a, b) in zip(ld.plot.panels(*[""] * len(pairs), height=3.2), pairs, strict=True):
        own, first, second = years.loc[[year, a, b]].to_numpy()
        to_a, to_b, length = np.abs([own - first, own - second, first - second]).mean(axis=1)
        verdict = "Inside" if max(to_a, to_b) <= length else "Outside"
        ax.set_title(
            f"{verdict}: {year} is {to_a:.1f} and {to_b:.1f} °C from the\n"
            f"blue curves, which are {length:.1f} °C apart",
            fontsize=11,
        )
        for each, color in ((a, _ENDS), (b, _ENDS), (year, _MARK)):
            _year(ax, each, color)
        _months(ax)


def _coasts() -> Floats:
    with (files(__package__) / "coasts.csv").open(encoding="utf-8") as file:
        return np.loadtxt(file, delimiter=",")


def _flat_map(ax: Axes, west: float) -> None:
    """The coasts on a sheet that is cut at the longitude `west`."""
    north, east = _coasts().T
    east = (east - west) % 360 + west
    east[np.abs(np.diff(east, prepend=0)) > 180] = np.nan
    ax.plot(east, north, color="#aaaaaa", linewidth=0.7, zorder=0)
    ax.set(xlim=(west - 4, west + 364), ylim=(-75, 88), aspect="equal")


def _seen_from(centre: Floats, places: Floats) -> Floats:
    """The orthographic projection, with NaN on the far side."""
    (tilt, turn), (north, east) = np.radians(centre), np.radians(places).T
    front, right = np.cos(north) * np.cos(east - turn), np.cos(north) * np.sin(east - turn)
    up = np.cos(tilt) * np.sin(north) - np.sin(tilt) * front
    return np.where(np.sin(tilt) * np.sin(north) + np.cos(tilt) * front > 0, [right, up], np.nan)


@drawing("16.date_line")
def _date_line(places: pd.DataFrame, pair: list[int]) -> None:
    _, (flat, globe) = plt.subplots(1, 2, figsize=(10, 3.5), width_ratios=(2, 1), layout="tight")
    everywhere, ends = places.to_numpy(), places.loc[pair].to_numpy()
    km = ld.tau_quantile(ends, 1, metric="haversine")
    _flat_map(flat, -180)
    flat.plot(*everywhere.T[::-1], ".", color=COLORS["data"], markersize=4)
    flat.plot(*ends.T[::-1], "o-", color=_MARK, linewidth=2)
    flat.set(xlabel="longitude", ylabel="latitude")
    flat.set_title(f"By coordinates: {np.linalg.norm(ends[0] - ends[1]):.0f} degrees apart")
    centre, turn = np.array([40.0, 180]), np.linspace(0, 2 * np.pi, 200)
    globe.plot(np.cos(turn), np.sin(turn), color="black", linewidth=0.8)
    globe.plot(*_seen_from(centre, _coasts()), color="#aaaaaa", linewidth=0.7)
    globe.plot(*_seen_from(centre, everywhere), ".", color=COLORS["data"], markersize=4)
    globe.plot(*_seen_from(centre, ends), "o-", color=_MARK, linewidth=2)
    globe.set(aspect="equal", title=f"On the globe: {km:.0f} km apart")
    globe.set_axis_off()


@drawing("16.zones")
def _zones(result: ld.DepthClustering, regions: pd.Series) -> None:
    _, ax = plt.subplots(figsize=(9, 4.4), layout="constrained")
    _flat_map(ax, 0)
    sheet = np.column_stack([result.data[:, 1] % 360, result.data[:, 0]])
    ax.scatter(sheet[:, 0], sheet[:, 1], s=16, color=ld.plot.component_colors(result.labels))
    ax.plot(*sheet[result.mode_rows].T, "*", color="black", markersize=11, mec="white", mew=0.6)
    for label, row in enumerate(result.mode_rows):
        name = f"{label}: {regions.iloc[row]}"
        ax.text(sheet[row, 0] + 7, sheet[row, 1] - 4, name, va="top", path_effects=_HALO)
    ax.set(xticks=[], yticks=[], title="Groups by distance on the globe, with a star on each mode")
