"""Chooses the columns of the contest, and tells whether they hold marks or names."""

from collections import Counter
from typing import NamedTuple

from sav_adapters.checks import MARKS, is_total, is_weight, plain
from sav_adapters.files.messages import listing
from sav_adapters.files.request import Request
from sav_adapters.files.tables.columns import Column, matching

NO_NAMES = frozenset(["", "undervote", "overvote"])
SAMPLE = 2_000  # rows that are enough to judge a table's layout by


class Contest(NamedTuple):
    """The columns to read, and those to leave alone."""

    columns: list[Column]
    others: list[Column]
    holds_marks: bool


def find(pattern: str, columns: list[Column], as_given: str) -> list[Column]:
    """Return the columns that a header or a pattern names, or refuse it."""
    if not (found := matching(pattern, (column.parts for column in columns))):
        headers = listing(dict.fromkeys(column.parts[0] for column in columns if column.parts))
        raise ValueError(f"{as_given} names no column; the headers are {headers}")
    return [columns[index] for index in found]


def named_by(option: str, columns: list[Column], request: Request) -> set[Column]:
    """Return the columns that `ballot` or `ignore` names."""
    patterns = getattr(request, option)
    return {
        c for each in patterns for c in find(each, columns, request.as_typed(**{option: [each]}))
    }


def contest_of(columns: list[Column], taken: set[Column | None], request: Request) -> Contest:
    """Take what `ballot` names, or else every column that is headed like a candidate."""
    named = named_by("ballot", columns, request) if request.ballot else set(columns)
    chosen: list[Column] = []
    others: list[Column] = []
    for column in (each for each in columns if each not in taken):
        if not column.parts:  # it continues the contest to its left
            is_in = bool(request.ballot and chosen) and chosen[-1].index == column.index - 1
        elif column in named:  # a pattern such as * does not choose ids, but their header does
            is_exact = not {column.header, *column.parts}.isdisjoint(request.ballot)
            is_sum = is_weight(column.own) or is_total(column.own)
            is_in = not is_sum and (is_exact or not column.is_id)
        else:
            is_in = False
        (chosen if is_in else others).append(column)
    if not request.ballot:
        return Contest(chosen, others, True)
    if not chosen:
        raise ValueError(
            f"{request.as_typed(ballot=request.ballot)} names only columns that are left out"
        )
    listed = {*map(plain, request.candidates)}
    if any(c.values & listed and listed.isdisjoint(map(plain, c.parts)) for c in chosen):
        return Contest(chosen, others, bool(request.approve))  # the cells hold the listed names
    return Contest(chosen, others, bool(request.approve) or holds_marks(chosen))


def holds_marks(columns: list[Column]) -> bool:
    """Tell marks and grades, also with typos, from names: no ballot names a candidate twice."""
    filled = [column for column in columns if column.values]
    echoes = sum(column.is_echo for column in filled)
    if len(filled) < 2 or echoes:
        return bool(filled) and (2 * echoes >= len(filled) or filled[0].values <= MARKS)
    sample = columns[0].body.sample(SAMPLE)
    says = {code: plain(text) for column in filled for code, text in column.texts.items()}
    cells = sample.cells[:, [column.index for column in filled]].tolist()
    rows = [[says[code] for code in row if says[code] not in NO_NAMES] for row in cells]
    counts = Counter(text for row in rows for text in row)
    marks = counts.keys() & MARKS
    repeats = sum(len(set(row)) < len(row) for row in rows)
    if 2 * sum(counts[mark] for mark in marks) > counts.total():
        return len(marks) > 1 or repeats > 0 or len(counts) == 1
    return repeats > 2 and 4 * repeats > sum(len(row) > 1 for row in rows)
