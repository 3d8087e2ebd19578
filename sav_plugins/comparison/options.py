"""The options that decide what counts as approval, for one election or for many."""

from collections.abc import Iterator
from typing import Any


def approval_options(
    top_ranks: object, approve_from: object, candidates: object
) -> dict[str, Any]:
    """Return those that are given. One rank is what approves anyway."""
    given = {
        "top_ranks": None if type(top_ranks) is int and top_ranks == 1 else top_ranks,
        "approve_from": approve_from,
        "candidates": list(candidates) if isinstance(candidates, Iterator) else candidates,
    }
    return {name: value for name, value in given.items() if value is not None}
