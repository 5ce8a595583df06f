"""The library calls behind `FlowExplorer`, for one set of data."""

from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

import ldtools as ld
from ldtools._core.types import Floats, Ints
from ldtools._core.warn import silenced
from ldwidgets._data.prepared import Prepared
from ldwidgets._framework.messages import rounded

METHODS = {"depth": "local depth", "mean_shift": "mean shift", "true": "true flow"}
WIDTH_OF = {"depth": "tau", "mean_shift": "bandwidth"}
# For each method, the algorithm and the surface that it climbs.
_CALLS = {
    "depth": ("depth_clustering", "tau_approximation"),
    "mean_shift": ("mean_shift", "kernel_density"),
}
SPECK = 0.02
_N_WIDTHS = 18
_TRUE_GRID = {1: 2000, 2: 110}


def count_main_modes(labels: Ints) -> int:
    """A few rows that chance has put together in a tail make a mode too, but only a speck."""
    return int(np.sum(np.bincount(labels[labels >= 0]) >= SPECK * len(labels)))


class Climbing:
    def __init__(self, data: Prepared, bounds: Floats) -> None:
        self._values, self._law = data.values, data.truth
        if data.truth and data.d == 2:
            bounds = _no_wider_than_needed(bounds, data.values)
        self.grid = ld.plot.Grid(bounds, 56 if data.d == 2 else None)
        self._counts: dict[tuple[str, bool], Ints] = {}
        usual = ld.tau_approximation(data.values).tau
        bandwidth = ld.select_bandwidth(data.values, "gradient")
        ranges = {"depth": (usual / 3.5, 7 * usual), "mean_shift": (bandwidth / 4, 4 * bandwidth)}
        self._widths = {
            method: np.array([rounded(width) for width in np.geomspace(*ends, _N_WIDTHS)])
            for method, ends in ranges.items()
        }

    def widths(self, method: str) -> Floats:
        return self._widths[method]

    def _call(self, method: str, part: int, values: Floats, width: float) -> Any:
        return getattr(ld, _CALLS[method][part])(values, **{WIDTH_OF[method]: width})

    def _portrait(self, values: Floats, method: str, width: float) -> ld.PhasePortrait:
        return ld.phase_portrait(self._call(method, 1, values, width), values, self.grid.bounds)

    def _true_portrait(self, values: Floats) -> ld.PhasePortrait:
        if self._law is None:
            raise ValueError("The true flow needs a sample from a distribution, left as drawn.")
        return ld.phase_portrait(self._law, values, self.grid.bounds, size=_TRUE_GRID[self.grid.d])

    @cached_property
    def truth(self) -> ld.PhasePortrait | None:
        return self._true_portrait(self._values) if self._law else None

    def fit(self, values: Floats, method: str, width: float) -> tuple[Any, ld.PhasePortrait]:
        """The algorithm's result, and the smooth flow."""
        if method == "true":
            portrait = self._true_portrait(values)
            assert self._law is not None
            return ld.gradient_flow(self._law, values), portrait
        return self._call(method, 0, values, width), self._portrait(values, method, width)

    def _all_counts(self, method: str, by_steps: bool) -> Ints:
        """Two rows: the number of modes at each of `widths`, and how many of them are no specks."""
        if (method, by_steps) not in self._counts:
            fits = [
                self._call(method, 0, self._values, width)
                if by_steps
                else self._portrait(self._values, method, width)
                for width in self.widths(method)
            ]
            counts = [(len(fit.modes), count_main_modes(fit.labels)) for fit in fits]
            self._counts[method, by_steps] = np.transpose(counts)
        return self._counts[method, by_steps]

    def counts(self, method: str, by_steps: bool) -> list[int]:
        return list(self._all_counts(method, by_steps)[0].tolist())

    @cached_property
    def anchors(self) -> Floats:
        """The modes that there should be. The basins take their colours from these."""
        with silenced():  # Its doubts are about a result that is not shown.
            return (self.truth or ld.cluster(self._values)).modes

    @property
    def n_right(self) -> int:
        return max(1, len(self.anchors))

    def opening(self, method: str) -> float:
        """A width that gives the right number of main modes, with the fewest specks.

        It is taken from early in the longest run of such widths; or, if there are none, in the
        longest run with any one count.
        """
        counts, main = self._all_counts(method, False)
        specks = np.where(main == self.n_right, counts - main, np.inf)
        runs = [list(run) for _, run in groupby(range(_N_WIDTHS), lambda i: (counts[i], main[i]))]
        best = min(runs, key=lambda run: (specks[run[0]], -len(run)))
        widths = self.widths(method)[best[min(len(best) // 2, 2) :]].tolist()
        # The algorithm's own steps can need a little more width to agree.
        fits = ((width, self._call(method, 0, self._values, width)) for width in widths)
        return float(next((w for w, fit in fits if len(fit.modes) == self.n_right), widths[0]))

    def code(self, method: str, width: float, by_steps: bool) -> list[str]:
        """Lines that make `result`, `portrait`, and but for the true flow `widths` and `counts`."""
        if method == "true":
            size = _TRUE_GRID[self.grid.d]
            portrait = f"portrait = ld.phase_portrait(law, data, grid.bounds, size={size})"
            return ["result = ld.gradient_flow(law, data)", portrait]
        algorithm, surface = (
            f"ld.{name}(data, {WIDTH_OF[method]}=width)" for name in _CALLS[method]
        )
        portrait = f"ld.phase_portrait({surface}, data, grid.bounds)"
        return [
            f"width, widths = {width!r}, {self.widths(method).tolist()}",
            f"result = {algorithm}",
            f"portrait = {portrait}",
            f"counts = [len({algorithm if by_steps else portrait}.modes) for width in widths]",
        ]


def _no_wider_than_needed(bounds: Floats, values: Floats) -> Floats:
    """Two maps stand side by side, so the box gives up the width that would fill one panel."""
    margin = np.min([values.min(axis=0) - bounds[0], bounds[1] - values.max(axis=0)])
    snug = np.array([values[:, 0].min() - margin, values[:, 0].max() + margin])
    return np.column_stack([snug, bounds[:, 1]])
