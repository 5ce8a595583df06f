"""What every explorer shares: redrawing, the caption, errors and the saved picture."""

from __future__ import annotations

import os
from base64 import b64encode
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, ClassVar, TypeVar, cast

import ipywidgets
import pandas as pd
from matplotlib.figure import Figure
from traitlets import HasTraits

import ldtools as ld
from ldtools._core.arguments import check_choice, check_positive
from ldwidgets._framework.canvas import Canvas
from ldwidgets._framework.doubts import doubts_caught, in_words, repeat
from ldwidgets._framework.messages import caption_html, error_html
from ldwidgets._framework.save_buttons import FORMATS, SaveButtons
from ldwidgets._framework.saving import csv_bytes, write_new

T = TypeVar("T")

_LIVE_SECONDS = 8.0


class Explorer(ipywidgets.VBox, HasTraits):  # type: ignore[misc]
    """The base class of the explorers, which show controls, a picture and a caption.

    An explorer is an ipywidgets box: end a notebook cell with it to display it. Its settings are
    traits. Assigning to one moves its control, and redraws the picture before the assignment
    returns.

    Parameters
    ----------
    dpi : float, default 100
        The resolution. A higher value gives a sharper picture of the same size.

    Attributes
    ----------
    result : object
        What the picture shows. Each explorer's help names its type.
    error : Exception or None
        The exception that stopped the last redraw. Its message replaces the caption, and the
        picture stays as it was.
    caption : str
        The text under the picture.
    inputs : tuple of str
        The names of the explorer's traits.

    Notes
    -----
    A subclass lists its traits in `inputs`, builds its controls, calls `_start`, and supplies
    `_compute`, `_scene`, `_draw_background`, `_draw_foreground`, `_describe`, `code` and `table`.
    """

    inputs: ClassVar[tuple[str, ...]] = ()
    inches: ClassVar[tuple[float, float]] = (10, 4.2)
    advice_when_slow: ClassVar[str] = "Lower n or tau, or choose lens depth."

    def __init__(self, *, dpi: float = 100) -> None:
        super().__init__()
        self.result: Any = None
        self.error: Exception | None = None
        self.caption = ""
        self.canvas = Canvas(self.inches, check_positive("dpi", dpi))
        self._text = ipywidgets.HTML(layout={"max_width": self.canvas.image.layout.max_width})
        self._remembered: dict[str, tuple[Hashable, Any, list[Any]]] = {}
        self._holds = 0

    @property
    def figure(self) -> Figure:
        """The matplotlib figure that the explorer draws on."""
        return self.canvas.figure

    def code(self) -> str:
        """Write plain ldtools code that reproduces the current view.

        If you gave the explorer a table, the code expects it in a variable called `data`. It
        expects an uploaded file beside the notebook.

        Returns
        -------
        str
            A Python script. Print it, and paste it into a cell.
        """
        raise NotImplementedError

    def table(self) -> pd.DataFrame:
        """Give the numbers behind the current view.

        Returns
        -------
        DataFrame
            A new table, whose columns depend on the explorer.
        """
        raise NotImplementedError

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Save the table as a CSV file, or the picture as a PNG or SVG file.

        No file is overwritten: a name that is taken gains -2, -3 and so on.

        Parameters
        ----------
        path : str or path-like
            The file's name. Its ending, ".csv", ".png" or ".svg", decides what is saved.

        Returns
        -------
        pathlib.Path
            The path that was written.

        Raises
        ------
        ValueError
            If the ending is none of the three, or if the last redraw failed.
        """
        kind = check_choice("The ending of path", Path(path).suffix.lower(), FORMATS)
        if self.error is not None:
            raise ValueError("The view has an error, so there is nothing current to save.")
        contents = csv_bytes(self.table()) if kind == ".csv" else self.canvas.export(kind[1:])
        return write_new(path, contents)

    def _compute(self) -> Any:
        raise NotImplementedError

    def _scene(self) -> Hashable:
        """Everything that the background depends on."""
        raise NotImplementedError

    def _draw_background(self) -> None:
        raise NotImplementedError

    def _draw_foreground(self) -> None:
        raise NotImplementedError

    def _describe(self) -> str:
        raise NotImplementedError

    def _changed(self, trait: str) -> None:
        """Adjust other traits after one has changed, before the redraw."""

    def _set_inputs(self, traits: dict[str, Any]) -> None:
        for name, value in traits.items():
            if name not in self.inputs:
                raise TypeError(
                    f"{type(self).__name__} takes {', '.join(self.inputs)} and dpi, not {name!r}."
                )
            setattr(self, name, value)

    def _start(self, controls: Sequence[Any]) -> None:
        """Draw the first picture. Here, unlike in a callback, an error can be raised."""
        self.save_buttons = SaveButtons(type(self).__name__.removesuffix("Explorer"), self.save)
        self.children = (*controls, self.canvas.image, self._text, self.save_buttons.widget)
        self.redraw()
        if self.error is not None:
            raise self.error
        self.observe(self._on_change, list(self.inputs))

    def _on_change(self, change: Any) -> None:
        # A failure here is met again by the redraw, which shows it.
        with self.hold_redraw(), suppress(ValueError):
            self._changed(change["name"])

    @contextmanager
    def hold_redraw(self) -> Iterator[None]:
        """Set several traits in a `with` block, and redraw once at its end.

        Write ``with explorer.hold_redraw():`` and assign to the traits inside the block.
        """
        self._holds += 1
        try:
            yield
        finally:
            self._holds -= 1
            if not self._holds:
                self.redraw()

    def redraw(self) -> None:
        """Bring the result, the caption and the picture up to date with the traits.

        Assigning to a trait calls this for you. If it fails, the exception is not raised; it is
        stored in `error` and shown under the picture.
        """
        self._holds += 1
        try:
            with ld.settings(progress=False, work_limit=_LIVE_SECONDS), doubts_caught() as doubts:
                self.result = self._compute()
                self.caption, self.error = " ".join([self._describe(), *in_words(doubts)]), None
                # Sent first, so that the browser sets the words while the picture is drawn.
                self._text.value = self._message()
                self.canvas.draw(self._scene(), self._draw_background, self._draw_foreground)
        except Exception as error:  # JupyterLab would hide it.
            self.error = error
            self._text.value = self._message()
        finally:
            self._holds -= 1

    def _message(self) -> str:
        if self.error is None:
            return caption_html(self.caption)
        return error_html(self._explain(self.error), is_caption=True)

    def _explain(self, error: Exception) -> str:
        if isinstance(error, ld.TooMuchWorkError):
            return f"This view is too much work to stay live. {self.advice_when_slow}"
        return str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"

    def _remember(self, name: str, key: Hashable, compute: Callable[[], T]) -> T:
        """The last value computed under this name, unless its key has changed."""
        if name not in self._remembered or self._remembered[name][0] != key:
            with doubts_caught() as doubts:
                self._remembered[name] = (key, compute(), doubts)
        _, value, doubts = self._remembered[name]
        repeat(doubts)  # They hold for as long as the value is shown.
        return cast(T, value)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        # With the picture in it, a saved notebook shows something before it is run.
        bundle: dict[str, Any] = super()._repr_mimebundle_(**options)
        bundle["image/png"] = b64encode(self.canvas.image.value).decode("ascii")
        return bundle

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: run this cell to move its sliders>"
