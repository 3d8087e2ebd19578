"""pref_voting's voting methods, ours among them."""

import inspect
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

from pref_voting.profiles import Profile

from sav_adapters import Incidence, warn
from sav_plugins.compared_rules.election import Election
from sav_plugins.compared_rules.entry import Choice, Entry
from sav_plugins.compared_rules.functions import returned, seated
from sav_plugins.compared_rules.method_profiles import is_built_in, profile_for
from sav_plugins.compared_rules.own_rules import OwnRule, choice_of
from sav_plugins.compared_rules.runner import Runner
from sav_plugins.engine import Size, allowed_sizes, elect, is_fixed
from sav_plugins.pref_voting_methods import rule_id_of, unwrapped
from sav_plugins.workers import RuleError, captured


def method_entry(method: Any) -> Entry:
    """Return the entry for a `VotingMethod`."""
    name = str(method.name or getattr(method, "__name__", "method"))
    base, options = unwrapped(method)
    if rule_id := rule_id_of(base):
        return OwnMethod(name, rule_id, options=options)
    return Method(name, method, is_code=True)


@dataclass(eq=False)
class OwnMethod(OwnRule):
    """`csav`, `msav` or a preset of them. What the preset leaves open, the comparison decides."""

    options: dict[str, Any] = field(default_factory=dict)

    def choose(self, election: Election, size: Size, runner: Runner) -> Choice:
        """Run it like its rule id, unless it approves differently."""
        if (seats := self.options.get("num_seats", size)) != size:
            raise RuleError(
                f"the preset fixes num_seats={seats!r}, but is called with {size!r}; leave "
                "num_seats out of the preset"
            )
        own = {k: v for k, v in self.options.items() if k != "num_seats" and v is not None}
        approvals = election.once(self, lambda: _other_approvals(election, own))
        if approvals is None:
            return super().choose(election, size, runner)

        way = ", ".join(f"{name}={value!r}" for name, value in own.items())
        if "curr_cands" in own:
            way = f"to_incidence(profile, {way}) in place of the profile"
        warn(
            f"{self.name} runs on other approvals than its row is measured on; to measure it on "
            f"its own ballots, pass {way}"
        )
        if is_fixed(size):
            size = min(int(size), len(approvals.candidates))
        return choice_of(elect(self.rule, approvals, size), election.incidence)


def _other_approvals(election: Election, own: dict[str, Any]) -> Incidence | None:
    """Return the approvals that a preset's options give, unless they are the measured ones."""
    if (options := election.options | own) == election.options:
        return None
    measured, approvals = election.incidence, election.approvals(options)
    are_same = approvals.candidates == measured.candidates and (
        list(approvals.ballots()) == list(measured.ballots())
    )
    return None if are_same else approvals


class Method(Entry):
    """Any other method: one that fills `num_seats`, or one that lists its tied winners."""

    @cached_property
    def takes_seats(self) -> bool:
        """Whether it has `num_seats`. pref_voting's own ignore one that they do not name."""
        method = unwrapped(self.rule)[0]
        return any(
            each.name == "num_seats" or (each.kind is each.VAR_KEYWORD and not is_built_in(method))
            for each in inspect.signature(method).parameters.values()
        )

    def choose(self, election: Election, size: Size, runner: Runner) -> Choice:
        """Call it on a profile that it takes, within the time limit."""
        incidence, method = election.incidence, unwrapped(self.rule)[0]
        one_seat = allowed_sizes(size, len(incidence.candidates)) == range(1, 2)
        if not self.takes_seats and not one_seat:
            raise RuleError("it elects one winner; compare it at size 1")
        if self.takes_seats and is_built_in(method) and not is_fixed(size):
            raise RuleError("it needs a fixed committee size; to run each in turn, use study")
        profile, labels = profile_for(method, election, takes_seats=self.takes_seats)
        options = {"num_seats": size} if self.takes_seats else {}
        work = _Call(options, labels, incidence.names, method if is_built_in(method) else None)
        members = runner.call(self.name, self.rule, work, profile)
        if one_seat and len(members) > 1:
            return Choice(members[:1], 1, len(members), members)
        # A method that fills seats breaks its own ties, so nothing is known of them.
        count = 1 if members and not self.takes_seats else None
        return seated(members, size, incidence)._replace(winners=count)


@dataclass
class _Call:
    """A call of a method. A worker that loads it first lets numba compile the method, untimed."""

    options: dict[str, Any]
    labels: tuple[Any, ...]
    names: tuple[str, ...]
    built_in: Any
    _compiled: ClassVar[set[str]] = set()

    def __call__(self, method: Any, profile: object) -> tuple[int, ...]:
        return returned(method(profile, **self.options), self.labels, self.names)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if self.built_in and self.built_in.__name__ not in self._compiled:
            self._compiled.add(self.built_in.__name__)
            with captured(), suppress(Exception):
                self.built_in(Profile([[0, 1, 2], [1, 2, 0], [2, 0, 1]], [4, 3, 2]))
