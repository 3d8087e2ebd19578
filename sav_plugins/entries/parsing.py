"""What `rules` may hold, checked once, at the door."""

import reprlib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal, NamedTuple

from sav_adapters import is_instance
from sav_plugins.engine import DIVISORS


class Entry(NamedTuple):
    """A row's name, and the rule id, `Rule`, `VotingMethod`, function or committee behind it."""

    name: str
    kind: Literal["ours", "abcvoting", "pref_voting", "function", "committee"]
    rule: Any


def entries_of(rules: Iterable[Any]) -> list[Entry]:
    """Return the entries in order. An id given twice counts once; other names must differ."""
    if isinstance(rules, str):
        raise TypeError(f"rules is the string {rules!r}; give a list, such as [{rules!r}]")
    if not isinstance(rules, Iterable):
        raise TypeError(f"rules is one {type(rules).__name__}; give a list of rules")
    entries: dict[str, Entry] = {}
    ids: set[str] = set()
    for given in rules:
        if isinstance(given, str):
            if given in ids:
                continue
            ids.add(given)
        entry = _entry(given)
        if entries.setdefault(entry.name, entry) is not entry:
            raise ValueError(
                f"two entries of rules are named {entry.name!r}; drop one, or rename it as "
                "(name, rule)"
            )
    if not entries:
        raise ValueError("rules is empty; give at least one rule id")
    return list(entries.values())


def _entry(given: Any) -> Entry:
    if isinstance(given, str):
        if given in DIVISORS:
            return Entry(given, "ours", given)
        from sav_plugins.entries.abcvoting_rules import host_rule

        return Entry(given, "abcvoting", host_rule(given))
    if entry := _host_entry(given):
        return entry
    if isinstance(given, tuple | list) and len(given) == 2 and isinstance(given[0], str):
        name, rule = given
        if not name.strip():
            raise ValueError(f"an entry of rules is named {name!r}; give it a name for its row")
        if entry := _host_entry(rule):
            return entry._replace(name=name)
        if callable(rule):
            return Entry(name, "function", rule)
        if isinstance(rule, Iterable) and not isinstance(rule, str | bytes | Mapping):
            return Entry(name, "committee", list(rule) if isinstance(rule, Iterator) else rule)
    raise TypeError(
        f"rules holds {reprlib.repr(given)}; an entry is a rule id, an abcvoting Rule, a "
        "pref_voting VotingMethod, (name, function) or (name, set of labels)"
    )


def _host_entry(rule: Any) -> Entry | None:
    if is_instance(rule, "abcvoting.abcrules", "Rule"):
        if rule.rule_id in DIVISORS:
            return Entry(rule.rule_id, "ours", rule.rule_id)
        return Entry(rule.rule_id, "abcvoting", rule)
    if is_instance(rule, "pref_voting.voting_method", "VotingMethod"):
        return Entry(str(rule.name or getattr(rule, "__name__", "method")), "pref_voting", rule)
    return None
