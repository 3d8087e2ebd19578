"""Runs several rules on one election."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from sav_adapters import to_incidence
from sav_plugins.comparison.results import Comparison, ComparisonRow
from sav_plugins.engine import DIVISORS, Size, elect, is_fixed, satisfaction


def compare(
    profile: object,
    size: Size,
    rules: Iterable[str] = ("av", "sav", "csav", "msav"),
    *,
    progress: Callable[[str], object] | None = None,
) -> Comparison:
    """Run several rules, and judge each one's committee by the same measures.

    Parameters
    ----------
    profile : object
        An `Incidence`, or anything that `to_incidence` takes.
    size : int, range or None
        The committee size. Rules other than av, sav, csav and msav need an integer.
    rules : iterable of str
        Our rule ids or any of abcvoting's; no registration is needed. abcvoting's rules run
        resolute, and one that fails gets the reason in its row.
    progress : callable, optional
        Called with each rule's id before that rule runs.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> rows = compare(3 * [{"a", "b"}] + 2 * [{"c"}], 2, ["msav", "seqpav"]).rows
    >>> [(row.rule, row.committee, row.count) for row in rows]
    [('msav', ('a', 'c'), 2), ('seqpav', ('a', 'c'), None)]
    """
    from sav_plugins.comparison.abcvoting_calls import HostElection, HostRuleError, check_rule_id

    if isinstance(rules, str):
        raise TypeError(f"rules is the string {rules!r}; give a list, such as [{rules!r}]")
    rules = list(dict.fromkeys(rules))
    if not rules:
        raise ValueError("rules is empty; give at least one rule id")
    for rule in rules:
        check_rule_id(rule)
    incidence = to_incidence(profile)
    elect("av", incidence, size)  # refuses a bad size or profile before any slow rule runs
    host = HostElection(incidence)

    @cache
    def measures(committee: frozenset[Any], seats: int) -> dict[str, Any]:
        named = zip(incidence.candidates, incidence.names, strict=True)
        members = {label: name for label, name in named if label in committee}
        covered, jr, ejr_plus = host.representation(committee, seats)
        scores = {rule: satisfaction(rule, incidence, committee) for rule in DIVISORS}
        who = {"committee": tuple(members.values()), "labels": tuple(members)}
        return {**who, **scores, "covered": covered, "jr": jr, "ejr_plus": ejr_plus}

    def row(rule: str) -> ComparisonRow:
        if progress:
            progress(rule)
        if rule in DIVISORS:
            outcome = elect(rule, incidence, size)
            measured = measures(outcome.winner, outcome.sizes[0])
            return ComparisonRow(rule, count=outcome.count, **measured)
        if not is_fixed(size):
            return ComparisonRow(rule, error="abcvoting's rules need a fixed committee size")
        try:
            return ComparisonRow(rule, **measures(host.elect(rule, int(size)), int(size)))
        except HostRuleError as error:
            return ComparisonRow(rule, error=str(error))

    return Comparison(tuple(map(row, rules)), incidence.candidates, incidence.names)
