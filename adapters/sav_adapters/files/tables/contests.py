"""Chooses the columns of the contest, and tells whether they hold marks or names."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sav_adapters.checks import MARKS, is_total, is_weight, plain
from sav_adapters.files.messages import listing
from sav_adapters.files.request import Request
from sav_adapters.files.tables.columns import Column, Headers, unbroken

NO_NAMES = frozenset(["", "undervote", "overvote"])
SAMPLE = 2_000  # rows that are enough to judge a table's layout by
# A few voters do name a candidate twice. With grades, most ballots repeat one.
_SLIPS, _SLIP_RATE = 2, 1 / 4


class Contest(NamedTuple):
    """All columns, those to read, and those to leave alone that no option has taken."""

    table: list[Column]
    columns: list[Column]
    others: list[Column]
    holds_marks: bool


def find(pattern: str, columns: list[Column], as_given: str) -> list[Column]:
    """Return the columns that a header or a pattern names, or refuse it."""
    if not (found := Headers(column.parts for column in columns).matching(pattern)):
        headers = listing(dict.fromkeys(column.parts[0] for column in columns if column.parts))
        raise ValueError(f"{as_given} names no column; the headers are {headers}")
    return [columns[index] for index in sorted(found)]


def named_by(option: str, columns: list[Column], request: Request) -> set[Column]:
    """Return the columns that `ballot` or `ignore` names."""
    patterns = getattr(request, option)
    return {
        c for each in patterns for c in find(each, columns, request.as_typed(**{option: [each]}))
    }


def contest_of(columns: list[Column], taken: set[Column | None], request: Request) -> Contest:
    """Take what `ballot` names, or else every column that is headed like a candidate."""
    free = {column.index: column for column in columns if column not in taken}
    named = named_by("ballot", columns, request) if request.ballot else columns
    chosen = chosen_by({column.index for column in named}, request.ballot, free)
    others = sorted({*free.values()} - {*chosen}, key=lambda column: column.index)
    if not request.ballot:
        return Contest(columns, chosen, others, True)
    if not chosen:
        raise ValueError(
            f"{request.as_typed(ballot=request.ballot)} names only columns that are left out"
        )
    listed = {*map(plain, request.candidates)}
    if any(c.values & listed and listed.isdisjoint(map(plain, c.parts)) for c in chosen):
        return Contest(
            columns, chosen, others, bool(request.approve)
        )  # the cells hold the listed names
    return Contest(columns, chosen, others, bool(request.approve) or holds_marks(chosen))


def chosen_by(named: set[int], ballot: Sequence[str], free: Mapping[int, Column]) -> list[Column]:
    """Return those of the named columns that may hold votes, and the slots that continue them."""
    chosen = []
    for column in (free[index] for index in sorted(named) if index in free and free[index].parts):
        # A pattern such as * does not choose ids, but their header does.
        is_exact = not {*map(unbroken, [column.header, *column.parts])}.isdisjoint(
            map(unbroken, ballot)
        )
        if (
            not is_weight(column.own)
            and not is_total(column.own)
            and (is_exact or not column.is_id)
        ):
            chosen.append(column)
            while ballot and (slot := free.get(chosen[-1].index + 1)) and not slot.parts:
                chosen.append(slot)
    return chosen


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
    if len(counts) == 1:
        return True
    if 2 * sum(counts[mark] for mark in marks) > counts.total():  # but a candidate may be "1"
        return len(marks) > 1 or repeats > 0
    return repeats > _SLIPS and repeats > _SLIP_RATE * sum(len(row) > 1 for row in rows)
