"""Slow elections, and a look at the processes that they start."""

import random
import time
from contextlib import suppress

import psutil


def hard_ballots(voters=400, candidates=45):
    """PAV takes every solver many seconds on these, at a third of the seats."""
    rng = random.Random(0)
    return [rng.sample(range(1, candidates + 1), 7) for _ in range(voters)]


def cat_of(ballots):
    header = f"# NUMBER ALTERNATIVES: {max(map(max, ballots))}\n"
    return header + "".join(f"1: {set(ballot)}\n" for ballot in ballots)


def is_running(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    return False


def is_busy(process, seconds):
    with suppress(psutil.NoSuchProcess):
        return process.cpu_times().user > seconds
    return False


def busy_descendants():
    """Return the processes below this one that compute. Idle workers may stay."""
    before = {}
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            before[process] = process.cpu_times().user
    time.sleep(1)
    return [process for process, seconds in before.items() if is_busy(process, seconds + 0.2)]


def wait_for(condition, seconds=60):
    """Return the condition's value once it is true, or at the deadline."""
    deadline = time.monotonic() + seconds
    while not (value := condition()) and time.monotonic() < deadline:
        time.sleep(0.02)
    return value
