"""MSAV's committees that give every voter all they can get: fact 5 of the rules page."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import accumulate

from sav_plugins.engine.cuts import Cut
from sav_plugins.engine.tally import Tally


def perfect_cuts(tally: Tally, av_cuts: Iterable[Cut]) -> Iterator[Cut]:
    """Yield those of AV's cuts that reach MSAV's highest possible score, with that score.

    MSAV scores at most Σ weight, and does so where every voter has min(|A|, k) members. No
    committee of size k has a higher AV score than such a one, Σ weight * min(|A|, k). So AV's
    one ranking finds them all, where MSAV's own would have to be made anew for each size.
    """
    approvals = tally.table.row_sums()
    weights = [total // length for total, length in zip(approvals, tally.lengths, strict=True)]
    approvals_up_to, weight_up_to = [0, *accumulate(approvals)], [0, *accumulate(weights)]
    weight = weight_up_to[-1]
    best = Fraction(weight, tally.scale)
    for cut in av_cuts:
        short = bisect_right(tally.lengths, cut.size)
        most = approvals_up_to[short] + cut.size * (weight - weight_up_to[short])
        if cut.score == Fraction(most, tally.scale):
            yield cut._replace(score=best)
