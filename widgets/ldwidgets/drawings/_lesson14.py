"""Drawings for lesson 14: leaving a row out, testing a dip, and where earthquakes happen."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

import ldtools as ld
from ldtools._core.types import Floats
from ldtools.distributions import Distribution
from ldtools.plot import COLORS
from ldwidgets.drawings._registry import drawing

_KM_PER_DEGREE = 111.2
# Rough borders, to find one's way by, in degrees west and north.
_CALIFORNIA = (
    (120, 42), (124.2, 42), (124.1, 41), (124.4, 40.4), (123.8, 39.7), (123.7, 38.9), (123, 38.2),
    (122.5, 37.8), (122.4, 37.2), (121.8, 36.85), (121.9, 36.3), (120.65, 35.15), (120.6, 34.55),
    (119.5, 34.4), (119.1, 34.1), (118.5, 34), (118.4, 33.75), (118.1, 33.75), (117.4, 33.2),
    (117.1, 32.53), (114.7, 32.72), (114.5, 33), (114.7, 33.3), (114.5, 33.9), (114.15, 34.3),
    (114.63, 35), (120, 39), (120, 42),
)  # fmt: skip
_NEVADA = ((120, 42), (114.04, 42), (114.04, 36.15), (114.7, 36.1), (114.63, 35))
_PLACES = {"The Geysers": (-60, 14), "Mammoth Lakes": (-62, -78), "Aguanga": (-50, -20)}
_HALO = [withStroke(linewidth=3, foreground="white")]


def _in_km(longitude: Floats, latitude: Floats) -> Floats:
    """The lesson's projection, which keeps areas."""
    east = (longitude + 119.5) * np.cos(np.radians(latitude))
    return _KM_PER_DEGREE * np.column_stack([east, latitude - 37])


def _quakes() -> tuple[pd.DataFrame, Floats]:
    quakes = ld.datasets.earthquakes()
    return quakes, _in_km(quakes["longitude"].to_numpy(), quakes["latitude"].to_numpy())


def _states(ax: Axes) -> None:
    for border in (_CALIFORNIA, _NEVADA):
        west, north = np.transpose(border)
        ax.plot(*_in_km(-west, north).T, color="#999999", linewidth=1, zorder=0)
    ax.set(xlim=(-520, 560), ylim=(-580, 600), aspect="equal", xticks=[], yticks=[])
    ax.spines[:].set_visible(False)
    ax.plot([-450, -250], [-540, -540], color="black", linewidth=2)
    ax.text(-350, -525, "200 km", ha="center", va="bottom", fontsize=9)


def _shade(ax: Axes, region: ld.LevelSet, color: str, opacity: float) -> None:
    for polygon in region.polygons():
        ax.fill(*polygon.exterior.T, color=color, alpha=opacity, linewidth=0.8, zorder=-2)
        for hole in polygon.holes:
            ax.fill(*hole.T, color="white", linewidth=0, zorder=-1)


@drawing("14.choices")
def _choices(*settings: tuple[float, float]) -> None:
    km = _quakes()[1]
    regions = [ld.level_set(km, alpha, tau=tau) for tau, alpha in settings]
    titles = [f"tau = {tau} km, alpha = {alpha:g}" for tau, alpha in settings]
    for ax, region in zip(ld.plot.panels(*titles, height=3.9), regions, strict=True):
        _states(ax)
        _shade(ax, region, COLORS["sample"], 0.5)
        ax.plot(*km.T, ".", color=COLORS["data"], markersize=1.5)
        zones = "1 zone" if region.n_components == 1 else f"{region.n_components} zones"
        ax.set_xlabel(zones, fontsize=12)


@drawing("14.smoothing")
def _smoothing(law: Distribution, rows: Floats, taus: Sequence[float]) -> None:
    x = np.linspace(-6.5, 4, 900)
    for ax, tau in zip(
        ld.plot.panels(*(f"tau = {t}" for t in taus), height=2.7), taus, strict=True
    ):
        ax.plot(x, ld.depth_density(rows, x, tau=tau), color=COLORS["sample"], linewidth=1.3)
        ax.plot(x, law.pdf(x), color=COLORS["truth"], linewidth=1.3)
        ax.plot(rows, np.full(len(rows), -0.04), "|", color=COLORS["data"], alpha=0.3)
        ax.set(ylim=(-0.08, 1.05), xlabel="x")


@drawing("14.own_pairs")
def _own_pairs() -> None:
    rows, tau, judged = np.array([0.3, 1.0, 1.4, 1.9, 2.3, 3.3]), 1, 2
    first, second = np.triu_indices(len(rows), 1)
    counts = (rows[second] - rows[first] <= tau) & (first <= judged) & (judged <= second)
    pairs = sorted(zip(first[counts], second[counts], strict=True), key=lambda p: judged in p)
    others = [pair for pair in pairs if judged not in pair]
    titles = f"In the sample: {len(pairs)} short pairs cover it", f"Left out: {len(others)} does"
    for ax, shown in zip(ld.plot.panels(*titles, height=2.3), (pairs, others), strict=True):
        ax.axhline(0, color=COLORS["guide"], linewidth=1)
        ax.axvline(rows[judged], color=COLORS["guide"], linestyle=":")
        ax.plot(np.delete(rows, judged), np.zeros(len(rows) - 1), "o", color=COLORS["data"])
        fill = COLORS["marker"] if shown is pairs else "white"
        ax.plot(rows[judged], 0, "o", color=COLORS["marker"], markerfacecolor=fill, markersize=10)
        for height, pair in enumerate(shown, 1):
            color = COLORS["marker" if judged in pair else "data"]
            ax.plot(rows[list(pair)], [height, height], "|-", color=color, linewidth=2.5)
        ax.set(xlim=(0, 3.6), ylim=(-0.6, len(pairs) + 0.7), yticks=[], xlabel="x, with tau = 1")
        ax.spines["left"].set_visible(False)
        if shown is pairs:
            ax.text(2.45, 3, "its own pairs", color=COLORS["marker"], fontsize=11, va="center")


@drawing("14.risk")
def _risk(law: Distribution, rows: Floats) -> None:
    risks, x = ld.tau_risk(rows), np.linspace(-9, 5, 1400)
    tau = ld.select_tau(rows)
    left, right = ld.plot.panels("The risk at every tau", f"The estimate at tau = {tau:.2f}")
    ld.plot.risk_curve(risks, ax=left)
    truth = law.pdf(x)
    heights = [ld.depth_density(rows, x, tau=each) for each in risks["tau"]]
    exact = [np.sum(each**2 - 2 * each * truth) * (x[1] - x[0]) for each in heights]
    left.plot(risks["tau"], exact, color=COLORS["truth"], label="true risk")
    left.legend(loc="upper center", frameon=False)
    right.plot(x, ld.depth_density(rows, x, tau=tau), color=COLORS["sample"])
    right.plot(x, truth, color=COLORS["truth"], linewidth=1.3)
    peaks = ld.cluster_tree(rows, tau=tau).modes[:, 0]
    right.plot(peaks, np.full(len(peaks), -0.03), "^", color=COLORS["marker"])
    right.text(-6.3, 0.3, f"▲ {len(peaks)} peaks", color=COLORS["marker"], fontsize=11)
    right.set(xlim=(-6.5, 4), xlabel="x", ylabel="density")


@drawing("14.map")
def _map(result: ld.LevelMap) -> None:
    left, right = ld.plot.panels("ld.plot.level_map", "ld.plot.mode_tree", height=3.8)
    ld.plot.level_map(result, ax=left)
    ld.plot.mode_tree(result, ax=right)


@drawing("14.new_rows")
def _new_rows(region: ld.LevelSet, new: Floats) -> None:
    samples = {"its own rows": region.family.data, "new rows": new}
    titles = [f"It holds {region.contains(v).mean():.0%} of {k}" for k, v in samples.items()]
    panels = ld.plot.panels(*titles, height=3.2)
    for ax, rows, size in zip(panels, samples.values(), (7, 2.5), strict=True):
        inside = region.contains(rows)
        _shade(ax, region, COLORS["sample"], 0.3)
        ax.plot(*rows[inside].T, ".", color=COLORS["data"], markersize=size)
        ax.plot(*rows[~inside].T, ".", color=COLORS["population"], markersize=1.3 * size)
        ax.update_datalim(new)
        ax.set(aspect="equal")


@drawing("14.zones")
def _zones(result: ld.LevelMap, regions: Mapping[float, ld.LevelSet], later: Floats) -> None:
    left, right = ld.plot.panels("The first four days", "The days after", height=4.6)
    ld.plot.level_map(result, scale="probability", ax=left).set_xlabel("tau (km)")
    _states(right)
    for share, opacity in zip(sorted(regions, reverse=True), (0.22, 0.7), strict=True):
        _shade(right, regions[share], COLORS["sample"], opacity)
    inside = regions[max(regions)].contains(later)
    right.plot(*later[inside].T, ".", color=COLORS["data"], markersize=2)
    right.plot(*later[~inside].T, ".", color=COLORS["population"], markersize=5)
    quakes, km = _quakes()
    for name, offset in _PLACES.items():
        east, north = np.median(km[quakes["near"] == name], axis=0)
        label = right.annotate(
            name, (east, north), offset, textcoords="offset points", arrowprops={"arrowstyle": "-"}
        )
        label.set(horizontalalignment="center", fontsize=10, path_effects=_HALO)
