"""The user's own functions, which get the user's own profile."""

import reprlib
from collections.abc import Callable
from typing import Any

from sav_adapters import Incidence, positions_of
from sav_plugins.compared_rules.election import Election
from sav_plugins.compared_rules.entry import Choice, Entry
from sav_plugins.compared_rules.runner import Runner
from sav_plugins.engine import Size, allowed_sizes
from sav_plugins.workers import RuleError


class Function(Entry):
    """``function(profile, size)``, which returns one committee of labels."""

    def choose(self, election: Election, size: Size, runner: Runner) -> Choice:
        """Call it, within the time limit."""
        incidence = election.incidence
        labels, names = incidence.candidates, incidence.names  # a worker needs no more of it
        members = runner.call(self.name, self.rule, _call, election.profile, size, labels, names)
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
