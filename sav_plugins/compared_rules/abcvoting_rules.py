"""abcvoting's own rules."""

import inspect
import logging
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from types import SimpleNamespace
from typing import Any

from abcvoting import abcrules
from abcvoting.output import CRITICAL, output

from sav_adapters import Incidence, version_of, warn
from sav_plugins.abcvoting_rules import RULES
from sav_plugins.compared_rules.abcvoting_profiles import Voters
from sav_plugins.compared_rules.abcvoting_weights import attempts, is_solver, treatment_of
from sav_plugins.compared_rules.election import Election
from sav_plugins.compared_rules.entries import Choice, Entry, OwnRule, seated
from sav_plugins.engine import DIVISORS, Size, is_fixed
from sav_plugins.workers import RuleError, Workers, reason_for

# abcvoting has one `output` for all threads. Solvers run in workers, so no thread waits for one.
_LOCK = threading.RLock()


def abcvoting_entry(rule: Any) -> Entry:
    """Return the entry for a `Rule` or its id."""
    if isinstance(rule, str):
        try:
            rule = abcrules.Rule(rule)
        except ValueError:
            known = ", ".join(dict.fromkeys([*DIVISORS, *abcrules.MAIN_RULE_IDS]))
            raise ValueError(f"unknown rule {rule!r}; the main rules are {known}") from None
    if _is_altered(rule):
        return AlteredRule(rule.rule_id, rule)
    if rule.rule_id in DIVISORS:
        return OwnRule(rule.rule_id, rule.rule_id)
    return AbcvotingRule(rule.rule_id, rule)


def _is_altered(rule: Any) -> bool:
    """Tell whether a `Rule` computes something else than its id says."""
    try:
        usual = (RULES.get(rule.rule_id) or abcrules.Rule(rule.rule_id)).compute_fct
    except ValueError:
        return True
    if getattr(rule.compute, "__func__", None) is not abcrules.Rule.compute:
        return True
    given = partial(rule.compute_fct)  # a partial of a partial is one partial
    if rule.rule_id in DIVISORS or "algorithm" in given.keywords:
        return rule.compute_fct is not usual
    # With other options, such as `completion`, it still needs the same weights.
    return (given.func, given.args) != (partial(usual).func, partial(usual).args)


class AbcvotingRule(Entry):
    """A `Rule`, run resolute on weights that suit it."""

    @property
    def has_state(self) -> bool:
        """Only the random serial dictator draws lots."""
        return bool(self.rule.rule_id == "rsd")

    def choose(self, election: Election, size: Size, workers: Workers) -> Choice:
        """Try its algorithms, within the time limit."""
        if not is_fixed(size):
            raise RuleError(
                "abcvoting's rules need a fixed committee size; to run each size in turn, use "
                "study (`sav-plugins study`)"
            )
        return Choice(self._members(election, int(size), workers), int(size))

    def _members(self, election: Election, size: int, workers: Workers) -> tuple[int, ...]:
        apart = _needs_worker(self.rule, election.voters)
        return workers.call(self.name, _committee, self.rule, election.voters, size, apart=apart)


class AlteredRule(AbcvotingRule):
    """A `Rule` whose function the user has replaced. It gets the election as it is."""

    has_state = True

    def _members(self, election: Election, size: int, workers: Workers) -> tuple[int, ...]:
        return workers.call(self.name, _first_committee, self.rule, election.incidence, size)


def _first_committee(rule: Any, incidence: Incidence, size: int) -> tuple[int, ...]:
    takes = inspect.signature(rule.compute_fct).parameters
    options: dict[str, object] = {}
    if any(each.name == "resolute" or each.kind is each.VAR_KEYWORD for each in takes.values()):
        options["resolute"] = True
    if "algorithm" in takes and takes["algorithm"].default is inspect.Parameter.empty:
        options["algorithm"] = rule.fastest_available_algorithm()
    with quietly() as warnings:
        committee, *_ = rule.compute(incidence.to_abcvoting(), size, **options)
    _pass_on(rule, (), warnings)
    members = incidence.indices(incidence.labels(committee))  # refuses what is no candidate
    return seated(tuple(sorted(members)), size, incidence).members


def _pass_on(rule: Any, doubts: tuple[str, ...], warnings: list[str]) -> None:
    for doubt in (*doubts, *(f"warns: {each}" for each in warnings)):
        warn(f"abcvoting's {rule.rule_id} {doubt}", RuntimeWarning)


def _needs_worker(rule: Any, voters: Voters) -> bool:
    """Tell whether a solver would keep Ctrl-C from the user, as HiGHS does while it runs."""
    if not is_solver((rule.available_algorithms or rule.algorithms)[0]):
        return False
    # Gurobi on two threads at once leaves its own handler of Ctrl-C in place for good.
    if threading.current_thread() is not threading.main_thread():
        return True
    count = len(voters.rows)
    if treatment_of(rule).counting != "weighted":
        count = voters.total * math.ceil(voters.unit)
    return count > 50 or voters.num_cand > 10  # less is solved before a worker would start


def _committee(rule: Any, voters: Voters, size: int) -> tuple[int, ...]:
    """Run a rule in the first way that works."""
    reasons: dict[str, str] = {}
    for algorithm, profile, doubts in attempts(rule, voters, size):
        try:
            with quietly() as warnings:
                (committee,) = rule.compute(profile, size, algorithm=algorithm, resolute=True)
        except Exception as error:  # each solver has its own types
            reasons.setdefault(_mismatch(algorithm) or reason_for(error), algorithm)
            continue
        _pass_on(rule, doubts, warnings)
        return tuple(sorted(committee))
    if len(reasons) == 1:
        raise RuleError(*reasons)
    raise RuleError("; ".join(f"{name}: {why}" for why, name in reasons.items()))


def _mismatch(algorithm: str) -> str:
    """Name the pair of versions that breaks an algorithm, as its own error does not."""
    if not algorithm.startswith("pulp-") or version_of("abcvoting") < (2, 19):
        return ""
    if (pulp := version_of("pulp")) >= (3, 3, 1):
        return ""
    found = ".".join(map(str, pulp))
    return (
        f"abcvoting 2.19 and later need PuLP 3.3.1 for this solver, not {found}; "
        'run pip install "pulp>=3.3.1,<4"'
    )


@contextmanager
def quietly() -> Iterator[list[str]]:
    """Yield the list that abcvoting's warnings go to. A logger of the user's still gets all."""
    warnings: list[str] = []

    def log(level: int, message: str) -> None:
        if level >= logging.WARNING:
            warnings.append(" ".join(message.split()))
        if logger:
            logger.log(level, message)

    with _LOCK:
        verbosity, logger = output.verbosity, output.logger
        output.verbosity, output.logger = CRITICAL + 1, SimpleNamespace(log=log)
        try:
            yield warnings
        finally:
            output.verbosity, output.logger = verbosity, logger
