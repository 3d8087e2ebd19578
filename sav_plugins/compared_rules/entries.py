"""What `rules` may hold: checked once, and each kind with its way to the winners."""

import reprlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from sav_adapters import Incidence, is_instance, positions_of
from sav_plugins.compared_rules.election import Election
from sav_plugins.engine import DIVISORS, Outcome, Size, allowed_sizes, elect, is_fixed
from sav_plugins.workers import RuleError, Workers


class Choice(NamedTuple):
    """A committee and its seats, and what the rule tells of a tie. Candidates are positions."""

    members: tuple[int, ...]
    seats: int
    winners: int | None = None
    tied: tuple[int, ...] = ()


@dataclass(eq=False)
class Entry(ABC):
    """A row's name, and the id, rule, method, function or committee behind it."""

    name: str
    rule: Any

    @property
    def has_state(self) -> bool:
        """Whether `rule` may keep a state or draw lots, which a worker must then carry on."""
        return False

    @property
    def needs_profile(self) -> bool:
        """Whether it looks at the user's own profile, and not just at the approvals."""
        return False

    @abstractmethod
    def choose(self, election: Election, size: Size, workers: Workers) -> Choice:
        """Run the entry. Whatever it raises is the reason why it failed."""


class OwnRule(Entry):
    """One of our four ids."""

    def choose(self, election: Election, size: Size, workers: Workers) -> Choice:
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


class Committee(Entry):
    """A set of labels that the user gives, to be measured beside the rules' own."""

    def choose(self, election: Election, size: Size, workers: Workers) -> Choice:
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


class Function(Entry):
    """``function(profile, size)``, which returns one committee of labels."""

    has_state = needs_profile = True

    def choose(self, election: Election, size: Size, workers: Workers) -> Choice:
        """Call it, within the time limit."""
        incidence = election.incidence
        labels, names = incidence.candidates, incidence.names  # a worker needs no more of it
        members = workers.call(self.name, _call, self.rule, election.profile, size, labels, names)
        return seated(members, size, incidence)


def _call(
    function: Callable[..., Any],
    profile: object,
    size: Size,
    labels: tuple[Any, ...],
    names: tuple[str, ...],
) -> tuple[int, ...]:
    return returned(function(profile, size), labels, names)


def returned(result: Any, candidates: tuple[Any, ...], names: tuple[str, ...]) -> tuple[int, ...]:
    """Return the positions of the candidates that a call has returned."""
    try:
        return tuple(positions_of(result, candidates, names))
    except (TypeError, ValueError) as error:
        raise RuleError(f"it returned no committee: {error}") from None


def seated(members: tuple[int, ...], size: Size, incidence: Incidence) -> Choice:
    """Give a committee the smallest of the allowed sizes that holds it."""
    sizes = allowed_sizes(size, len(incidence.candidates))
    if len(members) > sizes[-1]:
        raise RuleError(
            f"it returned {len(members)} candidates for {sizes[-1]} seats: "
            f"{reprlib.repr([incidence.candidates[i] for i in members])}"
        )
    return Choice(members, next(seats for seats in sizes if seats >= len(members)))


def entries_of(rules: Iterable[Any]) -> list[Entry]:
    """Return the entries in order. An id given twice counts once; other names must differ."""
    if isinstance(rules, str):
        raise TypeError(f"rules is the string {rules!r}; give a list, such as [{rules!r}]")
    if not isinstance(rules, Iterable):
        raise TypeError(f"rules is one {type(rules).__name__}; give a list of rules")
    entries: dict[str, Entry] = {}
    ids: set[str] = set()
    for given in rules:
        if isinstance(given, str):
            if given in ids:
                continue
            ids.add(given)
        entry = _entry(given)
        if entries.setdefault(entry.name, entry) is not entry:
            raise ValueError(
                f"two entries of rules are named {entry.name!r}; drop one, or rename it as "
                "(name, rule)"
            )
    if not entries:
        raise ValueError("rules is empty; give at least one rule id")
    return list(entries.values())


def _entry(given: Any) -> Entry:
    if entry := _rule(given):
        return entry
    if isinstance(given, tuple | list) and len(given) == 2 and isinstance(given[0], str):
        name, rule = given
        if not name.strip():
            raise ValueError(f"an entry of rules is named {name!r}; give it a name for its row")
        try:
            entry = _rule(rule)
        except ValueError as error:  # a string may as well be meant as a committee
            raise TypeError(
                f"rules holds {reprlib.repr(given)}: {error}; a committee is a set of labels"
            ) from None
        if entry:
            entry.name = name
            return entry
        if callable(rule):
            return Function(name, rule)
        if isinstance(rule, Iterable) and not isinstance(rule, str | bytes | Mapping):
            return Committee(name, list(rule) if isinstance(rule, Iterator) else rule)
    raise TypeError(
        f"rules holds {reprlib.repr(given)}; an entry is a rule id, an abcvoting Rule, a "
        "pref_voting VotingMethod, (name, function) or (name, set of labels)"
    )


def _rule(rule: Any) -> Entry | None:
    """Return the entry for an id, a `Rule` or a method. Only these load their library."""
    if isinstance(rule, str) and rule in DIVISORS:
        return OwnRule(rule, rule)
    if isinstance(rule, str) or is_instance(rule, "abcvoting.abcrules", "Rule"):
        from sav_plugins.compared_rules.abcvoting_rules import abcvoting_entry

        return abcvoting_entry(rule)
    if is_instance(rule, "pref_voting.voting_method", "VotingMethod"):
        from sav_plugins.compared_rules.pref_voting_methods import method_entry

        return method_entry(rule)
    return None
