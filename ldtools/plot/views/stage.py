"""What a view returns, and the figure on which it can be drawn again and again."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ldtools._core.warn import collected, warn

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class View:
    """A picture with its caption, as returned by `level_set_view` and the other views.

    Attributes
    ----------
    result : object
        What the picture shows. Each view's help names its type.
    sentence : str
        The caption's main sentence, which gives the numbers and says what they mean.
    axes : dict of str to matplotlib.axes.Axes
        The panels by name. The first shows the data, if there are any.
    notes : sequence of str
        The caption's small print. Empty strings are passed over.
    chosen : dict
        The value that was used for each argument that may be left as None.
    ranges : dict
        For each such argument, the least and the greatest value that suit the data.
    marks : dict of str to array_like
        The places, in a panel's own coordinates, of the things that stand for arguments.
    extras : dict
        Further results, which each view's help lists.
    """

    result: Any
    sentence: str
    axes: Mapping[str, Axes]
    notes: Sequence[str] = ()
    chosen: Mapping[str, Any] = field(default_factory=dict)
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    marks: Mapping[str, ArrayLike] = field(default_factory=dict)
    extras: Mapping[str, Any] = field(default_factory=dict)

    @property
    def caption(self) -> str:
        """The sentence, followed by the notes."""
        return " ".join(filter(None, [self.sentence, *self.notes]))

    def __repr__(self) -> str:
        return f"View({self.result!r})"


class Stage:
    """A figure that keeps, from one call of a view to the next, whatever has not changed.

    A view that is given the same stage again computes and draws only what its new arguments
    require, and holds its axes still where it can. The numbers are the same as on a new stage.
    Each explorer owns one.

    Parameters
    ----------
    figure : matplotlib.figure.Figure, optional
        The figure to fill. The default is a new pyplot figure of 10 by 4 inches.

    Attributes
    ----------
    figure : matplotlib.figure.Figure
        The figure that is drawn on.
    is_dragging : bool
        Whether the user is in the middle of a drag, during which axes should not move.
    n_backgrounds : int
        How many times the background has been drawn.

    Examples
    --------
    >>> import ldtools as ld
    >>> from matplotlib.figure import Figure
    >>> stage, data = ld.plot.Stage(Figure()), ld.standardize(ld.datasets.old_faithful())
    >>> for alpha in (0.1, 0.15, 0.2):
    ...     view = ld.plot.level_set_view(data, alpha=alpha, stage=stage)
    >>> stage.n_backgrounds
    1
    """

    def __init__(self, figure: Figure | None = None) -> None:
        self._figure = figure
        self.is_dragging = False
        self.n_backgrounds = 0
        self._values: dict[str, tuple[Hashable, Any, list[Warning]]] = {}
        self._histories: dict[str, tuple[Hashable, dict[str, Any]]] = {}
        self._scene: Hashable = None
        self._axes: dict[str, Axes] = {}
        self._fixed: set[Artist] = set()

    @property
    def figure(self) -> Figure:
        """The figure. pyplot's is opened only when it is needed, so an error leaves none empty."""
        if self._figure is None:
            import matplotlib.pyplot as plt

            self._figure = plt.figure(figsize=(10, 4))
        return self._figure

    def remember(self, name: str, key: Hashable, compute: Callable[[], T]) -> T:
        """Give the last value that was computed under a name, unless its key has changed.

        Parameters
        ----------
        name : str
            What the value is. One value is kept for each name.
        key : hashable
            All that the value depends on.
        compute : callable
            The function that computes it, with no arguments.

        Returns
        -------
        object
            The value. Any warning that ldtools gave while computing it is given again.
        """
        if name not in self._values or self._values[name][0] != key:
            with collected() as doubts:
                self._values[name] = (key, compute(), doubts)
        _, value, doubts = self._values[name]
        for doubt in doubts:
            warn(str(doubt), type(doubt))
        return cast(T, value)

    def history(self, name: str, key: Hashable) -> dict[str, Any]:
        """Give a dictionary in which to note how earlier frames were drawn, such as their limits.

        Parameters
        ----------
        name : str
            What the dictionary is for.
        key : hashable
            The dictionary starts empty again when this changes, or after `restart`.

        Returns
        -------
        dict
            The same dictionary as at the last call.
        """
        if name not in self._histories or self._histories[name][0] != key:
            self._histories[name] = (key, {})
        return self._histories[name][1]

    def restart(self) -> None:
        """Forget every `history`, so that the next frame looks as it would on a new stage."""
        self._histories.clear()

    def background(
        self, key: Hashable, draw: Callable[[Figure], Mapping[str, Axes]]
    ) -> dict[str, Axes]:
        """Clear the last frame, and give its panels with only their background on them.

        Axes and text are slow to draw and seldom change. Whatever is added to the panels after
        this call belongs to one frame, and must not change their limits.

        Parameters
        ----------
        key : hashable
            All that the background depends on. With None it is drawn for every frame.
        draw : callable
            A function that makes the panels on an empty figure, sets their limits, and returns
            them by name. It is called only if the key has changed.

        Returns
        -------
        dict of str to matplotlib.axes.Axes
            The panels.
        """
        if key is None or key != self._scene:
            self._scene, self.n_backgrounds = None, self.n_backgrounds + 1
            self.figure.clear()
            self.figure.set_layout_engine("constrained")
            self._axes = dict(draw(self.figure))
            for ax in self.figure.axes:
                ax.autoscale_view()
                ax.set_autoscale_on(False)
            self._lay_out()
            self._scene, self._fixed = key, set(self._artists())
        for artist in self.foreground():
            artist.remove()
        return self._axes

    def foreground(self) -> list[Artist]:
        """List what has been drawn over the background.

        Returns
        -------
        list of matplotlib.artist.Artist
            The artists of the present frame, from the lowest to the highest.
        """
        added = (artist for artist in self._artists() if artist not in self._fixed)
        return sorted(added, key=lambda artist: artist.get_zorder())

    def _lay_out(self) -> None:
        """Once and for all, so that the first frame finds its panels where the later ones do."""
        if (engine := self.figure.get_layout_engine()) is not None:
            engine.execute(self.figure)
        self.figure.set_layout_engine("none")
        for ax in self.figure.axes:
            ax.apply_aspect()

    def _artists(self) -> list[Artist]:
        return [artist for ax in self.figure.axes for artist in ax.get_children()]
