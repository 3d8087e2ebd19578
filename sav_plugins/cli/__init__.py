"""The command ``sav-plugins``. Its flags and its JSON are public; this package is not."""

import errno
import io
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout

from sav_plugins.cli.arguments import parser
from sav_plugins.cli.commands import run_on_file
from sav_plugins.cli.reports import BAD_INPUT, INTERRUPTED
from sav_plugins.cli.studies import run_study
from sav_plugins.text import paragraph, printable


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    args = parser().parse_args(argv)
    try:
        with warnings.catch_warnings(record=True) as caught, _chatter_to_stderr():
            report = run_study(args) if args.command == "study" else run_on_file(args)
    except OSError as error:
        _tell("error", f"{error.filename}: {error.strerror}" if error.filename else error)
        return BAD_INPUT
    except (ValueError, TypeError) as error:
        _tell("error", error)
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


@contextmanager
def _chatter_to_stderr() -> Iterator[None]:
    """Keep the result apart from what solvers print, as Gurobi does under an old abcvoting."""
    stdout = os.dup(1)
    os.dup2(2, 1)  # also for C libraries and workers
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(stdout, 1)
        os.close(stdout)


def _tell(kind: str, message: object) -> None:
    print(f"sav-plugins: {kind}: {printable(str(message))}", file=sys.stderr)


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
