"""Averages over a study's cases, with the range that tie-breaking leaves open."""

import re
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal
from numbers import Real
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sav_plugins.engine import REPORTED
from sav_plugins.studies.averages import Values, average
from sav_plugins.studies.cases import FIGURES, By, Cases, Flags, Floats
from sav_plugins.studies.distances import nearest_winners
from sav_plugins.studies.gaps import warn_of_gaps

if TYPE_CHECKING:
    import pandas

_NO_MEASURES = ("election", "size", "rule", "committee", "count", "error", "labels", "truncated")
# What pandas calls a frame's old index, after `to_csv` and `read_csv` or after `reset_index`.
_OLD_INDEX = re.compile(r"Unnamed: \d+(\.\d+)?|index|level_\d+")


def summarize(frame: "pandas.DataFrame", by: By = None) -> "pandas.DataFrame":
    """Average each rule's measures over the cases, under the worst to the best tie-breaking.

    Parameters
    ----------
    frame : pandas.DataFrame
        What `study` returned, best with `ties`.
    by : str or list of str, optional
        Columns to group the cases by, such as ``"size"`` or one that you have added. If the frame
        has variable sizes, ``"size"`` brings ``"sizes"`` along.

    Returns
    -------
    pandas.DataFrame
        The columns `by`, ``rule``, ``measure``, ``cases``, ``low``, ``mean``, ``high``,
        ``truncated`` and ``missing``, with a row for each column of real numbers or truth
        values. Each case gives the least, the mean and the greatest value among its tied
        committees, and ``low``, ``mean`` and ``high`` average these over the ``cases``.
        ``truncated`` counts those in which a tie was not listed or measured in full, which
        biases ``mean`` towards the first in tie order. ``missing`` counts the cases that are left
        out, as the rule failed or the measure has no value.

    Warns
    -----
    UserWarning
        Once, if anything is missing or truncated, if the rules were not all run on the same
        cases, or if the frame was made without `ties`.

    Examples
    --------
    >>> from sav_plugins import study
    >>> frame = study([[{"a", "b"}, {"a", "b"}, {"c"}, {"c"}]], 2, ["av"], ties=10)
    >>> summarize(frame).query("measure == 'covered'").round(2)
      rule  measure  cases  low  mean  high  truncated  missing
    4   av  covered      1  0.5  0.83   1.0          0        0
    """
    cases = Cases(frame, by)
    measures = _measures_in(cases)
    warn_of_gaps(cases, measures)
    return measures_table(cases, measures)


def agreement(frame: "pandas.DataFrame", by: By = None) -> "pandas.DataFrame":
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
        are not in the nearest winner of ``other``. A case is ``missing`` if either rule failed.
        Where ``other`` has winners that are not listed, ``low`` and ``high`` allow for them.

    Warns
    -----
    UserWarning
        As `summarize` does.

    Examples
    --------
    >>> from sav_plugins import study
    >>> frame = study([3 * [{"a", "b"}] + 2 * [{"c"}]], 2, ["av", "msav"], ties=10)
    >>> agreement(frame).query("rule == 'av' and other == 'msav'")
      rule other   measure  cases  low  mean  high  truncated  missing
    2   av  msav      wins      1  0.0   0.0   0.0          0        0
    3   av  msav  distance      1  1.0   1.0   1.0          0        0
    """
    cases = Cases(frame, by)
    table = agreement_table(cases, cases.rules)
    warn_of_gaps(cases, ())
    return table


def measures_table(cases: Cases, measures: Iterable[Hashable]) -> "pandas.DataFrame":
    """Return the table of `summarize` for these columns, without its warning."""
    failed = cases.results["failed"].to_numpy()[cases.result_of]
    is_cut, everywhere = cases.results["is_cut"].to_numpy(), np.ones(len(cases.results), bool)
    parts = []
    for name in measures:
        values = np.where(failed, np.nan, cases.floats(name))
        part = average(cases, Values(values, values, values), is_cut, everywhere)
        parts.append(part.assign(measure=_repeated(name, part)))
    return _joined(cases, parts, ["measure"])


def agreement_table(cases: Cases, others: Iterable[Hashable]) -> "pandas.DataFrame":
    """Return the table of `agreement` for these rules as ``other``, without its warning."""
    cases.refuse_unsure_pairs()
    nearest, results = nearest_winners(cases), cases.results
    parts = []
    for other in others:
        number = cases.rules.index(other)
        its_results = results[results["rule"] == number]
        was_run = results["case"].isin(its_results["case"]).to_numpy()
        is_cut = results["case"].isin(its_results["case"][its_results["is_cut"]]).to_numpy()
        standing = _standing(
            cases, other, nearest.distance[:, number], nearest.is_listed[:, number], is_cut
        )
        for measure, values in standing._asdict().items():
            part = average(cases, values, is_cut | results["is_cut"].to_numpy(), was_run)
            parts.append(part.assign(other=_repeated(other, part), measure=measure))
    return _joined(cases, parts, ["other", "measure"])


class _Standing(NamedTuple):
    """The two measures of `agreement`, against one rule."""

    wins: Values
    distance: Values


def _standing(
    cases: Cases, other: Hashable, to_listed: Floats, is_listed: Flags, is_cut: Flags
) -> _Standing:
    """Return how each row's committee stands to the winners of `other`, listed or not.

    `to_listed` is the distance to the nearest that is listed. `is_cut` tells for each result
    whether `other` has unlisted winners in that case.
    """
    has_unlisted = is_cut[cases.result_of]
    # Consult ``wins_<other>`` only where `other` may have unlisted winners: where its list is
    # cut, or everywhere if the user has dropped `count`.
    needs_column = has_unlisted | ("count" not in cases.rows)
    by_score = np.where(needs_column, _wins_column(cases, other), np.nan)
    wins, is_known_loser = is_listed | (by_score == 1), by_score == 0
    distance = np.where(wins, 0, to_listed)

    # An unlisted winner may be this very committee, or hold all of it. But a known loser that
    # fills all seats has at least one member whom any winner lacks.
    may_win = has_unlisted & ~wins & ~is_known_loser
    lengths = cases.column("labels").map(len, na_action="ignore").to_numpy(float, na_value=np.nan)
    to_unlisted = np.where(is_known_loser & (lengths >= cases.floats("size")), 1, 0)
    least_distance = np.where(has_unlisted, np.minimum(distance, to_unlisted), distance)

    def with_gaps(*columns: Floats | Flags) -> Values:
        return Values(*(np.where(np.isnan(to_listed), np.nan, each) for each in columns))

    return _Standing(
        wins=with_gaps(wins, wins, wins | may_win),
        distance=with_gaps(distance, least_distance, distance),
    )


def _wins_column(cases: Cases, rule: Hashable) -> Floats:
    """Return 1 or 0 where a column such as ``wins_msav`` tells whether a committee wins, or NaN.

    A user may have named another rule "msav". That shows, and the column is not used, if one of
    the rule's own committees loses by it.
    """
    if rule in REPORTED:
        told = cases.floats(f"wins_{rule}")
        if not (told[(cases.rows["rule"] == rule).to_numpy(bool)] == 0).any():
            return told
    return np.full(len(cases.rows), np.nan)


def _measures_in(cases: Cases) -> list[Hashable]:
    """Return the columns that hold numbers or truth values, and say something of a committee."""
    columns: list[Hashable] = list(cases.rows)
    in_front = columns[: columns.index("size")]
    old_index = [name for name in in_front if _OLD_INDEX.fullmatch(str(name))]
    with_committee = cases.rows[cases.column("error").isna()]
    return [
        name
        for name in columns
        if name not in (*_NO_MEASURES, *cases.by, *old_index)
        and _holds_real_numbers(with_committee[name])
    ]


def _holds_real_numbers(column: "pandas.Series") -> bool:
    """Tell whether all of a column's values are real numbers of any type, or truth values."""
    from pandas.api.types import infer_dtype

    if column.dtype != object:
        return infer_dtype(column) in ("boolean", "integer", "floating", "decimal")
    types = set(map(type, column.dropna()))
    return bool(types) and all(issubclass(each, Real | Decimal | np.bool_) for each in types)


def _repeated(name: Hashable, part: "pandas.DataFrame") -> "pandas.Series":
    """Return a column with this name in every row. pandas would spread a tuple over the rows."""
    import pandas

    return pandas.Series([name] * len(part), index=part.index)


def _joined(
    cases: Cases, parts: Sequence["pandas.DataFrame"], names: Sequence[str]
) -> "pandas.DataFrame":
    """Join the measures' tables, ordered by group and rule, with these named and not numbered."""
    import pandas

    if not parts:
        return pandas.DataFrame(columns=[*cases.by, "rule", *names, *FIGURES])
    figures = pandas.concat(parts).sort_index(kind="stable").reset_index(drop=True)
    labels = cases.rows[[*cases.by, "rule"]].iloc[figures["first_row"]].reset_index(drop=True)
    return labels.join(figures[[*names, *FIGURES]])
