"""Compares rules on many elections, at many sizes."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import Any

from sav_adapters import OPTIONS, request_of
from sav_plugins.comparison.options import approval_options
from sav_plugins.studies.plans import Plan
from sav_plugins.studies.user_measures import Measures


def study(
    elections: Any,
    sizes: int | Iterable[int],
    rules: Iterable[Any] = ("av", "sav", "csav", "msav"),
    *,
    measures: Measures | None = None,
    top_ranks: int = 1,
    approve_from: object = None,
    candidates: Iterable[Any] | None = None,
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
        Each is run as a fixed size. Sizes above an election's number of candidates are left
        out, with one warning.
    rules, time_limit
        As for `compare`. A function gets a file as an `Incidence`, and a pref_voting method gets
        it as one of pref_voting's profiles.
    measures : mapping, optional
        Adds a column for each ``name: function``. ``function(election, committee)`` gets the
        `Incidence` and a frozenset of labels. Where it fails, the cell is missing.
    top_ranks, approve_from, candidates
        As for `compare`, for each file or profile that they fit.
    jobs : int
        How many local processes to use.
    executor : concurrent.futures.Executor, optional
        Runs the elections instead, as Dask's ``client.get_executor()`` does.
    progress : callable, optional
        Called with each election's name when it is done.
    **options
        The other options of `read_election`, for each file.

    Returns
    -------
    pandas.DataFrame
        A row for each election, size and rule, in the order given: the column ``election``, then
        those of ``Comparison.to_dataframe(exact=False)``, then the measures. An election that
        cannot be read gets one row, with ``error``.

    Examples
    --------
    >>> elections = {"split": 3 * [{"a", "b"}] + 2 * [{"c"}], "agreed": [{"a"}, {"a", "b"}]}
    >>> study(elections, [1, 2], ["av"])[["election", "size", "covered", "wins_msav"]]
      election  size  covered  wins_msav
    0    split     1      0.6       True
    1    split     2      0.6      False
    2   agreed     1      1.0       True
    3   agreed     2      1.0       True
    """
    if unknown := sorted(options.keys() - OPTIONS):
        known = ", ".join(OPTIONS)
        raise TypeError(f"unknown option {unknown[0]!r}; the options for reading are {known}")
    approvals = approval_options(top_ranks, approve_from, candidates)
    request = request_of("", top_ranks, **options)
    plan = Plan(sizes, rules, request, approvals, measures, time_limit)
    return plan.run(elections, jobs, executor, progress)
