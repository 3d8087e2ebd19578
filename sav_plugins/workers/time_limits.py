"""Runs a rule in a process of its own, which can be ended with every solver that it started.

The process is forked, so that the rule and the profile need not pickle, and by hand, since
`multiprocessing` allows no children in a daemon such as a Dask worker.
"""

import math
import os
import random
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import Pipe
from numbers import Real
from typing import Any, NoReturn, TypeVar

import cloudpickle

from sav_adapters import warn
from sav_plugins.workers.capture import captured
from sav_plugins.workers.errors import RuleError, reason_for

CAN_FORK = hasattr(os, "fork")
_LONGEST_WAIT = 2_000_000  # seconds; the system call takes no more
# filelock, which pref_voting loads, refuses a fork while another thread is in one.
_FORKING = threading.Lock()

_Result = TypeVar("_Result")


def checked_time_limit(time_limit: Any) -> float | None:
    """Return the limit in seconds, or refuse it."""
    if time_limit is None:
        return None
    problem = f"time_limit is {time_limit!r}; give a number of seconds above 0, or omit it"
    if isinstance(time_limit, bool) or not isinstance(time_limit, Real):
        raise TypeError(problem)
    if not 0 < float(time_limit) < math.inf:
        raise ValueError(problem)
    if not CAN_FORK:
        raise ValueError("time_limit needs a system that can fork, such as Linux or macOS")
    return min(float(time_limit), _LONGEST_WAIT)


def run_apart(work: Callable[[], _Result], seconds: float | None) -> _Result:
    """Return what `work` returns, or raise a `RuleError`. No process outlives the call."""
    receiver, sender = Pipe(duplex=False)
    parent, lottery = os.getpid(), random.getstate()
    _flush()
    with receiver, sender, tempfile.TemporaryDirectory() as scratch:
        with _FORKING, captured():  # Python warns of a fork beside other threads
            child = os.fork()
        if child == 0:
            _serve(work, sender, parent, scratch, lottery)
        try:
            with suppress(OSError):  # the child does the same, and either may come first
                os.setpgid(child, child)
            sender.close()
            if not receiver.poll(seconds):
                raise RuleError(f"no result within the time limit of {seconds:g} s")
            result, reason, caught, lottery = cloudpickle.loads(receiver.recv_bytes())
        except EOFError:
            raise RuleError("its process ended without a result, perhaps out of memory") from None
        finally:
            with suppress(OSError):
                os.killpg(child, signal.SIGKILL)
            with suppress(ChildProcessError):
                os.waitpid(child, 0)
    random.setstate(lottery)
    for category, message in caught:
        warn(message, category)
    if reason is not None:
        raise RuleError(reason)
    return result  # type: ignore[no-any-return]


def _serve(
    work: Callable[[], object], sender: Any, parent: int, scratch: str, lottery: Any
) -> NoReturn:
    def answer() -> None:
        result = reason = None
        with captured() as caught:
            try:
                result = work()
            except (Exception, SystemExit) as error:
                reason = reason_for(error)
        _flush()
        sender.send_bytes(cloudpickle.dumps((result, reason, caught, random.getstate())))

    try:
        os.setpgid(0, 0)
        os.environ.update(TMPDIR=scratch, TMP=scratch)  # for the files that PuLP hands to CBC
        random.setstate(lottery)  # a fork draws a new seed, which would undo the user's
        # In a new thread, as HiGHS would wait for the pool that this one had before the fork.
        worker = threading.Thread(target=answer, daemon=True)
        worker.start()
        while worker.is_alive() and os.getppid() == parent:
            worker.join(0.2)
        if os.getppid() != parent:  # it was killed, and cannot clean up
            shutil.rmtree(scratch, ignore_errors=True)
            os.killpg(0, signal.SIGKILL)
    finally:
        os._exit(0)


def _flush() -> None:
    """Leave nothing in a buffer, to be printed by both processes or by neither."""
    for stream in sys.stdout, sys.stderr:
        with suppress(AttributeError, OSError, ValueError):
            stream.flush()
