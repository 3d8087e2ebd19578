"""A picture of a sweep."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from sav_plugins.engine import Outcome
from sav_plugins.plots.canvas import AS_TEXT, WIDTH, canvas
from sav_plugins.text import display_names, shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ELECTED, _TIED = "#1f5f8b", "#e69f00"
_MAX_NAMED_ROWS = 250


def plot_sweep(outcomes: Mapping[int, Outcome], *, ax: "Axes | None" = None) -> "Figure":
    """Plot the best score by size, above a grid of who is elected at each size.

    Parameters
    ----------
    outcomes : mapping
        What `sweep` returned.
    ax : matplotlib.axes.Axes, optional
        Where to draw; its upper part becomes the scores' axes. By default a new figure.

    Returns
    -------
    matplotlib.figure.Figure
        Ties have a colour of their own. Candidates are named if there are at most 250 rows.
    """
    from matplotlib import ticker
    from matplotlib.patches import Patch

    if not isinstance(outcomes, Mapping) or not outcomes:
        raise TypeError("expected the result of sweep(): a mapping of sizes to outcomes")
    sizes = sorted(outcomes)
    by_size = [outcomes[size] for size in sizes]
    grid_height = 0.4 + 0.19 * min(len(by_size[-1].possible), _MAX_NAMED_ROWS)
    longest = max(len(shortened(name)) for name in by_size[0].names)
    width = max(WIDTH, 3.2 + 0.065 * longest)  # long names must not squeeze the grid
    layout = {"nrows": 2, "sharex": True, "height_ratios": [1.5, grid_height]}
    figure, panels = canvas(ax, 2.2 + grid_height, width, **layout)
    top, bottom = (_split_off_top(ax), ax) if ax else panels
    _plot_scores(top, by_size)
    _plot_members(bottom, by_size)

    columns = ticker.MaxNLocator(10, integer=True).tick_values(0, max(len(sizes) - 1, 1))
    ticks = [int(column) for column in columns if 0 <= column < len(sizes)]
    bottom.set_xticks(ticks, [str(sizes[column]) for column in ticks])
    bottom.set_xlabel("committee size")
    top.tick_params(labelbottom=False)
    keys = [Patch(color=_ELECTED, label="elected")]
    if any(outcome.certain != outcome.possible for outcome in by_size):
        keys.append(Patch(color=_TIED, label="tied"))
    top.legend(handles=keys, loc="best", frameon=False, fontsize="small")
    return figure


def _split_off_top(ax: "Axes") -> Any:
    from mpl_toolkits.axes_grid1 import make_axes_locatable

    return make_axes_locatable(ax).append_axes("top", "70%", pad=0.1, sharex=ax)


def _plot_scores(axes: "Axes", outcomes: list[Outcome]) -> None:
    best = max(outcome.score for outcome in outcomes)
    digits = round(math.log10(best.numerator or 1) - math.log10(best.denominator))
    power = digits if abs(digits) > 100 else 0  # exact scores may lie beyond a float's range
    scores = [float(outcome.score / Fraction(10) ** power) for outcome in outcomes]
    colours = [_TIED if outcome.certain != outcome.possible else _ELECTED for outcome in outcomes]
    axes.plot(scores, color=_ELECTED)
    axes.scatter(range(len(scores)), scores, s=22, c=colours, zorder=3)
    axes.set_ylabel(f"{outcomes[0].rule.upper()} score{f' / 1e{power}' if power else ''}")
    axes.grid(alpha=0.3)


def _plot_members(axes: "Axes", outcomes: list[Outcome]) -> None:
    from matplotlib.colors import ListedColormap

    first = outcomes[0]
    names = display_names(first.candidates, list(map(shortened, first.names)))
    # 0 is not elected, 1 tied and 2 elected; the most often elected come first.
    seats = {c: [(c in o.possible) + (c in o.certain) for o in outcomes] for c in names}
    rows = sorted((c for c in names if any(seats[c])), key=lambda c: -sum(seats[c]))
    colours = ListedColormap(["#f3f3f3", _TIED, _ELECTED])
    grid = [seats[c] for c in rows]
    axes.imshow(grid, colours, vmin=0, vmax=2, aspect="auto", interpolation="nearest")
    if len(rows) > _MAX_NAMED_ROWS:
        axes.set_ylabel("candidates, the most often elected first")
        return
    labels = [names[c] for c in rows]
    axes.set_yticks(range(len(rows)), labels, fontsize="small", **AS_TEXT)
    axes.hlines(np.arange(len(rows)) + 0.5, -0.5, len(outcomes) - 0.5, "white", linewidth=1)
    if len(outcomes) <= 100:
        axes.vlines(np.arange(len(outcomes)) + 0.5, -0.5, len(rows) - 0.5, "white", linewidth=1)
