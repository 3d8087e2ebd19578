"""The commands on one election: `elect`, `compare` and `sweep`."""

import json
from argparse import Namespace

from sav_adapters import ElectionFile, read_file, request_of
from sav_plugins import Incidence, compare, elect, plot_sweep, sweep
from sav_plugins.cli import notes
from sav_plugins.cli.arguments import reading_options
from sav_plugins.cli.json_reports import comparison_json, outcome_json, sweep_json
from sav_plugins.cli.progress import progress_bar
from sav_plugins.cli.reports import INTERRUPTED, Report
from sav_plugins.cli.text_reports import outcome_text, sweep_text
from sav_plugins.comparison import finished_before
from sav_plugins.engine import Size


def run_on_file(args: Namespace) -> Report:
    """Read the file and run the command."""
    file = read_file(request_of(args.file, **reading_options(args)))
    command = {"elect": _elect, "compare": _compare, "sweep": _sweep}[args.command]
    report = command(args, file.incidence, _size(args, file))
    return report._replace(notes=[*notes.on_file(args, file), *report.notes])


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
    remarks = [*notes.on_sizes(election, size, [outcome.winner])]
    return Report(text, [*remarks, *notes.on_lengths(election, [args.rule])])


def _compare(args: Namespace, election: Incidence, size: Size) -> Report:
    status = 0
    try:
        with progress_bar(len(set(args.rules))) as step:
            limit = args.time_limit
            comparison = compare(election, size, args.rules, progress=step, time_limit=limit)
    except KeyboardInterrupt as interrupt:
        comparison, status = finished_before(interrupt), INTERRUPTED
    text = json.dumps(comparison_json(comparison), indent=2) if args.json else str(comparison)
    committees = [row.labels or () for row in comparison.rows]
    remarks = [
        *notes.on_sizes(election, size, committees),
        *notes.on_lengths(election, args.rules),
    ]
    return Report(text, remarks, status)


def _sweep(args: Namespace, election: Incidence, size: Size) -> Report:
    outcomes = sweep(args.rule, election, size)
    if args.plot:
        plot_sweep(outcomes).savefig(args.plot, dpi=120)
    text = json.dumps(sweep_json(outcomes), indent=2) if args.json else sweep_text(outcomes)
    return Report(text, list(notes.on_lengths(election, [args.rule])))
