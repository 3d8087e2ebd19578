"""Hands many items to an executor, a few at a time. What cannot be sent runs in place."""

from collections.abc import Callable, Generator, Iterable
from concurrent import futures
from dataclasses import dataclass
from functools import partial
from typing import Any

from sav_adapters import checked_count
from sav_plugins.workers.parcels import Parcel, pack, unpack
from sav_plugins.workers.processes import POLL, Shared
from sav_plugins.workers.reports import UnsentError

# A parcel holds ``partial(there, position, item)``. It stands for ``here(position, item)``.
Submit = Callable[[Parcel], futures.Future[Any]]
_Here = Callable[[int, Any], Any]


def check_jobs(jobs: Any, executor: Any) -> None:
    """Refuse what is no number of processes or no executor, and both at once."""
    checked_count("jobs", jobs, "a number of processes, 1 or more")
    if executor is not None and jobs > 1:
        raise ValueError(f"jobs is {jobs}, but the executor has its own workers; omit one")
    if not isinstance(executor, futures.Executor | None):
        raise TypeError(
            f"executor is a {type(executor).__name__}; give a concurrent.futures.Executor, such "
            "as a Dask client's get_executor()"
        )


def spread(
    there: Callable[..., Any], items: Iterable[Any], submit: Submit, here: _Here, window: int
) -> Generator[tuple[int, Any], None, str]:
    """Yield each position with its result or its error. Return why any item ran in place."""
    pending: dict[futures.Future[Any], tuple[int, Parcel]] = {}
    unsent: list[str] = []

    def finish(leaving: int) -> Generator[tuple[int, Any], None, None]:
        while len(pending) > leaving:
            for future in futures.wait(pending, POLL, futures.FIRST_COMPLETED).done:
                position, parcel = pending.pop(future)
                try:
                    result = future.result()
                    result = unpack(result) if isinstance(result, bytes) else result
                except UnsentError as error:
                    unsent.append(str(error))
                    result = here(*unpack(parcel.data).args)
                except Exception as error:
                    result = error
                yield position, result

    numbered = enumerate(items)
    try:
        while True:
            try:
                position, item = next(numbered)
            except Exception as end:  # those that were handed over still count
                yield from finish(0)
                if isinstance(end, StopIteration):
                    return unsent[0] if unsent else ""
                raise
            try:
                parcel = pack(partial(there, position, item))  # now, before the item changes
                pending[submit(parcel)] = position, parcel
            except UnsentError as error:
                unsent.append(str(error))
                yield position, here(position, item)
            except futures.BrokenExecutor as error:
                yield position, error
            yield from finish(window - 1)
    finally:
        for future in pending:
            future.cancel()


def submit_job(
    executor: futures.Executor, here: _Here, shared: Shared | UnsentError, parcel: Parcel
) -> futures.Future[Any]:
    """Submit to the user's executor, whether it has threads or processes."""
    return executor.submit(_Job(here, shared, parcel.data))


@dataclass(repr=False)
class _Job:
    """On a thread it calls the user's own functions. Pickled, it calls their copies."""

    here: _Here
    shared: Shared | UnsentError
    data: bytes

    def __call__(self) -> Any:
        return self.here(*unpack(self.data).args)

    def __reduce__(self) -> tuple[Any, ...]:
        # Loaded in the call, so that a failure is this job's and does not break the executor.
        return partial, (_call_copy, self.shared, self.data)


def _call_copy(shared: Shared | UnsentError, data: bytes) -> bytes:
    if isinstance(shared, UnsentError):
        raise shared
    shared = shared.load()
    return pack(unpack(data)(shared)).data
