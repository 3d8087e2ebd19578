"""The best committees of each size: the ranking of the candidates, cut after that many."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import accumulate, combinations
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
    def ways(self) -> int:
        """How many committees there are."""
        return math.comb(self.reach - self.above, self.size - self.above)

    @property
    def certain(self) -> list[int]:
        """The candidates in every one of the committees."""
        return self.ranking[: self.size if self.size == self.reach else self.above]

    @property
    def possible(self) -> list[int]:
        """The candidates in at least one."""
        return self.ranking[: self.reach]

    def committees(self) -> Iterator[list[int]]:
        """Build the committees one by one, in tie order."""
        elected, tied = self.ranking[: self.above], self.ranking[self.above : self.reach]
        return ([*elected, *chosen] for chosen in combinations(tied, self.size - self.above))


# Picks some of the scores' sizes. At index k, the list has the numerator of size k's best score.
SizeFilter = Callable[[Scores, list[int]], Iterable[int]]


def cuts_of(
    scores: Scores, include: Iterable[int], only: SizeFilter | None = None
) -> Iterator[Cut]:
    """Rank the candidates once, and cut the ranking at each size that the scores hold for.

    Those in `include` rank above all others, whatever they score. `only` picks the sizes by their
    numerators, which makes an election at any size twice as fast as cutting at all of them.
    """
    handicaps: list[float] = [-numerator for numerator in scores.numerators]
    for candidate in include:
        handicaps[candidate] = -math.inf
    rank = handicaps.__getitem__
    ranking = sorted(range(len(handicaps)), key=rank)  # stable, so equal scores stay in tie order
    del ranking[bisect_right(ranking, rank(ranking[scores.sizes[-1] - 1]), key=rank) :]
    totals = list(accumulate(map(scores.numerators.__getitem__, ranking), initial=0))
    for size in only(scores, totals) if only else scores.sizes:
        cutoff = rank(ranking[size - 1])
        above = bisect_left(ranking, cutoff, key=rank)
        reach = bisect_right(ranking, cutoff, key=rank)
        yield Cut(size, scores.value(totals[size], size), ranking, above, reach)


def best_sizes(scores: Scores, totals: list[int]) -> list[int]:
    """Return the sizes at which one ranking reaches its highest score. This is a `SizeFilter`."""
    sizes = scores.sizes
    if not scores.per_seat:  # a further member never lowers the total
        return [size for size in sizes if totals[size] == totals[sizes[-1]]]
    best = sizes[0]
    for size in sizes:  # compares totals[size] / size, without making fractions
        if totals[size] * best > totals[best] * size:
            best = size
    return [size for size in sizes if totals[size] * best == totals[best] * size]


def each_ways(cuts: Iterable[Cut]) -> Iterator[int]:
    """Count each cut's committees. Where it fills one seat more, the count before gives it.

    That spares a binomial of thousands of digits for each size, when many sizes tie.
    """
    before, ways = None, 0
    for cut in cuts:
        pool, seats = cut.reach - cut.above, cut.size - cut.above
        ways = ways * (pool - seats + 1) // seats if before == (pool, seats - 1) else cut.ways
        before = pool, seats
        yield ways


def best_cuts(cuts: Iterator[Cut]) -> tuple[Cut, ...]:
    """Keep the cuts with the highest score, and let go of the others' rankings at once."""
    best = [next(cuts)]
    for cut in cuts:
        if cut.score > best[0].score:
            best = [cut]
        elif cut.score == best[0].score:
            best.append(cut)
    return tuple(best)
