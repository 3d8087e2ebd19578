"""Rows as a data frame of plain numbers, which plots, rounds and groups."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from sav_plugins.comparison.rows import ComparisonRow
from sav_plugins.engine import DIVISORS

_NUMBERS = ("count", *DIVISORS, "covered")
# pandas' nullable types where a failed rule leaves a gap that NaN cannot fill.
COLUMNS = {
    "size": "Int64",
    "rule": "object",
    "committee": "object",
    **dict.fromkeys(_NUMBERS, "float64"),
    **dict.fromkeys(["jr", "ejr_plus", *(f"wins_{rule}" for rule in DIVISORS)], "boolean"),
    "error": "object",
}

Record = tuple[Any, ...]


def record_of(row: ComparisonRow, size: int | None) -> Record:
    """Return a row's value for each of the columns."""
    numbers = (_as_float(getattr(row, name)) for name in _NUMBERS)
    wins = (None if row.wins_under is None else rule in row.wins_under for rule in DIVISORS)
    return size, row.rule, row.committee, *numbers, row.jr, row.ejr_plus, *wins, row.error


def failure(reason: str) -> Record:
    """Return the one record of an election that could not be read."""
    return (*[None] * (len(COLUMNS) - 1), reason)


def frame_of(records: Sequence[Record]) -> Any:
    """Build the frame, with the same types whichever rows failed."""
    import pandas

    values: Iterable[Sequence[Any]] = (
        zip(*records, strict=True) if records else [()] * len(COLUMNS)
    )
    columns = zip(COLUMNS.items(), values, strict=True)
    return pandas.DataFrame({name: pandas.Series(v, dtype=dtype) for (name, dtype), v in columns})


def _as_float(number: int | Fraction | None) -> float:
    try:
        return math.nan if number is None else float(number)
    except OverflowError:
        return math.inf
