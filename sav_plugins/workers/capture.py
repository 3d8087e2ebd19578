"""Catches one thread's warnings and printing. The standard tools would disturb other threads."""

import os
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from contextvars import ContextVar
from typing import Any

Caught = list[tuple[type[Warning], str]]

_caught: ContextVar[Caught | None] = ContextVar("caught", default=None)
_muted = ContextVar("muted", default=False)


@contextmanager
def captured(*, mute: bool = False) -> Iterator[Caught]:
    """Yield the list that this thread's warnings go to. With `mute`, it prints nothing."""
    caught: Caught = []
    with ExitStack() as stack:
        stack.enter_context(_HOOKS)
        stack.callback(_caught.reset, _caught.set(caught))
        stack.callback(_muted.reset, _muted.set(mute))
        yield caught


class _Hooks:
    """The first thread to enter installs them, and the last to leave removes them."""

    def __init__(self) -> None:
        self.lock, self.users, self.undo = threading.Lock(), 0, ExitStack()

    def __enter__(self) -> None:
        with self.lock:
            if self.users == 0:
                self._install()
            self.users += 1

    def __exit__(self, *_: object) -> None:
        with self.lock:
            self.users -= 1
            if self.users == 0:
                self.undo.close()

    def _install(self) -> None:
        show = warnings.showwarning

        def route(message: Warning | str, category: type[Warning], *where: Any) -> None:
            if (caught := _caught.get()) is None:
                show(message, category, *where)
            elif (category, str(message)) not in caught:
                caught.append((category, str(message)))

        self.undo.enter_context(warnings.catch_warnings())
        warnings.simplefilter("always")
        warnings.showwarning = route  # type: ignore[assignment]
        if sys.stdout:
            self.undo.enter_context(redirect_stdout(_Mutable(sys.stdout)))


class _Mutable:
    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        return len(text) if _muted.get() else int(self._stream.write(text) or 0)

    def flush(self) -> None:
        self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


_HOOKS = _Hooks()
if hasattr(os, "register_at_fork"):  # a child must not inherit the lock while it is held
    _lock = _HOOKS.lock
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )
