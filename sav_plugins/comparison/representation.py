"""Coverage, JR and EJR+ of many committees at once, all exact.

A quota is the total weight divided by the seats. EJR+ fails at n if voters who weigh n quotas
approve a common outsider, and each of them approves fewer than n members. JR is the case n = 1.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sav_adapters import Arrays, Incidence
from sav_plugins.compared_rules import Members
from sav_plugins.engine import INT64_END, Ratio, sum_by_group, with_whole_weights

# The most cells in one table of committees by approvals. It bounds the memory.
_MAX_CELLS = 2**20


class Seated(NamedTuple):
    """A committee, and the seats that it was elected for. It may leave some of them empty."""

    members: Members
    seats: int

    @classmethod
    def among(cls, sizes: range, members: Members) -> "Seated":
        """Seat a committee at the smallest of the sizes that holds it, or else at its own."""
        position = bisect_left(sizes, len(members))
        return cls(members, sizes[position] if position < len(sizes) else len(members))


class Representation(NamedTuple):
    """The share of the weight that approves a member, and whether JR and EJR+ hold."""

    covered: Ratio
    jr: bool
    ejr_plus: bool


class Electorate:
    """An election's voters as arrays, with whole weights.

    `approvals` has the whole weight that approves each candidate.
    """

    def __init__(self, incidence: Incidence, approvals: Sequence[int]) -> None:
        (lengths, columns, weights), _, self._bound = with_whole_weights(incidence)
        self._num_cand = len(incidence.candidates)
        dtype = np.int64 if self._bound < INT64_END else object
        self._total = int(weights.sum(dtype=dtype))
        # An empty ballot counts towards the quota, and for nothing else.
        not_empty = lengths.nonzero()
        self._ballots = Arrays(lengths[not_empty], columns, weights[not_empty])
        self._weights = self._ballots.weights.astype(dtype, copy=False)
        self._starts = self._ballots.lengths.cumsum() - self._ballots.lengths
        self._approvals = np.array(approvals, dtype)

    def representations(self, committees: Sequence[Seated]) -> Iterator[Representation]:
        """Yield how well each committee represents the voters."""
        step = _MAX_CELLS // (len(self._ballots.columns) + self._num_cand) + 1
        for first in range(0, len(committees), step):
            yield from self._of_block(committees[first : first + step])

    def _of_block(self, committees: Sequence[Seated]) -> Iterator[Representation]:
        columns, total, num_cand = self._ballots.columns, self._total, self._num_cand
        # A row for each committee: whom it elects, and how many members each voter approves.
        elected = np.zeros((len(committees), num_cand), bool)
        cells = [row * num_cand + c for row, each in enumerate(committees) for c in each.members]
        elected.put(cells, True)
        hits = np.add.reduceat(elected.take(columns, axis=1), self._starts, 1, np.int32)
        covered = (hits > 0).dot(self._weights).tolist() if len(columns) else [0] * len(committees)
        best_outsider = (~elected * self._approvals).max(axis=1).tolist()

        for row, (_, seats) in enumerate(committees):
            # Two bounds spare most committees the search. A group that complains weighs no more
            # than the most approved outsider's voters, and at n = 1 no more than the uncovered.
            most_quotas = best_outsider[row] * seats // total
            few_uncovered = (total - covered[row]) * seats < total
            if most_quotas == 0 or (most_quotas == 1 and few_uncovered):
                fails_at = None
            else:
                fails_at = self._first_failure(elected[row], hits[row], seats, most_quotas)
            share = Ratio(covered[row], total)
            yield Representation(share, jr=fails_at != 1, ejr_plus=fails_at is None)

    def _first_failure(
        self, elected: NDArray[np.bool_], hits: NDArray[np.int32], seats: int, most_quotas: int
    ) -> int | None:
        """Return the least n at which a committee fails EJR+, or None if it provides it."""
        # A voter with h members joins the group at n = h + 1, so only these n can be the first.
        joins_at = hits.astype(np.int64) + 1
        levels, table = sum_by_group(joins_at, self._ballots, self._num_cand, self._bound)
        support = np.zeros_like(self._approvals)  # for each candidate, within the group so far
        for row, n in enumerate(levels[: bisect_right(levels, most_quotas)]):
            support = support + table.total(slice(row, row + 1))
            if int(support[~elected].max()) * seats >= n * self._total:
                return n
        return None
