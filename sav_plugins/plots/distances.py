"""A picture of a study: how far apart the rules' committees are."""

import math
from numbers import Real
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sav_plugins.plots.canvas import (
    AS_TEXT,
    WIDTH,
    cases_text,
    draw_cells,
    figure_of,
    ink,
    labels_of,
    new_figure,
)
from sav_plugins.studies import Cases, agreement_table, warn_of_gaps

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.image import AxesImage

_MARK = "#e69f00"  # stands out from every shade of blue


class _Distances(NamedTuple):
    """What the heat map shows. Each table has a row and a column for each rule."""

    names: list[str]
    means: NDArray[np.float64]  # NaN where the two rules have no case in common
    cases: NDArray[np.int64]
    all_cases: int
    has_ties: bool
    is_truncated: bool
    has_variable_sizes: bool

    @property
    def is_partial(self) -> NDArray[np.bool_]:
        """Whether each cell has a mean, but of only some of the cases."""
        return (self.cases > 0) & (self.cases < self.all_cases)


def plot_distances(
    frame: "pandas.DataFrame", *, vmax: float | None = None, ax: "Axes | None" = None
) -> "Figure":
    """Plot how far apart each two rules' committees are, as a heat map.

    A cell says how many members of the row's committee are not in the nearest winner of the
    column's rule, on average. This is the ``mean`` ``distance`` of `agreement`. A cell has a
    marked corner if it leaves out some cases, and a cross if it has none. The numbers are left out
    if the cells are too small for them.

    Parameters
    ----------
    frame : pandas.DataFrame
        What `study` returned, best with `ties`.
    vmax : float, optional
        The distance that gets the darkest colour; by default the greatest. Give two heat maps the
        same value, and they have the same scale.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.figure.Figure
        The figure that holds the plot.

    Warns
    -----
    UserWarning
        As `summarize` does.
    """
    if vmax is not None and not (isinstance(vmax, Real) and 0 < float(vmax) < math.inf):
        raise ValueError(f"vmax is {vmax!r}; give a distance above 0, or omit it")
    distances = _distances(frame)
    side = max(WIDTH, 1.5 + 0.4 * len(distances.names))  # room for "0.00" in each cell
    figure = new_figure(side, side) if ax is None else figure_of(ax)
    axes = figure.add_subplot() if ax is None else ax

    greatest = float(np.nanmax(distances.means))
    darkest = float(vmax or greatest or 1)
    image = draw_cells(axes, distances.means, "Blues", darkest)
    _write_means(axes, distances, darkest)
    _mark_gaps(axes, distances)
    _name_rules(axes, distances)
    _add_scale(axes, image, _note(distances), is_exceeded=greatest > darkest)
    return figure


def _distances(frame: "pandas.DataFrame") -> _Distances:
    """Return the figures of `agreement` for each pair of rules, and warn of what they lack."""
    cases = Cases(frame, None)
    rows = agreement_table(cases, cases.rules).query("measure == 'distance'")
    if not rows["cases"].any():
        raise ValueError("the frame has no committee to compare")
    warn_of_gaps(cases, ())

    def table(figure: str) -> "pandas.DataFrame":
        pairs = rows.pivot(index="rule", columns="other", values=figure)
        return pairs.reindex(index=cases.rules, columns=cases.rules)

    return _Distances(
        names=labels_of(cases.rules),
        means=table("mean").to_numpy(np.float64),
        cases=table("cases").fillna(0).to_numpy(np.int64),
        all_cases=cases.results["case"].nunique(),
        has_ties=cases.has_ties,
        is_truncated=bool(rows["truncated"].any()),
        has_variable_sizes=cases.has_variable_sizes,
    )


def _write_means(axes: "Axes", distances: _Distances, darkest: float) -> None:
    """Write each mean in its cell, in white where the cell is dark."""
    from sav_plugins.plots.fitting import fit_cell_texts

    texts = []
    for row, column in np.argwhere(distances.cases > 0):
        mean = distances.means[row, column]
        text = "<.01" if 0 < mean < 0.005 else f"{mean:.2f}"  # "0.00" says that they never differ
        colour = "white" if mean > 0.6 * darkest else "black"
        texts.append(
            axes.text(column, row, text, ha="center", va="center", color=colour, **AS_TEXT)
        )
        texts[-1].set_in_layout(False)
    fit_cell_texts(axes, texts)


def _mark_gaps(axes: "Axes", distances: _Distances) -> None:
    """Cross out each cell without a case, and mark a corner of each that has only some."""
    rows, columns = np.nonzero(distances.cases == 0)
    axes.scatter(columns, rows, s=25, color=ink(), alpha=0.6, marker="x", linewidths=0.8)
    for row, column in np.argwhere(distances.is_partial):
        right, top = column + 0.5, row - 0.5
        axes.fill([right - 0.3, right, right], [top, top, top + 0.3], color=_MARK, linewidth=0)


def _name_rules(axes: "Axes", distances: _Distances) -> None:
    names, places = distances.names, range(len(distances.names))
    size = "small" if len(names) <= 8 else "x-small"
    axes.set_xticks(
        places, names, size=size, rotation=45, ha="right", rotation_mode="anchor", **AS_TEXT
    )
    axes.set_yticks(places, names, size=size, **AS_TEXT)
    axes.set_ylabel("members elected by")
    axes.set_xlabel("but not by (nearest winner)" if distances.has_ties else "but not by")


def _note(distances: _Distances) -> str:
    """Say what the means are taken over, and what the marks stand for."""
    lines = [f"mean distance in {cases_text([distances.all_cases])}"]
    if not distances.has_ties:
        lines.append("of tied committees, only the first")
    elif distances.is_truncated:
        lines.append("some ties are not listed in full")
    if distances.has_variable_sizes:
        lines.append('sizes vary, so 0 means "contained in a winner"')
    marks = []
    if distances.is_partial.any():
        marks.append(f"marked corner: only {cases_text(distances.cases[distances.is_partial])}")
    if not distances.cases.all():
        marks.append("\N{MULTIPLICATION SIGN}: no result")
    return "\n".join([*lines, "; ".join(marks)]).strip()


def _add_scale(axes: "Axes", image: "AxesImage", note: str, *, is_exceeded: bool) -> None:
    """Put the colour bar above the map, where it takes no width from the cells."""
    from matplotlib.transforms import BboxTransformTo, ScaledTranslation, blended_transform_factory

    top = ScaledTranslation(0, 1, BboxTransformTo(axes.bbox))
    # Across as a share of the map's width, and upwards in inches from its top.
    place = blended_transform_factory(axes.transAxes, axes.figure.dpi_scale_trans + top)
    bar = axes.figure.colorbar(
        image,
        cax=axes.inset_axes((0, 0.06, 1, 0.07), transform=place),
        orientation="horizontal",
        ticklocation="top",
        extend="max" if is_exceeded else "neither",
    )
    bar.ax.tick_params(labelsize="x-small", length=2, pad=1)
    bar.set_label(note, size="x-small")
