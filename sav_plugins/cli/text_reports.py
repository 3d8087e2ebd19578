"""Outcomes and sweeps, for people."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from sav_plugins.cli.changes import changes
from sav_plugins.engine import LONG_NAMES, Outcome
from sav_plugins.text import Table, brief, column, display_names, listed, paragraph, rounded


def outcome_text(outcome: Outcome, approvals: Mapping[Any, Fraction]) -> str:
    """Give the committee, any tie, and the candidates by score with the cut-off marked."""
    names = display_names(outcome.candidates, outcome.names)
    winner, tied = outcome.winner, outcome.possible - outcome.certain
    summary = [
        ["Rule", LONG_NAMES[outcome.rule]],
        ["Size", str(len(winner))],
        ["Committee", listed(names, winner)],
        ["Score", brief(outcome.score)],
    ]
    if tied:
        summary.append(["Tie", _tie(outcome, names)])

    scores = outcome.candidate_scores
    ranked = sorted(scores, key=scores.__getitem__, reverse=True)
    status = dict.fromkeys(outcome.certain, "elected") | dict.fromkeys(tied, "tied")
    figures = (column([each[c] for c in ranked]) for each in (approvals, scores))
    rows = [[names[c], *two, status.get(c, "")] for c, *two in zip(ranked, *figures, strict=True)]
    if len(winner) < len(rows):
        rows.insert(len(winner), ["--- cut-off ---", "", "", ""])
    tables = Table(summary, "<<"), Table(rows, "<>>>", ["candidate", "approvals", "score", ""])
    return "\n\n".join(map(Table.text, tables))


def _tie(outcome: Outcome, names: Mapping[Any, str]) -> str:
    sizes, certain = outcome.sizes, outcome.certain
    seats = _numbers([size - len(certain) for size in sizes])
    of_size = f" of size {_numbers(list(sizes))}" if len(sizes) > 1 else ""
    sure = f"All have {listed(names, certain)}, and" if certain else "Each has"
    return (
        f"{brief(outcome.count)} committees{of_size} tie; the first is shown. "
        f"{sure} {seats} of: {listed(names, outcome.possible - certain)}."
    )


def sweep_text(outcomes: Mapping[int, Outcome]) -> str:
    """Give a row for each size, with the changes from the row before."""
    first = next(iter(outcomes.values()))
    names = display_names(first.candidates, first.names)
    scores = column([outcome.score for outcome in outcomes.values()])
    rows = []
    for (size, outcome, enters, leaves), score in zip(changes(outcomes), scores, strict=True):
        lines = [f"+ {name}" for label, name in names.items() if label in enters]
        lines += [f"- {name}" for label, name in names.items() if label in leaves]
        rows.append([str(size), score, rounded(outcome.count, 0), "\n".join(lines)])
    best = max(outcome.score for outcome in outcomes.values())
    best_sizes = [size for size, outcome in outcomes.items() if outcome.score == best]
    return "\n\n".join(
        [
            LONG_NAMES[first.rule],
            Table(
                rows, ">>><", ["size", "score", "tied committees", "enters (+) or leaves (-)"]
            ).text(),
            paragraph(f"The best score is {brief(best)}, at size {_numbers(best_sizes)}."),
        ]
    )


def _numbers(ascending: list[int]) -> str:
    if len(ascending) > 2 and ascending[-1] - ascending[0] == len(ascending) - 1:
        return f"{ascending[0]} to {ascending[-1]}"
    return " or ".join(map(str, ascending))
