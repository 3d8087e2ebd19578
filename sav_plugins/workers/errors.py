"""The ways in which a rule or a whole run ends without its result."""

import re
from typing import Any


class RuleError(Exception):
    """An entry gave no committee. The message goes into its row."""


def keep_finished(interrupt: KeyboardInterrupt, finished: object) -> None:
    """Let Ctrl-C carry the result so far, which the command still prints."""
    vars(interrupt)["finished"] = finished


def finished_before(interrupt: KeyboardInterrupt) -> Any:
    """Return the result that Ctrl-C carries. If nothing had begun, pass it on."""
    if "finished" not in vars(interrupt):
        raise interrupt
    return vars(interrupt)["finished"]


def reason_for(error: BaseException) -> str:
    """Put an error into one line. Gurobi reports Ctrl-C as one, which is turned back here."""
    reason = " ".join(str(error).split())
    if re.match(r"Gurobi returned an unexpected status code[a-z ]*: 11(?!\d)", reason):
        raise KeyboardInterrupt from None
    if isinstance(error, OSError) and error.filename:
        return " ".join(f"{error.filename}: {error.strerror}".split())
    if reason and isinstance(error, RuleError | ValueError | RuntimeError):
        return reason
    return f"{type(error).__name__}: {reason}".removesuffix(": ")
