"""Checks on the labels of candidates, and on the ballots and options that hold names."""

import reprlib
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping

import numpy as np

from sav_adapters.checks.aliases import Label

MAX_CANDIDATES = 1_000_000


def checked_ballot(ballot: object) -> Iterable[Label]:
    """Refuse a string, which would be read by the letter, and a mapping, read by its keys."""
    if isinstance(ballot, (list, tuple, set)):  # far quicker to test than the abstract classes
        return ballot
    if isinstance(ballot, Mapping):
        raise TypeError(
            f"{reprlib.repr(ballot)} is not a ballot: list the keys that are approved, such as "
            "[c for c in ballot if ballot[c] == 1]"
        )
    if isinstance(ballot, (str, bytes)) or not isinstance(ballot, Iterable):
        raise TypeError(
            f"{reprlib.repr(ballot)} is not a ballot: give the approved candidates as a list or "
            "set, such as ['a'] or {'a', 'b'}"
        )
    return ballot


def check_candidate_count(count: int) -> None:
    """Refuse more candidates than the documented limit."""
    if count > MAX_CANDIDATES:
        raise ValueError(f"{count:,} candidates are more than the limit of {MAX_CANDIDATES:,}")


def distinct_labels(candidates: Iterable[Hashable]) -> tuple[Label, ...]:
    """Return the labels, after checking that each can stand for one candidate."""
    if isinstance(candidates, set | frozenset) or not isinstance(candidates, Iterable):
        raise TypeError(
            "candidates must be a list or range of labels, in the order that breaks ties, "
            f"not {type(candidates).__name__}"
        )
    if isinstance(candidates, Collection):
        check_candidate_count(len(candidates))
    labels = tuple(c.item() if isinstance(c, np.integer | np.str_) else c for c in candidates)
    check_candidate_count(len(labels))
    for label, count in Counter(labels).items():
        if label != label:
            raise ValueError(f"{label!r} cannot label a candidate; drop missing values first")
        if count > 1:
            raise ValueError(f"candidate {label!r} is listed {count} times; labels must differ")
    return labels


def checked_texts(option: str, given: object) -> tuple[str, ...]:
    """Return an option's values as texts. A single value counts as a list of one."""
    if isinstance(given, bytes | Mapping | None):
        raise TypeError(f"{option} is {given!r}; give a list of texts, or omit it")
    if isinstance(given, str) or not isinstance(given, Iterable):
        return (str(given),)
    texts = map(str, given)
    return tuple(sorted(texts) if isinstance(given, set | frozenset) else texts)
