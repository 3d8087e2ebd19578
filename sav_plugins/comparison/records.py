"""A committee's measures as plain numbers, and the data frame that has a row of them for each."""

import math
from collections.abc import Sequence
from numbers import Real
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from sav_adapters import Label
from sav_plugins.comparison.rows import ComparisonRow, Measured
from sav_plugins.engine import REPORTED, Ratio
from sav_plugins.text import float_share

if TYPE_CHECKING:
    import pandas

# Each column's type. pandas' "Int64" and "boolean" have room for the gap that a failure leaves.
COLUMNS = {
    "size": "Int64",
    "rule": "object",
    "committee": "object",
    **dict.fromkeys(["count", *REPORTED, "covered"], "float64"),
    **dict.fromkeys(["jr", "ejr_plus", *(f"wins_{rule}" for rule in REPORTED)], "boolean"),
    "error": "object",
    "labels": "object",
}


class Record(NamedTuple):
    """A row of the frame, with a field for each of `COLUMNS`. None is a gap.

    A rule that has failed has only its sizes, `rule` and `error`. An election that could not be
    read has only `error`.
    """

    size: int | None = None
    rule: str | None = None
    committee: tuple[str, ...] | None = None
    count: float | None = None  # type: ignore[assignment]  # it hides `tuple.count`
    av: float | None = None
    sav: float | None = None
    csav: float | None = None
    msav: float | None = None
    covered: float | None = None
    jr: bool | None = None
    ejr_plus: bool | None = None
    wins_av: bool | None = None
    wins_sav: bool | None = None
    wins_csav: bool | None = None
    wins_msav: bool | None = None
    error: str | None = None
    labels: tuple[Label, ...] | None = None
    # Only a study has these: the sizes that the case allows, as text; a value for each measure
    # that the user adds; and `Winners.truncated`.
    sizes: str | None = None
    added: tuple[object, ...] = ()
    truncated: bool | None = None

    @classmethod
    def of(
        cls,
        measured: Measured,
        rule: str,
        count: int | None,
        *,
        wins_under: tuple[str, ...] | None,
        size: int | None,
        sizes: str | None = None,
        added: tuple[object, ...] = (),
        truncated: bool | None = None,
    ) -> "Record":
        """Return the record of a rule's committee. `wins_under` is for the sizes of its case."""
        av, sav, csav, msav = [_as_float(*score) for score in measured.scores]
        wins_av, wins_sav, wins_csav, wins_msav = [
            None if wins_under is None else each in wins_under for each in REPORTED
        ]
        return cls(
            size=size,
            rule=rule,
            committee=measured.names,
            count=None if count is None else _as_float(count, 1),
            av=av,
            sav=sav,
            csav=csav,
            msav=msav,
            covered=float_share(*measured.covered),
            jr=measured.jr,
            ejr_plus=measured.ejr_plus,
            wins_av=wins_av,
            wins_sav=wins_sav,
            wins_csav=wins_csav,
            wins_msav=wins_msav,
            labels=measured.labels,
            sizes=sizes,
            added=added,
            truncated=truncated,
        )

    @classmethod
    def of_row(cls, row: ComparisonRow) -> "Record":
        """Return the record of a comparison's row, at its committee's own size."""
        if row.committee is None or row.labels is None or row.covered is None:
            return cls(rule=row.rule, error=row.error)
        measured = Measured(
            names=row.committee,
            labels=row.labels,
            scores=[Ratio(*getattr(row, rule).as_integer_ratio()) for rule in REPORTED],
            wins_under=row.wins_under,
            covered=Ratio(*row.covered.as_integer_ratio()),
            jr=row.jr,
            ejr_plus=row.ejr_plus,
        )
        return cls.of(
            measured, row.rule, row.count, wins_under=row.wins_under, size=len(row.labels)
        )


def frame_of(records: Sequence[Record], added: Sequence[str] = ()) -> "pandas.DataFrame":
    """Return a frame of `COLUMNS`, and of the added measures under these names.

    The types of `COLUMNS` are the same whichever rows have failed.
    """
    import pandas

    columns = {
        name: pandas.Series(list(map(attrgetter(name), records)), dtype=dtype)
        for name, dtype in COLUMNS.items()
    }
    for position, name in enumerate(added):
        values = [record.added[position] if record.added else None for record in records]
        columns[name] = pandas.Series(values, dtype=_dtype_for(values))
    return pandas.DataFrame(columns)


def _dtype_for(values: Sequence[object]) -> str:
    """Choose a type for a user's measure, so that `mean` works on truth values and numbers."""
    known = [value for value in values if value is not None]
    if known and all(isinstance(value, bool | np.bool_) for value in known):
        return "boolean"
    return "float64" if all(map(_fits_float, known)) else "object"


def _fits_float(value: object) -> bool:
    """Tell whether a value is a number, and no integer so large that a float would round it."""
    if not isinstance(value, Real):
        return False
    return isinstance(value, float) or not abs(cast(float, value)) > 2**53


def _as_float(numerator: int, denominator: int) -> float:
    try:
        return numerator / denominator
    except OverflowError:
        return math.inf
