"""The marks that the drawings of lessons 07 to 10 share."""

from typing import Any

from matplotlib.axes import Axes

import ldtools as ld

TRUTH, POPULATION, SAMPLE, DATA, GUIDE, MARKER = (
    ld.plot.COLORS[name] for name in ("truth", "population", "sample", "data", "guide", "marker")
)
EARNED: dict[str, Any] = {"color": POPULATION, "alpha": 0.35, "linewidth": 0}
LOST: dict[str, Any] = {"color": SAMPLE, "alpha": 0.45, "linewidth": 0}
TEXT_SIZE = 11

Point = tuple[float, float]


def labelled_panels(*titles: str, x: str, y: str, height: float = 3.4) -> list[Axes]:
    """A row of panels with named axes, in type that carries on a projector."""
    axes = ld.plot.panels(*titles, height=height)
    for ax in axes:
        ax.tick_params(labelsize=TEXT_SIZE)
        ax.set_xlabel(x, fontsize=TEXT_SIZE)
        ax.set_ylabel(y if ax is axes[0] else "", fontsize=TEXT_SIZE)
    return axes


def write(ax: Axes, text: str, at: Point, color: str = TRUTH, **style: Any) -> None:
    ax.text(*at, text, color=color, fontsize=TEXT_SIZE, **{"ha": "center", "va": "center", **style})


def point_out(ax: Axes, text: str, target: Point, at: Point, color: str = TRUTH) -> None:
    arrow = {"arrowstyle": "->", "color": color}
    ax.annotate(
        text,
        target,
        at,
        color=color,
        fontsize=TEXT_SIZE,
        ha="center",
        va="center",
        arrowprops=arrow,
    )


def measure(ax: Axes, start: Point, end: Point, color: str = TRUTH) -> None:
    """A double arrow that shows a length."""
    arrow = {"arrowstyle": "<->", "color": color, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", start, end, arrowprops=arrow)


def legend(ax: Axes, place: Any = "best") -> None:
    ax.legend(loc=place, frameon=False, fontsize=TEXT_SIZE)
