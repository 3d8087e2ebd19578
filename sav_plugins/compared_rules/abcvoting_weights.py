"""Which algorithms of an abcvoting rule to try, and on which weights, for a right result.

abcvoting assumes weights of about 1 or more, and its floats have an absolute tolerance. So a rule
gets the smallest whole weights in the same proportions, and exact arithmetic wherever it has any.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from sav_adapters import version_of
from sav_plugins.compared_rules.abcvoting_profiles import Voters
from sav_plugins.text import brief
from sav_plugins.workers import RuleError

# An exact search may take this many steps, committees times ballots: some seconds.
MAX_SEARCH = 10**6
# A solver stops within a gap of the best score. Below these scores, that is less than one voter.
GUROBI_RANGE, PULP_RANGE = 10**7, 10**4


class Treatment(NamedTuple):
    """What a rule needs. The defaults suit PAV and the sequential rules."""

    # "weighted" takes weights. The others need a voter for each unit of weight: of the smallest
    # whole weights, or of the weights "as given" where the number of voters changes the result.
    counting: Literal["weighted", "smallest", "as given"] = "weighted"
    # The exact search to fall back on.
    search: str | None = "branch-and-bound"
    # A bound on the solver's score, from the total weight; and whether all scores are whole.
    score: Callable[[int], int] = lambda total: total
    whole: bool = False
    # Whether the solver works with loads, which shrink as the weights grow.
    loads: bool = False
    # What is always in doubt if the weights differ.
    caveat: str = ""


_BY_BALLOT = "ranks the loads below the largest by ballot, whatever its weight"
TREATMENTS = {
    "cc": Treatment(whole=True),
    "lexcc": Treatment(search="brute-force", whole=True),
    "adams": Treatment(search="brute-force", score=lambda total: 2 * total**2),
    "minimaxav": Treatment(search="brute-force", score=lambda total: 1, whole=True),
    "lexminimaxav": Treatment("smallest", search="brute-force", whole=True),
    "rsd": Treatment("smallest"),
    "monroe": Treatment("as given", search=None, whole=True),  # its search is never quick
    "greedy-monroe": Treatment("as given"),
    "minimaxphragmen": Treatment(search=None, loads=True),
    "leximaxphragmen": Treatment(search=None, loads=True, caveat=_BY_BALLOT),
    "maximin-support": Treatment(search=None, loads=True),  # on a solver before abcvoting 2.17
}
# Before abcvoting 2.7 the consensus rule ignored weights, and these others refused them.
_WEIGHTED_SINCE_2_7 = ("consensus-rule", "equal-shares", "rule-x", "phragmen-enestroem")
_IS_BEFORE_2_7 = version_of("abcvoting") < (2, 7)

_ROUNDS = "computes in floats, which round these weights, so it may misjudge a near tie"
_GAP = "ran on {}, which stops within a gap of the best score, so it may misjudge a near tie"


class Attempt(NamedTuple):
    """An algorithm, the profile to run it on, and the reasons to doubt its result."""

    algorithm: str
    profile: Any
    doubts: tuple[str, ...] = ()


def treatment_of(rule: Any) -> Treatment:
    """Look a rule up in the table."""
    if _IS_BEFORE_2_7 and rule.rule_id.startswith(_WEIGHTED_SINCE_2_7):
        return Treatment("smallest")
    return TREATMENTS.get(rule.rule_id, Treatment())


def is_solver(algorithm: str) -> bool:
    """Tell whether an algorithm is an ILP solver."""
    return algorithm.startswith(("gurobi", "pulp-", "mip-cbc"))


def attempts(rule: Any, voters: Voters, size: int) -> Iterator[Attempt]:
    """Yield the ways to run a rule, the best first. The next is asked for only if one fails."""
    treatment = treatment_of(rule)
    if treatment.counting != "weighted":
        voters = voters.expanded(rule.shortname, as_given=treatment.counting == "as given")
    usual, *others = rule.available_algorithms or rule.algorithms
    if exact := [name for name in others if name in ("gmpy2-fractions", "standard-fractions")]:
        yield Attempt(exact[0], voters.profile)
    elif is_solver(usual):
        solvers = list(dict.fromkeys([usual, *filter(is_solver, others)]))
        yield from _optimising(treatment, solvers, voters, size)
    else:
        rounds = usual == "nx-max-flow" and voters.total * size**2 > 2**53
        yield Attempt(usual, voters.profile, (_ROUNDS,) if rounds else ())


def _optimising(
    treatment: Treatment, solvers: list[str], voters: Voters, size: int
) -> Iterator[Attempt]:
    """Yield the usual solver where it can be trusted, a quick exact search, then the solvers."""
    caveat = (treatment.caveat,) if treatment.caveat and voters.is_weighted else ()
    score = treatment.score(voters.total)
    if min(score, voters.total) <= PULP_RANGE and not _doubts(treatment, solvers[0], voters):
        yield Attempt(solvers.pop(0), voters.profile, caveat)

    merged = voters.merged() if treatment.counting == "weighted" else voters
    if treatment.search and math.comb(voters.num_cand, size) * len(merged.rows) <= MAX_SEARCH:
        yield Attempt(treatment.search, merged.profile)

    profile = voters.profile
    if voters.is_weighted and min(score, voters.total) > PULP_RANGE:
        unit = _unit_of_load(voters, size) if treatment.loads else Fraction(min(voters.weights))
        if not treatment.loads and voters.total > GUROBI_RANGE * unit:
            if treatment.search != "branch-and-bound":
                raise RuleError(
                    "its solvers would overlook a voter with 1 part in "
                    f"{brief(voters.total // unit)} of the weight; a sequential rule, such as "
                    "seqpav, is exact for any weights"
                )
            yield Attempt(treatment.search, merged.profile)  # however long it takes
            return
        profile = voters.in_units_of(unit)
    for solver in solvers:
        yield Attempt(solver, profile, caveat + _doubts(treatment, solver, voters))


def _doubts(treatment: Treatment, solver: str, voters: Voters) -> tuple[str, ...]:
    score = treatment.score(voters.total)
    if min(score, voters.total) > GUROBI_RANGE:
        return (_ROUNDS,)
    sound = score <= GUROBI_RANGE if solver == "gurobi" else treatment.whole and score < PULP_RANGE
    return () if sound else (_GAP.format(solver),)


def _unit_of_load(voters: Voters, size: int) -> Fraction:
    """Return the weight that puts the best load between 1/size and 1."""
    return Fraction(sorted(voters.approvals())[-size], size) or Fraction(min(voters.weights))
