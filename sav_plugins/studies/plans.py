"""What a study does with each election. The plan goes to the workers as a whole."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import NamedTuple

from sav_adapters import Request, fits, what_approves
from sav_plugins.compared_rules import Election, Winners, entries_of
from sav_plugins.comparison import COLUMNS, Judge, Record, Seated, checked_ties
from sav_plugins.hosts import registrations
from sav_plugins.studies.inputs import (
    CaseSize,
    SizeItem,
    are_fixed,
    checked_sizes,
    count_of,
    is_path,
    opened,
    up_to,
)
from sav_plugins.studies.measures import Measures, checked_measures
from sav_plugins.workers import Calls, Caught, captured, reason_for


@dataclass
class Report:
    """All that one election adds to a study: its rows, and what there is to warn of."""

    records: list[Record] = field(default_factory=list)
    caught: Caught = field(default_factory=list)
    sizes_left_out: int = 0  # those above its number of candidates
    may_lack_candidates: bool = False  # plain ballots do not show those whom nobody approves
    approving: str = ""  # what counted as approval, if the ballots were rankings or grades


class Opened(NamedTuple):
    """An election that has been read, the sizes to run it at, and its report so far."""

    election: Election
    sizes: list[CaseSize]
    report: Report


# An election on its way to a worker: a file to read, a profile that is read, or one that failed.
Task = str | os.PathLike[str] | Opened | Report


class _Run(NamedTuple):
    """One rule's winners in one case, and the seats that each of them is judged for."""

    case: CaseSize
    rule: str
    winners: Winners
    committees: list[Seated]


class Plan:
    """A study's arguments, checked once, before any election is read.

    `request` has the options for reading a file, and `approvals` those of `to_incidence`.
    """

    def __init__(
        self,
        sizes: SizeItem | Iterable[SizeItem],
        rules: Iterable[object],
        *,
        request: Request,
        approvals: Mapping[str, object],
        ties: int | None,
        measures: Measures | None,
        time_limit: float | None,
    ) -> None:
        self._sizes = checked_sizes(sizes)
        self._entries = entries_of(rules)
        self._request, self._approvals = request, approvals
        self.ties = checked_ties(ties)
        self.has_variable_sizes = not are_fixed(self._sizes)
        taken = ["election", *COLUMNS]
        taken += ["sizes", "members"] if self.has_variable_sizes else []
        taken += ["truncated"] if self.ties else []
        self.measures = checked_measures(measures, taken)
        code = [entry.code for entry in self._entries if entry.has_state]
        code += [measure.code for measure in self.measures if callable(measure.how)]
        self.calls = Calls(code, time_limit, registrations)

    def task_for(self, source: object) -> Task:
        """Read a profile now, before the user can change it. A file is left to its worker."""
        return source if is_path(source) else self._open(source)

    def report_on(self, task: Task) -> Report:
        """Run every rule at every size on one election. This is the part that a worker does."""
        found = task if isinstance(task, Opened | Report) else self._open(task)
        if isinstance(found, Report):
            return found
        with captured() as caught:
            found.report.records += self._records(found.election, found.sizes)
        found.report.caught += caught
        return found.report

    def _open(self, source: object) -> Opened | Report:
        """Read an election, or report why that has failed."""
        report = Report()
        found: Opened | Report = report
        with captured() as caught:
            try:
                election = opened(source, self._approvals, self._request)
                report.approving = what_approves(election.incidence)
                sizes = up_to(self._sizes, len(election.incidence.candidates))
                report.sizes_left_out = count_of(self._sizes) - len(sizes)
                if report.sizes_left_out and "candidates" not in election.options:
                    report.may_lack_candidates = not is_path(source) and fits("candidates", source)
                if not any(entry.needs_profile for entry in self._entries):
                    election.drop_profile()
                found = Opened(election, sizes, report)
            except Exception as error:
                report.records.append(Record(error=reason_for(error)))
        # The study puts the election's name before each warning, so the path would stand twice.
        path = f"{Path(source)}: " if is_path(source) else ""
        report.caught += [
            each._replace(message=each.message.removeprefix(path)) for each in caught
        ]
        return found

    def _records(self, election: Election, sizes: Sequence[CaseSize]) -> Iterator[Record]:
        """Yield a row for each case, rule and tied committee, and one for each failure.

        All rules run first, so that their committees can be measured in one go.
        """
        judge = Judge(election, self.calls)
        runs = []
        for case, entry in product(sizes, self._entries):
            winners = judge.winners(entry, case.size, self.ties)
            committees = [Seated.among(case.allowed, members) for members in winners.committees]
            runs.append(_Run(case, entry.name, winners, committees))
        all_measured = judge.measure(seated for run in runs for seated in run.committees)
        for case, rule, winners, committees in runs:
            if winners.error is not None:
                yield Record(size=case.fixed, sizes=case.text, rule=rule, error=winners.error)
            for seated in committees:
                measured = all_measured[seated]
                added = [
                    each.value(election, seated, measured, self.calls) for each in self.measures
                ]
                yield Record.of(
                    measured,
                    rule,
                    winners.number,
                    wins_under=judge.wins_among(case.allowed, seated.members),
                    size=case.fixed,
                    sizes=case.text,
                    added=tuple(added),
                    truncated=winners.truncated,
                )
