"""Which algorithms of an abcvoting rule to try, and on which weights, for a right result.

abcvoting assumes weights of about 1 or more, and its floats have an absolute tolerance. So a rule
gets the smallest whole weights in the same proportions, and exact arithmetic wherever it has any.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Literal, NamedTuple

from abcvoting import scores

from sav_adapters import AbcvotingProfile, AbcvotingRule, version_of
from sav_plugins.compared_rules.voters import Voters
from sav_plugins.text import brief
from sav_plugins.workers import RuleError

# An exact search may take this many steps, committees times ballots: some seconds.
MAX_SEARCH = 10**6
# A solver stops within a gap of the best score. Below these scores, that is less than one step.
GUROBI_RANGE, PULP_RANGE = 10**7, 10**4
# A solver gets this few ballots unmerged, so that it breaks a tie as in a direct call.
FEW_BALLOTS = 50
# abcvoting takes loads within 1e-7 for equal, and Gurobi's own errors come on top of that.
LOAD_TOLERANCE = Fraction(1, 10**6)


class Treatment(NamedTuple):
    """What a rule needs for a right result. The defaults suit PAV and the sequential rules."""

    # "weighted" takes weights. The others need a voter for each unit of weight: of the smallest
    # whole weights, or of the weights "as given" where the number of voters changes the result.
    counting: Literal["weighted", "smallest", "as given"] = "weighted"
    # The exact algorithm to use where no solver can be trusted.
    search: str | None = "branch-and-bound"
    # How large the solver's scores get, for a total weight.
    largest_score: Callable[[int], int] = lambda total: total
    has_whole_scores: bool = False
    # Whether the solver works with loads, which shrink as the weights grow.
    has_loads: bool = False
    # A warning, if a rule with loads does not quite count a weight as that many voters.
    caveat: str = ""

    @property
    def may_merge(self) -> bool:
        """Whether equal ballots give the same winners when they are merged into one."""
        return self.counting == "weighted" and not self.caveat


_BY_BALLOT = (
    "ranks the loads below the largest by ballot, whatever its weight, so it may elect losers"
)
TREATMENTS = {
    "cc": Treatment(has_whole_scores=True),
    "lexcc": Treatment(search="brute-force", has_whole_scores=True),
    "adams": Treatment(search="brute-force", largest_score=lambda total: 2 * total**2),
    "minimaxav": Treatment(
        search="brute-force", largest_score=lambda total: 1, has_whole_scores=True
    ),
    "lexminimaxav": Treatment(counting="smallest", search="brute-force", has_whole_scores=True),
    "rsd": Treatment(counting="smallest"),
    # Monroe's own search is never quick.
    "monroe": Treatment(counting="as given", search=None, has_whole_scores=True),
    "greedy-monroe": Treatment(counting="as given"),
    "minimaxphragmen": Treatment(search=None, has_loads=True),
    "leximaxphragmen": Treatment(search=None, has_loads=True, caveat=_BY_BALLOT),
    "maximin-support": Treatment(search=None, has_loads=True),  # a solver before abcvoting 2.17
}
# Before abcvoting 2.7 the consensus rule ignored weights, and these others refused them.
_WEIGHTED_SINCE_2_7 = ("consensus-rule", "equal-shares", "rule-x", "phragmen-enestroem")
_IS_BEFORE_2_7 = version_of("abcvoting") < (2, 7)

_ROUNDS = "computes in floats, which round these weights, so it may misjudge a near tie"
_CLOSE_LOADS = "computes in floats, which may take two loads for equal, and so misjudge a near tie"
_GAP = "ran on {}, which stops within a gap of the best score, so it may misjudge a near tie"


class Attempt(NamedTuple):
    """An algorithm, the profile to run it on, and the reasons to doubt its result."""

    algorithm: str
    profile: AbcvotingProfile
    doubts: tuple[str, ...] = ()


def treatment_of(rule: AbcvotingRule) -> Treatment:
    """Return what a rule needs in the installed version of abcvoting."""
    if _IS_BEFORE_2_7 and rule.rule_id.startswith(_WEIGHTED_SINCE_2_7):
        return Treatment(counting="smallest")
    return TREATMENTS.get(rule.rule_id, Treatment())


def is_solver(algorithm: str) -> bool:
    """Tell whether an algorithm is an ILP solver."""
    return algorithm.startswith(("gurobi", "pulp-", "mip-cbc"))


def attempts(rule: AbcvotingRule, voters: Voters, size: int) -> Iterator[Attempt]:
    """Yield the ways to run a rule, the best first. The next is asked for only if one fails."""
    treatment = treatment_of(rule)
    if treatment.counting != "weighted":
        voters = voters.expanded(rule.shortname, as_given=treatment.counting == "as given")
    usual, *others = rule.available_algorithms or rule.algorithms
    exact = [name for name in others if name in ("gmpy2-fractions", "standard-fractions")]
    if is_solver(usual) and not exact:
        solvers = list(dict.fromkeys([usual, *filter(is_solver, others)]))
        score = max(treatment.largest_score(voters.total), _in_steps(rule, voters, size))
        to_solve = _attempts_with_loads if treatment.has_loads else _attempts_to_optimise
        yield from to_solve(treatment, solvers, voters, size, score)
        return
    profile = (voters.merged if treatment.may_merge else voters).profile
    if exact:
        yield Attempt(exact[0], profile)
    elif usual == "nx-max-flow" and voters.total * size**2 > 2**53:
        yield Attempt(usual, profile, (_ROUNDS,))
    else:
        yield Attempt(usual, profile)


def _attempts_to_optimise(
    treatment: Treatment, solvers: list[str], voters: Voters, size: int, score: int
) -> Iterator[Attempt]:
    """Yield the ways to run a rule that needs a solver, in this order.

    1. The usual solver, if the weights are light and its gap can hide no member.
    2. An exact search, if that is quick.
    3. The solvers not yet tried, with their doubts. Heavy weights are scaled down for them. If
       the lightest voter would then vanish, a Thiele rule is searched however slowly, and any
       other is refused.

    Weights are heavy if they total more than the narrower of the solvers' two ranges.
    """
    for_search = voters.merged if treatment.may_merge else voters
    for_solver = _for_solver(treatment, voters)
    is_heavy = _magnitude(treatment, voters) > PULP_RANGE
    untried = list(solvers)
    if not is_heavy and not _doubts(treatment, untried[0], voters, score):
        yield Attempt(untried.pop(0), for_solver.profile)

    steps = math.comb(voters.num_cand, size) * len(for_search.ballots)
    if treatment.search and steps <= MAX_SEARCH:
        yield Attempt(treatment.search, for_search.profile)

    lightest = min(voters.weights)
    if not (is_heavy and voters.is_weighted):
        profile = for_solver.profile
    elif voters.total <= GUROBI_RANGE * lightest:
        # Not floats: abcvoting scores the solver's committees again, and would lose a tie.
        profile = for_solver.profile_with(Fraction(each, lightest) for each in for_solver.weights)
    elif treatment.search == "branch-and-bound":
        yield Attempt(treatment.search, for_search.profile)  # however long it takes
        return
    else:
        raise RuleError(
            f"its solvers would overlook a voter with 1 part in {brief(voters.total // lightest)} "
            "of the weight; a sequential rule, such as seqpav, is exact for any weights"
        )
    for solver in untried:
        yield Attempt(solver, profile, _doubts(treatment, solver, voters, score))


def _attempts_with_loads(
    treatment: Treatment, solvers: list[str], voters: Voters, size: int, score: int
) -> Iterator[Attempt]:
    """Yield each solver for a rule that compares loads, on weights that keep these apart.

    A load is some seats divided by some voters' whole weight. So two that differ do so by at
    least 1 / total², and by `unit` times as much if every weight is divided by `unit`.
    """
    for_solver = _for_solver(treatment, voters)
    least_gap = Fraction(1, voters.total**2)
    if least_gap >= LOAD_TOLERANCE:
        profile = for_solver.profile
    else:
        unit = _unit_of_load(voters, size)
        profile = for_solver.profile_with(float(weight / unit) for weight in for_solver.weights)
        least_gap *= unit
    caveat = (treatment.caveat,) if treatment.caveat and voters.is_weighted else ()
    for solver in solvers:
        is_close = least_gap < LOAD_TOLERANCE
        doubts = (_CLOSE_LOADS,) if is_close else _doubts(treatment, solver, voters, score)
        yield Attempt(solver, profile, caveat + doubts)


def _for_solver(treatment: Treatment, voters: Voters) -> Voters:
    """Return the voters as a solver gets them: merged, unless they are few or that is wrong."""
    return voters.merged if treatment.may_merge and len(voters.ballots) > FEW_BALLOTS else voters


def _in_steps(rule: AbcvotingRule, voters: Voters, size: int) -> int:
    """Return a bound on the score, in steps of the least that a member can add.

    It is 0 unless this is a Thiele rule under which a voter's later members add fractions.
    """
    if not rule.rule_id.startswith(("pav", "slav", "geom", "adams")):
        return 0
    depth = min(size, max(map(len, voters.ballots)))
    if rule.rule_id == "adams":  # the solver's score, with 2 * total for a voter's first member
        return 2 * voters.total**2 * (depth - 1) // min(voters.weights)
    gains = list(map(scores.get_marginal_scorefct(rule.rule_id, size), range(1, depth + 1)))
    return int(voters.total * sum(gains) // (min(voters.weights) * min(gains, default=1)))


def _magnitude(treatment: Treatment, voters: Voters) -> int:
    """Return the total weight, or 1 for a rule whose scores do not grow with the weights."""
    return min(treatment.largest_score(voters.total), voters.total)


def _doubts(treatment: Treatment, solver: str, voters: Voters, score: int) -> tuple[str, ...]:
    """Return the warning that a solver's result needs, or none if its gap can hide no member.

    `score` bounds the solver's scores, in steps that it must tell apart.
    """
    if _magnitude(treatment, voters) > GUROBI_RANGE:
        return (_ROUNDS,)
    if solver == "gurobi":
        is_sound = score <= GUROBI_RANGE
    else:
        is_sound = treatment.has_whole_scores and score < PULP_RANGE
    return () if is_sound else (_GAP.format(solver),)


def _unit_of_load(voters: Voters, size: int) -> Fraction:
    """Return the weight to count as 1, so that the best load lies between 1/size and 1."""
    return Fraction(sorted(voters.approvals())[-size], size) or Fraction(min(voters.weights))
