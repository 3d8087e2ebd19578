"""A picture of a study: how often the other rules agree with one of ours."""

from itertools import cycle
from typing import TYPE_CHECKING, Any

from sav_plugins.engine import check_rule
from sav_plugins.text import printable, shortened

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_agreement(frame: Any, rule: str = "msav") -> "Figure":
    """Plot by size the share of elections in which each other rule's committee wins under `rule`.

    Parameters
    ----------
    frame : pandas.DataFrame
        What `study` returned. Rows that failed are left out of the shares.
    rule : {"av", "sav", "csav", "msav"}
        The rule to agree with. The study need not have run it.

    Returns
    -------
    matplotlib.figure.Figure
    """
    from matplotlib import pyplot, ticker

    check_rule(rule)
    wins = f"wins_{rule}"
    if not {"size", "rule", wins} <= set(getattr(frame, "columns", ())):
        raise TypeError(f"expected the result of study(): a frame with size, rule and {wins}")
    others = frame[frame["rule"] != rule].dropna(subset=[wins]).astype({wins: float})
    if others.empty:
        raise ValueError(f"the frame has no committee of another rule than {rule} to compare")

    figure, axes = pyplot.subplots(layout="constrained", figsize=(8, 4.5))
    # Hollow markers of different shapes, since rules often coincide.
    for marker, (_, rows) in zip(
        cycle("osD^v<>"), others.groupby("rule", sort=False), strict=False
    ):
        shares = rows.groupby("size")[wins].mean()
        axes.plot(list(shares.index), list(shares), marker=marker, markerfacecolor="none")
    axes.set(xlabel="committee size", ylabel="share of elections", ylim=(-0.03, 1.03))
    axes.set_title(f"How often a rule's committee also wins under {rule.upper()}")
    axes.xaxis.set_major_locator(ticker.MaxNLocator(integer=True, min_n_ticks=1))
    axes.yaxis.set_major_formatter(ticker.PercentFormatter(1))
    axes.grid(alpha=0.3)
    # The names are set afterwards, or one that starts with "_" would be dropped.
    legend = figure.legend(
        axes.lines, ["rule"] * len(axes.lines), loc="outside right center", frameon=False
    )
    for text, name in zip(legend.get_texts(), others["rule"].unique(), strict=True):
        text.set(text=shortened(printable(str(name))), parse_math=False, usetex=False)
    return figure
