"""The rules as the paper defines them, by brute force. Shares no code with the package."""

from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

RULES = ("av", "sav", "csav", "msav")


class Election(NamedTuple):
    candidates: list
    ballots: list
    weights: list


def election(candidates, *groups):
    """Build an election from (weight, ballot) pairs."""
    return Election(list(candidates), [set(b) for _, b in groups], [w for w, _ in groups])


def as_fraction(weight):
    return (
        Fraction(weight) if isinstance(weight, int | Fraction | Decimal) else Fraction(str(weight))
    )


def score(rule, election, committee):
    total = Fraction(0)
    for ballot, weight in zip(election.ballots, election.weights, strict=True):
        hits = len(ballot & set(committee))
        if hits == 0:
            continue
        if rule == "av":
            share = Fraction(hits)
        elif rule == "sav":
            share = Fraction(hits, len(ballot))
        elif rule == "csav":
            share = Fraction(hits, len(committee))
        elif rule == "msav":
            share = max(Fraction(hits, len(ballot)), Fraction(hits, len(committee)))
        else:
            raise NotImplementedError(f"add the definition of {rule!r} here")
        total += as_fraction(weight) * share
    return total


def candidate_scores(rule, election, size):
    """Each candidate's score in a committee that is filled up with strangers."""
    strangers = {object() for _ in range(size - 1)}
    return {c: score(rule, election, {c} | strangers) for c in election.candidates}


def winners(rule, election, size, include=frozenset()):
    """Return every best committee that has `include`, in tie order."""
    if size is None:
        size = range(1, len(election.candidates) + 1)
    sizes = sorted(size) if isinstance(size, range) else [size]
    scores = {
        frozenset(committee): score(rule, election, committee)
        for k in sizes
        for committee in combinations(election.candidates, k)
        if include <= set(committee)
    }
    best = max(scores.values(), default=None)
    return [committee for committee, value in scores.items() if value == best]
