"""Makes the rows for one election, which is read and tallied once."""

from typing import Any

from sav_plugins.compared_rules import Election, Entry, Runner
from sav_plugins.comparison.measures import Electorate
from sav_plugins.comparison.rows import ComparisonRow
from sav_plugins.engine import Size
from sav_plugins.workers import reason_for


class Judge:
    """Runs entries, and measures each different committee once."""

    def __init__(self, election: Election, runner: Runner) -> None:
        self._election, self._runner = election, runner
        self._electorate = Electorate(election.incidence, election.scorer.approvals())
        self._measured: dict[tuple[tuple[int, ...], int], dict[str, Any]] = {}

    def row(self, entry: Entry, size: Size) -> tuple[ComparisonRow, tuple[int, ...]]:
        """Return an entry's row, and the positions of those who are only tied under it."""
        try:
            members, seats, winners, tied = entry.choose(self._election, size, self._runner)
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
