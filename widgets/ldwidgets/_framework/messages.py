"""Words under and beside a picture. Whatever they hold stays text."""

from html import escape

# Room for two lines, so that the page does not jump as the sentence changes.
_CAPTION = "font-size: 1.15em; line-height: 1.4; min-height: 2.8em"
_NOTE = "line-height: 1.4"


def _block(text: str, name: str, style: str, role: str = "status") -> str:
    # JupyterLab sets whatever stands between two dollar signs as mathematics.
    attributes = f'class="{name} mathjax_ignore tex2jax_ignore" role="{role}" style="{style}"'
    return f"<div {attributes}>{escape(text)}</div>" if text else ""


def caption_html(text: str) -> str:
    return _block(text, "ld-caption", _CAPTION)


def note_html(text: str) -> str:
    return _block(text, "ld-note", _NOTE)


def error_html(text: str, *, is_caption: bool = False) -> str:
    style = f"{_CAPTION if is_caption else _NOTE}; color: var(--jp-error-color1, #c00)"
    return _block(text, "ld-error", style, "alert")
