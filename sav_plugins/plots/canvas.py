"""What all plots have in common: a figure for a paper in any theme, and names that stay text."""

from collections.abc import Iterable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Literal, TypedDict

from sav_plugins.text import counted, printable, shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Colormap
    from matplotlib.figure import Figure
    from matplotlib.image import AxesImage
    from numpy.typing import ArrayLike


class _TextOptions(TypedDict):
    parse_math: bool
    usetex: bool


# Inches. In a column of 3.3, matplotlib's 10 points then come to 7.
WIDTH = 4.8
AS_TEXT = _TextOptions(parse_math=False, usetex=False)


def new_figure(width: float, height: float) -> "Figure":
    """Return an empty figure of this size in inches, which makes room for its labels."""
    from matplotlib import pyplot

    return _shown_once(pyplot.figure(figsize=(width, height), layout="constrained"))


def figure_of(ax: "Axes") -> "Figure":
    """Return the whole figure that holds the user's axes, or refuse what is not one Axes."""
    from matplotlib.axes import Axes

    if not isinstance(ax, Axes):
        raise TypeError(f"ax is a {type(ax).__name__}; give one matplotlib Axes, or omit it")
    return _shown_once(ax.figure.figure)


def _shown_once(figure: "Figure") -> "Figure":
    """Return the figure, set up so that a notebook shows it only once."""
    from matplotlib import pyplot

    if "inline" in pyplot.get_backend():
        vars(figure)["_ipython_display_"] = partial(_show_once, figure)
    return figure


def _show_once(figure: "Figure") -> None:
    """Show a cell's result, which the notebook would otherwise show again as an open figure."""
    from matplotlib import pyplot

    del vars(figure)["_ipython_display_"]
    import_module("IPython.display").display(figure)
    pyplot.close(figure)


def draw_cells(
    axes: "Axes", values: "ArrayLike", colours: "str | Colormap", highest: float
) -> "AxesImage":
    """Draw a table as sharp cells that fill the axes, with no theme's grid lines through them."""
    image = axes.imshow(
        values,
        colours,
        vmin=0,
        vmax=highest,
        aspect="auto",
        interpolation="nearest",
        origin="upper",
    )
    axes.grid(False, which="both")
    axes.autoscale(False)  # or a theme may widen the axes to round numbers
    return image


def add_grid(axes: "Axes", axis: Literal["y", "both"]) -> None:
    """Draw faint grid lines, unless the theme has its own."""
    from matplotlib import rcParams

    if not rcParams["axes.grid"]:
        axes.grid(axis=axis, alpha=0.3)


def ink() -> str:
    """Return the theme's colour for text, which shows on its background."""
    from matplotlib import rcParams
    from matplotlib.colors import to_hex

    return to_hex(rcParams["text.color"])


def labels_of(names: Iterable[object]) -> list[str]:
    """Fit names for a picture."""
    return [shortened(printable(str(name))) for name in names]


def cases_text(counts: Iterable[int]) -> str:
    """Write "40 cases" if all the counts are the same, and otherwise as "12 to 40 cases"."""
    distinct = sorted(set(counts))
    most = counted(distinct[-1], "case")
    return most if len(distinct) == 1 else f"{distinct[0]:,} to {most}"
