"""Quiet calls to abcvoting's own rules."""

from typing import Any

from abcvoting import abcrules

from sav_plugins.engine import DIVISORS
from sav_plugins.entries.abcvoting_weights import Plan
from sav_plugins.workers.capture import captured
from sav_plugins.workers.errors import RuleError, reason_for


def host_rule(rule_id: str) -> Any:
    """Look up a rule, or refuse its id."""
    try:
        return abcrules.Rule(rule_id)
    except ValueError:
        known = ", ".join(dict.fromkeys([*DIVISORS, *abcrules.MAIN_RULE_IDS]))
        raise ValueError(f"unknown rule {rule_id!r}; the main rules are {known}") from None


def host_committee(rule: Any, plan: Plan, size: int) -> list[int]:
    """Run a rule resolute, with the first of the plan's algorithms that works."""
    reasons: dict[str, str] = {}
    for algorithm in plan.algorithms:
        try:
            with captured(mute=True):
                (committee,) = rule.compute(plan.profile, size, algorithm=algorithm, resolute=True)
        except Exception as error:  # each solver has its own types
            reasons.setdefault(reason_for(error), algorithm)
        else:
            return sorted(committee)
    if len(reasons) == 1:
        raise RuleError(*reasons)
    raise RuleError("; ".join(f"{name}: {why}" for why, name in reasons.items()))
