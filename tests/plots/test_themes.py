"""Each plot under the themes that users set. The pictures are read back as pixels."""

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_rgb

from sav_plugins import plot_agreement, plot_distances, plot_sweep, study, sweep

SPLIT = 3 * [{"a", "b"}] + 2 * [{"c"}]


@pytest.fixture(autouse=True, params=["seaborn", "ggplot", "dark_background", "classic"])
def theme(request):
    with matplotlib.rc_context():
        if request.param == "seaborn":
            pytest.importorskip("seaborn").set_theme()
        else:
            pyplot.style.use(request.param)
        yield


def colours_in_each_cell(axes):
    """Count the colours in each cell, but for its edges and its text."""
    for text in list(axes.texts):
        text.set_alpha(0)
    axes.figure.canvas.draw()
    pixels = np.asarray(axes.figure.canvas.buffer_rgba())[::-1]
    for row, column in np.ndindex(axes.images[0].get_array().shape):
        corners = axes.transData.transform([(column - 0.3, row + 0.3), (column + 0.3, row - 0.3)])
        (left, low), (right, high) = corners.astype(int)
        yield len(np.unique(pixels[low:high, left:right].reshape(-1, 4), axis=0))


def contrast(line):
    return max(abs(np.subtract(to_rgb(line.get_color()), line.axes.get_facecolor()[:3])))


@pytest.mark.parametrize("has_own_axes", [False, True])
def test_the_cells_are_plain_and_fill_the_axes(has_own_axes):
    frame = study([SPLIT], 2, ["av", "msav", "sav"], ties=9)
    left, right = pyplot.subplots(1, 2)[1] if has_own_axes else (None, None)
    distances, members = plot_distances(frame, ax=left), plot_sweep(sweep("msav", SPLIT), ax=right)
    for axes in left or distances.axes[0], right or members.axes[1]:
        assert list(colours_in_each_cell(axes)) == 9 * [1]
        assert (axes.get_xlim(), axes.get_ylim()) == ((-0.5, 2.5), (2.5, -0.5))


def test_every_line_shows_on_the_background():
    (scores,) = plot_sweep(sweep("msav", SPLIT)).axes[0].lines
    assert contrast(scores) > 0.7
    frame = study([SPLIT], [1, 2], [(str(number), "av") for number in range(13)], ties=9)
    lines = plot_agreement(frame).axes[0].lines
    ours = lines[
        len(matplotlib.rcParams["axes.prop_cycle"]) :
    ]  # the first colours are the theme's
    assert min(map(contrast, ours)) > 0.5
    assert all(to_rgb(each.get_markeredgecolor()) == to_rgb(each.get_color()) for each in lines)
