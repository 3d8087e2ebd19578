"""A picture of a study: how often the other rules agree with one."""

import textwrap
from itertools import cycle
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sav_plugins.engine import REPORTED
from sav_plugins.plots.canvas import (
    AS_TEXT,
    WIDTH,
    add_grid,
    cases_text,
    figure_of,
    ink,
    labels_of,
    new_figure,
)
from sav_plugins.plots.legends import Key, add_legend
from sav_plugins.plots.shares import Curve, Shares, shares_of

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MAX_BANDS = 3  # more than these blur into one
_INCHES_FOR_ONE_LINE = 2.8  # lower axes get their vertical label in two lines
# These follow the user's own colours, of which matplotlib has ten by default.
_MORE_COLOURS = (
    *("black", "gold", "navy", "lime", "magenta"),
    *("darkred", "teal", "tan", "darkgreen", "lightskyblue"),
)
_MORE_COLOURS_ON_DARK = ("white", "lime", "magenta", "red", "cyan", "tan", "royalblue")
# Dashes and markers tell the lines apart in grey, and where they lie on top of each other.
_DASHES, _MARKERS = ("-", "--", ":", "-."), "os^Dvx+p<>*hd"


class _Style(NamedTuple):
    """What sets one rule's curve apart."""

    colour: str
    dashes: str
    marker: str
    shift: float  # to the right of each place


def plot_agreement(
    frame: "pandas.DataFrame", rule: str = "msav", *, by: str = "size", ax: "Axes | None" = None
) -> "Figure":
    """Plot the share of cases in which each other rule's committee also wins under `rule`.

    If the study lists ties, a point is the ``mean`` of `agreement`, in a band or a bar from
    ``low`` to ``high``. That is the range of tie-breaking, and no confidence interval. Otherwise
    the first of any tied committees is judged. A rule's shares leave out the cases in which it
    failed. The legend says how many remain, and names any rule that has no result at all.

    Parameters
    ----------
    frame : pandas.DataFrame
        What `study` returned, best with `ties`.
    rule : str
        The rule to agree with: any of the frame, or "av", "sav", "csav" or "msav".
    by : str
        The column for the horizontal axis. It may hold numbers or categories. If the frame has
        variable sizes, ``"size"`` goes by the column ``sizes``.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure, which has a strip below for the numbers of cases
        if they differ among the points.

    Returns
    -------
    matplotlib.figure.Figure
        The figure that holds the plot.

    Warns
    -----
    UserWarning
        Once, if any case is left out or any tie is not listed in full.
    """
    shares = shares_of(frame, rule, by)
    styles = _styles(shares)
    figure = new_figure(WIDTH, 3.9) if ax is None else figure_of(ax)
    if ax is not None:
        axes = lowest = ax
    elif len(shares.counts) == 1:
        axes = lowest = figure.add_subplot()
    else:
        axes, lowest = figure.subplots(2, sharex=True, height_ratios=[6, 1])
        _plot_cases(lowest, shares, styles)

    keys = []
    for curve, style in zip(shares.curves, styles, strict=True):
        if curve.cases.any():  # the note names the others
            keys.append(_plot_curve(axes, shares, curve, style))
    _label_shares(axes, rule, has_ties=shares.has_ties)
    _label_places(lowest, shares, by)
    if _stand_side_by_side(shares):
        _separate_places(axes, shares)
    add_legend(axes, keys, _note(shares))
    return figure


def _has_bands(shares: Shares) -> bool:
    """Tell whether the ranges are drawn as bands along the lines, and not as bars."""
    is_line = not shares.categories and len(shares.places) > 1
    return shares.has_ties and is_line and len(shares.curves) <= _MAX_BANDS


def _stand_side_by_side(shares: Shares) -> bool:
    """Tell whether the rules are moved apart at each place, so that no bar or point is hidden."""
    return bool(shares.categories) or (shares.has_ties and not _has_bands(shares))


def _styles(shares: Shares) -> list[_Style]:
    """Return a style for each curve. A rule without results has one too, so that panels match."""
    from matplotlib import rcParams
    from matplotlib.colors import to_hex, to_rgb

    own_colours = rcParams["axes.prop_cycle"].by_key().get("color", [])
    is_dark = max(to_rgb(ink())) > 0.7  # the text is light
    more_colours = _MORE_COLOURS_ON_DARK if is_dark else _MORE_COLOURS
    colours = dict.fromkeys(map(to_hex, [*own_colours, *more_colours]))
    number = len(shares.curves)
    spread = 0.75 * shares.step if _stand_side_by_side(shares) else 0
    shifts = [spread * ((order + 0.5) / number - 0.5) for order in range(number)]
    return list(map(_Style, cycle(colours), cycle(_DASHES), cycle(_MARKERS), shifts))


def _plot_curve(axes: "Axes", shares: Shares, curve: Curve, style: _Style) -> Key:
    """Draw a rule's figures, and return its key, which says so if the rule lacks some cases."""
    is_crowded = len(shares.curves) > _MAX_BANDS
    (line,) = axes.plot(
        shares.places + style.shift,
        curve.mean,
        color=style.colour,
        linestyle="" if shares.categories else style.dashes,
        linewidth=0.7 if is_crowded else 1.3,
        marker=style.marker,
        markersize=3.5 if is_crowded else 5,
        markeredgecolor=style.colour,
        markerfacecolor="none",
    )
    if shares.has_ties:
        _plot_range(axes, shares, curve, style)
    if (cases := curve.cases.sum()) < shares.all_cases:
        return Key(line, f"{curve.name} ({cases:,} of {shares.all_cases:,} cases)")
    return Key(line, curve.name)


def _plot_range(axes: "Axes", shares: Shares, curve: Curve, style: _Style) -> None:
    """Draw what tie-breaking leaves open: a band along the line, or a bar at each point."""
    x, has_bar = shares.places + style.shift, curve.cases > 0
    if _has_bands(shares):
        axes.fill_between(x, curve.low, curve.high, color=style.colour, alpha=0.18, linewidth=0)
        padded = np.pad(has_bar, 1)
        has_bar = has_bar & ~padded[:-2] & ~padded[2:]  # a band cannot show a point between gaps
    width = 4 if len(shares.curves) <= _MAX_BANDS else 1.8
    low, high = curve.low[has_bar], curve.high[has_bar]
    axes.vlines(x[has_bar], low, high, style.colour, alpha=0.4, linewidth=width)


def _plot_cases(axes: "Axes", shares: Shares, styles: list[_Style]) -> None:
    """Draw a bar for the cases at each place, and a rule's marker where that rule has fewer."""
    most = np.max([curve.cases for curve in shares.curves], axis=0)
    axes.bar(shares.places, most, 0.75 * shares.step, color="0.5", alpha=0.3, linewidth=0)
    for curve, style in zip(shares.curves, styles, strict=True):
        if curve.cases.any() and (has_fewer := curve.cases < most).any():
            axes.plot(
                shares.places[has_fewer] + style.shift,
                curve.cases[has_fewer],
                color=style.colour,
                linestyle="",
                marker=style.marker,
                markersize=4,
                markeredgecolor=style.colour,
                markerfacecolor="none",
                clip_on=False,
            )
    axes.set(ylabel="cases", yticks=[0, most.max()], ylim=(0, 1.1 * most.max()))


def _label_shares(axes: "Axes", rule: str, *, has_ties: bool) -> None:
    from matplotlib import ticker

    name = rule.upper() if rule in REPORTED else labels_of([rule])[0]
    subject = "committee" if has_ties else "first committee"
    space = " " if axes.bbox.height / axes.figure.dpi > _INCHES_FOR_ONE_LINE else "\n"
    axes.set_ylabel(f"{subject} wins{space}under {name}", **AS_TEXT)
    axes.set_ylim(-0.03, 1.03)
    axes.yaxis.set_major_formatter(ticker.PercentFormatter(1))
    add_grid(axes, "y")


def _label_places(axes: "Axes", shares: Shares, by: str) -> None:
    from matplotlib import ticker

    axes.set_xlabel("committee size" if by == "size" else labels_of([by])[0], **AS_TEXT)
    # All places stay in view, even one at which no rule has a result.
    axes.update_datalim([(place, 0) for place in shares.places], updatey=False)
    axes.autoscale(axis="x")
    if shares.categories:
        axes.set_xticks(shares.places, shares.categories, **AS_TEXT)
        names = axes.get_xticklabels()
        if max(name.get_window_extent().width for name in names) * len(names) > axes.bbox.width:
            for name in names:
                name.set(rotation=35, horizontalalignment="right", rotation_mode="anchor")
    elif _stand_side_by_side(shares):
        # A tick between two places would give shifted points a value.
        axes.set_xticks(_spaced(shares.places.tolist()))
    elif all(place.is_integer() for place in shares.places):
        axes.xaxis.set_major_locator(ticker.MaxNLocator("auto", integer=True, min_n_ticks=1))


def _spaced(places: list[float]) -> list[float]:
    """Return those of the places that lie far enough apart for their labels."""
    least_gap = (places[-1] - places[0]) / 9.5
    kept = [places[0]]
    for place in places[1:]:
        if place - kept[-1] >= least_gap:
            kept.append(place)
    return kept


def _separate_places(axes: "Axes", shares: Shares) -> None:
    """Shade the room of each place, to show which points belong together."""
    half = 0.44 * shares.step
    for place in shares.places:
        axes.axvspan(place - half, place + half, color="0.5", alpha=0.08, linewidth=0, zorder=0)


def _note(shares: Shares) -> str:
    """Say how many cases a point stands for, what its band or bar means, and what is left out."""
    meaning = f"{cases_text(shares.counts)} per point"
    if shares.has_ties:
        meaning += f"; {'bands' if _has_bands(shares) else 'bars'}: range of tie-breaking"
    lines = [meaning]
    if shares.has_ties and shares.is_truncated:
        lines.append("some ties are not listed in full")
    if failed := [curve.name for curve in shares.curves if not curve.cases.any()]:
        lines += textwrap.wrap(f"no result for {', '.join(failed)}", 50, break_on_hyphens=False)
    return "\n".join(lines)
