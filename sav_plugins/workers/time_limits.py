"""Runs a call in a worker as if in place: with the same warnings, errors and random draws."""

import math
import pickle
import random
from collections.abc import Callable
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from sav_adapters import warn
from sav_plugins.workers import serving
from sav_plugins.workers.capture import captured
from sav_plugins.workers.errors import RuleError, reason_for
from sav_plugins.workers.processes import Shared, Workers


def checked_time_limit(time_limit: Any) -> float | None:
    """Return the limit in seconds, or refuse it."""
    if time_limit is None:
        return None
    problem = f"time_limit is {time_limit!r}; give a number of seconds above 0, or omit it"
    if isinstance(time_limit, bool) or not isinstance(time_limit, Real):
        raise TypeError(problem)
    if not 0 < float(time_limit) < math.inf:
        raise ValueError(problem)
    return float(time_limit)


def run_apart(
    workers: Workers, work: Callable[[Any], Any], shared: Shared | None, seconds: float | None
) -> Any:
    """Return ``work(shared value)``, or raise a `RuleError` with the reason.

    Work without shared code has no state and draws no lots, so those are not sent along.
    """
    before = _draws() if shared else None
    call = partial(_observed, work, before)
    result, reason, caught, after, saved = workers.call(call, shared, seconds)
    if after and _draws() == before:  # another thread may have drawn in the meantime
        _continue_from(after)
    if shared and saved:  # the next worker goes on from here, should this one time out later
        shared.data = saved
    for category, message in caught:
        warn(message, category)
    if reason is not None:
        raise RuleError(reason)
    return result


def _observed(work: Callable[[Any], Any], before: bytes | None, shared: Any) -> Any:
    if before:
        _continue_from(before)
    result = reason = None
    with captured() as caught:
        try:
            result = work(shared)
        except (Exception, SystemExit) as error:
            reason = reason_for(error)
    return result, reason, caught, before and _draws(), before and serving.save()


def _draws() -> bytes:
    return pickle.dumps((random.getstate(), np.random.get_state()))  # noqa: NPY002


def _continue_from(draws: bytes) -> None:
    python, numpy = pickle.loads(draws)
    random.setstate(python)
    np.random.set_state(numpy)  # noqa: NPY002
