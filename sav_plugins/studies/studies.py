"""Compares rules on many elections, at many sizes."""

import inspect
import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing
from typing import TYPE_CHECKING, NamedTuple, TypedDict

from sav_adapters import OPTIONS, Label, request_of, warn
from sav_plugins.comparison import Record, approval_options, frame_of
from sav_plugins.engine import REPORTED
from sav_plugins.studies.inputs import SizeItem, named
from sav_plugins.studies.measures import Measures
from sav_plugins.studies.plans import Plan, Report, Task
from sav_plugins.text import counted, nearest
from sav_plugins.workers import map_items, reason_for, warn_again

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack


class FileOptions(TypedDict, total=False):
    """The keywords that `study` passes on to `read_election`."""

    weights: str | os.PathLike[str] | None
    ignore: Iterable[str]
    approve: Iterable[object]
    ballot: Iterable[str]
    header_rows: int | None


def study(
    elections: Iterable[object],
    sizes: SizeItem | Iterable[SizeItem],
    rules: Iterable[object] = REPORTED,
    *,
    ties: int | None = None,
    measures: Measures | None = None,
    top_ranks: int = 1,
    approve_from: object = None,
    candidates: Iterable[Label] | None = None,
    time_limit: float | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: Callable[[Label], object] | None = None,
    **options: "Unpack[FileOptions]",
) -> "pandas.DataFrame":
    """Run `compare` on each election at each size.

    Parameters
    ----------
    elections : iterable or mapping
        Paths or profiles, or a mapping from names to them. Otherwise a file goes by its name
        (its path, where names repeat) and a profile by its position.
    sizes : int, None or iterable
        Each item makes a case of each election, and means what it does in `elect`: a fixed size,
        a range to choose from, or None for any size. So ``range(2, 6)`` runs four fixed sizes,
        and ``[range(2, 6)]`` lets each rule choose among them. Sizes above an election's number
        of candidates are left out, with one warning for the cases that are lost.
    rules, time_limit
        As for `compare`. A function gets a file as an `Incidence`, and pref_voting's own methods
        get it as one of its profiles.
    ties : int, optional
        Give each rule a row for each committee that ties for the win, up to this many, and not
        just for its first. A function may then return a list of tied committees.
    measures : list or mapping, optional
        Adds a column for each property named in the list, such as ``"ejr"``, or for
        each ``name: property`` or ``name: function``. ``function(election, committee)`` gets the
        `Incidence` and a frozenset of labels, and the ``size`` if it has such a parameter. Where
        a measure fails, the cell is missing.
    top_ranks, approve_from, candidates
        As for `compare`, for each file or profile that they fit.
    jobs : int
        How many local processes to use.
    executor : concurrent.futures.Executor, optional
        Runs the elections instead, as Dask's ``client.get_executor()`` does.
    progress : callable, optional
        Called with each election's name when it is done.
    **options
        The other options of `read_election`, for each file. `approve` is also for a
        ``CategoricalInstance`` of preflibtools.

    Returns
    -------
    pandas.DataFrame
        A row for each election, size and rule, in the order given: the column ``election``, then
        those of ``Comparison.to_dataframe(exact=False)``, then the measures. If any size is
        variable, two columns follow ``size``, which is missing in such a case: ``sizes`` says
        what was allowed, and ``members`` how many were elected. With `ties`, a last column
        ``truncated`` says that the list of ties is cut short. An election that cannot be read
        gets one row, with ``error``. An exception that ends the study has the frame so far as
        its attribute ``finished``.

    Examples
    --------
    >>> elections = {"split": 3 * [{"a", "b"}] + 2 * [{"c"}], "agreed": [{"a"}, {"a", "b"}]}
    >>> study(elections, [1, 2], ["av"])[["election", "size", "covered", "wins_msav"]]
      election  size  covered  wins_msav
    0    split     1      0.6       True
    1    split     2      0.6      False
    2   agreed     1      1.0       True
    3   agreed     2      1.0       True
    >>> study(elections, None, ["csav", "msav"])[["election", "sizes", "rule", "members"]]
      election sizes  rule  members
    0    split   any  csav        1
    1    split   any  msav        3
    2   agreed   any  csav        1
    3   agreed   any  msav        1
    """
    _refuse_unknown(options)
    plan = Plan(
        sizes,
        rules,
        approvals=approval_options(top_ranks, approve_from, candidates),
        request=request_of("", top_ranks, **options),
        ties=ties,
        measures=measures,
        time_limit=time_limit,
    )
    return run_study(plan, elections, [], jobs=jobs, executor=executor, progress=progress)


def _refuse_unknown(options: Iterable[str]) -> None:
    """Refuse a keyword that is no option for reading, and suggest the one that was meant."""
    if unknown := sorted(set(options).difference(OPTIONS)):
        own = [name for name in inspect.signature(study).parameters if name != "options"]
        known = dict.fromkeys([*own, *OPTIONS])
        raise TypeError(
            f"unknown option {unknown[0]!r}{nearest(unknown[0], known)}; study takes "
            f"{', '.join(known)}"
        )


class _NamedReport(NamedTuple):
    name: Hashable
    report: Report


def run_study(
    plan: Plan,
    elections: Iterable[object],
    approving: list[str],
    *,
    jobs: int,
    executor: Executor | None = None,
    progress: Callable[[Label], object] | None,
) -> "pandas.DataFrame":
    """Return the frame of a study. An exception gets the frame so far as `finished`.

    `approving` is filled with what counted as approval, for each election where that needs saying.
    It is the caller's list, so that it outlasts a Ctrl-C too.
    """
    given = named(elections)
    names: list[Hashable] = []
    reports: dict[int, Report] = {}  # by the election's position, in the order in which they end

    def tasks() -> Iterator[Task]:
        for election in given:
            names.append(election.name)
            yield plan.task_for(election.source)

    def collect() -> None:
        finished = map_items(plan.report_on, tasks(), plan.calls, jobs, executor)
        with plan.calls, closing(finished):
            for each in finished:
                report = each.outcome if isinstance(each.outcome, Report) else _lost(each.outcome)
                reports[each.position] = report
                if progress:
                    progress(names[each.position])

    frame = None
    try:
        try:
            collect()
        finally:
            in_order = [_NamedReport(names[each], reports[each]) for each in sorted(reports)]
            frame = _frame(plan, in_order)
            approving += (report.approving for _, report in in_order if report.approving)
            _pass_on_warnings(in_order)  # which the user's filters may turn into errors
    except BaseException as error:
        vars(error)["finished"] = frame
        raise
    return frame


def _lost(error: Exception) -> Report:
    """Return the report on an election whose worker has died or has broken down."""
    return Report([Record(error=f"its worker gave no result: {reason_for(error)}")])


def _frame(plan: Plan, reports: Sequence[_NamedReport]) -> "pandas.DataFrame":
    import pandas

    records = [record for each in reports for record in each.report.records]
    frame = frame_of(records, [measure.name for measure in plan.measures])
    frame.insert(0, "election", [each.name for each in reports for _ in each.report.records])
    if plan.has_variable_sizes:
        members = [None if record.labels is None else len(record.labels) for record in records]
        frame.insert(2, "sizes", pandas.Series([record.sizes for record in records], dtype=object))
        frame.insert(3, "members", pandas.Series(members, dtype="Int64"))
    if plan.ties:
        frame["truncated"] = pandas.array([record.truncated for record in records], "boolean")
        frame.attrs["ties"] = plan.ties  # a summary knows by it that a longer list is of two ties
    return frame


def _pass_on_warnings(reports: Sequence[_NamedReport]) -> None:
    """Give each election's warnings under its name, and one for all the sizes left out."""
    for name, report in reports:
        shown = name if isinstance(name, str) else f"election {name}"
        for category, message in report.caught:
            warn_again(category, f"{shown}: {message}")
    if small := [report for _, report in reports if report.sizes_left_out]:
        advice = (
            ". Plain ballots show only the candidates whom someone approves; list all of them "
            "with candidates="
        )
        warn(
            f"{counted(sum(each.sizes_left_out for each in small), 'case')} left out, in "
            f"{counted(len(small), 'election')} with fewer candidates than the size"
            + (advice if any(each.may_lack_candidates for each in small) else "")
        )
