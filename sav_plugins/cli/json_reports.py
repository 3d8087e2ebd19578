"""Outcomes, sweeps and comparisons, for programs. Scores are exact, as strings."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from sav_plugins.cli.changes import changes
from sav_plugins.comparison import Comparison, attributes_of
from sav_plugins.engine import Outcome
from sav_plugins.text import exact

# Python reads and writes no JSON number of more than 4,300 digits.
_TOO_LONG = 10**4300


def outcome_json(outcome: Outcome, approvals: Mapping[Any, Fraction]) -> dict[str, Any]:
    """Describe an outcome, with every candidate's approvals and score."""
    scored = zip(outcome.candidate_scores.items(), outcome.names, strict=True)
    return {
        "rule": outcome.rule,
        "sizes": outcome.sizes,
        **_result(outcome),
        "candidates": [
            {"label": c, "name": name, "approvals": exact(approvals[c]), "score": exact(s)}
            for (c, s), name in scored
        ],
    }


def sweep_json(outcomes: Mapping[int, Outcome]) -> dict[str, Any]:
    """Describe each size, with the changes from the size before."""
    rows = []
    for size, outcome, enters, leaves in changes(outcomes):
        moves = {"enters": _names(outcome, enters), "leaves": _names(outcome, leaves)}
        rows.append({"size": size, **_result(outcome), **moves})
    return {"rule": outcome.rule, "rows": rows}


def comparison_json(comparison: Comparison) -> dict[str, Any]:
    """Describe each rule's row."""
    rows = map(attributes_of, comparison.rows)
    return {"rows": [{key: _plain(value) for key, value in row.items()} for row in rows]}


def _result(outcome: Outcome) -> dict[str, Any]:
    winner = outcome.winner
    return {
        "score": exact(outcome.score),
        "count": _plain(outcome.count),
        "winner": _names(outcome, winner),
        "labels": [label for label in outcome.candidates if label in winner],
        "certain": _names(outcome, outcome.certain),
        "tied": _names(outcome, outcome.possible - outcome.certain),
    }


def _names(outcome: Outcome, members: frozenset[Any]) -> list[str]:
    return [
        name for c, name in zip(outcome.candidates, outcome.names, strict=True) if c in members
    ]


def _plain(value: object) -> object:
    if isinstance(value, Fraction) or (isinstance(value, int) and value >= _TOO_LONG):
        return exact(value)
    return value
