"""The command's arguments."""

import argparse
import re
from importlib.metadata import version
from pathlib import Path

from sav_adapters import OPTIONS, Request, request_of
from sav_plugins.engine import DIVISORS

_FILE = "a table (.csv, .tsv, .xlsx), or a PrefLib, Pabulib or .abc.yaml file"
_LISTS = {
    "ignore": ("COLUMN", "headers or shell patterns of a table's columns to leave out"),
    "approve": ("VALUE", "the values in a table that approve, in place of the usual marks"),
    "ballot": ("COLUMN", "headers or patterns of the columns of the question or contest to read"),
    "candidates": ("NAME", "a table's candidates, in tie order; other text is left out"),
}


def parser() -> argparse.ArgumentParser:
    """Build the parser. Flags are never abbreviated, so that a new one breaks no script."""
    main = argparse.ArgumentParser(
        prog="sav-plugins",
        description="Elect and compare approval-based committees, exactly.",
        allow_abbrev=False,
    )
    main.add_argument("--version", action="version", version=version("sav-plugins"))
    commands = main.add_subparsers(dest="command", required=True)

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        new = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        new.add_argument("--json", action="store_true", help="print JSON")
        _add_reading_flags(new)
        return new

    elect = command("elect", "show the winning committee and each candidate's score")
    compare = command("compare", "show the committees of several rules side by side")
    sweep = command("sweep", "show the best score at each size, and who enters or leaves")
    study = command("study", "compare rules on many elections, at each of several sizes")
    for each in elect, compare, sweep:
        each.add_argument("file", type=Path, help=_FILE)
        each.add_argument(
            "-k",
            dest="size",
            type=_size,
            default=argparse.SUPPRESS,
            help="committee size: 4, the best of 3-7, or any (default: an .abc.yaml's own)",
        )
    study.add_argument(
        "files", type=Path, nargs="+", metavar="FILE_OR_FOLDER", help=f"{_FILE}, or a folder"
    )
    study.add_argument(
        "-k", dest="size", type=_size, required=True, help="committee size: 4, or each of 2-10"
    )
    for each in elect, sweep:
        each.add_argument("--rule", choices=DIVISORS, default="msav", help="(default: msav)")
    for each in compare, study:
        each.add_argument(
            "--rules",
            nargs="+",
            default=list(DIVISORS),
            metavar="RULE",
            help="any abcvoting rule ids (default: av sav csav msav)",
        )
        each.add_argument(
            "--time-limit", type=float, metavar="SECONDS", help="for each run of an abcvoting rule"
        )
    for each in sweep, study:
        each.add_argument("--plot", type=Path, metavar="FILE", help="save a .png, .pdf or .svg")
    study.add_argument("--csv", type=Path, metavar="FILE", help="save every row")
    study.add_argument("--jobs", type=int, default=1, metavar="N", help="processes (default: 1)")
    return main


def request_for(path: Path, args: argparse.Namespace) -> Request:
    """Return the options for reading, whose messages will name the flags."""
    options = {name: getattr(args, name) for name in OPTIONS}
    return request_of(path, **options)._replace(as_flags=True)


def _add_reading_flags(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("reading a file")
    group.add_argument(
        "--top-ranks",
        type=int,
        default=1,
        metavar="N",
        help="approve the first N ranks or categories of a PrefLib ballot (default: 1)",
    )
    group.add_argument(
        "--weights", metavar="NAME", help="a table's column of weights, or a .cat file's .dat file"
    )
    for name, (metavar, purpose) in _LISTS.items():
        group.add_argument(
            f"--{name}", nargs="+", action="extend", default=[], metavar=metavar, help=purpose
        )


def _size(text: str) -> int | range | None:
    if text.lower() == "any":
        return None
    if re.fullmatch(r"\d+", text):
        return int(text)
    if (bounds := re.fullmatch(r"(\d+)-(\d+)", text)) and int(bounds[1]) <= int(bounds[2]):
        return range(int(bounds[1]), int(bounds[2]) + 1)
    raise argparse.ArgumentTypeError(f"{text!r} is not a size like 4, a range like 3-7, or any")
