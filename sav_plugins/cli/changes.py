"""Who enters and who leaves from one size of a sweep to the next."""

from collections.abc import Iterator, Mapping
from typing import Any

from sav_plugins.engine import Outcome


def changes(
    outcomes: Mapping[int, Outcome],
) -> Iterator[tuple[int, Outcome, frozenset[Any], frozenset[Any]]]:
    """Yield each size, its outcome, who enters and who leaves. Of a tie, the first counts."""
    before: frozenset[Any] = frozenset()
    for size, outcome in outcomes.items():
        winner = outcome.winner
        yield size, outcome, winner - before, before - winner
        before = winner
