"""Runs several rules on one election."""

from collections.abc import Callable, Iterable
from typing import Any

from sav_adapters import to_incidence
from sav_plugins.comparison.measures import Electorate
from sav_plugins.comparison.results import Comparison
from sav_plugins.comparison.rows import ComparisonRow
from sav_plugins.engine import DIVISORS, Size, allowed_sizes, satisfaction
from sav_plugins.entries.parsing import Entry, entries_of
from sav_plugins.entries.runner import Runner
from sav_plugins.workers.errors import keep_finished, reason_for
from sav_plugins.workers.time_limits import checked_time_limit


def compare(
    profile: object,
    size: Size,
    rules: Iterable[Any] = ("av", "sav", "csav", "msav"),
    *,
    progress: Callable[[str], object] | None = None,
    time_limit: float | None = None,
) -> Comparison:
    """Run several rules, and judge each one's committee by the same measures.

    Parameters
    ----------
    profile : object
        An `Incidence`, or anything that `to_incidence` takes.
    size : int, range or None
        The committee size. abcvoting's own rules need an integer.
    rules : iterable
        Rule ids, ours or abcvoting's; abcvoting `Rule` objects; pref_voting methods;
        ``(name, function)``, where ``function(profile, size)`` returns a committee of labels;
        and ``(name, committee)``. An entry that fails gets the reason in its row.
    progress : callable, optional
        Called with each entry's name before it runs.
    time_limit : float, optional
        The seconds that each rule of a host, and each function, may take.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> rules = ["msav", "seqpav", ("incumbents", {"a", "b"})]
    >>> for row in compare(3 * [{"a", "b"}] + 2 * [{"c"}], 2, rules).rows:
    ...     print(row.rule, row.committee, row.wins_under)
    msav ('a', 'c') ('sav', 'msav')
    seqpav ('a', 'c') ('sav', 'msav')
    incumbents ('a', 'b') ('av', 'csav')
    """
    entries = entries_of(rules)
    judge = Judge(profile, checked_time_limit(time_limit))
    allowed_sizes(size, len(judge.incidence.candidates))
    for entry in entries:
        if entry.kind == "committee":
            judge.runner.given(entry)

    rows: list[ComparisonRow] = []
    ties: list[frozenset[Any]] = []

    def comparison() -> Comparison:
        candidates, names = judge.incidence.candidates, judge.incidence.names
        return Comparison(tuple(rows), candidates, names, tuple(ties))

    try:
        for entry in entries:
            if progress:
                progress(entry.name)
            row, tied = judge.row(entry, size)
            rows.append(row)
            ties.append(tied)
    except KeyboardInterrupt as interrupt:
        keep_finished(interrupt, comparison())
        raise
    return comparison()


class Judge:
    """Makes the rows for one election, which it reads and tallies once."""

    def __init__(self, profile: object, time_limit: float | None) -> None:
        self.incidence = incidence = to_incidence(profile)
        self.runner = Runner(profile, incidence, time_limit)
        self.runner.outcome("av", 1)  # refuses an election without voters or candidates
        self._electorate = Electorate(incidence)
        self._measured: dict[tuple[tuple[int, ...], int], dict[str, Any]] = {}

    def row(self, entry: Entry, size: Size) -> tuple[ComparisonRow, frozenset[Any]]:
        """Run an entry, and return its row and the candidates who are only tied under it."""
        try:
            members, seats, winners, tied = self.runner.choose(entry, size)
        except (Exception, SystemExit) as error:  # a user's function may raise anything
            return ComparisonRow(entry.name, error=reason_for(error)), frozenset()
        if (members, seats) not in self._measured:
            self._measured[members, seats] = self._measure(members, seats)
        return ComparisonRow(entry.name, count=winners, **self._measured[members, seats]), tied

    def _measure(self, members: tuple[int, ...], seats: int) -> dict[str, Any]:
        labels = tuple(self.incidence.candidates[member] for member in members)
        scores = {rule: satisfaction(rule, self.incidence, labels) for rule in DIVISORS}
        best = {r: self.runner.outcome(r, len(members)).score for r in DIVISORS if members}
        return {
            "committee": tuple(self.incidence.names[member] for member in members),
            "labels": labels,
            **scores,
            **self._electorate.representation(members, seats)._asdict(),
            "wins_under": tuple(rule for rule in best if scores[rule] == best[rule]),
        }
