"""Small pieces of the sentences in messages and summaries."""

import math
from collections.abc import Sequence
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:39] + "…")


def abridged(items: Sequence[object], max_items: int) -> str:
    """The first few, with commas between them and dots for the rest."""
    shown = ", ".join(map(str, items[:max_items]))
    return f"{shown}, ..." if len(items) > max_items else shown


def rounded(value: float, figures: int = 3) -> float:
    return float(f"{value:.{figures}g}") + 0.0


def number(value: float, figures: int = 3) -> str:
    """As a caption gives it: a few figures, a true minus sign, and never minus zero."""
    if isinstance(value, Integral):
        return f"{value:,}".replace("-", "−")
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    size = abs(rounded(value, figures))
    text = f"{size:.0f}" if 10**figures <= size < 1e6 else f"{size:.{figures}g}"
    return "−" + text if value < 0 else text


def place(point: ArrayLike, span: float) -> str:
    """A point, to about a hundredth of the picture's `span`."""
    digits = 2 - math.floor(math.log10(span))
    parts = [number(round(x, digits), 12) for x in np.ravel(point).astype(float).tolist()]
    return parts[0] if len(parts) == 1 else f"({', '.join(parts)})"
