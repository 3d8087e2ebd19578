"""Runs jobs on other threads, processes or machines, a few at a time."""

import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent import futures
from contextlib import contextmanager
from functools import partial
from itertools import chain, islice
from multiprocessing.connection import wait
from typing import Any, NamedTuple

import cloudpickle


class Job:
    """A function and its argument, with a ticket that stays at home."""

    def __init__(self, ticket: Any, function: Callable[[Any], Any], argument: Any) -> None:
        self.ticket, self.function, self.argument = ticket, function, argument

    def __call__(self) -> Any:
        """Make the call."""
        return self.function(self.argument)

    def __reduce__(self) -> tuple[Any, ...]:
        # cloudpickle takes lambdas and closures too, but is slow on a profile's many objects.
        try:
            argument = pickle.dumps(self.argument)
        except (pickle.PicklingError, AttributeError, TypeError):
            argument = cloudpickle.dumps(self.argument)
        # Loaded in the call, so that a failure is this job's and does not break the worker.
        return partial, (_call, cloudpickle.dumps(self.function), argument)


def _call(function: bytes, argument: bytes) -> Any:
    return pickle.loads(function)(pickle.loads(argument))


class Done(NamedTuple):
    """A job with its result, or with the error that kept it from one."""

    job: Job
    result: Any = None
    error: BaseException | None = None


def on_executor(jobs: Iterator[Job], executor: futures.Executor, window: int) -> Iterator[Done]:
    """Yield each job as it ends. Only `window` are taken from `jobs` at a time."""
    pending: dict[futures.Future[Any], Job] = {}
    try:
        while True:
            for job in islice(jobs, window - len(pending)):
                try:
                    pending[executor.submit(job)] = job
                except futures.BrokenExecutor as broken:
                    yield Done(job, error=broken)
                    break
            else:
                if not pending:
                    return
            for future in futures.wait(pending, return_when=futures.FIRST_COMPLETED).done:
                if isinstance(error := future.exception(), KeyboardInterrupt):
                    raise error
                yield Done(pending.pop(future), None if error else future.result(), error)
    finally:
        for future in pending:
            future.cancel()


def on_processes(jobs: Iterator[Job], count: int) -> Iterator[Done]:
    """Yield each job as it ends. One that kills its process costs no other."""
    lost: list[Job] = []
    for first in jobs:
        until_a_loss = iter(lambda: None if lost else next(jobs, None), None)
        with _pool(count) as pool:
            for done in on_executor(chain([first], until_a_loss), pool, 2 * count):
                if isinstance(done.error, futures.BrokenExecutor):
                    lost.append(done.job)
                else:
                    yield done
        while lost:  # a broken pool fails all its jobs, so each is tried again, alone
            with _pool(1) as pool:
                yield from on_executor(iter([lost.pop()]), pool, 1)


@contextmanager
def _pool(count: int) -> Iterator[futures.Executor]:
    """Yield a pool that stops at once on an error or Ctrl-C, and does not finish its jobs."""
    stopped, stop = multiprocessing.Pipe(duplex=False)
    with (
        stopped,
        stop,
        futures.ProcessPoolExecutor(count, None, _start_worker, (stopped,)) as pool,
    ):
        try:
            yield pool
        except BaseException:
            stop.send(None)
            raise


def _start_worker(stopped: Any) -> None:
    def leave_with_the_parent() -> None:
        parent = multiprocessing.parent_process()
        wait([stopped, parent.sentinel] if parent else [stopped])
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # a terminal sends Ctrl-C to all of them
    threading.Thread(target=leave_with_the_parent, daemon=True).start()
