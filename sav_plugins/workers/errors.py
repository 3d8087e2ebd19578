"""The ways in which a call ends without its result."""

import re


class RuleError(Exception):
    """A call gave no result. The message goes into its row."""


class UnsentError(Exception):
    """A call cannot be pickled, or not loaded by the worker, so it has not begun."""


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
