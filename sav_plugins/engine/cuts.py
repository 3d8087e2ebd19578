"""The best committees of each size: the ranking of the candidates, cut after that many."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from sav_plugins.engine.scores import Scores


class Cut(NamedTuple):
    """All best committees of one size, without listing them.

    `ranking` holds candidates' positions, best first and then in tie order. The first `above`
    beat the cut-off score, and those from there up to `reach` tie on it.
    """

    size: int
    score: Fraction
    ranking: list[int]
    above: int
    reach: int

    @property
    def certain(self) -> list[int]:
        """The candidates in every one of the committees."""
        return self.ranking[: self.size if self.size == self.reach else self.above]

    @property
    def possible(self) -> list[int]:
        """The candidates in at least one."""
        return self.ranking[: self.reach]


def cuts_of(scores: Scores) -> Iterator[Cut]:
    """Rank the candidates once, and cut the ranking at each size that the scores hold for."""
    numerators = scores.numerators

    def rank(candidate: int) -> int:
        return -numerators[candidate]

    # The sort is stable, also in reverse, which leaves equal scores in tie order.
    ranking = sorted(range(len(numerators)), key=numerators.__getitem__, reverse=True)
    del ranking[bisect_right(ranking, rank(ranking[scores.sizes[-1] - 1]), key=rank) :]
    totals = list(accumulate(map(numerators.__getitem__, ranking)))
    for size in scores.sizes:
        cutoff = rank(ranking[size - 1])
        above = bisect_left(ranking, cutoff, key=rank)
        reach = bisect_right(ranking, cutoff, key=rank)
        yield Cut(size, scores.value(totals[size - 1], size), ranking, above, reach)
