"""What all plots have in common: a figure that suits a paper, and names that stay text."""

from collections.abc import Iterable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

from sav_plugins.text import printable, shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Inches. In a column of 3.3, matplotlib's 10 points then come to 7.
WIDTH = 4.8
AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}


def canvas(
    ax: "Axes | None", height: float, width: float = WIDTH, **layout: Any
) -> tuple["Figure", Any]:
    """Return the user's axes with their figure, or new ones."""
    from matplotlib import pyplot
    from matplotlib.axes import Axes

    if ax is None:
        figure, axes = pyplot.subplots(figsize=(width, height), layout="constrained", **layout)
    elif isinstance(ax, Axes):
        figure, axes = ax.figure.figure, ax
    else:
        raise TypeError(f"ax is a {type(ax).__name__}; give one matplotlib Axes, or omit it")
    if "inline" in pyplot.get_backend():
        vars(figure)["_ipython_display_"] = partial(_show_once, figure)
    return figure, axes


def _show_once(figure: "Figure") -> None:
    """Show a cell's result, which the notebook would otherwise show again as an open figure."""
    from matplotlib import pyplot

    del vars(figure)["_ipython_display_"]
    import_module("IPython.display").display(figure)
    pyplot.close(figure)


def labels_of(names: Iterable[object]) -> list[str]:
    """Fit names for a picture."""
    return [shortened(printable(str(name))) for name in names]
