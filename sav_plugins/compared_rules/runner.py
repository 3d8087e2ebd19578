"""Decides whether a call runs in place or in a worker."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property, partial
from typing import Any, TypeVar

from sav_adapters import warn
from sav_plugins.hosts import registrations
from sav_plugins.workers import Shared, UnsentError, Workers, checked_time_limit, packed, run_apart

_Result = TypeVar("_Result")


class Runner:
    """Runs the calls of one comparison or study, each within the time limit.

    `code` is all the user's functions and methods. A worker gets them once and together, so that
    their state goes on from call to call, also where they share a random generator.
    """

    def __init__(self, code: Iterable[object], time_limit: float | None) -> None:
        self._code, self._seconds = list(code), checked_time_limit(time_limit)
        self._workers = Workers()

    def __reduce__(self) -> tuple[Any, ...]:
        return Runner, (self._code, self._seconds)

    def call(self, name: str, code: object, work: Callable[..., _Result], *args: Any) -> _Result:
        """Return ``work(code, *args)``, for one of the user's functions or methods."""
        if self._seconds:
            index = next(index for index, each in enumerate(self._code) if each is code)
            try:
                shared, unsent = self._shared
                if index in unsent:
                    raise UnsentError(unsent[index])
                return self._apart(partial(_with_code, work, index, args), shared)
            except UnsentError as error:
                _warn_of_no_limit(name, error)
        return work(code, *args)

    def solve(self, name: str, work: Callable[[], _Result], *, apart: bool) -> _Result:
        """Return ``work()``, which has no state. With `apart`, Ctrl-C must be able to end it."""
        if self._seconds or apart:
            try:
                return self._apart(partial(_without_code, work), None)
            except UnsentError as error:
                if self._seconds:
                    _warn_of_no_limit(name, error)
        return work()

    def stop(self) -> None:
        """End the calls that other threads are still waiting for."""
        self._workers.stopped = True

    def _apart(self, work: Callable[[Any], _Result], shared: Shared | None) -> _Result:
        result: _Result = run_apart(self._workers, work, shared, self._seconds)
        return result

    @cached_property
    def _shared(self) -> tuple[Shared, dict[int, str]]:
        """The code that can be pickled, and by position the reason for the rest."""
        with suppress(UnsentError):
            return Shared(self._code, registrations()), {}
        unsent = {}
        for index, each in enumerate(self._code):
            try:
                packed(each)
            except UnsentError as error:
                unsent[index] = str(error)
        code = [None if index in unsent else each for index, each in enumerate(self._code)]
        return Shared(code, registrations()), unsent


def _with_code(work: Callable[..., _Result], index: int, args: Any, code: list[Any]) -> _Result:
    return work(code[index], *args)


def _without_code(work: Callable[[], _Result], _: object) -> _Result:
    return work()


def _warn_of_no_limit(name: str, error: UnsentError) -> None:
    warn(f"{name} runs with no time limit, as it cannot be pickled for a worker ({error})")
