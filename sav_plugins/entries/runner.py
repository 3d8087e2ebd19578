"""Gets a committee from an entry of any kind."""

import reprlib
import threading
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple

from sav_adapters import Incidence, positions_of
from sav_plugins.engine import DIVISORS, Outcome, Size, allowed_sizes, elect, is_fixed
from sav_plugins.entries.parsing import Entry
from sav_plugins.workers.errors import RuleError
from sav_plugins.workers.time_limits import CAN_FORK, run_apart

if TYPE_CHECKING:
    from sav_plugins.entries.abcvoting_weights import HostElection, Plan

# HiGHS hears no Ctrl-C, and Gurobi keeps it to itself. So solvers run apart, except on elections
# that they solve in less time than a fork takes.
_FEW_APPROVALS = 25


class Choice(NamedTuple):
    """A committee's positions and its seats, and what the rule tells of a tie."""

    members: tuple[int, ...]
    seats: int
    winners: int | None = None
    tied: frozenset[Any] = frozenset()


class Runner:
    """Runs entries on one election. `profile` is the user's own object."""

    def __init__(self, profile: object, incidence: Incidence, time_limit: float | None) -> None:
        self._profile, self._incidence, self._time_limit = profile, incidence, time_limit
        # A row asks for its own outcome, and for the best scores at its size.
        self.outcome: Callable[..., Outcome] = lru_cache(2 * len(DIVISORS))(
            lambda rule, size: elect(rule, incidence, size)
        )

    def choose(self, entry: Entry, size: Size) -> Choice:
        """Run an entry. Whatever it raises is the reason why it failed."""
        if entry.kind == "ours":
            outcome = self.outcome(entry.rule, size)
            tied = outcome.possible - outcome.certain if outcome.count > 1 else frozenset()
            return Choice(self._positions(outcome.winner), outcome.sizes[0], outcome.count, tied)
        if entry.kind == "committee":
            return self.given(entry)
        if entry.kind == "abcvoting":
            return self._ask_abcvoting(entry.rule, size)
        return self._within_limit(partial(self._call, entry, size))

    def given(self, entry: Entry) -> Choice:
        """Check a committee that needs no running."""
        try:
            members = self._positions(entry.rule)
        except (TypeError, ValueError) as error:
            raise type(error)(f"committee {entry.name!r}: {error}") from None
        if not members:
            raise ValueError(f"committee {entry.name!r} is empty; give at least one label")
        return Choice(members, len(members))

    def _ask_abcvoting(self, rule: Any, size: Size) -> Choice:
        from sav_plugins.entries.abcvoting_rules import host_committee

        if not is_fixed(size):
            raise RuleError(
                "abcvoting's rules need a fixed committee size; to run each size in turn, use "
                "study (`sav-plugins study`)"
            )
        seats = int(size)
        plan = self._host.plan(rule, seats)
        return self._within_limit(
            lambda: Choice(tuple(host_committee(rule, plan, seats)), seats), _runs_apart(plan)
        )

    def _call(self, entry: Entry, size: Size) -> Choice:
        is_method = entry.kind == "pref_voting"
        profile = self._profile
        result = entry.rule(profile, num_seats=size) if is_method else entry.rule(profile, size)
        try:
            members = self._positions(result)
        except (TypeError, ValueError) as error:
            raise RuleError(f"it returned no committee: {error}") from None
        sizes = allowed_sizes(size, len(self._incidence.candidates))
        if is_method and size == 1 and members:  # with one seat, a method lists all who tie
            return Choice(members[:1], 1, len(members))
        if len(members) > sizes[-1]:
            raise RuleError(
                f"it returned {len(members)} candidates for {sizes[-1]} seats: "
                f"{reprlib.repr([self._incidence.candidates[i] for i in members])}"
            )
        return Choice(members, next(seats for seats in sizes if seats >= len(members)))

    def _within_limit(self, work: Callable[[], Choice], apart: bool = False) -> Choice:
        return run_apart(work, self._time_limit) if apart or self._time_limit else work()

    def _positions(self, committee: Sequence[Any] | frozenset[Any]) -> tuple[int, ...]:
        return tuple(positions_of(committee, self._incidence.candidates, self._incidence.names))

    @cached_property
    def _host(self) -> "HostElection":
        from sav_plugins.entries.abcvoting_weights import HostElection

        return HostElection(self._incidence)


def _runs_apart(plan: "Plan") -> bool:
    from sav_plugins.entries.abcvoting_weights import is_solver

    if not CAN_FORK or not any(map(is_solver, plan.algorithms)):
        return False
    # Gurobi on two threads at once leaves its own handler of Ctrl-C in place for good.
    if threading.current_thread() is not threading.main_thread():
        return True
    return sum(len(voter.approved) for voter in plan.profile) > _FEW_APPROVALS
