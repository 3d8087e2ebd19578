"""The adapter for abcvoting."""

from itertools import chain
from numbers import Integral
from typing import Any

from sav_adapters.adapter import Adapter, is_instance
from sav_adapters.incidence import Incidence, check_candidate_count, flatten


class AbcvotingAdapter(Adapter):
    """Reads a `Profile`: each voter's approval set and weight. Candidates are indices."""

    def accepts(self, profile: object) -> bool:
        """Accept an abcvoting profile."""
        return is_instance(profile, "abcvoting.preferences", "Profile")

    def convert(self, profile: Any) -> Incidence:
        """Copy the approval sets, weights and names."""
        num_cand = profile.num_cand
        check_candidate_count(num_cand)
        ballots = [voter.approved for voter in profile]
        # The host checks a ballot when it is added, but users may edit it afterwards.
        try:
            lengths, columns = flatten(ballots)
        except (TypeError, OverflowError) as error:
            raise _stranger(ballots, num_cand) from error
        if columns.max(initial=0) >= num_cand:
            raise _stranger(ballots, num_cand)
        weights = [voter.weight for voter in profile]
        candidates = tuple(range(num_cand))
        return Incidence._from_columns(lengths, columns, candidates, weights, profile.cand_names)


def _stranger(ballots: list[set[Any]], num_cand: int) -> ValueError:
    found = next(
        c for c in chain(*ballots) if not (isinstance(c, Integral) and 0 <= int(c) < num_cand)
    )
    return ValueError(f"a voter approves {found!r}; the candidates are 0 to {num_cand - 1}")
