"""Finds a row of totals, which would count as a voter."""

from collections import Counter
from collections.abc import Set

from sav_adapters.checks.marks import MARKS, is_total, plain
from sav_adapters.files.tables.columns import Column


def refuse_totals(labels: list[Column], marks: list[Column], approving: Set[str]) -> None:
    """Look for the word in `labels`, and for sums in the first or the last row of `marks`."""
    for column in labels:
        if (totals := column.where(_may_say_total)).any():
            raise _error(column, int(totals.argmax()))
    for row in -1, 0:
        if _holds_sums(marks, row, approving):
            raise _error(marks[0], row)


def _error(column: Column, row: int) -> ValueError:
    return ValueError(
        f"line {column.body.lines[row]} is a row of totals, and no ballot; delete it"
    )


def _may_say_total(text: str) -> bool:
    return text[:1] in "GSTgst" and is_total(text)  # quick, for a long column of ids


def _holds_sums(columns: list[Column], row: int, approving: Set[str]) -> bool:
    """Tell whether a row counts each column's approvals, or adds up its numbers, off the scale."""
    cells = {column: plain(column.texts[column.codes[row]]) for column in columns}
    numbers = {c: int(text) for c, text in cells.items() if text.isdecimal() and len(text) < 16}
    if len(numbers) < 2 or MARKS.issuperset(map(str, numbers.values())):
        return False
    others = {column: _others(column, row) for column in numbers}
    if MARKS.union(*others.values()).issuperset(map(str, numbers.values())):
        return False
    counts = {c: sum(others[c][value] for value in approving) for c in numbers}
    sums = {
        c: sum(int(v) * n for v, n in others[c].items() if v.isdecimal() and len(v) < 16)
        for c in numbers
    }
    return len(columns[0].codes) > 2 and numbers in (counts, sums)


def _others(column: Column, row: int) -> Counter[str]:
    codes = column.codes.tolist()
    del codes[row]
    found: Counter[str] = Counter()
    for code, times in Counter(codes).items():
        found[plain(column.texts[code])] += times
    return found
