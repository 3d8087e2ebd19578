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
        Bars below the lines give the number of elections at each size. Where a rule's committees
        tie, its first committee is judged.
    """
    from matplotlib import pyplot, ticker

    check_rule(rule)
    wins = f"wins_{rule}"
    if not {"size", "rule", wins} <= set(getattr(frame, "columns", ())):
        raise TypeError(f"expected the result of study(): a frame with size, rule and {wins}")
    others = frame[frame["rule"] != rule].dropna(subset=[wins]).astype({wins: float})
    if others.empty:
        raise ValueError(f"the frame has no committee of another rule than {rule} to compare")

    figure, (axes, below) = pyplot.subplots(
        2, sharex=True, height_ratios=[5, 1], layout="constrained", figsize=(8, 5.5)
    )
    by_rule = others.groupby("rule", sort=False)
    step = min(1, 3 / len(by_rule))
    # Each line is thinner and darker than the one before, so that none hides another.
    for order, (marker, (_, rows)) in enumerate(zip(cycle("osD^v<>"), by_rule, strict=False)):
        shares, above = rows.groupby("size")[wins].mean(), len(by_rule) - 1 - order
        style = {"linewidth": 1.2 + 2.2 * step * above, "markersize": 5 + 4 * step * above}
        axes.plot(list(shares.index), list(shares), marker=marker, mfc="none", **style)
        axes.lines[-1].set_alpha(1 - 0.9 * above / (len(by_rule) + 0.5))
    axes.set(ylabel="share of elections", ylim=(-0.05, 1.05))
    axes.set_title(f"How often a rule's committee also wins under {rule.upper()}")
    axes.yaxis.set_major_formatter(ticker.PercentFormatter(1))
    axes.grid(alpha=0.3)

    # A rule has one row for each election that it was tried on.
    counts = frame.groupby(["size", "rule"]).size().groupby("size").max()
    bars = below.bar(list(counts.index), list(counts), color="0.75")
    if len(counts) <= 20:
        below.bar_label(bars, [f"{count:,}" for count in counts], fontsize=7)
    below.set(xlabel="committee size", ylabel="elections", ylim=(0, 1.35 * counts.max()))
    for axis, ticks in (below.xaxis, 15), (below.yaxis, 2):
        axis.set_major_locator(ticker.MaxNLocator(ticks, integer=True, min_n_ticks=1))
    below.margins(x=0.01)
    caption = "Where a rule's committees tie, its first committee is judged."
    if len(others) < counts.sum() * len(by_rule):
        caption += " A rule's share leaves out its failures."
    figure.supxlabel(caption, fontsize=9)
    # The names are set afterwards, or one that starts with "_" would be dropped.
    legend = figure.legend(
        axes.lines, ["rule"] * len(axes.lines), loc="outside right center", frameon=False
    )
    for text, name in zip(legend.get_texts(), others["rule"].unique(), strict=True):
        text.set(text=shortened(printable(str(name))), parse_math=False, usetex=False)
    return figure
