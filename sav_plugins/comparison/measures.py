"""The measures of a committee, all exact: its scores, coverage, JR and EJR+."""

from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from sav_adapters import Arrays, Incidence
from sav_plugins.compared_rules import Election, Entry
from sav_plugins.comparison.rows import ComparisonRow
from sav_plugins.engine import Size, sum_by_group, with_whole_weights
from sav_plugins.workers import Workers, reason_for


class Judge:
    """Runs entries, and measures each different committee once."""

    def __init__(self, election: Election, workers: Workers) -> None:
        self._election, self._workers = election, workers
        self._electorate = Electorate(election.incidence, election.scorer.approvals())
        self._measured: dict[tuple[tuple[int, ...], int], dict[str, Any]] = {}

    def row(self, entry: Entry, size: Size) -> tuple[ComparisonRow, tuple[int, ...]]:
        """Return an entry's row, and the positions of those who are only tied under it."""
        try:
            members, seats, winners, tied = entry.choose(self._election, size, self._workers)
        except (Exception, SystemExit) as error:  # a user's function may raise anything
            return ComparisonRow(entry.name, error=reason_for(error)), ()
        if (members, seats) not in self._measured:
            self._measured[members, seats] = self._measure(members, seats)
        return ComparisonRow(entry.name, count=winners, **self._measured[members, seats]), tied

    def _measure(self, members: tuple[int, ...], seats: int) -> dict[str, Any]:
        incidence = self._election.incidence
        scores, wins_under = self._election.scorer.judge(members)
        return {
            "committee": tuple(map(incidence.names.__getitem__, members)),
            "labels": tuple(map(incidence.candidates.__getitem__, members)),
            **scores,
            **self._electorate.representation(members, seats)._asdict(),
            "wins_under": wins_under,
        }


class Representation(NamedTuple):
    """The share of the weight that approves a member, and whether JR and EJR+ hold."""

    covered: Fraction
    jr: bool
    ejr_plus: bool


class Electorate:
    """An election's voters, ready to measure many committees.

    `approvals` has the weight that approves each candidate, in the whole weights' units.
    """

    def __init__(self, incidence: Incidence, approvals: Sequence[int]) -> None:
        (lengths, columns, weights), _, self._bound = with_whole_weights(incidence)
        self._num_cand = len(incidence.candidates)
        self._dtype = np.int64 if self._bound < 2**63 else object
        self._total = int(weights.sum(dtype=self._dtype))
        # An empty ballot counts towards the quota, and for nothing else.
        cast = lengths > 0
        self._ballots = Arrays(lengths[cast], columns, weights[cast])
        self._starts = (lengths.cumsum() - lengths)[cast]
        self._approvals = np.array(approvals, self._dtype)

    def representation(self, members: Sequence[int], seats: int) -> Representation:
        """Measure the committee at these positions. It may leave some of the `seats` empty.

        EJR+ fails if, for some n, voters with n quotas of weight approve a common outsider, and
        each has fewer than n members. JR fails if that is so for n = 1.
        """
        elected = np.zeros(self._num_cand, bool)
        elected[list(members)] = True
        hits = np.add.reduceat(elected.take(self._ballots.columns), self._starts, dtype=np.int32)
        weight = int(self._ballots.weights[hits > 0].sum(dtype=self._dtype))
        covered = Fraction(weight, self._total)

        # A group weighs at most the best outsider's approvals; at n = 1, those not covered.
        quotas = int(self._approvals[~elected].max(initial=0)) * seats // self._total
        if quotas == 0 or (quotas == 1 and (self._total - weight) * seats < self._total):
            return Representation(covered, True, True)

        # A voter with h members joins the group at n = h + 1, so only these n can be the first.
        levels, table = sum_by_group(
            hits.astype(np.int64) + 1, self._ballots, self._num_cand, self._bound
        )
        support: Any = 0
        for row, n in enumerate(levels[: bisect_right(levels, quotas)]):
            support = support + table.total(slice(row, row + 1))
            if int(support[~elected].max()) * seats >= n * self._total:
                return Representation(covered, n > 1, False)
        return Representation(covered, True, True)
