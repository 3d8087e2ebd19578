"""Catches one thread's warnings. `catch_warnings` alone would mix up those of several."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

Caught = list[tuple[type[Warning], str]]

_lists: dict[int, list[Caught]] = {}  # by thread, the innermost last
_lock, _undo = threading.Lock(), ExitStack()


@contextmanager
def captured() -> Iterator[Caught]:
    """Yield the list that this thread's warnings go to, each once."""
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
