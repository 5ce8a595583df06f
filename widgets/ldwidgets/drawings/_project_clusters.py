"""Drawings for the project on clusters in many columns."""

from itertools import combinations

import numpy as np
import pandas as pd

import ldtools as ld
from ldtools.plot import COLORS
from ldwidgets.drawings._registry import drawing


@drawing("P1.views")
def _three_pairs_of_columns(wines: pd.DataFrame) -> None:
    pairs = [("ash", "magnesium"), ("alcohol", "flavanoids"), ("color_intensity", "proline")]
    axes = ld.plot.panels("One of 78 pairs of columns", "Another", "A third", height=3)
    for names, ax in zip(pairs, axes, strict=True):
        ax.plot(wines[names[0]], wines[names[1]], ".", color=COLORS["data"])
        ld.plot.label_axes(names, ax=ax)


@drawing("P1.projection")
def _first_principal_component() -> None:
    along = np.array([0.8, 0.6])
    scores, offsets = np.random.default_rng(0).normal(size=(2, 25)) * [[1.6], [0.55]]
    rows = np.outer(scores, along) + np.outer(offsets, [-0.6, 0.8])
    rows -= rows.mean(axis=0)
    along = np.linalg.svd(rows).Vh[0]
    along *= np.sign(along[0])
    feet = np.outer(rows @ along, along)
    (ax,) = ld.plot.panels("From two columns to one", height=3.8)
    ax.axline((0, 0), tuple(along), color=COLORS["population"], label="line of greatest variance")
    ax.plot(*np.stack([rows, feet]).transpose(2, 0, 1), color=COLORS["guide"], linewidth=0.7)
    ax.plot(*rows.T, "o", color=COLORS["data"], label="a centred row")
    ax.plot(*feet.T, ".", color=COLORS["sample"], label="its first component")
    ax.set(xlabel="column 1", ylabel="column 2", aspect="equal")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=11, frameon=False)


@drawing("P1.pairs")
def _pairs_that_are_together() -> None:
    first, second = np.array([0, 0, 1, 1, 1]), np.array([0, 0, 0, 1, 1])
    angles = np.radians(162 - 72 * np.arange(5))
    places = np.column_stack([np.cos(angles), np.sin(angles)])
    axes = ld.plot.panels(*(f"Labels {each.tolist()}" for each in (first, second)), height=2.8)
    for labels, ax in zip((first, second), axes, strict=True):
        for i, j in combinations(range(5), 2):
            if labels[i] == labels[j]:
                is_shared = first[i] == first[j] and second[i] == second[j]
                name, style = ("in both", "-") if is_shared else ("in one only", ":")
                ax.plot(*places[[i, j]].T, style, color=COLORS["truth"], label=f"together {name}")
        ax.scatter(places[:, 0], places[:, 1], s=450, c=ld.plot.component_colors(labels), zorder=3)
        for row, (x, y) in enumerate(places):
            ax.text(x, y, "ABCDE"[row], ha="center", va="center", color="white", size=13)
        ax.set(aspect="equal", xlim=(-1.3, 1.3), ylim=(-1.1, 1.3))
        ax.set_axis_off()
    handles = {line.get_label(): line for line in axes[0].lines}
    axes[0].legend(
        handles=list(handles.values()), loc="center left", bbox_to_anchor=(1, 0.5), fontsize=11
    )
