"""An entry of `rules`, and its two simplest kinds: one of our rules, and a given committee."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Generic, TypeVar

from sav_adapters import Label
from sav_plugins.compared_rules.election import Election
from sav_plugins.compared_rules.winners import Members, Winners
from sav_plugins.engine import Size, allowed_sizes, is_fixed
from sav_plugins.workers import Calls, Code

_Rule = TypeVar("_Rule", covariant=True)
_Result = TypeVar("_Result")


@dataclass(eq=False)
class Entry(ABC, Generic[_Rule]):
    """A row's name, and the id, rule, method, function or committee behind it."""

    name: str
    rule: _Rule

    @property
    def has_state(self) -> bool:
        """Whether `rule` may draw lots or remember earlier calls, so a worker must keep it."""
        return False

    @property
    def needs_profile(self) -> bool:
        """Whether it looks at the user's own profile, and not just at the approvals."""
        return False

    @property
    def code(self) -> Code:
        """The rule under its name, for a worker to keep."""
        return Code(self.name, self.rule)

    @abstractmethod
    def winners(self, election: Election, size: Size, ties: int | None, calls: Calls) -> Winners:
        """Return up to `ties` tied committees, or one. If it raises, its row gives the reason."""

    def _run(
        self, calls: Calls, work: Callable[[_Rule], _Result], *, apart: bool = False
    ) -> _Result:
        """Return ``work(rule)`` within the time limit."""
        if self.has_state:
            return calls.run_with(self.code, work, apart=apart)
        return calls.run(self.name, partial(work, self.rule), apart=apart)


class OwnRule(Entry[str]):
    """AV, SAV, CSAV or MSAV, by its id. It knows its whole tie without listing it."""

    def winners(self, election: Election, size: Size, ties: int | None, calls: Calls) -> Winners:
        """Return the first of the winning committees, in tie order."""
        if not is_fixed(size):
            sizes = allowed_sizes(size, len(election.incidence.candidates))
            outcome = election.scorer.outcome(self.rule, sizes)
            return Winners.of_outcome(outcome, election.incidence, ties)
        cut = election.scorer.cut(self.rule, int(size))
        listed = [tuple(sorted(each)) for each in islice(cut.committees(), ties or 1)]
        number = cut.ways
        return Winners(
            committees=listed,
            number=number,
            truncated=number > len(listed),
            tied=tuple(cut.possible[len(cut.certain) :]),
        )


class Committee(Entry[Iterable[Label]]):
    """A set of labels that the user gives, to be measured beside the rules' committees."""

    def winners(self, election: Election, size: Size, ties: int | None, calls: Calls) -> Winners:
        """Return it, even if it has more members than the size allows."""
        return Winners([self.members(election)])

    def members(self, election: Election) -> Members:
        """Return the members' positions, or refuse the committee."""
        try:
            members = election.incidence.indices(self.rule)
        except (TypeError, ValueError) as error:
            raise type(error)(f"committee {self.name!r}: {error}") from None
        if not members:
            raise ValueError(f"committee {self.name!r} is empty; give at least one label")
        return tuple(sorted(members))
