"""Averages over a study's cases, with the range that tie-breaking leaves open."""

from collections.abc import Hashable, Iterable
from itertools import chain, pairwise
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sav_adapters import is_instance, warn
from sav_plugins.engine import DIVISORS
from sav_plugins.text import nearest

By = Hashable | Iterable[Hashable]

_NO_MEASURES = ("election", "size", "rule", "committee", "count", "error", "labels", "truncated")
_RESULTS = ("rule", "other", "measure", "cases", "low", "mean", "high", "truncated")
# A case's committees are held against each other this many at a time, to bound the memory.
_BLOCK = 1024


def summarize(frame: Any, by: By = None) -> Any:
    """Average each rule's measures over the cases, under the worst to the best tie-breaking.

    Parameters
    ----------
    frame : pandas.DataFrame
        What `study` returned, best with `ties`. Rows that failed are left out.
    by : str or list of str, optional
        Columns to group the cases by, such as ``"size"`` or one that you have added.

    Returns
    -------
    pandas.DataFrame
        The columns `by`, ``rule``, ``measure``, ``cases``, ``low``, ``mean``, ``high`` and
        ``truncated``, with a row for each numeric or yes-or-no column of the frame. Each case
        gives the least, the mean and the greatest value among its tied committees, and ``low``,
        ``mean`` and ``high`` average these. ``truncated`` counts the cases in which a tie was not
        listed or measured in full.

    Examples
    --------
    >>> from sav_plugins import study
    >>> frame = study([[{"a", "b"}, {"a", "b"}, {"c"}, {"c"}]], 2, ["av"], ties=10)
    >>> summarize(frame).query("measure == 'covered'").round(2)
      rule  measure  cases  low  mean  high  truncated
    4   av  covered      1  0.5  0.83   1.0          0
    """
    cases = Cases(frame, by)
    cases.warn_without_ties()
    return cases.summary([name for name in frame if name not in (*_NO_MEASURES, *cases.by)])


def agreement(frame: Any, by: By = None) -> Any:
    """Hold each rule's committees against each rule's winners, whichever way ties are broken.

    Parameters
    ----------
    frame, by
        As for `summarize`.

    Returns
    -------
    pandas.DataFrame
        The columns of `summarize`, and ``other`` after ``rule``. The measure ``wins`` is whether a
        committee of ``rule`` also wins under ``other``. ``distance`` is how many of its members
        are not in the nearest winner of ``other``. A case counts if neither rule failed.

    Examples
    --------
    >>> from sav_plugins import study
    >>> frame = study([3 * [{"a", "b"}] + 2 * [{"c"}]], 2, ["av", "msav"], ties=10)
    >>> agreement(frame).query("rule == 'av' and other == 'msav'")
      rule other   measure  cases  low  mean  high  truncated
    2   av  msav      wins      1  0.0   0.0   0.0          0
    3   av  msav  distance      1  1.0   1.0   1.0          0
    """
    cases = Cases(frame, by)
    cases.warn_without_ties()
    return cases.agreement()


class Cases:
    """The rows that have a committee, in order: by case, and within a case by rule."""

    def __init__(self, frame: Any, by: By) -> None:
        self.by = _checked_by(frame, by)
        self.has_ties = "truncated" in frame
        rows = frame[frame["rule"].notna() & _column(frame, "error").isna()]
        self._rules = list(frame["rule"].dropna().unique())
        rule = (
            rows["rule"].map({name: code for code, name in enumerate(self._rules)}).to_numpy(int)
        )
        group = _codes([rows[name] for name in self.by], len(rows))
        case = _codes([group, _column(rows, "election"), rows["size"]], len(rows))
        if not self.has_ties:  # then a rule's second row is of a second election of that name
            case = _codes([case, rows.groupby([case, rule]).cumcount()], len(rows))
        order = np.lexsort([rule, case])
        self._rows, self._group = rows.iloc[order], group[order]
        self._case, self._rule = case[order], rule[order]
        # Where each run of tied committees starts, and whether it is cut short.
        self._starts = np.flatnonzero(
            np.diff(self._case * len(self._rules) + self._rule, prepend=-1)
        )
        self._lengths = np.diff(self._starts, append=len(rows))
        self._is_cut = self._cut_short()

    def _cut_short(self) -> NDArray[np.bool_]:
        count = _column(self._rows, "count").to_numpy(float, na_value=np.nan)[self._starts]
        if not self.has_ties:
            return count > 1  # type: ignore[no-any-return]
        if (repeated := self._lengths > count).any():
            name = _column(self._rows, "election").iloc[self._starts[repeated.argmax()]]
            raise ValueError(
                f"several elections are named {name!r}, so their ties would be mixed; give them "
                "different names, or add a column that tells them apart to by="
            )
        is_cut = self._rows["truncated"].to_numpy(bool, na_value=False)[self._starts]
        return is_cut | (self._lengths < count)  # type: ignore[no-any-return]

    def warn_without_ties(self) -> None:
        """Say that the range is no range."""
        if not self.has_ties:
            warn(
                "the frame has only the first of any tied committees, so these figures depend on "
                "tie-breaking; to see how much, make it with study(..., ties=100)"
            )

    def summary(self, names: list[Any]) -> Any:
        """Summarize those of these columns that hold numbers or truth values."""
        from pandas.api.types import infer_dtype

        kinds = ("boolean", "integer", "floating", "mixed-integer-float")
        names = [name for name in names if infer_dtype(self._rows[name]) in kinds]
        return self._averaged(
            ([name], self._rows[name].to_numpy(float, na_value=np.nan), self._is_cut)
            for name in names
        )

    def agreement(self) -> Any:
        """Summarize how each committee stands to each rule's winners."""
        wins, distance = self._against_each_rule()
        parts, case = [], self._case[self._starts]
        for code, other in enumerate(self._rules):
            is_other = self._rule == code
            is_cut = self._is_cut | np.isin(case, case[self._is_cut & is_other[self._starts]])
            # Our own rules' columns know every winner, listed or not.
            if other in DIVISORS and f"wins_{other}" in self._rows:
                known = self._rows[f"wins_{other}"].to_numpy(float, na_value=0)
                if known[is_other].all():
                    wins[:, code] = np.where(np.isnan(wins[:, code]), np.nan, known)
            for measure, values in ("wins", wins), ("distance", distance):
                parts.append(([other, measure], values[:, code], is_cut))
        return self._averaged(parts, ["other", "measure"])

    def _against_each_rule(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """Return `wins` and `distance` for each row and rule; NaN where the rule has no row."""
        committees = _column(self._rows, "labels").tolist()
        if not all(isinstance(each, tuple | list | np.ndarray) for each in committees):
            raise TypeError(
                "the frame has no column 'labels' of committees, as after saving it as CSV; "
                "use to_pickle and read_pickle"
            )
        sizes = np.fromiter(map(len, committees), int, len(committees))
        ends, owners = [0, *sizes.cumsum().tolist()], np.arange(len(sizes)).repeat(sizes)
        wins, distance = np.full((2, len(sizes), len(self._rules)), np.nan)
        firsts = np.flatnonzero(np.diff(self._case[self._starts], prepend=-1))
        bounds = [*self._starts.tolist(), len(sizes)]
        for first, last in pairwise([*firsts.tolist(), len(self._starts)]):
            top, end, starts = bounds[first], bounds[last], self._starts[first:last]
            column_of: dict[Any, int] = {}
            columns = [
                column_of.setdefault(c, len(column_of)) for c in chain(*committees[top:end])
            ]
            seats = np.zeros((end - top, len(column_of)), np.float32)
            seats[owners[ends[top] : ends[end]] - top, columns] = 1
            for start in range(top, end, _BLOCK):
                block = slice(start, min(start + _BLOCK, end))
                missing = sizes[block, None] - seats[start - top : block.stop - top] @ seats.T
                is_same = (missing == 0) & (sizes[block, None] == sizes[top:end])
                distance[block, self._rule[starts]] = np.minimum.reduceat(missing, starts - top, 1)
                wins[block, self._rule[starts]] = np.logical_or.reduceat(is_same, starts - top, 1)
        return wins, distance

    def _averaged(self, parts: Iterable[Any], keys: Iterable[str] = ("measure",)) -> Any:
        """Each part has its keys, a value for each row, and which runs of them are cut short."""
        import pandas

        starts, records = self._starts, []
        cells = self._group[starts] * len(self._rules) + self._rule[starts]
        _, firsts, cells = np.unique(cells, return_index=True, return_inverse=True)
        for key, values, is_cut in parts:
            is_known = ~np.isnan(values)
            known = np.add.reduceat(is_known, starts, dtype=int)
            low, high = np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)
            mean = np.add.reduceat(np.where(is_known, values, 0), starts) / np.maximum(known, 1)
            by_case = np.array([low, mean.clip(low, high), high])[:, known > 0]
            averages = [_means(each, cells[known > 0], len(firsts)) for each in by_case]
            cases = np.bincount(cells[known > 0], minlength=len(firsts))
            cut = np.bincount(
                cells[(known > 0) & (is_cut | (known < self._lengths))], minlength=len(firsts)
            )
            figures = zip(range(len(firsts)), cases, *averages, cut, strict=True)
            records += [(cell, *key, *rest) for cell, *rest in figures if cases[cell]]
        records.sort(key=itemgetter(0))
        rows = self._rows.iloc[[starts[firsts[record[0]]] for record in records]]
        table = pandas.DataFrame([each[1:] for each in records], columns=[*keys, *_RESULTS[3:]])
        return rows[[*self.by, "rule"]].reset_index(drop=True).join(table)


def _means(values: NDArray[Any], cells: NDArray[Any], count: int) -> NDArray[Any]:
    """Average the values by cell. Rounding must not make a share 100% that is less."""
    means = np.bincount(cells, values, count) / np.maximum(np.bincount(cells, minlength=count), 1)
    below, above = (np.bincount(cells, each, count) > 0 for each in (values < 1, values > 1))
    return np.where(below & ~above, np.minimum(means, np.nextafter(1, 0)), means)


def _checked_by(frame: Any, by: Any) -> list[Any]:
    if not is_instance(frame, "pandas", "DataFrame"):
        raise TypeError(f"expected the result of study(), not a {type(frame).__name__}")
    if lacking := [name for name in ("size", "rule") if name not in frame]:
        raise TypeError(f"expected the result of study(), but the frame has no {lacking[0]!r}")
    names = (
        [] if by is None else [by] if isinstance(by, str) or not isinstance(by, Iterable) else by
    )
    names = [name for name in dict.fromkeys(names) if name != "rule"]  # it is grouped by anyway
    for name in names:
        if name not in frame:
            columns = list(map(str, frame))
            raise ValueError(
                f"by names {name!r}{nearest(str(name), columns)}, which is no column; the "
                f"frame has {', '.join(columns)}"
            )
        if name in _RESULTS:
            raise ValueError(f"by names {name!r}, a column of the result too; rename the frame's")
    return names


def _column(frame: Any, name: str) -> Any:
    """Return a column, or gaps where the user has dropped it."""
    return frame.reindex(columns=[name])[name]


def _codes(columns: list[Any], length: int) -> NDArray[Any]:
    """Give each combination of these columns' values a number, as they come."""
    import pandas

    codes: NDArray[Any] = np.zeros(length, np.int64)
    for column in columns:
        own, values = pandas.factorize(column, use_na_sentinel=False)
        codes = pandas.factorize(codes * len(values) + own)[0]
    return codes
