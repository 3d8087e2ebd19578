"""Quiet calls to abcvoting's own rules and checks, for comparisons."""

import io
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from fractions import Fraction
from functools import cached_property
from typing import Any

from abcvoting import abcrules, properties

from sav_adapters import Incidence
from sav_plugins.engine import DIVISORS, with_whole_weights


class HostRuleError(ValueError):
    """One of abcvoting's rules gave no committee."""


def check_rule_id(rule_id: str) -> None:
    """Refuse an id that is neither ours nor abcvoting's."""
    try:
        if rule_id not in DIVISORS:
            abcrules.Rule(str(rule_id))
    except abcrules.UnknownRuleIDError:
        known = ", ".join(dict.fromkeys([*DIVISORS, *abcrules.MAIN_RULE_IDS]))
        raise ValueError(f"unknown rule {rule_id!r}; the main rules are {known}") from None


class HostElection:
    """An election as abcvoting sees it. Committees come and go as sets of labels."""

    def __init__(self, incidence: Incidence) -> None:
        self._incidence = incidence
        # The checks depend only on the shares of the weight, and fail to print fractions.
        weights = with_whole_weights(incidence)[0].weights
        self._voters: Counter[frozenset[Any]] = Counter()
        for ballot, weight in zip(incidence.ballots(), weights.tolist(), strict=True):
            self._voters[ballot] += weight
        merged = Incidence(self._voters, incidence.candidates, list(self._voters.values()))
        self._merged_profile = merged.to_abcvoting()

    @cached_property
    def _profile(self) -> Any:
        return self._incidence.to_abcvoting()

    def elect(self, rule_id: str, size: int) -> frozenset[Any]:
        """Run a rule resolute. If its usual algorithm fails, try each of its ILP solvers."""
        rule = abcrules.Rule(rule_id)
        usual, *others = rule.algorithms
        # The rest includes exhaustive searches, which may never end.
        solvers = [name for name in others if name.startswith(("gurobi", "pulp-"))]
        reasons: dict[str, str] = {}
        for algorithm in usual, *solvers:
            try:
                with _quiet():
                    (committee,) = rule.compute(
                        self._profile, size, algorithm=algorithm, resolute=True
                    )
            except Exception as error:  # each solver has its own types
                reasons.setdefault(" ".join(str(error).split()) or repr(error), algorithm)
            else:
                return frozenset(self._incidence.candidates[member] for member in committee)
        if len(reasons) == 1:
            raise HostRuleError(*reasons)
        raise HostRuleError("; ".join(f"{name}: {why}" for why, name in reasons.items()))

    def representation(self, committee: frozenset[Any], seats: int) -> tuple[Fraction, bool, bool]:
        """Return the share of voters who approve a member, and whether JR and EJR+ hold."""
        covered = sum(weight for ballot, weight in self._voters.items() if ballot & committee)
        members = [i for i, label in enumerate(self._incidence.candidates) if label in committee]
        quota = Fraction(self._voters.total(), seats)  # some rules leave seats empty
        with _quiet():
            ejr_plus = properties.check_EJR_plus(self._merged_profile, members, quota)
            jr = properties.check_JR(self._merged_profile, members, quota)
        return Fraction(covered, self._voters.total()), jr, ejr_plus


@contextmanager
def _quiet() -> Iterator[None]:
    with redirect_stdout(io.StringIO()), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield
