"""The command `study`: finds its files, runs it, and saves the results."""

import json
import os
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from sav_adapters import FORMATS, holds_rankings
from sav_plugins import plot_agreement
from sav_plugins.cli import notes
from sav_plugins.cli.arguments import request_for
from sav_plugins.cli.progress import progress_bar
from sav_plugins.cli.reports import BAD_INPUT, INTERRUPTED, Report, finished_before
from sav_plugins.cli.study_reports import (
    differ_in_cases,
    is_study_csv,
    study_json,
    study_text,
    write_csv,
)
from sav_plugins.comparison import approval_options
from sav_plugins.studies import Study


def run_study(args: Namespace) -> Report:
    """Check where the results go, run the study, and save what is finished."""
    if args.size is None:
        raise ValueError("a study runs each size in turn: give -k 4 or -k 2-10, not any")
    if args.plot:
        _check_plot(args.plot, args.rules)
    for output in filter(None, [args.csv, args.plot]):
        _check_writable(output)
    files = _files(args.files, args.csv)

    approvals = approval_options(args.top_ranks, None, args.candidates or None)
    request = request_for(Path(), args)._replace(candidates=())  # they go only to the tables
    study = Study(args.size, args.rules, request, approvals, None, None, args.time_limit)

    status = 0
    try:
        with progress_bar(len(files)) as step:
            frame = study.run(files, args.jobs, None, step)
    except KeyboardInterrupt as interrupt:
        frame, status = finished_before(interrupt), INTERRUPTED

    if args.csv:
        write_csv(frame, args.csv)
    remarks = [notes.COSTS] if any(file.suffix.lower() == ".pb" for file in files) else []
    if any(map(holds_rankings, files)):
        ranks = "rank counts" if args.top_ranks == 1 else f"{args.top_ranks} ranks count"
        remarks.append(f"In files of rankings, each voter's top {ranks} as approval.")
    if differ_in_cases(frame):
        remarks.append(
            "Each rule's shares leave out its failures, so the rules are measured on different "
            "cases. To compare them on the same cases, use the rows from --csv."
        )
    if not status and frame["rule"].isna().sum() == len(files):
        status = BAD_INPUT
    elif not status and (idle := len(files) - frame["election"].nunique()):
        remarks.append(f"{idle} of the elections have fewer candidates than any of the sizes.")
    if args.plot and frame["wins_msav"][frame["rule"] != "msav"].notna().any():
        plot_agreement(frame).savefig(args.plot, dpi=120)
    elif args.plot:
        remarks.append("No plot is saved, as no rule but MSAV gave a committee.")
    text = json.dumps(study_json(frame), indent=2) if args.json else study_text(frame)
    return Report(text, remarks, status)


def _files(paths: list[Path], csv: Path | None) -> list[Path]:
    """List each file once. The table of an earlier run is no election."""
    files: dict[str, Path] = {}
    for path in paths:
        for file in _within(path) if path.is_dir() else [path]:
            files.setdefault(os.path.realpath(file), file)
    if csv and files.pop(os.path.realpath(csv), None) and not is_study_csv(csv):
        raise ValueError(f"--csv {csv} would overwrite one of the elections; give another path")
    if not files:
        raise ValueError(f"found no file that ends in {', '.join(FORMATS)}")
    return list(files.values())


def _within(folder: Path) -> Iterator[Path]:
    for file in sorted(folder.rglob("*")):
        # Hidden files, and the locks that Excel puts beside an open workbook.
        hidden = any(part.startswith((".", "~$")) for part in file.relative_to(folder).parts)
        if file.suffix.lower() in FORMATS and not hidden and not file.is_dir():
            yield file


def _check_plot(path: Path, rules: list[str]) -> None:
    from matplotlib.backend_bases import FigureCanvasBase

    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise ValueError(f"--plot {path} must end in a picture's type, such as .png, .pdf or .svg")
    if set(rules) == {"msav"}:
        raise ValueError("--plot shows how other rules agree with MSAV; add one to --rules")


def _check_writable(path: Path) -> None:
    """Open it as the writing will, but leave an earlier file as it is."""
    is_new = not os.path.lexists(path)
    path.open("a").close()
    if is_new:
        path.unlink()
