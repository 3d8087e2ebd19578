"""How many committees tie. The counts can have thousands of digits, so binomials are spared."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from sav_plugins.engine.cuts import Cut


def count_ways(cuts: Sequence[Cut]) -> int:
    """Count the committees of all these cuts."""
    if len(cuts) == 1:
        return cuts[0].ways
    seats_by_tie = defaultdict(set)
    for cut in cuts:
        seats_by_tie[cut.above, cut.reach].add(cut.size - cut.above)
    return sum(_subsets(end - start, seats) for (start, end), seats in seats_by_tie.items())


def each_ways(cuts: Sequence[Cut]) -> Iterator[int]:
    """Count each cut's committees, from the count before where it fills one seat more."""
    before, ways = None, 0
    for cut in cuts:
        pool, seats = cut.reach - cut.above, cut.size - cut.above
        ways = ways * (pool - seats + 1) // seats if before == (pool, seats - 1) else cut.ways
        before = pool, seats
        yield ways


def _subsets(pool: int, sizes: set[int]) -> int:
    """Count the subsets of `pool` things whose size is in `sizes`."""
    if 2 * len(sizes) > pool:  # fewer terms, and only one when any size is allowed
        return (1 << pool) - sum(math.comb(pool, j) for j in range(pool + 1) if j not in sizes)
    return sum(math.comb(pool, j) for j in sizes)
