"""The adapter for pref_voting."""

from collections.abc import Iterable, Iterator
from itertools import chain, compress
from numbers import Number
from typing import Any

import numpy as np

from sav_adapters.checks.libraries import is_instance
from sav_adapters.checks.warning import warn
from sav_adapters.incidence import Incidence
from sav_adapters.profiles.adapter import Adapter, check_top_ranks

# In this order, as the profiles with grades subclass those with ranks or utilities.
_KINDS = {
    ("grade_profiles", "GradeProfile"): "grades",
    ("pref_grade_profile", "PrefGradeProfile"): "grades",
    ("util_grade_profile", "UtilGradeProfile"): "grades",
    ("profiles", "Profile"): "orders",
    ("profiles_with_ties", "ProfileWithTies"): "ranks",
    ("utility_profiles", "UtilityProfile"): "utilities",
    ("spatial_profiles", "SpatialProfile"): "positions",
    ("weighted_majority_graphs", "MajorityGraph"): "pairs",
    ("pairwise_profiles", "PairwiseProfile"): "pairs",
}
_WAYS_OUT = {
    "utilities": "its to_approval_profile() approves all above each voter's mean utility",
    "positions": "use its to_utility_profile().to_approval_profile()",
    "pairs": "pass a profile of rankings or grades",
}


class PrefVotingAdapter(Adapter):
    """Reads graded and ranked profiles, and refuses the others with the way out."""

    def accepts(self, profile: object) -> bool:
        """Accept any of pref_voting's election data."""
        return _kind(profile) is not None

    def convert(
        self,
        profile: Any,
        *,
        curr_cands: Iterable[Any] | None = None,
        approve_from: object = None,
        top_ranks: int = 1,
    ) -> Incidence:
        """Cut the ballots down to `curr_cands`, then take their best grades or ranks."""
        kind = _kind(profile)
        if kind in _WAYS_OUT:
            raise TypeError(f"a {type(profile).__name__} holds no approvals: {_WAYS_OUT[kind]}")
        check_top_ranks(top_ranks, ranked=kind != "grades")
        standing = _standing(profile.candidates, curr_cands)

        ballots: Iterable[Iterable[Any]]
        if kind == "grades":
            gradings, counts = profile.grades_counts
            mappings = [each.mapping for each in gradings]
            ballots = list(map(list, _approved(mappings, profile, approve_from)))
            if not standing.issuperset(chain.from_iterable(ballots)):
                _warn_of_strangers(ballots, profile.candidates)
                ballots = map(standing.intersection, ballots)
        elif approve_from is not None:
            raise ValueError(f"approve_from is {approve_from!r}, but rankings take top_ranks")
        elif kind == "orders":
            orders, counts = profile.rankings_counts
            ballots = [[c for c in each if c in standing][:top_ranks] for each in orders.tolist()]
        else:
            rankings, counts = profile.rankings_counts
            _warn_of_strangers((each.rmap for each in rankings), profile.candidates)
            ballots = [_best_ranked(each.rmap, standing, top_ranks) for each in rankings]

        candidates = [c for c in profile.candidates if c in standing]
        return Incidence(ballots, candidates, counts, [_name(profile, c) for c in candidates])


def _kind(profile: object) -> str | None:
    for (module, name), kind in _KINDS.items():
        if is_instance(profile, f"pref_voting.{module}", name):
            return kind
    return None


def _standing(candidates: list[Any], curr_cands: Iterable[Any] | None) -> set[Any]:
    standing = set(candidates if curr_cands is None else curr_cands)
    if strangers := standing.difference(candidates):
        raise ValueError(
            f"curr_cands names {min(map(repr, strangers))}; the candidates are {candidates}"
        )
    return standing


def _warn_of_strangers(ballots: Iterable[Iterable[Any]], candidates: list[Any]) -> None:
    if strangers := set().union(*ballots).difference(candidates):
        warn(
            f"ballots name {', '.join(sorted(map(repr, strangers)))}, outside the profile's "
            "candidates; these votes are not counted, unless you add them to its candidates"
        )


def _approved(
    gradings: list[dict[Any, Any]], profile: Any, approve_from: object
) -> Iterator[Iterable[Any]]:
    """Yield each voter's approved candidates. Calling a `Grade` for each would be far slower."""
    best_first = list(profile.grade_order)
    if not profile.use_grade_order and not all(
        isinstance(g, Number | np.bool_) for g in best_first
    ):
        raise ValueError(
            f"the grades {list(profile.grades)} are no numbers, and have no order: build the "
            "profile with grade_order=[best, ..., worst], and pass approve_from=grade"
        )
    if approve_from is None:
        if not all(grade in (0, 1) for grade in profile.grades):
            raise ValueError(
                f"the grades {best_first} are not approvals (0 and 1): name the lowest grade "
                "that approves, as approve_from=grade"
            )
        return (compress(grades, grades.values()) for grades in gradings)
    if approve_from not in best_first:
        raise ValueError(f"approve_from is {approve_from!r}; the grades are {best_first}")
    approves = set(best_first[: best_first.index(approve_from) + 1]).__contains__
    return (compress(grades, map(approves, grades.values())) for grades in gradings)


def _best_ranked(rank_of: dict[Any, Any], standing: set[Any], top_ranks: int) -> list[Any]:
    rank_of = {c: rank for c, rank in rank_of.items() if c in standing}
    best = sorted(set(rank_of.values()))[:top_ranks]
    return [c for c, rank in rank_of.items() if rank in best]


def _name(profile: Any, candidate: Any) -> object:
    try:
        return profile.cmap[candidate]
    except LookupError:  # the host needs a whole cmap only for display
        return candidate
