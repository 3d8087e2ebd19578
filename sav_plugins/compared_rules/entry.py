"""What all entries have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, NamedTuple

from sav_plugins.compared_rules.election import Election
from sav_plugins.compared_rules.runner import Runner
from sav_plugins.engine import Size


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
    # Whether `rule` may have a state or draw lots, which a worker must then carry on.
    is_code: bool = False

    @abstractmethod
    def choose(self, election: Election, size: Size, runner: Runner) -> Choice:
        """Run the entry. Whatever it raises is the reason why it failed."""
