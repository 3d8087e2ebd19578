"""Where a study's elections run: here, in `jobs` processes, or on the user's executor."""

from collections.abc import Callable, Generator
from concurrent.futures import Executor
from contextlib import closing
from typing import Any

from sav_adapters import warn
from sav_plugins.engine import is_fixed
from sav_plugins.hosts import registrations
from sav_plugins.workers import Done, Jobs, Shared, UnsentError, on_executor, on_processes

# How many elections an executor of unknown width is given at a time.
_WINDOW = 256


def scheduled(
    run: Callable[[Any], Any], work: Jobs, jobs: int, executor: Executor | None
) -> Generator[Done, None, None]:
    """Yield each election's result as it is finished."""
    if not is_fixed(jobs) or jobs < 1:
        kind = ValueError if is_fixed(jobs) else TypeError
        raise kind(f"jobs is {jobs!r}; give a number of processes, 1 or more")
    if executor is None:
        yield from _in_processes(run, work, int(jobs)) if jobs > 1 else _in_place(run, work)
    elif jobs > 1:
        raise ValueError(f"jobs is {jobs}, but the executor has its own workers; omit one")
    elif not isinstance(executor, Executor):
        raise TypeError(
            f"executor is a {type(executor).__name__}; give a concurrent.futures.Executor, such "
            "as a Dask client's get_executor()"
        )
    else:
        yield from on_executor(run, work, executor, _WINDOW)


def _in_place(run: Callable[[Any], Any], work: Jobs) -> Generator[Done, None, None]:
    return (Done(ticket, election, run(election)) for ticket, election in work)


def _in_processes(run: Callable[[Any], Any], work: Jobs, jobs: int) -> Generator[Done, None, None]:
    unsent = None
    try:
        shared = Shared(run, registrations())
    except UnsentError as error:
        unsent = str(error)
        yield from _in_place(run, work)
    else:
        with closing(on_processes(shared, work, jobs)) as outcomes:
            for done in outcomes:
                if isinstance(done.error, UnsentError):
                    unsent = unsent or str(done.error)
                    done = done._replace(result=run(done.argument), error=None)
                yield done
    if unsent:
        warn(f"elections ran in this process, not in {jobs}, as they cannot be sent ({unsent})")
