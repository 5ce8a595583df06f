"""What can be taken away from an explorer: its code, its numbers, its figure and films."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, ClassVar

import pandas as pd

from ldtools._core.arguments import check_choice, check_integer, check_positive
from ldtools._core.work_limit import guarded
from ldwidgets._framework.animation import WRITERS
from ldwidgets._framework.code import Preamble, script
from ldwidgets._framework.lock import LOCK
from ldwidgets._framework.rendering import Rendering
from ldwidgets._framework.save_buttons import FORMATS
from ldwidgets._framework.saving import csv_bytes, write_new
from ldwidgets._framework.sweep import film_of


class Output(Rendering):
    inches: ClassVar[tuple[float, float]] = (10, 4)

    def code(self) -> str:
        """Write down the call that draws the present picture, as plain ldtools code.

        The code defines one function and calls it, so it changes none of your variables. If you
        gave the explorer a table, the last line expects it in a variable called `data`. The rows
        of an upload are written out in the code.

        Returns
        -------
        str
            A Python script. Print it, and paste it into a cell.
        """
        with LOCK:
            draw, size = type(self).draw, (self.panels, self.inches)
            return script(draw, self.arguments(), self._preamble(), *size)

    def table(self) -> pd.DataFrame:
        """Give the numbers behind the present picture.

        Returns
        -------
        DataFrame
            A new table, whose columns depend on the explorer. Unless a subclass says otherwise,
            it is one row with the value of each trait and the caption.
        """
        return pd.DataFrame([{**self._values(self.inputs), "caption": self._told}])

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Save the table as a CSV file, or the picture as a PNG or SVG file.

        No file is overwritten: a name that is taken gains -2, -3 and so on. A save that fails
        leaves no file.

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
        with LOCK:
            if self.error is not None:
                raise ValueError("The view has an error, so there is nothing current to save.")
            contents = csv_bytes(self._saved()) if kind == ".csv" else self.canvas.export(kind[1:])
        return write_new(path, contents)

    @guarded
    def animate(
        self,
        trait: str,
        path: str | os.PathLike[str],
        *,
        values: Iterable[Any] | None = None,
        frames: int = 24,
        seconds: float = 5,
    ) -> Path:
        """Sweep a trait, and save the pictures as a GIF file or as a web page with a slider.

        The page holds all that it needs, and works with no kernel. No file is overwritten. The
        explorer ends as it began, and any that are linked to it do not move.

        Parameters
        ----------
        trait : str
            The trait to sweep, such as "tau".
        path : str or path-like
            The file's name, which ends in ".gif" or ".html".
        values : iterable, optional
            The values to show, in order. The default is the range of the trait's slider, or the
            entries of its menu, less any that cannot be drawn.
        frames : int, default 24
            The number of values to take from a slider's range.
        seconds : float, default 5
            How long one showing takes.

        Returns
        -------
        pathlib.Path
            The path that was written.

        Raises
        ------
        ValueError
            If the trait or the ending is unknown, or if one of the given values cannot be drawn.
        TooMuchWorkError
            If the frames would take too long, or too much memory.
        """
        write = WRITERS[check_choice("The ending of path", Path(path).suffix.lower(), WRITERS)]
        trait, frames = check_choice("trait", trait, self.inputs), check_integer("frames", frames)
        film = film_of(self, trait, values, frames, check_positive("seconds", seconds))
        return write_new(path, write(film))

    def _preamble(self) -> Preamble:
        return Preamble()

    def _saved(self) -> pd.DataFrame:
        return self.table()
