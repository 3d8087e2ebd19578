"""Worker processes: started when needed, reused, and ended with all that they started."""

import math
import multiprocessing.util
import os
import pickle
import shutil
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent import futures
from contextlib import suppress
from functools import cached_property
from tempfile import gettempdir, mkdtemp
from typing import Any

import cloudpickle

from sav_plugins.workers import serving
from sav_plugins.workers.errors import RuleError, UnsentError, reason_for

POLL = 0.1  # seconds; on Windows, Ctrl-C does not interrupt a wait
_IDLE_SECONDS = 300
# For loky's tracker, which removes the semaphores that a killed worker had for its own worker.
_TIDY_QUIETLY = "ignore:resource_tracker"


class _Worker:
    """A pool of one, so that ending it disturbs no other call."""

    def __init__(self, settings: object, modules: dict[str, object]) -> None:
        import loky

        multiprocessing.current_process().daemon = False  # or a Dask worker may start none
        sys.warnoptions.append(_TIDY_QUIETLY)
        self.loaded = loky.backend.get_context().Semaphore(0)
        sys.warnoptions.remove(_TIDY_QUIETLY)
        scratch = mkdtemp(dir=serving.held.get("scratch"))
        self.pool = loky.ProcessPoolExecutor(
            1,
            timeout=_IDLE_SECONDS,
            initializer=serving.start,
            initargs=(os.getpid(), gettempdir(), scratch, self.loaded),
            env={"LOKY_MAX_MEMORY_LEAK_SIZE": "1e18"},  # a restart would lose the shared data
        )
        # Also at exit, where a child of `multiprocessing` would wait for the worker.
        self.stop = multiprocessing.util.Finalize(self, _stop, (self.pool, scratch), {}, 99)
        self.pid = self.pool.submit(os.getpid)
        self.settings, self.modules = settings, modules
        self.shared: Shared | None = None


def _stop(pool: Any, scratch: str) -> None:
    pool.shutdown(kill_workers=True)
    shutil.rmtree(scratch, ignore_errors=True)


_idle: dict[int, list[_Worker]] = defaultdict(list)  # by owner, as a fork copies this


def packed(value: object) -> bytes:
    """Pickle a value, lambdas and a notebook's classes included."""
    try:
        return bytes(cloudpickle.dumps(value))
    except Exception as error:
        raise UnsentError(reason_for(error)) from None


def _packed_quickly(value: object) -> bytes:
    # Plain pickle is twice as quick on a profile, but would only name a script's classes.
    with suppress(Exception):
        if b"__main__" not in (data := pickle.dumps(value)):
            return data
    return packed(value)


class Shared:
    """A value that a worker loads once, and keeps from call to call. It runs `setup` first."""

    def __init__(self, value: object, setup: Callable[[], object]) -> None:
        self.setup, self.data = packed(setup), packed(value)


class Workers:
    """Runs calls in worker processes, one for each thread that calls."""

    stopped = False  # once it is set, every call ends as if by Ctrl-C

    def call(
        self, work: Callable[[Any], Any], shared: Shared | None, seconds: float | None = None
    ) -> Any:
        """Return ``work(shared value)``. The seconds count from when the worker has both."""
        data, worker = _packed_quickly(work), self._borrow()
        news = (shared.setup, shared.data) if shared and shared is not worker.shared else None
        try:
            future = worker.pool.submit(serving.run, data, news)
            while not (self.stopped or worker.loaded.acquire(timeout=POLL)):
                if future.done() and future.exception():
                    break
            result = self._result(future, seconds)
        except UnsentError:
            worker.shared = None if news else worker.shared
            _idle[os.getpid()].append(worker)
            raise
        except BaseException as error:
            worker.stop()
            if isinstance(error, futures.BrokenExecutor):
                reason = "its process ended without a result, perhaps out of memory"
                raise RuleError(reason) from None
            raise
        worker.shared = shared or worker.shared
        _idle[os.getpid()].append(worker)
        return pickle.loads(result)

    def _result(self, future: futures.Future[Any], seconds: float | None) -> Any:
        start = time.monotonic()
        while not self.stopped:
            left = (seconds or math.inf) - (time.monotonic() - start)
            if futures.wait([future], max(0, min(left, POLL))).done:
                return future.result()
            if left <= 0:
                raise RuleError(f"no result within the time limit of {seconds:g} s")
        raise KeyboardInterrupt

    def _borrow(self) -> _Worker:
        """Take an idle worker, unless a new one would find other settings or other code."""
        import psutil

        settings, modules = self._surroundings
        with suppress(IndexError):
            while worker := _idle[os.getpid()].pop():
                same = worker.modules is modules or all(
                    modules.get(name) is spec for name, spec in worker.modules.items()
                )
                if same and worker.settings == settings and psutil.pid_exists(worker.pid.result()):
                    worker.modules = modules
                    return worker
                worker.stop()
        return _Worker(settings, modules)

    @cached_property
    def _surroundings(self) -> tuple[object, dict[str, object]]:
        # Reloading a module, as notebooks do after an edit, gives it a new spec.
        specs = {
            name: getattr(each, "__spec__", None) for name, each in sys.modules.copy().items()
        }
        return (os.getcwd(), list(sys.path), dict(os.environ)), specs
