"""The command `elect`."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from fractions import Fraction

from sav_adapters import Label
from sav_plugins.cli import flags
from sav_plugins.cli.reports import (
    Printout,
    note_on_any_size,
    numbers_text,
    outcome_json,
    report_on,
)
from sav_plugins.engine import LONG_NAMES, SHARES, Outcome, elect
from sav_plugins.text import Table, brief, column, display_names, exact, listed, paragraph

PURPOSE = "show the winning committee and each candidate's score"
_NEAREST_LOSERS = 5


def add_flags(command: ArgumentParser) -> None:
    """Add the command's own flags."""
    flags.add_file_and_size(command)
    flags.add_rule(command)
    purpose = "on a terminal, list all candidates, and not just the nearest losers"
    command.add_argument("--all", action="store_true", help=purpose)


def run(args: Namespace) -> Printout:
    """Elect from the file."""
    file, size = flags.file_and_size(args)
    outcome = elect(args.rule, file.incidence, size)
    approvals = elect("av", file.incidence, 1).candidate_scores
    is_short = sys.stdout.isatty() and not args.all
    result = (
        _json(outcome, approvals) if args.json else _text(outcome, approvals, is_short=is_short)
    )
    return report_on(
        file, args, result, note_on_any_size(file.incidence, size, {args.rule: outcome.winner})
    )


def _json(outcome: Outcome, approvals: Mapping[Label, Fraction]) -> dict[str, object]:
    """Describe an outcome, with every candidate's approvals and score."""
    scored = zip(outcome.candidate_scores.items(), outcome.names, strict=True)
    return {
        "rule": outcome.rule,
        "sizes": outcome.sizes,
        **outcome_json(outcome),
        "candidates": [
            {"label": c, "name": name, "approvals": exact(approvals[c]), "score": exact(s)}
            for (c, s), name in scored
        ],
    }


def _text(outcome: Outcome, approvals: Mapping[Label, Fraction], *, is_short: bool) -> str:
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
    approval_texts = column([approvals[c] for c in ranked])
    score_texts = column([scores[c] for c in ranked])
    rows = [
        [names[c], approval, score, status.get(c, "")]
        for c, approval, score in zip(ranked, approval_texts, score_texts, strict=True)
    ]
    if is_short and (hidden := len(rows) - len(winner) - _NEAREST_LOSERS) > 1:
        rows[-hidden:] = [[f"and {hidden:,} more (--all)", "", "", ""]]
    if len(winner) < len(rows):
        rows.insert(len(winner), ["--- cut-off ---", "", "", ""])
    tables = Table(summary, "<<"), Table(rows, "<>>>", ["candidate", "approvals", "score", ""])
    scoring = paragraph(f"An approval adds {SHARES[outcome.rule]} to a score, times any weight.")
    return "\n\n".join([*map(Table.text, tables), scoring])


def _tie(outcome: Outcome, names: Mapping[Label, str]) -> str:
    """Say how many committees tie, who is in all of them, and who shares the other seats."""
    sizes, certain = outcome.sizes, outcome.certain
    seats = numbers_text([size - len(certain) for size in sizes])
    of_size = f" of size {numbers_text(sizes)}" if len(sizes) > 1 else ""
    order = f"the {'size and the ' if of_size else ''}order of the candidates"
    sure = f"All have {listed(names, certain)}, and" if certain else "Each has"
    return (
        f"{brief(outcome.count)} committees{of_size} tie; the first is shown. "
        f"{sure} {seats} of: {listed(names, outcome.possible - certain)}. "
        f"Being first follows only from {order}, and is no verdict."
    )
