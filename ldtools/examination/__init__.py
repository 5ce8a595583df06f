"""The one look at how a table departs from an independent sample of a density."""

from ldtools.examination.report import Examination, Pile, examine

__all__ = ["Examination", "Pile", "examine"]
