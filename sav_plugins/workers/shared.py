"""A value that many tasks need, such as the user's functions. A process loads it only once."""

import threading
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar, cast

from sav_plugins.workers.lots import Lots
from sav_plugins.workers.parcels import Parcel, forget_classes, pack

_Value = TypeVar("_Value")
_Content = TypeVar("_Content", covariant=True)

# What a process must run before it loads the value, such as the user's registrations.
Setup = Callable[[], object]


@dataclass(frozen=True)
class Shared(Generic[_Content]):
    """The message that carries the value to another process."""

    key: uuid.UUID
    parcel: Parcel[_Content]
    setup: Parcel[Setup | None]
    seeds: list[bytes]  # the states of `random` and `numpy.random` in the user's process
    earlier_workers: int = 0  # how many have had it; after a time-out, this varies the lots

    @property
    def has_user_code(self) -> bool:
        """Whether loading it may run any of the user's code."""
        return self.parcel.has_user_code or self.setup.has_user_code


@dataclass(frozen=True)
class Loaded(Generic[_Content]):
    """A process's own copy of the value, and the generators that it can draw from."""

    key: uuid.UUID
    value: _Content
    lots: Lots


_lock = threading.RLock()  # an executor's process may start several tasks at once
_latest: Loaded[object] | None = None


def share(value: _Value, setup: Setup | None, seeds: list[bytes]) -> Shared[_Value]:
    """Return the message for a value as it is now, or raise `UnsentError`."""
    return Shared(uuid.uuid4(), pack(value), pack(setup), seeds)


def load(shared: Shared[_Value]) -> Loaded[_Value]:
    """Return this process's copy of the value. It is kept until a different value is loaded.

    This is never called in the process that has shared the value.
    """
    global _latest
    with _lock:
        if _latest is None or _latest.key != shared.key:
            forget_classes()  # the user may have changed them since the last value
            if setup := shared.setup.open():
                setup()
            unpacked = shared.parcel.open_with_generators()
            lots = Lots(unpacked.generators, shared.seeds, shared.earlier_workers)
            _latest = Loaded(shared.key, unpacked.value, lots)
        return cast("Loaded[_Value]", _latest)
