"""What goes through the pipe between a worker and its parent.

A new worker sends `Ready`. Then each task is one exchange::

    parent                worker
    Assignment   ---->    loads the task, and the shared value if there is one
                 <----    Started, and the clock begins; or Failed, and the exchange is over
                          runs the task
                 <----    Returned or Failed
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from sav_plugins.workers.parcels import Parcel
from sav_plugins.workers.shared import Shared

_Result = TypeVar("_Result", covariant=True)


class Ready:
    """The worker has started, and waits for its first assignment."""


@dataclass(frozen=True)
class Assignment:
    """Asks for ``task(loaded)``, where `loaded` is the last shared value that the worker got."""

    task: Parcel[Callable[..., object]]
    shared: Shared[object] | None  # None if the worker has it already, or the task needs none
    folder: str  # the parent's working folder


class Started:
    """The task is loaded. Only the time from here on counts against the limit."""


@dataclass(frozen=True)
class Returned(Generic[_Result]):
    """The task's result."""

    parcel: Parcel[_Result]


@dataclass(frozen=True)
class Failed:
    """The task gave no result, but the worker can take another. The parent raises the error."""

    error: BaseException
