"""abcvoting's own rules, as entries."""

import inspect
import math
from collections.abc import Mapping
from functools import partial

from abcvoting import abcrules

from sav_adapters import AbcvotingRule, Incidence, version_of, warn
from sav_plugins.abcvoting_rules import RULES
from sav_plugins.compared_rules.abcvoting_calls import quietly, solver_needs_worker
from sav_plugins.compared_rules.abcvoting_weights import attempts, is_solver, treatment_of
from sav_plugins.compared_rules.election import Election
from sav_plugins.compared_rules.entries import Entry, OwnRule
from sav_plugins.compared_rules.voters import Voters
from sav_plugins.compared_rules.winners import Found, Members, Winners, refuse_too_large
from sav_plugins.engine import DIVISORS, Size, is_fixed
from sav_plugins.text import nearest
from sav_plugins.workers import Calls, RuleError, raise_if_interrupted, reason_for

_Options = Mapping[str, object]  # keywords of `Rule.compute`

# To let AV fill the empty seats in every way, we ask for at most this many committees.
_MAX_COMPLETIONS = 10_000


def abcvoting_entry(rule_or_id: AbcvotingRule | str) -> Entry[object]:
    """Return the entry for a `Rule` or its id."""
    rule = _rule_named(rule_or_id) if isinstance(rule_or_id, str) else rule_or_id
    if _is_altered(rule):
        return AlteredRule(rule.rule_id, rule)
    if rule.rule_id in DIVISORS:
        return OwnRule(rule.rule_id, rule.rule_id)
    return LibraryRule(rule.rule_id, rule)


def _rule_named(rule_id: str) -> AbcvotingRule:
    try:
        return abcrules.Rule(rule_id)
    except ValueError:
        known = dict.fromkeys([*DIVISORS, *abcrules.MAIN_RULE_IDS])
        problem = f"unknown rule {rule_id!r}{nearest(rule_id, known)}"
        raise ValueError(f"{problem}; the main rules are {', '.join(known)}") from None


def _is_altered(rule: AbcvotingRule) -> bool:
    """Tell whether a `Rule` computes something else than its id says."""
    try:
        usual = (RULES.get(rule.rule_id) or abcrules.Rule(rule.rule_id)).compute_fct
    except ValueError:
        return True
    if getattr(rule.compute, "__func__", None) is not abcrules.Rule.compute:
        return True
    given = partial(rule.compute_fct)  # a partial of a partial is one partial
    # We compute our own rules ourselves, and choose the others' algorithm, whatever is set here.
    if rule.rule_id in DIVISORS or "algorithm" in given.keywords:
        return rule.compute_fct is not usual
    # With other options, such as `completion`, it still needs the same weights.
    return (given.func, given.args) != (partial(usual).func, partial(usual).args)


class LibraryRule(Entry[AbcvotingRule]):
    """A `Rule` as abcvoting defines it, run on weights that suit it."""

    @property
    def has_state(self) -> bool:
        """Only the random serial dictator draws lots."""
        return bool(self.rule.rule_id == "rsd")

    def winners(self, election: Election, size: Size, ties: int | None, calls: Calls) -> Winners:
        """Run it within the time limit."""
        if not is_fixed(size):
            raise RuleError(
                "abcvoting's rules need a fixed committee size; to run each size in turn, use "
                "study with a list of integers (`sav-plugins study -k 2-5`)"
            )
        seats = int(size)
        if ties and False in self.rule.resolute_values:
            return self._tied_winners(election, seats, ties, calls)
        committees = self._committees(election, seats, {"resolute": True}, calls)
        # An altered rule may list its tie all the same.
        is_whole = bool(ties) and len(committees) > 1
        return Winners.of_found(Found(committees, is_whole), ties)

    def _tied_winners(self, election: Election, seats: int, ties: int, calls: Calls) -> Winners:
        """Ask for one committee more than `ties`, which shows whether the tie is larger."""
        needed = self._limit_for_av_completion(election, seats)
        limit = max(ties + 1, min(needed, _MAX_COMPLETIONS))
        options = {"resolute": False, "max_num_of_committees": limit}
        committees = self._committees(election, seats, options, calls)
        is_whole = len(committees) <= ties and needed <= limit
        found = Found(list(dict.fromkeys(committees)), is_whole)
        return Winners.of_found(found, ties)._replace(truncated=not is_whole)

    def _limit_for_av_completion(self, election: Election, seats: int) -> int:
        """Return the least `max_num_of_committees` at which abcvoting overlooks no winner.

        Equal Shares with AV completion cuts the list of AV's tied committees at that limit, and
        only then drops those that do not fit. For any other rule, every limit is safe.
        """
        if partial(self.rule.compute_fct).keywords.get("completion") != "av":
            return 1
        return max(election.scorer.cut("av", size).ways for size in range(1, seats + 1))

    def _committees(
        self, election: Election, seats: int, options: _Options, calls: Calls
    ) -> list[Members]:
        """Return what abcvoting computes with these options, repeats included."""
        voters = election.voters
        if treatment_of(self.rule).counting == "weighted":
            num_voters = len(voters.ballots)
        else:  # at most this many, once ballots are repeated by their weights
            num_voters = voters.total * math.ceil(voters.unit)
        usual = (self.rule.available_algorithms or self.rule.algorithms)[0]
        apart = is_solver(usual) and solver_needs_worker(num_voters, voters.num_cand)
        work = partial(_computed, voters=voters, seats=seats, options=options)
        return self._run(calls, work, apart=apart)


class AlteredRule(LibraryRule):
    """A `Rule` whose function the user has replaced. It gets the election as it is."""

    has_state = True

    def _committees(
        self, election: Election, seats: int, options: _Options, calls: Calls
    ) -> list[Members]:
        """Pass on only those options that the user's function takes."""
        takes = inspect.signature(self.rule.compute_fct).parameters
        takes_any = any(each.kind is each.VAR_KEYWORD for each in takes.values())
        given = {name: value for name, value in options.items() if takes_any or name in takes}
        if "algorithm" in takes and takes["algorithm"].default is inspect.Parameter.empty:
            given["algorithm"] = self.rule.fastest_available_algorithm()
        work = partial(_computed_as_is, incidence=election.incidence, seats=seats, options=given)
        return self._run(calls, work)


def _computed(rule: AbcvotingRule, voters: Voters, seats: int, options: _Options) -> list[Members]:
    """Return a rule's committees, sorted, from the first of its algorithms that works."""
    algorithm_by_reason: dict[str, str] = {}
    for algorithm, profile, doubts in attempts(rule, voters, seats):
        try:
            with quietly() as warnings:
                first, *others = rule.compute(profile, seats, algorithm=algorithm, **options)
        except Exception as error:  # each solver has its own types
            raise_if_interrupted(error)
            reason = _clash_of_versions(algorithm, error) or reason_for(error)
            algorithm_by_reason.setdefault(reason, algorithm)
            continue
        _pass_on(rule, doubts, warnings)
        return sorted(tuple(sorted(committee)) for committee in (first, *others))
    if len(algorithm_by_reason) == 1:
        raise RuleError(*algorithm_by_reason)
    raise RuleError("; ".join(f"{name}: {why}" for why, name in algorithm_by_reason.items()))


def _computed_as_is(
    rule: AbcvotingRule, incidence: Incidence, seats: int, options: _Options
) -> list[Members]:
    """Return an altered rule's different committees, in its own order, or refuse them."""
    with quietly() as warnings:
        first, *others = rule.compute(incidence.to_abcvoting(), seats, **options)
    _pass_on(rule, (), warnings)
    # By way of the labels, which refuses what is no candidate.
    committees = [tuple(sorted(incidence.indices(incidence.labels(c)))) for c in (first, *others)]
    refuse_too_large(committees, seats, incidence)
    return list(dict.fromkeys(committees))


def _pass_on(rule: AbcvotingRule, doubts: tuple[str, ...], warnings: list[str]) -> None:
    """Turn our doubts about a result, and abcvoting's own warnings, into Python's warnings."""
    for doubt in (*doubts, *(f"warns: {each}" for each in warnings)):
        warn(f"abcvoting's {rule.rule_id} {doubt}", RuntimeWarning)


def _clash_of_versions(algorithm: str, error: Exception) -> str | None:
    """Name the pair of versions that has broken an algorithm, as its own error does not."""
    if isinstance(error, NameError) and "cbclib" in str(error):
        return (
            f"mip cannot load its solver ({error}), as happens where its library clashes with "
            'that of OR-Tools; run pip install "ortools==9.11.4210"'
        )
    needs_new_pulp = algorithm.startswith("pulp-") and version_of("abcvoting") >= (2, 19)
    if needs_new_pulp and (pulp := version_of("pulp")) < (3, 3, 1):
        return (
            "abcvoting 2.19 and later need PuLP 3.3.1 for this solver, not "
            f'{".".join(map(str, pulp))}; run pip install "pulp>=3.3.1,<4"'
        )
    return None
