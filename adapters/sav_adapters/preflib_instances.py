"""The adapter for preflibtools."""

from itertools import chain
from typing import Any

from sav_adapters.adapter import Adapter, check_top_ranks
from sav_adapters.incidence import Incidence
from sav_adapters.labels import check_candidate_count
from sav_adapters.libraries import is_instance


class PreflibAdapter(Adapter):
    """Reads categorical and ordinal instances. Multiplicities become weights."""

    def accepts(self, profile: object) -> bool:
        """Accept any PrefLib instance."""
        return is_instance(profile, "preflibtools.instances", "PrefLibInstance")

    def convert(self, profile: Any, *, top_ranks: int = 1) -> Incidence:
        """Approve the first `top_ranks` categories or ranks of each ballot."""
        if not hasattr(profile, "multiplicity"):
            raise TypeError(
                f"a {type(profile).__name__} holds no ballots: pass a CategoricalInstance or an "
                "OrdinalInstance"
            )
        check_top_ranks(top_ranks)
        counts = list(profile.multiplicity.values())
        if profile.num_voters not in (0, sum(counts)):
            raise ValueError(
                f"the instance states {profile.num_voters} voters, but its ballots have "
                f"{sum(counts)}. preflibtools drops a repeated ballot line; read_election does not"
            )
        candidates = alternatives(profile)
        ballots = [chain(*groups[:top_ranks]) for groups in profile.multiplicity]
        names = [profile.alternatives_name.get(number) or number for number in candidates]
        return Incidence(ballots, candidates, counts, names)


def alternatives(instance: Any) -> list[Any]:
    """Return the alternatives' numbers, ascending. Those without a name count from 1."""
    numbers, stated = set(instance.alternatives_name), instance.num_alternatives
    check_candidate_count(stated)
    if len(numbers) < stated:
        numbers.update(range(1, stated + 1))
    if stated not in (0, len(numbers)):
        raise ValueError(f"{stated} alternatives are stated, but the names give {len(numbers)}")
    return sorted(numbers)
