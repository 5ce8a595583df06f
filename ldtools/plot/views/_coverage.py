"""The cube-root view's picture of coverage: intervals from many samples, against the truth."""

import math
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ldtools._core.wording import counted
from ldtools.distributions import Distribution
from ldtools.plot.style import COLORS, add_line
from ldtools.plot.views.stage import Stage
from ldtools.studies.coverage import METHODS, sample_intervals

_TITLES = ("Basic bootstrap", "Percentile", "Subsampling", "Smoothed")
_ROWS_AT_A_TIME = 30
_ENOUGH_TO_JUDGE = 20
_RUNNING = {"color": COLORS["population"], "linewidth": 2.5, "clip_on": False}


def coverage_table(
    stage: Stage, law: Distribution, alpha: float, seed: int, n: int, samples: int
) -> pd.DataFrame:
    """The rows of `interval_coverage`. The stage keeps them, so one more sample costs only one."""
    kept: list[list[dict[str, object]]] = stage.remember("coverage", (law, alpha, seed, n), list)
    for replicate in range(len(kept), samples):
        random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=[replicate]))
        rows = sample_intervals(law, alpha, n, random)
        kept.append([{"replicate": replicate, "n": n, **row} for row in rows])
    return pd.DataFrame([row for rows in kept[:samples] for row in rows])


def draw_coverage(
    stage: Stage, table: pd.DataFrame, truth: float, reach: float
) -> tuple[dict[str, Axes], str, str]:
    """The panels, the sentence and a note."""
    samples, n = len(table) // len(METHODS), table["n"].iloc[0]
    top = _ROWS_AT_A_TIME * math.ceil(samples / _ROWS_AT_A_TIME)
    axes = stage.background(("coverage", truth, reach, top), partial(_frame, truth, reach, top))
    rates = {}
    for method in METHODS:
        rows = table[table["method"] == method].dropna()
        places, covers = rows["replicate"].to_numpy() + 1, rows["covers"].to_numpy()
        strokes = np.stack([rows[["low", "high"]].to_numpy(), np.column_stack([places] * 2)], -1)
        colors = [COLORS["guide" if hit else "sample"] for hit in covers]
        widths = np.where(covers, 60, 110) / top
        lines = LineCollection(list(strokes), colors=colors, linewidths=widths)
        axes[method].add_collection(lines, autolim=False)
        running, ax = covers.cumsum() / np.arange(1, len(covers) + 1), axes[f"{method} rate"]
        add_line(ax, places, running, marker="o", markevery=[-1] if len(rows) else [], **_RUNNING)
        rates[method] = f"{covers.mean():.0%}" if len(rows) else "none"
        ax.text(0.97, 0.06, rates[method], ha="right", fontsize=14, transform=ax.transAxes)
    sentence = (
        f"In {counted(samples, 'sample')} of {n:,}, the 95% interval held the true centre in "
        f"{rates['bootstrap']} by the basic bootstrap, {rates['percentile']} by its percentiles, "
        f"{rates['subsampling']} by subsampling and {rates['smoothed']} by the smoothed bootstrap."
    )
    note = "These samples are too few to judge by."
    if samples >= _ENOUGH_TO_JUDGE:
        error = 100 * math.sqrt(0.95 * 0.05 / samples)
        note = f"A true 95% would show with a standard error of {error:.1f} points."
    if missing := int(table["covers"].isna().sum()):
        note += f" Too few rows in the set left {counted(missing, 'interval')} out."
    return axes, sentence, note


def _frame(truth: float, reach: float, top: int, figure: Figure) -> dict[str, Axes]:
    stacks, rates = figure.subplots(2, len(METHODS), sharey="row", height_ratios=[3, 1])
    for stack, rate, title in zip(stacks, rates, _TITLES, strict=True):
        stack.axvline(truth, color=COLORS["truth"], linestyle="--", linewidth=1.5, zorder=3)
        stack.set(xlim=(truth - reach, truth + reach), ylim=(0, top + 1), title=title)
        stack.locator_params(nbins=4)
        rate.axhline(0.95, color=COLORS["truth"], linestyle=":", linewidth=1.2)
        rate.set(xlim=(0, top), ylim=(0, 1.08), xlabel="samples so far", yticks=[0, 0.5, 0.95])
        rate.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    stacks[0].set_ylabel("sample")
    rates[0].set_ylabel("covered")
    names = [*METHODS, *(f"{method} rate" for method in METHODS)]
    return dict(zip(names, [*stacks, *rates], strict=True))
