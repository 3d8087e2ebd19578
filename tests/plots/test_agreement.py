import io

import pandas as pd
import pytest
from matplotlib import pyplot

from sav_plugins import plot_agreement, study

# With two seats AV elects a and b, which wins under MSAV only in the second election.
ELECTIONS = [3 * [{"a", "b"}] + 2 * [{"c"}], [{"a", "b"}, {"a"}]]


def test_shares_by_size_leave_out_failures():
    def needs_c(profile, size):
        return ["c", "a"][:size]

    frame = study([*ELECTIONS, []], [2, 1], ["av", "msav", ("_$x_$", needs_c)])
    for each in frame, pd.read_csv(io.StringIO(frame.to_csv())):
        figure = plot_agreement(each)
        figure.savefig(io.BytesIO(), dpi=30)
        lines = [line.get_xydata().tolist() for line in figure.axes[0].lines]
        assert lines == [[[1, 1], [2, 0.5]], [[1, 0], [2, 1]]]
        assert [text.get_text() for text in figure.axes[0].get_legend().get_texts()] == [
            "av",
            "_$x_$",
        ]
    assert plot_agreement(frame, "av").axes[0].lines[0].get_ydata().tolist() == [1, 0.5]


@pytest.mark.filterwarnings("ignore:.*left out")
def test_the_plot_counts_the_elections_and_hides_no_line():
    figure = plot_agreement(study(ELECTIONS, [1, 2, 3], ["av", "csav"]))
    (av, csav), bars = figure.axes[0].lines, figure.axes[1].patches
    assert [bar.get_height() for bar in bars] == [2, 2, 1]
    assert av.get_xydata().tolist() == csav.get_xydata().tolist()
    assert (av.get_linewidth(), av.get_linestyle() != csav.get_linestyle()) == (
        csav.get_linewidth(),
        True,
    )
    assert ("first committee" in figure.axes[0].get_ylabel(), figure.texts) == (True, [])


def test_any_rule_by_any_column_with_a_band_on_the_users_axes():
    even = [{0, 1}, {0, 1}, {2}, {2}]
    frame = study([even, ELECTIONS[1]], 2, ["av", "cc"], ties=9)
    frame = frame.assign(phi=frame["election"] / 2, name=frame["election"].map({0: "$a", 1: "b"}))
    figure, (left, right) = pyplot.subplots(1, 2)
    assert plot_agreement(frame, "cc", by="phi", ax=left) is figure
    assert left.lines[0].get_xydata().tolist() == [[0, pytest.approx(2 / 3)], [0.5, 1]]
    corners = {*map(tuple, left.collections[0].get_paths()[0].vertices.tolist())}
    assert corners == {(0, 0), (0, 1), (0.5, 1)}
    plot_agreement(frame, "cc", by="name", ax=right).savefig(io.BytesIO(), dpi=30)
    assert ([each.get_text() for each in right.get_xticklabels()], len(figure.axes)) == (
        ["$a", "b"],
        2,
    )


def test_bad_input():
    frame = study(ELECTIONS, 1, ["msav"])
    with pytest.raises(ValueError, match="no committee of another rule"):
        plot_agreement(frame)
    with pytest.raises(ValueError, match="unknown rule 'pav'"):
        plot_agreement(frame, "pav")
    with pytest.raises(TypeError, match="result of study"):
        plot_agreement(ELECTIONS)
    with pytest.raises(ValueError, match="by names 'phi'"):
        plot_agreement(frame, by="phi")
    with pytest.raises(TypeError, match="one matplotlib Axes"):
        plot_agreement(frame, "av", ax=pyplot.figure())
