"""Compares rules on many elections, at many sizes."""

from collections.abc import Callable, Generator, Hashable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from sav_adapters import Request, read_file, request_of, warn
from sav_plugins.comparison.cases import checked_sizes, is_path, named, up_to
from sav_plugins.comparison.comparing import Judge
from sav_plugins.comparison.frames import Record, failure, frame_of, record_of
from sav_plugins.engine import is_fixed
from sav_plugins.entries.parsing import Entry, entries_of
from sav_plugins.workers.capture import Caught, captured
from sav_plugins.workers.errors import keep_finished, reason_for
from sav_plugins.workers.pools import Done, Job, on_executor, on_processes
from sav_plugins.workers.time_limits import checked_time_limit

# How many elections an executor of unknown width is given at a time.
_WINDOW = 256


class _Result(NamedTuple):
    records: list[Record]
    caught: Caught


def study(
    elections: Any,
    sizes: int | Iterable[int],
    rules: Iterable[Any] = ("av", "sav", "csav", "msav"),
    *,
    time_limit: float | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: Callable[[Any], object] | None = None,
    **options: Any,
) -> Any:
    """Run `compare` on each election at each size.

    Parameters
    ----------
    elections : iterable or mapping
        Paths or profiles, or a mapping from names to them. Otherwise a file goes by its name
        (its path, where names repeat) and a profile by its position.
    sizes : int or iterable of int
        Each is run as a fixed size, unless an election has fewer candidates.
    rules, time_limit
        As for `compare`. A function or a method is given a file as an `Incidence`.
    jobs : int
        How many local processes to use.
    executor : concurrent.futures.Executor, optional
        Runs the elections instead, as Dask's ``client.get_executor()`` does.
    progress : callable, optional
        Called with each election's name when it is done.
    **options
        Those of `read_election`, for each file.

    Returns
    -------
    pandas.DataFrame
        A row for each election, size and rule, in the order given: the column ``election``, then
        those of ``Comparison.to_dataframe(exact=False)``. An election that cannot be read gets
        one row, with ``error``.

    Examples
    --------
    >>> elections = {"split": 3 * [{"a", "b"}] + 2 * [{"c"}], "agreed": [{"a"}, {"a", "b"}]}
    >>> study(elections, range(2, 4), ["av"])[["election", "size", "covered", "wins_msav"]]
      election  size  covered  wins_msav
    0    split     2      0.6      False
    1    split     3      1.0       True
    2   agreed     2      1.0       True
    """
    checked = checked_sizes(sizes), entries_of(rules), checked_time_limit(time_limit)
    run = partial(_run, *checked, _request(options))
    tickets = enumerate(named(elections))
    work = (Job((order, name), run, each) for order, (name, each) in tickets)

    finished: dict[int, tuple[Hashable, _Result]] = {}
    try:
        with closing(_schedule(work, jobs, executor)) as outcomes:
            for job, result, error in outcomes:
                order, name = job.ticket
                finished[order] = name, result or _Result([failure(_lost(error))], [])
                if progress:
                    progress(name)
    except KeyboardInterrupt as interrupt:
        keep_finished(interrupt, _report(finished))
        raise
    return _report(finished)


def _request(options: dict[str, Any]) -> Request:
    if unknown := sorted(options.keys() - Request._fields[1:]):
        known = ", ".join(Request._fields[1:])
        raise TypeError(f"unknown option {unknown[0]!r}; the options for reading are {known}")
    return request_of("", **options)


def _schedule(
    work: Iterator[Job], jobs: int, executor: Executor | None
) -> Generator[Done, None, None]:
    if not is_fixed(jobs) or jobs < 1:
        kind = ValueError if is_fixed(jobs) else TypeError
        raise kind(f"jobs is {jobs!r}; give a number of processes, 1 or more")
    if executor is None:
        yield from (
            on_processes(work, int(jobs)) if jobs > 1 else (Done(job, job()) for job in work)
        )
    elif jobs > 1:
        raise ValueError(f"jobs is {jobs}, but the executor has its own workers; omit one")
    elif not isinstance(executor, Executor):
        raise TypeError(
            f"executor is a {type(executor).__name__}; give a concurrent.futures.Executor, such "
            "as a Dask client's get_executor()"
        )
    else:
        yield from on_executor(work, executor, _WINDOW)


def _run(
    sizes: Sequence[int],
    entries: list[Entry],
    time_limit: float | None,
    request: Request,
    election: object,
) -> _Result:
    """Read, tally and judge one election, wherever the worker is."""
    with captured() as caught:
        try:
            if is_path(election):
                request = request._replace(path=Path(election))
                election = read_file(request).incidence
            elif request != request_of(""):
                warn("the options are for files; to apply them to a profile, use to_incidence")
            judge = Judge(election, time_limit)
        except Exception as error:
            records = [failure(reason_for(error))]
        else:
            fitting = up_to(sizes, len(judge.incidence.candidates))
            records = [record_of(judge.row(e, size)[0], size) for size in fitting for e in entries]
    return _Result(
        records,
        [(_built_in(kind), text.removeprefix(f"{request.path}: ")) for kind, text in caught],
    )


def _built_in(category: type[Warning]) -> type[Warning]:
    """Return the nearest class that pickles for sure."""
    return next(
        base
        for base in category.__mro__
        if base.__module__ == "builtins" and issubclass(base, Warning)
    )


def _lost(error: BaseException | None) -> str:
    return f"its worker gave no result: {error and reason_for(error)}"


def _report(finished: dict[int, tuple[Hashable, _Result]]) -> Any:
    """Pass on the warnings and build the frame, both in the order of the elections."""
    names, records = [], []
    for order in sorted(finished):
        name, result = finished[order]
        names += [name] * len(result.records)
        records += result.records
        for category, message in result.caught:
            warn(f"{name if isinstance(name, str) else f'election {name}'}: {message}", category)
    frame = frame_of(records)
    frame.insert(0, "election", names)
    return frame
