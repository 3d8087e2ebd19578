"""Runs one function on many arguments, on other threads, processes or machines."""

import pickle
from collections.abc import Callable, Generator, Iterator
from concurrent import futures
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from sav_plugins.workers.processes import POLL, Shared, Workers, packed

Jobs = Iterator[tuple[Any, Any]]  # each is a ticket that stays at home, and an argument


class Done(NamedTuple):
    """A job with its result, or with the error that kept it from one."""

    ticket: Any
    argument: Any
    result: Any = None
    error: BaseException | None = None


class _Call(partial[Any]):
    """Crosses to another process by cloudpickle, both ways, whatever the executor uses."""

    def __reduce__(self) -> tuple[Any, ...]:
        # Loaded in the call, so that a failure is this job's and does not break the worker.
        return partial, (_unpacked, packed(partial(self.func, *self.args)))


def _unpacked(call: bytes) -> bytes:
    return packed(pickle.loads(call)())


def on_executor(
    function: Callable[[Any], Any], jobs: Jobs, executor: futures.Executor, window: int
) -> Iterator[Done]:
    """Yield each job as it ends. Only `window` are taken from `jobs` at a time."""
    pending: dict[futures.Future[Any], tuple[Any, Any]] = {}
    try:
        while True:
            for job in islice(jobs, window - len(pending)):
                try:
                    pending[executor.submit(_Call(function, job[1]))] = job
                except futures.BrokenExecutor as broken:
                    yield Done(*job, error=broken)
                    break
            else:
                if not pending:
                    return
            for future in futures.wait(pending, POLL, futures.FIRST_COMPLETED).done:
                if isinstance(error := future.exception(), KeyboardInterrupt):
                    raise error
                result = None if error else future.result()
                result = pickle.loads(result) if isinstance(result, bytes) else result
                yield Done(*pending.pop(future), result, error)
    finally:
        for future in pending:
            future.cancel()


def on_processes(function: Shared, jobs: Jobs, count: int) -> Generator[Done, None, None]:
    """Yield each job as it ends. A process has one job at a time, so its death costs no other."""
    workers = Workers()

    def run(argument: Any) -> Any:
        return workers.call(partial(_apply, argument), function)

    with futures.ThreadPoolExecutor(count) as threads:
        try:
            yield from on_executor(run, jobs, threads, 2 * count)
        finally:
            workers.stopped = True


def _apply(argument: Any, function: Callable[[Any], Any]) -> Any:
    return function(argument)
