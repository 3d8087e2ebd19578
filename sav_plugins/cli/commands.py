"""What each command does."""

import json
from argparse import Namespace
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sav_adapters.files import ElectionFile, read_file
from sav_plugins import Incidence, compare, elect, plot_sweep, sweep
from sav_plugins.cli.json_reports import comparison_json, outcome_json, sweep_json
from sav_plugins.cli.progress import progress_bar
from sav_plugins.cli.text_reports import outcome_text, sweep_text
from sav_plugins.engine import Size


class Report(NamedTuple):
    """What a command prints, and any notes for its reader."""

    text: str
    notes: Sequence[str] = ()


def run(args: Namespace) -> Report:
    """Read the file and run the command."""
    file = read_file(args.file, args.top_ranks)
    command = {"elect": _elect, "compare": _compare, "sweep": _sweep}[args.command]
    report = command(args, file.incidence, _size(args, file))
    return report._replace(notes=[*_notes_on_file(args, file), *report.notes])


def _notes_on_file(args: Namespace, file: ElectionFile) -> Iterator[str]:
    if file.format == "pabulib":
        yield "Costs and the budget are ignored: every project takes one seat."
    if "size" not in args and file.size is not None and args.command == "sweep":
        yield f"Size {file.size} is the file's own. To sweep over all sizes, add -k any."


def _size(args: Namespace, file: ElectionFile) -> Size:
    if "size" not in args and file.format != "abcvoting" and args.command != "sweep":
        raise ValueError(f"{args.file} states no committee size: add -k 4, -k 3-7 or -k any")
    size: int | range | None = getattr(args, "size", file.size)
    # The library would name a range as Python writes it, which ends one higher.
    num_cand = len(file.incidence.candidates)
    if isinstance(size, range) and not 1 <= size[0] <= size[-1] <= num_cand:
        raise ValueError(
            f"-k {size[0]}-{size[-1]} is not within 1 to {num_cand}, the number of candidates"
        )
    return size


def _elect(args: Namespace, election: Incidence, size: Size) -> Report:
    outcome = elect(args.rule, election, size)
    text = json.dumps(outcome_json(outcome), indent=2) if args.json else outcome_text(outcome)
    return Report(text, _why_everyone(election, size, len(outcome.winner)))


def _compare(args: Namespace, election: Incidence, size: Size) -> Report:
    with progress_bar(len(set(args.rules))) as step:
        comparison = compare(election, size, args.rules, progress=step)
    text = json.dumps(comparison_json(comparison), indent=2) if args.json else str(comparison)
    seats = max(len(row.labels or ()) for row in comparison.rows)
    return Report(text, _why_everyone(election, size, seats))


def _sweep(args: Namespace, election: Incidence, size: Size) -> Report:
    outcomes = sweep(args.rule, election, size)
    if args.plot:
        plot_sweep(outcomes).savefig(args.plot, dpi=120)
    text = json.dumps(sweep_json(outcomes), indent=2) if args.json else sweep_text(outcomes)
    return Report(text)


def _why_everyone(election: Incidence, size: Size, seats: int) -> list[str]:
    """Explain a winner of any size that has a seat for everyone who got a vote."""
    if size is not None:
        return []
    with_votes = sum(map(bool, elect("av", election, 1).candidate_scores.values()))
    if seats != with_votes or seats < 2:
        return []
    return [
        "With any size allowed, everyone who got a vote is elected: each voter then has all "
        "that they approve, and no committee can do better. To make the rule choose, give a "
        f"range, such as -k 1-{(seats + 1) // 2}."
    ]
