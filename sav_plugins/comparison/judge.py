"""The `Judge`: gets each entry's winners in one election, and measures each committee once."""

from collections.abc import Iterable, Mapping

from sav_plugins.compared_rules import Election, Entry, Members, Winners
from sav_plugins.comparison.representation import Electorate, Seated
from sav_plugins.comparison.rows import Measured
from sav_plugins.engine import Scored, Size
from sav_plugins.workers import Calls, raise_if_interrupted, reason_for


class Judge:
    """Runs entries on one election, and then measures the committees that they have elected."""

    def __init__(self, election: Election, calls: Calls) -> None:
        self._election, self._calls = election, calls
        self._electorate = Electorate(election.incidence, election.scorer.approvals)
        self._scored: dict[Members, Scored] = {}
        self._measured: dict[Seated, Measured] = {}

    def winners(self, entry: Entry[object], size: Size, ties: int | None) -> Winners:
        """Return an entry's winners, or the reason why it has none."""
        try:
            winners = entry.winners(self._election, size, ties, self._calls)
        except (Exception, SystemExit) as error:  # a user's function may raise anything
            raise_if_interrupted(error)
            return Winners(committees=[], error=reason_for(error))
        # The scorer keeps the candidates' scores for one size only, so use them while they last.
        for members in winners.committees:
            if members not in self._scored:
                self._scored[members] = self._election.scorer.judge(members)
        return winners

    def wins_among(self, sizes: range, members: Members) -> tuple[str, ...]:
        """Return the rules under which a committee from `winners` is a best one of these sizes."""
        if len(members) not in sizes:
            return ()
        scored = self._scored[members]
        if len(sizes) == 1:
            return scored.wins_under
        return self._election.scorer.wins_among(sizes, scored)

    def measure(self, committees: Iterable[Seated]) -> Mapping[Seated, Measured]:
        """Return the measures of committees that `winners` has returned, among any earlier ones.

        Give all of them in one call: one by one, a study takes half as long again.
        """
        incidence = self._election.incidence
        name_of, label_of = incidence.names.__getitem__, incidence.candidates.__getitem__
        new = [each for each in dict.fromkeys(committees) if each not in self._measured]
        for seated, representation in zip(new, self._electorate.representations(new), strict=True):
            scored = self._scored[seated.members]
            self._measured[seated] = Measured(
                names=tuple(map(name_of, seated.members)),
                labels=tuple(map(label_of, seated.members)),
                scores=scored.scores,
                wins_under=scored.wins_under,
                covered=representation.covered,
                jr=representation.jr,
                ejr_plus=representation.ejr_plus,
            )
        return self._measured
