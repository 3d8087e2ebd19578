"""The properties that abcvoting judges: FJR, the core, Pareto optimality and priceability."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import partial

from abcvoting import properties

from sav_adapters import version_of, warn
from sav_plugins.compared_rules import Members, Voters
from sav_plugins.compared_rules.abcvoting_calls import quietly, solver_needs_worker
from sav_plugins.compared_rules.abcvoting_weights import MAX_SEARCH
from sav_plugins.text import nearest
from sav_plugins.workers import Calls, RuleError, raise_if_interrupted, reason_for

# Their groups deserve seats by the quota. We give it, as a committee may leave seats empty.
_BY_QUOTA = ("fjr", "core")
# Gurobi takes a variable within 1e-5 of 0 for 0. Up to this weight, that adds up to no voter.
_SOLVER_RANGE = 10**4


def check_name(name: str, own_names: Iterable[str]) -> None:
    """Refuse a property that the installed abcvoting lacks, or would misjudge."""
    if version_of("abcvoting") < (2, 7):
        raise ValueError(
            f"the measure {name!r} needs abcvoting 2.7 or later, as earlier ones ignore weights "
            f"and empty seats; upgrade it, give a function, or use {', '.join(own_names)}"
        )
    if name not in properties.PROPERTY_NAMES:
        known = dict.fromkeys([*own_names, *properties.PROPERTY_NAMES])
        raise ValueError(
            f"unknown measure {name!r}{nearest(name, known)}; choose from {', '.join(known)}"
        )


def holds(name: str, voters: Voters, members: Members, seats: int, calls: Calls) -> bool:
    """Return abcvoting's verdict on a committee for so many seats, within the time limit."""
    if name == "pareto" and len(members) < seats:  # an empty seat could go to anyone approved
        return all(set(ballot) <= set(members) for ballot in voters.ballots)
    apart = solver_needs_worker(len(voters.ballots), voters.num_cand)
    work = partial(_first_verdict, name, voters, members, seats)
    return calls.run(f"measure {name!r}", work, apart=apart)


def _first_verdict(name: str, voters: Voters, members: Members, seats: int) -> bool:
    """Ask Gurobi, and then an exact search; the other way round if Gurobi cannot be trusted."""
    is_heavy = voters.total > _SOLVER_RANGE and name != "pareto"  # which ignores weights
    algorithms = ["gurobi", "brute-force"] if _is_quick(name, voters, seats) else ["gurobi"]
    reasons = []
    for algorithm in reversed(algorithms) if is_heavy else algorithms:
        rounds = is_heavy and algorithm == "gurobi"
        # To make the float 0.333... whole, weights are scaled to 16 digits. Gurobi misjudges even
        # clear cases at that size, so it gets them scaled back to a mean of 1.
        unit = Fraction(voters.total, len(voters.ballots)) if rounds else 1
        weights = (float(weight / unit) for weight in voters.weights)
        profile = voters.profile_with(weights) if rounds else voters.profile
        quota = Fraction(voters.total, seats) / unit if name in _BY_QUOTA else None
        try:
            with quietly():
                verdict = properties.check(name, profile, members, quota, algorithm)
        except Exception as error:  # Gurobi has its own types
            raise_if_interrupted(error)
            reasons.append(f"{algorithm}: {reason_for(error)}")
            continue
        if rounds:
            doubt = "ran on Gurobi, which rounds these weights, so it may misjudge a close case"
            warn(f"measure {name!r} {doubt}", RuntimeWarning)
        return bool(verdict)
    raise RuleError("; ".join(reasons))


def _is_quick(name: str, voters: Voters, seats: int) -> bool:
    """Tell whether abcvoting has an exact search for the property that ends within seconds."""
    sets = sum(math.comb(voters.num_cand, size) for size in range(seats + 1))
    return name in ("fjr", "core", "pareto") and sets * len(voters.ballots) <= MAX_SEARCH
