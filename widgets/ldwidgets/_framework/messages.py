"""Words under and beside a picture. Whatever they hold stays text."""

from collections.abc import Sequence
from html import escape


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
