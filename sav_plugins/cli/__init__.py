"""The command ``sav-plugins``. Its flags and its JSON are public; this package is not.

Each command has a file, with `add_flags` and `run`.
"""

import argparse
import errno
import io
import os
import sys
import warnings
from collections.abc import Sequence

from sav_plugins import __version__
from sav_plugins.cli import compare, elect, study, sweep
from sav_plugins.cli.flags import add_common_flags
from sav_plugins.cli.reports import BAD_INPUT, INTERRUPTED, Printout
from sav_plugins.text import paragraph, printable

_COMMANDS = {"elect": elect, "compare": compare, "sweep": sweep, "study": study}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    args = _parser().parse_args(argv)
    try:
        with warnings.catch_warnings(record=True) as caught:
            report: Printout = _COMMANDS[args.command].run(args)
    except OSError as error:
        _tell("error", f"{error.filename}: {error.strerror}" if error.filename else error)
        return BAD_INPUT
    except (ValueError, TypeError) as error:
        _tell("error", *str(error).split("\n"))
        return BAD_INPUT
    except MemoryError:
        _tell("error", f"{getattr(args, 'file', 'the study')}: there is not enough memory for it")
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED

    for warning in caught:
        _tell("warning", warning.message)
    if args.json:
        for note in report.notes:
            _tell("note", note)
        _print(report.text)
    else:
        _print("\n\n".join(filter(None, [report.text, *map(paragraph, report.notes)])))
    if report.status == INTERRUPTED:
        _tell("interrupted", "only what was finished is shown")
    elif report.status == BAD_INPUT:
        _tell("error", "none of the files could be read")
    return report.status


def _parser() -> argparse.ArgumentParser:
    """Build the parser. Flags are never abbreviated, so that a new one breaks no script."""
    parser = argparse.ArgumentParser(
        prog="sav-plugins",
        description="Elect and compare approval-based committees, exactly.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, module in _COMMANDS.items():
        own = commands.add_parser(
            name, help=module.PURPOSE, description=module.PURPOSE, allow_abbrev=False
        )
        module.add_flags(own)
        add_common_flags(own)
    return parser


def _tell(kind: str, *lines: object) -> None:
    message = "\n".join(printable(str(line)) for line in lines)
    print(f"sav-plugins: {kind}: {message}", file=sys.stderr)


def _print(report: str) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a pipe's encoding may lack some letters
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        print(report, flush=True)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows reports the second
            raise
        # The reader has seen enough, as `head` has. Python would complain again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
