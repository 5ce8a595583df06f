"""The most that one more interval gains on the line, for a sample and for draws from a law."""

import numpy as np

from ldtools._core.runner import run_chunks
from ldtools._core.types import Floats, Ints
from ldtools._kernels.excess_mass.dip import second_gains
from ldtools._kernels.excess_mass.intervals import best_intervals, greatest_gain
from ldtools.excess_mass._null_laws import Law
from ldtools.excess_mass.intervals import seconds_for_curve

_VALUES_AT_ONCE = 2**16


def line_gain(rows: Floats, modes: int) -> tuple[float, float]:
    """The gain in rows, and the price at which it is reached."""
    seconds = seconds_for_curve(len(rows), modes + 1)
    return run_chunks(lambda _, stop: greatest_gain(*_counted(rows), modes, stop), 1, "", seconds)[
        0
    ]


def valleys(rows: Floats, price: float, n_intervals: int) -> Floats:
    """The points halfway between the best intervals at this price."""
    values, counts = _counted(rows)
    ends = values[best_intervals(values, counts, price, min(n_intervals, len(values)), 1e-6)]
    return np.asarray((ends[:-1, 1] + ends[1:, 0]) / 2)


def null_gains(law: Law, n: int, modes: int, draws: int, random: np.random.Generator) -> Floats:
    """The gain of each draw. Draws come in fixed blocks, so the threads do not change them."""
    block = max(1, _VALUES_AT_ONCE // n)
    sizes = np.diff([*range(0, draws, block), draws])
    streams = random.spawn(len(sizes))

    def simulate(chunk: slice, stop: Ints) -> list[float]:
        gains: list[float] = []
        for stream, size in zip(streams[chunk], sizes[chunk], strict=True):
            if stop[0]:
                break
            samples = law(stream, (size, n))
            if modes == 1:
                gains.extend(second_gains(np.sort(samples)))
            else:
                gains.extend(greatest_gain(*_counted(rows), modes, stop)[0] for rows in samples)
        return gains

    seconds = seconds_for_gains(n, modes, draws)
    return np.concatenate(run_chunks(simulate, len(sizes), "bootstrap", seconds))


def seconds_for_gains(n: int, modes: int, draws: int) -> float:
    """For the sample, with and without its ties, and for so many draws."""
    exact = seconds_for_curve(n, modes + 1)
    return 2 * exact + draws * (1.5e-7 * n if modes == 1 else exact)


def _counted(rows: Floats) -> tuple[Floats, Floats]:
    values, counts = np.unique(rows, return_counts=True)
    return values, counts.astype(float)
