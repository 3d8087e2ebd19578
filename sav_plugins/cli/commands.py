"""The commands on one election: `elect`, `compare` and `sweep`."""

import json
from argparse import Namespace
from typing import Any

from sav_adapters import ElectionFile, read_file
from sav_plugins import Incidence, compare, elect, plot_sweep, sweep
from sav_plugins.cli import notes
from sav_plugins.cli.arguments import request_for
from sav_plugins.cli.figures import figures_json, figures_of, figures_text
from sav_plugins.cli.json_reports import comparison_json, outcome_json, sweep_json
from sav_plugins.cli.progress import progress_bar
from sav_plugins.cli.reports import INTERRUPTED, Report, finished_before
from sav_plugins.cli.text_reports import outcome_text, sweep_text
from sav_plugins.engine import Size

# JSON or text, the notes, and the exit status.
_Result = tuple[dict[str, Any] | str, list[str], int]


def run_on_file(args: Namespace) -> Report:
    """Read the file, run the command, and show what was read."""
    file = read_file(request_for(args.file, args))
    command = {"elect": _elect, "compare": _compare, "sweep": _sweep}[args.command]
    result, remarks, status = command(args, file.incidence, _size(args, file))
    figures = figures_of(file.incidence)
    if isinstance(result, dict):
        text = json.dumps({**result, "election": figures_json(figures)}, indent=2)
    else:
        text = f"{result}\n\n{figures_text(figures)}"
    return Report(text, [*notes.on_file(args, file), *remarks], status)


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


def _elect(args: Namespace, election: Incidence, size: Size) -> _Result:
    outcome = elect(args.rule, election, size)
    approvals = elect("av", election, 1).candidate_scores
    result = (outcome_json if args.json else outcome_text)(outcome, approvals)
    remarks = notes.on_sizes(election, size, [outcome.winner])
    return result, [*remarks, *notes.on_lengths(election, [args.rule])], 0


def _compare(args: Namespace, election: Incidence, size: Size) -> _Result:
    status = 0
    try:
        with progress_bar(len(set(args.rules))) as step:
            limit = args.time_limit
            comparison = compare(election, size, args.rules, progress=step, time_limit=limit)
    except KeyboardInterrupt as interrupt:
        comparison, status = finished_before(interrupt), INTERRUPTED
    result = comparison_json(comparison) if args.json else str(comparison)
    remarks = notes.on_sizes(election, size, [row.labels or () for row in comparison.rows])
    return result, [*remarks, *notes.on_lengths(election, args.rules)], status


def _sweep(args: Namespace, election: Incidence, size: Size) -> _Result:
    outcomes = sweep(args.rule, election, size)
    if args.plot:
        plot_sweep(outcomes).savefig(args.plot, dpi=120)
    result = sweep_json(outcomes) if args.json else sweep_text(outcomes)
    return result, list(notes.on_lengths(election, [args.rule])), 0
