"""The tasks that `Calls` sends to a worker, and the answers that come back.

The worker calls each task with its copy of the user's code.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar, cast

from sav_plugins.workers.lots import Progress, StreamKey
from sav_plugins.workers.reports import (
    Caught,
    RuleError,
    captured,
    raise_if_interrupted,
    reason_for,
    warn_again,
)
from sav_plugins.workers.shared import Loaded

_Result = TypeVar("_Result")


@dataclass
class Answer(Generic[_Result]):
    """A call's result or the reason why it failed, and its warnings."""

    result: _Result | None
    failure: str | None
    caught: Caught

    def deliver(self) -> _Result:
        """Give the warnings, then return the result or raise `RuleError`."""
        for warning in self.caught:
            warn_again(warning.category, warning.message)
        if self.failure is not None:
            raise RuleError(self.failure)
        return cast("_Result", self.result)


@dataclass
class Turn(Generic[_Result]):
    """An answer, and how far the generators have got in the call."""

    answer: Answer[_Result]
    progress: list[Progress]


@dataclass
class Call(Generic[_Result]):
    """``work()``, which needs none of the shared code and draws no lots."""

    work: Callable[[], _Result]

    def __call__(self, _: object) -> Answer[_Result]:
        """Make the call."""
        return _answer_of(self.work)


@dataclass
class CallInTurn(Generic[_Result]):
    """``work(code[index])``, whose draws go on from the caller's `progress`."""

    work: Callable[..., _Result]
    index: int
    progress: list[Progress]

    def __call__(self, code: Loaded[list[object]]) -> Turn[_Result]:
        """Make the call."""
        code.lots.take_turn(self.progress)
        answer = _answer_of(partial(self.work, code.value[self.index]))
        return Turn(answer, code.lots.progress())


@dataclass
class CallOnStreams(Generic[_Result]):
    """``work(code[index])``, which draws from the streams of its `key`."""

    work: Callable[..., _Result]
    index: int
    key: StreamKey

    def __call__(self, code: Loaded[list[object]]) -> Answer[_Result]:
        """Make the call."""
        with code.lots.streams(self.key):
            return _answer_of(partial(self.work, code.value[self.index]))


def do_nothing(_: object) -> None:
    """Serve as the task when the question is only whether a worker can load the code."""


def _answer_of(work: Callable[[], _Result]) -> Answer[_Result]:
    with captured() as caught:
        try:
            return Answer(work(), None, caught)
        except (Exception, SystemExit) as error:
            raise_if_interrupted(error)
            return Answer(None, reason_for(error), caught)
