"""What the commands print in the same way: the figures of a file, notes, and exact JSON."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from fractions import Fraction
from typing import NamedTuple

from sav_adapters import ElectionFile, Incidence, Label, arrays_of, holds_rankings, what_approves
from sav_plugins.engine import Outcome, Size, elect
from sav_plugins.text import brief, counted, exact, paragraph

BAD_INPUT = 2
INTERRUPTED = 130
COSTS = "Costs and the budget are ignored: every project takes one seat."
# Python reads and writes no JSON number of more than 4,300 digits.
_TOO_LONG = 10**4300


class Printout(NamedTuple):
    """What a command prints, any notes for its reader, and its exit status."""

    text: str
    notes: Sequence[str] = ()
    status: int = 0


def report_on(
    file: ElectionFile,
    args: Namespace,
    result: dict[str, object] | str,
    notes: Iterable[str] = (),
    status: int = 0,
) -> Printout:
    """Return a result, as JSON or text, with a few figures on the file that show a misreading."""
    election = file.incidence
    lengths, _, weights = arrays_of(election)
    cast = lengths[lengths > 0]
    shortest, longest = (int(cast.min()), int(cast.max())) if len(cast) else (0, 0)
    weighted, empty = bool((weights != 1).any()), len(election) - len(cast)
    total = sum(election.weights) if weighted else len(election)
    if isinstance(result, dict):
        figures = {
            "ballots": len(election),
            "empty": empty,
            "candidates": len(election.candidates),
        }
        figures |= {"shortest": shortest, "longest": longest, "weighted": weighted}
        text = json.dumps(
            {**result, "election": figures | {"total_weight": exact(total)}}, indent=2
        )
    else:
        span = " to ".join(map(str, sorted({shortest, longest})))
        middle = f"{counted(len(election.candidates), 'candidate')}, ballot length {span}"
        if file.counts_voters:
            empty = sum(weights[lengths == 0].tolist())
            line = f"{counted(int(total), 'voter')} ({empty:,} with empty ballots), {middle}"
        else:
            stakes = f"total weight {brief(total)}" if weighted else "no weights"
            line = f"{counted(len(election), 'ballot')} ({empty:,} empty), {middle}, {stakes}"
        text = f"{result}\n\n{paragraph(line) if sys.stdout.isatty() else line}"

    first = [COSTS] if file.format == "pabulib" else []
    is_in_table = args.command == "compare" and not args.json
    if (approving := what_approves(election)) and not is_in_table:
        flag = "--top-ranks" if holds_rankings(args.file) else "--approve or --top-ranks"
        first.append(f"{approving} {flag} changes that.")
    last = []
    if "msav" in (args.rules if "rules" in args else [args.rule]) and shortest == longest > 0:
        last.append(
            f"All ballots have length {longest}, so at each size MSAV elects what AV does."
        )
    return Printout(text, [*first, *notes, *last], status)


def note_on_any_size(
    election: Incidence, size: Size, committees: Mapping[str, Sized]
) -> Iterator[str]:
    """Yield a note if `-k any` has made a rule elect every candidate who got a vote."""
    if size is None:
        with_votes = sum(map(bool, elect("av", election, 1).candidate_scores.values()))
        rules = [rule.upper() for rule, each in committees.items() if len(each) == with_votes > 1]
        if rules:
            yield (
                f"With any size allowed, everyone who got a vote is elected by "
                f"{', '.join(rules)}: each voter then has all that they approve. Even among a "
                "range of sizes, the best score is nearly always at the smallest or the largest. "
                "To choose a size, look at `sav-plugins sweep`."
            )


def outcome_json(outcome: Outcome) -> dict[str, object]:
    """Describe an outcome's winner and its tie."""
    winner = outcome.winner
    return {
        "score": exact(outcome.score),
        "count": for_json(outcome.count),
        "winner": names_of(outcome, winner),
        "labels": [label for label in outcome.candidates if label in winner],
        "certain": names_of(outcome, outcome.certain),
        "tied": names_of(outcome, outcome.possible - outcome.certain),
    }


def names_of(outcome: Outcome, members: frozenset[Label]) -> list[str]:
    """Return the members' names, in candidate order."""
    return [
        name for c, name in zip(outcome.candidates, outcome.names, strict=True) if c in members
    ]


def for_json(value: object) -> object:
    """Write what JSON has no number for as an exact string."""
    if isinstance(value, Fraction) or (isinstance(value, int) and value >= _TOO_LONG):
        return exact(value)
    return value


def numbers_text(ascending: Sequence[int]) -> str:
    """Write "2 or 3", or "2 to 9"."""
    if len(ascending) > 2 and ascending[-1] - ascending[0] == len(ascending) - 1:
        return f"{ascending[0]} to {ascending[-1]}"
    return " or ".join(map(str, ascending))
