"""Words under and beside a picture. Whatever they hold stays text."""

import math
from collections.abc import Sequence
from html import escape
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike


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


def _block(text: str, names: str, role: str = "status") -> str:
    # JupyterLab sets whatever stands between two dollar signs as mathematics.
    attributes = f'class="{names} mathjax_ignore tex2jax_ignore" role="{role}"'
    return f"<div {attributes}>{escape(text)}</div>" if text else ""


def caption_html(sentence: str, notes: Sequence[str]) -> str:
    small = _block(" ".join(notes), "ld-note", "note")
    return f'<div class="ld-caption ld-words">{_block(sentence, "ld-sentence")} {small}</div>'


def note_html(text: str) -> str:
    return _block(text, "ld-note")


def error_html(text: str, *, is_caption: bool = False) -> str:
    return _block(text, "ld-error ld-sentence" if is_caption else "ld-error", "alert")
