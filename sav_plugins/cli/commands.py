"""What each command does. It returns its report, and adds to a list of notes for the reader."""

import json
import sys
from argparse import Namespace

from rich.console import Console
from rich.progress import (
    MofNCompleteColumn,
    Progress,
    SpinnerColumn,
    TextColumn,
    TimeElapsedColumn,
)

from sav_adapters.files import ElectionFile, read_file
from sav_plugins import Incidence, compare, elect, plot_sweep, sweep
from sav_plugins.cli.json_reports import comparison_json, outcome_json, sweep_json
from sav_plugins.cli.text_reports import outcome_text, sweep_text
from sav_plugins.engine import Size
from sav_plugins.text import printable


def run(args: Namespace, notes: list[str]) -> str:
    """Read the file and run the command."""
    file = read_file(args.file, args.top_ranks)
    if file.format == "pabulib":
        notes.append("Costs and the budget are ignored: every project takes one seat.")
    command = {"elect": _elect, "compare": _compare, "sweep": _sweep}[args.command]
    return command(args, file.incidence, _size(args, file, notes), notes)


def _size(args: Namespace, file: ElectionFile, notes: list[str]) -> Size:
    if "size" not in args and file.format != "abcvoting" and args.command != "sweep":
        raise ValueError(f"{args.file} states no committee size: add -k 4, -k 3-7 or -k any")
    size: int | range | None = getattr(args, "size", file.size)
    if "size" not in args and size is not None and args.command == "sweep":
        notes.append(f"Size {size} is the file's own. To sweep over all sizes, add -k any.")
    # The library would name a range as Python writes it, which ends one higher.
    num_cand = len(file.incidence.candidates)
    if isinstance(size, range) and not 1 <= size[0] <= size[-1] <= num_cand:
        raise ValueError(
            f"-k {size[0]}-{size[-1]} is not within 1 to {num_cand}, the number of candidates"
        )
    return size


def _elect(args: Namespace, election: Incidence, size: Size, notes: list[str]) -> str:
    outcome = elect(args.rule, election, size)
    if size is None:
        notes += _why_everyone(election, len(outcome.winner))
    return json.dumps(outcome_json(outcome), indent=2) if args.json else outcome_text(outcome)


def _compare(args: Namespace, election: Incidence, size: Size, notes: list[str]) -> str:
    columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), MofNCompleteColumn()
    with Progress(
        *columns,
        TimeElapsedColumn(),
        console=Console(stderr=True, quiet=not sys.stderr.isatty()),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task("preparing", total=len(set(args.rules)))
        comparison = compare(
            election,
            size,
            args.rules,
            progress=lambda rule: bar.update(
                task, description=printable(rule), advance=1, refresh=True
            ),
        )
    if size is None:
        notes += _why_everyone(election, max(len(row.labels or ()) for row in comparison.rows))
    return json.dumps(comparison_json(comparison), indent=2) if args.json else str(comparison)


def _sweep(args: Namespace, election: Incidence, size: Size, notes: list[str]) -> str:
    outcomes = sweep(args.rule, election, size)
    if args.plot:
        plot_sweep(outcomes).savefig(args.plot, dpi=120)
    return json.dumps(sweep_json(outcomes), indent=2) if args.json else sweep_text(outcomes)


def _why_everyone(election: Incidence, seats: int) -> list[str]:
    """Explain a winner of any size that has a seat for everyone who got a vote."""
    with_votes = sum(map(bool, elect("av", election, 1).candidate_scores.values()))
    if seats != with_votes or seats < 2:
        return []
    return [
        "With any size allowed, everyone who got a vote is elected: each voter then has all "
        "that they approve, and no committee can do better. To make the rule choose, give a "
        f"range, such as -k 1-{(seats + 1) // 2}."
    ]
