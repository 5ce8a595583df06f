"""Small pieces of the sentences in messages and summaries."""

from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:39] + "…")


def abridged(items: Sequence[object], max_items: int) -> str:
    """The first few, with commas between them and dots for the rest."""
    shown = ", ".join(map(str, items[:max_items]))
    return f"{shown}, ..." if len(items) > max_items else shown
