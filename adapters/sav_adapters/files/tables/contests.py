"""Applies `ballot`, `ignore` and `approve`: which columns are read, and which values approve."""

import fnmatch
import re
from collections.abc import Mapping, Sequence, Set
from typing import NamedTuple

from sav_adapters.checks import APPROVING, MARKS, is_total, is_weight, plain
from sav_adapters.files.messages import listing
from sav_adapters.files.request import Request
from sav_adapters.files.tables.columns import GRADES, Column, Headers, unbroken, values_in
from sav_adapters.files.tables.kinds import holds_marks


class Contest(NamedTuple):
    """The part of a table that holds one election."""

    table: list[Column]  # all columns
    columns: list[Column]  # those to read
    others: list[Column]  # the rest, without the weights and those that `ignore` names
    # False if its cells name the candidates. Only `ballot` can choose such columns, so without
    # that option it is always True, whatever the cells hold.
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
    """Return the columns that `ballot` names, or else all that are headed like candidates.

    `taken` holds the weights and the ignored columns, which are never chosen.
    """
    free = {column.index: column for column in columns if column not in taken}
    named = named_by("ballot", columns, request) if request.ballot else columns
    chosen = chosen_by(
        {column.index for column in named}, request.ballot, free, request.candidates
    )
    chosen = [column for column in chosen if not _numbers_the_rows(column, chosen, request)]
    others = sorted({*free.values()} - {*chosen}, key=lambda column: column.index)
    if not request.ballot:
        return Contest(columns, chosen, others, holds_marks=True)
    if not chosen:
        raise ValueError(
            f"{request.as_typed(ballot=request.ballot)} names only columns that are left out"
        )
    are_marks = bool(request.approve) or (
        not _cells_name_candidates(chosen, request) and holds_marks(chosen)
    )
    return Contest(columns, chosen, others, holds_marks=are_marks)


def _numbers_the_rows(column: Column, chosen: list[Column], request: Request) -> bool:
    """Tell whether a column only numbers the ballots, as "No." does above 1, 2, 3."""
    if not column.counts_rows or column.header in (*request.ballot, *request.candidates):
        return False
    rest = [each for each in chosen if each is not column and each.values]
    # Where numbers are votes, a few voters may give 1, 2 and 3 by chance.
    votes = {*values_in(rest), *request.candidates, *request.approve} - MARKS
    if column.may_be_weights or (column.values <= GRADES and any(map(str.isdecimal, votes))):
        return False
    return any(request.ballot or request.approve or c.values <= MARKS or c.is_echo for c in rest)


def _cells_name_candidates(columns: list[Column], request: Request) -> bool:
    """Tell whether some column has one of `candidates` in its cells, and none in its header.

    If the candidates are 0, 1 and 2, that tells these apart::

        slots              marks
        Pick 1,Pick 2      0,1,2
        0,1                0,1,1
        1,                 1,1,0
    """
    listed = {*map(plain, request.candidates)}
    if request.header_rows == 0 and not listed:  # numbers other than marks are then candidates
        return any(map(str.isdecimal, values_in(columns) - MARKS))
    return any(
        column.values & listed and listed.isdisjoint(map(plain, column.parts))
        for column in columns
    )


def approving_in(columns: list[Column], request: Request) -> frozenset[str]:
    """Return the values that approve: those that `approve` names, or else the usual marks."""
    if not request.approve:
        return APPROVING
    values = values_in(columns)
    return frozenset().union(*(values_named(each, values) for each in request.approve))


def values_named(pattern: str, values: Set[str]) -> set[str]:
    """Return the value that is written like `pattern`, or else those that fit it."""
    wanted = plain(pattern)
    # "?" and "***" are marks that a table may happen to lack. They must not then fit all others.
    if wanted in values or not wanted.strip("*?"):
        return {wanted}
    return {wanted, *filter(re.compile(fnmatch.translate(wanted)).match, values)}


def chosen_by(
    named: set[int], ballot: Sequence[str], free: Mapping[int, Column], candidates: Sequence[str]
) -> list[Column]:
    """Return the `free` columns at the `named` positions, but for ids, totals and weights.

    A column that is headed by one of `candidates`, such as "Sum", is none of those. With `ballot`,
    a column brings along those without a header that follow it. Here "Council" chooses two::

        Mayor,Council,,Question 1
        Elm,Alder,Birch,Yes
    """
    chosen = []
    listed = {*map(plain, candidates)}
    for column in (free[index] for index in sorted(named) if index in free and free[index].parts):
        if plain(column.own) not in listed and _is_no_candidate(column, ballot):
            continue
        chosen.append(column)
        while ballot and (slot := free.get(chosen[-1].index + 1)) and not slot.parts:
            chosen.append(slot)
    return chosen


def _is_no_candidate(column: Column, ballot: Sequence[str]) -> bool:
    """Tell whether a column is headed like weights, totals or ids."""
    if is_weight(column.own) or is_total(column.own):
        return True
    # A pattern such as * does not choose ids, but their exact header does.
    headers = {unbroken(text) for text in [column.header, *column.parts]}
    return headers.isdisjoint(map(unbroken, ballot)) and column.is_id
