"""What a call has to report beside its result: why it failed, and what it warned of."""

import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from sav_adapters import warn

Caught = list[tuple[type[Warning], str]]

_lists: dict[int, list[Caught]] = {}  # by thread, the innermost last
_lock, _undo = threading.Lock(), ExitStack()


class RuleError(Exception):
    """A call gave no result. The message goes into its row."""


class UnsentError(Exception):
    """Something cannot be pickled, or not loaded by the other process."""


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


@contextmanager
def captured() -> Iterator[Caught]:
    """Yield the list that this thread's warnings go to, each once.

    `catch_warnings` alone would mix up those of several threads.
    """
    thread = threading.get_ident()
    with _lock:
        if not _lists:  # the first thread to come diverts the warnings, and the last undoes it
            _divert()
        _lists.setdefault(thread, []).append([])
    try:
        yield _lists[thread][-1]
    finally:
        with _lock:
            _lists[thread].pop()
            if not _lists[thread]:
                del _lists[thread]
            if not _lists:
                _undo.close()


def _divert() -> None:
    def route(message: Warning | str, category: type[Warning], *where: Any) -> None:
        if not (lists := _lists.get(threading.get_ident())):
            show(message, category, *where)
        elif (category, str(message)) not in lists[-1]:
            lists[-1].append((category, str(message)))

    show = warnings.showwarning
    _undo.enter_context(warnings.catch_warnings())
    warnings.simplefilter("always")
    warnings.showwarning = route  # type: ignore[assignment]


def warn_again(category: type[Warning], message: str) -> None:
    """Pass on a captured warning in its own class, so that the user's filters apply."""
    try:
        str(category(message))
    except Exception:  # it is built from other arguments than a message
        plain = {"__init__": Warning.__init__, "__str__": Warning.__str__}
        category = type(category.__name__, (category,), plain)
    warn(message, category)
