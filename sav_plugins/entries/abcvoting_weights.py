"""Which algorithms of an abcvoting rule to run, and on which weights, for a right result.

The host assumes weights of about 1 or more, and its floats have an absolute tolerance. So a rule
gets the smallest whole weights in the same proportions, and exact arithmetic wherever it has any.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from abcvoting.preferences import Profile, Voter

from sav_adapters import Incidence, warn
from sav_plugins.engine import elect, with_whole_weights
from sav_plugins.text import brief
from sav_plugins.workers.errors import RuleError

MAX_EXPANDED = 100_000
# Up to this total weight every solver tells one unit from none, and up to the next Gurobi does.
SAFE_TOTAL = 10**4
SOLVER_RANGE = 10**7
# An exact search may take this many steps, committees times ballots: some seconds.
MAX_SEARCH = 10**6


class Plan(NamedTuple):
    """A profile, and the algorithms to try on it in turn."""

    profile: Any
    algorithms: list[str]


def is_solver(algorithm: str) -> bool:
    """Tell whether an algorithm is an ILP solver."""
    return algorithm.startswith(("gurobi", "pulp-"))


class HostElection:
    """An election as abcvoting's rules need it."""

    def __init__(self, incidence: Incidence) -> None:
        self._incidence = incidence
        self._host = incidence.to_abcvoting()
        whole = with_whole_weights(incidence)[0].weights.tolist()
        factor = math.gcd(*whole)
        self._weights = [weight // factor for weight in whole]
        self._total = sum(self._weights)

    def plan(self, rule: Any, size: int) -> Plan:
        """Choose how to run a rule, or raise a `RuleError` where no way gives a sound result."""
        usual, *others = rule.available_algorithms or rule.algorithms
        # The rest includes exhaustive searches, which may never end.
        algorithms = list(dict.fromkeys([usual, *filter(is_solver, others)]))
        if exact := [name for name in others if name in ("gmpy2-fractions", "standard-fractions")]:
            return Plan(self._reduced, exact[:1])
        if rule.rule_id in ("monroe", "greedy-monroe"):  # they split the voters into whole groups
            return Plan(self._expanded(rule, self._incidence.weights), algorithms)
        if rule.rule_id in ("lexminimaxav", "rsd"):
            return Plan(self._expanded(rule, self._weights), algorithms)
        if rule.rule_id == "minimaxav" or self._total == len(self._weights):  # no weight counts
            return Plan(self._reduced, algorithms)
        if rule.rule_id == "leximaxphragmen":
            _doubt(rule, "ranks the loads below the largest by ballot, whatever its weight")
        if rule.rule_id == "maximin-support":
            if self._total * size**2 > 2**53:
                _doubt(rule, _ROUNDS)
            return Plan(self._reduced, [usual])
        if not is_solver(usual) or self._total <= SAFE_TOTAL:
            return Plan(self._reduced, algorithms)
        return self._plan_for_stakes(rule, size, algorithms)

    def _plan_for_stakes(self, rule: Any, size: int, solvers: list[str]) -> Plan:
        """Search exactly where that is quick or the only way, and else scale for the solvers."""
        searches = [
            name for name in ("branch-and-bound", "brute-force") if name in rule.algorithms
        ]
        if searches and math.comb(self._host.num_cand, size) * len(self._host) <= MAX_SEARCH:
            return Plan(self._reduced, searches[:1])
        unit = Fraction(min(self._weights))
        if rule.rule_id.endswith("phragmen"):
            # The best load then lies between 1/size and 1, whatever the lightest voter has.
            scores = elect("av", self._reduced, 1).candidate_scores.values()
            unit = sorted(scores)[-size] / size or unit
        elif self._total > SOLVER_RANGE * unit:
            if "branch-and-bound" in searches:
                return Plan(self._reduced, ["branch-and-bound"])
            raise RuleError(
                f"its solvers would overlook a voter with 1 part in {brief(self._total // unit)} "
                "of the weight; a sequential rule, such as seqpav, is exact for any weights"
            )
        if self._total > SOLVER_RANGE:
            _doubt(rule, _ROUNDS)
        return Plan(self._weighted([float(weight / unit) for weight in self._weights]), solvers)

    @cached_property
    def _reduced(self) -> Any:
        same = list(self._incidence.weights) == self._weights
        return self._host if same else self._weighted(self._weights)

    def _weighted(self, weights: Sequence[Any]) -> Any:
        profile = Profile(self._host.num_cand, self._host.cand_names)
        profile.add_voters(map(Voter, (voter.approved for voter in self._host), weights))
        return profile

    def _expanded(self, rule: Any, counts: Sequence[int | Fraction]) -> Any:
        why = f"{rule.shortname} needs unit weights, and"
        if part := next((count for count in counts if count.denominator > 1), None):
            raise RuleError(f"{why} the weight {brief(part)} is no whole number of voters")
        if sum(counts) > max(MAX_EXPANDED, len(counts)):
            raise RuleError(
                f"{why} these stand for {brief(sum(counts))} voters; the limit is {MAX_EXPANDED:,}"
            )
        profile = self._weighted(counts)
        profile.convert_to_unit_weights()
        return profile


_ROUNDS = "computes in floats, which round these weights, so it may misjudge a near tie"


def _doubt(rule: Any, cause: str) -> None:
    warn(f"abcvoting's {rule.rule_id} {cause}", RuntimeWarning)
