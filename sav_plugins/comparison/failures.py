"""The ways in which a rule or a whole run ends without its result."""

import re
from typing import Any


class RuleError(Exception):
    """An entry gave no committee. The message goes into its row."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the result so far, which the command still prints."""

    finished: Any

    @classmethod
    def after(cls, finished: object, cause: KeyboardInterrupt) -> "Interrupted":
        """Stand in for `cause`. The result is no argument, which a traceback would print."""
        interrupt = cls().with_traceback(cause.__traceback__)
        interrupt.finished = finished
        return interrupt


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
