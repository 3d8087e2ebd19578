"""The adapter for plain Python collections."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import chain, pairwise
from typing import Any

from sav_adapters.adapter import Adapter
from sav_adapters.incidence import Incidence
from sav_adapters.labels import checked_ballot, distinct_labels


class BallotsAdapter(Adapter):
    """Reads an iterable of ballots, each an iterable of the approved candidates."""

    def accepts(self, profile: object) -> bool:
        """Accept any iterable but text."""
        return isinstance(profile, Iterable) and not isinstance(profile, str | bytes)

    def convert(
        self,
        profile: Any,
        *,
        weights: Iterable[Any] | None = None,
        candidates: Iterable[Hashable] | None = None,
    ) -> Incidence:
        """Read the ballots once. Without `candidates`, those approved stand, sorted."""
        if isinstance(profile, Mapping):
            raise TypeError(
                "a mapping is ambiguous as a profile: pass its ballots, and any counts as "
                "to_incidence(ballots, weights=counts)"
            )
        ballots = [tuple(checked_ballot(ballot)) for ballot in profile]
        if candidates is None:
            _refuse_matrix(ballots)
            candidates = _sorted_labels(ballots)
        return Incidence(ballots, candidates, weights)


def _refuse_matrix(ballots: list[tuple[Any, ...]]) -> None:
    """Refuse rows of marks such as [1, 0, 1], which would read as a vote for 0 and 1."""
    if (
        len(set(map(len, ballots))) == 1
        and all(mark in (0, 1) for mark in chain.from_iterable(ballots))
        and any(len(set(row)) < len(row) or bool in map(type, row) for row in ballots)
    ):
        raise ValueError(
            "the ballots look like rows of a 0/1 matrix: pass numpy.array(rows) if they are, "
            "or to_incidence(ballots, candidates=[0, 1]) if not"
        )


def _sorted_labels(ballots: list[tuple[Any, ...]]) -> tuple[Any, ...]:
    try:
        labels = distinct_labels(sorted(set(chain.from_iterable(ballots))))
        if not all(low < high for low, high in pairwise(labels)):
            raise TypeError("their order is only partial")
    except TypeError as error:
        raise TypeError(
            f"the candidates on the ballots cannot be put in order ({error}): use hashable "
            "labels of one type, or give the order as to_incidence(ballots, candidates=[...])"
        ) from None
    return labels
