"""The command `study`."""

import json
import math
import os
import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from sav_adapters import FORMATS, holds_rankings, warn
from sav_plugins.cli import flags
from sav_plugins.cli.reports import BAD_INPUT, COSTS, Report
from sav_plugins.cli.saving import check_outputs, save_csv, save_plot
from sav_plugins.cli.waiting import run_with_progress
from sav_plugins.comparison import approval_options
from sav_plugins.plots import plot_agreement
from sav_plugins.studies import Cases, Study
from sav_plugins.text import Table, counted, percent, printable

PURPOSE = "compare rules on many elections, at each of several sizes"
_SHARES = {"wins_msav": "wins MSAV", "covered": "covered", "jr": "JR", "ejr_plus": "EJR+"}
_MAX_CAUSES = 10


def add_flags(command: ArgumentParser) -> None:
    """Add the command's own flags."""
    add = command.add_argument
    add("files", type=Path, nargs="+", metavar="FILE_OR_FOLDER", help=f"{flags.FILE}, or a folder")
    add("-k", dest="size", type=_sizes, required=True, help="committee sizes: 4, 2-10 or 2,4,6")
    flags.add_rules(command)
    add("--ties", type=int, metavar="N", help="judge up to N tied committees of each rule")
    purpose = "abcvoting's properties to check too, as ejr,priceability"
    add("--measures", nargs="+", action=flags.Split, default=[], metavar="NAME", help=purpose)
    add("--jobs", type=int, default=1, metavar="N", help="processes (default: 1)")
    flags.add_csv(command)
    flags.add_plot(command)


def run(args: Namespace) -> Report:
    """Check where the results go, run the study, and save what is finished."""
    files = _files(args.files, args.csv)
    check_outputs(args, files)
    if args.plot and set(args.rules) == {"msav"}:
        raise ValueError("--plot shows how other rules agree with MSAV; add one to --rules")
    approvals = approval_options(args.top_ranks, None, args.candidates or None)
    request = flags.request_for(Path(), args)._replace(candidates=())  # only tables get them
    study = Study(
        args.size, args.rules, request, approvals, args.ties, args.measures, args.time_limit
    )
    frame, status = run_with_progress(
        lambda step: study.run(files, args.jobs, None, step), len(files)
    )

    if args.csv:
        save_csv(frame, args.csv)
    shares = _SHARES | {name: name for name in args.measures if name not in _SHARES}
    summary = _summary(frame, list(shares))
    notes = list(_notes(args, files, frame, summary))
    if not status and frame["rule"].isna().sum() == len(files):
        status = BAD_INPUT
    elif not status and (idle := len(files) - frame["election"].nunique()):
        notes.append(f"{idle} of the elections have fewer candidates than any of the sizes.")
    if args.plot and frame["wins_msav"][frame["rule"] != "msav"].notna().any():
        save_plot(plot_agreement(frame), args.plot)
    elif args.plot:
        notes.append("No plot is saved, as no rule but MSAV gave a committee.")
    if not args.ties and (frame["count"][frame["error"].isna()] != 1).any():
        warn("only the first of any tied committees is judged; --ties 100 shows what ties change")
    text = _json(frame, summary) if args.json else _text(frame, summary, shares)
    return Report(text, notes, status)


def _sizes(text: str) -> Sequence[int]:
    parts = [flags.size_of(part.strip()) for part in text.split(",")]
    if None in parts:
        raise ArgumentTypeError("a study runs each size in turn: give -k 4 or -k 2-10, not any")
    ranges = [
        each if isinstance(each, range) else range(each or 0, (each or 0) + 1) for each in parts
    ]
    # A range may be vast, but no election has more candidates than this.
    return ranges[0] if len(ranges) == 1 else [k for each in ranges for k in each[: 10**6]]


def _files(paths: list[Path], csv: Path | None) -> list[Path]:
    """List each file once. The table of an earlier run is no election."""
    files: dict[str, Path] = {}
    for path in paths:
        for file in _within(path) if path.is_dir() else [path]:
            files.setdefault(os.path.realpath(file), file)
    if csv and os.path.realpath(csv) in files and csv.is_file():
        with csv.open("rb") as earlier:
            if earlier.readline(100).startswith(b"election,size,rule,committee,"):
                del files[os.path.realpath(csv)]
    if not files:
        raise ValueError(f"found no file that ends in {', '.join(FORMATS)}")
    return list(files.values())


def _within(folder: Path) -> Iterator[Path]:
    for file in sorted(folder.rglob("*")):
        # Hidden files, and the locks that Excel puts beside an open workbook.
        hidden = any(part.startswith((".", "~$")) for part in file.relative_to(folder).parts)
        if file.suffix.lower() in FORMATS and not hidden and not file.is_dir():
            yield file


def _summary(frame: Any, shares: list[str]) -> list[dict[str, Any]]:
    """Give each rule's mean shares, and their bounds if ties were listed."""
    table, summary = Cases(frame, None).summary(shares), []
    for rule, rows in frame.groupby("rule", sort=False):
        found = table[table["rule"] == rule].set_index("measure")
        low, mean, high = (
            {name: found[each].get(name) for name in shares} for each in ("low", "mean", "high")
        )
        cases, failures = (
            len(rows.drop_duplicates(["election", "size"])),
            int(rows["error"].count()),
        )
        summary.append({"rule": rule, "cases": cases, "failures": failures, **mean})
        if "truncated" in frame:
            summary[-1] |= {
                "low": low,
                "high": high,
                "truncated": int(found["truncated"].get("jr", 0)),
            }
    return summary


def _notes(
    args: Namespace, files: list[Path], frame: Any, summary: list[dict[str, Any]]
) -> Iterator[str]:
    if any(file.suffix.lower() == ".pb" for file in files):
        yield COSTS
    if any(map(holds_rankings, files)):
        ranks = "rank counts" if args.top_ranks == 1 else f"{args.top_ranks} ranks count"
        yield f"In files of rankings, each voter's top {ranks} as approval."
    failures = frame.dropna(subset=["error", "rule"]).groupby(["election", "size"]).size()
    if (failures < len(summary)).any():
        yield (
            "Each rule's shares leave out its failures, so the rules are measured on different "
            "cases. To compare them on the same cases, use the rows from --csv."
        )
    if any(rule.get("low") != rule.get("high") for rule in summary):
        yield "A range runs from the worst way of breaking the ties to the best."
    if cut := [
        f"{rule['rule']} in {counted(rule['truncated'], 'case')}"
        for rule in summary
        if rule.get("truncated")
    ]:
        yield f"A range may be too narrow, as --ties is too low for {', '.join(cut)}."


def _json(frame: Any, summary: list[dict[str, Any]]) -> str:
    rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
    # JSON has no number for a score beyond the range of floats.
    plain = [{key: "inf" if v == math.inf else v for key, v in row.items()} for row in rows]
    return json.dumps({"summary": summary, "rows": plain}, indent=2)


def _text(frame: Any, summary: list[dict[str, Any]], shares: dict[str, str]) -> str:
    """Give a row for each rule, why it first failed, and why files could not be read."""

    def cell(rule: dict[str, Any], share: str) -> str:
        bounds = (rule.get(bound, rule)[share] for bound in ("low", "high"))
        return "-" if rule[share] is None else "-".join(dict.fromkeys(map(percent, bounds)))

    rows = [
        [
            printable(rule["rule"]),
            f"{rule['cases']:,}",
            f"{rule['failures']:,}",
            *(cell(rule, each) for each in shares),
        ]
        for rule in summary
    ]
    failed = frame[frame["error"].notna()]
    first = failed.dropna(subset=["rule"]).drop_duplicates("rule")
    reasons = [
        [printable(row.rule), printable(f"{row.election}: {row.error}")]
        for row in first.itertuples()
    ]
    tables = [
        Table(rows, "<>>" + ">" * len(shares), ["rule", "cases", "failures", *shares.values()]),
        Table(reasons, "<<", ["rule", "first failure"]),
    ]
    sections = [table.text() for table in tables if table.rows]
    if len(unread := failed[failed["rule"].isna()]):
        sections.append(_unread(unread))
    return "\n\n".join(sections)


def _unread(rows: Any) -> str:
    """Group the files by cause. The lines are not wrapped, so that their advice can be copied."""
    by_cause = defaultdict(list)
    for name, error in zip(rows["election"], rows["error"], strict=True):
        # The advice, numbers, and what stands at some line differ from file to file.
        cause = re.split("; | --", error.partition(f"{name}: ")[2] or error)[0]
        details = r"\d+|'.*?'" if re.search(r"\bline \d", cause) else r"\d+"
        by_cause[re.sub(details, "", cause)].append(error)
    groups = sorted(by_cause.values(), key=len, reverse=True)
    lines = [
        printable(errors[0] if len(errors) == 1 else f"{len(errors):,} files such as {errors[0]}")
        for errors in groups[:_MAX_CAUSES]
    ]
    if rest := sum(map(len, groups[_MAX_CAUSES:])):
        lines.append(f"{counted(rest, 'file')} for other causes")
    if len(lines) < len(rows):
        lines.append("--csv and --json list each file.")
    return "\n".join(["Could not read:", *lines])
