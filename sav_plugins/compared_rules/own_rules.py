"""AV, SAV, CSAV and MSAV, which our engine runs, with their ties."""

from sav_adapters import Incidence
from sav_plugins.compared_rules.election import Election
from sav_plugins.compared_rules.entry import Choice, Entry
from sav_plugins.compared_rules.runner import Runner
from sav_plugins.engine import Outcome, Size, elect, is_fixed


class OwnRule(Entry):
    """One of our four ids."""

    def choose(self, election: Election, size: Size, runner: Runner) -> Choice:
        """Take the first of the winning committees."""
        if not is_fixed(size):
            return choice_of(elect(self.rule, election.incidence, size), election.incidence)
        cut = election.scorer.cut(self.rule, int(size))  # the row is scored from the same ranking
        tied = tuple(cut.possible[len(cut.certain) :])
        return Choice(tuple(sorted(cut.ranking[: cut.size])), cut.size, cut.ways, tied)


def choice_of(outcome: Outcome, incidence: Incidence) -> Choice:
    """Describe an outcome by the positions that its candidates have in `incidence`."""
    members = tuple(sorted(incidence.indices(outcome.winner)))
    tied = incidence.indices(outcome.possible - outcome.certain)
    return Choice(members, len(members), outcome.count, tuple(tied))
