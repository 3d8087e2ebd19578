"""One rule's committee with its measures: exact, and as the plain numbers of a data frame."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from itertools import starmap, zip_longest
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from sav_plugins.engine import DIVISORS
from sav_plugins.text import float_share

# pandas' nullable types where a failed rule leaves a gap that NaN cannot fill.
COLUMNS = {
    "size": "Int64",
    "rule": "object",
    "committee": "object",
    **dict.fromkeys(["count", *DIVISORS, "covered"], "float64"),
    **dict.fromkeys(["jr", "ejr_plus", *(f"wins_{rule}" for rule in DIVISORS)], "boolean"),
    "error": "object",
    "labels": "object",
}

Record = tuple[Any, ...]
Ratio = tuple[int, int]  # a numerator and its denominator


@dataclass(frozen=True)
class ComparisonRow:
    """One rule in a `Comparison`. Where it failed, only `rule` and `error` are set.

    Attributes
    ----------
    rule : str
        The rule's id, or the entry's name.
    committee : tuple of str
        The members' names, in candidate order.
    labels : tuple
        Their labels, in the same order.
    count : int or None
        How many committees win, this one included; None where the rule does not tell.
    av, sav, csav, msav : Fraction
        The committee's score under each of these rules.
    covered : Fraction
        The share of the voters, by weight, who approve at least one member.
    jr, ejr_plus : bool
        Whether the committee provides JR and EJR+.
    error : str or None
        Why the rule gave no committee.
    wins_under : tuple of str
        Those of av, sav, csav and msav under which the committee wins at its own size. None in
        a row stored by version 0.1.
    """

    rule: str
    committee: tuple[str, ...] | None = None
    labels: tuple[Any, ...] | None = None
    count: int | None = None
    av: Fraction | None = None
    sav: Fraction | None = None
    csav: Fraction | None = None
    msav: Fraction | None = None
    covered: Fraction | None = None
    jr: bool | None = None
    ejr_plus: bool | None = None
    error: str | None = None
    wins_under: tuple[str, ...] | None = None


def attributes_of(row: ComparisonRow) -> dict[str, Any]:
    """Return every attribute by name, also those that an older pickle did not store."""
    return {field.name: getattr(row, field.name) for field in fields(row)}


class Measured(NamedTuple):
    """A committee's part of its rows. Fractions would take a fifth of a study's time to reduce."""

    names: tuple[str, ...]
    labels: tuple[Any, ...]
    scores: list[Ratio]
    covered: Ratio
    jr: bool | None
    ejr_plus: bool | None
    wins_under: tuple[str, ...] | None

    def row(self, rule: str, count: int | None) -> ComparisonRow:
        """Return the exact row."""
        av, sav, csav, msav, covered = starmap(Fraction, [*self.scores, self.covered])
        figures = av, sav, csav, msav, covered, self.jr, self.ejr_plus
        return ComparisonRow(rule, self.names, self.labels, count, *figures, None, self.wins_under)

    def record(self, rule: str, count: int | None, size: int) -> Record:
        """Return a value for each of the columns. Only a committee of this size can win."""
        numbers = [
            math.nan if count is None else _as_float(count, 1),
            *starmap(_as_float, self.scores),
        ]
        won, fills = self.wins_under, len(self.labels) == size
        wins = [None if won is None else fills and each in won for each in DIVISORS]
        shares = float_share(*self.covered), self.jr, self.ejr_plus
        return size, rule, self.names, *numbers, *shares, *wins, None, self.labels


def record_of(row: Any) -> Record:
    """Return the record of a `ComparisonRow`, at its committee's own size."""
    if row.error is not None:
        return failure(row.error, row.rule)
    *scores, covered = (getattr(row, name).as_integer_ratio() for name in (*DIVISORS, "covered"))
    measured = Measured(
        row.committee, row.labels, scores, covered, row.jr, row.ejr_plus, row.wins_under
    )
    return measured.record(row.rule, row.count, len(row.labels))


def failure(reason: str, rule: str | None = None, size: int | None = None) -> Record:
    """Return the record of a rule that failed, or of an election that could not be read."""
    return tuple(map({"size": size, "rule": rule, "error": reason}.get, COLUMNS))


def frame_of(records: Sequence[Record], measures: Iterable[str] = ()) -> Any:
    """Build the frame, with the same types whichever rows failed. Measures follow a record."""
    import pandas

    columns, frame = zip_longest(*records), {}
    for name in *COLUMNS, *measures:
        values = next(columns, [None] * len(records))
        frame[name] = pandas.Series(values, dtype=COLUMNS.get(name) or _dtype_for(values))
    return pandas.DataFrame(frame)


def _dtype_for(values: Sequence[object]) -> str:
    """Choose a type for a user's measure, so that `mean` works on truth values and numbers."""
    known = [value for value in values if value is not None]
    if known and all(isinstance(value, bool | np.bool_) for value in known):
        return "boolean"
    numbers = all(isinstance(value, Real) and _fits_float(value) for value in known)
    return "float64" if numbers else "object"


def _fits_float(number: Any) -> bool:
    return isinstance(number, float) or not abs(number) > 2**53  # or an integer would be rounded


def _as_float(numerator: int, denominator: int) -> float:
    try:
        return numerator / denominator
    except OverflowError:
        return math.inf
