"""Rows as a data frame of plain numbers, which plots, rounds and groups."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import zip_longest
from numbers import Real
from typing import Any

import numpy as np

from sav_plugins.comparison.rows import ComparisonRow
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


def record_of(row: ComparisonRow, size: int | None) -> Record:
    """Return a row's value for each of the columns. Only a committee of this size can win."""
    numbers = [_as_float(getattr(row, name)) for name in ("count", *DIVISORS)]
    covered = math.nan if row.covered is None else float_share(row.covered)
    won, fills = row.wins_under, len(row.labels or ()) == size
    wins = [None if won is None else fills and rule in won for rule in DIVISORS]
    first, last = (size, row.rule, row.committee), (row.error, row.labels)
    return *first, *numbers, covered, row.jr, row.ejr_plus, *wins, *last


def failure(reason: str) -> Record:
    """Return the one record of an election that could not be read."""
    return tuple(reason if name == "error" else None for name in COLUMNS)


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


def _as_float(number: int | Fraction | None) -> float:
    try:
        return math.nan if number is None else number.numerator / number.denominator
    except OverflowError:
        return math.inf
