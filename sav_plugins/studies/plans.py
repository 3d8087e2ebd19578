"""The work of a study: each election's rows, and the frame of them all."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from sav_adapters import Request, fits, warn
from sav_plugins.compared_rules import Runner, entries_of
from sav_plugins.comparison.frames import COLUMNS, Record, failure, frame_of, record_of
from sav_plugins.comparison.interrupts import keep_finished
from sav_plugins.comparison.judging import Judge
from sav_plugins.studies.cases import checked_sizes, count_of, is_path, named, up_to
from sav_plugins.studies.options import election_of
from sav_plugins.studies.scheduling import scheduled
from sav_plugins.studies.user_measures import Measures, checked_measures, measured
from sav_plugins.text import counted
from sav_plugins.workers import Caught, captured, reason_for


@dataclass
class _Result:
    """What comes back from one election. `may_lack` means that candidates may be unknown."""

    records: list[Record]
    left_out: int = 0
    may_lack: bool = False
    caught: Caught = field(default_factory=list)


class Plan:
    """What to do with each election, checked once. It goes to the workers as a whole."""

    def __init__(
        self,
        sizes: int | Iterable[int],
        rules: Iterable[Any],
        request: Request,
        approvals: dict[str, Any],
        measures: Measures | None = None,
        time_limit: float | None = None,
    ) -> None:
        self._sizes: Sequence[int] = checked_sizes(sizes)
        self._entries, self._request, self._approvals = entries_of(rules), request, approvals
        self._measures = checked_measures(measures, ["election", *COLUMNS])
        code = [each.rule for each in self._entries if each.is_code]
        self._runner = Runner([*code, *self._measures.values()], time_limit)

    def run(
        self,
        elections: Any,
        jobs: int,
        executor: Executor | None,
        progress: Callable[[Any], object] | None,
    ) -> Any:
        """Return the frame. After Ctrl-C, the exception carries the rows that are finished."""
        work = (((order, name), each) for order, (name, each) in enumerate(named(elections)))
        finished: dict[int, tuple[Hashable, _Result]] = {}
        try:
            with closing(scheduled(self._observed, work, jobs, executor)) as outcomes:
                for (order, name), _, result, error in outcomes:
                    if error:
                        reason = f"its worker gave no result: {reason_for(error)}"
                        result = _Result([failure(reason)])
                    finished[order] = name, result
                    if progress:
                        progress(name)
        except KeyboardInterrupt as interrupt:
            keep_finished(interrupt, self._report(finished))
            raise
        finally:
            self._runner.stop()  # an executor's threads may still be waiting for a solver
        return self._report(finished)

    def _observed(self, source: object) -> _Result:
        """Judge one election, wherever the worker is, and keep its warnings."""
        with captured() as caught:
            result = self._judged(source)
        path = f"{Path(source)}: " if is_path(source) else ""  # the report adds the name
        result.caught = [(_built_in(kind), text.removeprefix(path)) for kind, text in caught]
        return result

    def _judged(self, source: object) -> _Result:
        try:
            election = election_of(source, self._approvals, self._request)
        except Exception as error:
            return _Result([failure(reason_for(error))])
        incidence, judge, records = election.incidence, Judge(election, self._runner), []
        values_of = cache(lambda labels: measured(self._measures, incidence, labels, self._runner))
        sizes = up_to(self._sizes, len(incidence.candidates))
        for size in sizes:
            for entry in self._entries:
                row, _ = judge.row(entry, size)
                values = values_of(row.labels) if self._measures and not row.error else ()
                records.append(record_of(row, size) + values)
        left_out = count_of(self._sizes) - len(sizes)
        may_lack = bool(left_out) and not is_path(source) and "candidates" not in election.options
        return _Result(records, left_out, may_lack and fits("candidates", source))

    def _report(self, finished: dict[int, tuple[Hashable, _Result]]) -> Any:
        """Pass on the warnings and build the frame, both in the order of the elections."""
        names, records = [], []
        for order in sorted(finished):
            name, result = finished[order]
            names += [name] * len(result.records)
            records += result.records
            shown = name if isinstance(name, str) else f"election {name}"
            for category, message in result.caught:
                warn(f"{shown}: {message}", category)
        _warn_of_left_out([result for _, result in finished.values() if result.left_out])
        frame = frame_of(records, self._measures)
        frame.insert(0, "election", names)
        return frame


def _warn_of_left_out(results: list[_Result]) -> None:
    if results:
        advice = (
            ". Plain ballots show only the candidates whom someone approves; list all of them "
            "with candidates="
        )
        warn(
            f"{counted(sum(each.left_out for each in results), 'case')} left out, in "
            f"{counted(len(results), 'election')} with fewer candidates than the size"
            + (advice if any(each.may_lack for each in results) else "")
        )


def _built_in(category: type[Warning]) -> type[Warning]:
    """Return the nearest class that pickles for sure."""
    return next(
        base
        for base in category.__mro__
        if base.__module__ == "builtins" and issubclass(base, Warning)
    )
