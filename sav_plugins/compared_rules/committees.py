"""A committee that the user gives, to be measured beside the rules' own."""

from sav_plugins.compared_rules.election import Election
from sav_plugins.compared_rules.entry import Choice, Entry
from sav_plugins.compared_rules.runner import Runner
from sav_plugins.engine import Size


class Committee(Entry):
    """A set of labels."""

    def choose(self, election: Election, size: Size, runner: Runner) -> Choice:
        """Take it at its own size."""
        members = self.members(election)
        return Choice(members, len(members))

    def members(self, election: Election) -> tuple[int, ...]:
        """Return the members' positions, or refuse the committee."""
        try:
            members = election.incidence.indices(self.rule)
        except (TypeError, ValueError) as error:
            raise type(error)(f"committee {self.name!r}: {error}") from None
        if not members:
            raise ValueError(f"committee {self.name!r} is empty; give at least one label")
        return tuple(sorted(members))
