"""The profile that a pref_voting method gets, which must be one of pref_voting's own."""

from collections.abc import Sequence
from typing import Any

from pref_voting.grade_methods import approval
from pref_voting.profiles import Profile
from pref_voting.profiles_with_ties import ProfileWithTies
from pref_voting.voting_method_properties import ElectionTypes

from sav_adapters import Request, is_instance, pref_voting_kind, read_rankings
from sav_plugins.compared_rules.election import Election
from sav_plugins.workers import RuleError

# Each ranking, as groups of tied candidates from the best down, with its count.
_Rankings = list[tuple[Sequence[Sequence[Any]], int]]
_Labelled = tuple[Any, tuple[Any, ...]]


def is_built_in(method: Any) -> bool:
    """Tell whether pref_voting itself defines a method."""
    return str(getattr(method.vm, "__module__", "")).startswith("pref_voting.")


def profile_for(method: Any, election: Election, *, takes_seats: bool) -> _Labelled:
    """Return the profile, and the label that each of the election's candidates has in it."""
    profile, labels = election.profile, election.incidence.candidates
    kind = pref_voting_kind(profile)
    needs_grades = getattr(method.vm, "__module__", "") == approval.__module__
    is_approval = needs_grades and method.__name__ == "approval"
    if is_approval and not (kind == "grades" and {*profile.grades} == {0, 1}):
        return election.once("grades", election.incidence.to_pref_voting), labels
    rankings = election.once("rankings", lambda: _rankings(election))
    if kind in ("orders", "ranks") or rankings:
        if needs_grades:
            raise RuleError("it needs grades, and these ballots are rankings")
        if kind or (takes_seats and not method.input_types):
            return profile, labels
        return _ranked(method.input_types, rankings, election)
    if takes_seats and not is_built_in(method):  # the user's own gets what a function does
        return profile, labels
    if method.input_types and not hasattr(profile, "rankings"):
        raise RuleError(
            "it needs rankings, and this election has none; give a ranked profile of "
            "pref_voting, or give study the path of a ranked PrefLib file"
        )
    if not kind:
        profile = election.once("grades", election.incidence.to_pref_voting)
    return profile, labels


def _rankings(election: Election) -> _Rankings:
    source: Any = election.source
    if isinstance(source, Request):
        found = read_rankings(source)
    elif is_instance(source, "preflibtools.instances", "OrdinalInstance"):
        found = source.multiplicity.items()
    else:
        return []
    return [([group for group in groups if group], count) for groups, count in found if count]


def _ranked(
    types: Sequence[ElectionTypes] | None, rankings: _Rankings, election: Election
) -> _Labelled:
    """Build the strictest of the types that the method takes and the rankings allow."""
    labels, names = election.incidence.candidates, election.incidence.names
    types, counts = types or list(ElectionTypes), [count for _, count in rankings]

    def linear() -> Profile:  # it knows its candidates only as 0, 1, 2, ...
        index = {label: position for position, label in enumerate(labels)}
        orders = [[index[only] for (only,) in groups] for groups, _ in rankings]
        return Profile(orders, counts, dict(enumerate(names)))

    def with_ties() -> ProfileWithTies:
        ranks = [{c: r for r, group in enumerate(each, 1) for c in group} for each, _ in rankings]
        return ProfileWithTies(ranks, counts, list(labels), dict(zip(labels, names, strict=True)))

    if ElectionTypes.PROFILE in types and all(len(each) == len(labels) for each, _ in rankings):
        return election.once("orders", linear), tuple(range(len(labels)))
    takes_truncated = ElectionTypes.TRUNCATED_LINEAR_PROFILE in types
    if ElectionTypes.PROFILE_WITH_TIES in types or (
        takes_truncated and all(len(group) == 1 for each, _ in rankings for group in each)
    ):
        return election.once("ranks", with_ties), labels
    raise RuleError(f"it needs {'' if takes_truncated else 'complete '}rankings without ties")
